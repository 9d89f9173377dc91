//! Watches the keys that name the chord, and decides when they have done so.

use super::chord::Chord;
use crate::midi::{Key, KeySet};
use crate::parameters::AbcMode;

/// Keys that arrive within 30 ms of the first are one chord; the rest is for rounding.
pub const GATHER_SECONDS: f64 = 0.031;

#[derive(Clone, Copy, Debug)]
struct Gathering {
    until: u64,
    /// Pressed in this time, even if lifted again.
    pressed: KeySet,
    /// The frame on which all of them came, if they came on one.
    together_on: Option<u64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct LeftHand {
    pub down: KeySet,
    /// It stays when the keys are lifted.
    pub chord: Option<Chord>,
    gathering: Option<Gathering>,
    /// Keys of the chord before, still down, that kept the latest keys from making a chord.
    in_the_way: KeySet,
}

impl LeftHand {
    /// `until` is when a chord that starts with this key would be complete.
    pub fn press(&mut self, key: Key, frame: u64, until: u64) {
        self.down.insert(key);
        let gathering = self.gathering.get_or_insert(Gathering {
            until,
            pressed: KeySet::default(),
            together_on: Some(frame),
        });
        gathering.pressed.insert(key);
        gathering.together_on = gathering.together_on.filter(|first| *first == frame);
    }

    /// Lifting changes no chord, unless the key was in the way of one.
    pub fn lift(&mut self, key: Key, until: u64) {
        self.down.remove(key);
        if self.in_the_way.remove(key) {
            let pressed = self.down.without(self.in_the_way);
            self.gathering.get_or_insert(Gathering { until, pressed, together_on: None });
        }
    }

    pub fn due(&self) -> Option<u64> {
        self.gathering.map(|gathering| gathering.until)
    }

    /// Ends the gathering. Keys that make no chord leave the last one standing.
    pub fn settle(&mut self, mode: AbcMode) {
        let found = self.read(mode);
        if let Some(gathering) = self.gathering.take() {
            let stuck = found.is_none() && mode == AbcMode::Fingered;
            self.in_the_way =
                if stuck { self.down.without(gathering.pressed) } else { KeySet::default() };
            self.chord = found.or(self.chord);
        }
    }

    /// Whether there is a chord to play on a step now. While keys are arriving there is none,
    /// unless they all came on one frame since `earliest`: a sequencer's chord is whole at once.
    pub fn is_ready(&mut self, mode: AbcMode, earliest: Option<u64>) -> bool {
        let Some(gathering) = self.gathering else { return true };
        let sequenced =
            gathering.together_on.zip(earliest).is_some_and(|(frame, earliest)| frame >= earliest);
        let found = self.read(mode).filter(|_| sequenced);
        self.chord = found.or(self.chord);
        // Under a melody keys are always arriving, and the band must not wait for them.
        found.is_some() || mode == AbcMode::FullKeyboard
    }

    fn read(&self, mode: AbcMode) -> Option<Chord> {
        let keys = self.down.iter().chain(self.gathering?.pressed.iter()).collect();
        match mode {
            AbcMode::SingleFinger => Chord::single_finger(keys),
            AbcMode::Fingered => Chord::fingered(keys),
            AbcMode::FullKeyboard => Chord::within_playing(keys),
            AbcMode::Off | AbcMode::ManualBass => None,
        }
    }
}
