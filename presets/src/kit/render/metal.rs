//! Struck objects as sums of decaying sines.

use std::f64::consts::TAU;

use fundsp::funutd::Rnd;

use super::recipe::{Cloud, Mode};
use super::{Rate, amplitude};

/// Samples of one mode computed side by side.
const LANES: usize = 16;
/// How much quieter than the loudest a mode of a cloud can be, unless its recipe says.
const CLOUD_SPREAD_DB: f32 = 14.0;

/// Draws the modes of a cloud.
pub fn scatter(cloud: &Cloud, random: &mut Rnd) -> Vec<Mode> {
    // Even steps in the square root lie between a plate's even spacing and the ear's octaves.
    let [low, high] = cloud.span_hz.map(f32::sqrt);
    let [low_ms, high_ms] = cloud.ring_ms;
    (0..cloud.count)
        .map(|index| {
            let position = (f32::from(index) + random.f32()) / f32::from(cloud.count);
            Mode {
                frequency_hz: (low + (high - low) * position).powi(2),
                level_db: -cloud.spread_db.unwrap_or(CLOUD_SPREAD_DB) * random.f32(),
                decay_ms: low_ms * (high_ms / low_ms).powf(position) * random.f32_in(0.75, 1.25),
            }
        })
        .collect()
}

/// Rings the modes at `transpose` times their frequency, for at most `limit` samples.
/// `polarity` gives the sign of the mode at an index.
pub fn ring(
    modes: &[Mode],
    transpose: f32,
    rate: Rate,
    limit: usize,
    mut polarity: impl FnMut(usize) -> f32,
) -> Vec<f32> {
    let length_of = |mode: &Mode| rate.decay_samples(mode.decay_ms).min(limit);
    let length = modes.iter().map(length_of).max().unwrap_or(0);
    let mut blocks = vec![[0.0; LANES]; length.div_ceil(LANES)];
    for (index, mode) in modes.iter().enumerate() {
        let frequency_hz = mode.frequency_hz * transpose;
        if frequency_hz <= rate.highest_hz() {
            add_decaying_sine(
                &mut blocks[..length_of(mode).div_ceil(LANES)],
                f64::from(polarity(index) * amplitude(mode.level_db)),
                TAU * f64::from(frequency_hz / rate.0),
                rate.decay_factor(mode.decay_ms),
            );
        }
    }
    let mut samples = blocks.into_flattened();
    samples.truncate(length);
    samples
}

/// A cymbal needs hundreds of modes, too many for an oscillator each. Every 16th sample of a
/// decaying sine obeys a two-pole recursion, so 16 of those run as vectors, two products a sample.
fn add_decaying_sine(blocks: &mut [[f32; LANES]], level: f64, radians: f64, decay: f64) {
    let exact =
        |index: usize| (level * decay.powi(index as i32) * (radians * index as f64).sin()) as f32;
    let mut current: [f32; LANES] = std::array::from_fn(|lane| exact(1 + lane));
    let mut next: [f32; LANES] = std::array::from_fn(|lane| exact(1 + lane + LANES));
    let block_decay = decay.powi(LANES as i32);
    let turn = (2.0 * block_decay * (radians * LANES as f64).cos()) as f32;
    let damping = (block_decay * block_decay) as f32;
    for block in blocks {
        *block = std::array::from_fn(|lane| block[lane] + current[lane]);
        (current, next) =
            (next, std::array::from_fn(|lane| turn * next[lane] - damping * current[lane]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_recursion_follows_the_formula() {
        for frequency_hz in [60.0, 997.0, 3000.0, 15_100.0] {
            let mode = Mode { frequency_hz, level_db: 0.0, decay_ms: 500.0 };
            let samples = ring(&[mode], 1.0, Rate(48_000.0), 20_001, |_| 1.0);
            assert_eq!(samples.len(), 20_001);
            for (sample, index) in samples.into_iter().zip(1..) {
                let seconds = f64::from(index) / 48_000.0;
                let wanted =
                    0.001f64.powf(seconds / 0.5) * (TAU * f64::from(frequency_hz) * seconds).sin();
                assert!((f64::from(sample) - wanted).abs() < 0.002, "{frequency_hz} Hz");
            }
        }
    }
}
