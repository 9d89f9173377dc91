//! The values in force.

use super::{Choice, DsMode, Parameter, PartParameter};
use crate::midi::Part;
use crate::panel::SLIDERS;
use crate::tone::ToneId;

/// A value for every parameter: whichever the host or MIDI set last. All are within range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    values: [f32; Parameter::COUNT],
    sliders_in_effect: [bool; SLIDERS.len()],
}

impl Default for Settings {
    fn default() -> Self {
        let mut values = [0.0; Parameter::COUNT];
        for parameter in Parameter::all() {
            values[parameter.index()] = parameter.default();
        }
        Self { values, sliders_in_effect: Default::default() }
    }
}

impl Settings {
    /// A parameter's value.
    #[inline]
    pub fn get(&self, parameter: Parameter) -> f32 {
        self.values[parameter.index()]
    }

    /// Sets the nearest allowed value. A NaN changes nothing.
    ///
    /// Moving a DS slider puts it in effect. Selecting the orchestra's tone, even the same one
    /// again, or changing the DS mode takes all six out of effect.
    pub fn set(&mut self, parameter: Parameter, value: f32) {
        let Some(value) = parameter.values().nearest(value) else { return };
        let mode = self.choice::<DsMode>(Parameter::DsMode);
        self.values[parameter.index()] = value;
        if parameter == Parameter::ORCHESTRA || mode != self.choice(Parameter::DsMode) {
            self.sliders_in_effect = Default::default();
        } else if let Some(index) = SLIDERS.iter().position(|slider| *slider == parameter) {
            self.sliders_in_effect[index] = true;
        }
    }

    /// Which DS sliders have been moved since the tone was selected, from left to right.
    pub fn sliders_in_effect(&self) -> [bool; SLIDERS.len()] {
        self.sliders_in_effect
    }

    /// Restores that from a stored state.
    pub fn set_sliders_in_effect(&mut self, in_effect: [bool; SLIDERS.len()]) {
        self.sliders_in_effect = in_effect;
    }

    /// A channel parameter's value; `None` if it is off.
    pub fn channel(&self, parameter: Parameter) -> Option<Part> {
        (self.get(parameter) as u8).checked_sub(1).map(Part::new)
    }

    /// A list parameter's value.
    pub fn choice<C: Choice>(&self, parameter: Parameter) -> C {
        C::from_value(self.get(parameter))
    }

    /// Whether a switch is on.
    #[inline]
    pub fn is_on(&self, parameter: Parameter) -> bool {
        self.get(parameter) >= 1.0
    }

    /// Whether the orchestra is as it starts: the panel's piano, with no slider in effect.
    pub fn has_panel_piano(&self) -> bool {
        self.tone(Part::ORCHESTRA) == ToneId::PIANO && !self.sliders_in_effect.contains(&true)
    }

    /// The tone selected for a part.
    pub fn tone(&self, part: Part) -> ToneId {
        ToneId::from_index(self.get(Parameter::Part(part, PartParameter::Tone)) as usize)
    }
}
