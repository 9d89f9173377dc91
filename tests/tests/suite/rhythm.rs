//! The rhythm player and programmer.

use parlour_dsp::Refusal;
use parlour_dsp::arranger::Transport;
use parlour_dsp::assigner::Rule;
use parlour_dsp::midi::Key;
use parlour_presets::style;
use parlour_tests::script::{Cue, playing};
use parlour_tests::{Rig, Script, Take};

use crate::clap::{plugin, reloaded};

/// With a pattern in User 1, which is selected.
fn rig(pattern: &str) -> Rig {
    let mut rig = Rig::new(48_000.0);
    let pattern = style::parse(&format!("format = 1\n{pattern}")).unwrap();
    rig.instrument.edit(|state| state.library.patterns[0] = pattern);
    rig.play(&Script::new().set_all(0.0, "effects=Off, rhythm.style=User 1"), 0.0);
    rig
}

/// When a drum was struck, in milliseconds.
fn times(take: &Take, key: u8) -> Vec<f64> {
    take.sent_notes(10)
        .iter()
        .filter(|note| note.key == key)
        .map(|note| note.on as f64 * 1000.0 / take.rate_hz)
        .collect()
}

fn start(tempo: u8) -> Script {
    Script::new().set_all(0.0, &format!("rhythm.tempo={tempo}, rhythm.run=On"))
}

#[test]
fn a_roll_keeps_its_period_at_any_tempo_beside_a_plain_hit_of_the_same_drum() {
    for (tempo, beat_ms) in [(60, 1000.0), (200, 300.0)] {
        let take = rig("[a.drums]\nClaves = '.9..'\n'Claves roll' = '.9..'")
            .play(&start(tempo), 3.0 * beat_ms / 1000.0);
        let strokes = (0..(beat_ms / 50.0) as usize).map(|stroke| beat_ms + 50.0 * stroke as f64);
        assert_eq!(times(&take, 75), [beat_ms].into_iter().chain(strokes).collect::<Vec<_>>());
        let channels: Vec<_> = take.notes.iter().map(|note| note.3.channel).collect();
        assert!(channels[0] == 0 && channels[1..].iter().all(|channel| *channel == 1));
    }
}

#[test]
fn a_roll_is_at_half_level_and_carries_on_across_the_loop_point() {
    let first_hit =
        |track: &str| rig(&format!("[a.drums]\n'{track}' = '9'")).play(&start(120), 0.04).peak();
    assert!((first_hit("Claves roll") / first_hit("Claves") - 0.5).abs() < 0.005);
    let script = start(120).set(0.0, "rhythm.roll_period", "140");
    let take = rig("[a.drums]\n'Claves roll' = '9...|...9'").play(&script, 5.0);
    assert_eq!(
        times(&take, 75)[4..],
        (0..8).map(|stroke| 3500.0 + 140.0 * f64::from(stroke)).collect::<Vec<_>>()
    );
}

#[test]
fn sixteen_sound_types_play_through_eight_channels_by_the_truncate_rule() {
    // A crash first, then fifteen shorter drums, a step apart.
    let keys = [49, 36, 38, 39, 41, 43, 45, 47, 48, 50, 54, 56, 60, 61, 63, 64];
    let tracks: String =
        keys.iter().zip(1..).map(|(key, step)| format!("{key} = {{ {step} = 100 }}\n")).collect();
    let take = rig(&format!("[a.drums]\n{tracks}"))
        .play(&start(240).set(0.0, "voices.mode", "Classic"), 1.0);
    assert_eq!(take.notes.iter().map(|note| note.2.number()).collect::<Vec<_>>(), keys);
    let later = &take.notes[1..];
    assert!(later.iter().all(|note| (1..8).contains(&note.3.channel)), "the crash keeps channel 0");
    assert!(later.iter().any(|note| note.3.rule == Rule::LowestCount));
}

#[test]
fn swing_delays_the_off_beats_up_to_a_triplet() {
    for (unit, cells, expected) in
        [(8, "99......", 1000.0 / 3.0), (16, "99..............", 500.0 / 3.0)]
    {
        let take = rig(&format!("swing = {unit}\n[a.drums]\nClaves = '{cells}'"))
            .play(&start(120).set(0.0, "rhythm.swing", "100"), 1.0);
        assert_eq!(times(&take, 75), [0.0, expected]);
    }
}

