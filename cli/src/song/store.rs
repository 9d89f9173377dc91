//! A song's messages, packed into about five bytes each and merged only as they are played.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::iter;
use std::ops::Range;

/// Track after track. A message is its ticks since the one before, its length, and its bytes.
#[derive(Clone, Debug, Default)]
pub struct Store {
    packed: Vec<u8>,
    /// Where each finished track that has messages ends.
    track_ends: Vec<u32>,
    last_tick: u64,
    message_bytes: usize,
}

impl Store {
    /// Adds a message to the open track, no earlier than the one before it.
    pub fn push(&mut self, tick: u64, message: &[u8]) {
        self.push_number(tick - self.last_tick);
        self.push_number(message.len() as u64);
        self.packed.extend_from_slice(message);
        self.last_tick = tick;
        self.message_bytes += message.len();
    }

    pub fn end_track(&mut self) {
        let end = self.packed.len() as u32;
        if end > self.track_ends.last().copied().unwrap_or(0) {
            self.track_ends.push(end);
        }
        self.last_tick = 0;
    }

    /// The length of all messages on the wire.
    pub fn message_bytes(&self) -> usize {
        self.message_bytes
    }

    /// Every message with its tick, in order of time. Those on one tick keep the order of their
    /// tracks, which is that of their places in the store.
    pub fn merged(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let starts = iter::once(&0).chain(&self.track_ends);
        let tracks = starts.zip(&self.track_ends).map(|(&start, &end)| {
            let mut rest = start..end;
            Reverse((self.take_number(&mut rest), rest.start, rest.end))
        });
        let mut tracks: BinaryHeap<_> = tracks.collect();
        iter::from_fn(move || {
            let mut earliest = tracks.peek_mut()?;
            let Reverse((tick, start, end)) = *earliest;
            let mut rest = start..end;
            let length = self.take_number(&mut rest) as u32;
            let message = &self.packed[rest.start as usize..][..length as usize];
            rest.start += length;
            if rest.is_empty() {
                PeekMut::pop(earliest);
            } else {
                *earliest = Reverse((tick + self.take_number(&mut rest), rest.start, end));
            }
            Some((tick, message))
        })
    }

    /// Seven bits to a byte, lowest first; the top bit says that more follow.
    fn push_number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.packed.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.packed.push(number as u8);
    }

    fn take_number(&self, rest: &mut Range<u32>) -> u64 {
        let mut number = 0;
        for (shift, place) in (0..).step_by(7).zip(rest) {
            let byte = self.packed[place as usize];
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                break;
            }
        }
        number
    }
}
