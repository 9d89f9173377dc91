//! Pitch as a fixed-point base-2 logarithm, shared by both kinds of voice.

use std::ops::{Add, Sub};

use crate::midi::Key;

/// The power table has the patent's 2048 steps an octave.
const TABLE_BITS: u32 = 11;
/// Bits interpolated between table steps; they make one unit 0.0011 cent.
const FINE_BITS: u32 = 9;
const OCTAVE_BITS: u32 = TABLE_BITS + FINE_BITS;
const UNITS_PER_OCTAVE: f64 = (1 << OCTAVE_BITS) as f64;

/// `2^(index / 2048)` with 30 fraction bits.
static POWERS: [u32; (1 << TABLE_BITS) + 1] = {
    /// `2^(1 / 2048)`.
    const RATIO: f64 = 1.000_338_508_052_682_3;
    let mut table = [0; (1 << TABLE_BITS) + 1];
    let mut power = (1u32 << 30) as f64;
    let mut index = 0;
    while index < table.len() {
        table[index] = (power + 0.5) as u32;
        power *= RATIO;
        index += 1;
    }
    table
};

/// The logarithm of a frequency in hertz, or of a ratio. Adding pitches multiplies frequencies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pitch(i32);

impl Pitch {
    /// A ratio of 1.
    pub const UNISON: Self = Self(0);

    pub(crate) const OCTAVE: Self = Self(1 << OCTAVE_BITS);

    /// The pitch of a frequency in hertz, or of a ratio.
    pub fn of(frequency: f64) -> Self {
        Self::octaves(frequency.log2())
    }

    /// The equal-tempered pitch of a key, with key 69 at 440 Hz.
    pub fn of_key(key: Key) -> Self {
        /// `log2(440)`.
        const A4_OCTAVES: f64 = 8.781_359_713_524_66;
        Self::octaves(A4_OCTAVES + (f64::from(key.number()) - 69.0) / 12.0)
    }

    /// The equal-tempered key nearest to it, unless `played` is within a semitone.
    pub(crate) fn nearest_key(self, played: Key) -> Key {
        let semitones = f64::from((self - Self::of_key(played)).0) * 12.0 / UNITS_PER_OCTAVE;
        if semitones.abs() < 0.999 {
            return played;
        }
        Key::new((f64::from(played.number()) + semitones).round().clamp(0.0, 127.0) as u8)
    }

    /// An interval.
    pub fn cents(cents: f32) -> Self {
        Self::octaves(f64::from(cents) / 1200.0)
    }

    fn octaves(octaves: f64) -> Self {
        Self((octaves * UNITS_PER_OCTAVE).round() as i32)
    }

    /// This interval times `factor`.
    pub fn scaled(self, factor: f32) -> Self {
        Self((f64::from(self.0) * f64::from(factor)) as i32)
    }

    /// The ratio with 32 fraction bits: the fraction goes through the power table and the whole
    /// octaves are a shift. It saturates 16 octaves above unison.
    pub fn step(self) -> u64 {
        let octaves = (self.0 >> OCTAVE_BITS).clamp(-40, 16);
        let index = (self.0 >> FINE_BITS) as usize & ((1 << TABLE_BITS) - 1);
        let fine = u64::from(self.0 as u32 & ((1 << FINE_BITS) - 1));
        let (below, above) = (u64::from(POWERS[index]), u64::from(POWERS[index + 1]));
        let mantissa = (below << FINE_BITS) + (above - below) * fine;
        match octaves + 32 - 30 - FINE_BITS as i32 {
            shift @ 0.. => mantissa << shift,
            shift => (mantissa + (1 << (-shift - 1))) >> -shift,
        }
    }
}

impl Add for Pitch {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Pitch {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_within_a_twentieth_of_a_cent_for_every_key_and_rate() {
        for rate in [8_000.0, 22_050.0, 48_000.0, 192_000.0] {
            for number in 0..128 {
                for cents in [-99.3, 0.0, 0.07, 41.0] {
                    let pitch = Pitch::of_key(Key::new(number)) + Pitch::cents(cents);
                    let step = (pitch - Pitch::of(rate)).step() as f64 / 2f64.powi(32);
                    let semitones = f64::from(number) - 69.0 + f64::from(cents) / 100.0;
                    let wanted = 440.0 * (semitones / 12.0).exp2() / rate;
                    assert!((1200.0 * (step / wanted).log2()).abs() < 0.05, "{number} at {rate}");
                }
            }
        }
    }

    #[test]
    fn octaves_are_exact_and_extremes_saturate() {
        assert_eq!(Pitch::UNISON.step(), 1 << 32);
        assert_eq!(Pitch::cents(-1200.0).step(), 1 << 31);
        assert_eq!(Pitch::of(0.0).step(), 0);
        assert!(Pitch::of(f64::INFINITY).step() < 1 << 50);
    }
}
