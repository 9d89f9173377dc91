//! SBI patches, and OP2 and WOPL banks.

use parlour_dsp::tone::{Tone, ToneId};
use parlour_presets::factory;
use parlour_presets::sounds::{Slot, from_sbi, to_sbi};
use parlour_tests::measure::{key_hz, percentile};
use parlour_tests::{Rig, Script, Take};

use crate::folder::{Folder, PART_1, assert_pitch, note};
use crate::ymf262;

pub fn sbi(registers: [u8; 11]) -> Vec<u8> {
    [b"SBI\x1ATest", &[0; 28][..], &registers, &[0; 5]].concat()
}

/// A sustained sine: each operator's flags, level, rise, fall and waveform.
const SILENT: [u8; 5] = [0x21, 63, 0x00, 0x0F, 0];
const SINE: [u8; 5] = [0x21, 0, 0xF0, 0x0F, 0];

/// Program 2 has a second voice a fifth and a quarter tone up, and drum 36 is fixed on key 57.
pub fn op2() -> Vec<u8> {
    let operator = |[flags, level, rise, fall, wave]: [u8; 5]| [flags, rise, fall, wave, 0, level];
    let voice = |offset: i16| {
        [&operator(SILENT)[..], &[0], &operator(SINE), &[0], &offset.to_le_bytes()].concat()
    };
    let patch = |number| {
        let head = match number {
            1 => [4, 0, 160, 0],
            129 => [1, 0, 128, 57],
            _ => [0, 0, 128, 0],
        };
        [&head[..], &voice(-12), &voice(-5)].concat()
    };
    b"#OPL_II#".iter().copied().chain((0..175).flat_map(patch)).chain([0; 175 * 32]).collect()
}

/// The same patches; program 74 has four operators, and the others are blank.
pub fn wopl() -> Vec<u8> {
    let patch = |number| {
        let (name, key, flags) = match number {
            0 => ("One", 0, 0),
            1 => ("Two", 0, 3),
            73 => ("Big Flute", 0, 1),
            164 => ("Kick", 69, 0),
            _ => ("", 0, 4),
        };
        let name: Vec<_> = name.bytes().chain([0; 32]).take(32).collect();
        [&name[..], &[0, 0, 0, 7, 0, 32, key, flags, 0, 0], &SINE, &SILENT, &SINE, &SILENT, &[0; 4]]
            .concat()
    };
    b"WOPL3-BANK\0\x03\0\0\x01\0\x01\0\0"
        .iter()
        .copied()
        .chain([0; 68])
        .chain((0..256).flat_map(patch))
        .collect()
}

#[test]
fn all_eight_waveforms_agree_with_the_ymf262_as_modulator_and_as_carrier() {
    let folder = Folder::new();
    for waves in (0..8).flat_map(|wave| [[wave, 0], [0, wave]]) {
        // Under modulation, the chip's rounding moves the edges of a carrier that has any.
        let rise = if waves[1] == 0 { 0xF0 } else { 0 };
        let file = folder.write(
            &format!("{waves:?}.sbi"),
            sbi([0x22, 0x01, 36, 0x40, rise, 0xA3, 0x02, 0x32, waves[0], waves[1], 0]),
        );
        let differences = ymf262::differences(&file, 57);
        let worst = [differences.envelope, differences.spectrum].map(|own| percentile(own, 1.0));
        assert!(worst[0] < 1.5 && worst[1] < 1.5, "{waves:?}: {worst:?} dB");
    }
}

#[test]
fn an_sbi_patch_is_written_as_it_was_read_and_needs_no_padding() {
    let file = sbi([0xF3, 0x01, 0x9A, 0x45, 0xD4, 0x72, 0xF6, 0x38, 5, 7, 0x0B]);
    let user = from_sbi(&file[..47]).unwrap();
    assert_eq!(to_sbi(&user.name.to_string(), &user.tone), (file.clone(), None));
    let folder = Folder::new();
    assert_eq!(
        folder.refusal(PART_1, "short.sbi", &file[..46]),
        "it is cut off at 46 bytes; an SBI patch has at least 47"
    );
    let four = [b"4OP\x1A", &file[4..], &[0; 8]].concat();
    assert!(
        folder.refusal(PART_1, "four.sbi", four).starts_with("`Test` is a four-operator patch")
    );

    let sounds = factory::all().sounds;
    let Some(Tone::Fm(piano)) = sounds.get(ToneId::PIANO) else { panic!("no piano") };
    let (rounded, loss) = to_sbi("Piano", piano);
    assert!(loss.is_some());
    assert_pitch(
        &note(&mut folder.rig(PART_1, "piano.sbi", rounded), 69, 100),
        0.1..0.4,
        440.0,
        10.0,
    );
}

#[test]
fn the_sliders_edit_a_loaded_patch() {
    let mut rig = Folder::new().rig(
        PART_1,
        "tone.sbi",
        sbi([0x21, 0x21, 30, 0, 0xF0, 0xF0, 0x0F, 0x0F, 0, 0, 0]),
    );
    let plain = note(&mut rig, 69, 100).centroid_hz(0.1..0.4);
    rig.play(&Script::new().set(0.0, "ds.modulation", "5"), 0.0);
    assert!(note(&mut rig, 69, 100).centroid_hz(0.1..0.4) > 1.2 * plain);
}

#[test]
fn both_banks_play_one_voice_two_voices_and_drums() {
    for (name, bytes) in [("bank.op2", op2()), ("bank.wopl", wopl())] {
        let (mut rig, _) = Folder::new().load(Slot::Bank, name, bytes);
        let heard =
            |take: Take| [69.0, 76.5].map(|key| take.sine_db(0.1..0.4, key_hz(key)) > -30.0);
        assert_eq!(heard(note(&mut rig, 69, 127)), [true, false], "{name}");
        rig.play(&Script::new().program(0.0, 1, 1), 0.0);
        assert_eq!(heard(note(&mut rig, 69, 127)), [true, true], "{name}");

        let take = rig.play(&Script::new().hold(0.0..0.4, 10, &[36]), 1.0);
        assert_pitch(&take, 0.1..0.4, 440.0, 0.1);
        assert!(
            rig.instrument.is_silent()
                && take.notes[0].3.rule.pool() == parlour_dsp::assigner::Pool::Rhythm
        );
    }
}

#[test]
fn a_four_operator_patch_is_named_and_the_factory_stands_in() {
    let (mut rig, warnings) = Folder::new().load(Slot::Bank, "bank.wopl", wopl());
    assert_eq!(
        warnings,
        "these have four operators, so the factory's sounds stand in: Big Flute (program 74)"
    );
    let song = Script::new()
        .set(0.0, "effects", "Off")
        .program(0.0, 2, 73)
        .hold(0.0..0.3, 2, &[69])
        .hold(0.0..0.1, 10, &[38]);
    assert_eq!(rig.play(&song, 0.5).first_difference(&Rig::new(48_000.0).play(&song, 0.5)), None);
}
