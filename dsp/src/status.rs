//! What the instrument is doing, for an editor to show.

use crate::arranger::{Chord, Playhead};
use crate::assigner::{RhythmPool, TonePool};
use crate::midi::{KeySet, Part};
use crate::tone::ToneId;

/// One channel of a pool.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ChannelStatus {
    /// Nothing was ever loaded.
    #[default]
    Empty,
    /// Silent, and keeping a tone; `None` is the tone of Synth mode.
    Resting(Option<ToneId>),
    /// Playing a tone.
    Sounding(Option<ToneId>),
}

/// A snapshot. It owns no heap memory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Status {
    /// The chord that the band follows.
    pub chord: Option<Chord>,
    /// The keys that are naming it.
    pub chord_keys: KeySet,
    /// Where the rhythm is, while it runs.
    pub playhead: Option<Playhead>,
    /// The host's tempo, if it gives one.
    pub host_tempo: Option<f64>,
    /// Each part's held keys and sounding drums.
    pub keys: [KeySet; Part::COUNT],
    /// Each part's amplitude, estimated from its voices' envelopes.
    pub levels: [f32; Part::COUNT],
    /// The melodic pool; Classic uses the first twelve.
    pub channels: [ChannelStatus; TonePool::CHANNELS],
    /// Which channels of the drum pool sound; Classic uses the first eight.
    pub drum_channels: [bool; RhythmPool::CHANNELS],
    /// Melodic notes since the last reset.
    pub notes: u64,
    /// Those of them that needed no load.
    pub skipped_loads: u64,
}

impl Default for Status {
    fn default() -> Self {
        Self {
            chord: None,
            chord_keys: KeySet::default(),
            playhead: None,
            host_tempo: None,
            keys: Default::default(),
            levels: Default::default(),
            channels: [ChannelStatus::Empty; _],
            drum_channels: [false; _],
            notes: 0,
            skipped_loads: 0,
        }
    }
}
