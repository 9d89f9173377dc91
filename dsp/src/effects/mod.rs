//! Chorus, reverb and the output stage.
//!
//! Chorus and reverb work on whole ticks: what is sent in one tick comes back during the next.
//! The dry signal is not delayed.

mod chorus;
mod delay;
mod output;
mod part_outputs;
mod reverb;

#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use crate::clock::{Block, SampleRate, TICK_FRAMES};
use crate::voices::{Buses, Stereo};
use chorus::Chorus;
use output::Output;
pub use part_outputs::PartOutputs;
use reverb::Reverb;

/// -110 dB: a tail below this is over.
const INAUDIBLE: f32 = 3e-6;
/// How long the effects take to fade when switched.
const SWITCH_SECONDS: f32 = 0.02;

trait Effect {
    /// Quiet in and out for this long, it has nothing left inside.
    const MEMORY_SECONDS: f32;

    fn clear(&mut self);

    fn process(&mut self, input: &Block) -> Stereo;
}

/// Runs an effect only while it has something to say.
struct Sleeper<E> {
    effect: E,
    /// 0 when asleep.
    seconds_awake: f32,
}

#[inline(always)]
fn is_audible(block: &Block) -> bool {
    // No early exit, so that it becomes a vector comparison.
    block.iter().fold(false, |audible, sample| audible | (sample.abs() > INAUDIBLE))
}

impl<E: Effect> Sleeper<E> {
    fn new(effect: E) -> Self {
        Self { effect, seconds_awake: 0.0 }
    }

    fn sleep(&mut self) {
        if self.seconds_awake != 0.0 {
            self.seconds_awake = 0.0;
            self.effect.clear();
        }
    }

    #[inline(always)]
    fn add(&mut self, input: &Block, tick_seconds: f32, wet: &mut Stereo) {
        let fed = is_audible(input);
        if !fed && self.seconds_awake == 0.0 {
            return;
        }
        let output = self.effect.process(input);
        for (wet, output) in wet.as_flattened_mut().iter_mut().zip(output.as_flattened()) {
            *wet += output;
        }
        if fed || is_audible(&output[0]) || is_audible(&output[1]) {
            self.seconds_awake = E::MEMORY_SECONDS + 2.0 * tick_seconds;
        } else if self.seconds_awake > tick_seconds {
            self.seconds_awake -= tick_seconds;
        } else {
            self.sleep();
        }
    }
}

pub struct Effects {
    pub level: Level,
    tick_seconds: f32,
    chorus: Sleeper<Chorus>,
    reverb: Sleeper<Reverb>,
    output: Output,
    enabled: bool,
    /// Whether the voices are heard here too, beside what the effects make of them.
    has_dry: bool,
    /// Follows `enabled` from 0 to 1.
    wet_gain: f32,
    /// What comes back during the current tick.
    wet: Stereo,
}

impl Effects {
    pub fn new(rate: SampleRate, level: Level) -> Self {
        Self {
            level,
            tick_seconds: rate.tick_seconds(),
            chorus: Sleeper::new(Chorus::new(rate)),
            reverb: Sleeper::new(Reverb::new(rate)),
            output: Output::new(rate),
            enabled: true,
            has_dry: true,
            wet_gain: 1.0,
            wet: Stereo::default(),
        }
    }

    /// Drops the tails and finishes any fade.
    pub fn clear(&mut self) {
        self.chorus.sleep();
        self.reverb.sleep();
        self.output.clear();
        self.wet_gain = if self.enabled { 1.0 } else { 0.0 };
        self.wet = Stereo::default();
    }

    pub fn set(&mut self, enabled: bool, volume_decibels: f32) {
        self.enabled = enabled;
        self.output.set_volume(volume_decibels);
    }

    pub fn set_routing(&mut self, symphonic: bool, has_dry: bool) {
        self.chorus.effect.set_symphonic(symphonic, self.chorus.seconds_awake == 0.0);
        self.has_dry = has_dry;
    }

    /// Whether the voices need to fill the send buses.
    pub fn wants_sends(&self) -> bool {
        self.enabled || self.wet_gain > 0.0
    }

    pub fn is_silent(&self) -> bool {
        self.chorus.seconds_awake == 0.0
            && self.reverb.seconds_awake == 0.0
            && self.output.is_silent()
    }

    /// Writes `frames` of the current tick.
    pub fn render(
        &mut self,
        buses: &Buses,
        frames: Range<usize>,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let dry = if self.has_dry { [&buses.left, &buses.right] } else { [&[0.0; TICK_FRAMES]; 2] };
        dispatch!(self.level, simd => {
            let sides = [(&mut *left, dry[0]), (&mut *right, dry[1])];
            for ((output, dry), wet) in sides.into_iter().zip(&self.wet) {
                let inputs = dry[frames.clone()].iter().zip(&wet[frames.clone()]);
                output.iter_mut().zip(inputs).for_each(|(output, (dry, wet))| *output = dry + wet);
            }
            self.output.process(simd, left, right);
        });
    }

    pub fn finish_tick(&mut self, buses: &Buses) {
        self.output.finish_tick();
        self.wet = Stereo::default();
        if !self.wants_sends() {
            self.chorus.sleep();
            self.reverb.sleep();
            return;
        }
        dispatch!(self.level, _ => {
            self.chorus.add(&buses.chorus, self.tick_seconds, &mut self.wet);
            self.reverb.add(&buses.reverb, self.tick_seconds, &mut self.wet);
        });
        if !self.enabled || self.wet_gain < 1.0 {
            self.fade();
        }
    }

    fn fade(&mut self) {
        let (from, step) = (self.wet_gain, self.tick_seconds / SWITCH_SECONDS);
        self.wet_gain = (from + if self.enabled { step } else { -step }).clamp(0.0, 1.0);
        let slope = (self.wet_gain - from) / TICK_FRAMES as f32;
        for (frame, sample) in self.wet.iter_mut().flat_map(|side| side.iter_mut().enumerate()) {
            *sample *= from + slope * (frame + 1) as f32;
        }
    }
}
