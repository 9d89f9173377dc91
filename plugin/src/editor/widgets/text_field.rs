//! A line of text that takes effect when it is left.

use egui::{Align2, Id, Key, Margin, Rect, TextEdit, Ui};

use super::super::theme;
use super::{focus_ring, well};

/// Returns the new text once Enter is pressed or the focus goes elsewhere. Escape keeps the old.
pub fn text_field(
    ui: &mut Ui,
    place: Rect,
    name: &str,
    tip: &str,
    current: &str,
) -> Option<String> {
    let id = Id::unique(("field", name));
    let mut text =
        ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(|| current.to_owned());
    well(ui.painter(), place);
    let field = TextEdit::singleline(&mut text)
        .id(id)
        .frame(egui::Frame::NONE.inner_margin(Margin::symmetric(6, 0)))
        .font(theme::font(theme::NORMAL))
        .align(Align2::LEFT_CENTER)
        .hint_text(name.to_owned());
    let response = ui.put(place, field).accessible_name(name).on_hover_text(tip);
    if response.has_focus() {
        focus_ring(ui.painter(), place);
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    ui.data_mut(|data| data.remove::<String>(id));
    (text != current && !ui.input(|input| input.key_pressed(Key::Escape))).then_some(text)
}
