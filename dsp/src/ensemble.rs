//! Joins the assigners to the voices: turns the parts' instructions into sound.

use std::ops::Range;

use crate::assigner::{
    Assignment, ChannelSet, Pool, Request, RhythmPool, Rule, SoundType, TonePool, ToneStamp,
};
use crate::clock::SampleRate;
use crate::engine::Engine;
use crate::midi::{Key, Part};
use crate::note::{Note, NoteEvent, PartSound};
use crate::parameters::VoicesMode;
use crate::pitch::Pitch;
use crate::shelf::Shelf;
use crate::status::{ChannelStatus, Status};
use crate::tone::{FmTone, Kit, ToneId, ToneRef};
use crate::voices::fm::FmVoices;
use crate::voices::readout::{Owner, ReadoutVoices, Source};
use crate::voices::{Buses, Lfos, Playing};

const LIT_DRUM_LEVEL: f32 = 0.004;

/// What an instruction needs to know beside itself.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub shelf: &'a Shelf,
    pub mode: VoicesMode,
    /// In counts of the 16 ms timer.
    pub now: u64,
}

/// The note on a melodic channel.
#[derive(Clone, Copy, Debug, Default)]
struct Performance {
    key: Key,
    velocity: u8,
    key_pressure: f32,
    /// The whole glide, the share of it still to go, and the share covered each tick.
    glide: Pitch,
    glide_left: f32,
    glide_step: f32,
}

pub struct Ensemble {
    rate: SampleRate,
    always_load: bool,
    tone_pool: TonePool,
    rhythm_pool: RhythmPool,
    fm: FmVoices,
    readout: ReadoutVoices,
    lfos: Lfos,
    sounds: [PartSound; Part::COUNT],
    /// A bit for each part whose voices have yet to follow its sound. They do so just before
    /// rendering, once for any number of controller messages on one sample.
    reshaped: u16,
    performances: Box<[Performance]>,
    gliding: ChannelSet,
    /// Melodic notes, and those of them that needed no load.
    counts: (u64, u64),
}

impl Ensemble {
    pub fn new(rate: SampleRate, engine: Engine) -> Self {
        Self {
            rate,
            always_load: engine.always_load,
            tone_pool: TonePool::new(),
            rhythm_pool: RhythmPool::default(),
            fm: FmVoices::new(rate, engine.vectors),
            readout: ReadoutVoices::new(rate, engine.vectors),
            lfos: Lfos::default(),
            sounds: Default::default(),
            reshaped: 0,
            performances: vec![Performance::default(); TonePool::CHANNELS].into(),
            gliding: ChannelSet::default(),
            counts: (0, 0),
        }
    }

    pub fn reset(&mut self) {
        self.tone_pool.reset();
        self.fm.reset();
        self.readout.reset();
        (self.rhythm_pool, self.lfos, self.gliding, self.counts) = Default::default();
    }

    pub fn is_silent(&self) -> bool {
        self.fm.is_silent() && self.readout.is_silent()
    }

    /// Carries out an instruction. A note that gets a channel returns it.
    pub fn handle(&mut self, event: NoteEvent, context: Context) -> Option<Assignment> {
        match event {
            NoteEvent::Start(note) => return self.start(&note, context),
            NoteEvent::Release(part, key) => self.release(part, key, context.now),
            NoteEvent::Press(part, key, pressure) => {
                let channel = self.tone_pool.find_held(part, key)?;
                self.performances[channel].key_pressure = pressure;
                self.shape(channel);
            }
            NoteEvent::CutNotes(part) => {
                for channel in self.tone_pool.held().iter().chain(self.tone_pool.sounding().iter())
                {
                    if self.tone_pool.part(channel) == part {
                        self.cut(channel);
                        self.tone_pool.key_off(channel, context.now);
                        self.tone_pool.mark_silent(channel);
                    }
                }
            }
            NoteEvent::CutDrums(part) => self.choke(context.now, |sound| sound.part == part),
            NoteEvent::Shape(part, sound) => self.set_sound(part, sound),
        }
        None
    }

    /// Makes the notes that started from `origin` follow an edit, if their part still plays it.
    pub fn retone<'a>(
        &mut self,
        origin: Option<ToneId>,
        current: impl Fn(Part) -> Option<(ToneStamp, ToneRef<'a>)>,
    ) {
        for channel in self.tone_pool.sounding().iter() {
            if self.tone_pool.tone(channel).is_some_and(|held| held.id == origin)
                && let Some((stamp, ToneRef::Fm(tone))) = current(self.tone_pool.part(channel))
                && stamp.id == origin
                && self.tone_pool.retone(channel, stamp)
            {
                self.fm.retone(channel, tone, &self.playing(channel));
            }
        }
    }

