//! Sampled tones as sound files describe them: zones that layer, with envelopes and a filter.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::{Generators, Modulator, Waveform};
use crate::midi::Key;

/// How far a region follows each of its part's controls; 1 is as any other voice does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Following {
    pub bend: f32,
    pub pan: f32,
    pub chorus: f32,
    pub reverb: f32,
    /// Vibrato by the modulation wheel.
    pub wheel: f32,
    /// Vibrato by pressure.
    pub pressure: f32,
}

impl Default for Following {
    fn default() -> Self {
        Self { bend: 1.0, pan: 1.0, chorus: 1.0, reverb: 1.0, wheel: 1.0, pressure: 1.0 }
    }
}

/// What key-off does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyOff {
    /// Starts the release.
    Release,
    /// Starts the release and leaves the loop.
    LeaveLoop,
    /// Nothing: the audio plays to its end, without its loop.
    Ignore,
}

/// What silences a region.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choke {
    /// A new note of its part in this group.
    pub group: u32,
    /// The time for a fall of 96 dB; `None` is its own release.
    pub seconds: Option<f32>,
}

/// A stretch of audio, the notes that play it, and how it is shaped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Region {
    /// The keys that play it.
    pub keys: RangeInclusive<u8>,
    /// The velocities that play it.
    pub velocities: RangeInclusive<u8>,
    /// Round robin: it plays on this strike of a key, from 0, in a round of so many.
    pub turn: (u8, u8),
    /// It plays when the note's draw, from 0 to 1, falls here.
    pub chance: Range<f32>,
    /// A whole bank may share one; its own loop is not used.
    pub waveform: Arc<Waveform>,
    /// The region's samples within it.
    pub span: Range<usize>,
    /// The loop, counted from the start of `span`.
    pub repeat: Option<Range<usize>>,
    /// The rate it is stored at.
    pub rate_hz: u32,
    /// The key that plays it at that rate.
    pub root_key: u8,
    /// In place of the note's key, once the region is chosen.
    pub fixed_key: Option<u8>,
    /// In place of the note's velocity, likewise.
    pub fixed_velocity: Option<u8>,
    /// Linear, on top of the attenuation.
    pub gain: f32,
    /// Envelopes, LFOs, filter, level and tuning.
    pub generators: Generators,
    /// What moves those.
    pub modulators: Arc<[Modulator]>,
    /// What its part does to it.
    pub following: Following,
    /// Whether the wheel and pressure use its own vibrato LFO rather than the shared one.
    pub own_vibrato: bool,
    /// What key-off does.
    pub key_off: KeyOff,
    /// The group whose chokes it sets off.
    pub group: Option<u32>,
    /// What silences it.
    pub choke: Option<Choke>,
}

impl Region {
    /// A whole waveform on every key, at its own pitch on key 60, with the usual touch.
    pub fn new(waveform: Arc<Waveform>, rate_hz: u32) -> Self {
        Self {
            keys: 0..=127,
            velocities: 0..=127,
            turn: (0, 1),
            chance: 0.0..1.0,
            span: 0..waveform.samples().len(),
            repeat: waveform.repeat(),
            waveform,
            rate_hz,
            root_key: 60,
            fixed_key: None,
            fixed_velocity: None,
            gain: 1.0,
            generators: Generators::default(),
            modulators: Arc::new([Modulator::touch(1.0)]),
            following: Following::default(),
            own_vibrato: false,
            key_off: KeyOff::Release,
            group: None,
            choke: None,
        }
    }
}

/// Regions. Every one that fits a note plays.
#[derive(Clone, Debug, Default)]
pub struct Regions {
    /// The lowest and highest key lie beside the pointer, so that a search follows few of them.
    list: Box<[(u8, u8, Arc<Region>)]>,
}

impl FromIterator<Region> for Regions {
    fn from_iter<I: IntoIterator<Item = Region>>(regions: I) -> Self {
        let entry = |region: Region| (*region.keys.start(), *region.keys.end(), Arc::new(region));
        Self { list: regions.into_iter().map(entry).collect() }
    }
}

impl Regions {
    /// All of them.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Region> {
        self.list.iter().map(|(.., region)| &**region)
    }

    /// Those that play on the key's strike of this number, counted from 0.
    pub fn matching(
        &self,
        key: Key,
        velocity: u8,
        strike: u32,
    ) -> impl Iterator<Item = &Arc<Region>> + Clone {
        // Steps of the golden ratio spread evenly, and give the same draws in every bounce.
        let scattered = strike.wrapping_add(key.number().into()).wrapping_mul(0x9E37_79B9);
        let draw = (scattered >> 8) as f32 / (1 << 24) as f32;
        let on_key = move |(low, high, _): &&(u8, u8, _)| (*low..=*high).contains(&key.number());
        self.list.iter().filter(on_key).map(|(.., region)| region).filter(move |region| {
            let (position, length) = region.turn;
            region.velocities.contains(&velocity)
                && strike % u32::from(length.max(1)) == position.into()
                && region.chance.contains(&draw)
        })
    }
}
