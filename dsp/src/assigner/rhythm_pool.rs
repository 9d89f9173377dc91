//! The drum pool of JPH0646355. Times are counts of the 16 ms timer.

use super::{Assignment, Rule};
use crate::midi::{Key, Part};
use crate::parameters::VoicesMode;

/// A drum and whether it is rolled. Two drum parts do not share types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SoundType {
    pub part: Part,
    pub key: Key,
    pub roll: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Channel {
    sound: Option<SoundType>,
    /// When the truncate count reaches 0.
    free_at: u64,
}

#[derive(Default)]
pub struct RhythmPool {
    channels: [Channel; Self::CHANNELS],
}

impl RhythmPool {
    pub const CLASSIC_CHANNELS: usize = 8;
    pub const CHANNELS: usize = 32;

    pub fn assign(
        &mut self,
        sound: SoundType,
        truncate_count: u8,
        mode: VoicesMode,
        now: u64,
    ) -> Assignment {
        let size = match mode {
            VoicesMode::Classic => Self::CLASSIC_CHANNELS,
            VoicesMode::Extended => Self::CHANNELS,
        };
        let count = |index: usize| self.channels[index].free_at.saturating_sub(now);
        // With room to spare, the longest unused channel goes first, so drums keep theirs.
        let idle_since = |index: usize| match mode {
            VoicesMode::Classic => 0,
            VoicesMode::Extended => self.channels[index].free_at,
        };
        let same = (0..size).find(|&index| self.channels[index].sound == Some(sound));
        let (channel, rule) = same.map(|index| (index, Rule::SameDrum)).unwrap_or_else(|| {
            let index = (0..size).min_by_key(|&index| (count(index), idle_since(index)));
            let index = index.unwrap_or(0);
            (index, if count(index) == 0 { Rule::CountOver } else { Rule::LowestCount })
        });
        self.channels[channel] =
            Channel { sound: Some(sound), free_at: now + u64::from(truncate_count) };
        Assignment { channel, rule, loaded: rule != Rule::SameDrum }
    }

    pub fn sound(&self, channel: usize) -> Option<SoundType> {
        self.channels[channel].sound
    }

    /// Ends the claim of a drum that was cut off.
    pub fn free(&mut self, channel: usize, now: u64) {
        let channel = &mut self.channels[channel];
        channel.free_at = channel.free_at.min(now);
    }
}
