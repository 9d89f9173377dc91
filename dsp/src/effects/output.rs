//! The last stage: removes DC, applies the volume and keeps every peak within full scale.
//!
//! With no look-ahead, the limiter rounds off the first peak that passes the knee, then holds
//! that gain so that the peaks after it keep their shape.

use std::f32::consts::TAU;

use fearless_simd::{f32x4, prelude::*};

use super::INAUDIBLE;
use crate::clock::SampleRate;

const DC_CORNER_HZ: f32 = 7.0;
const VOLUME_SMOOTHING_SECONDS: f32 = 0.004;
/// Below this (-3 dB) the signal is untouched.
const KNEE: f32 = 0.708;
/// Approached but never reached (-0.1 dB).
const CEILING: f32 = 0.989;
/// Longer than half a cycle of the lowest bass note, so that the gain does not ripple with it.
const HOLD_SECONDS: f64 = 0.025;
const RELEASE_SECONDS: f32 = 0.12;

#[derive(Clone, Copy, Debug)]
pub struct Output {
    /// Per frame.
    dc_follow: f32,
    volume_follow: f32,
    release: f32,
    hold_frames: u32,

    dc: [f32; 2],
    volume_target: f32,
    /// The volume's distance from its target.
    volume_gap: f32,
    peak: f32,
    hold_left: u32,
}

impl Output {
    pub fn new(rate: SampleRate) -> Self {
        let remaining = |seconds: f32| (-1.0 / (seconds * rate.hz() as f32)).exp();
        Self {
            dc_follow: TAU * DC_CORNER_HZ / rate.hz() as f32,
            volume_follow: remaining(VOLUME_SMOOTHING_SECONDS),
            release: remaining(RELEASE_SECONDS),
            hold_frames: rate.frames(HOLD_SECONDS) as u32,
            dc: [0.0; 2],
            volume_target: 1.0,
            volume_gap: 0.0,
            peak: 0.0,
            hold_left: 0,
        }
    }

    pub fn clear(&mut self) {
        (self.dc, self.volume_gap, self.peak, self.hold_left) = Default::default();
    }

    pub fn set_volume(&mut self, decibels: f32) {
        let target = 10f32.powf(decibels / 20.0);
        self.volume_gap += self.volume_target - target;
        self.volume_target = target;
    }

    pub fn is_silent(&self) -> bool {
        self.dc.iter().all(|dc| dc.abs() < INAUDIBLE)
    }

    /// Whether silence would pass without changing anything.
    pub fn is_at_rest(&self) -> bool {
        self.dc == [0.0; 2] && self.volume_gap == 0.0 && self.peak <= KNEE
    }

    /// Keeps decaying values out of the denormal range.
    pub fn finish_tick(&mut self) {
        let [left, right] = &mut self.dc;
        for value in [left, right, &mut self.volume_gap].into_iter().filter(|v| v.abs() < 1e-12) {
            *value = 0.0;
        }
    }

    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, left: &mut [f32], right: &mut [f32]) {
        // A local copy stays in registers.
        let (mut stage, mut dc) = (*self, both(simd, self.dc));
        if stage.volume_gap == 0.0 && stage.peak <= KNEE && stage.stays_under_the_knee(left, right)
        {
            for (left, right) in left.iter_mut().zip(right) {
                [*left, *right] = stage.centred(&mut dc, [*left, *right], stage.volume_target);
            }
        } else {
            for (left, right) in left.iter_mut().zip(right) {
                [*left, *right] = stage.frame(&mut dc, [*left, *right]);
            }
        }
        *self = Self { dc: [dc[0], dc[1]], ..stage };
    }

    /// Whether the limiter can be left out. Within a tick the DC stays between itself and the input.
    #[inline(always)]
    fn stays_under_the_knee(&self, left: &[f32], right: &[f32]) -> bool {
        let drift = 1.0 + self.dc_follow * left.len() as f32;
        let most =
            (0.999 * KNEE / self.volume_target - self.dc[0].abs().max(self.dc[1].abs())) / drift;
        // No early exit, so that it becomes a vector comparison.
        [left, right]
            .iter()
            .all(|side| side.iter().fold(true, |under, sample| under & (sample.abs() <= most)))
    }

    #[inline(always)]
    fn centred<S: Simd>(&self, dc: &mut f32x4<S>, input: [f32; 2], volume: f32) -> [f32; 2] {
        let input = both(dc.simd, input);
        let centred = (input - *dc) * volume;
        *dc = dc.mul_add(1.0 - self.dc_follow, input * self.dc_follow);
        [centred[0], centred[1]]
    }

    #[inline(always)]
    fn frame<S: Simd>(&mut self, dc: &mut f32x4<S>, input: [f32; 2]) -> [f32; 2] {
        self.volume_gap *= self.volume_follow;
        let volume = self.volume_target + self.volume_gap;
        let [left, right] = self.centred(dc, input, volume);
        if self.peak <= KNEE && left.abs() <= KNEE && right.abs() <= KNEE {
            return [left, right];
        }
        let level = left.abs().max(right.abs());
        if level >= self.peak * self.release {
            (self.peak, self.hold_left) = (self.peak.max(level), self.hold_frames);
        } else if self.hold_left > 0 {
            self.hold_left -= 1;
        } else {
            self.peak *= self.release;
        }
        let (excess, room) = ((self.peak - KNEE).max(0.0), CEILING - KNEE);
        let gain = ((KNEE + room * excess / (excess + room)) / self.peak).min(1.0);
        [left * gain, right * gain]
    }
}

/// The two sides in one vector.
#[inline(always)]
fn both<S: Simd>(simd: S, [left, right]: [f32; 2]) -> f32x4<S> {
    f32x4::load_array(simd, [left, right, 0.0, 0.0])
}
