//! The audio-rate part of the FM voice: one layer per vector lane, sixteen lanes to a group.

use std::ops::Range;

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

use super::Group;
use crate::tone::Wave;
use crate::voices::{Buses, frames_left};

pub const WIDTH: usize = 16;

/// Modulation is turned into an integer this many bits short of a phase, so that it can reach
/// 16 turns either way before the shift wraps it.
const HEADROOM_BITS: u32 = 5;
/// One turn of modulation.
pub const MODULATION_TURN: f32 = (1u32 << (32 - HEADROOM_BITS)) as f32;
const SECOND_HALF: u32 = 1 << 31;
const SECOND_QUARTER: u32 = 1 << 30;

/// One value per lane.
pub type Row<T = f32> = [T; WIDTH];

#[inline(always)]
pub fn load<S: Simd>(simd: S, row: &Row) -> f32x16<S> {
    f32x16::load_array_ref(simd, row)
}

/// A straight line across one tick.
#[derive(Clone, Debug, Default)]
pub struct Ramp {
    pub end: Row,
    /// What to add to `end` for each frame left in the tick.
    pub slope: Row,
}

impl Ramp {
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, frames_left: f32x16<S>) -> f32x16<S> {
        load(simd, &self.slope).mul_add(frames_left, load(simd, &self.end))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Oscillator {
    /// A whole turn is 2^32.
    pub phase: Row<u32>,
    pub step: Row<u32>,
    /// The wave is negative where the phase has one of these bits.
    pub negative_bits: Row<u32>,
    /// The wave is silent where the phase has one of these bits.
    pub silent_bits: Row<u32>,
    pub gain: Ramp,
}

/// A waveform's `negative_bits` and `silent_bits`.
pub const fn wave_bits(wave: Wave) -> (u32, u32) {
    match wave {
        Wave::Sine => (SECOND_HALF, 0),
        Wave::HalfSine => (0, SECOND_HALF),
        Wave::AbsoluteSine => (0, 0),
        Wave::QuarterPulses => (0, SECOND_QUARTER),
    }
}

impl Oscillator {
    #[inline(always)]
    fn next<S: Simd>(&mut self, simd: S, modulation: f32x16<S>, left: f32x16<S>) -> f32x16<S> {
        let bits = |row: &Row<u32>| u32x16::load_array_ref(simd, row);
        let own_phase = bits(&self.phase) + bits(&self.step);
        own_phase.store_array(&mut self.phase);
        let phase = own_phase + (modulation.to_int::<i32x16<S>>().cast_unsigned() << HEADROOM_BITS);

        // Half a turn maps to -1..1, where the sine's arch is cos(x·π/2): a minimax polynomial
        // of degree 8 is within 1e-7 of it.
        let centred: f32x16<S> = ((phase << 1) ^ SECOND_HALF).cast_signed().to_float();
        let position = centred * (1.0 / SECOND_HALF as f32);
        let square = position * position;
        let arch = square
            .mul_add(0.000_858_19, -0.020_810_63)
            .mul_add(square, 0.253_650_74)
            .mul_add(square, -1.233_698_2)
            .mul_add(square, 0.999_999_94);

        let signed = f32x16::from_bits(arch.to_bits() ^ (phase & bits(&self.negative_bits)));
        let sounds = (phase & bits(&self.silent_bits)).simd_eq(0);
        signed * sounds.select(self.gain.at(simd, left), f32x16::splat(simd, 0.0))
    }
}

/// All that the kernel reads and writes for one group.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
pub struct Signals {
    /// The modulator, then the carrier.
    pub oscillators: [Oscillator; 2],
    /// The modulator's last two outputs.
    pub history: [Row; 2],
    /// Times the sum of `history`, in `MODULATION_TURN`s.
    pub feedback: Row,
    /// Times the modulator's output, in `MODULATION_TURN`s; 0 in the additive connection.
    pub depth: Row,
    /// 1 in the additive connection, else 0.
    pub direct: Row,
    pub left: Ramp,
    pub right: Ramp,
    pub chorus: Row,
    pub reverb: Row,
}

/// Writes `frames` of the tick. Groups are the inner loop: they are independent, so the processor
/// overlaps their feedback chains, and each bus needs only one horizontal sum per frame.
#[inline(always)]
pub fn render<S: Simd, const SENDS: bool>(
    simd: S,
    groups: &mut [Group],
    frames: Range<usize>,
    buses: &mut Buses,
) {
    for frame in frames {
        let ramp = f32x16::splat(simd, frames_left(frame));
        let [mut left, mut right, mut chorus, mut reverb] = [f32x16::splat(simd, 0.0); 4];
        for group in groups.iter_mut().filter(|group| group.active != 0) {
            let signals = &mut group.signals;
            let [modulator, carrier] = &mut signals.oscillators;
            let last = load(simd, &signals.history[0]);
            let feedback = (last + load(simd, &signals.history[1])) * load(simd, &signals.feedback);
            let modulation = modulator.next(simd, feedback, ramp);
            signals.history = [modulation.to_array(), last.to_array()];

            let carried = carrier.next(simd, modulation * load(simd, &signals.depth), ramp);
            let output = modulation.mul_add(load(simd, &signals.direct), carried);
            let (to_left, to_right) = (signals.left.at(simd, ramp), signals.right.at(simd, ramp));
            left = output.mul_add(to_left, left);
            right = output.mul_add(to_right, right);
            if SENDS {
                let both = output * (to_left + to_right);
                chorus = both.mul_add(load(simd, &signals.chorus), chorus);
                reverb = both.mul_add(load(simd, &signals.reverb), reverb);
            }
        }
        buses.left[frame] += left.reduce_sum();
        buses.right[frame] += right.reduce_sum();
        if SENDS {
            buses.chorus[frame] += chorus.reduce_sum();
            buses.reverb[frame] += reverb.reduce_sum();
        }
    }
}