    /// Fills in the keys, the levels and the pools.
    pub fn describe(&self, status: &mut Status) {
        (status.notes, status.skipped_loads) = self.counts;
        let mut note = |part: Part, key: Option<Key>, level: f32| {
            status.levels[part.index()] = status.levels[part.index()].hypot(level);
            key.into_iter().for_each(|key| status.keys[part.index()].insert(key));
        };
        for (channel, shown) in status.channels.iter_mut().enumerate() {
            let Some(ToneStamp { id, .. }) = self.tone_pool.tone(channel) else { continue };
            let sounding = self.tone_pool.sounding().contains(channel);
            *shown =
                if sounding { ChannelStatus::Sounding(id) } else { ChannelStatus::Resting(id) };
            let key =
                self.tone_pool.held().contains(channel).then_some(self.performances[channel].key);
            let sampled = self.readout.level(Owner(Pool::Tone, channel)).unwrap_or(0.0);
            note(self.tone_pool.part(channel), key, self.fm.level(channel) + sampled);
        }
        for (channel, shown) in status.drum_channels.iter_mut().enumerate() {
            let level = self.readout.level(Owner(Pool::Rhythm, channel));
            if let Some((sound, level)) = self.rhythm_pool.sound(channel).zip(level) {
                *shown = true;
                // A drum's key is lit for the loud part of its sound.
                note(sound.part, (level > LIT_DRUM_LEVEL).then_some(sound.key), level);
            }
        }
    }

    pub fn set_sound(&mut self, part: Part, sound: PartSound) {
        if std::mem::replace(&mut self.sounds[part.index()], sound) != sound {
            self.reshaped |= 1 << part.index();
        }
    }

    /// Adds `frames` of the current tick to the buses.
    pub fn render(&mut self, frames: Range<usize>, sends: bool, buses: &mut Buses) {
        if self.reshaped != 0 {
            self.follow_parts();
        }
        self.fm.render(frames.clone(), self.lfos, sends, buses);
        self.readout.render(frames, self.lfos, buses);
    }

    pub fn finish_tick(&mut self) {
        self.fm.finish_tick(|channel| self.tone_pool.mark_silent(channel));
        self.readout.finish_tick(|Owner(pool, channel)| {
            if pool == Pool::Tone {
                self.tone_pool.mark_silent(channel);
            }
        });
        for channel in self.gliding.iter() {
            let performance = &mut self.performances[channel];
            performance.glide_left = (performance.glide_left - performance.glide_step).max(0.0);
            if performance.glide_left == 0.0 {
                self.gliding.remove(channel);
            }
            self.shape(channel);
        }
        // Starting afresh after a silence makes a phrase sound the same wherever it is played.
        if self.is_silent() {
            self.lfos = Lfos::default();
        } else {
            self.lfos.advance(self.rate);
        }
    }

    fn start(&mut self, note: &Note, context: Context) -> Option<Assignment> {
        let (stamp, tone) = context.shelf.find(note.tone)?;
        if let Some(assignment) = self.slide(note, stamp, context.now) {
            return Some(assignment);
        }
        match tone {
            ToneRef::Fm(tone) => Some(self.start_fm(note, stamp, tone, context)),
            ToneRef::Sampled(tone) => {
                let zone = tone.zone(note.key, note.velocity)?;
                let assignment = self.assign(note, stamp, FmTone::DEFAULT_TRUNCATE_LIMIT, context);
                let source =
                    Source { zone, release_seconds: tone.release_seconds, pan: 0.0, send: 1.0 };
                let playing = self.playing(assignment.channel);
                self.readout.start(Owner(Pool::Tone, assignment.channel), source, &playing);
                Some(assignment)
            }
            ToneRef::Kit(kit) => self.hit(kit, note, context),
        }
    }

    fn start_fm(
        &mut self,
        note: &Note,
        stamp: ToneStamp,
        tone: &FmTone,
        context: Context,
    ) -> Assignment {
        let assignment = self.assign(note, stamp, tone.truncate_limit, context);
        if assignment.loaded || self.always_load {
            self.fm.load(assignment.channel, tone);
        }
        self.fm.start(assignment.channel, &self.playing(assignment.channel));
        assignment
    }

    /// Hands a legato note the voice of the key it slides from, or failing that releases that key.
    fn slide(&mut self, note: &Note, tone: ToneStamp, now: u64) -> Option<Assignment> {
        let from = note.glide.filter(|_| note.legato)?.from;
        let channel = self.tone_pool.find_held(note.part, from)?;
        let sounding = self.tone_pool.sounding().contains(channel);
        if !sounding || self.tone_pool.tone(channel) != Some(tone) {
            self.release(note.part, from, now);
            return None;
        }
        let before = self.performances[channel];
        self.tone_pool.key_on(channel, note.part, note.key, now);
        self.perform(channel, &Note { velocity: before.velocity, ..*note });
        // It sets out from wherever an unfinished glide had got to.
        let performance = &mut self.performances[channel];
        performance.glide = performance.glide + before.glide.scaled(before.glide_left);
        self.shape(channel);
        Some(Assignment { channel, rule: Rule::Legato, loaded: false })
    }

