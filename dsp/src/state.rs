//! Everything that a project or a preset stores.

use crate::parameters::{Parameter, Settings};

/// The stored part of an instrument. It owns no heap memory, so the audio thread can copy it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// The values in force.
    pub settings: Settings,
}

impl State {
    /// Moves a parameter, with the same effect on what is stored as on a running instrument.
    pub fn set(&mut self, parameter: Parameter, value: f32) {
        self.settings.set(parameter, value);
    }
}
