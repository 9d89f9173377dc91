//! Which channel sounds a note, and whether its tone has to be loaded.

mod channel_set;
mod rhythm_pool;
mod tone_pool;

#[cfg(test)]
mod tests;

pub(crate) use channel_set::ChannelSet;
pub(crate) use rhythm_pool::{RhythmPool, SoundType};
pub(crate) use tone_pool::{Request, TonePool, ToneStamp};

/// The two pools of channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Pool {
    /// Shared by all melodic parts.
    Tone,
    /// For drums.
    Rhythm,
}

/// Why a channel was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// It was at rest and held the same tone.
    SameTone,
    /// It was one of several with the same tone at or under the truncate limit.
    Truncated,
    /// The part was at its voice limit.
    VoiceLimit,
    /// Its key was up.
    NotHeld,
    /// Every key was down.
    Any,
    /// It was silent (Extended only).
    Silent,
    /// The note slid over from the key already sounding there.
    Legato,
    /// It held the same drum.
    SameDrum,
    /// Its drum's truncate count was 0.
    CountOver,
    /// Its drum had the lowest truncate count.
    LowestCount,
}

impl Rule {
    /// The rule's number within its pool, as in the manual and in traces.
    pub const fn number(self) -> u8 {
        match self {
            Self::SameTone | Self::SameDrum => 1,
            Self::Truncated | Self::CountOver => 2,
            Self::VoiceLimit | Self::LowestCount => 3,
            Self::NotHeld => 4,
            Self::Any => 5,
            Self::Silent => 6,
            Self::Legato => 7,
        }
    }

    /// The pool that has this rule.
    pub const fn pool(self) -> Pool {
        match self {
            Self::SameDrum | Self::CountOver | Self::LowestCount => Pool::Rhythm,
            _ => Pool::Tone,
        }
    }
}

/// An assigner's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assignment {
    /// Counted from 0 within the pool.
    pub channel: usize,
    /// Why that one.
    pub rule: Rule,
    /// Whether the channel held something else, so that parameters had to be loaded.
    pub loaded: bool,
}
