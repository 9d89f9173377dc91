//! Particular files, with the right result for each.

use parlour_dsp::parameters::Parameter;
use parlour_presets::{Preset, setup, style, text};

#[test]
fn a_name_keeps_its_case_in_a_file_from_notepad() {
    let text = "\u{FEFF}Format = 1\r\nName = 'My Band'\r\n[Parameters]\r\nVolume = -3\r\n";
    let bytes: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let preset = Preset::parse(&text::decode(&bytes).text).unwrap();
    assert_eq!(preset.name, "My Band");
    assert_eq!(preset.state.settings.get(Parameter::Volume), -3.0);
}

#[test]
fn a_misspelling_is_shown_as_written_with_its_place_and_a_suggestion() {
    for (line, place, hint) in [
        ("[Paramters]", "line 2, column 2", "parameters"),
        ("Setup.1.Mastre = 3", "line 2, column 9", "master"),
        ("[[Tone.1.Layer]]\nCarrier.Wave = 'Half Sine'", "line 3, column 16", "half-sine"),
    ] {
        let refusal = Preset::parse(&format!("Format = 1\n{line}")).unwrap_err().to_string();
        assert!(
            refusal.contains(place) && refusal.contains(line.lines().last().unwrap()),
            "{refusal}"
        );
        assert!(refusal.ends_with(&format!("; did you mean `{hint}`?")), "{refusal}");
    }
}

#[test]
fn no_break_spaces_from_a_web_page_count_as_spaces_except_in_a_name() {
    let text = "format~=~1~\n~~Name~=~'My~Band'\nmaster =~9".replace('~', "\u{A0}");
    let setup = setup::parse(&text).unwrap();
    assert_eq!((setup.name.to_string().as_str(), setup.master), ("My\u{A0}Band", 9));
}

#[test]
fn wrong_quotes_are_named() {
    for (text, hint) in [
        ("format = '1'", "; write 1 without quotes"),
        ("format = 1\nlocks_faders = 'true'", "; write true without quotes"),
        ("format = 1\nname = “Verse”", "must be straight ones (\")"),
    ] {
        let refusal = setup::parse(text).unwrap_err().to_string();
        assert!(refusal.ends_with(hint), "{refusal}");
    }
}

#[test]
fn drum_tracks_keep_their_order_after_one_with_exact_velocities() {
    let text = "format = 1\n[a.drums]\n38 = '9'\n36 = { 1 = 120 }\n'42 roll' = '6.'\n46 = '.'";
    let style = style::parse(text).unwrap();
    assert!(style::parse(&style::to_text(&style)).unwrap() == style);
}

#[test]
fn odd_files_get_a_short_refusal() {
    let refusal = |text: &str| Preset::parse(text).unwrap_err().to_string();
    assert!(refusal("FORMAT = 99\nShape = []").starts_with("a newer Parlour"));
    assert!(refusal("format = 1\nname = 'a'\nName = 'b'").contains("duplicate key"));
    assert!(refusal(&format!("format = 1\nname = '{}", "Q".repeat(100_000))).len() < 1_000);
    assert!(refusal(&format!("Format = 1\nname = {}", "[".repeat(100_000))).len() < 1_000);
}
