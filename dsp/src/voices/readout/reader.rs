//! One zone or region being played: its pitch, level and cutoff, worked out once a tick.

use super::cursor::Cursor;
use super::envelope::{Envelope, exp2};
use super::filter::Filter;
use super::kernel::Gains;
use super::origin::Origin;
use super::voicing::{CUTOFF_CENTS, Depths, LOWEST_HZ, Voicing};
use crate::clock::TICK_FRAMES;
use crate::midi::Part;
use crate::pitch::Pitch;
use crate::tone::KeyOff;
use crate::voices::{END_OCTAVES, Lfos, Playing, SETTLED, Timing};

/// A region's release waits this long, so that a drum note of no length is still heard.
const SHORTEST_NOTE_SECONDS: f64 = 0.01;
/// A factory drum fades out at this age. Bent down by octaves, it would else rumble for minutes.
const LONGEST_DRUM_SECONDS: f64 = 59.0;
const DRUM_FADE_SECONDS: f32 = 1.0;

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
    age: f64,
    /// The age at which its release starts, while that is still to come.
    release_age: f64,
    /// The release that a choke, or a drum's age, forces.
    choke_seconds: f32,
    volume: Envelope,
    /// Where the volume envelope counts as over.
    end_octaves: f32,
    /// Whether anything but the volume envelope is at work.
    is_modulated: bool,
    /// It is left behind by so many seconds while nothing uses it.
    modulation: Envelope,
    modulation_lag: f32,
    /// The cents that the envelope and the region's LFOs add to the pitch.
    wobble_cents: f32,
    /// The read step, and the cents on top of the voicing's pitch that it was worked out for.
    step: u64,
    tuned_cents: f32,
}

impl Reader {
    pub fn new(owner: usize, origin: Origin, playing: &Playing) -> Self {
        let voicing = origin.voicing(playing);
        let mut reader = Self {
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
            release_age: f64::INFINITY,
            choke_seconds: f32::INFINITY,
            volume: Envelope::default(),
            end_octaves: -END_OCTAVES,
            is_modulated: false,
            modulation: Envelope::default(),
            modulation_lag: 0.0,
            wobble_cents: 0.0,
            step: 0,
            tuned_cents: f32::NAN,
        };
        if matches!(&reader.origin, Origin::Zone(_, plain) if plain.is_drum) {
            (reader.release_age, reader.choke_seconds) = (LONGEST_DRUM_SECONDS, DRUM_FADE_SECONDS);
        }
        reader.follow_voicing();
        reader
    }

    /// Follows a change of pitch or of a controller, or the key's release.
    pub fn shape(&mut self, playing: &Playing) {
        let before = std::mem::replace(&mut self.voicing, self.origin.voicing(playing));
        self.voicing.modulation_lfo.continue_from(&before.modulation_lfo, self.age);
        self.voicing.vibrato_lfo.continue_from(&before.vibrato_lfo, self.age);
        self.follow_voicing();
        if playing.released && self.origin.key_off() != KeyOff::Ignore {
            self.release_at(self.origin.region().map_or(0.0, |_| SHORTEST_NOTE_SECONDS));
        }
    }

    fn follow_voicing(&mut self) {
        let voicing = &mut self.voicing;
        voicing.volume.release = voicing.volume.release.min(self.choke_seconds);
        if voicing.is_filtered && self.filter.is_none() {
            // Joining a sounding note, it starts open and from that note's level.
            let now = self.origin.samples().get(self.cursor.index()).filter(|_| !self.fresh);
            let low = now.copied().unwrap_or(0).into();
            self.filter = Some(Filter { turns: 0.5, damping: voicing.damping, band: 0.0, low });
        }
        let depths =
            [voicing.pitch_cents.envelope, voicing.pitch_cents.lfo, voicing.own_vibrato_cents];
        self.is_modulated |=
            self.filter.is_some() || depths != [0.0; 3] || voicing.tremolo_octaves != 0.0;
        self.tuned_cents = f32::NAN;
    }

    fn release_at(&mut self, age: f64) {
        if !self.volume.is_released() {
            self.release_age = self.release_age.min(age);
        }
    }

