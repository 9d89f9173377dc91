use parlour_dsp::parameters::Parameter;
use parlour_dsp::style::{Accent, BassNote, Degree, Grip, Stroke};

use super::*;
use crate::factory;

#[test]
fn every_factory_style_is_whole_its_own_and_survives_its_file() {
    let (styles, mut seen) = (factory::all().styles, Vec::new());
    assert_eq!(styles.len(), 16);
    for (index, style) in styles.iter().enumerate() {
        assert_eq!(style.name.to_string(), Parameter::RhythmStyle.values().format(index as f32));
        assert!(parse(&to_text(style)).unwrap() == *style, "{}", style.name);
        for section in Role::ALL.map(|role| style.section(role).unwrap()) {
            let has_all = !section.tracks.is_empty()
                && section.bass != [None; MOST_STEPS]
                && section.chord != [None; MOST_STEPS];
            assert!(has_all && !seen.contains(&section), "{}", style.name);
            seen.push(section);
        }
    }
}

#[test]
fn each_line_divides_its_bars_in_its_own_way() {
    let text = "format = 1\nmeter = '6/8'\n[a]\nbass = \"5,! - 1' | .\"\nchord = 'X?'\n[a.drums]\n38 = '9. 1'\n'cowbell ROLL' = '.5.|...'";
    let section = parse(text).unwrap().main;
    let hits = |track: usize| {
        (0..48).filter(|&step| section.tracks[track].steps[step] > 0).collect::<Vec<_>>()
    };
    assert_eq!((hits(0), hits(1)), (vec![0, 16, 24, 40], (8..16).collect()));
    let fifth = Stroke {
        pitch: BassNote { degree: Degree::Fifth, low: true },
        accent: Accent::Strong,
        steps: 16,
    };
    assert_eq!((section.bass[0], section.bass[16].unwrap().steps), (Some(fifth), 4));
    assert_eq!(
        section.chord[24],
        Some(Stroke { pitch: Grip::Whole, accent: Accent::Ghost, steps: 24 })
    );
}

#[test]
fn a_mistake_is_named_with_its_place() {
    let seventeen: String = (35..52).map(|key| format!("{key} = '9'\n")).collect();
    for (text, expected) in [
        ("", "[a]: a style needs this section"),
        ("steps_per_beat = 6", "steps_per_beat: 6 is not allowed; expected 8 or 12"),
        (
            "[a.drums]\nClaves = '9...|9.x.'",
            "[a], \"Claves\", bar 2, cell 3: `x` is neither `.` nor a digit",
        ),
        (
            "[a.drums]\nClaves = '9..'",
            "[a], \"Claves\", bar 1: 3 cells do not divide its 32 steps evenly",
        ),
        (
            "[a.drums]\nClaves = ''",
            "[a], \"Claves\", bar 1: 0 cells do not divide its 32 steps evenly",
        ),
        (
            "[a.drums]\nClaves = { 65 = 9 }",
            "[a], \"Claves\", step 65: expected a number from 1 to 64",
        ),
        ("[a.drums]\nClaves = '9'\n75 = '9'", "[a], \"75\": this sound type already has a track"),
        ("[a]\n[fill]\nchord = 'x | x'", "[fill], chord, bar 2: this section has 1 at most"),
        ("[a]\nbass = '. -'", "[a], bass, bar 1, cell 2: `-` has no note to lengthen"),
        (&format!("[a.drums]\n{seventeen}"), "[a], \"51\": a pattern holds at most 16 sound types"),
    ] {
        assert_eq!(parse(&format!("format = 1\n{text}")).unwrap_err().to_string(), expected);
    }
}

#[test]
fn a_style_on_any_other_grid_is_written_and_read_back_unchanged() {
    for style in crate::factory::all().styles.iter() {
        for (meter, triplets) in [Meter::FourFour, Meter::ThreeFour, Meter::SixEight]
            .into_iter()
            .flat_map(|meter| [(meter, false), (meter, true)])
        {
            let moved = style.regridded(meter, triplets);
            let back = parse(&to_text(&moved)).unwrap();
            assert_eq!(to_text(&back), to_text(&moved));
            assert!(back == moved, "{} in {meter:?}, {triplets}", style.name);
        }
    }
}
