use parlour_dsp::parameters::Parameter;

use super::*;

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
        refusal("format = 2\nanything = []").starts_with("a newer Parlour saved this in format 2")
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
