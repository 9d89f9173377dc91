//! The control-rate part of the FM voice: envelopes, smoothing and the LFOs, a group at a time.
//!
//! Levels are attenuations in octaves (6.02 dB), so that they add; rates are per tick.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

use super::kernel::Signals;
use super::oscillator::{Ramp, Row, load};
use super::rows::rows;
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

/// Some lanes of a group, moving on by the rest of a tick.
#[derive(Clone, Copy)]
pub struct Advance<S: Simd> {
    simd: S,
    lanes: mask32x16<S>,
    frames: f32,
    smoothing: f32,
    lfos: Lfos,
}

/// `2^power` within 3e-6, and exactly 1 at 0.
#[inline(always)]
pub fn exp2<S: Simd>(power: f32x16<S>) -> f32x16<S> {
    let power = power.max(-40.0);
    let whole = power.round_ties_even();
    let rest = power - whole;
    let mut mantissa = f32x16::splat(rest.simd, EXP2_SERIES[5]);
    for term in EXP2_SERIES[..5].iter().rev() {
        mantissa = mantissa.mul_add(rest, *term);
    }
    f32x16::from_bits(mantissa.to_bits() + (whole.to_int::<i32x16<S>>().cast_unsigned() << 23))
}

impl<S: Simd> Advance<S> {
    #[inline(always)]
    pub fn new(simd: S, lanes: u16, frames: usize, smoothing: f32, lfos: Lfos) -> Self {
        let lanes = mask32x16::from_bitmask(simd, lanes.into());
        Self { simd, lanes, frames: frames as f32, smoothing, lfos }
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
        let fade = over.select(self.splat(0.0), fade.min(1.0));
        self.store(&mut controls.fade, fade);

        self.aim(&mut signals.left, self.smooth(&mut controls.left) * fade);
        self.aim(&mut signals.right, self.smooth(&mut controls.right) * fade);
        self.store(&mut signals.chorus, self.smooth(&mut controls.chorus));
        self.store(&mut signals.reverb, self.smooth(&mut controls.reverb));
        (over & self.lanes).to_bitmask() as u16
    }

    /// Sets the phase steps of the whole group.
    #[inline(always)]
    pub fn tune(self, controls: &Controls, signals: &mut Signals) {
        for (operator, oscillator) in controls.operators.iter().zip(&mut signals.oscillators) {
            let vibrato = exp2(self.load(&operator.vibrato) * self.lfos.vibrato);
            let step = (self.load(&operator.step) * vibrato).min(HIGHEST_STEP);
            step.to_int::<i32x16<S>>().cast_unsigned().store_array(&mut oscillator.step);
        }
    }

    /// Returns the lanes whose envelope has ended.
    #[inline(always)]
    fn envelope(self, operator: &mut OperatorControls) -> mask32x16<S> {
        let ticks = self.frames / TICK_FRAMES as f32;
        let (before, attack) = (self.load(&operator.envelope), self.load(&operator.attack));
        let distance = (before + ATTACK_OVERSHOOT_OCTAVES) * exp2(attack * -ticks);
        let risen = (distance - ATTACK_OVERSHOOT_OCTAVES).max(0.0);

        let decay_level = self.load(&operator.decay_level);
        let fallen = before.simd_lt(decay_level).select(
            self.load(&operator.decay).mul_add(ticks, before).min(decay_level),
            self.load(&operator.second_decay).mul_add(ticks, before),
        );

        let attacking = attack.simd_gt(0.0);
        self.store(&mut operator.envelope, attacking.select(risen, fallen.min(FLOOR_OCTAVES)));
        self.store(&mut operator.attack, risen.simd_gt(0.0).select(attack, self.splat(0.0)));
        !attacking & fallen.simd_ge(self.load(&operator.end))
    }

    #[inline(always)]
    fn gain(self, operator: &OperatorControls) -> f32x16<S> {
        let steady = self.load(&operator.envelope) + self.load(&operator.level.value);
        exp2(-self.load(&operator.tremolo).mul_add(self.lfos.tremolo, steady))
    }

    #[inline(always)]
    fn aim(self, ramp: &mut Ramp, end: f32x16<S>) {
        self.store(&mut ramp.slope, (self.load(&ramp.end) - end) * (1.0 / self.frames));
        self.store(&mut ramp.end, end);
    }

    #[inline(always)]
    fn smooth(self, smoothed: &mut Smoothed) -> f32x16<S> {
        let (value, target) = (self.load(&smoothed.value), self.load(&smoothed.target));
        let gap = target - value;
        let value = gap.abs().simd_lt(SETTLED).select(target, gap.mul_add(self.smoothing, value));
        self.store(&mut smoothed.value, value);
        value
    }

    #[inline(always)]
    fn settle(self, smoothed: &mut Smoothed) -> f32x16<S> {
        let target = self.load(&smoothed.target);
        self.store(&mut smoothed.value, target);
        target
    }

    #[inline(always)]
    fn splat(self, value: f32) -> f32x16<S> {
        f32x16::splat(self.simd, value)
    }

    #[inline(always)]
    fn load(self, row: &Row) -> f32x16<S> {
        load(self.simd, row)
    }

    #[inline(always)]
    fn store(self, row: &mut Row, value: f32x16<S>) {
        self.lanes.select(value, self.load(row)).store_array(row);
    }
}
