//! Shapes that do not react: plates, lettering, lamps, sliders and meters.

use egui::emath::GuiRounding;
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align, Align2, Color32, Mesh, Painter, Pos2, Rect, Stroke, StrokeKind, TextFormat, pos2, vec2,
};

use super::super::theme::{self, mix};
use super::Places;

pub const CAP_HEIGHT: f32 = 16.0;

/// One line, shortened with an ellipsis if it does not fit.
pub fn text(
    painter: &Painter,
    place: Rect,
    align: Align2,
    words: &str,
    size: f32,
    colour: Color32,
) {
    let mut job = LayoutJob::simple_singleline(words.to_owned(), theme::font(size), colour);
    job.wrap = TextWrapping::truncate_at_width(place.width());
    let galley = painter.layout_job(job);
    painter.galley(align.align_size_within_rect(galley.size(), place).min, galley, colour);
}

/// Centred, on two lines if need be.
pub fn legend(painter: &Painter, place: Rect, words: &str, size: f32, colour: Color32) {
    let format = TextFormat {
        line_height: Some(size + 1.0),
        ..TextFormat::simple(theme::font(size), colour)
    };
    let mut job = LayoutJob::single_section(words.to_owned(), format);
    job.halign = Align::Center;
    job.wrap = TextWrapping {
        max_width: place.width(),
        max_rows: if place.height() > 2.0 * size + 2.0 { 2 } else { 1 },
        ..Default::default()
    };
    let galley = painter.layout_job(job);
    painter.galley(place.center() - vec2(0.0, galley.size().y / 2.0 + 0.5), galley, colour);
}

/// Spaced capitals, as if silk-screened. Returns how wide they are.
pub fn caption(painter: &Painter, place: Rect, align: Align2, words: &str, colour: Color32) -> f32 {
    let format = TextFormat {
        extra_letter_spacing: 0.7,
        ..TextFormat::simple(theme::font(theme::SMALL - 0.5), colour)
    };
    let galley = painter.layout_job(LayoutJob::single_section(words.to_uppercase(), format));
    let drawn = align.align_size_within_rect(galley.size(), place);
    painter.galley(drawn.min, galley, colour);
    drawn.width()
}

pub fn plate(painter: &Painter, place: Rect) {
    painter.rect(
        place,
        theme::PLATE_CORNER,
        theme::PLATE,
        Stroke::new(1.0, theme::PLATE_EDGE),
        StrokeKind::Inside,
    );
}

/// A title in a section's colour, with a rule to the end of `place`.
pub fn title(painter: &Painter, place: Rect, words: &str, colour: Color32) {
    let width = caption(painter, place, Align2::LEFT_CENTER, words, colour);
    painter.hline(
        place.left() + width + 8.0..=place.right(),
        place.center().y.round() + 0.5,
        Stroke::new(1.0, mix(theme::PLATE, colour, 0.55)),
    );
}

pub fn well(painter: &Painter, place: Rect) {
    painter.hline(place.shrink(1.5).x_range(), place.bottom() + 0.5, (1.0, theme::PLATE_EDGE));
    painter.rect_filled(place, theme::CORNER, theme::WELL);
}

pub fn lamp(painter: &Painter, centre: Pos2, lit: bool) {
    painter.circle_filled(centre, 4.2, theme::WELL);
    if lit {
        painter.circle_filled(centre, 7.0, theme::LAMP.gamma_multiply(0.16));
        painter.circle_filled(centre, 3.3, theme::LAMP);
        painter.circle_filled(centre - vec2(0.7, 0.8), 1.3, mix(theme::LAMP, Color32::WHITE, 0.7));
    } else {
        painter.circle_filled(centre, 3.2, theme::LAMP_OFF);
    }
}

pub fn focus_ring(painter: &Painter, place: Rect) {
    painter.rect_stroke(
        place,
        theme::CORNER,
        Stroke::new(1.0, theme::SILK.gamma_multiply(0.6)),
        StrokeKind::Outside,
    );
}

/// The height at which a slider's cap stands for a fraction of its range.
pub fn cap_height(place: Rect, fraction: f32) -> f32 {
    place.bottom() - CAP_HEIGHT / 2.0 - fraction * (place.height() - CAP_HEIGHT)
}

