//! One zone or region being played: its pitch, level and cutoff, worked out once a tick.

use std::ops::Range;
use std::sync::Arc;

use super::cursor::Cursor;
use super::envelope::{Envelope, Lfo};
use super::filter::Filter;
use super::kernel::Gains;
use super::voicing::{CUTOFF_CENTS, Depths, LOWEST_HZ, Plain, Voicing};
use crate::clock::TICK_FRAMES;
use crate::collection::Collection;
use crate::midi::Part;
use crate::pitch::Pitch;
use crate::tone::{KeyOff, Region, Waveform};
use crate::voices::{Lfos, Playing, SETTLED, Timing};

/// A region's release waits this long, so that a drum note of no length is still heard.
const SHORTEST_NOTE_SECONDS: f32 = 0.01;

/// What a reader plays. It never holds the last reference to any of it.
pub enum Origin {
    /// The sound bank outlives every reader.
    Zone(Arc<Waveform>, Plain),
    /// The collection, which is dropped second, keeps the region alive.
    Region(Arc<Region>, #[allow(dead_code, reason = "it is only held")] Arc<Collection>),
}

impl Origin {
    pub fn samples(&self) -> &[i16] {
        match self {
            Self::Zone(waveform, _) => waveform.samples(),
            Self::Region(region, _) => {
                region.waveform.samples().get(region.span.clone()).unwrap_or_default()
            }
        }
    }

    fn region(&self) -> Option<&Region> {
        if let Self::Region(region, _) = self { Some(region) } else { None }
    }

    fn key_off(&self) -> KeyOff {
        self.region().map_or(KeyOff::Release, |region| region.key_off)
    }

    fn repeat(&self) -> Option<Range<usize>> {
        match self {
            Self::Zone(waveform, _) => waveform.repeat(),
            Self::Region(region, _) => {
                region.repeat.clone().filter(|_| region.key_off != KeyOff::Ignore)
            }
        }
    }

    fn voicing(&self, playing: &Playing) -> Voicing {
        match self {
            Self::Zone(_, plain) => Voicing::of_zone(plain, playing),
            Self::Region(region, _) => Voicing::of_region(region, playing),
        }
    }
}

pub struct Reader {
    /// Its channel; `None` while it fades after being cut.
    pub owner: Option<usize>,
    pub part: Part,
    pub origin: Origin,
    pub cursor: Cursor,
    pub gains: Gains,
    /// Once in use it stays in use, since leaving it would click.
    pub filter: Option<Filter>,
    /// Started, but not rendered yet.
    pub fresh: bool,
    voicing: Voicing,
    /// Moves towards the voicing's.
    mix: [f32; 4],
    /// Linear, 1 to 0: the fade of a cut note.
    fade: f32,
    fade_step: f32,
    /// In seconds.
    age: f32,
    /// The age from which it is released.
    release_age: f32,
    /// The release that a choke forces.
    choke_seconds: f32,
    volume: Envelope,
    modulation: Envelope,
    modulation_lfo: Lfo,
    vibrato_lfo: Lfo,
    /// The cents that the envelope and the region's LFOs add to the pitch.
    wobble_cents: f32,
    /// The cutoff that the filter was last tuned to.
    cutoff: f32,
}

impl Reader {
    pub fn new(owner: usize, origin: Origin, playing: &Playing) -> Self {
        let voicing = origin.voicing(playing);
        Self {
            owner: Some(owner),
            part: playing.part,
            cursor: Cursor::new(origin.samples(), voicing.start, origin.repeat()),
            origin,
            gains: Gains::default(),
            filter: None,
            fresh: true,
            voicing,
            mix: [0.0; 4],
            fade: 1.0,
            fade_step: 0.0,
            age: 0.0,
            release_age: f32::INFINITY,
            choke_seconds: f32::INFINITY,
            volume: Envelope::default(),
            modulation: Envelope::default(),
            modulation_lfo: Lfo::default(),
            vibrato_lfo: Lfo::default(),
            wobble_cents: 0.0,
            cutoff: f32::NAN,
        }
    }

    /// Follows a change of pitch or of a controller, or the key's release.
    pub fn shape(&mut self, playing: &Playing) {
        self.voicing = self.origin.voicing(playing);
        self.voicing.volume.release = self.voicing.volume.release.min(self.choke_seconds);
        if playing.released && self.origin.key_off() != KeyOff::Ignore {
            let age = self.origin.region().map_or(0.0, |_| SHORTEST_NOTE_SECONDS);
            self.release_age = self.release_age.min(age);
        }
    }

    /// Follows the start of a note in `group`.
    pub fn choke(&mut self, group: u32) {
        let choke = self.origin.region().and_then(|region| region.choke);
        if let Some(choke) = choke.filter(|choke| choke.group == group) {
            (self.release_age, self.choke_seconds) = (0.0, choke.seconds.unwrap_or(f32::INFINITY));
            self.voicing.volume.release = self.voicing.volume.release.min(self.choke_seconds);
        }
    }

