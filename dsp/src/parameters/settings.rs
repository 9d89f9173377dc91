//! The values in force.

use super::{Choice, Parameter, PartParameter, Switch};
use crate::midi::Part;
use crate::tone::ToneId;

/// A value for every parameter: whichever the host or MIDI set last. All are within range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    values: [f32; Parameter::COUNT],
}

impl Default for Settings {
    fn default() -> Self {
        let mut values = [0.0; Parameter::COUNT];
        for parameter in Parameter::all() {
            values[parameter.index()] = parameter.default();
        }
        Self { values }
    }
}

impl Settings {
    /// A parameter's value.
    pub fn get(&self, parameter: Parameter) -> f32 {
        self.values[parameter.index()]
    }

    /// Sets the nearest allowed value. A NaN changes nothing.
    pub fn set(&mut self, parameter: Parameter, value: f32) {
        if let Some(value) = parameter.values().nearest(value) {
            self.values[parameter.index()] = value;
        }
    }

    /// A list parameter's value.
    pub fn choice<C: Choice>(&self, parameter: Parameter) -> C {
        C::from_value(self.get(parameter))
    }

    /// Whether a switch is on.
    pub fn is_on(&self, parameter: Parameter) -> bool {
        self.choice::<Switch>(parameter) == Switch::On
    }

    /// The tone selected for a part.
    pub fn tone(&self, part: Part) -> ToneId {
        ToneId::from_index(self.get(Parameter::Part(part, PartParameter::Tone)) as usize)
    }
}
