//! The panel's tones, its switches and the presets.

use ebur128::{EbuR128, Mode};
use parlour_dsp::State;
use parlour_dsp::parameters::{AbcMode, Parameter};
use parlour_dsp::tone::{ToneFamily, ToneId};
use parlour_presets::factory;
use parlour_tests::measure::{decibels, key_hz, percentile};
use parlour_tests::{Rig, Script, Take};

const SECONDS: f64 = 4.0;

/// Four notes and then a chord, right of the split.
fn phrase() -> Script {
    let notes = [60, 64, 67, 72].into_iter().zip([0.0, 0.6, 1.2, 1.8]);
    notes.fold(Script::new(), |script, (key, at)| script.hold(at..at + 0.5, 1, &[key])).hold(
        2.4..3.4,
        1,
        &[60, 64, 67],
    )
}

fn rig(state: &State, rate_hz: f64) -> Rig {
    let mut rig = Rig::new(rate_hz);
    rig.instrument.load(state);
    rig.instrument.reset();
    rig
}

fn panel() -> impl Iterator<Item = (String, State)> {
    ToneId::all().filter(|id| id.family() == ToneFamily::Orchestra).map(|id| {
        let mut state = State::default();
        state.set(Parameter::ORCHESTRA, id.index() as f32);
        (id.to_string(), state)
    })
}

fn everything() -> impl Iterator<Item = (String, State)> {
    panel().chain(factory::presets().map(|preset| (preset.name, preset.state)))
}

/// Integrated, by EBU R 128.
fn loudness(take: &Take) -> f64 {
    let mut meter = EbuR128::new(2, take.rate_hz as u32, Mode::I).unwrap();
    meter.add_frames_planar_f32(&[&take.left, &take.right]).unwrap();
    meter.loudness_global().unwrap()
}

#[test]
fn tones_and_presets_are_within_three_loudness_units_of_each_other_with_or_without_their_bands() {
    assert!(factory::presets().count() >= 48);
    let mut levels = Vec::new();
    for (name, state) in everything() {
        levels.push((loudness(&rig(&state, 48_000.0).play(&phrase(), SECONDS)), name.clone()));
        let mode = state.settings.choice(Parameter::AbcMode);
        if matches!(mode, AbcMode::SingleFinger | AbcMode::Fingered) {
            let chord = if mode == AbcMode::Fingered { &[43, 48, 52][..] } else { &[48] };
            let take = rig(&state, 48_000.0).play(&phrase().hold(0.0..3.4, 1, chord), SECONDS);
            levels.push((loudness(&take), format!("{name}, with its band")));
        }
    }
    levels.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (quietest, loudest) = (&levels[0], &levels[levels.len() - 1]);
    println!("from {quietest:.1?} to {loudest:.1?} LUFS");
    assert!(loudest.0 - quietest.0 < 3.0, "{levels:.1?}");
}

#[test]
fn none_clips_has_dc_or_clicks_at_either_end() {
    for (name, state) in everything() {
        let chord = [60, 64, 67, 72]
            .into_iter()
            .fold(Script::new(), |script, key| script.on(0.0, 1, key, 127));
        let loud = rig(&state, 48_000.0).play(&chord, 2.0);
        // Below its knee the limiter does nothing.
        assert!(loud.peak() < 0.708, "{name} peaks at {}", loud.peak());
        let dc = loud.mono(0.5..2.0).iter().sum::<f64>() / (1.5 * 48_000.0);
        assert!(decibels(dc.abs()) < -60.0, "{name} has a DC of {dc}");

        let mut rig = rig(&state, 48_000.0);
        let take = rig.play(&Script::new().hold(0.0..1.0, 1, &[60]), 16.0);
        let signal = take.mono(0.0..16.0);
        let peak = signal.iter().fold(0.0, |peak: f64, sample| peak.max(sample.abs()));
        assert!(signal[0].abs() < 0.05 * peak, "{name} starts with a step");
        let corner = |time: std::ops::Range<f64>| {
            let part = take.mono(time);
            percentile(
                part.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()),
                1.0,
            )
        };
        assert!(
            corner(0.999..16.0) < 1.5 * corner(0.5..0.999) + 1e-4 * peak,
            "{name} clicks in its release"
        );
        assert!(rig.instrument.is_silent(), "{name} does not end");
    }
}

