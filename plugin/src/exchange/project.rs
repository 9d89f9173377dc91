//! The side of the host's save and load, and of the editor.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use nice_plug::nice_error;
use parlour_dsp::State;
use parlour_dsp::midi::{Action, Part};
use parlour_dsp::parameters::Parameter;
use parlour_presets::Preset;
use rtrb::Producer;
use serde::{Deserialize, Serialize};
use triple_buffer::{Input, Output};

use super::{Command, Edit, HostValues, Job, QUEUE_LENGTH, Seen, Snapshot, Sounds};

/// The field that holds the state, as the text of a preset.
pub const STATE_FIELD: &str = "instrument";
/// The field that keeps a state which this release could not read.
pub const UNREAD_FIELD: &str = "unread";
const VIEW_FIELD: &str = "editor";
/// Only note-offs may use the last places in the queue.
const RESERVED_PLACES: usize = QUEUE_LENGTH / 4;

/// What a project remembers of the editor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    pub zoom_percent: u16,
    pub page: String,
    /// The preset last loaded or saved, and whether anything has changed since.
    pub preset: String,
    pub preset_changed: bool,
}

impl Default for View {
    fn default() -> Self {
        Self {
            zoom_percent: 100,
            page: String::new(),
            preset: "Init".to_owned(),
            preset_changed: false,
        }
    }
}

pub struct Project {
    pub sounds: Arc<Sounds>,
    to_audio: Input<Snapshot>,
    from_audio: Output<Snapshot>,
    commands: Producer<Command>,
    loaded: Snapshot,
    /// Edits that no snapshot has yet, by their numbers.
    pending: VecDeque<(u64, Arc<Edit>)>,
    latest_number: u64,
    /// The text of a state that this release, or one before it, could not read.
    pub unread: Option<String>,
    pub view: View,
    /// Counts the host's loads, after which the editor's history no longer applies.
    pub host_loads: u64,
    /// For the editor to show, whenever it is next open.
    pub warning: Option<String>,
}

impl Project {
    pub(super) fn new(
        to_audio: Input<Snapshot>,
        from_audio: Output<Snapshot>,
        commands: Producer<Command>,
        loaded: Snapshot,
        sounds: Sounds,
    ) -> Self {
        let (pending, view) = Default::default();
        Self {
            sounds: Arc::new(sounds),
            to_audio,
            from_audio,
            commands,
            loaded,
            pending,
            latest_number: 0,
            unread: None,
            view,
            host_loads: 0,
            warning: None,
        }
    }

    /// The state in force, with all that the audio thread has yet to see. That thread may not have
    /// run since the last load, or at all.
    pub fn current(&mut self, now: &HostValues) -> State {
        let played = self.from_audio.read();
        self.pending.retain(|(number, _)| *number > played.edit);
        let latest = if played.load == self.loaded.load { played } else { &self.loaded };
        let (mut state, mut seen) = (latest.state.clone(), latest.seen);
        self.pending
            .iter()
            .filter(|(number, _)| *number > latest.load)
            .for_each(|(_, edit)| edit.apply(&mut state));
        seen.catch_up(now, |parameter, value| state.set(parameter, value));
        state
    }

    pub fn edit(&mut self, edit: Edit, now: &HostValues) {
        if self.commands.slots() <= RESERVED_PLACES {
            // The audio thread is not running. A whole state takes no room in the queue.
            let mut state = self.current(now);
            edit.apply(&mut state);
            return self.replace(state, Seen::new(*now));
        }
        self.latest_number += 1;
        let edit = Arc::new(edit);
        self.pending.push_back((self.latest_number, Arc::clone(&edit)));
        _ = self.commands.push(Command::Edit(self.latest_number, edit));
    }

    pub fn play(&mut self, part: Part, action: Action) {
        if self.commands.slots() > RESERVED_PLACES || matches!(action, Action::NoteOff { .. }) {
            _ = self.commands.push(Command::Play(part, action));
        }
    }

    /// Puts a preset in force. The caller then asks the host for the values that this returns.
    pub fn load_preset(&mut self, state: State, now: &HostValues) -> Vec<(Parameter, f32)> {
        let mut seen = Seen::new(*now);
        let wanted = Parameter::all().map(|parameter| (parameter, state.settings.get(parameter)));
        let different: Vec<_> = wanted
            .filter(|(parameter, value)| {
                parameter.values().nearest(now[parameter.index()]) != Some(*value)
            })
            .collect();
        different
            .iter()
            .for_each(|(parameter, value)| seen.awaited[parameter.index()] = Some(*value));
        self.replace(state, seen);
        different
    }

    pub fn save(&mut self, now: &HostValues) -> BTreeMap<String, String> {
        let state =
            Preset { state: self.current(now), sounds: self.sounds.sources(), ..Preset::default() }
                .to_text();
        let fields = [
            (STATE_FIELD, Some(state)),
            (UNREAD_FIELD, self.unread.clone()),
            (VIEW_FIELD, serde_json::to_string(&self.view).ok()),
        ];
        fields.into_iter().filter_map(|(field, text)| Some((field.to_owned(), text?))).collect()
    }

    /// The framework has already loaded the host's parameters, which are `now`.
    pub fn load(&mut self, fields: &BTreeMap<String, String>, now: &HostValues) {
        self.view = fields
            .get(VIEW_FIELD)
            .and_then(|text| serde_json::from_str(text).ok())
            .unwrap_or_default();
        self.unread = fields.get(UNREAD_FIELD).cloned();
        let reminder = "This project also holds a state that was once kept unread. It is at the end of the preset list.";
        self.warning = self.unread.as_ref().map(|_| reminder.to_owned());
        let stored = fields.get(STATE_FIELD).and_then(|text| {
            let refuse = |error: &_| {
                let warning = format!(
                    "Only this project's parameters were restored; the rest is kept unread: {error}"
                );
                nice_error!("{warning}");
                (self.unread, self.warning) = (Some(text.clone()), Some(warning));
            };
            Preset::parse(text).inspect_err(refuse).ok()
        });
        let from_parameters = || {
            let Snapshot { mut state, mut seen, .. } = Snapshot::default();
            seen.catch_up(now, |parameter, value| state.set(parameter, value));
            state
        };
        self.host_loads += 1;
        let Preset { state, sounds, .. } =
            stored.unwrap_or_else(|| Preset { state: from_parameters(), ..Preset::default() });
        self.sounds.request(Job::Restore(sounds));
        self.replace(state, Seen::new(*now));
    }

    fn replace(&mut self, state: State, seen: Seen) {
        self.latest_number += 1;
        self.loaded = Snapshot { state, seen, load: self.latest_number, edit: 0, library: None };
        self.to_audio.write(self.loaded.clone());
    }
}
