//! A hall: four all-pass diffusers into a feedback network of sixteen delays.
//!
//! Every delay is longer than a tick and the damping has no feedback of its own, so each step
//! works on a whole tick at once and the compiler turns it into vectors.

use std::array::from_fn;
use std::f32::consts::TAU;

use super::Effect;
use super::delay::Delay;
use crate::clock::{Block, SampleRate, TICK_FRAMES};
use crate::voices::Stereo;

const LINES: usize = 16;
/// Spread evenly in ratio, and free of common factors, so that echoes do not pile up.
const LINE_MS: [f64; LINES] = [
    21.1, 67.9, 28.3, 90.7, 37.9, 50.9, 23.3, 74.9, 31.1, 99.7, 41.9, 56.3, 25.7, 82.3, 34.3, 46.1,
];
const DIFFUSER_MS: [f64; 4] = [2.3, 3.7, 5.9, 9.7];
const DIFFUSION: f32 = 0.62;
/// Time to fall by 60 dB below about 2 kHz.
const DECAY_SECONDS: f64 = 1.8;
/// The input keeps this band, so that bass stays tight and hi-hats do not sizzle.
const BAND_HZ: [f32; 2] = [140.0, 6_500.0];
const LEVEL: f32 = 0.25;
/// Keeps the decaying diffusers out of the denormal range.
const BIAS: f32 = 1e-15;

struct Line {
    delay: Delay,
    frames: usize,
    /// The outer and the middle tap of the damping filter, with the line's loss in them.
    outer: f32,
    middle: f32,
}

pub struct Reverb {
    band: [f32; 2],
    band_state: [f32; 2],
    diffusers: [(Delay, usize); 4],
    lines: [Line; LINES],
    /// The distance between the damping taps, which keeps their sound the same at high rates.
    tap_frames: usize,
}

impl Reverb {
    pub fn new(rate: SampleRate) -> Self {
        let tap_frames = (rate.hz() / 48_000.0).round().max(1.0) as usize;
        let spacing = tap_frames as f64 * 48_000.0 / rate.hz();
        let damping = (0.22 / (spacing * spacing)).min(0.25);
        let frames = |ms: f64| (rate.frames(ms / 1000.0) as usize).max(TICK_FRAMES + 1) | 1;
        let line = |ms: f64| {
            // The 16 x 16 Hadamard mix has a gain of 4.
            let gain = 10f64.powf(-3.0 * ms / 1000.0 / DECAY_SECONDS) / 4.0;
            Line {
                delay: Delay::new(frames(ms) + tap_frames),
                frames: frames(ms),
                outer: (gain * damping) as f32,
                middle: (gain * (1.0 - 2.0 * damping)) as f32,
            }
        };
        Self {
            band: BAND_HZ.map(|hz| 1.0 - (-TAU * hz / rate.hz() as f32).exp()),
            band_state: [0.0; 2],
            diffusers: DIFFUSER_MS.map(|ms| (Delay::new(frames(ms)), frames(ms))),
            lines: LINE_MS.map(line),
            tap_frames,
        }
    }

    #[inline(always)]
    fn diffuse(&mut self, input: &Block) -> Block {
        let [mut low, mut high] = self.band_state;
        let mut signal = *input;
        for sample in &mut signal {
            low = low * (1.0 - self.band[0]) + (*sample + BIAS) * self.band[0];
            high = high * (1.0 - self.band[1]) + (*sample + 2.0 * BIAS) * self.band[1];
            *sample = high - low;
        }
        self.band_state = [low, high];
        for (delay, frames) in &mut self.diffusers {
            let delayed = delay.window(*frames);
            let stored: Block = from_fn(|frame| signal[frame] + DIFFUSION * delayed[frame]);
            signal = from_fn(|frame| delayed[frame] - DIFFUSION * stored[frame]);
            delay.write(&stored);
        }
        signal
    }
}

/// A 4 x 4 Hadamard mix of lines that lie `SPACING` apart. Two of them make the 16 x 16 mix.
#[inline(always)]
fn hadamard<const SPACING: usize>(signals: &mut [Block; LINES]) {
    for set in 0..4 {
        let first = set * 4 / SPACING;
        let [a, b, c, d] = [0, 1, 2, 3].map(|step| signals[first + step * SPACING]);
        for frame in 0..TICK_FRAMES {
            let (sums, gaps) = (
                [a[frame] + b[frame], c[frame] + d[frame]],
                [a[frame] - b[frame], c[frame] - d[frame]],
            );
            signals[first][frame] = sums[0] + sums[1];
            signals[first + SPACING][frame] = gaps[0] + gaps[1];
            signals[first + 2 * SPACING][frame] = sums[0] - sums[1];
            signals[first + 3 * SPACING][frame] = gaps[0] - gaps[1];
        }
    }
}

impl Effect for Reverb {
    const MEMORY_SECONDS: f32 = 0.2;

    fn clear(&mut self) {
        self.band_state = [0.0; 2];
        self.diffusers.iter_mut().for_each(|(delay, _)| delay.clear());
        self.lines.iter_mut().for_each(|line| line.delay.clear());
    }

    #[inline(always)]
    fn process(&mut self, input: &Block) -> Stereo {
        let input = self.diffuse(input);
        let mut signals = [Block::default(); LINES];
        for (signal, line) in signals.iter_mut().zip(&self.lines) {
            let earlier = line.delay.window(line.frames + self.tap_frames);
            let middle = line.delay.window(line.frames);
            let later = line.delay.window(line.frames - self.tap_frames);
            for (frame, sample) in signal.iter_mut().enumerate() {
                *sample =
                    line.outer * (earlier[frame] + later[frame]) + line.middle * middle[frame];
            }
        }
        hadamard::<1>(&mut signals);
        hadamard::<4>(&mut signals);
        for (index, line) in self.lines.iter_mut().enumerate() {
            // The mix undoes itself when applied twice, unless its outputs are shuffled.
            let mixed = &signals[(index * 5 + 3) % LINES];
            let sign = if index % 3 == 0 { -1.0 } else { 1.0 };
            line.delay.write(&from_fn(|frame| mixed[frame] + sign * input[frame]));
        }
        // Two rows of the mix are orthogonal, which makes the sides unlike each other.
        [from_fn(|frame| LEVEL * signals[6][frame]), from_fn(|frame| LEVEL * signals[9][frame])]
    }
}
