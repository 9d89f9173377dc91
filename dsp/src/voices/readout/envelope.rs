//! The envelopes and LFOs of a sampled voice.

use crate::tone::Curve;
use crate::voices::{DECIBELS_PER_OCTAVE, EXP2_SERIES};

/// What a volume envelope's level spans.
pub const RANGE_DECIBELS: f32 = 96.0;
const RANGE_OCTAVES: f32 = RANGE_DECIBELS / DECIBELS_PER_OCTAVE;

/// Times are in seconds. Those of decay and release are for a fall from 1 to 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stages {
    pub delay: f32,
    pub attack: f32,
    pub hold: f32,
    pub decay: f32,
    /// 0 to 1.
    pub sustain: f32,
    pub release: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    #[default]
    Delay,
    Attack,
    Hold,
    Decay,
    Release,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Envelope {
    stage: Stage,
    /// The time spent in a stage before the decay.
    seconds: f32,
    /// 0 to 1, along straight lines.
    level: f32,
}

impl Envelope {
    #[inline(always)]
    pub fn advance(&mut self, stages: &Stages, seconds: f32) {
        if self.stage < Stage::Decay {
            return self.rise(stages, seconds);
        }
        // Chosen without a branch, since neighbouring voices are in either stage at random.
        let falls = [(stages.decay, stages.sustain), (stages.release, 0.0)];
        let (whole_seconds, floor) = falls[usize::from(self.is_released())];
        self.level = (self.level - seconds / whole_seconds.max(1e-3)).max(floor.min(self.level));
    }

    fn rise(&mut self, stages: &Stages, mut seconds: f32) {
        loop {
            let (length, next) = match self.stage {
                Stage::Delay => (stages.delay, Stage::Attack),
                Stage::Attack => (stages.attack, Stage::Hold),
                Stage::Hold => (stages.hold, Stage::Decay),
                Stage::Decay | Stage::Release => return self.advance(stages, seconds),
            };
            self.seconds += seconds;
            if self.stage == Stage::Attack {
                self.level = if self.seconds < length { self.seconds / length } else { 1.0 };
            }
            if self.seconds < length {
                return;
            }
            (seconds, self.seconds, self.stage) = ((self.seconds - length).min(seconds), 0.0, next);
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.stage == Stage::Delay
    }

    pub fn is_released(&self) -> bool {
        self.stage == Stage::Release
    }

    /// As a volume: a factor, and octaves on top of it. The attack is straight in amplitude, and the
    /// rest in decibels.
    #[inline(always)]
    pub fn volume(&self) -> (f32, f32) {
        if self.stage <= Stage::Hold {
            (self.level, 0.0)
        } else {
            (1.0, (self.level - 1.0) * RANGE_OCTAVES)
        }
    }

    /// Releases a volume.
    pub fn release_volume(&mut self) {
        let (factor, octaves) = self.volume();
        self.level = (1.0 + (factor.log2() + octaves) / RANGE_OCTAVES).max(0.0);
        self.stage = Stage::Release;
    }

    /// As a modulation, whose attack is convex.
    #[inline]
    pub fn modulation(&self) -> f32 {
        if self.stage == Stage::Attack { Curve::Convex.at(self.level) } else { self.level }
    }

    /// Releases a modulation.
    pub fn release_modulation(&mut self) {
        (self.level, self.stage) = (self.modulation(), Stage::Release);
    }
}

/// A triangle that rises from 0 once its delay is over. It is worked out from the note's age, so
/// it costs nothing while it is not used.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lfo {
    pub delay_seconds: f32,
    pub hz: f32,
    /// Makes up for earlier speeds.
    pub offset_turns: f64,
}

impl Lfo {
    #[inline(always)]
    fn turns(&self, age: f64) -> f64 {
        (age - f64::from(self.delay_seconds)).max(0.0) * f64::from(self.hz) + self.offset_turns
    }

    /// Carries on from where `before` is at this age.
    pub fn continue_from(&mut self, before: &Self, age: f64) {
        self.offset_turns += before.turns(age) - self.turns(age);
    }

    /// From -1 to 1.
    #[inline(always)]
    pub fn at(&self, age: f64) -> f32 {
        /// Adding this rounds to a whole number.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let from_peak = self.turns(age) - 0.25;
        1.0 - 4.0 * ((from_peak - ((from_peak + ROUNDER) - ROUNDER)) as f32).abs()
    }
}

/// `2^power` within 3e-6, and exactly 1 at 0. The library's costs a call in every tick of every voice.
#[inline(always)]
pub fn exp2(power: f32) -> f32 {
    /// Adding this rounds to a whole number, which is then in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let power = power.clamp(-40.0, 40.0);
    let rest = power - ((power + ROUNDER) - ROUNDER);
    // In pairs, the terms do not wait for each other.
    let [low, middle, high] =
        [0, 2, 4].map(|term| EXP2_SERIES[term] + EXP2_SERIES[term + 1] * rest);
    let square = rest * rest;
    let mantissa = (low + middle * square) + high * (square * square);
    f32::from_bits(mantissa.to_bits().wrapping_add((power + ROUNDER).to_bits() << 23))
}
