//! The editor's hands: it moves parameters through the host, and edits and plays directly.

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use parlour_dsp::State;
use parlour_dsp::midi::{Action, Key, Part};
use parlour_dsp::parameters::{Parameter, Switch};

use crate::exchange::{Edit, Job, Sounds};
use crate::parameters::HostParameters;

/// A switch that is pressed stays on this long, so that the audio thread cannot miss it.
const SHORTEST_PRESS_SECONDS: f64 = 0.15;

pub struct Link {
    pub parameters: Arc<HostParameters>,
    /// While a window is open.
    pub host: Option<GuiContext>,
    /// Gestures that have begun. They end when the mouse button is up.
    gestures: Vec<Parameter>,
    /// Switches that are on only while pressed, and when each may go off.
    pressed: Vec<(Parameter, f64)>,
    /// The key or pad that is down, and the one that this frame has asked for.
    held: Option<(Part, Key)>,
    wanted: Option<(Part, Key, u8)>,
    /// An edit was made that the history has yet to record.
    pub edited: bool,
}

impl Link {
    pub fn new(parameters: Arc<HostParameters>) -> Self {
        Self {
            parameters,
            host: None,
            gestures: Vec::new(),
            pressed: Vec::new(),
            held: None,
            wanted: None,
            edited: false,
        }
    }

    pub fn state(&self) -> State {
        self.parameters.project().current(&self.parameters.unmodulated())
    }

    pub fn sounds(&self) -> Arc<Sounds> {
        Arc::clone(&self.parameters.project().sounds)
    }

    /// Has a sound file loaded or removed.
    pub fn request(&self, job: Job) {
        self.sounds().request(job);
        self.mark_changed();
    }

    /// Moves a parameter. All moves of it while the mouse button is down are one gesture.
    pub fn set(&mut self, parameter: Parameter, value: impl Into<f32>) {
        let value = value.into();
        if parameter.values().nearest(self.parameters.unmodulated()[parameter.index()])
            == Some(value)
        {
            self.send(Edit::Move(parameter, value));
        }
        self.ask_host(parameter, value);
    }

    /// The same, but in force at once, for a selection that the next edit depends on.
    pub fn select(&mut self, parameter: Parameter, value: impl Into<f32>) {
        let value = value.into();
        self.send(Edit::Move(parameter, value));
        self.ask_host(parameter, value);
    }

    /// Does what a switch does when it goes on, without the host recording it.
    pub fn fire(&mut self, switch: Parameter) {
        [Switch::On, Switch::Off]
            .into_iter()
            .for_each(|value| self.send(Edit::Move(switch, value.into())));
    }

    /// Keeps a switch on. Call it in every frame for as long as it is held.
    pub fn press(&mut self, switch: Parameter, now: f64) {
        match self.pressed.iter_mut().find(|(pressed, _)| *pressed == switch) {
            Some((_, until)) => *until = until.max(now),
            None => {
                self.pressed.push((switch, now + SHORTEST_PRESS_SECONDS));
                self.set(switch, Switch::On);
            }
        }
    }

    /// Keeps a key down. Call it in every frame for as long as it is held.
    pub fn hold(&mut self, part: Part, key: Key, velocity: u8) {
        self.wanted = Some((part, key, velocity));
    }

    pub fn edit(&mut self, edit: Edit) {
        self.edited = true;
        self.send(edit);
    }

    pub fn load_preset(&mut self, state: State) {
        self.edited = true;
        let moves = self.parameters.project().load_preset(state, &self.parameters.unmodulated());
        moves.into_iter().for_each(|(parameter, value)| self.ask_host(parameter, value));
    }

    /// Tells the host that the project needs saving.
    pub fn mark_changed(&self) {
        if let Some(setter) = self.host.as_ref().map(GuiContext::param_setter) {
            let flag = &self.parameters.edited;
            setter.begin_set_parameter(flag);
            setter.set_parameter(flag, !flag.value());
            setter.end_set_parameter(flag);
        }
    }

    /// Lets go of all that the frame did not hold. Says whether another frame is needed for that.
    pub fn finish_frame(&mut self, now: f64, pointer_is_down: bool) -> bool {
        let wanted = self.wanted.take();
        if self.held != wanted.map(|(part, key, _)| (part, key)) {
            let mut project = self.parameters.project();
            self.held
                .take()
                .into_iter()
                .for_each(|(part, key)| project.play(part, Action::release(key)));
            if let Some((part, key, velocity)) = wanted {
                project.play(part, Action::NoteOn { key, velocity });
                self.held = Some((part, key));
            }
        }
        for (switch, _) in
            self.pressed.extract_if(.., |(_, until)| *until < now).collect::<Vec<_>>()
        {
            self.ask_host(switch, Switch::Off.into());
        }
        let is_over = |parameter: &mut Parameter| {
            !pointer_is_down && self.pressed.iter().all(|(switch, _)| switch != parameter)
        };
        for parameter in self.gestures.extract_if(.., is_over) {
            if let Some(host) = &self.host {
                // SAFETY: the pointer is to one of this plugin's parameters, which `self` keeps alive.
                unsafe { host.raw_end_set_parameter(self.parameters.pointer(parameter, 0.0).0) };
            }
        }
        !pointer_is_down && (self.held.is_some() || !self.pressed.is_empty())
    }

    /// Lets go of everything, as when the window closes under the mouse.
    pub fn close(&mut self) {
        self.wanted = None;
        self.finish_frame(f64::INFINITY, false);
        self.host = None;
    }

    fn send(&self, edit: Edit) {
        self.parameters.project().edit(edit, &self.parameters.unmodulated());
    }

    fn ask_host(&mut self, parameter: Parameter, value: f32) {
        let Some(host) = &self.host else { return };
        let (pointer, fraction) = self.parameters.pointer(parameter, value);
        // SAFETY: the pointer is to one of this plugin's parameters, which `self` keeps alive.
        unsafe {
            if !self.gestures.contains(&parameter) {
                self.gestures.push(parameter);
                host.raw_begin_set_parameter(pointer);
            }
            host.raw_set_parameter_normalized(pointer, fraction);
        }
    }
}
