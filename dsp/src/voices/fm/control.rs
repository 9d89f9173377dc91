//! The control-rate part of the FM voice: envelopes, smoothing and the LFOs, a vector at a time.
//!
//! Levels are attenuations in octaves (6.02 dB), so that they add; rates are per tick.

use std::hint::black_box;

use fearless_simd::prelude::*;

use super::kernel::Signals;
use super::oscillator::{Ramp, Row};
use super::rows::rows;
use super::slice::Slice;
use crate::clock::TICK_FRAMES;
use crate::voices::{DECIBELS_PER_OCTAVE, EXP2_SERIES, Lfos, SETTLED};

/// Where an envelope starts and ends: the chip's 96 dB.
pub const FLOOR_OCTAVES: f32 = 96.0 / DECIBELS_PER_OCTAVE;
/// The chip's attack approaches a point this far above full level, and so arrives in finite time.
const ATTACK_OVERSHOOT_OCTAVES: f32 = 0.8 / DECIBELS_PER_OCTAVE;
/// The highest phase step below half a turn that an `f32` holds.
const HIGHEST_STEP: f32 = 2_147_483_520.0;

/// A value that follows its target smoothly.
#[derive(Clone, Debug, Default)]
pub struct Smoothed {
    pub value: Row,
    pub target: Row,
}

rows!(Smoothed { value, target });

#[derive(Clone, Debug, Default)]
pub struct OperatorControls {
    pub envelope: Row,
    /// Halvings of the distance to full level per tick; 0 once the attack is over.
    pub attack: Row,
    pub decay: Row,
    pub decay_level: Row,
    pub second_decay: Row,
    pub level: Smoothed,
    /// Where the envelope counts as over.
    pub end: Row,
    pub tremolo: Row,
    /// In octaves of pitch.
    pub vibrato: Row,
    /// The phase step without vibrato.
    pub step: Row,
}

rows!(OperatorControls {
    envelope,
    attack,
    decay,
    decay_level,
    second_decay,
    level,
    end,
    tremolo,
    vibrato,
    step
});

#[derive(Clone, Debug, Default)]
#[repr(align(64))]
pub struct Controls {
    /// The modulator, then the carrier.
    pub operators: [OperatorControls; 2],
    pub left: Smoothed,
    pub right: Smoothed,
    pub chorus: Smoothed,
    pub reverb: Smoothed,
    /// Linear, 0 to 1.
    pub fade: Row,
    /// Added to `fade` each tick.
    pub fade_step: Row,
}

rows!(Controls { operators, left, right, chorus, reverb, fade, fade_step });

/// Some lanes of a slice, moving on by the rest of a tick.
#[derive(Clone, Copy)]
pub struct Advance<S: Simd> {
    slice: Slice<S>,
    lanes: S::mask32s,
    /// All ones in those lanes.
    bits: S::u32s,
    frames: f32,
    smoothing: f32,
    lfos: Lfos,
}

/// `2^power` within 3e-6, and exactly 1 at 0.
#[inline(always)]
pub fn exp2<S: Simd>(simd: S, power: S::f32s) -> S::f32s {
    let power = power.max(-40.0);
    let whole = power.round_ties_even();
    let rest = power - whole;
    let mut mantissa = S::f32s::splat(simd, EXP2_SERIES[5]);
    for term in EXP2_SERIES[..5].iter().rev() {
        mantissa = mantissa.mul_add(rest, *term);
    }
    S::f32s::from_bits(mantissa.to_bits() + (whole.to_int::<S::i32s>().cast_unsigned() << 23))
}

impl<S: Simd> Advance<S> {
    #[inline(always)]
    pub fn new(slice: Slice<S>, lanes: u16, frames: usize, smoothing: f32, lfos: Lfos) -> Self {
        let lanes = S::mask32s::from_bitmask(slice.simd, slice.of(lanes).into());
        // Seen as a mask, it would become masked stores, which are very slow in AMD's AVX2.
        let bits = black_box(lanes.to_vector().cast_unsigned());
        Self { slice, lanes, bits, frames: frames as f32, smoothing, lfos }
    }

    /// Puts new lanes where their first ramps start from.
    #[inline(always)]
    pub fn begin(self, controls: &mut Controls, signals: &mut Signals) {
        for (operator, oscillator) in controls.operators.iter_mut().zip(&mut signals.oscillators) {
            self.settle(&mut operator.level);
            self.store(&mut oscillator.gain.end, self.gain(operator));
        }
        self.settle(&mut controls.chorus);
        self.settle(&mut controls.reverb);
        let fade = self.load(&controls.fade);
        self.store(&mut signals.left.end, self.settle(&mut controls.left) * fade);
        self.store(&mut signals.right.end, self.settle(&mut controls.right) * fade);
    }

