//! The MIDI controller of JP3266599: channel conversion, then velocity, then the split; and the
//! faders, whose messages skip the conversion.

mod controls;
mod display;
mod learn;
mod memory;
mod router;
mod split;
mod template;

#[cfg(test)]
mod tests;

pub use crate::parts::{Level, Levels};
pub use display::{BARS, Glyph, display};
pub use learn::Binding;
pub(crate) use learn::{Outcome, Remote};
pub use memory::{Conversion, Desk, Faders, Outs, SETUPS, Setup, USER_BANKS};
pub(crate) use split::Targets;
pub use template::{Cell, Template, TemplateBank, TemplateError};

use crate::midi::{Action, BEND_CENTRE, Key, Message, Part, control};
use crate::parameters::{Choice, FaderControl, FaderMode, Parameter, Settings};
use crate::parts::Parts;
use crate::state::State;
use router::{Router, Source};

/// Takes what the controller sends. The parts write the values in force to the settings.
pub(crate) trait Sink: FnMut(Targets, Message, &mut Settings) {}

impl<F: FnMut(Targets, Message, &mut Settings)> Sink for F {}

#[derive(Default)]
pub(crate) struct Controller {
    router: Router,
}

impl Controller {
    pub fn reset(&mut self) {
        self.router.forget();
    }

    pub fn receive(&mut self, message: Message, state: &mut State, sink: &mut impl Sink) {
        let Message::Channel(input, action) = message else {
            return self.broadcast(message, state, sink);
        };
        let is_system = state.settings.channel(Parameter::SystemChannel) == Some(input);
        if let (true, Action::Program(program)) = (is_system, action) {
            if usize::from(program) < SETUPS {
                state.settings.set(Parameter::Setup, f32::from(program) + 1.0);
                self.recall(state, sink);
            }
            return;
        }
        let part = if is_system || chosen_channel(state) == Some(input) {
            input
        } else {
            state.desk.conversion[input.index()]
        };
        let action = match action {
            Action::NoteOn { key, velocity: 0 } => Action::NoteOff { key, velocity: 0 },
            Action::NoteOn { key, velocity } => {
                Action::NoteOn { key, velocity: touch(part, key, velocity, state) }
            }
            Action::RollStroke { key, velocity } => {
                Action::RollStroke { key, velocity: touch(part, key, velocity, state) }
            }
            other => other,
        };
        self.router.send(Source::Input(input), part, action, state, sink);
    }

    /// The part on which the latest note of an incoming key sounds, if it went to the sound.
    pub fn sounding_part(&self, input: Part, key: Key) -> Option<Part> {
        self.router.sounding_part(input, key)
    }

    /// A controller has been taken by MIDI learn. If it is a pedal that is down, it never comes up.
    pub fn lose_control(
        &mut self,
        input: Part,
        number: u8,
        state: &mut State,
        sink: &mut impl Sink,
    ) {
        self.router.release_pedal(Source::Input(input), number, state, sink);
    }

    /// Follows a parameter's move, and stores the levels that faders set in the internal sound.
    pub fn follow(
        &mut self,
        parameter: Parameter,
        state: &mut State,
        factory_banks: &[TemplateBank],
        sink: &mut impl Sink,
    ) {
        if parameter.fader_channel().is_none() && parameter != Parameter::FaderSend {
            return self.send_move(parameter, state, factory_banks, sink);
        }
        // Parts that hear only the faders tell their work from a song's.
        let (mut parts, mut unused) =
            (Parts::with_levels(&state.desk.faders.levels), state.settings);
        let mut both = |targets: Targets, message: Message, settings: &mut Settings| {
            if targets.contains(Targets::SOUND) {
                parts.handle(message, &mut unused, &mut |_| ());
            }
            sink(targets, message, settings);
        };
        self.send_move(parameter, state, factory_banks, &mut both);
        state.desk.faders.levels = parts.levels();
    }

    fn send_move(
        &mut self,
        parameter: Parameter,
        state: &mut State,
        factory_banks: &[TemplateBank],
        sink: &mut impl Sink,
    ) {
        let (pressed, mode) = (state.settings.is_on(parameter), state.fader_mode());
        match parameter {
            Parameter::FaderMaster => self.send_volumes(state, sink),
            Parameter::FaderSend if pressed => Part::all()
                .for_each(|fader| self.send_fader(mode, fader, state, factory_banks, sink)),
            Parameter::FaderPanic if pressed => self.panic(state, sink),
            Parameter::Setup => self.recall(state, sink),
            // A fader that holds a pedal down could not lift it once it means something else.
            Parameter::FaderMode
            | Parameter::FaderDataChannel
            | Parameter::FaderControl
            | Parameter::FaderCc => {
                Part::all()
                    .for_each(|fader| self.router.release(Source::Fader(fader), state, sink));
            }
            _ => {
                if let Some(fader) = parameter.fader_channel() {
                    state.desk.faders[mode as usize][fader.index()] =
                        state.settings.get(parameter) as u8;
                    self.send_fader(mode, fader, state, factory_banks, sink);
                }
            }
        }
    }

