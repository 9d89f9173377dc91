//! Carries the instrument's state between the audio thread and the host's save and load.
//!
//! The audio thread cannot set a host parameter, so the instrument holds the values in force and
//! they are saved beside the host's own. Each direction is a wait-free triple buffer.

use std::collections::BTreeMap;

use nice_plug::nice_error;
use parlour_dsp::parameters::Parameter;
use parlour_dsp::{Instrument, Listener, Revision, State};
use parlour_presets::Preset;
use triple_buffer::{Input, Output, triple_buffer};

use crate::parameters::HostParameters;

/// The field that holds the state, as the text of a preset.
const STATE_FIELD: &str = "instrument";
/// The field that keeps a state which this release could not read.
const UNREAD_FIELD: &str = "unread";

/// The host's value of each parameter, by [`Parameter::index`].
pub type HostValues = [f32; Parameter::COUNT];

/// A state, and the host values that are already accounted for in it.
#[derive(Clone)]
struct Snapshot {
    state: State,
    seen: HostValues,
    /// How many loads came before it.
    loads: u64,
    /// The activation and the revision of the library in it, which is too large to copy each time.
    library: Option<(u64, u64)>,
}

impl Default for Snapshot {
    fn default() -> Self {
        let mut seen = [0.0; Parameter::COUNT];
        Parameter::all().for_each(|parameter| seen[parameter.index()] = parameter.default());
        Self { state: State::default(), seen, loads: 0, library: None }
    }
}

impl Snapshot {
    /// The state once the host's latest moves are in it.
    fn caught_up(&self, now: &HostValues) -> State {
        let mut state = self.state.clone();
        moves(&self.seen, now).for_each(|(parameter, value)| state.set(parameter, value));
        state
    }
}

/// Only a change counts as a move, so that a value set by MIDI stays until the host moves its own.
fn moves(seen: &HostValues, now: &HostValues) -> impl Iterator<Item = (Parameter, f32)> {
    let moved = |parameter: &Parameter| {
        let (seen, now) = (seen[parameter.index()], now[parameter.index()]);
        // A host that sends a value again as a fraction may be off in the last bit.
        seen != now && parameter.values().nearest(seen) != parameter.values().nearest(now)
    };
    Parameter::in_order_of_effect()
        .filter(moved)
        .map(|parameter| (parameter, now[parameter.index()]))
}

pub fn connect() -> (Project, AudioLink) {
    let start = Snapshot::default();
    let ((to_audio, from_project), (to_project, from_audio)) =
        (triple_buffer(&start), triple_buffer(&start));
    let link = AudioLink {
        from_project,
        to_project,
        seen: start.seen,
        loads: 0,
        activations: 0,
        published: None,
    };
    (Project { to_audio, from_audio, loaded: start, unread: None }, link)
}

/// The host's side.
pub struct Project {
    to_audio: Input<Snapshot>,
    from_audio: Output<Snapshot>,
    loaded: Snapshot,
    unread: Option<String>,
}

impl Project {
    pub fn save(&mut self, now: &HostValues) -> BTreeMap<String, String> {
        // The audio thread may not have run since the last load, or at all.
        let played = self.from_audio.read();
        let latest = if played.loads == self.loaded.loads { played } else { &self.loaded };
        let text = Preset { state: latest.caught_up(now), ..Preset::default() }.to_text();
        let unread = self.unread.clone().map(|text| (UNREAD_FIELD.to_owned(), text));
        unread.into_iter().chain([(STATE_FIELD.to_owned(), text)]).collect()
    }

    /// The framework has already loaded the host's parameters, which are `now`.
    pub fn load(&mut self, fields: &BTreeMap<String, String>, now: &HostValues) {
        self.unread = fields.get(UNREAD_FIELD).cloned();
        let stored = fields.get(STATE_FIELD).and_then(|text| {
            let refuse = |error: &_| {
                nice_error!("Parlour restored only this project's parameters, and keeps the rest unread: {error}");
                self.unread = Some(text.clone());
            };
            Preset::parse(text).inspect_err(refuse).ok()
        });
        let state =
            stored.map_or_else(|| Snapshot::default().caught_up(now), |preset| preset.state);
        self.loaded = Snapshot { state, seen: *now, loads: self.loaded.loads + 1, library: None };
        self.to_audio.write(self.loaded.clone());
    }
}

