//! A push button.

use egui::{Color32, Id, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use super::super::theme::{self, mix};
use super::{focus_ring, legend};

pub struct Key<'a> {
    text: &'a str,
    name: &'a str,
    tip: &'a str,
    /// For a button that stays down: whether it is, and its colour then.
    latch: Option<(bool, Color32)>,
    enabled: bool,
    size: f32,
}

impl<'a> Key<'a> {
    pub fn new(text: &'a str, tip: &'a str) -> Self {
        Self { text, name: text, tip, latch: None, enabled: true, size: theme::NORMAL }
    }

    /// An accessible name other than its text. Names are unique, since they also serve as ids.
    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    pub fn lit(self, lit: bool, colour: Color32) -> Self {
        Self { latch: Some((lit, colour)), ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub fn small(self) -> Self {
        Self { size: theme::SMALL, ..self }
    }

    pub fn show(self, ui: &Ui, place: Rect) -> Response {
        self.show_sensing(ui, place, Sense::click())
    }

    /// For a button that acts while it is held, however long.
    pub fn show_held(self, ui: &Ui, place: Rect) -> bool {
        let response = self.show_sensing(ui, place, Sense::click_and_drag());
        (response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down()))
            || response.clicked()
    }

    fn show_sensing(self, ui: &Ui, place: Rect, sense: Sense) -> Response {
        let response = ui.interact(
            place,
            Id::unique(("key", self.name)),
            if self.enabled { sense } else { Sense::hover() },
        );
        response.widget_info(|| match self.latch {
            Some((lit, _)) => WidgetInfo::selected(Role::Button, self.enabled, lit, self.name),
            None => WidgetInfo::labeled(Role::Button, self.enabled, self.name),
        });
        let (body, ink) = match self.latch {
            _ if !self.enabled => (mix(theme::BUTTON, theme::PLATE, 0.6), theme::FAINT),
            Some((true, colour)) => (colour, theme::INK),
            _ => (theme::BUTTON, theme::SILK),
        };
        let body =
            mix(body, Color32::WHITE, if self.enabled && response.hovered() { 0.1 } else { 0.0 });
        let face = place
            .translate(vec2(0.0, if response.is_pointer_button_down_on() { 1.0 } else { 0.0 }));
        let painter = ui.painter();
        painter.hline(place.shrink(1.0).x_range(), place.bottom() + 0.5, (2.0, theme::SHADOW));
        painter.rect_filled(face, theme::CORNER, body);
        painter.hline(
            face.shrink(2.0).x_range(),
            face.top() + 0.5,
            Stroke::new(1.0, mix(body, Color32::WHITE, 0.14)),
        );
        legend(
            painter,
            face.shrink2(vec2(if face.height() > 30.0 { 3.0 } else { 1.0 }, 0.0)),
            self.text,
            self.size,
            ink,
        );
        if response.has_focus() {
            focus_ring(painter, place);
        }
        response.on_hover_text(self.tip)
    }
}
