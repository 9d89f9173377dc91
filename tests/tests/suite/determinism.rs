//! The same events give the same samples, and every note ends.

use parlour_dsp::Engine;
use parlour_tests::measure::decibels;
use parlour_tests::{Rig, Script, demo};
use proptest::prelude::*;

use crate::events::{self, LONGEST_TAIL_SECONDS, SECONDS};

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn the_block_size_changes_no_bit(script in events::performance()) {
        let takes = [512, 1, 37, 4096].map(|block_frames| {
            let mut rig = Rig::new(44_100.0);
            rig.block_frames = block_frames;
            rig.play(&script, SECONDS + 0.5)
        });
        prop_assert!(takes[0].peak() < 1.0);
        for other in &takes[1..] {
            prop_assert_eq!(takes[0].first_difference(other), None);
            prop_assert!(takes[0].sent == other.sent && takes[0].notes == other.notes);
        }
    }

    #[test]
    fn after_a_reset_it_plays_like_a_new_instrument_with_the_same_state(
        before in events::performance(),
        after in events::performance(),
    ) {
        let (mut used, mut new) = (Rig::new(48_000.0), Rig::new(48_000.0));
        used.play(&before, SECONDS + 0.0001);
        used.instrument.reset();
        new.instrument.load(used.instrument.state());
        let (used, new) = (used.play(&after, SECONDS), new.play(&after, SECONDS));
        prop_assert_eq!(used.first_difference(&new), None);
        prop_assert!(used.notes == new.notes);
    }

    #[test]
    fn skipping_loads_never_changes_the_audio(script in events::performance(), classic: bool) {
        let script = Script::new().set(0.0, "voices.mode", if classic { "Classic" } else { "Extended" }).and(&script);
        let [skipping, loading] = [false, true].map(|always_load| {
            Rig::with(48_000.0, &[], Engine { always_load, ..Engine::default() }).play(&script, SECONDS)
        });
        prop_assert_eq!(skipping.first_difference(&loading), None);
    }

    #[test]
    fn with_all_keys_and_pedals_up_it_falls_silent(script in events::performance()) {
        let mut rig = Rig::new(8_000.0);
        rig.play(&script.and(&events::hands_off(SECONDS)), SECONDS);
        let fell_silent = (0..LONGEST_TAIL_SECONDS).any(|_| rig.play(&Script::new(), 1.0).onset().is_none() && rig.instrument.is_silent());
        prop_assert!(fell_silent);
    }
}

#[test]
fn a_song_is_the_same_at_every_block_size_and_after_a_reset() {
    let song = demo::song();
    let mut rig = Rig::new(48_000.0);
    let (state, first) = (rig.instrument.state().clone(), rig.play(&song, 12.0));
    assert!(first.notes.iter().any(|(.., assignment)| !assignment.loaded), "loads are skipped");
    for block_frames in [1, 37, 512, 4096] {
        rig.instrument.load(&state);
        rig.instrument.reset();
        rig.block_frames = block_frames;
        assert_eq!(rig.play(&song, 12.0).first_difference(&first), None, "{block_frames}");
    }
}

#[test]
fn a_phrase_after_a_silence_is_the_same_wherever_it_starts() {
    let phrase =
        Script::new().control(0.0, 1, 1, 90).control(0.0, 1, 93, 90).hold(0.0..0.5, 1, &[60, 64]);
    let mut rig = Rig::new(48_000.0);
    let first = rig.play(&phrase, 6.0003);
    assert_eq!(rig.play(&phrase, 6.0003).first_difference(&first), None);
}

#[test]
fn every_back_end_plays_a_song_alike() {
    let play = |engine| Rig::with(48_000.0, &[], engine).play(&demo::song(), 12.0);
    let best = play(Engine::default());
    for engine in Engine::every_back_end() {
        let errors = play(engine)
            .left
            .into_iter()
            .zip(&best.left)
            .map(|(one, other)| f64::from(one - other).powi(2));
        let error = decibels((errors.sum::<f64>() / best.left.len() as f64).sqrt());
        assert!(error < best.rms_db(0.0..12.0) - 70.0, "{engine:?}: {error} dB");
    }
}
