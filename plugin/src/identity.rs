//! What hosts are told about the two plugins. Ids never change.

use nice_plug::prelude::*;
use parlour_dsp::midi::Part;
use parlour_dsp::panel::SLIDERS;
use parlour_dsp::parameters::Parameter;

use crate::Parlour;

const STEREO: NonZeroU32 = new_nonzero_u32(2);

pub const fn layout(is_multi: bool) -> AudioIOLayout {
    const PARTS: [&str; Part::COUNT] = [
        "Part 1", "Part 2", "Part 3", "Part 4", "Part 5", "Part 6", "Part 7", "Part 8", "Part 9",
        "Part 10", "Part 11", "Part 12", "Part 13", "Part 14", "Part 15", "Part 16",
    ];
    let main =
        AudioIOLayout { main_output_channels: Some(STEREO), ..AudioIOLayout::const_default() };
    if !is_multi {
        return main;
    }
    let names =
        PortNames { main_output: Some("Main"), aux_outputs: &PARTS, ..PortNames::const_default() };
    AudioIOLayout { aux_output_ports: &[STEREO; Part::COUNT], names, ..main }
}

impl<const IS_MULTI: bool> ClapPlugin for Parlour<IS_MULTI> {
    const CLAP_ID: &'static str =
        if IS_MULTI { "org.parlour.parlour-multi" } else { "org.parlour.parlour" };
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("A 1980s home keyboard with FM and sampled voices");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        use Parameter::*;
        let faders: Vec<_> = parlour_dsp::midi::Part::all().map(Parameter::fader).collect();
        let pages: [(&str, &str, &[Parameter]); 4] = [
            ("Panel", "DS Sliders", &[&SLIDERS[..], &[DsMode, Parameter::ORCHESTRA]].concat()),
            ("Faders", "Faders 1-8", &faders[..8]),
            ("Faders", "Faders 9-16", &faders[8..]),
            ("Faders", "Master", &[FaderMaster, FaderMode, Volume]),
        ];
        for section in pages.chunk_by(|one, other| one.0 == other.0) {
            context.add_section(section[0].0, |own| {
                for (_, name, parameters) in section {
                    own.add_page(*name, |page| {
                        parameters.iter().for_each(|parameter| {
                            self.processor.parameters.add_to(page, *parameter)
                        });
                    });
                }
            });
        }
    }
}

impl<const IS_MULTI: bool> Vst3Plugin for Parlour<IS_MULTI> {
    const VST3_CLASS_ID: [u8; 16] =
        if IS_MULTI { *b"ParlourMultiOut1" } else { *b"ParlourKeyboard1" };
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth, Vst3SubCategory::Stereo];
}
