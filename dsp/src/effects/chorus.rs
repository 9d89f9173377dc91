//! A stereo chorus: one delay line, read by a slowly moving tap on each side.

use std::f32::consts::TAU;

use super::delay::Delay;
use super::{Effect, Stereo};
use crate::clock::{Block, SampleRate, TICK_FRAMES};

/// The middle delay in seconds and the sweep rate in hertz of each side. The rates are unrelated
/// so that the movement does not repeat.
const TAPS: [(f32, f32); 2] = [(0.011, 0.53), (0.014, 0.71)];
/// Gives about 12 cents each way.
const SWEEP_SECONDS: f32 = 0.0018;
/// A centred voice sends 1.41 times its level on either side; this makes a full send equal to it.
const LEVEL: f32 = 0.5;

pub struct Chorus {
    rate: SampleRate,
    line: Delay,
    turns: [f32; 2],
}

impl Chorus {
    pub fn new(rate: SampleRate) -> Self {
        Self {
            rate,
            line: Delay::new(rate.frames(0.02) as usize + 2 * TICK_FRAMES),
            turns: [0.0; 2],
        }
    }

    /// In frames. A tick is taken off because the effects run one tick behind.
    fn delay(&self, side: usize) -> f32 {
        let seconds = TAPS[side].0 + SWEEP_SECONDS * (TAU * self.turns[side]).sin();
        (seconds * self.rate.hz() as f32 - TICK_FRAMES as f32).max(2.0)
    }
}

impl Effect for Chorus {
    const MEMORY_SECONDS: f32 = 0.03;

    fn clear(&mut self) {
        self.line.clear();
        self.turns = [0.0; 2];
    }

    #[inline(always)]
    fn process(&mut self, input: &Block) -> Stereo {
        self.line.write(input);
        let mut output = Stereo::default();
        for (side, output) in output.iter_mut().enumerate() {
            let from = self.delay(side);
            self.turns[side] = (self.turns[side] + TAPS[side].1 * self.rate.tick_seconds()).fract();
            let speed = 1.0 - (self.delay(side) - from) / TICK_FRAMES as f32;
            let whole = from as usize + 1;
            let window = self.line.window(whole + TICK_FRAMES);
            for (frame, output) in output.iter_mut().enumerate() {
                let position = whole as f32 - from + speed * frame as f32;
                let index = (position as u8 as usize).min(window.len() - 2);
                let fraction = position - index as f32;
                *output = LEVEL * (window[index] + fraction * (window[index + 1] - window[index]));
            }
        }
        output
    }
}
