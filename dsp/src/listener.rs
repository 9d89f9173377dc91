//! What the instrument tells whoever is driving it.

use crate::assigner::Assignment;
use crate::midi::{Key, Message, Part};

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

/// Receives events as they happen. `frame` counts from the instrument's last reset.
///
/// It is called on the audio thread. `()` ignores everything.
#[allow(unused_variables)]
pub trait Listener {
    /// A message went out.
    fn sent(&mut self, frame: u64, port: Port, message: Message) {}

    /// A note was given a channel.
    fn assigned(&mut self, frame: u64, part: Part, key: Key, assignment: Assignment) {}
}

impl Listener for () {}
