//! Remembers where each note and pedal went, so that its end goes there too.

use super::Sink;
use super::split::Targets;
use crate::midi::{Action, Key, KeySet, Message, Part, control};
use crate::state::State;

const PEDALS: [u8; 3] = [control::DAMPER, control::SOSTENUTO, control::SOFT];

/// Where a message comes from: an incoming channel, or a fader.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    Input(Part),
    Fader(Part),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Route {
    part: Part,
    targets: Targets,
}

impl Route {
    /// The places of this route that a message on `other` does not reach.
    fn missed_by(self, other: Self) -> Self {
        if self.part == other.part {
            Self { targets: self.targets.without(other.targets), ..self }
        } else {
            self
        }
    }

    fn send(self, action: Action, state: &mut State, sink: &mut impl Sink) {
        if self.targets != Targets::default() {
            sink(self.targets, Message::Channel(self.part, action), &mut state.settings);
        }
    }
}

#[derive(Clone, Copy)]
struct Held {
    keys: KeySet,
    /// Each key's route, and how many of its note-ons still wait for a note-off.
    notes: [(Route, u8); 128],
    pedals: [Option<Route>; PEDALS.len()],
}

pub struct Router {
    /// The inputs, then the faders.
    held: Box<[Held]>,
}

impl Default for Router {
    fn default() -> Self {
        let nothing =
            Held { keys: KeySet::default(), notes: [Default::default(); 128], pedals: [None; 3] };
        Self { held: vec![nothing; 2 * Part::COUNT].into() }
    }
}

impl Router {
    pub fn forget(&mut self) {
        for held in &mut self.held {
            (held.keys, held.pedals) = Default::default();
        }
    }

    /// Sends a message on the channel `part`, through the split.
    pub fn send(
        &mut self,
        source: Source,
        part: Part,
        action: Action,
        state: &mut State,
        sink: &mut impl Sink,
    ) {
        let route = Route { part, targets: Targets::of(Message::Channel(part, action), state) };
        let held = self.held(source);
        let earlier = action.key().filter(|key| held.keys.contains(*key));
        match (action, earlier) {
            (Action::NoteOn { key, .. } | Action::RollStroke { key, .. }, _) => {
                if held.notes[key.index()].0 != route {
                    held.end_note(key, Route::default(), state, sink);
                }
                let waiting = if held.keys.contains(key) { held.notes[key.index()].1 } else { 0 };
                held.notes[key.index()] = (route, waiting.saturating_add(1));
                held.keys.insert(key);
            }
            (Action::NoteOff { .. } | Action::KeyPressure { .. }, Some(key)) => {
                let (route, waiting) = &mut held.notes[key.index()];
                *waiting -= u8::from(matches!(action, Action::NoteOff { .. }));
                if *waiting == 0 {
                    held.keys.remove(key);
                }
                return route.send(action, state, sink);
            }
            (Action::Control { number, value }, _) => {
                if number == control::ALL_SOUND_OFF || number >= control::ALL_NOTES_OFF {
                    held.keys.iter().for_each(|key| held.end_note(key, route, state, sink));
                }
                for index in (0..PEDALS.len())
                    .filter(|&index| [PEDALS[index], control::RESET_CONTROLLERS].contains(&number))
                {
                    held.lift_pedal(index, route, state, sink);
                    // Half way still counts, for instruments with a continuous pedal.
                    held.pedals[index] = (number == PEDALS[index] && value > 0).then_some(route);
                }
            }
            _ => {}
        }
        route.send(action, state, sink);
    }

    /// The part on which the latest note of an incoming key sounds, if it went to the sound.
    pub fn sounding_part(&self, input: Part, key: Key) -> Option<Part> {
        let (route, _) = self.held[input.index()].notes[key.index()];
        route.targets.contains(Targets::SOUND).then_some(route.part)
    }

    /// Lifts one pedal of a source, if `number` is a pedal and it is down.
    pub fn release_pedal(
        &mut self,
        source: Source,
        number: u8,
        state: &mut State,
        sink: &mut impl Sink,
    ) {
        if let Some(index) = PEDALS.iter().position(|pedal| *pedal == number) {
            self.held(source).lift_pedal(index, Route::default(), state, sink);
        }
    }

    /// Ends every note and lifts every pedal of a source, wherever they went.
    pub fn release(&mut self, source: Source, state: &mut State, sink: &mut impl Sink) {
        self.release_beyond(source, Targets::default(), state, sink);
    }

    /// The same, but for the places that a reset on all channels is about to reach.
    pub fn release_beyond(
        &mut self,
        source: Source,
        reached: Targets,
        state: &mut State,
        sink: &mut impl Sink,
    ) {
        let held = self.held(source);
        for key in held.keys.iter() {
            held.end_note(
                key,
                Route { part: held.notes[key.index()].0.part, targets: reached },
                state,
                sink,
            );
        }
        for index in 0..PEDALS.len() {
            let part = held.pedals[index].unwrap_or_default().part;
            held.lift_pedal(index, Route { part, targets: reached }, state, sink);
        }
    }

    fn held(&mut self, source: Source) -> &mut Held {
        match source {
            Source::Input(part) => &mut self.held[part.index()],
            Source::Fader(part) => &mut self.held[Part::COUNT + part.index()],
        }
    }
}

impl Held {
    /// Ends a note in the places that a message on `covered` will not reach.
    fn end_note(&mut self, key: Key, covered: Route, state: &mut State, sink: &mut impl Sink) {
        if self.keys.remove(key) {
            let (route, waiting) = self.notes[key.index()];
            (0..waiting)
                .for_each(|_| route.missed_by(covered).send(Action::release(key), state, sink));
        }
    }

    fn lift_pedal(
        &mut self,
        index: usize,
        covered: Route,
        state: &mut State,
        sink: &mut impl Sink,
    ) {
        if let Some(route) = self.pedals[index].take() {
            route.missed_by(covered).send(
                Action::Control { number: PEDALS[index], value: 0 },
                state,
                sink,
            );
        }
    }
}
