//! The audio-rate part of the waveform readout. Vectors run along time.

use std::ops::Range;

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

use crate::clock::{Block, TICK_FRAMES};
use crate::tone::Waveform;
use crate::voices::{Buses, FRAMES_LEFT};

const WIDTH: usize = 16;

/// A place in a waveform, moving on by `step` each frame. Both have 32 fraction bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub position: u64,
    pub step: u64,
    /// Once it has gone round, the sample before the loop's first is the loop's last.
    has_looped: bool,
}

/// Gains for one tick. `left` and `right` are the value at its end and the slope per frame left.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gains {
    pub left: (f32, f32),
    pub right: (f32, f32),
    pub chorus: f32,
    pub reverb: f32,
}

/// Four neighbouring samples for each frame, packed two to a word; zero outside the frames read.
#[derive(Default)]
struct Taps {
    earlier: [u32; TICK_FRAMES],
    later: [u32; TICK_FRAMES],
    fraction: [u32; TICK_FRAMES],
}

impl Taps {
    #[inline(always)]
    fn set(&mut self, frame: usize, samples: [i16; 4], position: u64) {
        let pair = |low: i16, high: i16| u32::from(low as u16) | u32::from(high as u16) << 16;
        self.earlier[frame] = pair(samples[0], samples[1]);
        self.later[frame] = pair(samples[2], samples[3]);
        self.fraction[frame] = position as u32;
    }
}

impl Cursor {
    /// Whether nothing is left to read.
    pub fn has_finished(&self, waveform: &Waveform) -> bool {
        waveform.repeat().is_none() && self.index() > waveform.samples().len()
    }

    pub fn index(&self) -> usize {
        (self.position >> 32) as usize
    }

    #[inline(always)]
    fn read(&mut self, waveform: &Waveform, frames: Range<usize>) -> Taps {
        let (samples, repeat) = (waveform.samples(), waveform.repeat());
        let mut taps = Taps::default();
        let (first, end) = match &repeat {
            Some(repeat) => (if self.has_looped { repeat.start } else { 0 }, repeat.end),
            None => (0, samples.len()),
        };
        let furthest = ((self.position + self.step * frames.len() as u64) >> 32) as usize;
        if self.index() > first && furthest + 2 < end {
            for frame in frames.start..frames.end.min(TICK_FRAMES) {
                if let Some(&[a, b, c, d]) = samples.get(self.index() - 1..self.index() + 3) {
                    taps.set(frame, [a, b, c, d], self.position);
                }
                self.position += self.step;
            }
        } else {
            for frame in frames {
                taps.set(frame, self.read_near_an_edge(samples, repeat.as_ref()), self.position);
                self.position += self.step;
            }
        }
        taps
    }

    fn read_near_an_edge(&mut self, samples: &[i16], repeat: Option<&Range<usize>>) -> [i16; 4] {
        if let Some(repeat) = repeat.filter(|repeat| self.index() >= repeat.end) {
            let start = (repeat.start as u64) << 32;
            self.position = start + (self.position - start) % ((repeat.len() as u64) << 32);
            self.has_looped = true;
        }
        [-1, 0, 1, 2].map(|offset| {
            let index = self.index() as isize + offset;
            let wrapped = repeat
                .filter(|repeat| self.has_looped || index >= repeat.end as isize)
                .map_or(index, |repeat| {
                    let start = repeat.start as isize;
                    start + (index - start).rem_euclid(repeat.len() as isize)
                });
            usize::try_from(wrapped).ok().and_then(|index| samples.get(index)).map_or(0, |tap| *tap)
        })
    }
}

/// Adds `frames` of the tick to the buses, by four-point Hermite interpolation.
#[inline(always)]
pub fn render<S: Simd>(
    simd: S,
    waveform: &Waveform,
    cursor: &mut Cursor,
    gains: &Gains,
    frames: Range<usize>,
    buses: &mut Buses,
) {
    let taps = cursor.read(waveform, frames);
    for start in (0..TICK_FRAMES).step_by(WIDTH) {
        let chunk = start..start + WIDTH;
        let (before, from) = unpack(u32x16::from_slice(simd, &taps.earlier[chunk.clone()]));
        let (to, after) = unpack(u32x16::from_slice(simd, &taps.later[chunk.clone()]));
        let fraction = (u32x16::from_slice(simd, &taps.fraction[chunk]) >> 8).cast_signed();
        let fraction = fraction.to_float::<f32x16<S>>() * (1.0 / (1 << 24) as f32);

        let slope = (to - before) * 0.5;
        let cubic = (from - to).mul_add(1.5, (after - before) * 0.5);
        let quadratic = to - from - slope - cubic;
        let output =
            cubic.mul_add(fraction, quadratic).mul_add(fraction, slope).mul_add(fraction, from);

        let ramp = f32x16::from_slice(simd, &FRAMES_LEFT[start..start + WIDTH]);
        let left = output * ramp.mul_add(gains.left.1, gains.left.0);
        let right = output * ramp.mul_add(gains.right.1, gains.right.0);
        add(&mut buses.left, start, left);
        add(&mut buses.right, start, right);
        add(&mut buses.chorus, start, (left + right) * gains.chorus);
        add(&mut buses.reverb, start, (left + right) * gains.reverb);
    }
}

#[inline(always)]
fn unpack<S: Simd>(pairs: u32x16<S>) -> (f32x16<S>, f32x16<S>) {
    let pairs: i32x16<S> = pairs.cast_signed();
    (((pairs << 16) >> 16).to_float(), (pairs >> 16).to_float())
}

#[inline(always)]
fn add<S: Simd>(bus: &mut Block, start: usize, signal: f32x16<S>) {
    let chunk = &mut bus[start..start + WIDTH];
    (f32x16::from_slice(signal.simd, chunk) + signal).store_slice(chunk);
}
