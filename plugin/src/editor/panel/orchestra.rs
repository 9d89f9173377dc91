//! The 21 tone buttons, with a lamp for each row and each column.

use egui::{Align2, Rect, vec2};
use parlour_dsp::midi::Part;
use parlour_dsp::panel::Selection;
use parlour_dsp::parameters::Parameter;
use parlour_dsp::tone::ToneFamily;

use super::super::pages::{heard_name, unload};
use super::super::widgets::{self, Key, Places};
use super::super::{Frame, theme};

pub fn show(frame: &mut Frame, place: Rect) {
    frame.section(place, "Orchestra", theme::ORCHESTRA);
    let selected = frame.state.settings.tone(Part::ORCHESTRA);
    let has_file = frame.sounds.collection.parts[Part::ORCHESTRA.index()].is_some();
    let position = (selected.family() == ToneFamily::Orchestra && !has_file)
        .then(|| usize::from(selected.position()));
    let is_remembered = Selection::of(Part::ORCHESTRA, &frame.state.settings) == Selection::Synth;
    let buttons = place.at(24.0, 40.0, 496.0, 88.0);
    for index in 0..21 {
        let (id, [column, row]) = (ToneFamily::Orchestra.tone(index as u8), [index % 7, index / 7]);
        let cell = buttons.cell([column, row], [7, 3], 4.0);
        if row == 0 {
            widgets::lamp(
                frame.painter(),
                cell.center_top() - vec2(0.0, 10.0),
                position.is_some_and(|own| own % 7 == column),
            );
        }
        if column == 0 {
            widgets::lamp(
                frame.painter(),
                cell.left_center() - vec2(11.0, 0.0),
                position.is_some_and(|own| own / 7 == row),
            );
        }
        let colour = if is_remembered { theme::DIM } else { theme::ORCHESTRA };
        let name = id.to_string();
        let key =
            Key::new(&name, "Selects the standard tone, wherever the DS sliders stand").small();
        if key.lit(position == Some(index), colour).show(frame.ui, cell).clicked() {
            frame.set(Parameter::ORCHESTRA, id.index() as f32);
            unload(frame, Part::ORCHESTRA);
        }
    }
    let switches = [Parameter::Symphonic, Parameter::Vibrato, Parameter::Sustain];
    for (index, switch) in switches.into_iter().enumerate() {
        frame.toggle(
            place.at(24.0, 134.0, 496.0, 20.0).cell([index, 0], [3, 1], 4.0),
            &switch.name(),
            switch,
        );
    }

    let playing = if is_remembered {
        Some("the DS tone".to_owned())
    } else {
        position.is_none().then(|| heard_name(frame, Part::ORCHESTRA))
    };
    if let Some(playing) = playing {
        let corner = place.at(place.width() - 200.0, 4.0, 190.0, 16.0);
        frame.painter().rect_filled(corner.expand2(vec2(2.0, 0.0)), 0.0, theme::PLATE);
        widgets::text(
            frame.painter(),
            corner,
            Align2::RIGHT_CENTER,
            &format!("Playing {playing}"),
            theme::NORMAL,
            theme::SILK,
        );
    }
}
