//! One audio file as a tone or on a pad.

use parlour_dsp::midi::Key;
use parlour_presets::sounds::{self, Progress, Slot};
use parlour_tests::sound_files::{aiff, sampler_chunk, sine, wav};
use parlour_tests::{Rig, Script};

use crate::folder::{Folder, PART_1, assert_near, assert_pitch, looped, note};

#[test]
fn every_format_plays_at_its_level_with_its_stored_root_key_and_loop() {
    let folder = Folder::new();
    let files: [(&str, Vec<u8>, f64); 5] = [
        ("plain.wav", looped(440), 440.0),
        (
            "sharp.wav",
            wav(&sine(100.0, 300), 1, 44_000, &sampler_chunk(69, 50.0, Some(0..300))),
            440.0 / (0.5f64 / 12.0).exp2(),
        ),
        ("tone.aif", aiff(&sine(100.0, 400), 69, 100..300), 441.0),
        ("tone.flac", include_bytes!("../../fixtures/sine.flac").into(), 440.0),
        ("no extension", include_bytes!("../../fixtures/sine.ogg").into(), 440.0),
    ];
    let plain = note(&mut folder.rig(PART_1, "level.wav", looped(440)), 69, 127).rms_db(0.3..0.5);
    for (name, bytes, hz) in files {
        let take = note(&mut folder.rig(PART_1, name, bytes), 81, 127);
        assert_pitch(&take, 0.3..0.5, 2.0 * hz, 0.5);
        assert_near(take.rms_db(0.3..0.5), plain, 0.3);
        assert!(take.rms_db(0.9..1.0) < -100.0, "{name} rings on");
    }
}

#[test]
fn a_stereo_file_without_a_root_key_keeps_its_sides_and_its_pitch_on_key_60() {
    let frames: Vec<_> = sine(100.0, 30_000)
        .into_iter()
        .zip(sine(40.0, 30_000))
        .flat_map(<[i16; 2]>::from)
        .collect();
    let mut rig = Folder::new().rig(PART_1, "pair.wav", wav(&frames, 2, 44_000, &[]));
    let sides = note(&mut rig, 60, 127).sides();
    let levels =
        sides.each_ref().map(|side| [440.0, 1100.0].map(|hz| side.sine_db(0.1..0.4, hz) > -80.0));
    assert_eq!(levels, [[true, false], [false, true]]);
}

#[test]
fn a_parts_file_stays_through_program_changes_and_resets() {
    let mut rig = Folder::new().rig(PART_1, "tone.wav", looped(440));
    let plain = note(&mut rig, 69, 100);
    rig.play(&Script::new().midi(0.0, &[0xF0, 0x7E, 0x7F, 9, 1, 0xF7]).program(0.0, 1, 56), 0.0);
    assert_eq!(note(&mut rig, 69, 100).first_difference(&plain), None);
}

#[test]
fn a_pad_plays_its_file_to_the_end_at_its_own_pitch_and_is_choked_like_its_drum() {
    let file = wav(&sine(100.0, 22_000), 1, 44_000, &sampler_chunk(40, 0.0, None));
    let mut rig = Folder::new().rig(Slot::Pad(Key::new(46)), "hat.wav", file);
    let open = Script::new().hold(0.0..0.01, 10, &[46]);
    assert_pitch(&rig.play(&open, 1.0), 0.2..0.5, 440.0, 0.1);
    assert!(rig.play(&open.hold(0.1..0.1, 10, &[42]), 1.0).sine_db(0.3..0.5, 440.0) < -80.0);

    rig.instrument.reset();
    let snare = Script::new().set(0.0, "effects", "Off").hold(0.0..0.1, 10, &[38]);
    assert_eq!(rig.play(&snare, 0.3).first_difference(&Rig::new(48_000.0).play(&snare, 0.3)), None);
}

#[test]
fn no_note_hangs_when_a_mono_part_or_a_slide_passes_through_drums() {
    let folder = Folder::new();
    let control = |number, value| Script::new().control(0.0, 10, number, value);
    let starts = [
        control(126, 1),
        control(126, 1).control(0.0, 10, 65, 127),
        Script::new().control(0.15, 10, 84, 46),
        control(126, 1).control(0.0, 10, 65, 127).set(0.0, "part10.tone", "Pipe Organ").set(
            0.15,
            "part10.tone",
            "Drum Kit",
        ),
    ];
    for (index, start) in starts.into_iter().enumerate() {
        let mut rig = folder.rig(Slot::Pad(Key::new(46)), "loop.wav", looped(440));
        let take = rig.play(&start.hold(0.1..0.3, 10, &[46]).hold(0.2..0.4, 10, &[38]), 4.0);
        assert!(take.rms_db(0.1..0.2) > -50.0 && rig.instrument.is_silent(), "case {index}");
    }
}

#[test]
fn a_cut_off_or_streamed_file_plays_what_it_has() {
    let (folder, whole) = (Folder::new(), wav(&sine(100.0, 44_000), 1, 44_000, &[]));
    let (mut rig, warnings) = folder.load(PART_1, "cut.wav", &whole[..60_000]);
    assert_eq!(warnings, "these are cut off or damaged, and play as far as they can: cut.wav");
    assert_pitch(&note(&mut rig, 60, 100), 0.1..0.5, 440.0, 0.1);

    let mut streamed = whole.clone();
    [4, 40].into_iter().for_each(|at| streamed[at..at + 4].fill(0xFF));
    assert_pitch(
        &note(&mut folder.load(PART_1, "streamed.wav", streamed).0, 60, 100),
        0.1..0.5,
        440.0,
        0.1,
    );
    assert_eq!(folder.refusal(PART_1, "head.wav", &whole[..30]), "it is cut off before its audio");
    assert!(
        folder
            .refusal(Slot::Bank, "whole.wav", whole)
            .starts_with("it is an audio file; a bank is")
    );
}

#[test]
fn a_file_that_is_too_long_is_refused_by_its_header_and_a_streamed_one_is_not() {
    let (folder, progress) = (Folder::new(), Progress::default());
    let mut streamed = wav(&sine(100.0, 600_000), 1, 44_000, &[]);
    [4, 40].into_iter().for_each(|at| streamed[at..at + 4].fill(0xFF));
    let path = folder.write("long.wav", streamed);
    assert!(sounds::open(PART_1, &path, &Progress::default()).is_ok());

    std::fs::File::options().write(true).open(&path).unwrap().set_len(600 << 20).unwrap();
    let refusal = sounds::open(PART_1, &path, &progress).err().unwrap().to_string();
    assert!(refusal.starts_with("it has more than 268,435,456 samples"), "{refusal}");
    assert_eq!(progress.share(), 0.0);
}
