//! The 21 tone buttons, with a lamp for each row and each column.

use egui::{Align2, Rect, vec2};
use parlour_dsp::midi::Part;
use parlour_dsp::panel::Selection;
use parlour_dsp::parameters::Parameter;
use parlour_dsp::tone::ToneFamily;

use super::super::pages::tone_name;
use super::super::widgets::{self, Key, Places};
use super::super::{Frame, theme};

pub fn show(frame: &mut Frame, place: Rect) {
    frame.section(place, "Orchestra", theme::ORCHESTRA);
    let selected = frame.state.settings.tone(Part::ORCHESTRA);
    let position =
        (selected.family() == ToneFamily::Orchestra).then(|| usize::from(selected.position()));
    let is_remembered = Selection::of(Part::ORCHESTRA, &frame.state.settings) == Selection::Synth;
    let buttons = place.at(24.0, 40.0, 496.0, 114.0);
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
        }
    }

    let playing = if is_remembered {
        Some("the DS tone".to_owned())
    } else {
        position.is_none().then(|| tone_name(frame.state, selected))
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
