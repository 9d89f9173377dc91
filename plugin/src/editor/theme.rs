//! Every colour, type size and corner of the editor.

use std::sync::Arc;

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Stroke,
    TextStyle, Theme, vec2,
};

pub const BODY: Color32 = Color32::from_rgb(0x17, 0x18, 0x1B);
pub const PLATE: Color32 = Color32::from_rgb(0x25, 0x27, 0x2B);
pub const PLATE_EDGE: Color32 = Color32::from_rgb(0x34, 0x37, 0x3C);
/// Slots, readouts and pictures, which lie below the plate.
pub const WELL: Color32 = Color32::from_rgb(0x11, 0x12, 0x14);
pub const GRID: Color32 = Color32::from_rgb(0x2A, 0x2C, 0x31);
pub const BUTTON: Color32 = Color32::from_rgb(0x3B, 0x3E, 0x45);
pub const CAP: Color32 = Color32::from_rgb(0x4B, 0x4E, 0x56);
pub const SHADOW: Color32 = Color32::from_black_alpha(120);

pub const SILK: Color32 = Color32::from_rgb(0xE6, 0xE2, 0xD6);
pub const DIM: Color32 = Color32::from_rgb(0xA0, 0xA3, 0xAA);
pub const FAINT: Color32 = Color32::from_rgb(0x62, 0x65, 0x6D);
/// Text on an accent colour.
pub const INK: Color32 = Color32::from_rgb(0x14, 0x15, 0x17);

pub const ABC: Color32 = Color32::from_rgb(0x4C, 0xC4, 0xB8);
pub const DS: Color32 = Color32::from_rgb(0xF2, 0xA9, 0x45);
pub const ORCHESTRA: Color32 = Color32::from_rgb(0x7F, 0xAE, 0xF0);
pub const RHYTHM: Color32 = Color32::from_rgb(0xF0, 0x7E, 0x96);
pub const PAGE: Color32 = Color32::from_rgb(0xA9, 0xCF, 0x7A);
/// The logo's stripes.
pub const STRIPES: [Color32; 4] = [ABC, DS, ORCHESTRA, RHYTHM];

pub const LAMP: Color32 = Color32::from_rgb(0xFF, 0x45, 0x36);
pub const LAMP_OFF: Color32 = Color32::from_rgb(0x45, 0x1D, 0x1B);
pub const GLASS: Color32 = Color32::from_rgb(0x9F, 0xAE, 0x8C);
pub const GLASS_CELL: Color32 = Color32::from_rgb(0x95, 0xA4, 0x83);
pub const GLASS_DOT: Color32 = Color32::from_rgb(0x1B, 0x24, 0x19);
pub const IVORY: Color32 = Color32::from_rgb(0xEE, 0xEB, 0xE2);
pub const EBONY: Color32 = Color32::from_rgb(0x1C, 0x1D, 0x20);

pub const SMALL: f32 = 10.0;
pub const NORMAL: f32 = 11.0;
pub const LARGE: f32 = 13.0;
/// Above 2, egui rounds a corner with nearly twice the vertices.
pub const CORNER: f32 = 2.0;
pub const FIELD_MARGIN: egui::Margin = egui::Margin::symmetric(7, 4);
pub const PLATE_CORNER: f32 = 6.0;

pub fn font(size: f32) -> FontId {
    FontId::proportional(size)
}

/// `amount` of the way from one colour to another.
pub fn mix(from: Color32, to: Color32, amount: f32) -> Color32 {
    from.lerp_to_gamma(to, amount)
}

/// A colour for each tone, spread round the circle by the golden ratio.
pub fn tone_colour(index: usize) -> Color32 {
    egui::ecolor::HsvaGamma { h: (index as f32 * 0.618).fract(), s: 0.55, v: 0.95, a: 1.0 }.into()
}

/// Sets the typeface, Inter, and dresses egui's own tooltips, pop-ups and text fields to match.
pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    fonts.font_data.insert("Inter".to_owned(), Arc::new(FontData::from_static(ttf_inter::REGULAR)));
    for family in [FontFamily::Proportional, FontFamily::Monospace] {
        fonts.families.insert(family, vec!["Inter".to_owned()]);
    }
    context.set_fonts(fonts);
    context.set_theme(Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.text_styles.values_mut().for_each(|own| *own = font(NORMAL));
        style.text_styles.insert(TextStyle::Body, font(NORMAL + 1.0));
        style.animation_time = 0.0;
        style.spacing.item_spacing = vec2(6.0, 2.0);
        style.spacing.tooltip_width = 320.0;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        (visuals.window_fill, visuals.extreme_bg_color) = (mix(PLATE, BODY, 0.3), WELL);
        (visuals.window_stroke, visuals.menu_corner_radius) =
            (Stroke::new(1.0, FAINT), CornerRadius::same(4));
        visuals.override_text_color = Some(SILK);
        visuals.weak_text_color = Some(FAINT);
        visuals.selection.bg_fill = mix(WELL, ORCHESTRA, 0.45);
        visuals.selection.stroke = Stroke::new(1.0, SILK);
        visuals.text_cursor.blink = false;
        visuals.widgets.inactive.bg_fill = CAP;
    });
}
