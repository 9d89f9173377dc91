//! The drum pool of JPH0646355. Times are counts of the 16 ms timer.

use super::{Assignment, Rule};
use crate::midi::{Key, Part};
use crate::parameters::VoicesMode;

/// About a minute.
const LONGEST_CLAIM: u64 = 4000;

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
    /// Whether the claim ends with the sound.
    until_silent: bool,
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
        self.claim(sound, Some(truncate_count), mode, now)
    }

    /// For a drum from a file, which has no count: it keeps its channel while it sounds, and the
    /// oldest goes first. In Extended it rings on under its own next hit, as its maker expects.
    pub fn assign_until_silent(
        &mut self,
        sound: SoundType,
        mode: VoicesMode,
        now: u64,
    ) -> Assignment {
        self.claim(sound, None, mode, now)
    }

    /// Notes that a channel's voice has died away.
    pub fn mark_silent(&mut self, channel: usize) {
        let channel = &mut self.channels[channel];
        if std::mem::take(&mut channel.until_silent) {
            channel.free_at = channel.free_at.saturating_sub(LONGEST_CLAIM);
        }
    }

    fn claim(
        &mut self,
        sound: SoundType,
        truncate_count: Option<u8>,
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
        let overlaps = truncate_count.is_none() && mode == VoicesMode::Extended;
        let same = (0..size).find(|&index| {
            self.channels[index].sound == Some(sound) && !(overlaps && count(index) > 0)
        });
        let (channel, rule) = same.map(|index| (index, Rule::SameDrum)).unwrap_or_else(|| {
            let index = (0..size).min_by_key(|&index| (count(index), idle_since(index)));
            let index = index.unwrap_or(0);
            (index, if count(index) == 0 { Rule::CountOver } else { Rule::LowestCount })
        });
        self.channels[channel] = Channel {
            sound: Some(sound),
            free_at: now + truncate_count.map_or(LONGEST_CLAIM, u64::from),
            until_silent: truncate_count.is_none(),
        };
        Assignment { channel, rule, loaded: rule != Rule::SameDrum }
    }

    pub fn sound(&self, channel: usize) -> Option<SoundType> {
        self.channels[channel].sound
    }

    /// Ends the claim of a drum that was cut off.
    pub fn free(&mut self, channel: usize, now: u64) {
        let channel = &mut self.channels[channel];
        (channel.free_at, channel.until_silent) = (channel.free_at.min(now), false);
    }
}
