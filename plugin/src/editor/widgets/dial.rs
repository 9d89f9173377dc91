//! Anything with a value: drag, wheel, Shift for fine, double-click to reset, arrow keys, typing.

use egui::accesskit::{Action, ActionData};
use egui::{
    Align2, Color32, Event, EventFilter, Id, Key, LayerId, MouseWheelUnit, Order, Rect, Response,
    Sense, TextEdit, Ui, UiBuilder, Vec2, WidgetInfo, vec2,
};
use parlour_dsp::parameters::Values;

use super::super::theme::{self, mix};
use super::{CAP_HEIGHT, focus_ring, slider, text, well};

/// How far the mouse goes to cross the range of a control that has no track.
const FREE_TRAVEL: f32 = 160.0;
/// A gliding slider settles on a position this near.
const DETENT: f32 = 0.1;

pub struct Dial<'a> {
    /// Unique, since it also serves as the id.
    pub name: &'a str,
    pub tip: &'a str,
    pub values: Values,
    pub default: f32,
    pub value: f32,
}

pub struct Turn {
    pub response: Response,
    /// The value to draw, and its place in the range.
    pub shown: f32,
    pub fraction: f32,
    /// A new value, or why what was typed is none.
    pub change: Option<Result<f32, String>>,
}

impl Dial<'_> {
    /// An upright slider.
    pub fn slider(&self, ui: &Ui, place: Rect, marks: usize, line: Color32) -> Turn {
        let turn = self.interact(ui, place, vec2(0.0, -1.0 / (place.height() - CAP_HEIGHT)));
        slider(
            ui.painter(),
            place,
            turn.fraction,
            marks,
            line,
            turn.response.hovered() || turn.response.has_focus(),
        );
        turn
    }

    /// A readout over a bar as long as its value, with a label on its left if there is one.
    pub fn readout(
        &self,
        ui: &Ui,
        place: Rect,
        label: &str,
        colour: Color32,
        format: impl Fn(f32) -> String,
    ) -> Turn {
        let turn = self.interact(ui, place, vec2(1.0, -1.0) / FREE_TRAVEL);
        let (painter, (min, max)) = (ui.painter(), self.values.range().into_inner());
        well(painter, place);
        let bar = place.shrink2(vec2(3.0, 2.0));
        let across = |fraction: f32| bar.left() + fraction * bar.width();
        let origin = if (min + max).abs() <= 1.0 { 0.5 } else { 0.0 };
        let filled = across(turn.fraction.min(origin))..=across(turn.fraction.max(origin));
        let strength = if turn.response.hovered() { 1.0 } else { 0.6 };
        painter.hline(bar.x_range(), bar.bottom().round() - 1.0, (2.0, theme::GRID));
        painter.hline(
            filled,
            bar.bottom().round() - 1.0,
            (2.0, mix(theme::WELL, colour, strength)),
        );
        let inside = place
            .shrink2(vec2(if label.is_empty() { 1.0 } else { 6.0 }, 0.0))
            .translate(vec2(0.0, -1.0));
        text(painter, inside, Align2::LEFT_CENTER, label, theme::SMALL, theme::DIM);
        let align = if label.is_empty() { Align2::CENTER_CENTER } else { Align2::RIGHT_CENTER };
        text(painter, inside, align, &format(turn.shown), theme::NORMAL, theme::SILK);
        if turn.response.has_focus() {
            focus_ring(painter, place);
        }
        turn
    }

    /// The behaviour alone. `travel` is the share of the range for each point the mouse moves.
    pub fn interact(&self, ui: &Ui, place: Rect, travel: Vec2) -> Turn {
        let id = Id::unique(("dial", self.name));
        let response = ui.interact(place, id, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::slider(true, self.value.into(), self.name));
        if response.clicked() || response.drag_started() {
            response.request_focus();
        }
        let dragged = self.drag(ui, &response, travel);
        let reset = response.double_clicked().then_some(self.default);
        let change =
            dragged.and_then(|(_, change)| change).or(reset).or_else(|| self.nudge(ui, &response));
        let change = change.map(Ok).or_else(|| self.type_in(ui, &response));

        let shown = dragged
            .map(|(shown, _)| shown)
            .or(change.clone().and_then(Result::ok))
            .unwrap_or(self.value);
        let (min, max) = self.values.range().into_inner();
        let response = response.on_hover_ui(|ui| {
            ui.label(format!("{}: {}", self.name, self.values.format(shown)));
            ui.colored_label(theme::DIM, self.tip);
        });
        Turn { response, shown, fraction: ((shown - min) / (max - min)).clamp(0.0, 1.0), change }
    }

    /// The value under the mouse, and the same again if it is new.
    fn drag(&self, ui: &Ui, response: &Response, travel: Vec2) -> Option<(f32, Option<f32>)> {
        if !response.dragged_by(egui::PointerButton::Primary) {
            return None;
        }
        let (fine, (min, max)) =
            (ui.input(|input| input.modifiers.shift), self.values.range().into_inner());
        let start = (self.value, self.value);
        let (exact, before) = ui
            .data(|data| data.get_temp(response.id))
            .filter(|_| !response.drag_started())
            .unwrap_or(start);
        // egui calls it a drag only after some points of movement, which count too.
        let moved = if response.drag_started() {
            response.total_drag_delta().unwrap_or_default()
        } else {
            response.drag_delta()
        };
        let exact = (exact + moved.dot(travel) * (max - min) * if fine { 0.15 } else { 1.0 })
            .clamp(min, max);
        let settles = !fine && (min, max) == (1.0, 5.0) && (exact - exact.round()).abs() < DETENT;
        let value = self.values.nearest(if settles { exact.round() } else { exact })?;
        ui.data_mut(|data| data.insert_temp(response.id, (exact, value)));
        Some((value, (value != before).then_some(value)))
    }

    /// Steps by the wheel, the arrow keys or assistive technology.
    fn nudge(&self, ui: &Ui, response: &Response) -> Option<f32> {
        let (focused, hovered, id) = (response.has_focus(), response.hovered(), response.id);
        if focused {
            let arrows = EventFilter {
                horizontal_arrows: true,
                vertical_arrows: true,
                ..EventFilter::default()
            };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(id, arrows));
        }
        let (wheel, presses, asked, fine) = ui.input(|input| {
            let turns = input.events.iter().map(|event| match event {
                Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
                    (delta.x + delta.y) / 24.0
                }
                Event::MouseWheel { delta, .. } => delta.x + delta.y,
                _ => 0.0,
            });
            let count = |keys: [Key; 2], action| {
                (if focused { keys.map(|key| input.num_presses(key)).iter().sum() } else { 0 }
                    + input.num_accesskit_action_requests(id, action)) as f32
            };
            let presses = count([Key::ArrowUp, Key::ArrowRight], Action::Increment)
                - count([Key::ArrowDown, Key::ArrowLeft], Action::Decrement);
            let asked = input.accesskit_action_requests(id, Action::SetValue).find_map(|request| {
                match request.data {
                    Some(ActionData::NumericValue(value)) => Some(value as f32),
                    _ => None,
                }
            });
            (if hovered { turns.sum() } else { 0.0 }, presses, asked, input.modifiers.shift)
        });
        let mut steps = presses;
        if wheel != 0.0 {
            // A touch pad sends fractions of a step, which add up.
            ui.data_mut(|data| {
                let rest: &mut f32 = data.get_temp_mut_or_default(id);
                steps += (*rest + wheel).trunc();
                *rest = (*rest + wheel).fract();
            });
        }
        let size = match self.values {
            Values::Number { min, max, decimals: decimals @ 1.., .. } => {
                let coarse = 10f32.powf(((max - min) / 30.0).log10().floor().min(0.0));
                (coarse / if fine { 10.0 } else { 1.0 }).max(0.1f32.powi(decimals.into()))
            }
            _ => 1.0,
        };
        self.values.nearest(asked.or((steps != 0.0).then_some(self.value + steps * size))?)
    }

    /// Enter, or the first character of a number, opens a field over the control.
    fn type_in(&self, ui: &Ui, response: &Response) -> Option<Result<f32, String>> {
        let id = response.id.with("typed");
        let opening = ui.input(|input| {
            input.events.iter().find_map(|event| match event {
                Event::Text(typed)
                    if typed.starts_with(|first: char| first.is_ascii_digit() || first == '-') =>
                {
                    Some(typed.clone())
                }
                Event::Key { key: Key::Enter, pressed: true, .. } => Some(String::new()),
                _ => None,
            })
        });
        if let Some(typed) = opening.filter(|_| response.has_focus()) {
            // The field shows from the next frame, so that it does not get this frame's keys again.
            ui.data_mut(|data| data.insert_temp(id, typed));
            ui.memory_mut(|memory| memory.request_focus(id));
            TextEdit::store_state(ui.ctx(), id, Default::default());
            ui.ctx().request_repaint();
            return None;
        }
        let mut typed: String = ui.data(|data| data.get_temp(id))?;
        // A layer and not an `Area`, which would drop the keys of its first frame.
        let place = Rect::from_center_size(response.rect.center(), vec2(76.0, 24.0));
        let layer = UiBuilder::new().layer_id(LayerId::new(Order::Foreground, id)).max_rect(place);
        let field = TextEdit::singleline(&mut typed)
            .id(id)
            .hint_text(self.values.format(self.value))
            .margin(theme::FIELD_MARGIN);
        let field = Ui::new(ui.ctx().clone(), id.with("layer"), layer).put(place, field);
        if field.accessible_name(format!("{} value", self.name)).has_focus() {
            ui.data_mut(|data| data.insert_temp(id, typed));
            return None;
        }
        ui.data_mut(|data| data.remove::<String>(id));
        let is_cancelled =
            typed.trim().is_empty() || ui.input(|input| input.key_pressed(Key::Escape));
        (!is_cancelled)
            .then(|| self.values.parse(&typed).map_err(|error| format!("{}: {error}", self.name)))
    }
}
