//! System exclusive messages on their way in and out.
//!
//! The framework hands the host a pointer to whatever `as_buffer` returns, and hosts read it
//! after that value is gone. So an outgoing message is only a handle into a ring that the plugin
//! owns, and its bytes stay where they are long after the block.

use std::borrow::{Borrow, BorrowMut};
use std::ptr::NonNull;

use arrayvec::ArrayVec;
use nice_plug::prelude::SysExMessage;

/// The longest message carried, which is enough for a MIDI tuning dump.
const LONGEST_BYTES: usize = 512;
/// Bytes are overwritten only after this many more have been sent.
const RING_BYTES: usize = 256 * LONGEST_BYTES;

#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "a box would allocate on the audio thread")]
pub enum Exclusive {
    /// As the host gave it; this may also be a system common or real-time message.
    Incoming(ArrayVec<u8, LONGEST_BYTES>),
    Outgoing(Handle),
}

/// Bytes in a [`Ring`]. A handle is used within the `process` call that made it.
#[derive(Clone, Debug, PartialEq)]
pub struct Handle(NonNull<[u8]>);

// SAFETY: it points to plain bytes that only the thread in `process` touches.
unsafe impl Send for Handle {}
// SAFETY: as above.
unsafe impl Sync for Handle {}

impl Borrow<[u8]> for Exclusive {
    fn borrow(&self) -> &[u8] {
        match self {
            Self::Incoming(bytes) => bytes,
            // SAFETY: the ring outlives `process`, and is not written while the message is sent.
            Self::Outgoing(handle) => unsafe { handle.0.as_ref() },
        }
    }
}

impl BorrowMut<[u8]> for Exclusive {
    /// The framework asks for this but never writes. Handles can be cloned, so they give nothing.
    fn borrow_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Incoming(bytes) => bytes,
            Self::Outgoing(_) => &mut [],
        }
    }
}

impl SysExMessage for Exclusive {
    type Buffer = Self;

    fn from_buffer(bytes: &[u8]) -> Option<Self> {
        // An empty message is ignored later on; `None` would make the framework log.
        Some(Self::Incoming(ArrayVec::try_from(bytes).unwrap_or_default()))
    }

    fn as_buffer(&self) -> (Self, usize) {
        (self.clone(), Borrow::<[u8]>::borrow(self).len())
    }
}

pub struct Ring {
    bytes: Vec<u8>,
    next: usize,
}

impl Default for Ring {
    fn default() -> Self {
        Self { bytes: vec![0; RING_BYTES], next: 0 }
    }
}

impl Ring {
    /// Stores a whole message. There is room for the `F0` and `F7` that a host may have left off.
    pub fn store(&mut self, message: impl Iterator<Item = u8>) -> Exclusive {
        if self.next + LONGEST_BYTES + 2 > RING_BYTES {
            self.next = 0;
        }
        let room = &mut self.bytes[self.next..][..LONGEST_BYTES + 2];
        let length = room.iter_mut().zip(message).map(|(slot, byte)| *slot = byte).count();
        self.next += length;
        Exclusive::Outgoing(Handle(NonNull::from(&room[..length])))
    }
}