#[test]
fn the_first_eight_harmonics_agree_between_44_1_and_96_khz() {
    let mut worst = 0f64;
    for (name, mut state) in everything() {
        state.set(Parameter::Effects, 0.0);
        // A cymbal has no harmonics, so a kit plays its kick and a tom.
        for key in if name.ends_with("Drums") { [36, 45] } else { [57, 69] } {
            let [low, high] = [44_100.0, 96_000.0].map(|rate_hz| {
                let bins = rig(&state, rate_hz)
                    .play(&Script::new().hold(0.0..0.6, 1, &[key]), 0.6)
                    .spectrum(0.05..0.55);
                // Vibrato and detuned layers spread a harmonic over its neighbouring bins.
                let harmonic = |number: u8| {
                    let near = bins.iter().filter(|(hz, _)| {
                        (hz / key_hz(key.into()) - f64::from(number)).abs() < 0.2
                    });
                    decibels(near.map(|(_, level)| level * level).sum::<f64>().sqrt())
                };
                [1, 2, 3, 4, 5, 6, 7, 8].map(harmonic)
            });
            let floor = percentile(low, 1.0) - 60.0;
            let gaps = low
                .iter()
                .zip(high)
                .filter(|(low, high)| low.max(*high) > floor)
                .map(|(low, high)| (low - high).abs());
            let gap = percentile(gaps, 1.0);
            assert!(gap < 1.5, "{name} on key {key}: {low:.1?} and {high:.1?}");
            worst = worst.max(gap);
        }
    }
    println!("worst harmonic: {worst:.2} dB");
}

#[test]
fn stereo_symphonic_widens_the_orchestra_and_keeps_its_loudness() {
    let play = |switch| {
        Rig::new(48_000.0).play(
            &Script::new()
                .set_all(0.0, switch)
                .set_all(0.0, "part1.tone=Oboe, part1.reverb=0")
                .and(&phrase()),
            SECONDS,
        )
    };
    let (plain, wide) = (play("orchestra.symphonic=Off"), play("orchestra.symphonic=On"));
    let difference = |take: &Take| {
        take.left
            .iter()
            .zip(&take.right)
            .map(|(left, right)| f64::from(left - right).powi(2))
            .sum::<f64>()
    };
    let energy: f64 = wide.left.iter().map(|sample| f64::from(*sample).powi(2)).sum();
    assert!(difference(&plain) < 1e-6 && difference(&wide) > 0.3 * energy);
    assert!((loudness(&wide) - loudness(&plain)).abs() < 1.5);
    assert_eq!(
        play("orchestra.symphonic=On, effects=Off").first_difference(&play("effects=Off")),
        None
    );
}

#[test]
fn vibrato_and_sustain_do_as_they_say_on_the_orchestra_alone() {
    let sine = parlour_tests::rig::fm(crate::pitch_and_time::sine(Default::default()));
    for tone in [sine, crate::pitch_and_time::sampled_sine()] {
        let play = |switch, part| {
            Rig::dry(48_000.0, tone.clone())
                .play(&Script::new().set(0.0, switch, "On").hold(0.0..1.0, part, &[81]), 2.0)
        };
        let swing = |take: Take| {
            let pitches = Vec::from_iter(
                (5..45)
                    .map(|step| f64::from(step) * 0.02)
                    .map(|at| take.pitch_hz(at..at + 0.03, 880.0, 60.0)),
            );
            parlour_tests::measure::cents(
                percentile(pitches.clone(), 1.0),
                percentile(pitches, 0.0),
            ) / 2.0
        };
        assert!(
            (14.0..17.0).contains(&swing(play("orchestra.vibrato", 1)))
                && swing(play("orchestra.vibrato", 2)) < 0.1
        );
        let fall = |take: Take| take.rms_db(0.9..1.0) - take.rms_db(1.45..1.55);
        assert!(
            (11.0..13.0).contains(&fall(play("orchestra.sustain", 1)))
                && fall(play("orchestra.sustain", 2)) > 60.0
        );
    }
}
