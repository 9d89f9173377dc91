//! Which section of the style is playing: intro, variation, fill or ending.

use super::metronome::Jump;
use crate::parameters::{Parameter, Settings, Variation};
use crate::style::{Role, Style};

/// A switch acts while it is on, and once if it was on however briefly.
#[derive(Clone, Copy, Debug, Default)]
pub struct Form {
    pub fill_asked: bool,
    pub intro_asked: bool,
    pub ending_asked: bool,
    /// The intro or the ending, and its bar.
    passage: Option<(Role, usize)>,
    filling: bool,
    /// No step has been played since a start or a jump.
    arriving: bool,
    /// No step has been played since the start.
    starting: bool,
    /// No downbeat has come since the loop last went round.
    wrapped: bool,
    /// The loop has no downbeat in it, so its first step stands in for one.
    owes_downbeat: bool,
}

/// The place of one step.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub role: Role,
    pub bar: usize,
    /// The downbeat after a fill or the intro.
    pub lands: bool,
}

/// The variation that is selected, whether or not the style has it.
pub fn variation(settings: &Settings) -> Role {
    match settings.choice(Parameter::RhythmVariation) {
        Variation::A => Role::VariationA,
        Variation::B => Role::VariationB,
    }
}

/// Too little of the bar is left from this step to count as a bar of the intro or the ending.
fn is_late(style: &Style, step: usize) -> bool {
    2 * step >= style.steps_per_bar()
}

impl Form {
    pub fn start(&mut self, settings: &Settings) {
        let intro_asked = self.intro_asked || settings.is_on(Parameter::RhythmIntro);
        *self = Self { intro_asked, arriving: true, starting: true, ..Self::default() };
    }

    /// What has been asked for and not begun outlasts any jump.
    pub fn jump(&mut self, jump: Jump) {
        match jump {
            Jump::Wrap => self.owes_downbeat = std::mem::replace(&mut self.wrapped, true),
            Jump::Relocation => {
                (self.passage, self.filling, self.wrapped, self.owes_downbeat) = Default::default();
                self.arriving = true;
            }
        }
    }

    /// Whether a step is to be left out, because the intro begins on the next downbeat.
    pub fn waits(&self, style: &Style, step: usize) -> bool {
        self.starting
            && !self.owes_downbeat
            && self.intro_asked
            && style.section(Role::Intro).is_some()
            && is_late(style, step)
    }

    /// Moves on to a step in the song's bar number `bar`. `None` means that the ending is over.
    pub fn step(
        &mut self,
        style: &Style,
        settings: &Settings,
        bar: i64,
        step: usize,
    ) -> Option<Place> {
        let mut lands = false;
        self.starting = false;
        self.wrapped &= step != 0;
        let arrives = std::mem::take(&mut self.arriving) && !is_late(style, step);
        if std::mem::take(&mut self.owes_downbeat) || arrives || step == 0 {
            lands = std::mem::take(&mut self.filling);
            let ends = self.ending_asked || settings.is_on(Parameter::RhythmEnding);
            let has = |role, bar| style.section(role).is_some_and(|section| bar < section.bars());
            self.passage = match self.passage {
                Some((role, bar)) if has(role, bar + 1) => Some((role, bar + 1)),
                Some((Role::Ending, _)) => return None,
                _ if std::mem::take(&mut self.intro_asked) && has(Role::Intro, 0) => {
                    Some((Role::Intro, 0))
                }
                _ if ends => Some((Role::Ending, 0)),
                finished => {
                    lands |= finished.is_some();
                    None
                }
            };
        }
        self.ending_asked &= !matches!(self.passage, Some((Role::Ending, _)));
        let fills = std::mem::take(&mut self.fill_asked) || settings.is_on(Parameter::RhythmFill);
        self.filling |= fills && self.passage.is_none();

        let chosen = if self.filling { Role::Fill } else { variation(settings) };
        let fallbacks = [chosen, variation(settings), Role::VariationA];
        let role = fallbacks.into_iter().find(|&role| style.section(role).is_some())?;
        let (role, bar) = match self.passage {
            Some((Role::Ending, _)) if style.section(Role::Ending).is_none() => return None,
            Some(passage) if style.section(passage.0).is_some() => passage,
            _ => (role, bar.rem_euclid(2) as usize),
        };
        let bar = bar.min(style.section(role)?.bars() - 1);
        Some(Place { role, bar, lands: lands && self.passage.is_none() && !self.filling })
    }
}
