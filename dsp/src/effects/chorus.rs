//! A stereo chorus: one delay line, read by a slowly moving tap on each side.
//!
//! Stereo Symphonic makes it a string ensemble: each tap also gets a quick shimmer, a third of a
//! turn from the next, and a third tap joins both sides.

use std::f32::consts::TAU;

use super::Effect;
use super::delay::Delay;
use crate::clock::{Block, SampleRate, TICK_FRAMES};
use crate::voices::Stereo;

/// The middle delay in seconds and the sweep rate in hertz of the left, the right and the third tap.
/// The rates are unrelated so that the movement does not repeat.
const TAPS: [(f32, f32); 3] = [(0.011, 0.53), (0.014, 0.71), (0.008, 0.61)];
/// Gives about 12 cents each way.
const SWEEP_SECONDS: f32 = 0.0018;
const SHIMMER_HZ: f32 = 5.7;
/// Gives about 9 cents each way.
const SHIMMER_SECONDS: f32 = 0.000_15;
/// A centred voice sends 1.41 times its level on either side; this makes a full send equal to it.
const LEVEL: f32 = 0.5;
const THIRD_LEVEL: f32 = 0.5;
const SWITCH_SECONDS: f32 = 0.1;

pub struct Chorus {
    rate: SampleRate,
    line: Delay,
    turns: [f32; 3],
    shimmer_turns: f32,
    /// Each tap's delay at the start of the tick, once one has run.
    delays: [Option<f32>; 3],
    is_symphonic: bool,
    /// Follows `is_symphonic` from 0 to 1.
    symphonic: f32,
}

impl Chorus {
    pub fn new(rate: SampleRate) -> Self {
        Self {
            rate,
            line: Delay::new(rate.frames(0.02) as usize + 2 * TICK_FRAMES),
            turns: [0.0; 3],
            shimmer_turns: 0.0,
            delays: [None; 3],
            is_symphonic: false,
            symphonic: 0.0,
        }
    }

    pub fn set_symphonic(&mut self, on: bool, at_once: bool) {
        self.is_symphonic = on;
        if at_once {
            self.symphonic = on.into();
        }
    }

    /// In frames. A tick is taken off because the effects run one tick behind.
    fn delay(&self, tap: usize) -> f32 {
        let mut seconds = TAPS[tap].0 + SWEEP_SECONDS * (TAU * self.turns[tap]).sin();
        if self.symphonic > 0.0 {
            let turns = self.shimmer_turns + tap as f32 / 3.0;
            seconds += self.symphonic * SHIMMER_SECONDS * (TAU * turns).sin();
        }
        (seconds * self.rate.hz() as f32 - TICK_FRAMES as f32).max(2.0)
    }

    #[inline(always)]
    fn read(&mut self, tap: usize) -> Block {
        let from = self.delays[tap].unwrap_or_else(|| self.delay(tap));
        self.turns[tap] = (self.turns[tap] + TAPS[tap].1 * self.rate.tick_seconds()).fract();
        let to = self.delay(tap);
        self.delays[tap] = Some(to);
        let speed = 1.0 - (to - from) / TICK_FRAMES as f32;
        let whole = from as usize + 1;
        let window = self.line.window(whole + TICK_FRAMES);
        let mut output = Block::default();
        for (frame, output) in output.iter_mut().enumerate() {
            let position = whole as f32 - from + speed * frame as f32;
            let index = (position as u8 as usize).min(window.len() - 2);
            let fraction = position - index as f32;
            *output = LEVEL * (window[index] + fraction * (window[index + 1] - window[index]));
        }
        output
    }
}

impl Effect for Chorus {
    const MEMORY_SECONDS: f32 = 0.03;

    fn clear(&mut self) {
        self.line.clear();
        (self.turns, self.shimmer_turns, self.delays) = Default::default();
        self.symphonic = self.is_symphonic.into();
    }

    #[inline(always)]
    fn process(&mut self, input: &Block) -> Stereo {
        self.line.write(input);
        let (before, step) = (self.symphonic, self.rate.tick_seconds() / SWITCH_SECONDS);
        self.symphonic = (before + if self.is_symphonic { step } else { -step }).clamp(0.0, 1.0);
        self.shimmer_turns = (self.shimmer_turns + SHIMMER_HZ * self.rate.tick_seconds()).fract();
        let mut output = [self.read(0), self.read(1)];
        if before + self.symphonic > 0.0 {
            let slope = (self.symphonic - before) / TICK_FRAMES as f32;
            for (frame, sample) in self.read(2).into_iter().enumerate() {
                // In opposite phase, which widens the sound and leaves its mono sum alone.
                let third = sample * THIRD_LEVEL * (before + slope * (frame + 1) as f32);
                (output[0][frame], output[1][frame]) =
                    (output[0][frame] + third, output[1][frame] - third);
            }
        }
        output
    }
}
