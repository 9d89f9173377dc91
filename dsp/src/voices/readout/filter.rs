//! The two-pole low-pass filter. Each sample waits for the last, so sixteen voices go through it
//! side by side, one to a lane.

use std::f32::consts::PI;
use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};

use crate::clock::{Block, TICK_FRAMES};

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
        for start in (0..TICK_FRAMES).step_by(LANES) {
            let mut rows = [band; LANES];
            for (row, signal) in rows.iter_mut().zip(&self.signals) {
                *row = f32x16::from_slice(simd, &signal[start..start + LANES]);
            }
            transpose(&mut rows);
            for (frame, row) in (start..).zip(&mut rows) {
                if frames.contains(&frame) {
                    let gap = *row - low;
                    let rise = gap.mul_add(third, band * second);
                    band = gap.mul_add(second * 2.0, band * first.mul_add(2.0, -1.0));
                    (*row, low) = (low + rise, rise.mul_add(2.0, low));
                }
            }
            transpose(&mut rows);
            for (row, signal) in rows.iter().zip(&mut self.signals) {
                row.store_slice(&mut signal[start..start + LANES]);
            }
        }
        band.store_array(&mut self.band);
        low.store_array(&mut self.low);
    }
}

/// Four perfect shuffles swap rows and columns.
#[inline(always)]
fn transpose<S: Simd>(rows: &mut [f32x16<S>; LANES]) {
    for _ in 0..4 {
        let before = *rows;
        for index in 0..LANES / 2 {
            (rows[2 * index], rows[2 * index + 1]) =
                before[index].interleave(before[index + LANES / 2]);
        }
    }
}