/// An upright slider with a ribbed cap. `marks` counts its scale marks.
pub fn slider(
    painter: &Painter,
    place: Rect,
    fraction: f32,
    marks: usize,
    line: Color32,
    hovered: bool,
) {
    let middle = place.center().x;
    for mark in 0..marks {
        let height = cap_height(place, mark as f32 / (marks - 1) as f32).round() + 0.5;
        painter.hline(middle - 10.0..=middle + 10.0, height, Stroke::new(1.0, theme::FAINT));
    }
    well(painter, Rect::from_center_size(place.center(), vec2(6.0, place.height() - 6.0)));
    let cap = Rect::from_center_size(
        pos2(middle, cap_height(place, fraction).round()),
        vec2(24.0, CAP_HEIGHT),
    );
    let body = mix(theme::CAP, theme::SILK, if hovered { 0.12 } else { 0.0 });
    painter.rect_filled(cap.translate(vec2(0.0, 2.5)).expand(0.5), theme::CORNER, theme::SHADOW);
    painter.rect_filled(cap, 2.0, body);
    for offset in [-5.5, -3.5, 3.5, 5.5] {
        painter.hline(
            cap.shrink(2.0).x_range(),
            cap.center().y + offset,
            Stroke::new(1.0, mix(body, Color32::BLACK, 0.45)),
        );
    }
    painter.hline(
        cap.shrink(1.5).x_range(),
        cap.top() + 0.5,
        Stroke::new(1.0, mix(body, theme::SILK, 0.3)),
    );
    painter.rect_filled(Rect::from_center_size(cap.center(), vec2(cap.width(), 2.0)), 0.0, line);
}

/// Many small blocks as one mesh on whole pixels, which costs a fraction of as many smoothed shapes.
pub fn blocks(painter: &Painter, blocks: impl Iterator<Item = (Rect, Color32)>) {
    let (mut mesh, scale) = (Mesh::default(), painter.pixels_per_point());
    blocks.for_each(|(place, colour)| mesh.add_colored_rect(place.round_to_pixels(scale), colour));
    painter.add(mesh);
}

/// How much of a meter an amplitude fills: none at -54 dB, all at full scale.
pub fn meter_share(amplitude: f32) -> f32 {
    (1.0 + 20.0 * amplitude.max(1e-6).log10() / 54.0).clamp(0.0, 1.0)
}

/// A column of segments; lying down if `place` is wider than high.
pub fn meter(painter: &Painter, place: Rect, amplitude: f32) {
    let upright = place.height() > place.width();
    let count = (place.size().max_elem() / 5.0) as usize;
    let lit = meter_share(amplitude) * count as f32;
    let segment = |index: usize| {
        let colour = match (index + 1) * 20 / count {
            _ if index as f32 >= lit => theme::WELL,
            0..=15 => theme::PAGE,
            16..=18 => theme::DS,
            _ => theme::LAMP,
        };
        let own = if upright {
            place.cell([0, count - 1 - index], [1, count], 1.0)
        } else {
            place.cell([index, 0], [count, 1], 1.0)
        };
        (own, colour)
    };
    blocks(painter, (0..count).map(segment));
}

/// A small triangle that points the way of `direction`.
pub fn arrow(painter: &Painter, centre: Pos2, direction: egui::Vec2, colour: Color32) {
    let corners = vec![
        centre + direction * 0.7,
        centre - direction * 0.5 + direction.rot90(),
        centre - direction * 0.5 - direction.rot90(),
    ];
    painter.add(egui::Shape::convex_polygon(corners, colour, Stroke::NONE));
}

/// Draws values from -1 to 1 across a place.
pub fn curve(painter: &Painter, place: Rect, values: &[f32], colour: Color32) {
    let point = |(index, value): (usize, &f32)| {
        place.lerp_inside(vec2(
            index as f32 / (values.len() - 1) as f32,
            0.5 - value.clamp(-1.0, 1.0) / 2.0,
        ))
    };
    painter.line(values.iter().enumerate().map(point).collect(), Stroke::new(1.3, colour));
}
