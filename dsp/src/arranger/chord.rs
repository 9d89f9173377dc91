//! Chords: naming them from keys, and finding keys for them.

use std::fmt;

use crate::midi::{Key, KeySet};
use crate::style::{BassNote, Degree, Grip};

/// The lowest key of the comping, and of the bass's roots. Keeping every chord within one octave
/// from there makes each move to the next as small as it can be.
const COMPING_FLOOR: u8 = 55;
const POWER_FLOOR: u8 = 40;
const BASS_FLOOR: u8 = 31;

/// A kind of chord.
#[derive(Debug, PartialEq, Eq)]
pub struct Quality {
    /// What follows the root's name.
    pub suffix: &'static str,
    /// Semitones above the root: the root, then third, fifth, seventh and ninth, as far as it has them.
    pub intervals: &'static [u8],
}

const fn quality(suffix: &'static str, intervals: &'static [u8]) -> Quality {
    Quality { suffix, intervals }
}

/// Every kind that is recognised. Where keys fit several and the lowest is the root of none, the
/// earlier one wins.
pub static QUALITIES: [Quality; 26] = [
    quality("", &[0, 4, 7]),
    quality("m", &[0, 3, 7]),
    quality("7", &[0, 4, 7, 10]),
    quality("m7", &[0, 3, 7, 10]),
    quality("M7", &[0, 4, 7, 11]),
    quality("mM7", &[0, 3, 7, 11]),
    quality("6", &[0, 4, 7, 9]),
    quality("m6", &[0, 3, 7, 9]),
    quality("dim", &[0, 3, 6]),
    quality("dim7", &[0, 3, 6, 9]),
    quality("m7b5", &[0, 3, 6, 10]),
    quality("aug", &[0, 4, 8]),
    quality("7#5", &[0, 4, 8, 10]),
    quality("7b5", &[0, 4, 6, 10]),
    quality("sus4", &[0, 5, 7]),
    quality("7sus4", &[0, 5, 7, 10]),
    quality("sus2", &[0, 2, 7]),
    quality("add9", &[0, 4, 7, 14]),
    quality("madd9", &[0, 3, 7, 14]),
    quality("9", &[0, 4, 7, 10, 14]),
    quality("m9", &[0, 3, 7, 10, 14]),
    quality("M9", &[0, 4, 7, 11, 14]),
    quality("7b9", &[0, 4, 7, 10, 13]),
    quality("7#9", &[0, 4, 7, 10, 15]),
    quality("5", &[0, 7]),
    quality("8", &[0, 12]),
];

/// A root and a kind. It displays as `F#m7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chord {
    /// 0 is C and 11 is B.
    pub root: u8,
    /// The kind.
    pub quality: &'static Quality,
}

/// A bit for each of the twelve notes.
fn classes(notes: impl Iterator<Item = u8>) -> u16 {
    notes.fold(0, |bits, note| bits | 1 << (note % 12))
}

/// The first key from `floor` up with the same name as `note`.
fn placed(note: u8, floor: u8) -> u8 {
    floor + (note + 12 - floor % 12) % 12
}

impl Chord {
    /// The highest key is the root; a black key below it makes it minor, a white key a seventh.
    pub fn single_finger(keys: KeySet) -> Option<Self> {
        let root = keys.iter().last()?;
        let below = |black| keys.iter().any(|key| key != root && key.is_black() == black);
        let quality = &QUALITIES[usize::from(below(true)) + 2 * usize::from(below(false))];
        Some(Self { root: root.number() % 12, quality })
    }

    /// The chord that the keys spell in any inversion. The lowest key settles ambiguity; then a
    /// whole chord comes before a seventh without its fifth.
    pub fn fingered(keys: KeySet) -> Option<Self> {
        // One key alone is no octave.
        keys.iter().nth(1)?;
        let (lowest, held) =
            (keys.iter().next()?.number() % 12, classes(keys.iter().map(Key::number)));
        let all =
            QUALITIES.iter().flat_map(|quality| (0..12).map(move |root| Self { root, quality }));
        all.filter_map(|chord| {
            let whole = classes(chord.notes());
            let is_seventh = matches!(chord.quality.intervals, [_, _, 7, 10 | 11, ..]);
            let without_fifth =
                is_seventh && held == whole & !classes([chord.root + 7].into_iter());
            (held == whole || without_fifth).then_some((chord, without_fifth))
        })
        .min_by_key(|(chord, without_fifth)| (chord.root != lowest, *without_fifth))
        .map(|(chord, _)| chord)
    }

    /// The same among keys that include a melody: it takes three different notes, and keys are
    /// left off from the top until the rest make a chord.
    pub fn within_playing(mut keys: KeySet) -> Option<Self> {
        while classes(keys.iter().map(Key::number)).count_ones() >= 3 {
            if let Some(chord) = Self::fingered(keys) {
                return Some(chord);
            }
            keys.remove(keys.iter().last()?);
        }
        None
    }

    /// Semitones above C, not folded into one octave.
    pub fn notes(self) -> impl Iterator<Item = u8> {
        self.quality.intervals.iter().map(move |interval| self.root + interval)
    }

    pub(super) fn bass_key(self, note: BassNote) -> Key {
        let (third, fifth, seventh) = match *self.quality.intervals {
            [_, third, fifth, seventh @ 9..=11, ..] => (third, fifth, seventh),
            [_, third, fifth, ..] => (third, fifth, 12),
            [.., top] => (top, top, 12),
            [] => (0, 0, 0),
        };
        let interval = match note.degree {
            Degree::Root => 0,
            Degree::Second => self.quality.intervals.get(4).map_or(2, |ninth| ninth - 12),
            Degree::Third => third,
            Degree::Fifth => fifth,
            Degree::Sixth if (third, fifth) == (4, 7) => 9,
            Degree::Sixth | Degree::Seventh => seventh,
            Degree::Octave => 12,
        };
        Key::new(placed(self.root, BASS_FLOOR) + interval - if note.low { 12 } else { 0 })
    }

    pub(super) fn comping_keys(self, grip: Grip) -> KeySet {
        let mut voicing = KeySet::default();
        for (note, interval) in self.notes().zip(self.quality.intervals) {
            // A ninth goes on top, where it does not crowd the root and the third.
            let top = voicing.iter().last().filter(|_| *interval >= 12);
            voicing
                .insert(Key::new(placed(note, top.map_or(COMPING_FLOOR, |top| top.number() + 1))));
        }
        match grip {
            Grip::Whole => voicing,
            Grip::Power => {
                let fifth =
                    self.quality.intervals.iter().rfind(|interval| (6..=8).contains(*interval));
                let root = placed(self.root, POWER_FLOOR);
                [0, fifth.copied().unwrap_or(0), 12]
                    .into_iter()
                    .map(|interval| Key::new(root + interval))
                    .collect()
            }
            Grip::Voice(index) => {
                let count = self.quality.intervals.len() as u8;
                let voice = voicing.iter().nth(usize::from(index % count));
                voice
                    .map(|key| Key::new(key.number() + 12 * (index / count).min(2)))
                    .into_iter()
                    .collect()
            }
        }
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", Key::new(self.root).letter(), self.quality.suffix)
    }
}
