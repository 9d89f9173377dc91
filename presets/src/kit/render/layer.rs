//! One layer of a sound: its strikes, filters and envelope.

use std::f32::consts::FRAC_1_SQRT_2;

use fundsp::funutd::Rnd;
use fundsp::prelude32::{highpass_hz, lowpass_hz};

use super::recipe::Layer;
use super::source::{self, add, run};
use super::{Rate, amplitude, frequency_ratio, level};

/// Full scatter moves a gap by up to this share of it.
const SCATTER_OF_GAP: f32 = 0.5;
/// Full scatter weakens a strike by up to this much.
const SCATTER_DB: f32 = 12.0;

struct Strike {
    time_ms: f32,
    level_db: f32,
    semitones: f32,
}

/// Renders `length` samples, at an arbitrary level.
pub fn render(layer: &Layer, rate: Rate, length: usize, random: &mut Rnd) -> Vec<f32> {
    let envelope_length = layer.decay_ms.map_or(length, |decay_ms| {
        rate.samples(layer.attack_ms + layer.hold_ms) + rate.decay_samples(decay_ms)
    });
    let mut sum = vec![0.0; length];
    for strike in strikes(layer, random) {
        let Some(rest) = sum.get_mut(rate.samples(strike.time_ms)..) else { break };
        let transpose = frequency_ratio(strike.semitones);
        let strike_length = envelope_length.min(rest.len());
        let raw = source::render(&layer.source, transpose, rate, strike_length, random);
        let mut samples = filter(layer, rate, raw);
        if layer.steep {
            samples = filter(layer, rate, samples);
        }
        shape(layer, rate, &mut samples);
        add(rest, &samples, amplitude(strike.level_db));
    }
    sum
}

fn strikes(layer: &Layer, random: &mut Rnd) -> Vec<Strike> {
    let mut time_ms = layer.delay_ms;
    let Some(repeat) = &layer.repeat else {
        return vec![Strike { time_ms, level_db: 0.0, semitones: 0.0 }];
    };
    let [first_gap_ms, last_gap_ms] = repeat.gap_ms;
    let gap_steps = f32::from(repeat.count - 2).max(1.0);
    (0..repeat.count)
        .map(|index| {
            let progress = f32::from(index) / f32::from(repeat.count - 1);
            let strike = Strike {
                time_ms,
                level_db: repeat.last_db * progress - repeat.scatter * SCATTER_DB * random.f32(),
                semitones: repeat.last_semitones * progress,
            };
            let gap_ms = first_gap_ms + (last_gap_ms - first_gap_ms) * f32::from(index) / gap_steps;
            time_ms += gap_ms * (1.0 + repeat.scatter * SCATTER_OF_GAP * random.f32_in(-1.0, 1.0));
            strike
        })
        .collect()
}

fn filter(layer: &Layer, rate: Rate, samples: Vec<f32>) -> Vec<f32> {
    let high_pass = layer.above_hz.map(|cutoff_hz| highpass_hz(cutoff_hz, FRAC_1_SQRT_2));
    let low_pass = layer.below_hz.map(|cutoff_hz| lowpass_hz(cutoff_hz, FRAC_1_SQRT_2));
    match (high_pass, low_pass) {
        (Some(high_pass), Some(low_pass)) => run(high_pass >> low_pass, rate, samples),
        (Some(high_pass), None) => run(high_pass, rate, samples),
        (None, Some(low_pass)) => run(low_pass, rate, samples),
        (None, None) => samples,
    }
}

/// A straight rise, a hold, and an exponential fall.
fn shape(layer: &Layer, rate: Rate, samples: &mut [f32]) {
    let attack = rate.samples(layer.attack_ms);
    for (sample, step) in samples.iter_mut().zip(1..=attack) {
        *sample *= step as f32 / attack as f32;
    }
    let Some(decay_ms) = layer.decay_ms else { return };
    if let Some(falling) = samples.get_mut(rate.samples(layer.attack_ms + layer.hold_ms)..) {
        level::decay(falling, rate.decay_factor(decay_ms));
    }
}
