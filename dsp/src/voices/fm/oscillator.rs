//! Sixteen operators side by side: their phases, waveforms and gains.

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

use super::control::exp2;
use super::rows::rows;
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

rows!(Ramp { end, slope });

impl Ramp {
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, frame: usize) -> f32x16<S> {
        load(simd, &self.slope).mul_add(FRAMES_LEFT[frame], load(simd, &self.end))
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
        running: &mut u32x16<S>,
        modulation: f32x16<S>,
        frame: usize,
    ) -> f32x16<S> {
        let simd = modulation.simd;
        *running += bits(simd, &self.step);
        let offset = modulation.to_int::<i32x16<S>>().cast_unsigned();
        let phase = *running + (offset << HEADROOM_BITS);
        let sounds = (phase & bits(simd, &self.silent_bits)).simd_eq(0);
        let (signed, magnitude) = if WIDE {
            let doubled = phase + (phase & bits(simd, &self.doubled));
            let from_step = phase.cast_signed().to_float::<f32x16<S>>().abs();
            let (is_sine, sine) =
                (bits(simd, &self.stepped).simd_eq(0), arch((doubled << 1) ^ SECOND_HALF));
            (doubled, is_sine.select(sine, exp2(from_step * load(simd, &self.fall))))
        } else {
            // The offset comes last, to shorten the feedback chain.
            (phase, arch(((*running << 1) ^ SECOND_HALF) + (offset << (HEADROOM_BITS + 1))))
        };
        let sign = signed & bits(simd, &self.negative_bits);
        let gain = f32x16::from_bits(self.gain.at(simd, frame).to_bits() ^ sign);
        magnitude * sounds.select(gain, f32x16::splat(simd, 0.0))
    }
}

#[inline(always)]
fn bits<S: Simd>(simd: S, row: &Row<u32>) -> u32x16<S> {
    u32x16::load_array_ref(simd, row)
}

/// Half a turn maps to -1..1, where the sine's arch is cos(x·π/2); a minimax polynomial of degree 8
/// is within 1e-7 of it. The terms are paired to shorten the feedback chain.
#[inline(always)]
fn arch<S: Simd>(centred: u32x16<S>) -> f32x16<S> {
    let position = centred.cast_signed().to_float::<f32x16<S>>() * (1.0 / SECOND_HALF as f32);
    let square = position * position;
    let fourth = square * square;
    let high = fourth.mul_add(0.000_858_19, square.mul_add(-0.020_810_63, 0.253_650_74));
    high.mul_add(fourth, square.mul_add(-1.233_698_2, 0.999_999_94))
}
