//! Parlour's text files as people edit them, and as accidents leave them.

#[path = "text_formats/examples.rs"]
mod examples;

use std::fmt::Debug;

use parlour_dsp::midi::Message;
use parlour_dsp::parameters::Parameter;
use parlour_dsp::{Instrument, SampleRate, State};
use parlour_presets::{FileError, Preset, factory, setup, style, templates, text, tones};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const PRESET: &str = r#"format = 1
name = "Вечер"
sliders_in_effect = ["ds.wave"]
[parameters]
part1.tone = "Clarinet"
volume = "-3 dB"
ds.wave = 4
effects = true
rhythm.style = "User 2"
rhythm.run = "On"
[controller]
channel_outs = [1, 2, "both", 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
[controller.learned]
"ds.wave" = { channel = 1, cc = 74 }
[controller.levels]
master_cents = 12.5
expression = [90, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9]
[pattern.2.a]
bass = "1 5"
[[tone.1.layer]]
carrier.wave = "half-sine"
"#;
const TONE: &str = r#"format = 1
truncate_limit = 100
[[layer]]
connection = "additive"
feedback = 5.5
[layer.carrier]
wave = "half-sine"
multiple = 2
[[layer]]
modulator = { wave = "square", attack = 7, key_rate = 1, vibrato_cents = 14 }
[layer.carrier]
release = 4.5
"#;
const STYLE: &str = r#"format = 1
meter = "4/4"
steps_per_beat = 8
landing = "Crash Cymbal 1"
[a]
bass = "1! - . 1 5, - 1 . | 1! - . 1 5 3 2 5,"
chord = "x x' . p?"
[a.drums]
"Closed Hi-Hat" = "64 64 64 64"
"Bass Drum" = { 1 = 120, 17 = 100 }
[fill.drums]
"Acoustic Snare roll" = ". . 6 9"
"#;
const SETUP: &str = "format = 1\nmaster = 90\nlocks_faders = true\nprograms = { 1 = 41, 16 = 128 }
volumes = [110, 90, 90, 100, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]\n";
const BANK: &str = "format = 1\n[fader]\n1 = { bytes = '41 10 42 12 40 01 33 ## CS' }
2 = { name = '音量', bytes = 'F0 7F 7F 04 01 00 ## F7' }\n";

/// What a slip might put in the place of a word.
const WORDS: &str = "0 1 2 3 7 12 15 16 17 64 127 128 255 256 -1 -0.0 0.001 1e-40 1e39 nan inf \
    9223372036854775807 true [] {} '' 1979-05-27 ## CS F0 F7 0x 7FH | - . , ' \" # \\ \\u0000 \n \
    roll x a b intro Wave Off é e\u{301} İ ß 歌 \u{2212} \u{A0} ”";

fn word() -> impl Strategy<Value = String> {
    prop_oneof![
        4 => select(WORDS.split(' ').collect::<Vec<_>>()).prop_map(str::to_owned),
        3 => (0..18u8).prop_map(|number| number.to_string()),
        1 => ".{0,4}",
    ]
}

/// Mostly a few changed words, which often leave a valid file; else changed bytes, or noise.
fn damaged(valid: &'static str) -> impl Strategy<Value = String> {
    let edits = prop::collection::vec((any::<Index>(), word(), any::<bool>()), 1..3);
    let edited = edits.prop_map(move |edits| {
        let mut pieces: Vec<_> =
            valid.split_inclusive(|one: char| !one.is_alphanumeric()).map(String::from).collect();
        for (index, word, numbers_only) in edits {
            let mut open: Vec<_> = pieces
                .iter_mut()
                .filter(|piece| !numbers_only || piece.starts_with(char::is_numeric))
                .collect();
            let piece = index.get_mut(&mut open);
            **piece = word + piece.trim_start_matches(char::is_alphanumeric);
        }
        pieces.concat()
    });
    let spliced = any::<(Index, Index, [u8; 2])>().prop_map(move |(from, to, noise)| {
        let (from, to) = (from.index(valid.len()), to.index(valid.len()));
        text::decode(&[&valid.as_bytes()[..from], &noise, &valid.as_bytes()[to..]].concat()).text
    });
    let noise = any::<Vec<u8>>().prop_map(|bytes| text::decode(&bytes).text);
    prop_oneof![6 => edited, 1 => spliced, 1 => noise]
}

/// A text is refused in words, or else survives its file and plays once `place` has put it in use.
fn check<T: PartialEq + Debug>(
    text: &str,
    parse: fn(&str) -> Result<T, FileError>,
    write: fn(&T) -> String,
    place: fn(&mut State, T),
    moves: &[(&str, &str)],
) {
    let item = match parse(text) {
        Ok(item) => item,
        Err(error) => return assert_ne!(error.to_string(), ""),
    };
    assert!(parse(&write(&item)).unwrap() == item, "it changed:\n{}", write(&item));
    let mut state = State::default();
    place(&mut state, item);
    let mut instrument = Instrument::new(SampleRate::new(8_000.0).unwrap(), factory::all());
    instrument.load(&state);
    for (id, value) in moves {
        let parameter = Parameter::from_id(id).unwrap();
        instrument.set(parameter, parameter.values().parse(value).unwrap(), &mut ());
    }
    instrument.play(Message::parse(&[0x90, 48, 100]).unwrap(), &mut ());
    let [mut left, mut right] = [[0.0; 2_000]; 2];
    instrument.render(&mut left, &mut right, &mut ());
    assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
}

proptest! {
    #[test]
    fn any_preset(text in damaged(PRESET)) {
        check(&text, Preset::parse, Preset::to_text, |state, preset| *state = preset.state, &[]);
    }

    #[test]
    fn any_tone(text in damaged(TONE)) {
        let place = |state: &mut State, tone| state.library.tones[0] = Some(tone);
        check(&text, tones::parse_user, tones::user_to_text, place, &[("part1.tone", "User 1")]);
    }

    #[test]
    fn any_style(text in damaged(STYLE)) {
        let moves = [("rhythm.style", "User 1"), ("abc.mode", "Single Finger"), ("rhythm.run", "On")];
        let place = |state: &mut State, style| state.library.patterns[0] = style;
        check(&text, style::parse, style::to_text, place, &moves);
    }

    #[test]
    fn any_setup(text in damaged(SETUP)) {
        let place = |state: &mut State, setup| state.library.setups[0] = setup;
        check(&text, setup::parse, setup::to_text, place, &[("setup", "1")]);
    }

    #[test]
    fn any_template_bank(text in damaged(BANK)) {
        let moves = [("fader.mode", "Exclusive"), ("fader.bank", "1"), ("fader1", "9"), ("fader2", "9")];
        let place = |state: &mut State, bank| state.library.banks[0] = bank;
        check(&text, templates::parse, templates::to_text, place, &moves);
    }

    #[test]
    fn any_parameter_value(
        parameter in select(Parameter::all().collect::<Vec<_>>()),
        (fraction, place, word) in (0f32..=1.0, any::<Index>(), word()),
    ) {
        let values = parameter.values();
        let (min, max) = values.range().into_inner();
        let shown: Vec<_> = values.format(min + fraction * (max - min)).chars().collect();
        let (start, end) = shown.split_at(place.index(shown.len() + 1));
        let (start, end) = (String::from_iter(start), String::from_iter(end));
        for text in [format!("{start}{word}{end}"), format!("{start}{word}"), start, word] {
            if let Ok(value) = values.parse(&text) {
                prop_assert!(values.range().contains(&value));
                prop_assert_eq!(values.parse(&values.format(value)), Ok(value));
            }
        }
    }

    #[test]
    fn letter_case_never_changes_the_meaning(capitals in any::<[bool; 31]>()) {
        // Names keep their case, and those of the samples have no ASCII letters.
        let mixed = |text: &str| -> String {
            let letters = text.chars().zip(capitals.iter().cycle());
            letters.map(|(one, capital)| if *capital { one.to_ascii_uppercase() } else { one }).collect()
        };
        prop_assert!(Preset::parse(&mixed(PRESET))? == Preset::parse(PRESET)?);
        prop_assert_eq!(tones::parse_user(&mixed(TONE))?, tones::parse_user(TONE)?);
        prop_assert!(style::parse(&mixed(STYLE))? == style::parse(STYLE)?);
        prop_assert_eq!(setup::parse(&mixed(SETUP))?, setup::parse(SETUP)?);
        prop_assert_eq!(templates::parse(&mixed(BANK))?, templates::parse(BANK)?);
    }
}
