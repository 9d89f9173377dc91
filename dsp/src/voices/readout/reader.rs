//! One zone being played: its pitch and its level, worked out once a tick.

use std::sync::Arc;

use super::kernel::{Cursor, Gains};
use super::{Owner, Source};
use crate::clock::TICK_FRAMES;
use crate::note::midi_gain;
use crate::pitch::Pitch;
use crate::tone::Waveform;
use crate::voices::{
    DECIBELS_PER_OCTAVE, END_OCTAVES, Lfos, Playing, SETTLED, TIME_CONTROL_OCTAVES, Timing,
    VOICE_GAIN,
};

/// The attack that CC 73 gives at its top; a sample has no attack to shorten.
const SLOWEST_ATTACK_SECONDS: f32 = 0.5;

pub struct Reader {
    /// `None` while it fades after being cut.
    pub owner: Option<Owner>,
    /// Never the last reference: the sound bank outlives every reader.
    pub waveform: Arc<Waveform>,
    pub cursor: Cursor,
    pub gains: Gains,
    /// Started, but not rendered yet.
    pub fresh: bool,
    /// The logarithm of `fs / (fc·fx)`; adding the wanted pitch gives that of the read step.
    reference: Pitch,
    pitch: Pitch,
    vibrato: Pitch,
    /// The zone's gain, the velocity and the scale of a 16-bit sample.
    gain: f32,
    pan: f32,
    send: f32,
    release_seconds: f32,
    /// Left, right, chorus and reverb, and what they are moving to.
    mix: [f32; 4],
    mix_target: [f32; 4],
    /// Linear, 0 to 1: the attack, and the fade of a cut note.
    fade: f32,
    fade_step: f32,
    /// Linear, and what it is multiplied by each tick.
    envelope: f32,
    envelope_factor: f32,
}

impl Reader {
    pub fn new(owner: Owner, source: Source, playing: &Playing, timing: &Timing) -> Self {
        let zone = source.zone;
        let attack_seconds = playing.sound.attack_time.max(0.0).powi(2) * SLOWEST_ATTACK_SECONDS;
        let fade_step = (timing.rate.tick_seconds() / attack_seconds).min(1.0);
        let mut reader = Self {
            owner: Some(owner),
            waveform: Arc::clone(&zone.waveform),
            cursor: Cursor::default(),
            gains: Gains::default(),
            fresh: true,
            reference: Pitch::of(zone.rate_hz.into()) - timing.rate_pitch - zone.recorded_pitch,
            pitch: Pitch::UNISON,
            vibrato: Pitch::UNISON,
            gain: zone.gain * midi_gain(playing.velocity.into()) * VOICE_GAIN / 32_768.0,
            pan: source.pan,
            send: source.send,
            release_seconds: source.release_seconds,
            mix: [0.0; 4],
            mix_target: [0.0; 4],
            fade: if fade_step < 1.0 { 0.0 } else { 1.0 },
            fade_step,
            envelope: 1.0,
            envelope_factor: 1.0,
        };
        reader.shape(playing, timing);
        reader
    }

    /// Follows a change of pitch or of a controller, or the key's release.
    pub fn shape(&mut self, playing: &Playing, timing: &Timing) {
        let sound = &playing.sound;
        let (left, right) = sound.stereo_gains(self.pan);
        self.mix_target = [left, right, sound.chorus * self.send, sound.reverb * self.send];
        self.pitch = playing.pitch;
        self.vibrato = Pitch::cents(playing.vibrato_cents());
        if playing.released {
            let seconds = self.release_seconds * (sound.release_time * TIME_CONTROL_OCTAVES).exp2();
            let octaves_per_second = 60.0 / DECIBELS_PER_OCTAVE / seconds.clamp(0.005, 100.0);
            self.envelope_factor = (-octaves_per_second * timing.rate.tick_seconds()).exp2();
        }
    }

    /// The amplitude, from the samples just behind the cursor.
    pub fn level(&self) -> f32 {
        let behind = self.waveform.samples().iter().take(self.cursor.index()).rev().take(256);
        let peak = behind.map(|sample| sample.unsigned_abs()).max().unwrap_or(0);
        f32::from(peak) * self.gains.left.0.max(self.gains.right.0)
    }

    pub fn fade_out(&mut self, step: f32) {
        self.owner = None;
        self.fade_step = -step;
    }

    pub fn has_finished(&self) -> bool {
        (self.fade == 0.0 && !self.fresh) || self.cursor.has_finished(&self.waveform)
    }

    /// Gets ready to be rendered from `first_frame` of the tick.
    #[inline]
    pub fn prepare(&mut self, first_frame: usize, lfos: Lfos, timing: &Timing) {
        self.cursor.step = (self.reference + self.pitch + self.vibrato.scaled(lfos.vibrato)).step();
        if std::mem::take(&mut self.fresh) {
            self.mix = self.mix_target;
            self.aim(1.0);
        } else if first_frame != 0 {
            return;
        }
        for (value, target) in self.mix.iter_mut().zip(self.mix_target) {
            let gap = target - *value;
            *value = if gap.abs() < SETTLED { target } else { *value + gap * timing.smoothing };
        }
        self.envelope *= self.envelope_factor;
        self.fade = (self.fade + self.fade_step).min(1.0);
        // The margin keeps rounding from adding a tick to a fade.
        if (self.fade_step < 0.0 && self.fade < 1e-3) || self.envelope < (-END_OCTAVES).exp2() {
            self.fade = 0.0;
        }
        self.aim((TICK_FRAMES - first_frame) as f32);
    }

    fn aim(&mut self, frames: f32) {
        let [left, right, chorus, reverb] = self.mix;
        let ramp = |(start, _): (f32, f32), side: f32| {
            let end = side * self.gain * self.envelope * self.fade;
            (end, (start - end) / frames)
        };
        let (left, right) = (ramp(self.gains.left, left), ramp(self.gains.right, right));
        self.gains = Gains { left, right, chorus, reverb };
    }
}
