//! Auto bass chord: what the left hand makes the band play.

use parlour_dsp::arranger::{Chord, QUALITIES, Transport};
use parlour_dsp::parameters::Parameter;
use parlour_tests::script::{Cue, playing};
use parlour_tests::{Rig, Script, Take};
use proptest::prelude::*;

use crate::events::{self, SECONDS};

const BASS: u8 = 11;
const CHORD: u8 = 12;

fn play(moves: &str, script: Script, seconds: f64) -> Take {
    Rig::new(8_000.0)
        .play(&Script::new().roll_from(0.0, 0.0, 120.0).set_all(0.0, moves).and(&script), seconds)
}

pub fn styles() -> impl Iterator<Item = String> {
    (0..16u8).map(|index| Parameter::RhythmStyle.values().format(index.into()))
}

#[test]
fn one_key_with_single_finger_gives_a_band_in_every_style_and_section() {
    for style in styles() {
        let moves = format!("rhythm.style={style}, abc.mode=Single Finger, rhythm.run=Synchro");
        let sections = [
            "rhythm.variation=A",
            "rhythm.variation=B",
            "rhythm.fill=On",
            "rhythm.intro=On",
            "rhythm.ending=On",
        ];
        let takes = sections.map(|section| {
            play(&format!("{moves}, {section}"), Script::new().hold(0.0..0.1, 1, &[48]), 3.0)
        });
        for (index, take) in takes.iter().enumerate() {
            assert!(
                [10, BASS, CHORD].map(|channel| take.sent_notes(channel).is_empty()) == [false; 3],
                "{style} {index}"
            );
            assert!(
                take.sent_notes(1).is_empty() && (-34.0..-18.0).contains(&take.rms_db(0.0..3.0)),
                "{style} {index}: {}",
                take.rms_db(0.0..3.0)
            );
            assert!(takes[..index].iter().all(|other| other.sent != take.sent));
        }
    }
}

#[test]
fn with_the_rhythm_stopped_root_and_chord_last_while_any_key_is_down() {
    let keys = Script::new()
        .hold(0.0..0.5, 1, &[45])
        .hold(0.0..0.7, 1, &[48])
        .hold(0.0..0.9, 1, &[52])
        .hold(0.0..1.0, 1, &[55]);
    let take = play("abc.mode=Fingered", keys, 1.5);
    assert_eq!(
        (take.keys_on(BASS, 0.85), take.keys_on(CHORD, 0.85), take.keys_on(1, 0.85)),
        (vec![33], vec![57, 60, 64], vec![55])
    );
    assert_eq!(
        take.sent_notes(CHORD).iter().map(|note| note.off).collect::<Vec<_>>(),
        [Some(7200); 3]
    );
}

#[test]
fn keys_rolled_over_30_ms_are_one_chord_and_lifting_them_unevenly_changes_nothing() {
    for run in ["Off", "On"] {
        // The roll lies across the second beat.
        let rolled = Script::new().hold(0.485..1.0, 1, &[46]).hold(0.5..1.2, 1, &[47]).hold(
            0.515..0.8,
            1,
            &[50],
        );
        let take = play(&format!("abc.mode=Single Finger, rhythm.run={run}"), rolled, 4.0);
        let notes = take.sent_notes(CHORD);
        assert!(
            notes.len() >= 4 && notes.iter().all(|note| [2, 5, 9, 0].contains(&(note.key % 12))),
            "{notes:?}"
        );
    }
}

#[test]
fn a_chord_on_the_beat_is_heard_on_it_and_a_late_one_corrects_what_sounds() {
    let change = |at: f64| {
        let keys = Script::new().hold(0.0..1.0, 1, &[36, 40, 43]).hold(at..3.0, 1, &[41, 45, 48]);
        play("abc.mode=Fingered, rhythm.style=User 1, rhythm.run=Host", keys, 4.0)
    };
    assert_eq!(
        (change(2.0).keys_on(BASS, 2.0), change(2.0).keys_on(CHORD, 2.0)),
        (vec![41], vec![57, 60, 65])
    );
    let late = change(2.04);
    assert_eq!((late.keys_on(BASS, 2.03), late.keys_on(CHORD, 2.03)), (vec![36], vec![55, 60, 64]));
    assert_eq!((late.keys_on(BASS, 2.075), late.keys_on(CHORD, 3.9)), (vec![41], vec![57, 60, 65]));
    assert_eq!(
        late.sent_notes(CHORD).iter().filter(|note| note.key == 60).count(),
        2,
        "the shared note is not struck again"
    );
}

