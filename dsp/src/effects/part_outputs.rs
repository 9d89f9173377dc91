//! A dry output for each part, through an output stage of its own.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::output::Output;
use crate::clock::SampleRate;
use crate::midi::Part;
use crate::voices::PartBuses;

pub struct PartOutputs {
    pub buses: PartBuses,
    stages: [Output; Part::COUNT],
    level: Level,
}

impl PartOutputs {
    pub fn new(rate: SampleRate, level: Level) -> Self {
        Self { buses: PartBuses::default(), stages: [Output::new(rate); Part::COUNT], level }
    }

    pub fn clear(&mut self) {
        self.buses = PartBuses::default();
        self.stages.iter_mut().for_each(Output::clear);
    }

    pub fn set_volume(&mut self, decibels: f32) {
        self.stages.iter_mut().for_each(|stage| stage.set_volume(decibels));
    }

    /// Hands over `frames` of the current tick.
    pub fn render(&mut self, frames: Range<usize>, mut output: impl FnMut(Part, [&[f32]; 2])) {
        for ((part, sides), stage) in Part::all().zip(&mut self.buses).zip(&mut self.stages) {
            let [left, right] = sides.each_mut().map(|side| &mut side[frames.clone()]);
            if !stage.is_at_rest() || left.iter().chain(&*right).any(|sample| *sample != 0.0) {
                dispatch!(self.level, simd => stage.process(simd, left, right));
                output(part, [left, right]);
            }
        }
    }

    /// Says whether all are silent.
    pub fn finish_tick(&mut self) -> bool {
        self.buses = PartBuses::default();
        self.stages.iter_mut().for_each(Output::finish_tick);
        self.stages.iter().all(Output::is_silent)
    }
}
