//! Scales, tuning messages, note expressions and MPE, on both kinds of voice.

use clack_host::events::event_types::{NoteExpressionEvent, NoteExpressionType, NoteOnEvent};
use clack_host::events::{Match, Pckn};
use clack_host::prelude::EventBuffer;
use parlour_presets::Preset;
use parlour_presets::sounds::{Slot, Source};
use parlour_tests::measure::key_hz;
use parlour_tests::{ClapHost, Rig, Script, Take, built};

use crate::fm_files::sbi;
use crate::folder::{Folder, PART_1, RATE_HZ, assert_near, assert_pitch, looped, note};

const JUST: &str =
    "! just.scl\r\n\r\n 5\r\n!\r\n 9/8\r\n 386.3137 a third\r\n3 / 2\r\n5/3!sixth\r\n2\r\nthe end";

/// A plain sine for each kind of voice.
fn voices(folder: &Folder) -> [std::path::PathBuf; 2] {
    [
        folder.write("fm.sbi", sbi([0x21, 0x21, 63, 0, 0, 0xF0, 0x0F, 0x0F, 0, 0, 0])),
        folder.write("sample.wav", looped(440)),
    ]
}

fn with_each_voice(files: &[(Slot, &str)], check: impl Fn(&mut Rig)) {
    let folder = Folder::new();
    let paths: Vec<_> =
        files.iter().map(|(slot, text)| (*slot, folder.write(&slot.to_string(), text))).collect();
    for voice in voices(&folder) {
        let files = paths.iter().map(|(slot, path)| (*slot, path.as_path()));
        check(
            &mut Rig::with_files(RATE_HZ, &files.chain([(PART_1, &*voice)]).collect::<Vec<_>>()).0,
        );
    }
}

#[test]
fn a_scale_starts_on_middle_c_and_repeats_each_way() {
    with_each_voice(&[(Slot::Scale, JUST)], |rig| {
        for (key, ratio) in [(60, 1.0), (62, 1.25), (63, 1.5), (66, 2.25), (59, 5.0 / 6.0)] {
            assert_pitch(&note(rig, key, 100), 0.1..0.5, key_hz(60.0) * ratio, 0.1);
        }
    });
}

#[test]
fn a_keyboard_map_places_the_degrees_sets_the_reference_and_silences_other_keys() {
    let map = "! white keys\n12\n48\n100\n60\n69\n432.0\n5\n0\nx\n1\nX\n2\nx\nx\n3\nx\n4";
    with_each_voice(&[(Slot::Scale, JUST), (Slot::Keymap, map)], |rig| {
        for (key, hz) in [(69, 432.0), (60, 259.2), (79, 777.6), (52, 162.0)] {
            assert_pitch(&note(rig, key, 100), 0.1..0.5, hz, 0.1);
        }
        assert_eq!([61, 71, 45].map(|key| note(rig, key, 100).peak()), [0.0; 3]);
    });
    with_each_voice(&[(Slot::Keymap, "0\n0\n127\n60\n69\n415\n0")], |rig| {
        assert_pitch(&note(rig, 57, 100), 0.1..0.5, 207.5, 0.1);
    });
}

#[test]
fn a_bad_tuning_file_is_refused_with_its_line() {
    let folder = Folder::new();
    let scale = |text: &str| folder.refusal(Slot::Scale, "bad.scl", text);
    assert_eq!(scale("Name\n2\n3/0\n2/1"), "line 3: `3/0` is not a pitch such as 701.955 or 3/2");
    assert_eq!(scale("Name\n3\n3/2\n2/1"), "it promises 3 notes and has 2");
    let unmapped = folder.refusal(Slot::Keymap, "bad.kbm", "2\n0\n127\n60\n69\n440\n2\n0\nx");
    assert_eq!(unmapped, "its reference key, 69, is not mapped");
}

#[test]
fn tuning_messages_retune_and_only_real_time_ones_reach_sounding_notes() {
    let frame = |body: &[&[u8]]| [&[0xF0], &body.concat()[..], &[0xF7]].concat();
    let only_a =
        |value| std::array::from_fn::<u8, 12, _>(|degree| if degree == 9 { value } else { 64 });
    let wide: Vec<_> = only_a(80).into_iter().flat_map(|coarse| [coarse, 0]).collect();
    let dump: Vec<_> =
        (0..128).flat_map(|key| if key == 69 { [70, 32, 0] } else { [127; 3] }).collect();
    let messages = [
        (frame(&[&[0x7F, 0x7F, 8, 8, 0, 0, 1], &only_a(34)]), 68.7, true),
        (frame(&[&[0x7E, 0x7F, 8, 9, 3, 127, 127], &wide]), 69.25, false),
        (frame(&[&[0x7F, 0x7F, 8, 8, 0, 0, 2], &only_a(0)]), 69.0, true),
        (frame(&[&[0x41, 0x10, 0x42, 0x12, 0x40, 0x11, 0x40], &only_a(74), &[0]]), 69.1, true),
        (frame(&[&[0x43, 0x10, 0x4C, 8, 0, 0x4A, 44]]), 68.8, true),
        (frame(&[&[0x7F, 0x7F, 8, 2, 0, 1, 69, 72, 64, 0]]), 72.5, true),
        (frame(&[&[0x7E, 0x7F, 8, 1, 0], &[b' '; 16], &dump, &[0]]), 70.25, false),
    ];
    with_each_voice(&[], |rig| {
        for (message, key, is_real_time) in &messages {
            rig.instrument.reset();
            let script =
                Script::new().hold(0.0..0.5, 1, &[69]).midi(0.1, message).hold(0.9..1.3, 1, &[69]);
            let take = rig.play(&script, 1.3);
            assert_pitch(&take, 0.15..0.5, key_hz(if *is_real_time { *key } else { 69.0 }), 0.1);
            assert_pitch(&take, 0.95..1.3, key_hz(*key), 0.1);
        }
    });
}

