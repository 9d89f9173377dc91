//! What each General MIDI program is as an instrument. The fit and the tests both hold it to this.

use std::ops::RangeInclusive;

use parlour_dsp::tone::{ToneFamily, ToneId};

/// How a sound relates to its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partials {
    /// Whole multiples of the key's frequency.
    Harmonic,
    /// The key's frequency, under the overtones of a bar, bell or skin.
    Inharmonic,
    /// A drum or block with no written pitch.
    Unpitched,
    /// A sound effect.
    Effect,
}

/// What a held note does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    /// It stays near its peak, as if blown or bowed.
    Steady,
    /// It may fall a long way, but then stays.
    Settles,
    /// It dies away.
    Decays,
}

/// A General MIDI program, by its number from 1 to 128.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Program(u8);

impl Program {
    /// The program of a number, if there is one.
    pub fn new(number: u8) -> Option<Self> {
        (1..=128).contains(&number).then_some(Self(number))
    }

    /// All, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        (1..=128).map(Self)
    }

    /// From 1 to 128.
    pub fn number(self) -> u8 {
        self.0
    }

    /// Its place in the tone list.
    pub fn id(self) -> ToneId {
        ToneFamily::GeneralMidi.tone(self.0 - 1)
    }

    /// The keys that it is played on, to the nearest half octave.
    pub fn keys(self) -> RangeInclusive<u8> {
        match self.0 {
            1..=4 => 24..=96,
            5..=7 | 17..=21 | 47 | 49..=52 => 36..=96,
            8 | 45 | 46 | 62..=64 | 85 | 88 => 36..=84,
            9 | 11 | 14 | 75 | 79 | 113 => 60..=96,
            10 | 73 => 72..=102,
            12 | 65 | 69 | 72 | 76..=78 | 111 | 112 => 54..=90,
            13 | 22..=24 | 81..=84 | 86 | 99 => 48..=96,
            15 | 57 | 60 | 110 | 114 | 115 => 54..=84,
            16 | 42 | 53..=56 | 66 | 70 | 105..=109 => 48..=84,
            25..=32 | 61 | 67 => 42..=78,
            33..=40 | 59 => 24..=60,
            44 => 24..=54,
            41 | 74 => 60..=96,
            43 | 58 | 68 | 71 => 36..=72,
            48 => 36..=60,
            80 => 60..=90,
            116..=128 => 48..=72,
            _ => 36..=84,
        }
    }

    /// The middle of its keys.
    pub fn middle_key(self) -> u8 {
        self.keys().start().midpoint(*self.keys().end())
    }

    /// How it relates to its key.
    pub fn partials(self) -> Partials {
        match self.0 {
            9..=15 | 48 | 109 | 113 | 115 => Partials::Inharmonic,
            114 | 116..=119 => Partials::Unpitched,
            120..=128 => Partials::Effect,
            _ => Partials::Harmonic,
        }
    }

    /// Whether it is several players, strings or oscillators on one pitch, which beat.
    pub fn is_unison(self) -> bool {
        matches!(self.0, 4 | 16 | 22 | 31 | 49..=53 | 55 | 62..=64 | 82 | 90..=92 | 95 | 96)
    }

    /// Whether it is a bar, tine or bell, whose overtones are few and far apart.
    pub fn is_sparse(self) -> bool {
        matches!(self.0, 9..=15 | 109 | 113 | 115)
    }

    /// What a held note does.
    pub fn hold(self) -> Hold {
        match self.0 {
            1..=16 | 25..=38 | 46..=48 | 56 | 99 | 105..=109 | 113..=124 | 128 => Hold::Decays,
            39 | 40 | 85 | 88 | 89 | 91 | 94 | 97 | 100..=104 => Hold::Settles,
            _ => Hold::Steady,
        }
    }
}