const FORM: &str = "landing = 'Claves'\na.drums.36 = '99'\nb.drums.37 = '99'\nfill.drums.38 = '99'\nintro.drums.39 = '9|9'\nending.drums.40 = '99'";

#[test]
fn intro_fill_variation_and_ending_come_in_their_turn() {
    let tap = |at: f64, id: &str| Script::new().set(at, id, "On").set(at + 0.01, id, "Off");
    let script = start(120).set(0.0, "rhythm.intro", "On").and(&tap(6.5, "rhythm.fill")).set(
        9.0,
        "rhythm.variation",
        "B",
    );
    let mut rig = rig(FORM);
    let take = rig.play(&script.and(&tap(10.2, "rhythm.ending")), 20.0);
    let played: Vec<_> = take
        .sent_notes(10)
        .iter()
        .map(|note| format!("{}:{}", note.on / 48_000, note.key))
        .collect();
    assert_eq!(
        played.join(" "),
        "0:39 2:39 4:36 4:75 5:36 6:36 7:38 8:36 8:75 9:37 10:37 11:37 12:40 13:40"
    );
    assert!(rig.instrument.is_silent());
}

#[test]
fn synchro_starts_at_the_first_low_key_and_waits_again_after_the_ending() {
    let keys =
        Script::new().hold(0.5..0.6, 1, &[72]).hold(1.25..1.3, 1, &[48]).hold(9.0..9.1, 1, &[48]);
    let script = keys
        .set_all(0.0, "abc.mode=Single Finger, rhythm.run=Synchro")
        .set(2.0, "rhythm.ending", "On")
        .set(4.0, "rhythm.ending", "Off");
    let take = rig(FORM).play(&script, 9.5);
    assert_eq!(
        (times(&take, 36), times(&take, 40)),
        (vec![1250.0, 2250.0, 9000.0], vec![3250.0, 4250.0])
    );
}

#[test]
fn synchro_waits_for_a_chord_and_starts_on_the_key_that_completes_it() {
    for mode in ["Fingered", "Full Keyboard"] {
        let armed = Script::new().set_all(0.0, &format!("abc.mode={mode}, rhythm.run=Synchro"));
        let built = armed.clone().hold(0.25..1.0, 1, &[36, 40]).hold(0.75..1.0, 1, &[43]);
        assert_eq!(times(&rig(FORM).play(&built, 1.0), 36), [750.0], "{mode}");
        let sequenced = armed.roll_from(0.0, 0.0, 120.0).hold(0.9..1.1, 1, &[36]);
        let take = rig(FORM).play(&sequenced.hold(2.0..2.5, 1, &[36, 40, 43]), 2.5);
        assert_eq!((times(&take, 36), take.sent_notes(11)[0].on), (vec![2000.0], 96_000), "{mode}");
    }
}

#[test]
fn a_start_late_in_a_bar_has_the_whole_intro_from_the_next_downbeat() {
    for at in [1.0, 1.9, 1.98, 2.0] {
        let script = Script::new()
            .roll_from(0.0, 0.0, 120.0)
            .set_all(0.0, "abc.mode=Single Finger, rhythm.run=Synchro, rhythm.intro=On");
        let take = rig(FORM).play(&script.hold(at..2.5, 1, &[48]), 6.5);
        assert_eq!(
            [times(&take, 39), times(&take, 36)],
            [vec![2000.0, 4000.0], vec![6000.0]],
            "{at}"
        );
    }
}

/// A host that loops over some beats at 120 bpm, and tells its position every so many seconds.
fn looping(start: f64, end: f64, every: f64) -> Script {
    (0..(16.0 / every) as u32).fold(
        Script::new().set(0.0, "rhythm.run", "Host"),
        |script, count| {
            let at = f64::from(count) * every;
            let position = playing(start + (2.0 * at) % (end - start), 120.0);
            script.cue(at, Cue::Transport(Transport { looped: Some((start, end)), ..position }))
        },
    )
}

