//! Controllers and factory sounds, judged by the audio.

use parlour_dsp::tone::{Layer, Operator, ToneFamily, ToneId};
use parlour_tests::measure::{cents, key_hz};
use parlour_tests::rig::fm;
use parlour_tests::{Rig, Script, Take};

use crate::events::LONGEST_TAIL_SECONDS;
use crate::folder::{Folder, PART_1, assert_near, looped};
use crate::pitch_and_time::sine;

fn reed(script: Script) -> Take {
    let modulator = Operator { attenuation: 20.0, touch: 0.4, ..Operator::default() };
    let carrier = Operator { attack: 9.0, release: 6.0, touch: 1.0, ..Operator::default() };
    let tone = fm(Layer { feedback: 3.0, modulator, carrier, ..Layer::default() });
    Rig::dry(48_000.0, tone).play(&script.hold(0.0..0.5, 1, &[57]), 1.0)
}

#[test]
fn each_sound_controller_moves_its_measurement_one_way() {
    type Measure = fn(&Take) -> f64;
    let brightness: Measure = |take| take.centroid_hz(0.3..0.5);
    let cases: [(u8, Measure); 4] = [
        (71, brightness),
        (74, brightness),
        (72, |take| take.rms_db(0.55..0.6)),
        (73, |take| -take.rms_db(0.0..0.02)),
    ];
    for (number, measure) in cases {
        let found =
            [16, 64, 112].map(|value| measure(&reed(Script::new().control(0.0, 1, number, value))));
        assert!(found.is_sorted_by(|one, next| one + 1.0 < *next), "CC {number}: {found:?}");
    }
}

#[test]
fn a_slowed_release_takes_at_most_a_minute_unless_it_was_longer_anyway() {
    let seconds_for_96_db = |mut rig: Rig| {
        let take = rig.play(&Script::new().control(0.0, 1, 72, 127).hold(0.0..0.1, 1, &[69]), 3.0);
        96.0 / (take.rms_db(1.0..2.0) - take.rms_db(2.0..3.0))
    };
    // Rate 6 takes 1.32 s.
    for (release, expected) in [(6.0, 21.1), (1.0, 60.0)] {
        let tone = fm(sine(Operator { release, key_rate: 0.0, ..Operator::default() }));
        assert_near(seconds_for_96_db(Rig::dry(48_000.0, tone)), expected, 1.0);
    }
    let folder = Folder::new();
    folder.write("a.wav", looped(440));
    // An SFZ release time is for 78.2 dB.
    for (release, expected) in [(1, 19.6), (20, 60.0), (80, 98.2)] {
        let text = format!("<region> key=69 sample=a.wav ampeg_release={release}");
        let rig = folder.rig(PART_1, &format!("{release}.sfz"), text);
        assert_near(seconds_for_96_db(rig), expected, 1.0);
    }
}

#[test]
fn every_factory_tone_ends_after_its_slowest_release() {
    for id in ToneId::all().filter(|id| !matches!(id.family(), ToneFamily::Kit | ToneFamily::User))
    {
        let mut rig = Rig::new(8_000.0);
        let script = Script::new().set(0.0, "part1.tone", &id.to_string()).control(0.0, 1, 72, 127);
        // Low keys have the slowest envelopes.
        rig.play(&script.hold(0.0..0.5, 1, &[0]), LONGEST_TAIL_SECONDS as f64);
        assert!(rig.instrument.is_silent(), "{id}");
    }
}

#[test]
fn a_cymbal_bent_down_by_octaves_ends_within_a_minute() {
    // With bank 120, a program change gives the zone a kit.
    let zone = Script::new().set_all(0.0, "effects=Off, mpe.lower=6, mpe.bend=96");
    let kit = zone.control(0.0, 1, 0, 120).program(0.0, 1, 0).control(0.0, 1, 72, 127);
    let mut rig = Rig::new(8_000.0);
    rig.play(&kit.midi(0.0, &[0xE1, 0, 0]).hold(0.0..0.1, 2, &[49]), 58.0);
    assert!(!rig.instrument.is_silent());
    rig.play(&Script::new(), 3.0);
    assert!(rig.instrument.is_silent());
}

