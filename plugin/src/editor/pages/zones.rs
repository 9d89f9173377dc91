//! The key-by-touch map of a sampled tone or a kit, coloured by each zone's stored rate.

use egui::{Align2, Id, Rect, Role, Sense, WidgetInfo, vec2};
use parlour_dsp::midi::Key;
use parlour_dsp::tone::{Region, Zone};

use super::super::theme::{self, mix};
use super::super::widgets::{self, Places};
use super::super::{Frame, keyboard, names};

const MOST_TILES: usize = 2048;

/// One zone or region.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Tile<'a> {
    keys: [u8; 2],
    touch: [u8; 2],
    rate_hz: u32,
    /// Its drum's, or empty.
    name: &'a str,
}

impl<'a> Tile<'a> {
    pub fn of_zone(name: &'a str, zone: &Zone) -> Self {
        let keys = [zone.keys.start(), zone.keys.end()].map(|key| key.number());
        Self { keys, touch: [*zone.touch.start(), *zone.touch.end()], rate_hz: zone.rate_hz, name }
    }

    pub fn of_region(region: &Region) -> Self {
        let [keys, touch] = [&region.keys, &region.velocities]
            .map(|range| [*range.start(), *range.end().min(&127)]);
        Self { keys, touch, rate_hz: region.rate_hz, name: "" }
    }
}

pub fn show(frame: &mut Frame, place: Rect, mut zones: Vec<Tile>) {
    // Layers, stereo pairs and round robins lie on top of each other.
    zones.retain(|zone| zone.keys.is_sorted() && zone.touch.is_sorted());
    zones.sort_unstable();
    zones.dedup_by_key(|zone| (zone.keys, zone.touch));
    zones.truncate(MOST_TILES);
    frame.title(
        place.at(0.0, 0.0, place.width(), 14.0),
        "Zones by key and touch, with their rates in kHz",
    );
    let map = place.at(26.0, 20.0, place.width() - 26.0, place.height() - 36.0);
    widgets::well(frame.painter(), map);
    for (align, words) in [(Align2::RIGHT_TOP, "127"), (Align2::RIGHT_BOTTOM, "0")] {
        widgets::text(
            frame.painter(),
            place.at(0.0, 20.0, 22.0, map.height()),
            align,
            words,
            theme::SMALL,
            theme::DIM,
        );
    }
    let lowest = zones.iter().map(|zone| zone.keys[0]).min().unwrap_or(0);
    let highest = zones.iter().map(|zone| zone.keys[1]).max().unwrap_or(127);
    let plot = map.shrink(2.0);
    let at = |key: u8, velocity: u8| {
        plot.lerp_inside(vec2(
            f32::from(key - lowest) / f32::from(highest - lowest + 1),
            1.0 - f32::from(velocity) / 128.0,
        ))
        .round()
    };
    for key in (lowest..=highest).filter(|key| key.is_multiple_of(12)) {
        let label = Rect::from_min_size(at(key, 0) + vec2(0.0, 4.0), vec2(30.0, 14.0));
        widgets::text(
            frame.painter(),
            label,
            Align2::LEFT_CENTER,
            &keyboard::name(Key::new(key)),
            theme::SMALL,
            theme::DIM,
        );
    }

    let sounding = frame.feed.status.keys[frame.editor.choices.part.index()];
    for (index, Tile { keys, touch, rate_hz, name }) in zones.into_iter().enumerate() {
        let tile = Rect::from_two_pos(
            at(keys[0], touch[0]),
            at(keys[1] + 1, touch[1] + 1) - vec2(1.0, -1.0),
        );
        let kilohertz = rate_hz as f32 / 1000.0;
        let words = format!(
            "{name} keys {}-{}, touch {}-{}: {kilohertz} kHz",
            keys[0], keys[1], touch[0], touch[1]
        );
        let response = frame.ui.interact(tile, Id::unique(("zone", index)), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Label, true, words.trim_start()));
        let is_lit = response.hovered()
            || sounding.iter().any(|key| (keys[0]..=keys[1]).contains(&key.number()));
        let height = ((kilohertz / 8.0).log2() / 2.5).clamp(0.0, 1.0);
        let (colour, ink) = if is_lit {
            (theme::PAGE, theme::INK)
        } else {
            (mix(theme::WELL, theme::ORCHESTRA, 0.14 + 0.34 * height * height), theme::SILK)
        };
        frame.painter().rect_filled(tile, 1.5, colour);

        // Upright, since a drum is one key wide.
        let galley = frame.painter().layout_no_wrap(
            format!(
                "{kilohertz:.0}  {}",
                if touch[0] > 1 && !name.is_empty() {
                    "loud".to_owned()
                } else {
                    names::drum(name)
                }
            ),
            theme::font(theme::SMALL - 0.5),
            ink,
        );
        let foot = tile.center_bottom() - vec2(galley.size().y / 2.0, 4.0);
        let upright = egui::epaint::TextShape::new(foot.round(), galley, ink)
            .with_angle(-std::f32::consts::FRAC_PI_2);
        frame.painter().with_clip_rect(tile.shrink2(vec2(0.0, 2.0))).add(upright);
        response.on_hover_text(words.trim_start());
    }
}
