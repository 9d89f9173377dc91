//! Cutting in on a sounding note neither clicks nor hangs.

use parlour_dsp::Engine;
use parlour_dsp::tone::Operator;
use parlour_tests::rig::fm;
use parlour_tests::{Rig, Script, Take};

use crate::pitch_and_time::{sampled_sine, sine};

/// Cutting one of these sines off gives up to 1; starting one at once from zero gives 0.03.
const SMOOTH: f64 = 0.06;

/// Plays on both kinds of voice, with the disturbance at several points of the wave and the tick.
fn check(script: impl Fn(f64) -> Script, verify: impl Fn(&Take, f64)) {
    let octave = fm(sine(Operator { multiple: 2.0, ..Operator::default() }));
    for tone in [fm(sine(Operator::default())), sampled_sine()] {
        for at in (0..7).map(|step| 0.2 + f64::from(step) * 0.000_73) {
            let mut rig = Rig::with(48_000.0, &[tone.clone(), octave.clone()], Engine::default());
            let start =
                Script::new().set(0.0, "effects", "Off").program(0.0, 1, 0).on(0.0, 1, 57, 100);
            let take = rig.play(&start.and(&script(at)).off(0.4, 1, 57), 1.5);
            let corner = take.sharpest_corner(0.1..0.6);
            assert!(corner < SMOOTH, "{corner} at {at}");
            assert!(rig.instrument.is_silent(), "a note hangs");
            verify(&take, at);
        }
    }
}

#[test]
fn a_held_note_keeps_its_tone_through_a_change_and_ends_with_its_key() {
    for change in
        [|at| Script::new().program(at, 1, 1), |at| Script::new().set(at, "part1.tone", "Drum Kit")]
    {
        check(change, |take, _| {
            assert!((take.sine_db(0.25..0.4, 220.0) - take.sine_db(0.05..0.2, 220.0)).abs() < 0.01)
        });
    }
}

#[test]
fn striking_a_held_key_again_needs_only_one_note_off() {
    check(|at| Script::new().on(at, 1, 57, 100), |take, _| assert_eq!(take.notes.len(), 2));
}

#[test]
fn a_stolen_voice_fades_in_2_ms_and_the_new_note_is_not_delayed() {
    for mode in ["Classic", "Extended"] {
        let steal = |at| {
            Script::new().set(0.0, "voices.mode", mode).set(0.1, "part1.voices", "1").hold(
                at..0.3,
                1,
                &[60],
            )
        };
        check(steal, |take, at| {
            assert_eq!(take.notes[0].3.channel, take.notes[1].3.channel);
            assert!(take.sine_db(at + 0.003..0.3, 220.0) < take.sine_db(0.1..0.2, 220.0) - 50.0);
        });
        let start = Script::new()
            .set(0.0, "voices.mode", mode)
            .set(0.0, "part1.voices", "1")
            .on(0.0, 1, 57, 100);
        let [plain, stolen] = [start.clone(), start.on(0.2001, 1, 60, 100)]
            .map(|script| Rig::new(48_000.0).play(&script, 0.3));
        assert_eq!(stolen.first_difference(&plain), Some(9605));
    }
}

#[test]
fn jumps_of_volume_pan_mute_and_all_sound_off_are_smoothed() {
    let jumps: [fn(f64) -> Script; 4] = [
        |at| Script::new().control(at, 1, 7, 0),
        |at| Script::new().control(at, 1, 120, 0),
        |at| Script::new().set(at, "part1.mute", "On"),
        |at| Script::new().set(at, "volume", "-60").control(at, 1, 10, 0),
    ];
    for jump in jumps {
        check(jump, |take, _| {
            assert!(take.sine_db(0.3..0.4, 220.0) < take.sine_db(0.1..0.2, 220.0) - 55.0)
        });
    }
}
