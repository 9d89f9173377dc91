//! From bank select and program change to a tone.

use super::exclusive::Standard;
use crate::midi::Part;
use crate::tone::{ToneFamily, ToneId};

const GM2_DRUMS: u8 = 120;
const GM2_MELODY: u8 = 121;
const XG_EFFECT_KITS: u8 = 126;
const XG_DRUMS: u8 = 127;

#[derive(Clone, Copy, Debug)]
pub struct Program {
    /// CC 0.
    pub bank: u8,
    pub number: u8,
    /// Part 10, or a part that GS or XG made a drum part.
    pub drum_part: bool,
}

impl Program {
    pub fn new(part: Part) -> Self {
        Self { bank: 0, number: 0, drum_part: part == Part::DRUMS }
    }

    /// The tone, and the variation of it that a loaded bank may have.
    pub fn tone(self, standard: Standard) -> (ToneId, u8) {
        let melodic = ToneFamily::GeneralMidi.tone(self.number);
        let drums = (ToneId::kit(self.number), self.number);
        match self.bank {
            ToneId::PANEL_BANK => (ToneId::panel(self.number).unwrap_or(melodic), 0),
            GM2_MELODY => (melodic, 0),
            GM2_DRUMS => drums,
            // Under GS these two banks hold melodic sounds of older modules.
            XG_DRUMS if standard != Standard::Gs => drums,
            XG_EFFECT_KITS if standard == Standard::Xg => drums,
            _ if self.drum_part => drums,
            variation => (melodic, variation),
        }
    }
}