    /// A message without a channel.
    fn broadcast(&mut self, message: Message, state: &mut State, sink: &mut impl Sink) {
        let targets = Targets::of(message, state);
        if matches!(message, Message::Exclusive(body) if crate::parts::is_reset(body)) {
            Part::all().for_each(|input| {
                self.router.release_beyond(Source::Input(input), targets, state, sink)
            });
        }
        sink(targets, message, &mut state.settings);
    }

    fn send_fader(
        &mut self,
        mode: FaderMode,
        fader: Part,
        state: &mut State,
        factory_banks: &[TemplateBank],
        sink: &mut impl Sink,
    ) {
        let (settings, value) = (&state.settings, state.desk.faders[mode as usize][fader.index()]);
        let (part, which, value) = match mode {
            FaderMode::Volume => {
                let scaled = u16::from(value) * settings.get(Parameter::FaderMaster) as u16 / 127;
                (fader, FaderControl::Volume, scaled as u8)
            }
            FaderMode::ChannelData => {
                (chosen_channel(state).unwrap_or(fader), FaderControl::ALL[fader.index()], value)
            }
            FaderMode::Controller => (fader, settings.choice(Parameter::FaderControl), value),
            FaderMode::Exclusive => {
                let body = state
                    .template_bank(factory_banks)
                    .map(|bank| bank.templates[fader.index()].message(value));
                if let Some(body) = body.filter(|body| !body.is_empty()) {
                    self.broadcast(Message::Exclusive(&body), state, sink);
                }
                return;
            }
            FaderMode::VelocityOffset | FaderMode::VelocityAbsolute | FaderMode::KeyBalance => {
                return;
            }
        };
        for action in controls::actions(which, settings.get(Parameter::FaderCc) as u8, value) {
            self.router.send(Source::Fader(fader), part, action, state, sink);
        }
    }

    fn send_volumes(&mut self, state: &mut State, sink: &mut impl Sink) {
        Part::all().for_each(|fader| self.send_fader(FaderMode::Volume, fader, state, &[], sink));
    }

    fn recall(&mut self, state: &mut State, sink: &mut impl Sink) {
        let Some(index) = (state.settings.get(Parameter::Setup) as usize).checked_sub(1) else {
            return;
        };
        let setup = state.library.setups[index].clone();
        // Stepping through the list must not wipe the mix at each slot that was never filled.
        if setup == Setup::default() {
            return;
        }
        state.desk.conversion = setup.conversion;
        state.settings.set(Parameter::FaderLock, u8::from(setup.locks_faders).into());
        for (part, program) in Part::all().zip(setup.programs) {
            if let Some(program) = program {
                self.router.send(Source::Fader(part), part, Action::Program(program), state, sink);
            }
        }
        if setup.sends_volumes {
            state.desk.faders[FaderMode::Volume as usize] = setup.volumes;
            state.settings.set(Parameter::FaderMaster, setup.master.into());
            self.send_volumes(state, sink);
        }
    }

    /// It ignores the split and the destinations, since what hangs may have gone anywhere.
    fn panic(&mut self, state: &mut State, sink: &mut impl Sink) {
        for part in Part::all() {
            self.router.release(Source::Input(part), state, sink);
            self.router.release(Source::Fader(part), state, sink);
        }
        let off = |number| Action::Control { number, value: 0 };
        for part in Part::all() {
            for action in [
                off(control::ALL_NOTES_OFF),
                off(control::RESET_CONTROLLERS),
                Action::Bend(BEND_CENTRE),
                off(control::DAMPER),
            ] {
                sink(Targets::ALL, Message::Channel(part, action), &mut state.settings);
            }
        }
    }
}

/// The one channel that the current mode works on, if it has one.
fn chosen_channel(state: &State) -> Option<Part> {
    match state.fader_mode() {
        FaderMode::KeyBalance => state.settings.channel(Parameter::FaderKeyChannel),
        FaderMode::ChannelData => state.settings.channel(Parameter::FaderDataChannel),
        _ => None,
    }
}

/// A note-on's velocity under the current mode. It is never 0, which would end the note.
fn touch(part: Part, key: Key, velocity: u8, state: &State) -> u8 {
    let faders = &state.desk.faders[state.fader_mode() as usize];
    let offset = |fader: usize| i16::from(velocity) + i16::from(faders[fader]) - 64;
    let changed = match state.fader_mode() {
        FaderMode::VelocityOffset => Some(offset(part.index())),
        FaderMode::VelocityAbsolute => Some(faders[part.index()].into()),
        FaderMode::KeyBalance if chosen_channel(state) == Some(part) => {
            state.desk.balance_keys.iter().position(|assigned| *assigned == key).map(offset)
        }
        _ => None,
    };
    changed.map_or(velocity, |changed| changed.clamp(1, 127) as u8)
}
