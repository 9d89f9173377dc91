//! The envelopes and LFOs of a sampled voice.

use crate::tone::Curve;
use crate::voices::{DECIBELS_PER_OCTAVE, END_OCTAVES};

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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
    #[inline]
    pub fn advance(&mut self, stages: &Stages, mut seconds: f32) {
        loop {
            let (length, next) = match self.stage {
                Stage::Delay => (stages.delay, Stage::Attack),
                Stage::Attack => (stages.attack, Stage::Hold),
                Stage::Hold => (stages.hold, Stage::Decay),
                Stage::Decay => return self.fall(seconds, stages.decay, stages.sustain),
                Stage::Release => return self.fall(seconds, stages.release, 0.0),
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

    fn fall(&mut self, seconds: f32, whole_seconds: f32, floor: f32) {
        if self.level > floor {
            self.level = (self.level - seconds / whole_seconds.max(1e-3)).max(floor);
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.stage == Stage::Delay
    }

    pub fn is_released(&self) -> bool {
        self.stage == Stage::Release
    }

    /// As a volume: the attack is straight in amplitude, and the rest in decibels.
    #[inline]
    pub fn amplitude(&self) -> f32 {
        match self.stage {
            Stage::Delay | Stage::Attack | Stage::Hold => self.level,
            _ if self.level == 1.0 => 1.0,
            _ => ((self.level - 1.0) * RANGE_OCTAVES).exp2(),
        }
    }

    /// Whether a volume has died away.
    pub fn has_ended(&self) -> bool {
        matches!(self.stage, Stage::Decay | Stage::Release)
            && self.level < 1.0 - END_OCTAVES / RANGE_OCTAVES
    }

    /// Releases a volume.
    pub fn release_amplitude(&mut self) {
        self.level = (1.0 + self.amplitude().log2() / RANGE_OCTAVES).max(0.0);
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

#[derive(Clone, Copy, Debug, Default)]
pub struct LfoTiming {
    pub delay_seconds: f32,
    pub hz: f32,
}

/// A triangle that rises from 0 once its delay is over.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lfo {
    turns: f32,
}

impl Lfo {
    /// Moves on by `seconds`, to a note's `age`, and returns the value from -1 to 1.
    #[inline]
    pub fn advance(&mut self, timing: LfoTiming, age: f32, seconds: f32) -> f32 {
        self.turns += timing.hz * seconds.min((age - timing.delay_seconds).max(0.0));
        self.turns -= (self.turns as u32) as f32;
        let quarters = 4.0 * self.turns;
        if quarters < 3.0 { 1.0 - (quarters - 1.0).abs() } else { quarters - 4.0 }
    }
}
