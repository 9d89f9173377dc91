//! Registered parameter numbers: the selection, and the values that only they set.

use crate::midi::control;

const NONE: [u8; 2] = [127, 127];
const BEND_RANGE: [u8; 2] = [0, 0];
const FINE_TUNING: [u8; 2] = [0, 1];
const COARSE_TUNING: [u8; 2] = [0, 2];
const MODULATION_DEPTH: [u8; 2] = [0, 5];
const MPE_ZONE: [u8; 2] = [0, 6];

/// A value that lives in the settings.
pub enum Entry {
    BendSemitones(f32),
    MpeMembers(u8),
}

/// Each pair is the coarse byte, then the fine one.
#[derive(Clone, Copy, Debug)]
pub struct Registered {
    selected: [u8; 2],
    /// Data entry belongs to a non-registered parameter.
    suspended: bool,
    pub fine_tuning: [u8; 2],
    pub coarse_tuning: [u8; 2],
    modulation_depth: [u8; 2],
}

impl Default for Registered {
    fn default() -> Self {
        Self {
            selected: NONE,
            suspended: false,
            fine_tuning: [64, 0],
            coarse_tuning: [64, 0],
            modulation_depth: [0, 64],
        }
    }
}

impl Registered {
    pub fn deselect(&mut self) {
        self.selected = NONE;
    }

    /// Takes a selection or data entry message. The bend range is passed in, since its fine byte
    /// leaves the coarse one alone.
    pub fn control(&mut self, number: u8, value: u8, bend_semitones: f32) -> Option<Entry> {
        match number {
            control::REGISTERED => (self.selected[0], self.suspended) = (value, false),
            control::REGISTERED_FINE => (self.selected[1], self.suspended) = (value, false),
            control::NON_REGISTERED | control::NON_REGISTERED_FINE => self.suspended = true,
            _ if self.suspended => {}
            _ => return self.enter(number == control::DATA_ENTRY_FINE, value, bend_semitones),
        }
        None
    }

    fn enter(&mut self, fine: bool, value: u8, bend_semitones: f32) -> Option<Entry> {
        let pair = match self.selected {
            BEND_RANGE if fine => {
                let semitones = bend_semitones.floor() + f32::from(value.min(99)) / 100.0;
                return Some(Entry::BendSemitones(semitones));
            }
            BEND_RANGE => return Some(Entry::BendSemitones(value.into())),
            MPE_ZONE if !fine => return Some(Entry::MpeMembers(value)),
            FINE_TUNING => &mut self.fine_tuning,
            COARSE_TUNING => &mut self.coarse_tuning,
            MODULATION_DEPTH => &mut self.modulation_depth,
            _ => return None,
        };
        // A coarse byte clears the fine one, as the MIDI specification asks.
        *pair = if fine { [pair[0], value] } else { [value, 0] };
        None
    }

    pub fn tuning_cents(&self) -> f32 {
        (sum(self.fine_tuning) - 64.0) * 100.0 / 64.0
            + (f32::from(self.coarse_tuning[0]) - 64.0) * 100.0
    }

    /// The vibrato at the top of the modulation wheel, up to four octaves.
    pub fn modulation_cents(&self) -> f32 {
        sum(self.modulation_depth).min(48.0) * 100.0
    }
}

fn sum([coarse, fine]: [u8; 2]) -> f32 {
    f32::from(coarse) + f32::from(fine) / 128.0
}
