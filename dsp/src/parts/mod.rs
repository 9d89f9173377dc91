//! The sixteen parts: MIDI in, instructions for the assigners and voices out.

mod channel;
mod exclusive;
mod keys;
mod levels;
mod mpe;
mod program;
mod registered;
mod tuning;

#[cfg(test)]
mod tests;

use crate::midi::{Action, Message, Part};
use crate::note::{NoteEvent, midi_gain};
use crate::parameters::{Parameter, PartParameter, Settings};
use crate::pitch::Pitch;
use crate::tuning::Retuning;
use channel::Channel;
use exclusive::{Command, Standard};
pub use levels::{Level, Levels};

/// Whether the bytes of a system exclusive message are a GM, GS or XG reset.
pub fn is_reset(body: &[u8]) -> bool {
    matches!(exclusive::decode(body), Some(Command::Reset(_)))
}

pub struct Parts {
    channels: [Channel; Part::COUNT],
    standard: Standard,
    /// 0 to 127.
    master_volume: f32,
    master_fine_cents: f32,
    master_semitones: i8,
}

impl Default for Parts {
    fn default() -> Self {
        Self {
            channels: std::array::from_fn(|index| Channel::new(Part::new(index as u8))),
            standard: Standard::default(),
            master_volume: 127.0,
            master_fine_cents: 0.0,
            master_semitones: 0,
        }
    }
}

impl Parts {
    /// At rest, but for these levels.
    pub fn with_levels(levels: &Levels) -> Self {
        let mut parts = Self::default();
        parts.change_levels(&Levels::default(), levels);
        parts
    }

    /// The levels in force.
    pub fn levels(&self) -> Levels {
        Levels {
            parts: Level::ALL.map(|level| self.channels.each_ref().map(|part| part.level(level))),
            master_volume: self.master_volume,
            master_cents: self.master_fine_cents,
            master_semitones: self.master_semitones,
        }
    }

    /// Puts in force the levels of `to` that differ from `from`. The parts then need shaping.
    pub fn change_levels(&mut self, from: &Levels, to: &Levels) {
        let mut levels = self.levels();
        levels.take_where_different(to, [from, to]);
        for (level, values) in Level::ALL.into_iter().zip(levels.parts) {
            for (channel, value) in self.channels.iter_mut().zip(values) {
                channel.set_level(level, value.min(level.top()));
            }
        }
        self.master_volume = levels.master_volume;
        self.master_fine_cents = levels.master_cents;
        self.master_semitones = levels.master_semitones;
    }

    /// Obeys a message. What is also a parameter is written to the settings.
    pub fn handle(
        &mut self,
        message: Message,
        settings: &mut Settings,
        send: &mut impl FnMut(NoteEvent),
    ) {
        match message {
            Message::Channel(part, action) => {
                let channel = &mut self.channels[part.index()];
                let reshaped = channel.handle(action, self.standard, settings, send);
                let is_member = mpe::leader(part, settings) != part;
                if is_member && (reshaped || matches!(action, Action::NoteOn { .. })) {
                    channel.express(settings, send);
                }
                if reshaped {
                    self.shape(part, settings, send);
                }
                if mpe::reaches_members(action) {
                    for member in mpe::members(part, settings) {
                        self.channels[member.index()].handle(action, self.standard, settings, send);
                    }
                }
            }
            Message::Exclusive(body) => {
                tuning::obey(body, send);
                if let Some(command) = exclusive::decode(body) {
                    self.command(command, settings, send);
                    self.shape_all(settings, send);
                }
            }
            Message::System(_) => {}
        }
    }

    /// Follows a change of a parameter.
    pub fn follow(
        &self,
        parameter: Parameter,
        settings: &Settings,
        send: &mut impl FnMut(NoteEvent),
    ) {
        match parameter {
            Parameter::Tune | Parameter::Part(_, PartParameter::Solo) => {
                self.shape_all(settings, send)
            }
            Parameter::Part(part, _) => self.shape(part, settings, send),
            Parameter::Symphonic | Parameter::Vibrato | Parameter::Sustain | Parameter::Effects => {
                self.shape(Part::ORCHESTRA, settings, send)
            }
            _ => {}
        }
    }

    pub fn shape_all(&self, settings: &Settings, send: &mut impl FnMut(NoteEvent)) {
        Part::all().for_each(|part| self.shape(part, settings, send));
    }

    fn shape(&self, part: Part, settings: &Settings, send: &mut impl FnMut(NoteEvent)) {
        let solo = |part| settings.is_on(Parameter::Part(part, PartParameter::Solo));
        let muted = settings.is_on(Parameter::Part(part, PartParameter::Mute))
            || (!solo(part) && Part::all().any(solo));
        let cents = settings.get(Parameter::Tune)
            + self.master_fine_cents
            + f32::from(self.master_semitones) * 100.0;

        let mut sound = self.channels[part.index()].sound(settings);
        sound.gain *= if muted { 0.0 } else { midi_gain(self.master_volume) };
        sound.tuning = sound.tuning + Pitch::cents(cents);
        if part == Part::ORCHESTRA {
            crate::panel::apply_switches(&mut sound, settings);
        }
        send(NoteEvent::Shape(part, sound));
    }

    fn command(
        &mut self,
        command: Command,
        settings: &mut Settings,
        send: &mut impl FnMut(NoteEvent),
    ) {
        match command {
            Command::Reset(standard) => {
                self.channels.iter_mut().for_each(|channel| channel.release_all(send));
                send(NoteEvent::Retune(Retuning::Reset));
                *self = Self { standard, ..Self::default() };
                for part in Part::all() {
                    self.channels[part.index()].select(standard, settings);
                    use PartParameter::*;
                    for which in [Volume, Pan, Reverb, Chorus, BendRange] {
                        let parameter = Parameter::Part(part, which);
                        settings.set(parameter, parameter.default());
                    }
                }
            }
            Command::MasterVolume(volume) => self.master_volume = volume,
            Command::MasterFineCents(cents) => self.master_fine_cents = cents,
            Command::MasterSemitones(semitones) => self.master_semitones = semitones,
            Command::DrumPart(part, drums) => {
                let channel = &mut self.channels[part.index()];
                (channel.program.drum_part, channel.program.bank) = (drums, 0);
                channel.select(self.standard, settings);
            }
        }
    }
}
