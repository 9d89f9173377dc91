//! The digital synthesizer: six sliders, and a picture of the tone they make.

use egui::{Align2, Rect, pos2, vec2};
use parlour_dsp::panel::{self, SLIDERS};
use parlour_dsp::parameters::{DsMode, Parameter};

use super::super::pages::{self, pictures};
use super::super::widgets::{self, Places};
use super::super::{Frame, theme};
use parlour_dsp::midi::Part;

const LEGENDS: [&str; 6] = ["Wav", "Spc", "Mod", "Atk", "Dec", "Vol"];

pub fn show(frame: &mut Frame, place: Rect) {
    frame.section(place, "Digital synthesizer", theme::DS);
    let settings = &frame.state.settings;
    let is_synth = settings.choice::<DsMode>(Parameter::DsMode) == DsMode::Synth;
    let tracks = place.at(22.0, 38.0, 192.0, 102.0);
    for position in 0..5 {
        let at = pos2(place.left() + 15.0, widgets::cap_height(tracks, position as f32 / 4.0));
        frame.caption(Rect::from_center_size(at, vec2(12.0, 12.0)), &(position + 1).to_string());
    }
    for (index, slider) in SLIDERS.into_iter().enumerate() {
        let (track, in_effect) =
            (tracks.cell([index, 0], [6, 1], 0.0), is_synth || settings.sliders_in_effect()[index]);
        widgets::lamp(frame.painter(), track.center_top() - vec2(0.0, 8.0), in_effect);
        frame.slider(track, 5, slider, if in_effect { theme::DS } else { theme::DIM });
        frame.caption(track.at(0.0, track.height() + 2.0, track.width(), 14.0), LEGENDS[index]);
    }

    let picture = place.at(222.0, 26.0, 100.0, 100.0);
    widgets::well(frame.painter(), picture);
    match panel::ds_tone(settings, |id| pages::stored_tone(frame, Part::ORCHESTRA, id)) {
        Some((_, tone)) => {
            let inside = picture.shrink(7.0);
            pictures::waveform(
                frame.painter(),
                inside.cell([0, 0], [1, 2], 10.0),
                &tone.layers[0],
                theme::DS,
            );
            pictures::envelope(
                frame.painter(),
                inside.cell([0, 1], [1, 2], 10.0),
                &tone.layers[0].carrier,
                theme::DS,
            );
        }
        None => widgets::text(
            frame.painter(),
            picture,
            Align2::CENTER_CENTER,
            "FM tones only",
            theme::SMALL,
            theme::FAINT,
        ),
    }
    frame.choices(place.at(222.0, 132.0, 100.0, 22.0), 2, Parameter::DsMode);
}
