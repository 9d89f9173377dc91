//! The bass player and the chord player. Each remembers what it means to play, so that it can
//! correct its notes when the chord changes under them.

use super::chord::Chord;
use super::{Events, leveled};
use crate::midi::{Action, KeySet, Part};
use crate::parameters::{Parameter, Settings};
use crate::style::{Accent, BassNote, Degree, Grip, Stroke};

/// A note with fewer ticks than this to go is not struck again for a new chord, unless it has
/// only just begun. That chord was played early, for the next beat.
const WORTH_CORRECTING_TICKS: u32 = 4;

/// What a stroke plays.
pub trait Figure: Copy {
    const PART: Part;
    const LEVEL: Parameter;
    /// What is held while the rhythm is stopped.
    const PLAIN: Self;

    fn keys(self, chord: Chord) -> KeySet;
}

impl Figure for BassNote {
    const PART: Part = Part::BASS;
    const LEVEL: Parameter = Parameter::AbcBassLevel;
    const PLAIN: Self = Self { degree: Degree::Root, low: false };

    fn keys(self, chord: Chord) -> KeySet {
        KeySet::from_iter([chord.bass_key(self)])
    }
}

impl Figure for Grip {
    const PART: Part = Part::CHORD;
    const LEVEL: Parameter = Parameter::AbcChordLevel;
    const PLAIN: Self = Self::Whole;

    fn keys(self, chord: Chord) -> KeySet {
        chord.comping_keys(self)
    }
}

#[derive(Clone, Copy, Debug)]
struct Intent<F> {
    figure: F,
    accent: Accent,
    age_ticks: u32,
    length_ticks: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Accompanist<F> {
    intent: Option<Intent<F>>,
    sounding: KeySet,
}

impl<F> Default for Accompanist<F> {
    fn default() -> Self {
        Self { intent: None, sounding: KeySet::default() }
    }
}

impl<F: Figure> Accompanist<F> {
    /// Ends the stroke.
    pub fn rest(&mut self, events: &mut Events) {
        self.intent = None;
        self.keep_only(KeySet::default(), events);
    }

    /// Moves on by a tick, on which a stroke may begin. It is heard at the next `voice`.
    pub fn tick(&mut self, stroke: Option<Stroke<F>>, ticks_per_step: u32, events: &mut Events) {
        self.intent.iter_mut().for_each(|intent| intent.age_ticks += 1);
        if stroke.is_some()
            || self.intent.is_some_and(|intent| intent.age_ticks >= intent.length_ticks)
        {
            self.rest(events);
        }
        if let Some(Stroke { pitch: figure, accent, steps }) = stroke {
            self.intent = Some(Intent {
                figure,
                accent,
                age_ticks: 0,
                length_ticks: u32::from(steps) * ticks_per_step,
            });
        }
    }

    /// Means to hold the root or the chord until told to rest.
    pub fn sustain(&mut self) {
        self.intent = Some(Intent {
            figure: F::PLAIN,
            accent: Accent::Normal,
            age_ticks: 0,
            length_ticks: u32::MAX,
        });
    }

    /// Makes the sounding notes those of the stroke in this chord. Notes that both share stay.
    pub fn voice(&mut self, chord: Option<Chord>, settings: &Settings, events: &mut Events) {
        let Some(intent) = self.intent else { return };
        let wanted = chord.map_or(KeySet::default(), |chord| intent.figure.keys(chord));
        self.keep_only(wanted, events);
        let ticks_left = intent.length_ticks - intent.age_ticks;
        let velocity = leveled([60, 88, 106][intent.accent as usize], settings.get(F::LEVEL));
        if let Some(velocity) =
            velocity.filter(|_| ticks_left >= WORTH_CORRECTING_TICKS.min(intent.age_ticks))
        {
            for key in wanted.without(self.sounding).iter() {
                self.sounding.insert(key);
                events.push(F::PART, Action::NoteOn { key, velocity });
            }
        }
    }

    fn keep_only(&mut self, keys: KeySet, events: &mut Events) {
        for key in self.sounding.without(keys).iter() {
            self.sounding.remove(key);
            events.push(F::PART, Action::release(key));
        }
    }
}
