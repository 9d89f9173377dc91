//! The six sliders of the digital synthesizer.

use parlour_dsp::panel::{self, Groups, SLIDERS};
use parlour_dsp::tone::{Tone, ToneFamily, ToneId};
use parlour_presets::factory;
use parlour_tests::measure::decibels;
use parlour_tests::{Rig, Script, Take};

use crate::clap::{plugin, reloaded};

fn orchestra() -> impl Iterator<Item = ToneId> {
    ToneId::all().filter(|id| id.family() == ToneFamily::Orchestra)
}

fn note(moves: &str) -> Take {
    Rig::new(48_000.0).play(
        &Script::new().set(0.0, "effects", "Off").set_all(0.0, moves).on(0.0, 1, 60, 100),
        0.8,
    )
}

/// The largest difference of level, in the first 10 ms or in any third of an octave that is within
/// 25 dB of the loudest, early or late in the note.
fn difference_db(one: &Take, other: &Take) -> f64 {
    let bands = |take: &Take| {
        let mut powers = [[0.0; 24]; 2];
        for (powers, time) in powers.iter_mut().zip([0.0..0.1, 0.4..0.7]) {
            for (hz, level) in take.spectrum(time) {
                powers[((3.0 * (hz / 92.0).log2()) as usize).min(23)] += level * level;
            }
        }
        powers.concat().into_iter().map(|power| decibels(power.sqrt())).collect::<Vec<_>>()
    };
    let (ones, others) = (bands(one), bands(other));
    let floor = ones.iter().chain(&others).copied().fold(f64::MIN, f64::max) - 25.0;
    let in_bands =
        ones.iter().zip(&others).map(|(one, other)| (one.max(floor) - other.max(floor)).abs());
    in_bands.fold((one.rms_db(0.0..0.01) - other.rms_db(0.0..0.01)).abs(), f64::max)
}

