//! The 2 x 16 dot-matrix display.

use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use parlour_dsp::controller::{BARS, Glyph};

use super::super::theme;
use super::{Places, glyphs, text, well};

/// From one dot to the next, and a dot's own size.
const PITCH: f32 = 3.0;
const DOT: f32 = 2.5;

pub fn display(ui: &Ui, place: Rect, lines: &[[Glyph; 16]; 2]) {
    let response = ui.interact(place, Id::unique("display"), Sense::hover());
    response.widget_info(|| {
        let heading: String = lines[0].iter().map(|glyph| glyph.character).collect();
        WidgetInfo::labeled(Role::Label, true, format!("Display: {heading}"))
    });
    response
        .on_hover_text("The fader mode, and a bar for each fader; a negative value is in reverse");

    let painter = ui.painter();
    well(painter, place);
    painter.rect_filled(place.shrink(2.0), theme::CORNER, theme::GLASS);
    let text_area = Rect::from_center_size(place.center(), vec2(16.0 * 6.0 - 1.0, 15.0) * PITCH);
    for (line, glyphs) in lines.iter().enumerate() {
        for (column, glyph) in glyphs.iter().enumerate() {
            let cell = text_area.at(
                column as f32 * 6.0 * PITCH,
                line as f32 * 8.0 * PITCH,
                5.0 * PITCH,
                7.0 * PITCH,
            );
            painter.rect_filled(cell, 0.0, theme::GLASS_CELL);
            draw(painter, cell, *glyph);
        }
    }
}

fn draw(painter: &egui::Painter, cell: Rect, glyph: Glyph) {
    let (bar, letter) =
        (BARS.iter().position(|bar| *bar == glyph.character), glyphs::rows(glyph.character));
    if bar.is_none() && letter.is_none() {
        return text(
            painter,
            cell.expand(3.0),
            Align2::CENTER_CENTER,
            &glyph.character.to_string(),
            17.0,
            theme::GLASS_DOT,
        );
    }
    for (row, column) in (0..7).flat_map(|row| (0..5).map(move |column| (row, column))) {
        let is_set = match (letter, bar) {
            (Some(rows), _) => rows.as_bytes()[row * 6 + column] == b'#',
            // Zero is a single dot, and the lowest bar a short dash.
            (_, Some(height @ 0..=1)) => row == 6 && column.abs_diff(2) <= height,
            (_, height) => row + height.unwrap_or(0) > 7,
        };
        if is_set != glyph.reverse {
            let dot = cell.at(column as f32 * PITCH, row as f32 * PITCH, DOT, DOT);
            painter.add(
                egui::epaint::RectShape::filled(dot, 0.0, theme::GLASS_DOT)
                    .with_round_to_pixels(false),
            );
        }
    }
}
