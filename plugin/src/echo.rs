//! Drops the controller values that nobody sent.
//!
//! VST3 delivers controllers as hidden parameters, and nice-plug answers 0.5 for each when asked.
//! Ardour asks whenever it restores a project, and sends all 2,080 answers back. Played, they would
//! press every pedal, turn on vibrato and halve each volume.

use arrayvec::ArrayVec;
use nice_plug::prelude::NoteEvent;
use parlour_dsp::midi::{Action, Part};

use crate::exclusive::Exclusive;

/// No 7-bit value comes to exactly this, but an automation lane may.
const ANSWER: f32 = 0.5;
/// More of them on one sample than a song has reason for, and fewer than one channel has.
const MOST_MEANT: usize = 64;

#[derive(Default)]
pub struct Echo {
    held: ArrayVec<(Part, Action), MOST_MEANT>,
    overflowed: bool,
}

impl Echo {
    /// Holds an event's action back if it may be an echo, and says whether it did.
    pub fn hold(&mut self, event: &NoteEvent<Exclusive>, part: Part, action: Action) -> bool {
        let may_be = matches!(
            event,
            NoteEvent::MidiCC { value: ANSWER, .. }
                | NoteEvent::MidiChannelPressure { pressure: ANSWER, .. }
        );
        self.overflowed |= may_be && self.held.try_push((part, action)).is_err();
        may_be
    }

    /// What was held on this sample, unless it was an echo.
    pub fn meant(&mut self) -> impl Iterator<Item = (Part, Action)> {
        let is_echo = std::mem::take(&mut self.overflowed);
        self.held.drain(..).filter(move |_| !is_echo)
    }
}