    /// Aims every ramp at the end of the tick. Returns the lanes that will be silent there.
    #[inline(always)]
    pub fn run(self, controls: &mut Controls, signals: &mut Signals) -> u16 {
        let mut ended = [self.lanes; 2];
        for (index, operator) in controls.operators.iter_mut().enumerate() {
            ended[index] = self.envelope(operator);
            self.smooth(&mut operator.level);
            self.aim(&mut signals.oscillators[index].gain, self.gain(operator));
        }
        let unheard = ended[0] | self.load(&signals.direct).simd_eq(0.0);
        let fade = self.load(&controls.fade) + self.load(&controls.fade_step);
        // The margin keeps rounding from adding a tick to a fade.
        let over = (ended[1] & unheard) | fade.simd_lt(1e-3);
        let fade = over.select(self.slice.splat(0.0), fade.min(1.0));
        self.store(&mut controls.fade, fade);

        self.aim(&mut signals.left, self.smooth(&mut controls.left) * fade);
        self.aim(&mut signals.right, self.smooth(&mut controls.right) * fade);
        self.store(&mut signals.chorus, self.smooth(&mut controls.chorus));
        self.store(&mut signals.reverb, self.smooth(&mut controls.reverb));
        ((over & self.lanes).to_bitmask() as u16) << self.slice.start()
    }

    /// Sets the phase steps of the whole slice.
    #[inline(always)]
    pub fn tune(self, controls: &Controls, signals: &mut Signals) {
        for (operator, oscillator) in controls.operators.iter().zip(&mut signals.oscillators) {
            let vibrato = exp2(self.slice.simd, self.load(&operator.vibrato) * self.lfos.vibrato);
            let step = (self.load(&operator.step) * vibrato).min(HIGHEST_STEP);
            self.slice.store_bits(&mut oscillator.step, step.to_int::<S::i32s>().cast_unsigned());
        }
    }

    /// Returns the lanes whose envelope has ended.
    #[inline(always)]
    fn envelope(self, operator: &mut OperatorControls) -> S::mask32s {
        let ticks = self.frames / TICK_FRAMES as f32;
        let (before, attack) = (self.load(&operator.envelope), self.load(&operator.attack));
        let distance = (before + ATTACK_OVERSHOOT_OCTAVES) * exp2(self.slice.simd, attack * -ticks);
        let risen = (distance - ATTACK_OVERSHOOT_OCTAVES).max(0.0);

        let decay_level = self.load(&operator.decay_level);
        let fallen = before.simd_lt(decay_level).select(
            self.load(&operator.decay).mul_add(ticks, before).min(decay_level),
            self.load(&operator.second_decay).mul_add(ticks, before),
        );

        let attacking = attack.simd_gt(0.0);
        self.store(&mut operator.envelope, attacking.select(risen, fallen.min(FLOOR_OCTAVES)));
        self.store(&mut operator.attack, risen.simd_gt(0.0).select(attack, self.slice.splat(0.0)));
        !attacking & fallen.simd_ge(self.load(&operator.end))
    }

    #[inline(always)]
    fn gain(self, operator: &OperatorControls) -> S::f32s {
        let steady = self.load(&operator.envelope) + self.load(&operator.level.value);
        exp2(self.slice.simd, -self.load(&operator.tremolo).mul_add(self.lfos.tremolo, steady))
    }

    #[inline(always)]
    fn aim(self, ramp: &mut Ramp, end: S::f32s) {
        self.store(&mut ramp.slope, (self.load(&ramp.end) - end) * (1.0 / self.frames));
        self.store(&mut ramp.end, end);
    }

    #[inline(always)]
    fn smooth(self, smoothed: &mut Smoothed) -> S::f32s {
        let (value, target) = (self.load(&smoothed.value), self.load(&smoothed.target));
        let gap = target - value;
        let value = gap.abs().simd_lt(SETTLED).select(target, gap.mul_add(self.smoothing, value));
        self.store(&mut smoothed.value, value);
        value
    }

    #[inline(always)]
    fn settle(self, smoothed: &mut Smoothed) -> S::f32s {
        let target = self.load(&smoothed.target);
        self.store(&mut smoothed.value, target);
        target
    }

    #[inline(always)]
    fn load(self, row: &Row) -> S::f32s {
        self.slice.load(row)
    }

    #[inline(always)]
    fn store(self, row: &mut Row, value: S::f32s) {
        let before = self.load(row).to_bits();
        self.slice.store(row, S::f32s::from_bits(before ^ (before ^ value.to_bits()) & self.bits));
    }
}
