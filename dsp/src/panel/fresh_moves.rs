//! On a shared sample the selection comes first, although MIDI arrives after the parameters.

use super::SLIDERS;
use crate::parameters::{Parameter, Settings};

/// The sliders that were moved on one frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct FreshMoves {
    frame: u64,
    moved: [bool; SLIDERS.len()],
}

impl FreshMoves {
    /// Follows a stored move. The caller orders parameters, so one that selects does undo moves.
    pub fn follow(&mut self, parameter: Parameter, frame: u64, settings: &Settings) {
        let in_effect = settings.sliders_in_effect();
        let is_fresh = |index: usize| SLIDERS[index] == parameter || self.has(index, frame);
        *self =
            Self { frame, moved: std::array::from_fn(|index| in_effect[index] && is_fresh(index)) };
    }

    /// Puts them back in effect after a message has selected a tone. Says whether one had.
    pub fn restore(&self, frame: u64, settings: &mut Settings) -> bool {
        let before = settings.sliders_in_effect();
        let after = std::array::from_fn(|index| before[index] || self.has(index, frame));
        settings.set_sliders_in_effect(after);
        after != before
    }

    fn has(&self, slider: usize, frame: u64) -> bool {
        self.frame == frame && self.moved[slider]
    }
}
