//! Notes in the tone pool.

use super::{Context, Ensemble, Performance};
use crate::assigner::{Assignment, Request, Rule, ToneStamp};
use crate::midi::{Key, Part};
use crate::note::Note;
use crate::pitch::Pitch;
use crate::shelf::{Shelf, Voice};
use crate::tone::FmTone;

impl Ensemble {
    pub(super) fn start(
        &mut self,
        note: &Note,
        stamp: ToneStamp,
        voice: Voice,
        context: Context,
    ) -> Option<Assignment> {
        let performance = match voice {
            Voice::Fm(_, Some(key)) => Some(Performance::fixed(note, key)),
            _ => self.tuned(note, context.shelf),
        };
        if let Some(assignment) = self.slide(note, performance, stamp, context.now) {
            return Some(assignment);
        }
        let performance = performance?;
        let assign =
            |ensemble: &mut Self, limit| ensemble.assign(note, performance, stamp, limit, context);
        let assignment = match voice {
            Voice::Fm(tone, _) => {
                let assignment = assign(self, tone.truncate_limit);
                if assignment.loaded || self.always_load {
                    self.fm.load(assignment.channel, tone);
                }
                self.fm.start(assignment.channel, &self.playing(assignment.channel));
                assignment
            }
            Voice::Zones(tone) => {
                let zone = tone.zone(performance.voiced_key, note.velocity)?;
                let assignment = assign(self, FmTone::DEFAULT_TRUNCATE_LIMIT);
                self.start_zone(assignment.channel, tone, zone, 0.0, 1.0);
                assignment
            }
            Voice::Regions(regions) => {
                let strike = self.strike(regions, &performance)?;
                let assignment = assign(self, FmTone::DEFAULT_TRUNCATE_LIMIT);
                self.start_regions(assignment.channel, regions, strike, context.shelf);
                assignment
            }
        };
        if !self.is_sounding(assignment.channel) {
            self.tone_pool.mark_silent(assignment.channel);
        }
        Some(assignment)
    }

    fn pitch(&self, part: Part, key: Key, shelf: &Shelf) -> Option<Pitch> {
        let scale = shelf.collection().and_then(|collection| collection.scale.as_deref());
        self.tuning.pitch(scale, part, key)
    }

    /// The note at its pitch and with its glide; `None` if the scale leaves its key out.
    fn tuned(&self, note: &Note, shelf: &Shelf) -> Option<Performance> {
        let pitch = |key| self.pitch(note.tone.part, key, shelf);
        let mut performance = Performance::tuned(note, pitch(note.key)?);
        if let Some(glide) = note.glide {
            performance.glide = pitch(glide.from).unwrap_or(performance.pitch) - performance.pitch;
            performance.glide_left = 1.0;
            performance.glide_step = self.rate.tick_seconds() / glide.seconds;
        }
        Some(performance)
    }

    /// Moves the sounding notes to the pitches that their keys now have.
    pub fn follow_tuning(&mut self, shelf: &Shelf) {
        for channel in self.tone_pool.sounding().iter() {
            let Performance { part, key, pitch, is_tuned, .. } = self.performances[channel];
            if let Some(new) = self.pitch(part, key, shelf).filter(|new| is_tuned && *new != pitch)
            {
                self.performances[channel].pitch = new;
                self.shape(channel);
            }
        }
    }

    /// Hands a legato note the voice of the key it slides from, or failing that releases that key.
    fn slide(
        &mut self,
        note: &Note,
        performance: Option<Performance>,
        tone: ToneStamp,
        now: u64,
    ) -> Option<Assignment> {
        let from = note.glide.filter(|_| note.legato)?.from;
        let channel = self.tone_pool.find_held(note.part, from)?;
        let continues = self.is_sounding(channel) && self.tone_pool.tone(channel) == Some(tone);
        let Some(mut performance) = performance.filter(|_| continues) else {
            self.release(note.part, from, now);
            return None;
        };
        let before = self.performances[channel];
        self.tone_pool.key_on(channel, note.part, note.key, now);
        // It sets out from wherever an unfinished glide had got to.
        performance.glide = performance.glide + before.glide.scaled(before.glide_left);
        self.performed += 1;
        (performance.velocity, performance.order) = (before.velocity, self.performed);
        self.performances[channel] = performance;
        self.gliding.insert(channel);
        self.shape(channel);
        Some(Assignment { channel, rule: Rule::Legato, loaded: false })
    }

    fn assign(
        &mut self,
        note: &Note,
        performance: Performance,
        tone: ToneStamp,
        truncate_limit: u8,
        context: Context,
    ) -> Assignment {
        let Note { part, key, voice_limit, .. } = *note;
        let request = Request { part, key, tone, truncate_limit, voice_limit };
        let assignment = self.tone_pool.assign(request, context.mode, context.now);
        self.counts = (self.counts.0 + 1, self.counts.1 + u64::from(!assignment.loaded));
        self.perform(assignment.channel, performance);
        if performance.glide_left > 0.0 {
            self.gliding.insert(assignment.channel);
        }
        assignment
    }

    pub(super) fn release(&mut self, part: Part, key: Key, now: u64) {
        if let Some(channel) = self.tone_pool.find_held(part, key) {
            self.tone_pool.key_off(channel, now);
            self.let_go(channel);
        }
    }

    pub(super) fn cut_notes(&mut self, part: Part, now: u64) {
        for channel in self.tone_pool.held().iter().chain(self.tone_pool.sounding().iter()) {
            if self.tone_pool.part(channel) == part {
                self.cut(channel);
                self.tone_pool.key_off(channel, now);
                self.tone_pool.mark_silent(channel);
            }
        }
    }
}
