//! The two kinds of voice, and what they share.

pub mod fm;
pub mod readout;
mod shuffle;

use std::f32::consts::TAU;

use crate::assigner::{RhythmPool, TonePool};
use crate::clock::{Block, SampleRate, TICK_FRAMES};
use crate::midi::{Key, Part};
use crate::note::PartSound;
use crate::pitch::Pitch;

/// The channels of the tone pool, then those of the rhythm pool.
pub const CHANNELS: usize = TonePool::CHANNELS + RhythmPool::CHANNELS;
/// The peak of a full-level voice before volume and pan. It leaves room for a sixteen-part song.
const VOICE_GAIN: f32 = 0.25;
/// How long a stolen voice takes to fade.
const STEAL_SECONDS: f32 = 0.002;
/// The time constant with which a sounding voice follows volume, pan, sends and brightness.
const SMOOTHING_SECONDS: f32 = 0.004;
/// A smoothed value this close to its target jumps there, and so never becomes denormal.
const SETTLED: f32 = 1e-6;
/// A voice ends when its envelope is 80 dB down, or once released, when it is that far below a
/// voice at full level. Its part's volume does not count, since that may come up again.
const END_OCTAVES: f32 = 80.0 / DECIBELS_PER_OCTAVE;
const DECIBELS_PER_OCTAVE: f32 = 6.0206;
/// The first terms of the series for `2^x`, which is used from -0.5 to 0.5.
const EXP2_SERIES: [f32; 6] =
    [1.0, std::f32::consts::LN_2, 0.240_226_5, 0.055_504_11, 0.009_618_129, 0.001_333_356];
/// Vibrato at full channel or key pressure.
const PRESSURE_VIBRATO_CENTS: f32 = 50.0;
/// CC 72 and 73 at either end scale the time by 2 to this power.
const TIME_CONTROL_OCTAVES: f32 = 4.0;
/// CC 72 stops lengthening a release at this time for 96 dB. A bell would else ring for minutes.
const LONGEST_SLOWED_RELEASE_SECONDS: f32 = 60.0;
/// With the Sustain switch on, a release takes at least this long to fall by 96 dB.
const SUSTAIN_SWITCH_SECONDS: f32 = 4.0;

/// One tick of the left and the right side.
pub type Stereo = [Block; 2];
/// One tick of each part alone, without effects.
pub type PartBuses = [Stereo; Part::COUNT];

/// One tick of the voices' sum.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Buses {
    pub left: Block,
    pub right: Block,
    pub chorus: Block,
    pub reverb: Block,
}

/// How one note is being played right now.
#[derive(Clone, Copy, Debug, Default)]
pub struct Playing {
    pub part: Part,
    pub key: Key,
    pub velocity: u8,
    /// With tuning, bend and glide.
    pub pitch: Pitch,
    /// 0 to 1.
    pub key_pressure: f32,
    /// The greater of key and channel pressure, 0 to 1.
    pub pressure: f32,
    pub released: bool,
    pub sound: PartSound,
}

impl Playing {
    fn vibrato_cents(&self) -> f32 {
        self.sound.vibrato_cents + self.pressure * PRESSURE_VIBRATO_CENTS
    }
}

/// The two low-frequency oscillators that all voices share, as on the YM3812.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lfos {
    vibrato_turns: f32,
    tremolo_turns: f32,
    /// -1 to 1.
    vibrato: f32,
    /// 0 to 1.
    tremolo: f32,
}

impl Lfos {
    pub fn advance(&mut self, rate: SampleRate) {
        self.vibrato_turns = (self.vibrato_turns + 6.1 * rate.tick_seconds()).fract();
        self.tremolo_turns = (self.tremolo_turns + 3.7 * rate.tick_seconds()).fract();
        self.vibrato = (TAU * self.vibrato_turns).sin();
        self.tremolo = 1.0 - (1.0 - 2.0 * self.tremolo_turns).abs();
    }
}

/// Per-tick amounts that depend only on the sample rate.
#[derive(Clone, Copy, Debug)]
struct Timing {
    rate: SampleRate,
    rate_pitch: Pitch,
    frame_seconds: f32,
    smoothing: f32,
    steal_fade: f32,
}

impl Timing {
    fn new(rate: SampleRate) -> Self {
        Self {
            rate,
            rate_pitch: Pitch::of(rate.hz()),
            frame_seconds: rate.hz().recip() as f32,
            smoothing: rate.smoothing(SMOOTHING_SECONDS),
            steal_fade: 1.0 / (STEAL_SECONDS / rate.tick_seconds()).round().max(1.0),
        }
    }
}

/// How many frames of the tick are still to come after each frame. A ramp is stored as its value at
/// the end of the tick and its slope, and evaluated from this, so that it comes out the same
/// however the tick is split.
const FRAMES_LEFT: Block = {
    let mut table = [0.0; TICK_FRAMES];
    let mut frame = 0;
    while frame < TICK_FRAMES {
        table[frame] = (TICK_FRAMES - 1 - frame) as f32;
        frame += 1;
    }
    table
};
