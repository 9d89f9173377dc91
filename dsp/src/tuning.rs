//! The pitch of each key: a loaded scale, and what MIDI has changed since.

use crate::collection::Scale;
use crate::midi::{Key, Part};
use crate::pitch::Pitch;

/// One change, from a tuning message.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Retuning {
    /// Gives a key its own pitch, on every part.
    Key(Key, Pitch),
    /// Shifts one of the twelve notes of each octave, from C, on the parts whose bits are set.
    Degree { parts: u16, degree: usize, shift: Pitch },
    /// Forgets all such changes.
    Reset,
}

pub struct Tuning {
    keys: [Option<Pitch>; 128],
    shifts: [[Pitch; 12]; Part::COUNT],
}

impl Default for Tuning {
    fn default() -> Self {
        Self { keys: [None; 128], shifts: Default::default() }
    }
}

impl Tuning {
    pub fn change(&mut self, change: Retuning) {
        match change {
            Retuning::Key(key, pitch) => self.keys[key.index()] = Some(pitch),
            Retuning::Degree { parts, degree, shift } => {
                crate::bits::ones(parts).for_each(|part| self.shifts[part][degree % 12] = shift);
            }
            Retuning::Reset => *self = Self::default(),
        }
    }

    /// `None` for a key that the scale leaves out.
    pub fn pitch(&self, scale: Option<&Scale>, part: Part, key: Key) -> Option<Pitch> {
        let stored = || scale.map_or(Some(Pitch::of_key(key)), |scale| scale[key.index()]);
        Some(self.keys[key.index()].or_else(stored)? + self.shifts[part.index()][key.index() % 12])
    }
}
