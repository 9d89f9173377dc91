//! Changes to the state that are no host parameter's.

use parlour_dsp::controller::{Desk, Setup, TemplateBank};
use parlour_dsp::parameters::Parameter;
use parlour_dsp::style::Style;
use parlour_dsp::{State, UserTone};

/// Slots count from 0.
#[derive(Clone, Debug)]
pub enum Edit {
    Pattern(usize, Box<Style>),
    Tone(usize, Option<Box<UserTone>>),
    Setup(usize, Box<Setup>),
    Bank(usize, Box<TemplateBank>),
    /// All of it but the faders' values, which automation may be moving meanwhile.
    Routing(Box<Desk>),
    /// A move that the host would not notice, since its own value is the same.
    Move(Parameter, f32),
}

impl Edit {
    /// Only a `Move` allocates, so on the audio thread that one goes to the instrument instead.
    pub fn apply(&self, state: &mut State) {
        let library = &mut state.library;
        match self {
            Self::Pattern(slot, style) => library.patterns[*slot].clone_from(style),
            Self::Tone(slot, tone) => library.tones[*slot] = tone.as_deref().cloned(),
            Self::Setup(slot, setup) => library.setups[*slot].clone_from(setup),
            Self::Bank(slot, bank) => library.banks[*slot].clone_from(bank),
            Self::Routing(desk) => state.desk = Desk { faders: state.desk.faders, ..**desk },
            Self::Move(parameter, value) => state.set(*parameter, *value),
        }
    }

    /// The edits that turn one state's library and routing into another's.
    pub fn between(from: &State, to: &State) -> Vec<Self> {
        fn slots<'a, T: Clone + PartialEq>(
            from: &'a [T],
            to: &'a [T],
        ) -> impl Iterator<Item = (usize, T)> + 'a {
            to.iter()
                .enumerate()
                .filter(|(slot, entry)| from[*slot] != **entry)
                .map(|(slot, entry)| (slot, entry.clone()))
        }
        let (old, new) = (&from.library, &to.library);
        let rerouted = Desk { faders: to.desk.faders, ..from.desk } != to.desk;
        slots(&*old.patterns, &*new.patterns)
            .map(|(slot, style)| Self::Pattern(slot, style.into()))
            .chain(
                slots(&*old.tones, &*new.tones)
                    .map(|(slot, tone)| Self::Tone(slot, tone.map(Box::new))),
            )
            .chain(
                slots(&*old.setups, &*new.setups)
                    .map(|(slot, setup)| Self::Setup(slot, setup.into())),
            )
            .chain(
                slots(&*old.banks, &*new.banks).map(|(slot, bank)| Self::Bank(slot, bank.into())),
            )
            .chain(rerouted.then(|| Self::Routing(to.desk.into())))
            .collect()
    }
}