#[test]
fn pressure_on_the_channel_or_on_the_key_adds_vibrato() {
    let sideband = |script| reed(script).sine_db(0.1..0.5, 440.0 + 18.3);
    let plain = sideband(Script::new());
    assert!(sideband(Script::new().midi(0.05, &[0xD0, 127])) > plain + 20.0);
    assert!(sideband(Script::new().midi(0.05, &[0xA0, 57, 127])) > plain + 20.0);
    assert_eq!(sideband(Script::new().midi(0.05, &[0xA0, 58, 127])), plain);
}

#[test]
fn a_legato_glide_keeps_its_voice_and_moves_evenly_in_pitch() {
    let script =
        Script::new().control(0.0, 1, 126, 1).control(0.0, 1, 65, 127).control(0.0, 1, 5, 90);
    let take = Rig::dry(48_000.0, fm(sine(Operator::default())))
        .play(&script.on(0.0, 1, 69, 100).on(0.2, 1, 81, 100), 1.5);
    assert_eq!(take.notes[0].3.channel, take.notes[1].3.channel);
    for (at, key) in [(0.68, 75.0), (1.3, 81.0)] {
        assert!(
            cents(take.pitch_hz(at - 0.01..at + 0.01, key_hz(key), 200.0), key_hz(key)).abs() < 5.0
        );
    }
}

#[test]
fn pan_solo_and_sends_belong_to_their_part() {
    let notes =
        Script::new().control(0.0, 1, 91, 0).control(0.0, 1, 10, 0).hold(0.0..0.2, 1, &[60]);
    let notes = notes.control(0.0, 2, 91, 127).hold(0.0..0.2, 2, &[67]);
    let [first, second] = ["part1.solo", "part2.solo"]
        .map(|id| Rig::new(48_000.0).play(&Script::new().set(0.0, id, "On").and(&notes), 1.5));
    assert!(first.right.iter().all(|sample| *sample == 0.0) && first.rms_db(0.0..0.2) > -40.0);
    assert!(first.rms_db(1.0..1.5) < -100.0 && second.rms_db(1.0..1.5) > -80.0);
}

#[test]
fn a_closed_hat_chokes_the_open_one_and_drums_ignore_note_off() {
    let tail = |script: Script| {
        Rig::new(48_000.0)
            .play(&script.set(0.0, "effects", "Off").on(0.0, 10, 46, 100), 0.6)
            .rms_db(0.4..0.6)
    };
    assert_eq!(tail(Script::new().off(0.1, 10, 46)), tail(Script::new()));
    assert!(tail(Script::new().on(0.1, 10, 42, 100)) < tail(Script::new()) - 20.0);
}

#[test]
fn every_factory_tone_and_drum_is_heard_on_its_sample_and_dies_away() {
    let tones =
        ToneId::all().filter(|id| !matches!(id.family(), ToneFamily::Kit | ToneFamily::User));
    let notes = tones.map(|id| (id, 60)).chain((27..=87).map(|key| (ToneId::DRUM_KIT, key)));
    for (id, key) in notes {
        let mut rig = Rig::new(48_000.0);
        let script =
            Script::new().set(0.0, "effects", "Off").set(0.0, "part1.tone", &id.to_string());
        let take = rig.play(&script.hold(0.001..1.5, 1, &[key]), 6.5);
        assert!(matches!(take.onset(), Some(48..=49)), "{id}, key {key}: {:?}", take.onset());
        assert!(
            (0.01..0.7).contains(&take.peak()) && rig.instrument.is_silent(),
            "{id}, key {key}: {}",
            take.peak()
        );
    }
}