#[test]
fn a_legato_change_is_read_once_the_old_keys_are_out_of_the_way() {
    let keys = Script::new().hold(0.0..0.6, 1, &[36, 40, 43]).hold(0.5..1.0, 1, &[42, 46, 49]);
    assert_eq!(play("abc.mode=Fingered", keys, 1.0).keys_on(CHORD, 0.7), [58, 61, 66]);
}

/// The chord in force at a time, with the rhythm running.
fn chord_on(mode: &str, keys: &Script, seconds: f64) -> String {
    let mut rig = Rig::new(8_000.0);
    let moves = Script::new().set_all(0.0, &format!("abc.mode={mode}, rhythm.run=On"));
    rig.play(&moves.and(keys), seconds);
    rig.instrument.status().chord.map_or_else(String::new, |chord| chord.to_string())
}

#[test]
fn a_legato_change_gives_the_new_chord_even_if_all_the_keys_spell_another() {
    let change = |old: &[u8], new: &[u8], lifted: f64| {
        Script::new().hold(0.0..lifted, 1, old).hold(0.5..1.0, 1, new)
    };
    for lifted in [0.51, 0.55, 0.64] {
        // The shared key is played twice, or held through.
        let twice = change(&[36, 40, 43], &[43, 47, 50], lifted);
        let held = change(&[36, 40], &[47, 50], lifted).hold(0.0..1.0, 1, &[43]);
        for (mode, keys) in [
            ("Fingered", &twice),
            ("Fingered", &held),
            ("Full Keyboard", &twice),
            ("Full Keyboard", &held),
            ("Single Finger", &change(&[48], &[43], lifted)),
        ] {
            let chords = [lifted + 0.07, 1.5].map(|seconds| chord_on(mode, keys, seconds));
            assert_eq!(chords, ["G", "G"], "{mode} {lifted}");
        }
    }
    let one_by_one =
        change(&[36], &[47, 50], 0.6).hold(0.0..0.7, 1, &[40]).hold(0.0..1.0, 1, &[43]);
    assert_eq!(chord_on("Fingered", &one_by_one, 1.5), "G");
}

#[test]
fn a_chord_built_key_by_key_survives_being_lifted_in_any_order() {
    for (mode, keys, expected) in [
        ("Fingered", [36, 40, 43, 46], "C7"),
        ("Full Keyboard", [36, 40, 43, 46], "C7"),
        ("Single Finger", [48, 47, 45, 46], "Cm7"),
    ] {
        // Each key goes at any of three moments within 60 ms, soon after the last came or later.
        for (order, first) in (0..81).flat_map(|order| [(order, 0.3), (order, 0.6)]) {
            let script = keys.iter().zip(0..).fold(Script::new(), |script, (key, index)| {
                let lifted = first + 0.03 * f64::from(order / 3u32.pow(index) % 3);
                script.hold(if index == 3 { 0.2 } else { 0.0 }..lifted, 1, &[*key])
            });
            assert_eq!(chord_on(mode, &script, 0.8), expected, "{mode} {order} {first}");
        }
    }
}

#[test]
fn a_wrong_key_that_has_gone_does_not_make_lifting_count() {
    let keys = Script::new().hold(0.0..0.6, 1, &[36]).hold(0.0..0.7, 1, &[40, 43, 46]);
    assert_eq!(chord_on("Fingered", &keys.hold(0.2..0.3, 1, &[47]), 1.0), "C7");
}

#[test]
fn a_new_mode_reads_the_keys_that_are_held() {
    let keys = Script::new().hold(0.1..1.0, 1, &[36, 40, 43, 70]);
    for run in ["Off", "On"] {
        for (from, to, expected) in [
            ("Fingered", "Full Keyboard", &[55, 58, 60, 64][..]),
            ("Full Keyboard", "Fingered", &[55, 60, 64]),
            ("Fingered", "Single Finger", &[55, 59, 62, 65]),
            ("Off", "Fingered", &[55, 60, 64]),
            ("Fingered", "Off", &[]),
        ] {
            let moves = format!("abc.mode={from}, rhythm.style=User 1, rhythm.run={run}");
            let script = keys.clone().set(0.5, "abc.mode", to).set(1.1, "rhythm.run", "Off");
            let take = play(&moves, script, 1.3);
            assert_eq!(take.keys_on(CHORD, 0.51), expected, "{from} to {to}, {run}");
            assert!([1, BASS, CHORD].iter().all(|channel| take.keys_on(*channel, 1.2).is_empty()));
        }
    }
}

