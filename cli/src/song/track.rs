//! The events of one track.
//!
//! `midly` stops at running status after a meta event or SysEx, which real files use, so this
//! reader is Parlour's own.

use std::ops::Range;

use parlour_dsp::midi::data_length;

use super::{MOST_MESSAGE_BYTES, SongError};

#[derive(Clone, Debug)]
pub enum Event {
    /// A whole message, as a range of the song's store.
    Message(Range<u32>),
    MicrosecondsPerBeat(u32),
    /// In quarter notes.
    BeatsPerBar(f64),
}

#[derive(Debug, Default)]
pub struct Track {
    /// Each with its tick.
    pub events: Vec<(u64, Event)>,
    pub end_tick: u64,
    /// Why it could not be read to its end.
    pub fault: Option<&'static str>,
}

const CUT_OFF: &str = "is cut off";

struct Reader<'a> {
    rest: &'a [u8],
    store: &'a mut Vec<u8>,
    track: Track,
    running_status: Option<u8>,
    /// The start of a SysEx that is sent in several packets.
    open_exclusive: Vec<u8>,
}

/// Reads as much as makes sense, and says how many bytes that was.
pub fn read(bytes: &[u8], store: &mut Vec<u8>) -> Result<(Track, usize), SongError> {
    let mut reader = Reader {
        rest: bytes,
        store,
        track: Track::default(),
        running_status: None,
        open_exclusive: Vec::new(),
    };
    let mut used = 0;
    while !reader.rest.is_empty() {
        let outcome = reader.event();
        if reader.store.len() > MOST_MESSAGE_BYTES {
            return Err(SongError::TooManyEvents);
        }
        reader.track.fault = outcome.err();
        if outcome.is_ok() {
            used = bytes.len() - reader.rest.len();
        }
        if outcome != Ok(true) {
            break;
        }
    }
    Ok((reader.track, used))
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], &'static str> {
        self.rest.split_off(..count).ok_or(CUT_OFF)
    }

    fn number(&mut self) -> Result<u32, &'static str> {
        let mut number = 0;
        for _ in 0..4 {
            let byte = self.take(1)?[0];
            number = number << 7 | u32::from(byte & 0x7F);
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err("has a number of more than four bytes")
    }

    fn counted_bytes(&mut self) -> Result<&'a [u8], &'static str> {
        let length = self.number()?;
        self.take(length as usize)
    }

    /// Reads one event, and says whether the track goes on.
    fn event(&mut self) -> Result<bool, &'static str> {
        let tick = self.track.end_tick + u64::from(self.number()?);
        let status = match *self.rest.first().ok_or(CUT_OFF)? {
            0x80.. => self.take(1)?[0],
            _ => self.running_status.ok_or("has data where a status byte should be")?,
        };
        match status {
            0xFF if self.rest.first() == Some(&0x2F) => {
                self.track.end_tick = tick;
                return Ok(false);
            }
            0xFF => self.meta(tick)?,
            0xF0 | 0xF7 => self.exclusive(tick, status)?,
            _ => {
                self.running_status =
                    Some(status).filter(|_| status < 0xF0).or(self.running_status);
                // Some editors write a velocity or a volume over 127.
                let data = self.take(data_length(status))?.iter().map(|&byte| byte.min(0x7F));
                self.message(tick, std::iter::once(status).chain(data));
            }
        }
        self.track.end_tick = tick;
        Ok(true)
    }

    fn meta(&mut self, tick: u64) -> Result<(), &'static str> {
        let event = match (self.take(1)?[0], self.counted_bytes()?) {
            (0x51, &[a, b, c, ..]) if a | b | c != 0 => {
                Event::MicrosecondsPerBeat(u32::from_be_bytes([0, a, b, c]))
            }
            (0x58, &[count @ 1..=255, power @ 0..=6, ..]) => {
                Event::BeatsPerBar(f64::from(count) * 4.0 / f64::from(1 << power))
            }
            _ => return Ok(()),
        };
        self.track.events.push((tick, event));
        Ok(())
    }

    fn exclusive(&mut self, tick: u64, status: u8) -> Result<(), &'static str> {
        let packet = self.counted_bytes()?;
        if status == 0xF0 {
            self.open_exclusive = vec![0xF0];
        } else if self.open_exclusive.is_empty() {
            // An escape: bytes to be sent as they are.
            if packet.first().is_some_and(|&byte| byte >= 0x80) {
                self.message(tick, packet.iter().copied());
            }
            return Ok(());
        }
        self.open_exclusive.extend(packet);
        if packet.last() == Some(&0xF7) {
            let whole = std::mem::take(&mut self.open_exclusive);
            self.message(tick, whole.into_iter());
        }
        Ok(())
    }

    fn message(&mut self, tick: u64, bytes: impl Iterator<Item = u8>) {
        let start = self.store.len() as u32;
        self.store.extend(bytes);
        self.track.events.push((tick, Event::Message(start..self.store.len() as u32)));
    }
}
