//! Joins the assigners to the voices: turns the parts' instructions into sound.
//!
//! Channels are numbered through both pools: the tone pool's first, then the rhythm pool's.

mod describe;
mod drums;
mod melody;
mod performance;

use std::ops::Range;
use std::sync::Arc;

use crate::assigner::{Assignment, ChannelSet, RhythmPool, TonePool, ToneStamp};
use crate::clock::SampleRate;
use crate::engine::Engine;
use crate::midi::{Key, Part};
use crate::note::{Glide, NoteEvent, PartSound};
use crate::parameters::VoicesMode;
use crate::pitch::Pitch;
use crate::shelf::{Playable, Shelf, Voice};
use crate::tone::{Regions, SampledTone, ToneId, Zone};
use crate::tuning::Tuning;
use crate::voices::fm::FmVoices;
use crate::voices::readout::{Origin, Plain, ReadoutVoices};
use crate::voices::{Buses, CHANNELS, Lfos, PartBuses, Playing};
use performance::Performance;

const FIRST_DRUM: usize = TonePool::CHANNELS;
/// No real tone has as many regions on one note.
const MOST_LAYERS: usize = 64;

/// What an instruction needs to know beside itself.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub shelf: &'a Shelf,
    pub mode: VoicesMode,
    /// In counts of the 16 ms timer.
    pub now: u64,
}

