//! A MIDI file as a list of messages with times in seconds.

mod chunks;
mod store;
mod tempo;
mod track;

#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use parlour_dsp::midi::{Action, KeySet, Message, Part, control};

use store::Store;
use tempo::Division;
pub use tempo::Tempo;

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
        "it has more than {MOST_MESSAGE_BYTES} bytes of messages (about {} million events), the \
         most that a song may have",
        MOST_MESSAGE_BYTES / 3_000_000
    )]
    TooManyEvents,
    #[error("it lasts {0:.1} hours; a song may last {LONGEST_HOURS}")]
    TooLong(f64),
}

/// A song, ready to play.
#[derive(Clone, Debug)]
pub struct Song {
    store: Store,
    division: Division,
    /// What lifts the keys and pedals that the file leaves down.
    releases: Vec<(Part, Action)>,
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
        let chunks::File { division, mut contents, warnings } = chunks::read(bytes)?;
        // The sort is stable, so changes on one tick keep the order of their tracks.
        contents.changes.sort_by_key(|(tick, _)| *tick);
        let changes = || tempo::follow(&contents.changes, division);
        // The length comes before the map, so that a refusal takes little memory.
        let last_tempo = changes().last().unwrap_or(Tempo::START);
        let end_seconds = last_tempo.at(contents.end_tick, division).seconds;
        if end_seconds > LONGEST_HOURS * 3600.0 {
            return Err(SongError::TooLong(end_seconds / 3600.0));
        }
        let mut tempos = vec![Tempo::START];
        for tempo in changes() {
            tempos.pop_if(|last| last.seconds == tempo.seconds);
            tempos.push(tempo);
        }
        let store = contents.store;
        let mut song =
            Self { store, division, releases: Vec::new(), tempos, end_seconds, warnings };
        song.releases = song.hanging_notes();
        Ok(song)
    }

    /// The messages in order, each with its time in seconds. If the file leaves keys or pedals
    /// down, messages after `end_seconds` lift them.
    pub fn messages(&self) -> impl Iterator<Item = (f64, Message<'_>)> {
        let (mut tempo, mut later) = (Tempo::START, self.tempos.iter().peekable());
        let written = self.store.merged().filter_map(move |(tick, bytes)| {
            while let Some(next) = later.next_if(|next| next.has_started(tick, self.division)) {
                tempo = *next;
            }
            Some((tempo.at(tick, self.division).seconds, Message::parse(bytes)?))
        });
        let releases = self.releases.iter().map(|&(part, action)| Message::Channel(part, action));
        written.chain(releases.map(|release| (self.end_seconds + HANGING_SECONDS, release)))
    }

    fn hanging_notes(&self) -> Vec<(Part, Action)> {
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
        let mut releases = Vec::new();
        for (part, (keys, pedals)) in Part::all().zip(down) {
            let pedals = PEDALS.into_iter().zip(pedals).filter(|(_, down)| *down);
            let pedals = pedals.map(|(number, _)| Action::Control { number, value: 0 });
            let actions = keys.iter().map(Action::release).chain(pedals);
            releases.extend(actions.map(|action| (part, action)));
        }
        releases
    }
}
