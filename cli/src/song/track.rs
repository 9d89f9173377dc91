//! The events of one track.
//!
//! `midly` stops at running status after a meta event or SysEx, which real files use, so this
//! reader is Parlour's own.

use parlour_dsp::midi::data_length;

use super::store::Store;
use super::tempo::Change;
use super::{MOST_MESSAGE_BYTES, SongError};

/// What the tracks read so far hold.
#[derive(Default)]
pub struct Contents {
    pub store: Store,
    /// Each with its tick, track after track.
    pub changes: Vec<(u64, Change)>,
    pub end_tick: u64,
}

/// Why a track's reading stopped.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// At its end-of-track event.
    Marked,
    /// The bytes ran out between two events.
    Unmarked,
    Fault(&'static str),
}

pub const CUT_OFF: &str = "is cut off";

struct Reader<'a> {
    rest: &'a [u8],
    contents: &'a mut Contents,
    /// Of the last whole event.
    tick: u64,
    running_status: Option<u8>,
    /// The start of a SysEx that is sent in several packets.
    open_exclusive: Vec<u8>,
}

/// Reads as much as makes sense, and says how many bytes that was.
pub fn read(
    bytes: &[u8],
    start_tick: u64,
    contents: &mut Contents,
) -> Result<(Ending, usize), SongError> {
    let mut reader = Reader {
        rest: bytes,
        contents,
        tick: start_tick,
        running_status: None,
        open_exclusive: Vec::new(),
    };
    let (mut ending, mut used) = (Ending::Unmarked, 0);
    while ending == Ending::Unmarked && !reader.rest.is_empty() {
        match reader.event() {
            Ok(goes_on) => {
                used = bytes.len() - reader.rest.len();
                ending = if goes_on { Ending::Unmarked } else { Ending::Marked };
            }
            Err(fault) => ending = Ending::Fault(fault),
        }
        if reader.contents.store.message_bytes() > MOST_MESSAGE_BYTES {
            return Err(SongError::TooManyEvents);
        }
    }
    contents.end_tick = reader.tick.max(reader.contents.end_tick);
    contents.store.end_track();
    Ok((ending, used))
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
        let tick = self.tick + u64::from(self.number()?);
        let status = match *self.rest.first().ok_or(CUT_OFF)? {
            0x80.. => self.take(1)?[0],
            _ => self.running_status.ok_or("has data where a status byte should be")?,
        };
        match status {
            0xFF if self.rest.first() == Some(&0x2F) => {
                self.tick = tick;
                return Ok(false);
            }
            0xFF => self.meta(tick)?,
            0xF0 | 0xF7 => self.exclusive(tick, status)?,
            _ => {
                self.running_status =
                    Some(status).filter(|_| status < 0xF0).or(self.running_status);
                let data = self.take(data_length(status))?;
                let mut message = [status, 0, 0];
                for (place, byte) in message[1..].iter_mut().zip(data) {
                    // Some editors write a velocity or a volume over 127.
                    *place = (*byte).min(0x7F);
                }
                self.contents.store.push(tick, &message[..=data.len()]);
            }
        }
        self.tick = tick;
        Ok(true)
    }

    fn meta(&mut self, tick: u64) -> Result<(), &'static str> {
        let change = match (self.take(1)?[0], self.counted_bytes()?) {
            (0x51, &[a, b, c, ..]) if a | b | c != 0 => {
                Change::MicrosecondsPerBeat(u32::from_be_bytes([0, a, b, c]))
            }
            (0x58, &[count @ 1..=255, power @ 0..=6, ..]) => {
                Change::BeatsPerBar(f32::from(count) * 4.0 / f32::from(1u8 << power))
            }
            _ => return Ok(()),
        };
        self.contents.changes.push((tick, change));
        Ok(())
    }

    fn exclusive(&mut self, tick: u64, status: u8) -> Result<(), &'static str> {
        let packet = self.counted_bytes()?;
        if status == 0xF0 {
            self.open_exclusive.clear();
            self.open_exclusive.push(0xF0);
        } else if self.open_exclusive.is_empty() {
            // An escape: bytes to be sent as they are.
            if packet.first().is_some_and(|&byte| byte >= 0x80) {
                self.contents.store.push(tick, packet);
            }
            return Ok(());
        }
        self.open_exclusive.extend(packet);
        if packet.last() == Some(&0xF7) {
            self.contents.store.push(tick, &self.open_exclusive);
            self.open_exclusive.clear();
        }
        Ok(())
    }
}
