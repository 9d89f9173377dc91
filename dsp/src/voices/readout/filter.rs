//! The two-pole low-pass filter. Each sample waits for the last, so sixteen voices go through it
//! side by side, one to a lane.

use std::f32::consts::PI;
use std::ops::Range;

use fearless_simd::{f32x4, f32x16, prelude::*};

use crate::clock::{Block, TICK_FRAMES};
use crate::voices::shuffle::{blocks, joined, transpose_within_blocks};

pub const LANES: usize = 16;
/// The highest cutoff, as a share of the sample rate.
const HIGHEST_TURNS: f32 = 0.45;

/// One voice's state-variable filter, which stays smooth while its cutoff moves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Filter {
    /// The cutoff as a share of the sample rate.
    pub turns: f32,
    /// 1 / Q.
    pub damping: f32,
    /// The two integrators.
    pub band: f32,
    pub low: f32,
}

/// Voices that are waiting to be filtered.
#[derive(Default)]
#[repr(align(64))]
pub struct Batch {
    pub signals: [Block; LANES],
    turns: [f32; LANES],
    damping: [f32; LANES],
    band: [f32; LANES],
    low: [f32; LANES],
}

impl Batch {
    pub fn put(&mut self, lane: usize, filter: &Filter) {
        (self.turns[lane], self.damping[lane]) = (filter.turns, filter.damping);
        (self.band[lane], self.low[lane]) = (filter.band, filter.low);
    }

    /// Hands the state back, and leaves the lane at rest.
    pub fn take(&mut self, lane: usize, filter: &mut Filter) {
        (filter.band, filter.low) = (self.band[lane], self.low[lane]);
        self.put(lane, &Filter::default());
    }

    /// Filters `frames` of every signal.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, frames: Range<usize>) {
        // The tangent, as a continued fraction that is within 0.01 % up to the highest cutoff.
        let angle = f32x16::load_array_ref(simd, &self.turns).min(HIGHEST_TURNS) * PI;
        let square = angle * angle;
        let warped = angle * (square - 105.0).mul_add(square, 945.0)
            / square.mul_add(15.0, -420.0).mul_add(square, 945.0);
        let damping = f32x16::load_array_ref(simd, &self.damping);
        let first = f32x16::splat(simd, 1.0) / warped.mul_add(warped + damping, 1.0);
        let (second, third) = (first * warped, first * warped * warped);

        let mut band = f32x16::load_array_ref(simd, &self.band);
        let mut low = f32x16::load_array_ref(simd, &self.low);
        for four in frames.start / 4..frames.end.min(TICK_FRAMES).div_ceil(4) {
            // Four frames of each signal are a block, which is turned on its side with three more.
            let mut rows = [band; 4];
            for (place, row) in rows.iter_mut().enumerate() {
                let mut blocks = [f32x4::splat(simd, 0.0); 4];
                for (index, block) in blocks.iter_mut().enumerate() {
                    let signal = self.signals[4 * index + place].as_chunks().0;
                    *block = f32x4::load_array_ref(simd, &signal[four]);
                }
                *row = joined(blocks);
            }
            rows = transpose_within_blocks(rows);
            for (frame, row) in (4 * four..).zip(&mut rows) {
                if frames.contains(&frame) {
                    let gap = *row - low;
                    let rise = gap.mul_add(third, band * second);
                    band = gap.mul_add(second * 2.0, band * first.mul_add(2.0, -1.0));
                    (*row, low) = (low + rise, rise.mul_add(2.0, low));
                }
            }
            for (place, row) in transpose_within_blocks(rows).into_iter().enumerate() {
                for (index, block) in blocks(row).into_iter().enumerate() {
                    block.store_array(&mut self.signals[4 * index + place].as_chunks_mut().0[four]);
                }
            }
        }
        band.store_array(&mut self.band);
        low.store_array(&mut self.low);
    }
}
