//! Carries the instrument's state between the audio thread and everyone else.
//!
//! The audio thread cannot set a host parameter, so the instrument holds the values in force and
//! they are saved beside the host's own. Whole states cross in triple buffers and edits in a ring,
//! all wait-free.

mod audio_link;
mod edit;
mod feed;
mod project;
mod sounds;

#[cfg(test)]
mod tests;

use std::sync::Arc;

use parlour_dsp::State;
use parlour_dsp::midi::{Action, Part};
use parlour_dsp::parameters::Parameter;
use rtrb::RingBuffer;
use triple_buffer::triple_buffer;

pub use audio_link::AudioLink;
pub use edit::Edit;
pub use feed::{Feed, FeedReader, FeedWriter, Report, feed};
pub use project::{Project, View};
pub use sounds::{Job, News, Shown, Sounds};

const QUEUE_LENGTH: usize = 1024;

/// The host's value of each parameter, by [`Parameter::index`].
pub type HostValues = [f32; Parameter::COUNT];

/// The host's values that are already accounted for in a state.
#[derive(Clone, Copy)]
struct Seen {
    values: HostValues,
    /// Values that the editor has asked the host for on loading a preset. Their arrival is no move.
    awaited: [Option<f32>; Parameter::COUNT],
}

impl Seen {
    fn new(values: HostValues) -> Self {
        Self { values, awaited: [None; _] }
    }

    /// Passes on the host's moves. Only a change counts, so that a value set by MIDI stays until
    /// the host moves its own.
    fn catch_up(&mut self, now: &HostValues, mut moved: impl FnMut(Parameter, f32)) {
        for parameter in Parameter::in_order_of_effect() {
            let index = parameter.index();
            let before = std::mem::replace(&mut self.values[index], now[index]);
            // A host that sends a value again as a fraction may be off in the last bit.
            let rounded = |value| parameter.values().nearest(value);
            if before != now[index]
                && rounded(before) != rounded(now[index])
                && self.awaited[index].take() != rounded(now[index])
            {
                moved(parameter, now[index]);
            }
        }
    }
}

#[derive(Clone)]
struct Snapshot {
    state: State,
    seen: Seen,
    /// The number of the latest load, and of the latest edit, that is in it. They share one count.
    load: u64,
    edit: u64,
    /// The activation and the revision of the library in it, which is too large to copy each time.
    library: Option<(u64, u64)>,
}

impl Default for Snapshot {
    fn default() -> Self {
        let mut defaults = [0.0; Parameter::COUNT];
        Parameter::all().for_each(|parameter| defaults[parameter.index()] = parameter.default());
        Self { state: State::default(), seen: Seen::new(defaults), load: 0, edit: 0, library: None }
    }
}

enum Command {
    /// The project keeps its own reference until it sees the edit's number in a snapshot, so the
    /// audio thread never frees one.
    Edit(u64, Arc<Edit>),
    /// An on-screen key or pad.
    Play(Part, Action),
}

pub fn connect() -> (Project, AudioLink) {
    let start = Snapshot::default();
    let ((to_audio, from_project), (to_project, from_audio)) =
        (triple_buffer(&start), triple_buffer(&start));
    let (producer, consumer) = RingBuffer::new(QUEUE_LENGTH);
    let (sounds, sounds_link) = sounds::sounds();
    let link = AudioLink::new(from_project, to_project, consumer, start.seen, sounds_link);
    (Project::new(to_audio, from_audio, producer, start, sounds), link)
}