#[test]
fn the_comping_never_leaves_the_chord_in_any_style() {
    for (index, style) in styles().enumerate() {
        let chords: Vec<_> = QUALITIES
            .iter()
            .enumerate()
            .map(|(place, quality)| Chord { root: ((place * 5 + index) % 12) as u8, quality })
            .collect();
        let mut script =
            Script::new().set(9.0, "rhythm.variation", "B").set(17.0, "rhythm.fill", "On");
        for (place, chord) in chords.iter().enumerate() {
            let (at, keys) =
                (place as f64 * 0.77, chord.notes().map(|note| 24 + note).collect::<Vec<_>>());
            script = script.hold(at..at + 0.2, 1, &keys);
        }
        let take = play(
            &format!("rhythm.style={style}, abc.mode=Fingered, rhythm.run=Host, rhythm.intro=On"),
            script,
            20.0,
        );
        for note in take.sent_notes(CHORD) {
            // From 31 ms after its keys, a chord is in force.
            let chord_at = |frame: u64| chords[(frame.saturating_sub(249) / 6160) as usize];
            let fits = |chord: Chord| chord.notes().any(|own| own % 12 == note.key % 12);
            let last = note.off.unwrap_or(160_000).saturating_sub(1).max(note.on);
            assert!(
                (fits(chord_at(note.on)) || fits(chord_at(note.on + 249)))
                    && (fits(chord_at(last)) || fits(chord_at(last + 249))),
                "{style}: {note:?}"
            );
        }
    }
}

#[test]
fn full_keyboard_plays_every_key_and_manual_bass_plays_the_low_ones() {
    let keys = || Script::new().hold(0.0..1.0, 1, &[50, 65, 69]);
    let full = play("abc.mode=Full Keyboard", keys(), 1.0);
    assert_eq!((full.keys_on(1, 0.5), full.keys_on(BASS, 0.5)), (vec![50, 65, 69], vec![38]));
    let manual = play("abc.mode=Manual Bass, abc.split=65", keys(), 1.0);
    assert_eq!(
        [1, BASS, CHORD].map(|channel| manual.keys_on(channel, 0.5)),
        [vec![69], vec![50, 65], vec![]]
    );
}

#[test]
fn each_level_scales_its_own_player() {
    let velocities = |levels: &str| {
        let take = play(
            &format!("abc.mode=Single Finger, rhythm.run=On, {levels}"),
            Script::new().on(0.0, 1, 48, 1),
            2.0,
        );
        [10, BASS, CHORD].map(|channel| take.sent_notes(channel).first().map(|note| note.velocity))
    };
    let [drums, bass, _] = velocities("rhythm.level=100");
    assert_eq!(
        velocities("rhythm.level=50, abc.chord_level=0"),
        [drums.map(|velocity| velocity.div_ceil(2)), bass, None]
    );
    assert_eq!(velocities("abc.bass_level=0")[1], None);
}

fn disturbance() -> impl Strategy<Value = Cue> {
    use Parameter::*;
    let parameters = &[
        AbcMode,
        AbcSplit,
        RhythmStyle,
        RhythmRun,
        RhythmFill,
        RhythmIntro,
        RhythmEnding,
        RhythmRoll,
        RhythmProgram,
        RhythmSwing,
        DsMode,
    ][..];
    let moved = (prop::sample::select(parameters), 0f32..0.7).prop_map(|(parameter, fraction)| {
        Cue::Set(parameter, fraction * parameter.values().range().end())
    });
    let transport = (any::<bool>(), -8.0..8.0, 60.0..400.0, prop::option::of(0.1..4.0)).prop_map(
        |(is_playing, beats, tempo, loop_beats)| {
            Cue::Transport(Transport {
                playing: is_playing,
                looped: loop_beats.map(|length| (beats, beats + length)),
                ..playing(beats, tempo)
            })
        },
    );
    prop_oneof![10 => events::message(), 3 => moved, 1 => transport]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(400))]

    #[test]
    fn nothing_hangs_when_mode_style_split_or_transport_change_under_held_keys(script in events::timed(disturbance(), 0..300)) {
        let mut rig = Rig::new(8_000.0);
        let take = rig.play(&script.and(&events::hands_off(SECONDS)), SECONDS + 0.1);
        for channel in [1, 10, BASS, CHORD] {
            prop_assert_eq!(take.keys_on(channel, SECONDS + 0.1), [0u8; 0], "channel {}", channel);
        }
        prop_assert!(rig.play(&Script::new(), 1.0).sent.is_empty());
    }
}