#[test]
fn on_every_tone_each_slider_at_1_and_5_differs_from_3_by_2_db_and_is_never_silent() {
    let mut faults = Vec::new();
    for mode in orchestra().map(|id| format!("part1.tone={id}")).chain(["ds.mode=Synth".to_owned()])
    {
        let stored = note(&mode);
        for slider in SLIDERS.map(|slider| slider.id()) {
            assert_eq!(note(&format!("{mode}, {slider}=3")).first_difference(&stored), None);
            for position in [1, 5] {
                let moved = note(&format!("{mode}, {slider}={position}"));
                let difference = difference_db(&stored, &moved);
                if difference < 2.0 || moved.peak() < 0.005 {
                    faults.push(format!(
                        "{mode} {slider}={position}: {difference:.1} dB, peak {}",
                        moved.peak()
                    ));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_four_gliding_sliders_move_their_measurements_steadily() {
    type Measure = fn(&Take) -> f64;
    let measures: [(&str, Measure); 4] = [
        ("ds.modulation", |take| take.centroid_hz(0.0..0.3)),
        ("ds.attack", |take| take.rise_seconds() * 1000.0),
        ("ds.decay", |take| take.rms_db(0.3..0.8)),
        ("ds.volume", |take| take.rms_db(0.0..0.8)),
    ];
    let mut faults = Vec::new();
    for mode in orchestra().map(|id| format!("part1.tone={id}")).chain(["ds.mode=Synth".to_owned()])
    {
        for (slider, measure) in measures {
            let found: Vec<_> = (2..=10)
                .map(|halves| {
                    measure(&note(&format!("{mode}, {slider}={}", f64::from(halves) / 2.0)))
                })
                .collect();
            if !found.is_sorted_by(|one, next| one < next) {
                faults.push(format!("{mode} {slider}: {found:.2?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_groups_are_the_patents_and_one_position_differs_between_them() {
    let sounds = factory::all().sounds;
    let stored = |id| {
        if let Some(Tone::Fm(tone)) = sounds.get(id) { tone.as_ref().clone() } else { panic!() }
    };
    let groups = |name| ToneId::parse(name).map(|id| Groups::of(id, &stored(id))).unwrap();
    assert_eq!(groups("Blues Synth").numbers(), [3, 2, 0, 1]);
    assert_eq!([groups("Jazz Organ").numbers()[0], groups("Flute").numbers()[0]], [0, 2]);
    assert_eq!(
        [&groups("Clarinet").numbers()[2..], &groups("Piano").numbers()[2..]],
        [[0, 1], [1, 0]]
    );

    let (piano, all) = (
        stored(ToneId::PIANO),
        orchestra().map(|id| Groups::of(id, &stored(id))).collect::<Vec<_>>(),
    );
    for ((table, slider), position) in [0, 1, 3, 4]
        .into_iter()
        .enumerate()
        .flat_map(|pair| [1.0, 2.0, 4.0, 5.0].map(|position| (pair, position)))
    {
        let mut positions = [3.0; 6];
        positions[slider] = position;
        for (one, other) in all.iter().flat_map(|one| all.iter().map(move |other| (*one, *other))) {
            let same_tone =
                panel::edit(&piano, one, positions) == panel::edit(&piano, other, positions);
            assert_eq!(
                same_tone,
                one.numbers()[table] == other.numbers()[table],
                "slider {slider} at {position}"
            );
        }
    }
}

#[test]
fn sweeping_under_a_held_chord_is_heard_and_does_not_click() {
    // The smoothest waves, so that a click would stand out from the tone's own corners.
    let start = Script::new()
        .set_all(0.0, "effects=Off, part1.tone=Jazz Organ, ds.modulation=1")
        .hold(0.0..2.0, 1, &[48, 52, 55]);
    let corner = |take: &Take| take.sharpest_corner(0.1..1.9) * f64::from(take.peak());
    let play = |script: &Script| Rig::new(48_000.0).play(script, 1.9);
    for slider in SLIDERS.map(|slider| slider.id()) {
        let steady = (1..=5)
            .map(|position| corner(&play(&start.clone().set(0.0, &slider, &position.to_string()))))
            .fold(0.0, f64::max);
        let positions = [2, 1, 5, 1, 2, 3, 4, 5, 4, 3, 2, 1, 4, 2, 5, 3].into_iter().enumerate();
        let sweep = positions.fold(start.clone(), |script, (index, position)| {
            script.set(0.2 + index as f64 * 0.0917, &slider, &position.to_string())
        });
        let swept = play(&sweep);
        // Switching at once would leave a corner about as high as the peak.
        assert!(
            corner(&swept) < steady + 0.02 * f64::from(swept.peak()),
            "{slider}: {} against {steady}",
            corner(&swept)
        );
        assert!(
            slider == "ds.attack"
                || swept.first_difference(&play(&start)).is_some_and(|frame| frame < 9_700),
            "{slider}"
        );
    }
}

#[test]
fn a_selection_or_a_return_from_synth_mode_gives_the_standard_tone() {
    let same = |one: &str, other: &str| {
        assert_eq!(note(one).first_difference(&note(other)), None, "{one}")
    };
    same("ds.wave=5, ds.volume=1, part1.tone=Oboe", "part1.tone=Oboe");
    same(
        "part1.tone=Oboe, ds.wave=5, ds.volume=1, part1.tone=Oboe, ds.volume=1",
        "part1.tone=Oboe, ds.volume=1",
    );
    same("ds.wave=5, ds.mode=Synth, part1.tone=Oboe, ds.decay=1, ds.mode=Edit", "part1.tone=Oboe");
    same("ds.mode=Synth, ds.wave=5, part1.tone=Oboe", "ds.wave=5, ds.mode=Synth");
}

#[test]
fn a_message_that_selects_spares_the_sliders_moved_on_its_own_sample() {
    let play = |script: Script| Rig::new(48_000.0).play(&script.on(0.1, 1, 60, 100), 0.3);
    let moved = |at| {
        Script::new().set_all(0.0, "fader.mode=Channel Data, ds.volume=1").set(at, "ds.wave", "5")
    };
    for selection in [
        Script::new().program(0.05, 1, 71),
        Script::new().set(0.05, "fader12", "71"),
        Script::new().midi(0.05, &[0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7]),
    ] {
        let [earlier, shared, later] = [0.04, 0.05, 0.06].map(|at| play(moved(at).and(&selection)));
        assert_eq!(shared.first_difference(&later), None);
        assert!(shared.first_difference(&earlier).is_some());
    }
}

#[test]
fn position_5_takes_the_ds_tone_and_every_way_out_restores_both() {
    let play = |moves: &str, part| {
        let script = Script::new()
            .set_all(0.0, "effects=Off, part1.tone=Oboe, ds.wave=4")
            .set_all(0.0, moves);
        Rig::new(48_000.0).play(&script.on(0.0, part, 60, 100), 0.3)
    };
    let (synth, oboe) = (play("ds.mode=Synth", 1), play("part1.tone=Oboe", 1));
    for (selector, part, fifth) in
        [("abc.bass", 11, "Slap Bass"), ("abc.chord", 12, "Chord Strings")]
    {
        let lent = format!("ds.mode=Synth, abc.mode=Fingered, {selector}=5");
        assert_eq!(
            [play(&lent, part).first_difference(&synth), play(&lent, 1).first_difference(&oboe)],
            [None; 2]
        );
        for (way_out, orchestra, tone) in
            [("abc.mode=Off", &synth, "GM 1"), ("ds.mode=Edit", &oboe, fifth)]
        {
            let left = format!("{lent}, {way_out}");
            assert_eq!(play(&left, 1).first_difference(orchestra), None);
            assert_eq!(
                play(&left, part).first_difference(&play(&format!("part1.tone={tone}"), 1)),
                None
            );
        }
        assert_eq!(play(&format!("{lent}, {selector}=4"), 1).first_difference(&synth), None);
    }
}

#[test]
fn a_reloaded_project_sounds_as_saved_whichever_sliders_were_in_effect() {
    let chord = Script::new().hold(0.0..0.4, 1, &[60, 64]);
    for (steps, same_as) in [
        (&["part1.tone=Oboe", "ds.wave=5", "part1.tone=Vibes"][..], "part1.tone=Vibes"),
        (&["ds.wave=5", "part1.tone=Vibes", "ds.decay=1.37"], "part1.tone=Vibes, ds.decay=1.37"),
        (&["ds.attack=5, part1.tone=Vibes"], "part1.tone=Vibes, ds.attack=5"),
        (&["ds.spectrum=1", "ds.mode=Synth"], "ds.mode=Synth, ds.spectrum=1"),
    ] {
        let mut host = plugin(48_000.0);
        steps.iter().for_each(|moves| _ = host.play(&Script::new().set_all(0.0, moves), 0.01));
        let state = host.save();
        let original = host.play(&chord, 0.6);
        assert_eq!(
            original.first_difference(
                &Rig::new(48_000.0).play(&Script::new().set_all(0.0, same_as).and(&chord), 0.6)
            ),
            None
        );
        assert_eq!(reloaded(&state, 48_000.0, &chord, 0.6).first_difference(&original), None);
    }
}
