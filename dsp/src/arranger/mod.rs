//! The arranger: chord detection, auto bass chord and the rhythm. Events in, events out.

mod accompanist;
mod band;
mod chord;
mod drummer;
mod form;
mod left_hand;
mod metronome;
mod programmer;
mod rhythm;

#[cfg(test)]
mod tests;

use arrayvec::ArrayVec;

pub use chord::{Chord, QUALITIES, Quality};
pub use form::variation;
pub use metronome::Transport;
pub use rhythm::Playhead;

use crate::clock::SampleRate;
use crate::listener::Refusal;
use crate::midi::{Action, Key, KeySet, Message, Part, control};
use crate::parameters::{AbcMode, Parameter};
use crate::state::State;
use crate::style::Style;
use band::Band;

/// What one call of the arranger has to tell the later stages.
#[derive(Default)]
pub(crate) struct Events {
    /// The most is a note-off and a note-on for every drum, and the band's few notes.
    pub actions: ArrayVec<(Part, Action), 512>,
    pub recorded: bool,
    pub refusal: Option<Refusal>,
}

impl Events {
    fn push(&mut self, part: Part, action: Action) {
        _ = self.actions.try_push((part, action));
    }
}

/// A velocity under an accompaniment level, where 100 leaves it alone. `None` is silence.
fn leveled(velocity: u8, level: f32) -> Option<u8> {
    (velocity > 0 && level > 0.0)
        .then(|| (f32::from(velocity) * level / 100.0).round().clamp(1.0, 127.0) as u8)
}

/// What a call needs beside the arranger itself.
pub(crate) struct Context<'a> {
    pub state: &'a mut State,
    pub factory_styles: &'a [Style],
    pub frame: u64,
    pub events: &'a mut Events,
}

/// Sorts the incoming keys: to the orchestra, the chord, the manual bass or the pads. A note-off
/// goes wherever its note-on went, whatever has changed since.
pub(crate) struct Arranger {
    pub band: Band,
    /// Keys of channel 1 that the orchestra has heard, and keys that it has not.
    orchestra: KeySet,
    withheld: KeySet,
    manual_bass: KeySet,
    /// Pads whose note-on was passed on as it came.
    plain_pads: KeySet,
}

impl Arranger {
    pub fn new(rate: SampleRate) -> Self {
        let (orchestra, withheld, manual_bass, plain_pads) = Default::default();
        Self { band: Band::new(rate), orchestra, withheld, manual_bass, plain_pads }
    }

    /// Takes a message, and says whether it goes on to the next stage, after any events.
    pub fn receive(&mut self, message: Message, context: &mut Context) -> bool {
        use Action::*;
        let ends_notes =
            |number| number == control::ALL_SOUND_OFF || number >= control::ALL_NOTES_OFF;
        match message {
            Message::Channel(Part::ORCHESTRA, NoteOn { key, velocity: velocity @ 1.. }) => {
                return self.press(key, velocity, context);
            }
            Message::Channel(Part::ORCHESTRA, NoteOff { key, .. } | NoteOn { key, .. }) => {
                return self.lift(key, context);
            }
            Message::Channel(Part::ORCHESTRA, KeyPressure { key, .. }) => {
                return !self.withheld.contains(key);
            }
            Message::Channel(Part::ORCHESTRA, Control { number, .. }) if ends_notes(number) => {
                self.lift_keys(context)
            }
            Message::Channel(Part::DRUMS, NoteOn { key, velocity: velocity @ 1.. }) => {
                let plain = self.band.strike_pad(key, velocity, context);
                if plain {
                    self.plain_pads.insert(key);
                }
                return plain;
            }
            Message::Channel(Part::DRUMS, NoteOff { key, .. } | NoteOn { key, .. }) => {
                return !self.band.lift_pad(key) | self.plain_pads.remove(key);
            }
            Message::Channel(Part::DRUMS, Control { number, .. }) if ends_notes(number) => {
                self.band.lift_pads()
            }
            Message::Exclusive(body) if crate::parts::is_reset(body) => self.lift_all(context),
            _ => {}
        }
        true
    }

    /// Lifts every key and pad that the arranger took for itself.
    pub fn lift_all(&mut self, context: &mut Context) {
        self.lift_keys(context);
        self.band.lift_pads();
    }

    fn lift_keys(&mut self, context: &mut Context) {
        for key in self.band.held.iter() {
            self.stop_accompanying(key, context);
        }
    }

    fn press(&mut self, key: Key, velocity: u8, context: &mut Context) -> bool {
        let settings = &context.state.settings;
        let mode = settings.choice(Parameter::AbcMode);
        let is_low = left_hand::is_low(key, settings);
        let bass_velocity = leveled(velocity, settings.get(Parameter::AbcBassLevel));
        if self.manual_bass.remove(key) {
            context.events.push(Part::BASS, Action::release(key));
        }
        self.band.press(key, context);
        if let (AbcMode::ManualBass, true, Some(velocity)) = (mode, is_low, bass_velocity) {
            self.manual_bass.insert(key);
            context.events.push(Part::BASS, Action::NoteOn { key, velocity });
        }
        // With no chords to wait for, Synchro takes any low key.
        if is_low && matches!(mode, AbcMode::Off | AbcMode::ManualBass) {
            self.band.trigger(context);
        }
        let plays = !is_low || matches!(mode, AbcMode::Off | AbcMode::FullKeyboard);
        if plays { &mut self.orchestra } else { &mut self.withheld }.insert(key);
        plays
    }

    fn lift(&mut self, key: Key, context: &mut Context) -> bool {
        self.stop_accompanying(key, context);
        !self.withheld.remove(key) | self.orchestra.remove(key)
    }

    fn stop_accompanying(&mut self, key: Key, context: &mut Context) {
        self.band.lift(key, context);
        if self.manual_bass.remove(key) {
            context.events.push(Part::BASS, Action::release(key));
        }
    }
}