/// The audio thread's side.
pub struct AudioLink {
    from_project: Output<Snapshot>,
    to_project: Input<Snapshot>,
    seen: HostValues,
    loads: u64,
    activations: u64,
    /// The instrument's revision at the last `publish`.
    published: Option<Revision>,
}

impl AudioLink {
    /// Gives the instrument a newly loaded state, if there is one, and then the host's moves.
    pub fn catch_up(
        &mut self,
        host: &HostParameters,
        instrument: &mut Instrument,
        listener: &mut impl Listener,
    ) {
        if self.from_project.update() {
            let loaded = self.from_project.peek_output_buffer();
            instrument.load(&loaded.state);
            (self.seen, self.loads, self.published) = (loaded.seen, loaded.loads, None);
        }
        let now = host.modulated();
        if now != self.seen {
            moves(&self.seen, &now)
                .for_each(|(parameter, value)| instrument.set(parameter, value, listener));
            (self.seen, self.published) = (now, None);
        }
    }

    /// Makes the instrument's state the one that the host would save.
    pub fn publish(&mut self, instrument: &Instrument) {
        if self.published.replace(instrument.revision()) != Some(instrument.revision()) {
            let snapshot = self.to_project.input_buffer_mut();
            let (state, library) =
                (instrument.state(), (self.activations, instrument.revision().library));
            (snapshot.state.settings, snapshot.state.desk) = (state.settings, state.desk);
            if snapshot.library.replace(library) != Some(library) {
                snapshot.state.library.copy_from(&state.library);
            }
            (snapshot.seen, snapshot.loads) = (self.seen, self.loads);
            self.to_project.publish();
        }
    }

    /// A new instrument counts its revisions from the start again.
    pub fn count_activation(&mut self) {
        (self.activations, self.published) = (self.activations + 1, None);
    }
}

#[cfg(test)]
mod tests {
    use parlour_dsp::{Factory, SampleRate};

    use super::*;

    fn saved_tune(project: &mut Project, now: &HostValues) -> f32 {
        Preset::parse(&project.save(now)[STATE_FIELD]).unwrap().state.settings.get(Parameter::Tune)
    }

    #[test]
    fn the_audio_thread_takes_a_load_while_the_project_is_locked() {
        let (host, mut link) = HostParameters::new();
        let mut instrument =
            Instrument::new(SampleRate::new(48_000.0).unwrap(), Factory::default());
        let mut project = host.project();
        let text = "format = 1\n[parameters]\ntune = 7".to_owned();
        project.load(&[(STATE_FIELD.to_owned(), text)].into(), &host.modulated());
        assert_eq!(saved_tune(&mut project, &host.modulated()), 7.0);

        // Taking the lock in either call would never return.
        link.catch_up(&host, &mut instrument, &mut ());
        assert_eq!(instrument.state().settings.get(Parameter::Tune), 7.0);
        instrument.set(Parameter::Tune, 9.0, &mut ());
        link.publish(&instrument);
        assert_eq!(saved_tune(&mut project, &host.modulated()), 9.0);
    }

    #[test]
    fn a_state_that_cannot_be_read_falls_back_on_the_parameters_and_is_kept() {
        let (mut project, _link) = connect();
        let mut now = Snapshot::default().seen;
        now[Parameter::Tune.index()] = -20.0;
        project.load(&[(STATE_FIELD.to_owned(), "format = 99".to_owned())].into(), &now);
        assert_eq!(saved_tune(&mut project, &now), -20.0);

        let saved = project.save(&now);
        project.load(&saved, &now);
        assert_eq!(project.save(&now)[UNREAD_FIELD], "format = 99");
    }
}