#[test]
fn an_intro_and_an_ending_carry_on_round_a_loop_and_the_end_is_final() {
    // The host tells of the wrap on its very frame, or some time after it.
    for every in [0.125, 0.375] {
        for (beats, pressed, ending) in
            [(16.0, 7.0, 8000.0), (16.0, 5.0, 6000.0), (4.0, 5.0, 6000.0)]
        {
            let script = looping(0.0, beats, every).set(0.0, "rhythm.intro", "On");
            let script = script.set(pressed, "rhythm.ending", "On");
            let take = rig(FORM).play(&script.set(pressed + 0.1, "rhythm.ending", "Off"), 15.0);
            assert_eq!(times(&take, 39), [0.0, 2000.0], "{every} {beats}");
            assert_eq!(times(&take, 40), [ending, ending + 1000.0], "{every} {beats}");
            assert_eq!(times(&take, 36).last(), Some(&(ending - 1000.0)), "{every} {beats}");
        }
    }
}

#[test]
fn an_ending_comes_in_a_loop_without_a_downbeat_and_after_a_relocation() {
    let tap = Script::new().set(2.6, "rhythm.ending", "On").set(2.7, "rhythm.ending", "Off");
    let take = rig(FORM).play(&looping(1.0, 3.0, 0.125).and(&tap), 8.0);
    assert_eq!((times(&take, 40), times(&take, 36).len()), (vec![3500.0], 3));
    let moved = start(120).roll_from(0.0, 0.0, 120.0).roll_from(3.0, 0.0, 120.0);
    assert_eq!(times(&rig(FORM).play(&moved.and(&tap), 8.0), 40), [3000.0, 4000.0]);
}

#[test]
fn pads_are_recorded_on_the_nearest_step_and_heard_once() {
    let pads = Script::new()
        .set(0.0, "rhythm.program", "On")
        .on(0.48, 10, 56, 33)
        .off(0.55, 10, 56)
        .hold(1.02..1.1, 10, &[56]);
    let pads = pads.set(1.5, "rhythm.roll", "On").hold(2.0..2.24, 10, &[38]);
    let take = rig("a.drums.36 = '9|.'").play(&pads, 8.0);
    assert_eq!(times(&take, 36), [0.0, 4000.0], "entering program mode erases nothing");
    assert_eq!(times(&take, 56), [480.0, 1020.0, 4500.0, 5000.0]);
    assert_eq!(take.sent_notes(10).iter().find(|note| note.on == 216_000).unwrap().velocity, 33);
    let roll = |from: f64| (0..5).map(move |stroke| from + 50.0 * f64::from(stroke));
    assert_eq!(times(&take, 38), roll(2000.0).chain(roll(6000.0)).collect::<Vec<_>>());
}

#[test]
fn a_seventeenth_type_or_a_factory_style_is_refused_and_the_pad_still_sounds() {
    let keys: Vec<u8> = (35..52).collect();
    let pads = Script::new().set(0.0, "rhythm.program", "On").hold(0.1..0.2, 10, &keys);
    let take =
        rig("[a]").play(&pads.set(0.3, "rhythm.style", "Pops").hold(0.4..0.5, 10, &[75]), 0.5);
    assert_eq!(take.refusals, [Refusal::PatternFull(Key::new(51)), Refusal::FactoryStyle]);
    assert_eq!((times(&take, 51), times(&take, 75)), (vec![100.0], vec![400.0]));
}

#[test]
fn clear_works_only_in_program_mode_and_can_be_undone() {
    let script = start(120)
        .set(0.5, "rhythm.clear", "On")
        .set_all(2.5, "rhythm.program=On, rhythm.clear=On, rhythm.clear=On");
    assert_eq!(
        times(&rig("a.drums.36 = '9'").play(&script.set(4.5, "rhythm.undo", "On"), 7.0), 36),
        [0.0, 2000.0, 6000.0]
    );
}

#[test]
fn a_recorded_pattern_is_saved_with_the_project() {
    let mut host = plugin(48_000.0);
    let pads = Script::new()
        .set_all(0.0, "rhythm.style=User 16, rhythm.program=On")
        .on(0.51, 10, 56, 93)
        .off(0.6, 10, 56);
    host.play(&pads.set(0.9, "rhythm.program", "Off"), 1.0);
    let take = reloaded(&host.save(), 48_000.0, &start(120), 4.0);
    assert_eq!(
        take.sent_notes(10)
            .iter()
            .map(|note| (note.on, note.key, note.velocity))
            .collect::<Vec<_>>(),
        [(24_000, 56, 93)]
    );
}
