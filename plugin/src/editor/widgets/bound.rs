//! Widgets tied to parameters, and shorthands for a frame.

use egui::{Align2, Color32, Painter, Rect, Response};
use parlour_dsp::Label;
use parlour_dsp::controller::Desk;
use parlour_dsp::parameters::{Choice, LearnTarget, Parameter, Values};

use super::super::tips::tip;
use super::super::{Frame, theme};
use super::dial::Turn;
use super::{Dial, Item, Key, Menu, Places, caption, plate, row, text_field, title};
use crate::exchange::Edit;

/// A list without its reserved slots.
fn usable(parameter: Parameter) -> Values {
    match parameter.values() {
        Values::List { names, .. } => Values::List { names, slots: names.len() as u8 },
        other => other,
    }
}

impl Frame<'_> {
    pub fn painter(&self) -> &Painter {
        self.ui.painter()
    }

    pub fn value(&self, parameter: Parameter) -> f32 {
        self.state.shown(parameter).min(*usable(parameter).range().end())
    }

    pub fn shown(&self, parameter: Parameter) -> String {
        parameter.values().format(self.value(parameter))
    }

    pub fn set(&mut self, parameter: Parameter, value: impl Into<f32>) {
        self.editor.link.set(parameter, value);
    }

    pub fn edit(&mut self, edit: Edit) {
        self.editor.link.edit(edit);
    }

    pub fn reroute(&mut self, change: impl FnOnce(&mut Desk)) {
        let mut desk = self.state.desk;
        change(&mut desk);
        self.edit(Edit::Routing(desk.into()));
    }

    /// Draws a section's plate and title, and takes its colour.
    pub fn section(&mut self, place: Rect, name: &str, colour: Color32) {
        self.accent = colour;
        plate(self.painter(), place);
        self.title(place.at(10.0, 5.0, place.width() - 20.0, 14.0), name);
    }

    pub fn title(&self, place: Rect, words: &str) {
        title(self.painter(), place, words, self.accent);
    }

    pub fn caption(&self, place: Rect, words: &str) {
        caption(self.painter(), place, Align2::CENTER_CENTER, words, theme::DIM);
    }

    /// A plain button.
    pub fn button(&self, place: Rect, text: &str, name: &str, tip: &str) -> bool {
        Key::new(text, tip).named(name).show(self.ui, place).clicked()
    }

    /// A button that is lit or not.
    pub fn latch(&self, place: Rect, text: &str, name: &str, tip: &str, lit: bool) -> bool {
        Key::new(text, tip).named(name).lit(lit, self.accent).show(self.ui, place).clicked()
    }

    /// The new value of a turn, after reporting one that was typed wrongly.
    pub fn accept(&mut self, turn: &Turn) -> Option<f32> {
        turn.change.clone()?.inspect_err(|problem| self.editor.warn(problem)).ok()
    }

    /// A readout for a value that is no parameter.
    pub fn number(&mut self, place: Rect, label: &str, dial: &Dial) -> Option<f32> {
        let turn =
            dial.readout(self.ui, place, label, self.accent, |value| dial.values.format(value));
        self.accept(&turn)
    }

    /// A field for a name that the display can show.
    pub fn label_field(&mut self, place: Rect, name: &str, current: &Label) -> Option<Label> {
        let typed = text_field(self.ui, place, name, "Up to 16 characters", &current.to_string())?;
        let label = Label::new(typed.trim());
        if label.is_none() {
            self.editor.warn(format!(
                "\"{typed}\" is too long: a name has at most {} characters.",
                Label::LONGEST
            ));
        }
        label
    }

    pub fn readout(&mut self, place: Rect, label: &str, parameter: Parameter) {
        self.readout_as(place, label, parameter, |value| parameter.values().format(value));
    }

    pub fn readout_as(
        &mut self,
        place: Rect,
        label: &str,
        parameter: Parameter,
        format: impl Fn(f32) -> String,
    ) {
        self.turn(parameter, |frame, dial| {
            dial.readout(frame.ui, place, label, frame.accent, format)
        });
    }

    /// Returns the value that it shows.
    pub fn slider(
        &mut self,
        place: Rect,
        marks: usize,
        parameter: Parameter,
        line: Color32,
    ) -> f32 {
        self.turn(parameter, |frame, dial| dial.slider(frame.ui, place, marks, line))
    }

    pub fn turn(&mut self, parameter: Parameter, show: impl FnOnce(&Self, &Dial) -> Turn) -> f32 {
        let neutral = |fader: parlour_dsp::midi::Part| {
            Desk::default().faders[self.state.fader_mode() as usize][fader.index()].into()
        };
        let default = parameter.fader_channel().map_or(parameter.default(), neutral);
        let dial = Dial {
            name: &parameter.name(),
            tip: tip(parameter),
            values: usable(parameter),
            default,
            value: self.value(parameter),
        };
        let turn = show(self, &dial);
        if let Some(value) = self.accept(&turn) {
            self.set(parameter, value);
        }
        self.offer_learning(&turn.response, parameter);
        turn.shown
    }

    /// A button that switches a parameter on and off.
    pub fn toggle(&mut self, place: Rect, text: &str, parameter: Parameter) {
        let is_on = self.state.settings.is_on(parameter);
        if self.latch(place, text, &parameter.name(), tip(parameter), is_on) {
            self.set(parameter, u8::from(!is_on));
        }
    }

    /// A button that gives a parameter one of its values. Its name is the parameter's and the value's.
    pub fn choice(&mut self, place: Rect, text: &str, parameter: Parameter, value: f32) {
        let name = format!("{} {}", parameter.name(), parameter.values().format(value));
        if self.latch(place, text, &name, tip(parameter), self.value(parameter) == value) {
            self.set(parameter, value);
        }
    }

    /// A button for each of a list's values, in rows of `columns`.
    pub fn choices(&mut self, place: Rect, columns: usize, parameter: Parameter) {
        let count = *usable(parameter).range().end() as usize + 1;
        for index in 0..count {
            let cell = place.cell(
                [index % columns, index / columns],
                [columns, count.div_ceil(columns)],
                4.0,
            );
            self.choice(cell, &parameter.values().format(index as f32), parameter, index as f32);
        }
    }

    /// A list of a parameter's values.
    pub fn menu(&mut self, place: Rect, label: &str, parameter: Parameter) {
        let ((min, max), current) = (usable(parameter).range().into_inner(), self.value(parameter));
        let item = |value: f32| Item {
            value,
            text: parameter.values().format(value),
            group: "",
            is_current: value == current,
        };
        let menu = Menu {
            name: &parameter.name(),
            tip: tip(parameter),
            label,
            shown: &self.shown(parameter),
            colour: self.accent,
        };
        if let Some(value) = menu
            .show(self.ui, place, |_| (min as u8..=max as u8).map(f32::from).map(item).collect())
        {
            self.set(parameter, value);
        }
    }

    fn offer_learning(&mut self, response: &Response, parameter: Parameter) {
        let Some(target) =
            LearnTarget::ALL.iter().find(|target| target.parameter() == Some(parameter))
        else {
            return;
        };
        let index = *target as usize - 1;
        response.context_menu(|ui| {
            ui.set_width(190.0);
            if row(ui, "Learn a hardware knob", None).clicked() {
                self.set(Parameter::Learn, *target);
                self.editor.say(format!("Turn the knob that should move {}.", parameter.name()));
            }
            if let Some(knob) = self.state.desk.bindings[index]
                && row(
                    ui,
                    &format!("Forget CC {} on channel {}", knob.number, knob.part.number()),
                    None,
                )
                .clicked()
            {
                self.reroute(|desk| desk.bindings[index] = None);
            }
        });
    }
}
