//! SFZ instruments.

use parlour_tests::measure::key_hz;
use parlour_tests::sound_files::{sine, wav};
use parlour_tests::{Rig, Script};

use crate::folder::{Folder, PART_1, assert_near, assert_pitch, looped, note};

/// With `a.wav` at 440 Hz and `b.wav` at 1100 Hz, both looped, and `once.wav`, which lasts 0.7 s.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("a.wav", looped(440));
    folder.write("b.wav", looped(1100));
    folder.write("once.wav", wav(&sine(100.0, 30_800), 1, 44_000, &[]));
    folder
}

fn rig(text: &str) -> Rig {
    folder().rig(PART_1, "tone.sfz", text)
}

#[test]
fn headers_hand_down_their_opcodes_until_the_next_of_their_kind() {
    let mut rig = rig("<global> sample=a.wav pitch_keycenter=a4 tune=10 // a remark
        <master> transpose=12 <group> tune=-20 lokey=c4 hikey=B4
        <region> hivel=63 /* soft */ <region> lovel=64 tune=30
        <group> <region> lokey=c5 hikey=Db5
        <master> <region> key=f#5");
    for (key, velocity, semitones) in
        [(60, 63, 71.8), (71, 64, 83.3), (73, 90, 85.1), (78, 90, 69.1)]
    {
        assert_pitch(&note(&mut rig, key, velocity), 0.1..0.5, key_hz(semitones), 0.1);
    }
    assert_eq!([59, 74].map(|key| note(&mut rig, key, 90).peak()), [0.0; 2]);
}

#[test]
fn loop_modes_and_the_envelope_do_as_they_say() {
    let heard = |opcodes: &str| {
        let take = note(&mut rig(&format!("<region> key=69 {opcodes}")), 69, 127);
        [0.3..0.5, 0.55..0.65, 0.8..1.0].map(|time| take.sine_db(time, 440.0) > -60.0)
    };
    assert_eq!(heard("sample=a.wav"), [true, false, false]);
    assert_eq!(heard("sample=a.wav loop_mode=no_loop"), [false; 3]);
    assert_eq!(heard("sample=once.wav loop_mode=one_shot"), [true, true, false]);
    assert_eq!(heard("sample=once.wav end=4399 loop_mode=one_shot"), [false; 3]);
    let points = "sample=once.wav ampeg_release=20 loop_start=26400 loop_end=26499 offset=22000";
    assert_eq!(heard(&format!("{points} loop_mode=loop_continuous")), [true; 3]);
    assert_eq!(heard(&format!("{points} loop_mode=loop_sustain")), [true, true, false]);

    let full = note(&mut rig("<region> key=69 sample=a.wav"), 69, 127).sine_db(0.1..0.4, 440.0);
    let shaped = "<region> key=69 sample=a.wav volume=-3 amp_veltrack=0 ampeg_attack=0.2 ampeg_hold=0.1 ampeg_decay=0.1 ampeg_sustain=10";
    let take = note(&mut rig(shaped), 69, 20);
    for (seconds, decibels) in [(0.1, -9.0), (0.25, -3.0), (0.45, -23.0)] {
        assert_near(take.sine_db(seconds - 0.01..seconds + 0.01, 440.0) - full, decibels, 0.2);
    }
}

#[test]
fn round_robins_take_turns_and_a_group_chokes_what_is_off_by_it() {
    let mut turns = rig(
        "<group> key=69 seq_length=2 <region> sample=a.wav <region> sample=b.wav seq_position=2",
    );
    for hz in [440.0, 1100.0, 440.0] {
        let take = turns.play(&Script::new().hold(0.0..0.2, 1, &[69]), 0.3);
        assert_eq!(
            [440.0, 1100.0].map(|own| take.sine_db(0.0..0.2, own) > -60.0),
            [hz == 440.0, hz == 1100.0]
        );
    }
    let mut hats =
        rig("<region> key=46 sample=a.wav group=2 off_by=1 <region> key=42 sample=b.wav group=1");
    let take =
        hats.play(&Script::new().on(0.0, 1, 46, 100).on(0.1, 1, 46, 100).on(0.3, 1, 42, 100), 0.5);
    assert!(take.sine_db(0.15..0.3, 440.0) > -40.0 && take.sine_db(0.32..0.5, 440.0) < -100.0);
    assert!(take.sine_db(0.32..0.5, 1100.0) > -40.0);
}

#[test]
fn a_file_written_on_windows_loads_in_any_encoding() {
    let folder = Folder::new();
    folder.write("Samples/Gro\u{308}\u{DF}e Kiste/piano a4.wav", looped(440));
    folder.write("Maps/Keys.SFZ", "<REGION> Sample=$NAME $NOTE.WAV Key=$NOTE\r\n");
    let text = "#define $NAME Piano\r\n#define $NOTE A4\r\n<control> default_path=samples\\gr\u{F6}\u{DF}e kiste\\\r\n#include \"maps\\keys.sfz\"";
    let wide = |order: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(order).collect()
    };
    let legacy = text.chars().map(|letter| letter as u8).collect();
    let saved: [Vec<u8>; 5] = [
        text.into(),
        format!("\u{FEFF}{text}").into(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        legacy,
    ];
    for (index, bytes) in saved.iter().enumerate() {
        assert_pitch(
            &note(&mut folder.rig(PART_1, &format!("{index}.SFZ"), bytes), 69, 100),
            0.1..0.5,
            440.0,
            0.1,
        );
    }
    // Windows-1251, and Shift JIS with a second byte that looks like a backslash.
    for (name, bytes) in [("\u{43B}\u{44F}", b"\xEB\xFF"), ("\u{30BD}", b"\x83\x5C")] {
        folder.write(&format!("{name}.wav"), looped(440));
        let text = [b"<region> key=69 sample=", &bytes[..], b".wav"].concat();
        assert_pitch(
            &note(&mut folder.rig(PART_1, &format!("{name}.sfz"), text), 69, 100),
            0.1..0.5,
            440.0,
            0.1,
        );
    }
}

#[test]
fn what_cannot_be_played_is_listed_once_and_the_rest_plays() {
    let text = "<group> key=69 eq1_gain=3 <region> sample=a.wav lfo01_freq=2 eq1_gain=1 tune=sharp
        <region> sample=gone.wav <region> sample=b.wav trigger=release <region> sample=b.wav locc64=64";
    let (mut rig, warnings) = folder().load(PART_1, "tone.sfz", text);
    let expected = [
        "these opcodes are unknown, and ignored: eq1_gain, lfo01_freq",
        "these values are ignored: tune=sharp",
        "the regions of these samples are left out: gone.wav (there is no such file)",
        "regions are left out that wait for: a release, a legato or a controller, other controller values",
    ];
    assert_eq!(warnings, expected.join("\n"));
    let take = note(&mut rig, 69, 100);
    assert!(take.sine_db(0.1..0.5, 440.0) > -40.0 && take.sine_db(0.1..0.5, 1100.0) < -100.0);
}

#[test]
fn an_instrument_with_nothing_to_play_or_past_a_limit_is_refused() {
    let folder = folder();
    let refusal = |text: &str| folder.refusal(PART_1, "tone.sfz", text);
    assert_eq!(refusal("<group> key=1"), "it has no <region>");
    assert!(refusal("<region> sample=gone.wav").ends_with("gone.wav (there is no such file)"));
    assert!(refusal("#include \"tone.sfz\"").starts_with("its includes go more than 32 deep"));
    assert!(refusal(&"<region>".repeat(250_001)).starts_with("it has more than 250000 zones"));
    let doubling = format!("#define $A xx\n{}", "#define $A $A$A\n".repeat(40));
    assert!(refusal(&doubling).starts_with("its text comes to more than 32 MB"));
}
