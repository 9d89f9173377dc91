//! Sound files and projects that are damaged at random. `PROPTEST_CASES` makes the runs longer.

use parlour_presets::sounds::{self, Entry, Progress, Rack, Slot};
use parlour_tests::clap_host::project;
use parlour_tests::sound_files::{SoundFont, Zone, aiff, sine};
use parlour_tests::{ClapHost, Rig, Script, built};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, TestRunner};

use crate::folder::{Folder, PART_1, looped};
use crate::{fm_files, sound_font, stored_sounds};

const WORDS: &[&str] = &[
    "0",
    "-1",
    "255",
    "1e38",
    "-1e38",
    "nan",
    "inf",
    "4294967296",
    "99999999999999999999",
    "/",
    ".",
    "=",
    "\n",
    " ",
    "<region>",
    "<group>",
    "#define $A ",
    "$A",
    "#include \"",
    "\"",
    "\u{E9}",
    "/*",
    "[",
    "]",
    "x",
];

#[derive(Clone, Debug)]
enum Damage {
    Overwrite(Index, Vec<u8>),
    Insert(Index, &'static str),
    /// Replaces the next number.
    Renumber(Index, &'static str),
    Remove(Index, usize),
    Cut(Index),
}

fn damages(is_text: bool) -> impl Strategy<Value = Vec<Damage>> {
    let byte = prop_oneof![Just(0), Just(0x7F), Just(0x80), Just(0xFF), any::<u8>()];
    let [text, binary] = if is_text { [10, 1] } else { [1, 40] };
    let one = prop_oneof![
        binary => (any::<Index>(), prop::collection::vec(byte, 1..5)).prop_map(|(at, bytes)| Damage::Overwrite(at, bytes)),
        2 => (any::<Index>(), select(WORDS)).prop_map(|(at, word)| Damage::Insert(at, word)),
        text => (any::<Index>(), select(&WORDS[..9])).prop_map(|(at, word)| Damage::Renumber(at, word)),
        1 => (any::<Index>(), 1..40usize).prop_map(|(at, length)| Damage::Remove(at, length)),
        1 => any::<Index>().prop_map(Damage::Cut),
    ];
    prop::collection::vec(one, 1..6)
}

fn damaged(file: &[u8], damages: &[Damage]) -> Vec<u8> {
    let mut file = file.to_vec();
    for damage in damages {
        let length = file.len();
        let span = |at: &Index, count: usize| {
            at.index(length + 1)..(at.index(length + 1) + count).min(length)
        };
        match damage {
            Damage::Overwrite(at, bytes) => drop(file.splice(span(at, bytes.len()), bytes.clone())),
            Damage::Insert(at, word) => drop(file.splice(span(at, 0), word.bytes())),
            Damage::Renumber(at, word) => {
                let start = (span(at, 0).start..length)
                    .find(|&at| file[at].is_ascii_digit())
                    .unwrap_or(length);
                let end = (start..length).find(|&at| !file[at].is_ascii_digit()).unwrap_or(length);
                file.splice(start..end, word.bytes());
            }
            Damage::Remove(at, count) => drop(file.drain(span(at, *count))),
            Damage::Cut(at) => file.truncate(span(at, 0).start),
        }
    }
    file
}

fn run(file: &[u8], check: impl Fn(Vec<u8>)) {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { 120 };
    let config = Config::with_cases(cases);
    let damages = damages(str::from_utf8(file).is_ok_and(|text| !text.contains('\0')));
    let outcome = TestRunner::new(config).run(&damages, |damages| {
        check(damaged(file, &damages));
        Ok(())
    });
    outcome.unwrap();
}

fn phrase() -> Script {
    let keys = [0, 36, 49, 69, 127];
    let notes = Script::new()
        .hold(0.0..0.02, 1, &keys)
        .hold(0.0..0.02, 10, &keys)
        .program(0.0, 2, 1)
        .hold(0.0..0.02, 2, &keys);
    notes.control(0.01, 1, 1, 127).midi(0.01, &[0xE0, 0, 0])
}

/// Whatever loads must also play, within full scale.
fn survives(slot: Slot, name: &str, file: &[u8]) {
    let (folder, rig) = (Folder::new(), std::cell::RefCell::new(Rig::new(48_000.0)));
    folder.write("a.wav", looped(440));
    folder.write("more.sfz", "<region> sample=a.wav lokey=$A");
    let open = |file| sounds::open(slot, &folder.write(name, file), &Progress::default());
    open(file.to_vec()).unwrap();
    run(file, |file| match open(file) {
        Err(error) => assert!(!error.to_string().is_empty()),
        Ok(loaded) => {
            let (rack, mut rig) =
                (Rack { entries: [(slot, Entry::Ready(loaded))].into() }, rig.borrow_mut());
            rig.instrument.reset();
            rig.instrument.set_collection(rack.collection().into());
            assert!(rig.play(&Script::new().program(0.0, 1, 0).and(&phrase()), 0.04).peak() <= 1.0);
        }
    });
}

#[test]
fn damaged_sound_fonts() {
    survives(Slot::Bank, "bank.sf2", &sound_font::rich());
    let mut font = SoundFont::default();
    font.sample(&sine(10.0, 30), 44_000, 69, 10..20);
    let numbers = (0..60).filter(|number| ![41, 43, 44, 53].contains(number));
    let generators: Vec<_> =
        numbers.map(|number| (number, i16::from(number == 54))).chain([(53, 0)]).collect();
    let zone = Zone { generators, modulators: vec![(0x0081, 8, 900, 0x0502), (0x0502, 9, 500, 0)] };
    survives(Slot::Bank, "small.sf2", &font.preset(0, 0, vec![zone]).bytes());
    let mut font = SoundFont::default();
    font.compressed(include_bytes!("../../fixtures/sine.ogg"), 32_000, 69, 3200..6400);
    survives(
        Slot::Bank,
        "bank.sf3",
        &font.preset(0, 0, vec![Zone::new(&[(54, 1), (53, 0)])]).bytes(),
    );
}

#[test]
fn damaged_sfz() {
    let text = "#define $A 30\n<control> note_offset=1 octave_offset=0 set_cc1=3 <global> volume=2 ampeg_attack=0.01
        #include \"more.sfz\" <group> cutoff=900 resonance=3 fil_veltrack=20 seq_length=1 seq_position=1 group=1 off_by=2
        <region> sample=a.wav lokey=c1 hikey=127 pitch_keycenter=60 tune=3 transpose=1 pitch_keytrack=100 offset=5 end=390
        loop_start=100 loop_end=299 ampeg_sustain=50 ampeg_release=1 amp_veltrack=50 pan=10 amplitude=90 hicc1=9";
    survives(PART_1, "tone.sfz", text.as_bytes());
}

#[test]
fn damaged_samples() {
    survives(PART_1, "tone.wav", &looped(2200));
    survives(PART_1, "tone.aif", &aiff(&sine(10.0, 40), 69, 10..30));
    survives(PART_1, "tone.flac", include_bytes!("../../fixtures/sine.flac"));
    survives(PART_1, "tone.ogg", include_bytes!("../../fixtures/sine.ogg"));
}

#[test]
fn damaged_fm_files() {
    survives(PART_1, "tone.sbi", &fm_files::sbi([1, 1, 20, 0, 0xF4, 0xF5, 0x45, 0x45, 6, 4, 8]));
    survives(Slot::Bank, "bank.op2", &fm_files::op2());
    survives(Slot::Bank, "bank.wopl", &fm_files::wopl());
}

#[test]
fn damaged_tunings() {
    survives(Slot::Scale, "tuning.scl", b"! tuning\nThree\n3\n9/8\n701.955\n2");
    survives(Slot::Keymap, "keys.kbm", b"3\n0\n127\n60\n63\n440.0\n3\n0\nx\n2");
}

#[test]
fn damaged_projects() {
    let folder = Folder::new();
    let mut host = ClapHost::load(&built::guarded_clap());
    let mut preset =
        parlour_presets::Preset::parse(include_str!("../../fixtures/preset-1.toml")).unwrap();
    preset.sounds = stored_sounds::preset(&folder).sounds;
    preset.sounds.remove(&Slot::Bank);
    let text = host.restore_preset(&preset.to_text()).activate(48_000.0).saved_preset();
    let (state, host) = (host.save(), std::cell::RefCell::new(host));
    let check = |state: &[u8]| {
        let mut host = host.borrow_mut();
        host.restore(state);
        host.reset();
        assert!(host.play(&phrase(), 0.04).peak() <= 1.0);
        let saved = host.save();
        assert!(host.restore(&saved));
    };
    run(&state, |state| check(&state));
    run(&state[8..], |json| check(&[&(json.len() as u64).to_le_bytes(), &json[..]].concat()));
    run(text.as_bytes(), |text| check(&project(&String::from_utf8_lossy(&text))));
}
