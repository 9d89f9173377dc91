//! Everything that a project or a preset stores.

use crate::Label;
use crate::arranger::variation;
use crate::controller::{Controller, Desk, SETUPS, Setup, Targets, TemplateBank, USER_BANKS};
use crate::midi::Message;
use crate::parameters::{FaderMode, Parameter, Settings};
use crate::parts::Parts;
use crate::style::{FACTORY_STYLES, Style, USER_PATTERNS};
use crate::tone::{FmTone, SoundBank, ToneId, ToneRef, USER_TONES};

/// The stored part of an instrument.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// The values in force.
    pub settings: Settings,
    /// The controller's tables.
    pub desk: Desk,
    /// The large part, which seldom changes.
    pub library: Library,
}

/// What the player has made.
#[derive(Clone, Debug, PartialEq)]
pub struct Library {
    /// User 1 to User 16.
    pub patterns: Box<[Style; USER_PATTERNS]>,
    /// The user tones.
    pub tones: Box<[Option<UserTone>; USER_TONES]>,
    /// The controller's setups.
    pub setups: Box<[Setup; SETUPS]>,
    /// The first four template banks.
    pub banks: Box<[TemplateBank; USER_BANKS]>,
}

/// A tone that the player made.
#[derive(Clone, Debug, PartialEq)]
pub struct UserTone {
    /// Shown after its number.
    pub name: Label,
    /// The sound.
    pub tone: FmTone,
}

/// Built on the heap, because a host's threads may have small stacks.
fn boxed<T: Clone + Default, const COUNT: usize>() -> Box<[T; COUNT]> {
    vec![T::default(); COUNT].try_into().unwrap_or_else(|_| unreachable!("the length is COUNT"))
}

impl Default for Library {
    fn default() -> Self {
        Self { patterns: boxed(), tones: boxed(), setups: boxed(), banks: boxed() }
    }
}

impl Library {
    /// Becomes a copy of `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.patterns.clone_from_slice(&*other.patterns);
        self.tones.clone_from_slice(&*other.tones);
        self.setups.clone_from_slice(&*other.setups);
        self.banks.clone_from_slice(&*other.banks);
    }
}

impl State {
    /// Moves a parameter, with the same effect on what is stored as on a running instrument: a
    /// volume fader, for one, also sets its part's volume. Not for the audio thread.
    pub fn set(&mut self, parameter: Parameter, value: f32) {
        if self.store(parameter, value) {
            let mut parts = Parts::default();
            Controller::default().follow(
                parameter,
                self,
                &[],
                &mut |targets: Targets, message: Message, settings: &mut Settings| {
                    if targets.contains(Targets::SOUND) {
                        parts.handle(message, settings, &mut |_| ());
                    }
                },
            );
        }
    }

    /// The first half of a move. Says whether it took place, which it does not on a locked fader.
    pub(crate) fn store(&mut self, parameter: Parameter, value: f32) -> bool {
        let is_fader = parameter.fader_channel().is_some() || parameter == Parameter::FaderMaster;
        if value.is_nan() || (is_fader && self.settings.is_on(Parameter::FaderLock)) {
            return false;
        }
        let clears = self.is_cleared_by(parameter, value);
        self.settings.set(parameter, value);
        let role = variation(&self.settings);
        if let Some(pattern) = self.user_pattern_mut().filter(|_| clears) {
            pattern.section_mut(role).tracks.clear();
        }
        true
    }

    /// Clear works only in program mode, so that stray automation cannot erase a pattern.
    pub(crate) fn is_cleared_by(&self, parameter: Parameter, value: f32) -> bool {
        parameter == Parameter::RhythmClear
            && value >= 0.5
            && self.settings.is_on(Parameter::RhythmProgram)
    }

    /// A parameter's value in force. For a fader that is its value in the current mode.
    pub fn shown(&self, parameter: Parameter) -> f32 {
        let in_mode = |fader: crate::midi::Part| {
            self.desk.faders[self.fader_mode() as usize][fader.index()].into()
        };
        parameter.fader_channel().map_or(self.settings.get(parameter), in_mode)
    }

    /// The controller's mode.
    pub fn fader_mode(&self) -> FaderMode {
        self.settings.choice(Parameter::FaderMode)
    }

    /// Which user pattern is selected, from 0, if one is.
    pub fn user_pattern(&self) -> Option<usize> {
        let slot =
            (self.settings.get(Parameter::RhythmStyle) as usize).checked_sub(FACTORY_STYLES)?;
        Some(slot.min(USER_PATTERNS - 1))
    }

    pub(crate) fn user_pattern_mut(&mut self) -> Option<&mut Style> {
        self.user_pattern().map(|slot| &mut self.library.patterns[slot])
    }

    /// What a place in the tone list plays.
    pub fn tone<'a>(&'a self, id: ToneId, bank: &'a SoundBank) -> Option<ToneRef<'a>> {
        let user = id.user_slot().and_then(|slot| self.library.tones[slot].as_ref());
        user.map(|user| ToneRef::Fm(&user.tone)).or_else(|| bank.playable(id))
    }

    /// The selected style.
    pub fn style<'a>(&'a self, factory: &'a [Style]) -> &'a Style {
        let from_factory = || factory.get(self.settings.get(Parameter::RhythmStyle) as usize);
        self.user_pattern().map_or_else(
            || from_factory().unwrap_or(&self.library.patterns[0]),
            |slot| &self.library.patterns[slot],
        )
    }

    /// The selected template bank, unless it is a factory bank that is empty.
    pub fn template_bank<'a>(&'a self, factory: &'a [TemplateBank]) -> Option<&'a TemplateBank> {
        self.library
            .banks
            .iter()
            .chain(factory)
            .nth(self.settings.get(Parameter::FaderBank) as usize - 1)
    }
}
