//! A MIDI file as a list of messages with times in seconds.

mod chunks;
mod track;

#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use parlour_dsp::midi::{Action, KeySet, Message, Part, control};

use chunks::Division;
use track::{Event, Track};

const LONGEST_HOURS: f64 = 4.0;
const LARGEST_FILE_BYTES: u64 = 32 << 20;
/// About three million messages.
const MOST_MESSAGE_BYTES: usize = 9_000_000;
/// Notes that a song never releases ring for this long after its end.
const HANGING_SECONDS: f64 = 2.0;

/// Why a file cannot be played.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum SongError {
    #[error("cannot read it: {0}")]
    Unreadable(std::io::Error),
    #[error("not a MIDI file: it is empty")]
    Empty,
    #[error("not a MIDI file: {0}")]
    NotMidi(&'static str),
    #[error("the file ends inside its MIDI header")]
    ShortHeader,
    #[error("its MIDI header gives 0 ticks per beat, so its notes have no times")]
    NoTimeBase,
    #[error("it has a MIDI header but no tracks")]
    NoTracks,
    #[error("it is larger than {} MB, the most that a song may be", LARGEST_FILE_BYTES >> 20)]
    TooLarge,
    #[error(
        "it has more than {MOST_MESSAGE_BYTES} bytes of messages, the most that a song may have"
    )]
    TooManyEvents,
    #[error("it lasts {0:.1} hours; a song may last {LONGEST_HOURS}")]
    TooLong(f64),
}

/// The tempo and metre from one moment on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tempo {
    /// When it starts.
    pub seconds: f64,
    /// The same in quarter notes.
    pub beats: f64,
    /// Quarter notes per minute.
    pub beats_per_minute: f64,
    /// In quarter notes.
    pub beats_per_bar: f64,
    /// A bar line at or before `beats`.
    pub bar_start: f64,
}

/// A song, ready to play.
#[derive(Clone, Debug)]
pub struct Song {
    store: Vec<u8>,
    messages: Vec<(f64, Range<u32>)>,
    /// The tempo map; it starts at 0.
    pub tempos: Vec<Tempo>,
    /// The time of the last event, which may be the end of a track.
    pub end_seconds: f64,
    /// What was wrong with the file but did not stop it.
    pub warnings: Vec<String>,
}

impl Song {
    /// Reads a file.
    pub fn open(path: &Path) -> Result<Self, SongError> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(LARGEST_FILE_BYTES + 1).read_to_end(&mut bytes))
            .map_err(SongError::Unreadable)?;
        if bytes.len() as u64 > LARGEST_FILE_BYTES {
            return Err(SongError::TooLarge);
        }
        Self::parse(&bytes)
    }

    /// Reads a file's bytes.
    pub fn parse(bytes: &[u8]) -> Result<Self, SongError> {
        let (mut store, mut warnings) = (Vec::new(), Vec::new());
        let file = chunks::read(bytes, &mut store, &mut warnings)?;
        let start = Tempo {
            seconds: 0.0,
            beats: 0.0,
            beats_per_minute: 120.0,
            beats_per_bar: 4.0,
            bar_start: 0.0,
        };
        let mut song =
            Self { store, messages: Vec::new(), tempos: vec![start], end_seconds: 0.0, warnings };
        song.place(merge(file.tracks, file.sequential), file.division);
        if song.end_seconds > LONGEST_HOURS * 3600.0 {
            return Err(SongError::TooLong(song.end_seconds / 3600.0));
        }
        song.release_hanging_notes();
        Ok(song)
    }

    /// The messages in order, each with its time in seconds. If the file leaves keys or pedals
    /// down, messages after `end_seconds` lift them.
    pub fn messages(&self) -> impl Iterator<Item = (f64, Message<'_>)> {
        self.messages.iter().filter_map(|(seconds, range)| {
            Some((*seconds, Message::parse(&self.store[range.start as usize..range.end as usize])?))
        })
    }

    /// Turns ticks into seconds. Each time is worked out from the last tempo change, so that
    /// rounding does not add up.
    fn place(&mut self, track: Track, division: Division) {
        let mut tempo = self.tempos[0];
        let at = |tempo: Tempo, tick: u64| {
            let seconds_per_beat = 60.0 / tempo.beats_per_minute;
            let (beats, seconds) = match division {
                Division::TicksPerBeat(ticks) => {
                    let beats = tick as f64 / ticks;
                    (beats, tempo.seconds + (beats - tempo.beats) * seconds_per_beat)
                }
                Division::TicksPerSecond(ticks) => {
                    let seconds = tick as f64 / ticks;
                    (tempo.beats + (seconds - tempo.seconds) / seconds_per_beat, seconds)
                }
            };
            Tempo { beats, seconds, ..tempo }
        };
        for (tick, event) in track.events {
            let now = at(tempo, tick);
            tempo = match event {
                Event::Message(range) => {
                    self.messages.push((now.seconds, range));
                    continue;
                }
                Event::MicrosecondsPerBeat(micros) => {
                    Tempo { beats_per_minute: 60e6 / f64::from(micros), ..now }
                }
                Event::BeatsPerBar(beats_per_bar) => {
                    Tempo { beats_per_bar, bar_start: now.beats, ..now }
                }
            };
            self.tempos.pop_if(|last| last.seconds == tempo.seconds);
            self.tempos.push(tempo);
        }
        self.end_seconds = at(tempo, track.end_tick).seconds;
    }

    fn release_hanging_notes(&mut self) {
        const PEDALS: [u8; 2] = [control::DAMPER, control::SOSTENUTO];
        let mut down = [(KeySet::default(), [false; 2]); Part::COUNT];
        for (_, message) in self.messages() {
            let Message::Channel(part, action) = message else { continue };
            let (keys, pedals) = &mut down[part.index()];
            match action {
                Action::NoteOn { key, .. } => keys.insert(key),
                Action::NoteOff { key, .. } => _ = keys.remove(key),
                Action::Control { number: control::ALL_NOTES_OFF, .. } => *keys = KeySet::default(),
                Action::Control { number, value } if PEDALS.contains(&number) => {
                    pedals[usize::from(number == PEDALS[1])] = value >= 64;
                }
                _ => {}
            }
        }
        for (part, (keys, pedals)) in Part::all().zip(down) {
            let pedals = PEDALS.into_iter().zip(pedals).filter(|(_, down)| *down);
            let pedals = pedals.map(|(number, _)| Action::Control { number, value: 0 });
            for action in keys.iter().map(Action::release).chain(pedals) {
                let start = self.store.len() as u32;
                self.store.extend(Message::Channel(part, action).bytes());
                self.messages
                    .push((self.end_seconds + HANGING_SECONDS, start..self.store.len() as u32));
            }
        }
    }
}

/// One track in order of time; events on one tick keep the order of their tracks.
fn merge(tracks: Vec<Track>, sequential: bool) -> Track {
    let mut whole = Track::default();
    for track in tracks {
        let offset = if sequential { whole.end_tick } else { 0 };
        whole.events.extend(track.events.into_iter().map(|(tick, event)| (tick + offset, event)));
        whole.end_tick = whole.end_tick.max(offset + track.end_tick);
    }
    whole.events.sort_by_key(|(tick, _)| *tick);
    whole
}
