//! Sample rate and the control tick.

/// Envelopes, ramps and effects advance once in this many frames. The ticks are counted by the
/// instrument and not by the host, which is why the output does not depend on the block size.
pub const TICK_FRAMES: usize = 32;

/// One tick of one signal.
pub type Block = [f32; TICK_FRAMES];

/// Frames per second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleRate(f64);

/// A sample rate that the instrument cannot run at.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("the sample rate is {0} Hz; it must be from 1000 to 768000 Hz")]
pub struct SampleRateError(f64);

impl SampleRate {
    /// A rate from 1 to 768 kHz.
    pub fn new(hz: f64) -> Result<Self, SampleRateError> {
        if (1_000.0..=768_000.0).contains(&hz) { Ok(Self(hz)) } else { Err(SampleRateError(hz)) }
    }

    /// Frames per second.
    pub const fn hz(self) -> f64 {
        self.0
    }

    /// The nearest whole number of frames.
    pub fn frames(self, seconds: f64) -> u64 {
        (seconds * self.0).round() as u64
    }

    pub(crate) fn tick_seconds(self) -> f32 {
        (TICK_FRAMES as f64 / self.0) as f32
    }

    /// The share of the distance to its target that a smoothed value covers in one tick.
    pub(crate) fn smoothing(self, time_constant_seconds: f32) -> f32 {
        1.0 - (-self.tick_seconds() / time_constant_seconds).exp()
    }

    /// How many times the assigners' 16 ms timer has fired by `frame`.
    pub(crate) fn timer(self, frame: u64) -> u64 {
        (frame as f64 * 62.5 / self.0) as u64
    }
}
