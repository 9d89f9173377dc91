//! MIDI learn: a hardware controller's knobs move the faders and the DS sliders.

use crate::midi::{Part, control};
use crate::panel::SLIDERS;
use crate::parameters::{Choice, LearnTarget, Parameter};
use crate::state::State;

/// A knob this many of its 127 steps from the value has reached it.
const REACH: f32 = 2.0;

/// A knob on a hardware controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    /// Its channel.
    pub part: Part,
    /// Its controller number.
    pub number: u8,
}

impl LearnTarget {
    /// The parameter that it stands for.
    pub fn parameter(self) -> Option<Parameter> {
        let targets =
            Part::all().map(Parameter::fader).chain([Parameter::FaderMaster]).chain(SLIDERS);
        targets.into_iter().nth((self as usize).checked_sub(1)?)
    }
}

/// What became of a control change.
pub enum Outcome {
    /// It is not bound, and goes on its way.
    Unbound,
    /// It is bound, but the knob has not reached the value yet.
    Waiting,
    Moves(Parameter, f32),
}

/// Soft takeover: a knob does nothing until it meets or crosses the value in force.
#[derive(Default)]
pub struct Remote {
    /// For each target, the knob's last position, and the value it set if it was in control.
    knobs: [Option<(f32, Option<f32>)>; LearnTarget::ALL.len() - 1],
}

impl Remote {
    pub fn receive(&mut self, knob: Binding, position: u8, state: &mut State) -> Outcome {
        let learning = state.settings.choice::<LearnTarget>(Parameter::Learn) as usize;
        // Bank select and the mode messages come from songs, not from knobs.
        let is_knob =
            !matches!(knob.number, control::BANK | control::BANK_FINE | control::ALL_SOUND_OFF..);
        if let Some(index) = learning.checked_sub(1).filter(|_| is_knob) {
            state.desk.bindings =
                state.desk.bindings.map(|bound| bound.filter(|bound| *bound != knob));
            (state.desk.bindings[index], self.knobs[index]) = (Some(knob), None);
            state.settings.set(Parameter::Learn, LearnTarget::Off.into());
        }
        let index = state.desk.bindings.iter().position(|bound| *bound == Some(knob));
        let Some((index, parameter)) =
            index.and_then(|index| Some((index, LearnTarget::ALL[index + 1].parameter()?)))
        else {
            return Outcome::Unbound;
        };

        let (values, position, current) =
            (parameter.values(), f32::from(position), state.shown(parameter));
        let (min, max) = values.range().into_inner();
        let asked = values.nearest(min + (max - min) * position / 127.0).unwrap_or(min);
        let goal = (current - min) / (max - min) * 127.0;
        let takes_over = asked == current
            || (position - goal).abs() <= REACH
            || self.knobs[index].is_some_and(|(before, set)| {
                set.map_or((before < goal) != (position < goal), |set| set == current)
            });
        self.knobs[index] = Some((position, takes_over.then_some(asked)));
        if takes_over { Outcome::Moves(parameter, asked) } else { Outcome::Waiting }
    }
}
