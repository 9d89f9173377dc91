//! A tone's parameters as a channel keeps them: converted once, from the chip's units to the
//! kernel's. This is the work that the assigner skips when a channel already holds the tone.

use arrayvec::ArrayVec;

use super::oscillator::MODULATION_TURN;
use crate::clock::SampleRate;
use crate::tone::{Connection, FmTone, Layer, Operator, Wave};
use crate::voices::DECIBELS_PER_OCTAVE;

/// The rate of a YM3812 on its usual 3.58 MHz clock.
pub const CHIP_RATE_HZ: f64 = 49_716.0;
/// The chip's full level is this share of the power of two that its depths are reckoned from.
/// Harmonics near a null move by decibels without it.
pub const CHIP_FULL_LEVEL: f32 = 0.9973;
/// At rate 1 the chip's envelope moves once in 2048 samples.
const CHIP_STEPS_PER_SECOND: f32 = CHIP_RATE_HZ as f32 / 2048.0;
/// One such move in a decay: 3/32 dB.
const DECAY_STEP_OCTAVES: f32 = 1.0 / 64.0;
/// One such move in an attack leaves 15/16 of the distance: `-log2(15/16)`.
const ATTACK_STEP_HALVINGS: f32 = 0.093_109;

pub type LoadedTone = ArrayVec<LoadedLayer, { FmTone::MOST_LAYERS }>;

/// Levels are attenuations in octaves and rates are per tick, before key scaling.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoadedOperator {
    pub wave: Wave,
    pub multiple: f64,
    pub level: f32,
    pub attack: f32,
    pub decay: f32,
    pub decay_level: f32,
    pub second_decay: f32,
    pub release: f32,
    /// Per key above 31.
    pub key_level: f32,
    /// Doublings of the rates per key above 15.
    pub key_rate: f32,
    pub touch: f32,
    pub tremolo: f32,
    pub vibrato_cents: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoadedLayer {
    /// The modulator, then the carrier.
    pub operators: [LoadedOperator; 2],
    pub additive: bool,
    /// In the chip's steps.
    pub feedback: f32,
    /// The same in the kernel's unit.
    pub feedback_gain: f32,
    pub detune: f64,
    pub pan: f32,
}

/// The chip's exponential scales start with a 0 that means none; this joins the two.
fn doubling(steps: f32) -> f32 {
    if steps < 1.0 { steps.max(0.0) } else { (steps - 1.0).exp2() }
}

/// Step 1 is π/16 radians, or 1/32 turn, on half the sum of the last two outputs.
pub fn feedback_gain(steps: f32) -> f32 {
    doubling(steps.min(7.0)) * (MODULATION_TURN / 64.0 * CHIP_FULL_LEVEL)
}

/// The attack at which the chip jumps straight to full level.
pub fn immediate_attack(rate: SampleRate) -> f32 {
    per_tick(15.0, ATTACK_STEP_HALVINGS, rate)
}

fn per_tick(chip_rate: f32, step: f32, rate: SampleRate) -> f32 {
    doubling(chip_rate) * CHIP_STEPS_PER_SECOND * step * rate.tick_seconds()
}

pub fn load(loaded: &mut LoadedTone, tone: &FmTone, rate: SampleRate) {
    loaded.clear();
    loaded.extend(tone.layers.iter().map(|layer| LoadedLayer::new(layer, rate)));
}

impl LoadedLayer {
    /// Whether a sounding note can change from `before` to this without a step in its signal.
    pub fn continues(&self, before: &Self) -> bool {
        let shapes = |layer: &Self| {
            (layer.additive, layer.operators.map(|operator| (operator.wave, operator.multiple)))
        };
        shapes(self) == shapes(before) && (self.feedback - before.feedback).abs() < 0.1
    }

    fn new(layer: &Layer, rate: SampleRate) -> Self {
        Self {
            operators: [
                LoadedOperator::new(&layer.modulator, rate),
                LoadedOperator::new(&layer.carrier, rate),
            ],
            additive: layer.connection == Connection::Additive,
            feedback: layer.feedback,
            feedback_gain: feedback_gain(layer.feedback),
            detune: (f64::from(layer.detune_cents) / 1200.0).exp2(),
            pan: layer.pan,
        }
    }
}

impl LoadedOperator {
    fn new(operator: &Operator, rate: SampleRate) -> Self {
        let falling = |chip_rate| per_tick(chip_rate, DECAY_STEP_OCTAVES, rate);
        Self {
            wave: operator.wave,
            multiple: operator.multiple.into(),
            // The chip's "0.75 dB" and "3 dB" are an eighth and a half of an octave.
            level: operator.attenuation / 8.0,
            attack: per_tick(operator.attack.max(1.0), ATTACK_STEP_HALVINGS, rate),
            decay: falling(operator.decay),
            decay_level: operator.decay_level / 2.0,
            second_decay: falling(operator.second_decay),
            release: falling(operator.release.max(1.0)),
            key_level: operator.key_level / 6.0 / 12.0,
            key_rate: operator.key_rate / 24.0,
            touch: operator.touch,
            tremolo: operator.tremolo_db / DECIBELS_PER_OCTAVE,
            vibrato_cents: operator.vibrato_cents,
        }
    }
}