    fn assign(&mut self, note: &Note, tone: ToneStamp, limit: u8, context: Context) -> Assignment {
        let Note { part, key, voice_limit, .. } = *note;
        let request = Request { part, key, tone, truncate_limit: limit, voice_limit };
        let assignment = self.tone_pool.assign(request, context.mode, context.now);
        self.counts = (self.counts.0 + 1, self.counts.1 + u64::from(!assignment.loaded));
        self.cut(assignment.channel);
        self.perform(assignment.channel, note);
        assignment
    }

    fn perform(&mut self, channel: usize, note: &Note) {
        let performance = &mut self.performances[channel];
        *performance = Performance { key: note.key, velocity: note.velocity, ..Default::default() };
        if let Some(glide) = note.glide {
            performance.glide = Pitch::of_key(glide.from) - Pitch::of_key(note.key);
            performance.glide_left = 1.0;
            performance.glide_step = self.rate.tick_seconds() / glide.seconds;
            self.gliding.insert(channel);
        }
    }

    fn hit(&mut self, kit: &Kit, note: &Note, context: Context) -> Option<Assignment> {
        let drum = kit.drum(note.key)?;
        let zone = drum.sound.zone(note.key, note.velocity)?;
        if drum.choke_group.is_some() {
            let group_of = |key| kit.drum(key).and_then(|other| other.choke_group);
            self.choke(context.now, |other| {
                other.part == note.part
                    && other.key != note.key
                    && group_of(other.key) == drum.choke_group
            });
        }
        let sound = SoundType { part: note.part, key: note.key, roll: note.roll };
        let assignment =
            self.rhythm_pool.assign(sound, drum.truncate_count, context.mode, context.now);
        let owner = Owner(Pool::Rhythm, assignment.channel);
        let release_seconds = drum.sound.release_seconds;
        let source = Source { zone, release_seconds, pan: drum.pan, send: drum.send };
        self.readout.cut(owner);
        let playing = Playing { velocity: note.velocity, ..self.drumming(sound) };
        self.readout.start(owner, source, &playing);
        Some(assignment)
    }

    fn choke(&mut self, now: u64, chosen: impl Fn(SoundType) -> bool) {
        for channel in 0..RhythmPool::CHANNELS {
            if self.rhythm_pool.sound(channel).is_some_and(&chosen) {
                self.rhythm_pool.free(channel, now);
                self.readout.cut(Owner(Pool::Rhythm, channel));
            }
        }
    }

    fn release(&mut self, part: Part, key: Key, now: u64) {
        if let Some(channel) = self.tone_pool.find_held(part, key) {
            self.tone_pool.key_off(channel, now);
            let playing = self.playing(channel);
            self.fm.release(channel, &playing);
            self.readout.shape(Owner(Pool::Tone, channel), &playing);
        }
    }

    fn cut(&mut self, channel: usize) {
        self.fm.cut(channel);
        self.readout.cut(Owner(Pool::Tone, channel));
        self.gliding.remove(channel);
    }

    fn shape(&mut self, channel: usize) {
        let playing = self.playing(channel);
        self.fm.shape(channel, &playing);
        self.readout.shape(Owner(Pool::Tone, channel), &playing);
    }

    fn follow_parts(&mut self) {
        let reshaped = std::mem::take(&mut self.reshaped);
        let changed = |part: Part| reshaped >> part.index() & 1 == 1;
        for channel in self.tone_pool.sounding().iter() {
            if changed(self.tone_pool.part(channel)) {
                self.shape(channel);
            }
        }
        for channel in 0..RhythmPool::CHANNELS {
            if let Some(sound) = self.rhythm_pool.sound(channel).filter(|sound| changed(sound.part))
            {
                self.readout.shape(Owner(Pool::Rhythm, channel), &self.drumming(sound));
            }
        }
    }

    fn playing(&self, channel: usize) -> Playing {
        let performance = &self.performances[channel];
        let sound = self.sounds[self.tone_pool.part(channel).index()];
        let glide = performance.glide.scaled(performance.glide_left);
        Playing {
            key: performance.key,
            velocity: performance.velocity,
            pitch: Pitch::of_key(performance.key) + sound.tuning + sound.bend + glide,
            pressure: performance.key_pressure.max(sound.pressure),
            released: !self.tone_pool.held().contains(channel),
            sound,
        }
    }

    fn drumming(&self, drum: SoundType) -> Playing {
        let sound = self.sounds[drum.part.index()];
        let pitch = Pitch::of_key(drum.key) + sound.bend;
        Playing { key: drum.key, pitch, sound, ..Playing::default() }
    }
}
