//! Undo and redo for patterns, tones, setups, templates and routing.
//!
//! It watches the state and not the editor's actions, so pads recorded from a MIDI keyboard can be
//! undone like anything else.

use parlour_dsp::State;

use crate::exchange::Edit;

const MOST_STEPS: usize = 200;

#[derive(Default)]
pub struct History {
    /// The state after the last step.
    settled: Option<State>,
    /// Each step is the edits that take it back, or do it again.
    undo: Vec<Vec<Edit>>,
    redo: Vec<Vec<Edit>>,
}

impl History {
    /// Makes a step of what has changed since the last, and says whether anything has.
    pub fn record(&mut self, state: &State) -> bool {
        let back = Edit::between(state, self.settled.get_or_insert_with(|| state.clone()));
        if back.is_empty() {
            return false;
        }
        if self.undo.len() == MOST_STEPS {
            self.undo.remove(0);
        }
        self.undo.push(back);
        self.redo.clear();
        self.settled = Some(state.clone());
        true
    }

    pub fn can_undo(&self, state: &State) -> bool {
        !self.undo.is_empty()
            || self.settled.as_ref().is_some_and(|settled| settled.library != state.library)
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    /// The edits that go a step back, or forward.
    pub fn step(&mut self, state: &State, forward: bool) -> Vec<Edit> {
        self.record(state);
        let (from, to) = if forward {
            (&mut self.redo, &mut self.undo)
        } else {
            (&mut self.undo, &mut self.redo)
        };
        let Some(edits) = from.pop() else { return Vec::new() };
        let mut after = state.clone();
        edits.iter().for_each(|edit| edit.apply(&mut after));
        to.push(Edit::between(&after, state));
        self.settled = Some(after);
        edits
    }
}
