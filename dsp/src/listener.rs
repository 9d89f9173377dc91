//! What the instrument tells whoever is driving it.

use crate::assigner::Assignment;
use crate::midi::{Key, Message, Part};
use crate::style::MOST_TRACKS;
use crate::tone::drums;

/// Where a message leaves the instrument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    /// The controller's OUT 1.
    Out1,
    /// The controller's OUT 2.
    Out2,
    /// The host's one MIDI port, fed by the OUTs that are sent there.
    Host,
}

/// Why a pad was not recorded. It still sounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// It would be a seventeenth sound type.
    #[error("{} was not recorded: the pattern already has {MOST_TRACKS} sound types", drums::name(*.0).unwrap_or("A drum"))]
    PatternFull(Key),
    /// A factory style is selected.
    #[error("Pads are recorded only into a user pattern; choose one of User 1 to User 16")]
    FactoryStyle,
}

/// Receives events as they happen. `frame` counts from the instrument's last reset.
///
/// It is called on the audio thread. `()` ignores everything.
#[allow(unused_variables)]
pub trait Listener {
    /// A message went out.
    fn sent(&mut self, frame: u64, port: Port, message: Message) {}

    /// A note was given a channel.
    fn assigned(&mut self, frame: u64, part: Part, key: Key, assignment: Assignment) {}

    /// The rhythm programmer turned a pad down.
    fn refused(&mut self, frame: u64, refusal: Refusal) {}
}

impl Listener for () {}
