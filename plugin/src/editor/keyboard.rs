//! The 61 keys. Nearer the front is louder.

use egui::{Align2, CornerRadius, Id, Rect, Role, Sense, WidgetInfo, vec2};
use parlour_dsp::midi::{Key, Part};
use parlour_dsp::parameters::{AbcMode, Parameter};

use super::theme::{self, mix};
use super::widgets::{self, Places};
use super::{Frame, pages};

const KEYS: std::ops::RangeInclusive<u8> = 36..=96;
const WHITE_KEYS: usize = 36;
const STRIP_HEIGHT: f32 = 14.0;

/// Middle C is C4.
pub fn name(key: Key) -> String {
    format!("{}{}", key.letter(), i16::from(key.number() / 12) - 1)
}

fn outline(bed: Rect, key: Key) -> Rect {
    let whites_before =
        (*KEYS.start()..key.number()).filter(|number| !Key::new(*number).is_black()).count();
    let white = bed.cell([whites_before, 0], [WHITE_KEYS, 1], 1.0);
    // Black keys lean away from the middle of their group, as on a real keyboard.
    let lean = match key.number() % 12 {
        1 | 6 => -2.5,
        3 | 10 => 2.5,
        _ => 0.0,
    };
    if key.is_black() { white.at(lean - 10.5, 0.0, 20.0, bed.height() * 0.6) } else { white }
}

pub fn show(frame: &mut Frame, place: Rect) {
    let part = pages::played_part(frame);
    let bed = place.at(0.0, STRIP_HEIGHT, place.width(), place.height() - STRIP_HEIGHT - 4.0);
    let mode = frame.state.settings.choice::<AbcMode>(Parameter::AbcMode);
    let split =
        if mode == AbcMode::FullKeyboard { 127 } else { frame.value(Parameter::AbcSplit) as u8 };
    let zone_top = (part == Part::ORCHESTRA && mode != AbcMode::Off).then_some(split);
    strip(frame, place.at(0.0, -2.0, place.width(), STRIP_HEIGHT), bed, zone_top, part);

    let keys = KEYS.map(Key::new);
    let in_order: Vec<_> = keys
        .clone()
        .filter(|key| !key.is_black())
        .chain(keys.filter(|key| key.is_black()))
        .collect();
    let (mut is_held, mut clicked) = (false, None);
    for &key in &in_order {
        let outline = outline(bed, key);
        let response =
            frame.ui.interact(outline, Id::unique(("piano key", key)), Sense::CLICK | Sense::DRAG);
        response
            .widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Key {}", name(key))));
        is_held |= response.is_pointer_button_down_on();
        clicked = clicked.or(response.clicked().then_some(key));
        draw(frame, outline, key, part, response.hovered());
        response.on_hover_ui(|ui| {
            _ = ui.label(format!("{}, key {}; nearer the front is louder", name(key), key.number()))
        });
    }
    // The key under the mouse sounds, so that dragging plays a glissando.
    let pointer = frame.ui.input(|input| input.pointer.interact_pos());
    let under = pointer.filter(|_| is_held).and_then(|at| {
        in_order.iter().rev().find(|key| outline(bed, **key).expand(0.5).contains(at))
    });
    if let Some(key) = under.copied().or(clicked) {
        let depth = pointer
            .map_or(0.7, |at| ((at.y - bed.top()) / outline(bed, key).height()).clamp(0.0, 1.0));
        frame.editor.link.hold(part, key, (50.0 + 77.0 * depth) as u8);
    }
}

/// The band above the keys, which marks the chord zone.
fn strip(frame: &Frame, place: Rect, bed: Rect, zone_top: Option<u8>, part: Part) {
    let top = zone_top.filter(|top| top >= KEYS.start()).map(|top| Key::new(top.min(*KEYS.end())));
    let edge = top.map_or(place.left() - 8.0, |top| outline(bed, top).right());
    let (zone, rest) = (place.with_max_x(edge), place.with_min_x(edge + 8.0));
    if zone.width() > 130.0 {
        widgets::title(frame.painter(), zone, &frame.shown(Parameter::AbcMode), theme::ABC);
    } else if zone.width() > 0.0 {
        widgets::title(frame.painter(), zone, "", theme::ABC);
    }
    if rest.width() > 130.0 {
        let words = if part == Part::ORCHESTRA {
            "Orchestra".to_owned()
        } else {
            format!("Part {}", part.number())
        };
        widgets::title(frame.painter(), rest, &words, theme::ORCHESTRA);
    }
}

fn draw(frame: &Frame, outline: Rect, key: Key, part: Part, hovered: bool) {
    let status = &frame.feed.status;
    let base = if key.is_black() { theme::EBONY } else { theme::IVORY };
    let accompanied = part == Part::ORCHESTRA
        && frame.state.settings.choice::<AbcMode>(Parameter::AbcMode) != AbcMode::Off;
    let in_band =
        [Part::BASS, Part::CHORD].iter().any(|part| status.keys[part.index()].contains(key));
    let colour = match () {
        _ if status.keys[part.index()].contains(key) => theme::ORCHESTRA,
        _ if accompanied && status.chord_keys.contains(key) => theme::ABC,
        _ if accompanied && in_band => mix(base, theme::ABC, 0.35),
        _ => mix(base, theme::DIM, if hovered { 0.2 } else { 0.0 }),
    };
    let (painter, front) = (frame.painter(), CornerRadius { sw: 3, se: 3, ..CornerRadius::ZERO });
    if key.is_black() {
        painter.rect_filled(
            outline.translate(vec2(1.0, 1.0)).expand2(vec2(0.5, 0.0)),
            front,
            theme::SHADOW.gamma_multiply(0.6),
        );
        painter.rect_filled(outline, front, mix(colour, egui::Color32::BLACK, 0.45));
        painter.rect_filled(
            outline.at(2.0, 0.0, outline.width() - 4.0, outline.height() - 5.0),
            front,
            mix(colour, theme::SILK, 0.07),
        );
    } else {
        painter.rect_filled(outline, front, mix(colour, theme::INK, 0.22));
        painter.rect_filled(outline.with_max_y(outline.bottom() - 3.0), front, colour);
        painter.rect_filled(outline.with_max_y(outline.top() + 2.0), 0.0, theme::SHADOW);
        if key.number().is_multiple_of(12) {
            widgets::text(
                painter,
                outline.shrink(5.0),
                Align2::CENTER_BOTTOM,
                &name(key),
                theme::SMALL - 1.0,
                theme::FAINT,
            );
        }
    }
}
