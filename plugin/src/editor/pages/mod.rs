//! The six pages and their tabs.

mod faders;
mod monitor;
mod operator;
mod parts;
mod pattern;
pub mod pictures;
mod pool;
mod routing;
mod setups;
mod sounds;
mod steps;
mod templates;
mod tone;
mod zones;

use egui::{Align2, CornerRadius, Id, Rect, Role, Sense, WidgetInfo};
use parlour_dsp::State;
use parlour_dsp::collection::Sound;
use parlour_dsp::midi::{Key, Part};
use parlour_dsp::style;
use parlour_dsp::tone::{ToneId, ToneRef};

use super::widgets::{self, Places};
use super::{Frame, theme};
pub use monitor::Monitor;
pub use parts::heard_name;
pub use sounds::unload;

/// A name, a tooltip, and how it is drawn.
type Page = (&'static str, &'static str, fn(&mut Frame, Rect));

const PAGES: [Page; 6] = [
    ("Faders", "The MIDI controller's faders, setups and exclusive templates", faders::show),
    ("Pattern", "The drum pads and the steps of the selected style", pattern::show),
    ("Parts", "The sixteen parts and the channel pool", parts::show),
    ("Tone", "The operators or the zones of a part's tone", tone::show),
    ("Routing", "Channel conversion, the split, the outputs and a MIDI monitor", routing::show),
    ("Sounds", "Your own banks, samples, FM patches and tunings, and MPE", sounds::show),
];
const TAB_HEIGHT: f32 = 24.0;

/// What the pages are looking at. None of it changes the sound.
#[derive(Default)]
pub struct Choices {
    part: Part,
    pad: Option<Key>,
    second_layer: bool,
    /// A section other than the selected variation.
    section: Option<style::Role>,
    setup: usize,
    template: usize,
    /// A template waiting to be pasted.
    copied: Option<parlour_dsp::controller::Template>,
    shows_setups: bool,
    pub pointer_on_pads: bool,
}

fn current(frame: &Frame) -> usize {
    PAGES.iter().position(|page| page.0 == frame.view.page).unwrap_or(0)
}

/// The part that the on-screen keys play: the one being worked on, else the orchestra.
pub fn played_part(frame: &Frame) -> Part {
    if matches!(PAGES[current(frame)].0, "Parts" | "Tone" | "Sounds") {
        frame.editor.choices.part
    } else {
        Part::ORCHESTRA
    }
}

/// A tone's name, with a user tone's own after its number.
pub fn tone_name(state: &State, id: ToneId) -> String {
    let own = id.user_slot().and_then(|slot| state.library.tones[slot].as_ref());
    own.map_or(id.to_string(), |own| format!("{id} {}", own.name))
}

/// What a part plays for `id` before the DS sliders; `None` if that is samples or drums from a file.
pub fn stored_tone<'a>(frame: &Frame<'a>, part: Part, id: ToneId) -> Option<ToneRef<'a>> {
    match frame.sounds.collection.patch(part, &frame.state.settings).map(|patch| &patch.sound) {
        Some(Sound::Fm(sound)) => Some(ToneRef::Fm(&sound.tone)),
        Some(_) => None,
        None => frame.state.tone(id, &frame.factory.sounds),
    }
}

pub fn show(frame: &mut Frame, place: Rect) {
    let page = place.with_min_y(place.top() + TAB_HEIGHT);
    widgets::plate(frame.painter(), page);
    let current = current(frame);
    for (index, (name, tip, _)) in PAGES.into_iter().enumerate() {
        let tab = place.at(8.0 + 100.0 * index as f32, 0.0, 96.0, TAB_HEIGHT + 1.0);
        let response =
            frame.ui.interact(tab, Id::unique(("tab", name)), Sense::click()).on_hover_text(tip);
        response.widget_info(|| {
            WidgetInfo::selected(Role::Tab, true, index == current, format!("{name} page"))
        });
        let top = CornerRadius { nw: 5, ne: 5, ..CornerRadius::ZERO };
        if index == current {
            frame.painter().rect_filled(tab, top, theme::PAGE);
            frame.painter().rect_filled(tab.with_min_y(tab.top() + 2.0), top, theme::PLATE);
        }
        let colour = if index == current {
            theme::PAGE
        } else if response.hovered() || response.has_focus() {
            theme::SILK
        } else {
            theme::DIM
        };
        widgets::caption(frame.painter(), tab, Align2::CENTER_CENTER, name, colour);
        if response.clicked() {
            frame.view.page = name.to_owned();
            frame.ui.ctx().request_repaint();
        }
    }
    sounds::progress(frame, place.at(640.0, 0.0, place.width() - 648.0, TAB_HEIGHT - 2.0));
    (frame.accent, frame.editor.choices.pointer_on_pads) = (theme::PAGE, false);
    PAGES[current].2(frame, page.shrink(10.0));
}
