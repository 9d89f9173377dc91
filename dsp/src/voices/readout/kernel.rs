//! The audio-rate part of the waveform readout. Vectors run along time.

use std::ops::Range;

use fearless_simd::{f32x16, i16x32, i32x16, mask32x16, prelude::*, u32x16};

use super::cursor::{Cursor, TAPS, Taps};
use crate::clock::{Block, TICK_FRAMES};
use crate::voices::shuffle::{transpose_blocks, transpose_within_blocks};
use crate::voices::{Buses, FRAMES_LEFT, Stereo};

const WIDTH: usize = 16;
/// A tap is read as the high half of a 32-bit number.
const SPREAD_GAIN: f32 = 65_536.0;

/// An eight-point interpolator as a polynomial in the distance from the middle of the taps. A row
/// is one power, from 0. Its entries weigh the pairs of taps from the middle outward: their sums
/// for even powers, and their differences for odd ones.
///
/// It is a least-squares fit to a pure delay up to 0.36 of the stored rate, weighted towards low
/// frequencies, and held to pass through the samples and to leave a constant alone.
pub const INTERPOLATOR: [[f32; TAPS / 2]; 6] = [
    [0.608_641_9, -0.139_177_92, 0.035_543_185, -0.005_007_157_6],
    [1.220_721_2, -0.095_210_32, 0.015_288_882, -0.001_648_758_8],
    [-0.459_693_43, 0.599_282_74, -0.162_894_77, 0.023_305_448],
    [-0.935_312_1, 0.410_783_47, -0.070_150_964, 0.007_678_266_6],
    [0.100_503_42, -0.170_284_32, 0.082_888_17, -0.013_107_271],
    [0.209_709_02, -0.119_768_776, 0.035_981_74, -0.004_332_926_6],
];

/// Gains for one tick. `left` and `right` are the value at its end and the slope per frame left.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gains {
    pub left: (f32, f32),
    pub right: (f32, f32),
    pub chorus: f32,
    pub reverb: f32,
}

/// What a cursor passed in one tick, ready to be interpolated.
#[derive(Default)]
#[repr(align(64))]
pub struct Gathered {
    taps: Taps,
    /// The fraction of a sample at the tick's first frame, and what each frame adds to it. A loop
    /// takes off whole samples, so the fractions just count on.
    at_frame_0: u32,
    step: u32,
}

impl Gathered {
    #[inline(always)]
    pub fn read(&mut self, samples: &[i16], cursor: &mut Cursor, frames: Range<usize>) {
        self.step = cursor.step as u32;
        self.at_frame_0 =
            (cursor.position as u32).wrapping_sub(self.step.wrapping_mul(frames.start as u32));
        cursor.read(samples, frames, &mut self.taps);
    }
}

/// Writes `frames` of the tick to `output`, whose other frames become 0.
#[inline(always)]
pub fn interpolate<S: Simd>(
    simd: S,
    gathered: &Gathered,
    frames: Range<usize>,
    output: &mut Block,
) {
    let &Gathered { ref taps, at_frame_0, step } = gathered;
    let wanted = (1u64 << frames.end) - (1u64 << frames.start);
    for start in (0..TICK_FRAMES).step_by(WIDTH) {
        if wanted >> start & 0xFFFF == 0 {
            output[start..start + WIDTH].fill(0.0);
            continue;
        }
        let numbers = u32x16::from_fn(simd, |lane| (start + lane) as u32);
        let centred = (numbers * step + (at_frame_0 ^ 1 << 31)).cast_signed();
        let distance = centred.to_float::<f32x16<S>>() * (1.0 / (1u64 << 32) as f32);

        let taps = spread(simd, taps[start..start + WIDTH].as_flattened());
        // A pair of taps at a time, so that only the six terms have to stay in registers.
        let mut terms = [f32x16::splat(simd, -0.0); INTERPOLATOR.len()];
        for pair in (0..TAPS / 2).rev() {
            let (late, early) = (taps[TAPS / 2 + pair], taps[TAPS / 2 - 1 - pair]);
            for (power, term) in terms.iter_mut().enumerate() {
                let taps = if power % 2 == 0 { late + early } else { late - early };
                *term = taps.mul_add(INTERPOLATOR[power][pair] / SPREAD_GAIN, *term);
            }
        }
        let square = distance * distance;
        let low = terms[1].mul_add(distance, terms[0]);
        let middle = terms[3].mul_add(distance, terms[2]);
        let high = terms[5].mul_add(distance, terms[4]);
        let sum = high.mul_add(square, middle).mul_add(square, low);
        let inside = mask32x16::from_bitmask(simd, wanted >> start & 0xFFFF);
        inside.select(sum, f32x16::splat(simd, 0.0)).store_slice(&mut output[start..start + WIDTH]);
    }
}

/// Turns the taps of sixteen frames into a vector for each tap, times `SPREAD_GAIN`.
#[inline(always)]
fn spread<S: Simd>(simd: S, taps: &[i16]) -> [f32x16<S>; TAPS] {
    let mut words = [f32x16::splat(simd, 0.0); 4];
    for (index, words) in words.iter_mut().enumerate() {
        *words = i16x32::from_slice(simd, &taps[32 * index..][..32]).bitcast();
    }
    let mut spread = [f32x16::splat(simd, 0.0); TAPS];
    for (index, pair) in transpose_within_blocks(transpose_blocks(words)).into_iter().enumerate() {
        let pair: i32x16<S> = pair.bitcast();
        spread[2 * index] = (pair << 16).to_float();
        spread[2 * index + 1] = (pair & !0xFFFF).to_float();
    }
    spread
}

/// Adds a signal to the buses, and to its part's own if there is one.
#[inline(always)]
pub fn mix<S: Simd>(
    simd: S,
    signal: &Block,
    gains: &Gains,
    sends: bool,
    buses: &mut Buses,
    mut own: Option<&mut Stereo>,
) {
    for start in (0..TICK_FRAMES).step_by(WIDTH) {
        let signal = f32x16::from_slice(simd, &signal[start..start + WIDTH]);
        let ramp = f32x16::from_slice(simd, &FRAMES_LEFT[start..start + WIDTH]);
        let left = signal * ramp.mul_add(gains.left.1, gains.left.0);
        let right = signal * ramp.mul_add(gains.right.1, gains.right.0);
        add(&mut buses.left, start, left);
        add(&mut buses.right, start, right);
        if sends {
            add(&mut buses.chorus, start, (left + right) * gains.chorus);
            add(&mut buses.reverb, start, (left + right) * gains.reverb);
        }
        if let Some([own_left, own_right]) = &mut own {
            add(own_left, start, left);
            add(own_right, start, right);
        }
    }
}

#[inline(always)]
fn add<S: Simd>(bus: &mut Block, start: usize, signal: f32x16<S>) {
    let chunk = &mut bus[start..start + WIDTH];
    (f32x16::from_slice(signal.simd, chunk) + signal).store_slice(chunk);
}
