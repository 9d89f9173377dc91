//! What came out of a performance.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use parlour_dsp::assigner::Assignment;
use parlour_dsp::midi::{Key, Message, Part};
use parlour_dsp::{Listener, Port, Refusal};

/// Audio and events.
#[derive(Clone, Default)]
pub struct Take {
    /// Frames per second.
    pub rate_hz: f64,
    /// The left channel.
    pub left: Vec<f32>,
    /// The right channel.
    pub right: Vec<f32>,
    /// Every message that went out, with its frame.
    pub sent: Vec<(u64, Port, Vec<u8>)>,
    /// Every note that got a channel, with its frame.
    pub notes: Vec<(u64, Part, Key, Assignment)>,
    /// Every pad that was not recorded.
    pub refusals: Vec<Refusal>,
}

impl Take {
    /// Reads a stereo WAV file of floats.
    pub fn read(path: &Path) -> Result<Self> {
        let reader = hound::WavReader::open(path)?;
        let rate_hz = reader.spec().sample_rate.into();
        let samples = reader.into_samples::<f32>().collect::<Result<Vec<_>, _>>()?;
        let (left, right) = samples.chunks_exact(2).map(|frame| (frame[0], frame[1])).unzip();
        Ok(Self { rate_hz, left, right, ..Self::default() })
    }

    /// The length.
    pub fn seconds(&self) -> f64 {
        self.left.len() as f64 / self.rate_hz
    }

    /// The first frame that is not zero.
    pub fn onset(&self) -> Option<usize> {
        self.left.iter().zip(&self.right).position(|(left, right)| *left != 0.0 || *right != 0.0)
    }

    /// The first frame at which two takes differ in any bit, or at which one ends.
    pub fn first_difference(&self, other: &Self) -> Option<usize> {
        let frame = |take: &Self, index: usize| {
            Some([take.left.get(index)?, take.right.get(index)?].map(|sample| sample.to_bits()))
        };
        (0..self.left.len().max(other.left.len()))
            .find(|&index| frame(self, index) != frame(other, index))
    }

    /// The mean of both sides over a stretch of time, as far as there is audio.
    pub fn mono(&self, time: Range<f64>) -> Vec<f64> {
        let frame = |seconds: f64| ((seconds * self.rate_hz).round() as usize).min(self.left.len());
        (frame(time.start)..frame(time.end))
            .map(|index| f64::from(self.left[index] + self.right[index]) / 2.0)
            .collect()
    }

    /// The messages on one port, with their frames.
    pub fn messages(&self, port: Port) -> Vec<(u64, &[u8])> {
        self.sent
            .iter()
            .filter(|sent| sent.1 == port)
            .map(|(frame, _, bytes)| (*frame, bytes.as_slice()))
            .collect()
    }
}

/// A note on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SentNote {
    /// The frame of its note-on.
    pub on: u64,
    /// That of its note-off, if one came.
    pub off: Option<u64>,
    /// Its key.
    pub key: u8,
    /// Its velocity.
    pub velocity: u8,
}

impl Take {
    /// The notes that went to the host on a channel, numbered from 1.
    pub fn sent_notes(&self, channel: u8) -> Vec<SentNote> {
        let mut notes: Vec<SentNote> = Vec::new();
        for (frame, bytes) in self.messages(Port::Host) {
            match *bytes {
                [status, key, velocity] if status == 0x8F + channel => {
                    notes.push(SentNote { on: frame, off: None, key, velocity })
                }
                [status, key, _] if status == 0x7F + channel => {
                    let open = notes
                        .iter_mut()
                        .rev()
                        .take(1000)
                        .filter(|note| note.key == key && note.off.is_none());
                    open.for_each(|note| note.off = Some(frame));
                }
                _ => {}
            }
        }
        notes
    }

    /// The keys that are on at a time on such a channel, lowest first.
    pub fn keys_on(&self, channel: u8, seconds: f64) -> Vec<u8> {
        let frame = (seconds * self.rate_hz).round() as u64;
        let notes = self.sent_notes(channel).into_iter();
        let mut keys: Vec<_> = notes
            .filter(|note| note.on <= frame && note.off.is_none_or(|off| off > frame))
            .map(|note| note.key)
            .collect();
        keys.sort_unstable();
        keys
    }
}

impl Listener for Take {
    fn sent(&mut self, frame: u64, port: Port, message: Message) {
        self.sent.push((frame, port, message.bytes().collect()));
    }

    fn refused(&mut self, _: u64, refusal: Refusal) {
        self.refusals.push(refusal);
    }

    fn assigned(&mut self, frame: u64, part: Part, key: Key, assignment: Assignment) {
        self.notes.push((frame, part, key, assignment));
    }
}