#[test]
fn mpe_members_play_the_leaders_tone_each_with_its_own_bend_and_all_with_its_bend_and_pedal() {
    with_each_voice(&[], |rig| {
        let zone =
            Script::new().control(0.0, 1, 101, 0).control(0.0, 1, 100, 6).control(0.0, 1, 6, 15);
        // An eighth of 48 semitones down, before its note; channel 10 plays no drums now.
        let notes = zone.midi(0.0, &[0xE1, 0, 56]).on(0.0, 2, 69, 100).on(0.0, 10, 69, 100);
        let script = notes.control(0.1, 1, 64, 127).off(0.4, 2, 69).off(0.4, 10, 69);
        // A member's later bend is for its next note.
        let script =
            script.midi(0.45, &[0xE1, 0, 64]).midi(0.45, &[0xE0, 0, 0]).control(0.9, 1, 64, 0);
        let take = rig.play(&script, 2.0);
        let heard = |time: std::ops::Range<f64>| {
            [61.0, 63.0, 67.0, 69.0].map(|key| take.sine_db(time.clone(), key_hz(key)) > -40.0)
        };
        assert_eq!(
            [heard(0.1..0.4), heard(0.5..0.9)],
            [[false, true, false, true], [true, false, true, false]]
        );
        assert!(rig.instrument.is_silent());
    });
}

#[test]
fn mpe_timbre_and_pressure_reach_only_their_own_note() {
    let folder = Folder::new();
    let bright = folder.write("fm.sbi", sbi([0x21, 0x21, 36, 0, 0xF0, 0xF0, 0x0F, 0x0F, 0, 0, 0]));
    let [_, sample] = voices(&folder);
    // FM loses its overtones, and a sample its treble.
    for (file, harmonic) in [(bright, 2.0), (sample, 1.0)] {
        let play = |change: &[u8]| {
            let notes =
                Script::new().set(0.0, "mpe.lower", "4").on(0.0, 2, 100, 100).on(0.0, 3, 103, 100);
            let take =
                Rig::with_files(RATE_HZ, &[(PART_1, &file)]).0.play(&notes.midi(0.1, change), 1.0);
            [100.0, 103.0].map(|key| take.sine_db(0.2..1.0, harmonic * key_hz(key)))
        };
        for changed in [play(&[0xB1, 74, 0]), play(&[0xD1, 127])] {
            let plain = play(&[0xB1, 74, 64]);
            assert!(changed[0] < plain[0] - 3.0, "{changed:?} for {plain:?}");
            assert_near(changed[1], plain[1], 0.05);
        }
    }
}

#[test]
fn clap_expressions_tune_scale_and_pan_one_note() {
    let folder = Folder::new();
    for voice in voices(&folder) {
        let play = |changes: &[(NoteExpressionType, Pckn, f64)]| {
            let mut preset = Preset::parse("format = 2\n[parameters]\neffects = false").unwrap();
            preset.sounds.insert(PART_1, Source::at(&voice));
            let (mut host, mut events, mut take) =
                (ClapHost::load(&built::guarded_clap()), EventBuffer::new(), Take::default());
            for key in [60u16, 69] {
                events.push(&NoteOnEvent::new(0, Pckn::new(0u16, 0u16, key, u32::from(key)), 0.8));
            }
            changes.iter().for_each(|(kind, note, value)| {
                events.push(&NoteExpressionEvent::new(0, *note, *kind, *value))
            });
            host.restore_preset(&preset.to_text())
                .activate(RATE_HZ)
                .process(&events, 4096, &mut take);
            (0..4).for_each(|_| host.process(&EventBuffer::new(), 4096, &mut take));
            take
        };
        let (by_key, by_id) = (
            Pckn::new(0u16, 0u16, 69u16, Match::All),
            Pckn::new(Match::All, Match::All, Match::All, 69u32),
        );
        let (plain, [left, right]) =
            (play(&[]), play(&[(NoteExpressionType::Pan, by_key, 0.0)]).sides());
        let level = |take: &Take, key: f64| take.sine_db(0.0..0.4, key_hz(key));
        assert!(level(&right, 69.0) < -90.0 && level(&left, 69.0) > level(&plain, 69.0));
        assert_near(level(&right, 60.0), level(&plain, 60.0), 0.01);

        let changed = play(&[
            (NoteExpressionType::Tuning, by_id, 3.5),
            (NoteExpressionType::Volume, by_key, 0.5),
        ]);
        assert_near(level(&changed, 72.5), level(&plain, 69.0) - 6.02, 0.05);
        assert_near(level(&changed, 60.0), level(&plain, 60.0), 0.01);
    }
}