pub struct Ensemble {
    rate: SampleRate,
    always_load: bool,
    tone_pool: TonePool,
    rhythm_pool: RhythmPool,
    fm: FmVoices,
    readout: ReadoutVoices,
    lfos: Lfos,
    tuning: Box<Tuning>,
    sounds: Box<[PartSound; Part::COUNT]>,
    /// A bit for each part whose voices have yet to follow its sound. They do so just before
    /// rendering, once for any number of controller messages on one sample.
    reshaped: u16,
    performances: Box<[Performance]>,
    gliding: ChannelSet,
    /// A bit for each drum channel that waits for its key-off.
    held_drums: u32,
    /// How often each key of each part has struck regions, for their round robins.
    strikes: Box<[[u32; 128]]>,
    performed: u64,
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
            tuning: Box::default(),
            sounds: Box::default(),
            reshaped: 0,
            performances: vec![Performance::default(); CHANNELS].into(),
            gliding: ChannelSet::default(),
            held_drums: 0,
            strikes: vec![[0; 128]; Part::COUNT].into(),
            performed: 0,
            counts: (0, 0),
        }
    }

    pub fn reset(&mut self) {
        self.tone_pool.reset();
        self.fm.reset();
        self.readout.reset();
        self.strikes.fill([0; 128]);
        (self.rhythm_pool, self.lfos, self.gliding, self.counts) = Default::default();
        (*self.tuning, self.held_drums) = Default::default();
    }

    pub fn is_silent(&self) -> bool {
        self.fm.is_silent() && self.readout.is_silent()
    }

    /// Carries out an instruction. A note that gets a channel returns it.
    pub fn handle(&mut self, event: &NoteEvent, context: Context) -> Option<Assignment> {
        match *event {
            NoteEvent::Start(ref note) => {
                let found = context.shelf.find(note.tone);
                // No release comes for the key that a legato note leaves, and drums do not slide.
                if let Some(Glide { from, .. }) = note.glide.filter(|_| note.legato) {
                    self.release_drums(note.part, Some(from));
                    if !matches!(found, Some((_, Playable::Melody(_)))) {
                        self.release(note.part, from, context.now);
                    }
                }
                return match found? {
                    (stamp, Playable::Melody(voice)) => self.start(note, stamp, voice, context),
                    (_, Playable::Drums(kit, loaded)) => self.hit(note, kit, loaded, context),
                };
            }
            NoteEvent::Release(part, key) => {
                self.release(part, key, context.now);
                self.release_drums(part, Some(key));
            }
            NoteEvent::Press(part, key, pressure) => {
                let channel = self.tone_pool.find_held(part, key)?;
                self.performances[channel].key_pressure = pressure;
                self.shape(channel);
            }
            NoteEvent::Express(part, key, expression) => {
                let channel = self.latest(part, key)?;
                self.performances[channel].express(expression);
                self.shape(channel);
            }
            NoteEvent::CutNotes(part) => {
                self.cut_notes(part, context.now);
                self.release_drums(part, None);
            }
            NoteEvent::CutDrums(part) => self.choke(context.now, |sound| sound.part == part),
            NoteEvent::Shape(part, ref sound) => self.set_sound(part, sound),
            NoteEvent::Retune(change) => self.tuning.change(change),
            NoteEvent::FollowTuning => self.follow_tuning(context.shelf),
        }
        None
    }

    /// Makes the notes that started from `origin` follow an edit, if their part still plays it.
    pub fn retone<'a>(
        &mut self,
        origin: Option<ToneId>,
        current: impl Fn(Part) -> Option<(ToneStamp, Playable<'a>)>,
    ) {
        for channel in self.tone_pool.sounding().iter() {
            if self.tone_pool.tone(channel).is_some_and(|held| held.id == origin)
                && self.fm.is_sounding(channel)
                && let Some((stamp, Playable::Melody(Voice::Fm(tone, _)))) =
                    current(self.performances[channel].part)
                && stamp.id == origin
                && self.tone_pool.retone(channel, stamp)
            {
                self.fm.retone(channel, tone, &self.playing(channel));
            }
        }
    }

    pub fn set_sound(&mut self, part: Part, sound: &PartSound) {
        if self.sounds[part.index()] != *sound {
            self.sounds[part.index()] = *sound;
            self.reshaped |= 1 << part.index();
        }
    }

    /// Adds `frames` of the current tick to the buses.
    pub fn render(
        &mut self,
        frames: Range<usize>,
        sends: bool,
        buses: &mut Buses,
        mut parts: Option<&mut PartBuses>,
    ) {
        if self.reshaped != 0 {
            self.follow_parts();
        }
        self.fm.render(frames.clone(), self.lfos, sends, buses, parts.as_deref_mut());
        self.readout.render(frames, self.lfos, sends, buses, parts);
    }

    pub fn finish_tick(&mut self) {
        let mut on_silent = |channel: usize| match channel.checked_sub(FIRST_DRUM) {
            None => self.tone_pool.mark_silent(channel),
            Some(drum) => self.rhythm_pool.mark_silent(drum),
        };
        self.fm.finish_tick(&mut on_silent);
        self.readout.finish_tick(on_silent);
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

    /// Cuts what the channel plays, and gives it a new note.
    fn perform(&mut self, channel: usize, performance: Performance) {
        self.cut(channel);
        self.performed += 1;
        self.performances[channel] = performance;
        self.performances[channel].order = self.performed;
    }

    /// Counts a strike of the note's key, and returns its number if any region plays on it.
    fn strike(&mut self, regions: &Regions, performance: &Performance) -> Option<u32> {
        let count = &mut self.strikes[performance.part.index()][performance.key.index()];
        let strike = std::mem::replace(count, count.wrapping_add(1));
        regions
            .matching(performance.voiced_key, performance.velocity, strike)
            .next()
            .map(|_| strike)
    }

    fn start_regions(&mut self, channel: usize, regions: &Regions, strike: u32, shelf: &Shelf) {
        let (Some(collection), playing) = (shelf.collection(), self.playing(channel)) else {
            return;
        };
        let matching = regions.matching(playing.key, playing.velocity, strike).take(MOST_LAYERS);
        for group in matching.clone().filter_map(|region| region.group) {
            self.readout.choke(playing.part, group);
        }
        for region in matching {
            let origin = Origin::Region(Arc::clone(region), Arc::clone(collection));
            self.readout.start(channel, origin, &playing);
        }
    }

    fn start_zone(&mut self, channel: usize, tone: &SampledTone, zone: &Zone, pan: f32, send: f32) {
        let reference = Pitch::of(zone.rate_hz.into()) - zone.recorded_pitch;
        let (gain, release_seconds) = (zone.gain, tone.release_seconds);
        let plain =
            Plain { reference, gain, release_seconds, pan, send, is_drum: channel >= FIRST_DRUM };
        let origin = Origin::Zone(Arc::clone(&zone.waveform), plain);
        self.readout.start(channel, origin, &self.playing(channel));
    }

    fn is_sounding(&self, channel: usize) -> bool {
        self.fm.is_sounding(channel) || self.readout.is_sounding(channel)
    }

    fn sounding(&self) -> impl Iterator<Item = usize> + use<> {
        let drums = (0..RhythmPool::CHANNELS).filter(|drum| self.is_sounding(FIRST_DRUM + drum));
        let drums = crate::bits::ones(drums.fold(0u32, |bits, drum| bits | 1 << drum));
        self.tone_pool.sounding().iter().chain(drums.map(|drum| FIRST_DRUM + drum))
    }

    /// The channel of a key's latest note, which may be in its release.
    fn latest(&self, part: Part, key: Key) -> Option<usize> {
        let plays = |note: &Performance| note.played_on == part && note.key == key;
        let own = self.sounding().filter(|&channel| plays(&self.performances[channel]));
        own.max_by_key(|&channel| self.performances[channel].order)
    }

    fn let_go(&mut self, channel: usize) {
        self.performances[channel].released = true;
        let playing = self.playing(channel);
        self.fm.release(channel, &playing);
        self.readout.shape(channel, &playing);
    }

    fn cut(&mut self, channel: usize) {
        self.fm.cut(channel);
        self.readout.cut(channel);
        match channel.checked_sub(FIRST_DRUM) {
            None => self.gliding.remove(channel),
            Some(drum) => self.held_drums &= !(1 << drum),
        }
    }

    fn shape(&mut self, channel: usize) {
        let playing = self.playing(channel);
        self.fm.shape(channel, &playing);
        self.readout.shape(channel, &playing);
    }

    fn follow_parts(&mut self) {
        let reshaped = std::mem::take(&mut self.reshaped);
        for channel in self.sounding() {
            if reshaped >> self.performances[channel].part.index() & 1 == 1 {
                self.shape(channel);
            }
        }
    }

    fn playing(&self, channel: usize) -> Playing {
        let performance = &self.performances[channel];
        performance.playing(&self.sounds[performance.part.index()])
    }
}
