//! The wash of a cymbal: thousands of modes, from a network of delays that feed one another.
//!
//! Such a network has one mode for every two samples of delay, evenly dense as in a metal plate,
//! and its cost does not depend on how many there are.

use fundsp::funutd::Rnd;

use super::Rate;
use super::recipe::Plate;

/// A power of two, for the butterflies that mix them.
const LINES: usize = 8;
/// Samples computed at a time. Every line is longer, so a block never needs its own output.
const BLOCK: usize = 32;

type Block = [f32; BLOCK];

/// A delay that loses more at high frequencies than at low ones.
struct Line {
    /// Oldest first, from `start`.
    samples: Vec<f32>,
    start: usize,
    centre_gain: f32,
    side_gain: f32,
}

impl Line {
    /// Filled with noise, which sets every mode ringing at a level of its own.
    fn struck(delay: usize, plate: &Plate, rate: Rate, random: &mut Rnd) -> Self {
        // The butterflies raise the level by the root of the number of lines.
        let [low, high] = plate.ring_ms.map(|ring_ms| {
            rate.decay_factor(ring_ms).powi(delay as i32) as f32 / (LINES as f32).sqrt()
        });
        Self {
            samples: (0..=delay).map(|_| random.f32_in(-1.0, 1.0)).collect(),
            start: 0,
            centre_gain: (low + high) / 2.0,
            side_gain: (low - high) / 4.0,
        }
    }

    fn read(&self) -> Block {
        let taps = &self.samples[self.start..][..BLOCK + 2];
        std::array::from_fn(|index| {
            self.centre_gain * taps[index + 1] + self.side_gain * (taps[index] + taps[index + 2])
        })
    }

    fn write(&mut self, block: &Block) {
        self.samples.extend_from_slice(block);
        self.start += BLOCK;
        if 2 * self.start > self.samples.len() {
            self.samples.drain(..std::mem::take(&mut self.start));
        }
    }
}

/// Rings the plate for at most `limit` samples.
pub fn ring(plate: &Plate, rate: Rate, limit: usize, random: &mut Rnd) -> Vec<f32> {
    let length = rate.decay_samples(plate.ring_ms[0].max(plate.ring_ms[1])).min(limit);
    let mean_delay = rate.0 / plate.spacing_hz / LINES as f32;
    let mut lines: [Line; LINES] = std::array::from_fn(|index| {
        // Delays in no simple ratio, or the modes would form a pitch.
        let share = 0.5 + (index as f32 + random.f32()) / LINES as f32;
        let delay = ((mean_delay * share) as usize).max(BLOCK + 1 + 3 * index);
        Line::struck(delay, plate, rate, random)
    });
    let mut samples = Vec::with_capacity(length + BLOCK);
    while samples.len() < length {
        let mut blocks = lines.each_ref().map(Line::read);
        mingle(&mut blocks);
        samples.extend_from_slice(&blocks[0]);
        for (line, block) in lines.iter_mut().zip(&blocks) {
            line.write(block);
        }
    }
    samples.truncate(length);
    samples
}

/// A Hadamard transform, which feeds every line equally to all of them.
fn mingle(blocks: &mut [Block; LINES]) {
    for stage in 0..LINES.ilog2() {
        for group in blocks.chunks_exact_mut(2 << stage) {
            let (firsts, seconds) = group.split_at_mut(1 << stage);
            for (first, second) in
                firsts.as_flattened_mut().iter_mut().zip(seconds.as_flattened_mut())
            {
                (*first, *second) = (*first + *second, *first - *second);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::render::level::energy;

    #[test]
    fn it_falls_by_sixty_decibels_in_its_ring_time() {
        for (rate_hz, spacing_hz) in [(32_000.0, 5.0), (48_000.0, 40.0), (4000.0, 100.0)] {
            let (plate, rate) = (Plate { spacing_hz, ring_ms: [2000.0; 2] }, Rate(rate_hz));
            let samples = ring(&plate, rate, usize::MAX, &mut Rnd::from_u64(1));
            let at = |time_ms| energy(&samples[rate.samples(time_ms)..][..rate.samples(300.0)]);
            let fall_db = 10.0 * (at(0.0) / at(2000.0)).log10();
            assert!((fall_db - 60.0).abs() < 2.0, "{fall_db} dB at {rate_hz} Hz");
        }
    }
}
