//! Watches the keys that name the chord, and decides when they have done so.

use super::chord::Chord;
use crate::clock::SampleRate;
use crate::midi::{Key, KeySet};
use crate::parameters::{AbcMode, Parameter, Settings};

/// Keys that arrive within 30 ms of the first are one chord; the rest is for rounding.
const GATHER_SECONDS: f64 = 0.031;
/// In a legato change each old key goes within this long of the new keys, or of another old one.
const LEGATO_SECONDS: f64 = 0.15;
/// A hand that lets go of a chord unevenly is off all its keys within this long.
const LETTING_GO_SECONDS: f64 = 0.065;

#[derive(Clone, Copy, Debug)]
struct Gathering {
    until: u64,
    /// Pressed in this time, even if lifted again.
    pressed: KeySet,
    /// The frame on which all of them came, if they came on one.
    together_on: Option<u64>,
}

/// The latest keys, and those that were down before them. They may be one chord or two.
#[derive(Clone, Copy, Debug, Default)]
struct Overlap {
    older: KeySet,
    newer: KeySet,
    legato_until: u64,
    /// Together they spell nothing, so the older keys are in the way however long they stay.
    blocked: bool,
    /// When to read the keys again, if the newer ones are still down by then.
    read_on: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub struct LeftHand {
    rate: SampleRate,
    pub down: KeySet,
    /// It stays when the keys are lifted.
    pub chord: Option<Chord>,
    gathering: Option<Gathering>,
    overlap: Overlap,
}

/// Whether a key is on the left hand's side of the split.
pub fn is_low(key: Key, settings: &Settings) -> bool {
    f32::from(key.number()) <= settings.get(Parameter::AbcSplit)
}

/// Whether a key counts towards the chord in the current mode.
pub fn names_chord(key: Key, settings: &Settings) -> bool {
    match settings.choice(Parameter::AbcMode) {
        AbcMode::SingleFinger | AbcMode::Fingered => is_low(key, settings),
        AbcMode::FullKeyboard => true,
        AbcMode::Off | AbcMode::ManualBass => false,
    }
}

impl LeftHand {
    pub fn new(rate: SampleRate) -> Self {
        let (down, chord, gathering, overlap) = Default::default();
        Self { rate, down, chord, gathering, overlap }
    }

    pub fn press(&mut self, key: Key, frame: u64) {
        if self.gathering.is_none() {
            self.overlap = Overlap { older: self.down, ..Overlap::default() };
        }
        self.down.insert(key);
        self.overlap.newer.insert(key);
        self.overlap.legato_until = frame + self.rate.frames(LEGATO_SECONDS);
        let gathering = self.gathering.get_or_insert(Gathering {
            until: frame + self.rate.frames(GATHER_SECONDS),
            pressed: KeySet::default(),
            together_on: Some(frame),
        });
        gathering.pressed.insert(key);
        gathering.together_on = gathering.together_on.filter(|first| *first == frame);
    }

    /// Lifting changes no chord, unless the key is left over from the chord before.
    pub fn lift(&mut self, key: Key, frame: u64) {
        self.down.remove(key);
        let overlap = &mut self.overlap;
        // A sequencer plays a shared key twice, and its first note-off belongs to the old chord.
        if overlap.older.remove(key) {
            if overlap.blocked {
                self.gathering.get_or_insert(Gathering {
                    until: frame + self.rate.frames(GATHER_SECONDS),
                    pressed: overlap.newer,
                    together_on: None,
                });
            } else if frame > overlap.legato_until {
                return;
            } else if self.gathering.is_none() {
                overlap.read_on = Some(frame + self.rate.frames(LETTING_GO_SECONDS));
            }
            overlap.legato_until = frame + self.rate.frames(LEGATO_SECONDS);
        } else if overlap.newer.remove(key) && (!overlap.blocked || overlap.newer.is_empty()) {
            *overlap = Overlap::default();
        }
    }

    /// Starts afresh in a mode, with the keys that count in it. The last chord holds if it can.
    pub fn change_mode(&mut self, mode: AbcMode, down: KeySet) {
        let chord = self.chord.filter(|_| !matches!(mode, AbcMode::Off | AbcMode::ManualBass));
        *self = Self { down, chord, ..Self::new(self.rate) };
        self.settle(mode);
    }

    pub fn due(&self) -> Option<u64> {
        self.gathering.map(|gathering| gathering.until).or(self.overlap.read_on)
    }

    /// Reads the keys. Keys that make no chord leave the last one standing.
    pub fn settle(&mut self, mode: AbcMode) {
        let found = self.read(mode);
        (self.gathering, self.overlap.read_on) = (None, None);
        self.overlap.blocked = found.is_none() && mode == AbcMode::Fingered;
        self.chord = found.or(self.chord);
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

    /// What the keys spell now, without waiting for more.
    pub fn read(&self, mode: AbcMode) -> Option<Chord> {
        let latest = self.gathering.map_or(self.overlap.newer, |gathering| gathering.pressed);
        let keys = self.down.iter().chain(latest.iter()).collect();
        match mode {
            AbcMode::SingleFinger => Chord::single_finger(keys),
            AbcMode::Fingered => Chord::fingered(keys),
            AbcMode::FullKeyboard => Chord::within_playing(keys),
            AbcMode::Off | AbcMode::ManualBass => None,
        }
    }
}
