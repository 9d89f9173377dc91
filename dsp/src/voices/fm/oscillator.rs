//! Sixteen operators side by side: their phases, waveforms and gains.

use fearless_simd::prelude::*;

use super::control::exp2;
use super::rows::rows;
use super::slice::Slice;
use crate::tone::Wave;
use crate::voices::FRAMES_LEFT;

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

/// A straight line across one tick.
#[derive(Clone, Debug, Default)]
pub struct Ramp {
    pub end: Row,
    /// What to add to `end` for each frame left in the tick.
    pub slope: Row,
}

rows!(Ramp { end, slope });

impl Ramp {
    #[inline(always)]
    pub fn at<S: Simd>(&self, slice: Slice<S>, frame: usize) -> S::f32s {
        slice.load(&self.slope).mul_add(FRAMES_LEFT[frame], slice.load(&self.end))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Oscillator {
    /// A whole turn is 2^32.
    pub phase: Row<u32>,
    pub step: Row<u32>,
    /// The wave is negative where the phase has one of these bits.
    negative_bits: Row<u32>,
    /// The wave is silent where the phase has one of these bits.
    silent_bits: Row<u32>,
    pub gain: Ramp,
    /// All ones where the sine runs at twice the phase.
    doubled: Row<u32>,
    /// All ones where the wave steps to full level at phase 0, in place of a sine.
    stepped: Row<u32>,
    /// What such a wave gains in octaves, for each unit of phase away from its step.
    fall: Row,
}

rows!(Oscillator { phase, step, negative_bits, silent_bits, gain, doubled, stepped, fall });

impl Oscillator {
    pub fn set_wave(&mut self, lane: usize, wave: Wave) {
        (self.negative_bits[lane], self.silent_bits[lane]) = match wave {
            Wave::Sine | Wave::Square | Wave::LogSaw => (SECOND_HALF, 0),
            Wave::HalfSine | Wave::CamelSine => (0, SECOND_HALF),
            Wave::AbsoluteSine => (0, 0),
            Wave::QuarterPulses => (0, SECOND_QUARTER),
            Wave::EvenSine => (SECOND_HALF, SECOND_HALF),
        };
        let all_if = |set: bool| if set { u32::MAX } else { 0 };
        self.doubled[lane] = all_if(matches!(wave, Wave::EvenSine | Wave::CamelSine));
        self.stepped[lane] = all_if(matches!(wave, Wave::Square | Wave::LogSaw));
        self.fall[lane] =
            if wave == Wave::LogSaw { -Wave::LOG_SAW_OCTAVES / SECOND_HALF as f32 } else { 0.0 };
    }

    /// The next sample; `running` stands in for `phase`. Only `WIDE` has the last four waveforms,
    /// and the first four come out the same either way.
    #[inline(always)]
    pub fn next<S: Simd, const WIDE: bool>(
        &self,
        slice: Slice<S>,
        running: &mut S::u32s,
        modulation: S::f32s,
        frame: usize,
    ) -> S::f32s {
        *running += slice.load_bits(&self.step);
        let offset = modulation.to_int::<S::i32s>().cast_unsigned();
        let phase = *running + (offset << HEADROOM_BITS);
        let sounds = (phase & slice.load_bits(&self.silent_bits)).simd_eq(0);
        let (signed, magnitude) = if WIDE {
            let doubled = phase + (phase & slice.load_bits(&self.doubled));
            let from_step = phase.cast_signed().to_float::<S::f32s>().abs();
            let (is_sine, sine) = (
                slice.load_bits(&self.stepped).simd_eq(0),
                arch::<S>((doubled << 1) ^ SECOND_HALF),
            );
            (doubled, is_sine.select(sine, exp2(slice.simd, from_step * slice.load(&self.fall))))
        } else {
            (phase, arch::<S>((phase << 1) ^ SECOND_HALF))
        };
        let sign = signed & slice.load_bits(&self.negative_bits);
        let gain = S::f32s::from_bits(self.gain.at(slice, frame).to_bits() ^ sign);
        magnitude * sounds.select(gain, slice.splat(0.0))
    }
}

/// Half a turn maps to -1..1, where the sine's arch is cos(x·π/2); a minimax polynomial of degree 8
/// is within 1e-7 of it. The terms are paired to shorten the feedback chain.
#[inline(always)]
fn arch<S: Simd>(centred: S::u32s) -> S::f32s {
    let position = centred.cast_signed().to_float::<S::f32s>() * (1.0 / SECOND_HALF as f32);
    let square = position * position;
    let fourth = square * square;
    let high = fourth.mul_add(0.000_858_19, square.mul_add(-0.020_810_63, 0.253_650_74));
    high.mul_add(fourth, square.mul_add(-1.233_698_2, 0.999_999_94))
}
