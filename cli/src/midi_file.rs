//! Writes timed messages as a type 0 Standard MIDI File.

use std::io::{self, Write};

use midly::live::LiveEvent;
use midly::{Format, Header, MetaMessage, Timing, TrackEvent, TrackEventKind};
use parlour_dsp::midi::Message;

/// At 120 bpm, the tempo of the file, a tick is 0.1 ms.
const TICKS_PER_BEAT: u16 = 4800;
const TICKS_PER_SECOND: f64 = TICKS_PER_BEAT as f64 * 2.0;

/// Messages in order of time.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    /// Each message's tick and length.
    messages: Vec<(u32, u32)>,
    /// The messages, end to end.
    bytes: Vec<u8>,
}

impl Recording {
    /// Adds a message, no earlier than the one before it.
    pub fn push(&mut self, seconds: f64, message: Message) {
        let start = self.bytes.len();
        self.bytes.extend(message.bytes());
        let tick = (seconds * TICKS_PER_SECOND).round() as u32;
        self.messages.push((tick, (self.bytes.len() - start) as u32));
    }

    /// Writes the file. Its track lasts at least `end_seconds`.
    pub fn write(&self, end_seconds: f64, file: impl Write) -> io::Result<()> {
        let mut previous = 0;
        let mut event = |tick: u32, kind| {
            let delta = tick.saturating_sub(previous);
            previous += delta;
            TrackEvent { delta: delta.into(), kind }
        };
        let mut track = vec![event(0, TrackEventKind::Meta(MetaMessage::Tempo(500_000.into())))];
        let mut rest = self.bytes.as_slice();
        for (tick, length) in &self.messages {
            let bytes;
            (bytes, rest) = rest.split_at(*length as usize);
            let kind = match LiveEvent::parse(bytes) {
                Ok(LiveEvent::Midi { channel, message }) => {
                    TrackEventKind::Midi { channel, message }
                }
                _ => bytes
                    .strip_prefix(&[0xF0])
                    .map_or(TrackEventKind::Escape(bytes), TrackEventKind::SysEx),
            };
            track.push(event(*tick, kind));
        }
        let end = (end_seconds * TICKS_PER_SECOND).round() as u32;
        track.push(event(end, TrackEventKind::Meta(MetaMessage::EndOfTrack)));
        let header = Header::new(Format::SingleTrack, Timing::Metrical(TICKS_PER_BEAT.into()));
        midly::write_std(&header, [&track], file)
    }
}
