//! What the controller stores beside its parameters.

use std::ops::{Index, IndexMut};

use super::controls::CHANNEL_DATA_DEFAULTS;
use super::learn::Binding;
use crate::Label;
use crate::midi::{Key, Part};
use crate::parameters::{Choice, FaderMode, LearnTarget};
use crate::parts::Levels;
use crate::tone::drums::PADS;

/// How many setups there are.
pub const SETUPS: usize = 64;
/// How many template banks are the user's; the factory's come after them.
pub const USER_BANKS: usize = 4;

/// The channel that each incoming channel becomes.
pub type Conversion = [Part; Part::COUNT];

fn unconverted() -> Conversion {
    std::array::from_fn(|index| Part::new(index as u8))
}

/// Some of the two outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Outs {
    First,
    Second,
    Both,
    Neither,
}

/// Where the faders stand and what they have done. Indexing by a mode's place in
/// [`FaderMode::ALL`] gives its sixteen values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Faders {
    values: [[u8; 16]; FaderMode::ALL.len()],
    /// What they have set in the internal sound, and nothing else has changed since.
    pub levels: Levels,
}

impl Index<usize> for Faders {
    type Output = [u8; 16];

    fn index(&self, mode: usize) -> &Self::Output {
        &self.values[mode]
    }
}

impl IndexMut<usize> for Faders {
    fn index_mut(&mut self, mode: usize) -> &mut Self::Output {
        &mut self.values[mode]
    }
}

/// The controller's current tables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Desk {
    /// All that moving a fader writes here.
    pub faders: Faders,
    /// The key of each fader in Key Balance.
    pub balance_keys: [Key; 16],
    /// Channel conversion.
    pub conversion: Conversion,
    /// Where each channel goes in the Channel split.
    pub channel_outs: [Outs; Part::COUNT],
    /// Whether the Odd/Even, Key and Velocity splits apply to each channel.
    pub split_channels: [bool; Part::COUNT],
    /// The controller that moves each target, in the order of [`LearnTarget::ALL`] after Off.
    pub bindings: [Option<Binding>; LearnTarget::ALL.len() - 1],
}

impl Default for Desk {
    fn default() -> Self {
        let neutral = |mode: FaderMode| match mode {
            FaderMode::Volume | FaderMode::VelocityAbsolute => [100; 16],
            FaderMode::VelocityOffset | FaderMode::KeyBalance => [64; 16],
            FaderMode::ChannelData => CHANNEL_DATA_DEFAULTS,
            FaderMode::Controller | FaderMode::Exclusive => [0; 16],
        };
        Self {
            faders: Faders {
                values: std::array::from_fn(|index| neutral(FaderMode::ALL[index])),
                levels: Levels::default(),
            },
            balance_keys: std::array::from_fn(|index| Key::new(PADS[index])),
            conversion: unconverted(),
            channel_outs: std::array::from_fn(
                |index| if index < 8 { Outs::First } else { Outs::Second },
            ),
            split_channels: [true; Part::COUNT],
            bindings: [None; _],
        }
    }
}

/// A scene to recall.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setup {
    /// As shown on the display.
    pub name: Label,
    /// Each channel's volume fader.
    pub volumes: [u8; 16],
    /// The master fader.
    pub master: u8,
    /// Whether a recall takes up and sends the volumes and the master.
    pub sends_volumes: bool,
    /// The program, from 0, to send on each channel.
    pub programs: [Option<u8>; 16],
    /// Channel conversion.
    pub conversion: Conversion,
    /// Whether a recall locks the faders.
    pub locks_faders: bool,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            name: Label::default(),
            volumes: [100; 16],
            master: 127,
            sends_volumes: true,
            programs: [None; 16],
            conversion: unconverted(),
            locks_faders: false,
        }
    }
}
