//! Sampled tones and drum kits.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use crate::midi::Key;
use crate::pitch::Pitch;

/// Stored audio, one channel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Waveform {
    samples: Box<[i16]>,
    repeat: Option<Range<usize>>,
}

impl Waveform {
    /// Audio that plays to its end.
    pub fn once(samples: impl Into<Box<[i16]>>) -> Self {
        Self { samples: samples.into(), repeat: None }
    }

    /// Audio that repeats a range; `None` if the range is empty or reaches past the end.
    pub fn looped(samples: impl Into<Box<[i16]>>, repeat: Range<usize>) -> Option<Self> {
        let samples = samples.into();
        (!repeat.is_empty() && repeat.end <= samples.len())
            .then_some(Self { samples, repeat: Some(repeat) })
    }

    /// The audio.
    pub fn samples(&self) -> &[i16] {
        &self.samples
    }

    /// The loop, if there is one.
    pub fn repeat(&self) -> Option<Range<usize>> {
        self.repeat.clone()
    }
}

/// A waveform and the part of the keyboard it covers.
#[derive(Clone, Debug)]
pub struct Zone {
    /// The velocities that choose this zone.
    pub touch: RangeInclusive<u8>,
    /// The keys that choose it.
    pub keys: RangeInclusive<Key>,
    /// The audio, kept at its own rate.
    pub waveform: Arc<Waveform>,
    /// The rate it is stored at.
    pub rate_hz: u32,
    /// The pitch heard when it is played at that rate.
    pub recorded_pitch: Pitch,
    /// Linear gain. At 1, a full-scale waveform peaks as high as a full-level FM carrier.
    pub gain: f32,
}

/// A set of zones.
#[derive(Clone, Debug)]
pub struct SampledTone {
    /// Where zones overlap, the first one plays.
    pub zones: Vec<Zone>,
    /// Time to fall by 60 dB after key-off. A drum ignores key-off.
    pub release_seconds: f32,
}

impl SampledTone {
    /// The zone for a note: by touch range, then by key range.
    pub fn zone(&self, key: Key, velocity: u8) -> Option<&Zone> {
        self.zones.iter().find(|zone| zone.touch.contains(&velocity) && zone.keys.contains(&key))
    }
}

/// One key of a kit.
#[derive(Clone, Debug)]
pub struct Drum {
    /// As shown to the player.
    pub name: String,
    /// Its zones; more than one gives touch layers.
    pub sound: SampledTone,
    /// -1 is left and 1 is right.
    pub pan: f32,
    /// The share of the part's reverb and chorus sends that it takes, 0 to 1.
    pub send: f32,
    /// Drums of one group cut each other off.
    pub choke_group: Option<u8>,
    /// How long a hit keeps its claim on a channel, in steps of 16 ms.
    pub truncate_count: u8,
}

/// A drum for each key that has one.
#[derive(Clone, Debug)]
pub struct Kit {
    drums: Vec<Option<Drum>>,
}

impl Default for Kit {
    fn default() -> Self {
        Self { drums: vec![None; 128] }
    }
}

impl Kit {
    /// Puts a drum on a key.
    pub fn insert(&mut self, key: Key, drum: Drum) {
        self.drums[key.index()] = Some(drum);
    }

    /// The drum on a key.
    pub fn drum(&self, key: Key) -> Option<&Drum> {
        self.drums[key.index()].as_ref()
    }
}