    /// Follows the start of a note in `group`.
    pub fn choke(&mut self, group: u32) {
        let choke = self.origin.region().and_then(|region| region.choke);
        if let Some(choke) = choke.filter(|choke| choke.group == group) {
            self.choke_seconds = choke.seconds.unwrap_or(f32::INFINITY);
            self.release_at(0.0);
            self.follow_voicing();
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
    #[inline(always)]
    pub fn prepare(&mut self, first_frame: usize, lfos: Lfos, timing: &Timing) {
        let fresh = std::mem::take(&mut self.fresh);
        if fresh {
            self.begin(timing);
        }
        if fresh || first_frame == 0 {
            let frames = (TICK_FRAMES - first_frame) as f32;
            self.smooth(timing);
            let gain = self.advance(frames * timing.frame_seconds, timing);
            self.aim(gain, frames);
        }
        let cents = self.wobble_cents + self.voicing.shared_vibrato_cents * lfos.vibrato;
        if std::mem::replace(&mut self.tuned_cents, cents) != cents {
            let speed = self.voicing.speed + Pitch::OCTAVE.scaled(cents * (1.0 / 1200.0));
            self.step = (speed - timing.rate_pitch).step();
        }
        self.cursor.step = if self.volume.is_waiting() { 0 } else { self.step };
    }

    /// Puts it where its first ramps start from.
    fn begin(&mut self, timing: &Timing) {
        self.mix = self.voicing.mix;
        let gain = self.advance(0.0, timing);
        self.aim(gain, 1.0);
    }

    #[inline(always)]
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
    #[inline(always)]
    fn advance(&mut self, seconds: f32, timing: &Timing) -> f32 {
        if self.age >= self.release_age {
            self.release();
        }
        self.age += f64::from(seconds);
        self.volume.advance(&self.voicing.volume, seconds);
        self.modulation_lag += seconds;
        let tremolo = if self.is_modulated { self.modulate(timing) } else { 0.0 };
        let (factor, octaves) = self.volume.volume();
        // The margin keeps rounding from adding a tick to a fade.
        if self.fade < 1e-3 || octaves < self.end_octaves {
            self.fade = 0.0;
        }
        factor * self.fade * exp2((octaves + tremolo).min(self.voicing.headroom_octaves))
    }

    fn release(&mut self) {
        self.release_age = f64::INFINITY;
        self.end_octaves = self.voicing.softness_octaves - END_OCTAVES;
        self.volume.release_volume();
        self.modulation.advance(&self.voicing.modulation, std::mem::take(&mut self.modulation_lag));
        self.modulation.release_modulation();
        if self.origin.key_off() == KeyOff::LeaveLoop {
            self.cursor.leave_loop(self.origin.samples());
        }
    }

    /// Sets the pitch and the cutoff, and returns the octaves that the tremolo adds.
    #[inline(always)]
    fn modulate(&mut self, timing: &Timing) -> f32 {
        let voicing = &self.voicing;
        self.modulation.advance(&voicing.modulation, std::mem::take(&mut self.modulation_lag));
        let (envelope, lfo) = (self.modulation.modulation(), voicing.modulation_lfo.at(self.age));
        let moved = |depths: Depths| depths.envelope * envelope + depths.lfo * lfo;
        let vibrato = voicing.own_vibrato_cents * voicing.vibrato_lfo.at(self.age);
        self.wobble_cents = moved(voicing.pitch_cents) + vibrato;

        if let Some(filter) = &mut self.filter {
            let cents = (voicing.cutoff + moved(voicing.cutoff_cents))
                .clamp(CUTOFF_CENTS[0], CUTOFF_CENTS[1]);
            filter.turns = LOWEST_HZ * timing.frame_seconds * exp2(cents * (1.0 / 1200.0));
            filter.damping = voicing.damping;
            // Digital silence would let the state become denormal.
            for state in [&mut filter.band, &mut filter.low] {
                *state = if state.abs() < 1e-6 { 0.0 } else { *state };
            }
        }
        voicing.tremolo_octaves * lfo
    }

    #[inline(always)]
    fn aim(&mut self, gain: f32, frames: f32) {
        let ([left, right, chorus, reverb], share) = (self.mix, frames.recip());
        let ramp = |(start, _): (f32, f32), side: f32| (side * gain, (start - side * gain) * share);
        let (left, right) = (ramp(self.gains.left, left), ramp(self.gains.right, right));
        self.gains = Gains { left, right, chorus, reverb };
    }
}
