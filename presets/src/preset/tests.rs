use parlour_dsp::controller::{Binding, Level, Outs};
use parlour_dsp::midi::{Key, Part};
use parlour_dsp::parameters::Parameter;
use parlour_dsp::tone::{FmTone, Layer};
use parlour_dsp::{Label, UserTone};

use super::*;
use crate::{factory, setup, tones};

fn refusal(text: &str) -> String {
    Preset::parse(text).unwrap_err().to_string()
}

#[test]
fn every_parameter_survives_the_text_form() {
    let mut preset = Preset { name: "Größe \"1\"".into(), ..Preset::default() };
    for (index, parameter) in Parameter::all().enumerate() {
        let (min, max) = parameter.values().range().into_inner();
        preset.state.set(parameter, min + (max - min) * (index as f32 * 0.618).fract());
    }
    assert_eq!(Preset::parse(&preset.to_text()).unwrap(), preset);
}

#[test]
fn values_and_ids_are_read_as_people_write_them() {
    let text = "format = 1\n[parameters]\nVOLUME = -4.5\neffects = false\npart2.tone = 'gm 41'\n\
                \"part2.voices\" = '3'\n[parameters.part3]\npan = -20";
    let settings = Preset::parse(text).unwrap().state.settings;
    let shown =
        ["volume", "effects", "part2.tone", "part2.voices", "part3.pan", "tune"].map(|id| {
            let parameter = find_parameter(id).unwrap();
            parameter.values().format(settings.get(parameter))
        });
    assert_eq!(shown, ["-4.5 dB", "Off", "GM 41 Violin", "3", "-20", "0 cents"]);
}

#[test]
fn each_mistake_is_named() {
    assert!(refusal("").starts_with("this is not a Parlour preset"));
    assert!(
        refusal("format = 3\nanything = []").starts_with("a newer Parlour saved this in format 3")
    );
    assert!(refusal("format = 1\nname = oops").contains("line 2"));
    assert!(refusal("format = 1\n[paramters]").contains("unknown field `paramters`"));
    let with = |line| refusal(&format!("format = 1\n[parameters]\n{line}"));
    assert_eq!(
        with("volmue = 0"),
        "[parameters]: there is no parameter `volmue`; did you mean `volume`?"
    );
    assert_eq!(with("tune = 101"), "tune: `101` is not allowed; expected -100 to 100 cents");
    assert_eq!(with("tune = 1\nTune = 2"), "tune: it is set twice");
}

#[test]
fn all_that_is_no_parameter_survives_too() {
    let mut preset = Preset::default();
    let State { settings, desk, library } = &mut preset.state;
    settings.set(Parameter::DsWave, 5.0);
    settings.set_sliders_in_effect([false, true, false, false, false, true]);
    (desk.faders[3][2], desk.conversion[0], desk.split_channels[4]) = (9, Part::DRUMS, false);
    (desk.channel_outs[1], desk.balance_keys[5]) = (Outs::Neither, Key::new(3));
    let levels = &mut desk.faders.levels;
    (levels.master_volume, levels.master_cents, levels.master_semitones) = (10.5, -102.4, -64);
    for level in Level::ALL {
        levels.parts[level as usize][level as usize] = level.top() - u16::from(level.top() > 1);
    }
    desk.bindings[20] = Some(Binding { part: Part::BASS, number: 21 });
    library.patterns[15] = factory::all().styles[14].clone();
    library.patterns[0].main.track(Key::new(38), true).unwrap().steps[63] = 77;
    let layer = Layer { feedback: 0.1, detune_cents: -7.3, ..Layer::default() };
    let user = UserTone { name: Label::cut("Mine"), tone: FmTone::new(&[layer; 2]).unwrap() };
    assert_eq!(tones::parse_user(&tones::user_to_text(&user)).unwrap(), user);
    library.tones[63] = Some(user);
    library.banks[3] = factory::all().banks[1].clone();
    let setup = &mut library.setups[63];
    (setup.name, setup.master, setup.sends_volumes) = (Label::cut("Вечер"), 3, false);
    (setup.programs[9], setup.volumes[0], setup.locks_faders) = (Some(127), 0, true);
    assert_eq!(&setup::parse(&setup::to_text(setup)).unwrap(), setup);
    assert!(Preset::parse(&preset.to_text()).unwrap() == preset);
}

#[test]
fn a_short_preset_has_its_sliders_in_effect_and_its_faders_in_the_mix() {
    let text = "format = 1\n[parameters]\nds.decay = 2\npart1.tone = 'Oboe'\nfader3 = 50\nfader.master = 64\npart4.volume = 9";
    let state = Preset::parse(text).unwrap().state;
    assert_eq!(state.settings.sliders_in_effect(), [false, false, false, false, true, false]);
    let volumes = ["part2.volume", "part3.volume", "part4.volume"]
        .map(|id| state.settings.get(find_parameter(id).unwrap()));
    assert_eq!(volumes, [50.0, 25.0, 9.0]);
}

#[test]
fn a_mistake_in_a_table_is_named_with_its_place() {
    for (text, expected) in [
        ("[pattern.17.a]", "pattern 17: expected a number from 1 to 16"),
        ("[pattern.2.a]\nbass = '1 4'", "pattern 2, [a], bass, bar 1, cell 2: `4` is not"),
        (
            "[controller.levels]\nmaster_volume = nan",
            "[controller], levels, master_volume: nan is not",
        ),
        ("[controller.levels]\nbend = 3", "[controller], levels, bend: expected a list"),
        (
            "[controller.levels]\nbent = 3",
            "[controller], levels, bent: there is no such level; did",
        ),
        ("[setup.1]\nvolumes = [1]", "setup 1, volumes: it has 1 entries; expected 16"),
        (
            "[setup.1.programs]\n3 = 0",
            "setup 1, programs, channel 3: 0 is not allowed; expected 1 to 128",
        ),
        ("[bank.1.fader]\n2 = { bytes = '43 ## ##' }", "bank 1, fader 2: `##` may occur only once"),
        (
            "[controller.learned]\ntune = { channel = 1, cc = 1 }",
            "[controller], learned, tune: only the faders",
        ),
    ] {
        let refusal = refusal(&format!("format = 1\n{text}"));
        assert!(refusal.starts_with(expected), "{refusal}");
    }
}