    /// The amplitude, from the samples just behind the cursor.
    pub fn level(&self) -> f32 {
        let behind = self.origin.samples().iter().take(self.cursor.index()).rev().take(256);
        let peak = behind.map(|sample| sample.unsigned_abs()).max().unwrap_or(0);
        f32::from(peak) * self.gains.left.0.max(self.gains.right.0)
    }

    pub fn fade_out(&mut self, step: f32) {
        (self.owner, self.fade_step) = (None, step);
    }

    pub fn has_finished(&self) -> bool {
        self.fade == 0.0 || self.cursor.has_finished()
    }

    /// Gets ready to be rendered from `first_frame` of the tick.
    #[inline]
    pub fn prepare(&mut self, first_frame: usize, lfos: Lfos, timing: &Timing) {
        let fresh = std::mem::take(&mut self.fresh);
        if fresh {
            self.mix = self.voicing.mix;
            let gain = self.advance(0.0, timing);
            self.aim(gain, 1.0);
        }
        if fresh || first_frame == 0 {
            let frames = (TICK_FRAMES - first_frame) as f32;
            self.smooth(timing);
            let gain = self.advance(frames * timing.frame_seconds, timing);
            self.aim(gain, frames);
        }
        let cents = self.wobble_cents + self.voicing.shared_vibrato_cents * lfos.vibrato;
        let speed = self.voicing.speed + Pitch::OCTAVE.scaled(cents / 1200.0);
        let step = (speed - timing.rate_pitch).step();
        self.cursor.step = if self.volume.is_waiting() { 0 } else { step };
    }

    #[inline]
    fn smooth(&mut self, timing: &Timing) {
        if self.mix != self.voicing.mix {
            for (value, target) in self.mix.iter_mut().zip(self.voicing.mix) {
                let gap = target - *value;
                // The gains hold the scale of a 16-bit sample.
                let settled = gap.abs() < SETTLED * target.max(1e-6);
                *value = if settled { target } else { *value + gap * timing.smoothing };
            }
        }
        self.fade -= self.fade_step;
    }

    /// Moves the envelopes and LFOs on, and returns the gain that they then give.
    #[inline]
    fn advance(&mut self, seconds: f32, timing: &Timing) -> f32 {
        if self.age >= self.release_age && !self.volume.is_released() {
            self.volume.release_amplitude();
            self.modulation.release_modulation();
            if self.origin.key_off() == KeyOff::LeaveLoop {
                self.cursor.leave_loop(self.origin.samples());
            }
        }
        self.age += seconds;
        self.volume.advance(&self.voicing.volume, seconds);
        // The margin keeps rounding from adding a tick to a fade.
        if self.fade < 1e-3 || self.volume.has_ended() {
            self.fade = 0.0;
        }
        let tremolo =
            if self.origin.region().is_some() { self.modulate(seconds, timing) } else { 1.0 };
        self.volume.amplitude() * self.fade * tremolo
    }

    /// Sets the pitch and the cutoff, and returns the tremolo's gain.
    #[inline]
    fn modulate(&mut self, seconds: f32, timing: &Timing) -> f32 {
        let voicing = &self.voicing;
        self.modulation.advance(&voicing.modulation, seconds);
        let envelope = self.modulation.modulation();
        let lfo = self.modulation_lfo.advance(voicing.modulation_lfo, self.age, seconds);
        let vibrato = self.vibrato_lfo.advance(voicing.vibrato_lfo, self.age, seconds);
        let moved = |depths: Depths| depths.envelope * envelope + depths.lfo * lfo;
        self.wobble_cents = moved(voicing.pitch_cents) + voicing.own_vibrato_cents * vibrato;

        if voicing.is_filtered || self.filter.is_some() {
            // Joining a sounding note, it starts from that note's level.
            let filter = self.filter.get_or_insert_with(|| {
                let now = self.origin.samples().get(self.cursor.index()).filter(|_| self.age > 0.0);
                Filter { low: now.copied().unwrap_or(0).into(), ..Filter::default() }
            });
            let cutoff = (voicing.cutoff + moved(voicing.cutoff_cents))
                .clamp(CUTOFF_CENTS[0], CUTOFF_CENTS[1]);
            if std::mem::replace(&mut self.cutoff, cutoff) != cutoff {
                filter.turns = LOWEST_HZ * (cutoff / 1200.0).exp2() * timing.frame_seconds;
            }
            filter.damping = voicing.damping;
            // Digital silence would let the state become denormal.
            for state in [&mut filter.band, &mut filter.low] {
                *state = if state.abs() < 1e-6 { 0.0 } else { *state };
            }
        }
        if voicing.tremolo_octaves == 0.0 {
            return 1.0;
        }
        let room = voicing.headroom_octaves - self.volume.amplitude().log2();
        (voicing.tremolo_octaves * lfo).min(room).exp2()
    }

    #[inline]
    fn aim(&mut self, gain: f32, frames: f32) {
        let [left, right, chorus, reverb] = self.mix;
        let ramp =
            |(start, _): (f32, f32), side: f32| (side * gain, (start - side * gain) / frames);
        let (left, right) = (ramp(self.gains.left, left), ramp(self.gains.right, right));
        self.gains = Gains { left, right, chorus, reverb };
    }
}
