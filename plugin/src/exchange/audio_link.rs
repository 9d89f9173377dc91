//! The audio thread's side.

use parlour_dsp::midi::Message;
use parlour_dsp::{Instrument, Listener, Revision};
use rtrb::Consumer;
use triple_buffer::{Input, Output};

use super::sounds::SoundsLink;
use super::{Command, Edit, Seen, Snapshot};
use crate::parameters::HostParameters;

pub struct AudioLink {
    pub sounds: SoundsLink,
    from_project: Output<Snapshot>,
    to_project: Input<Snapshot>,
    commands: Consumer<Command>,
    seen: Seen,
    /// The numbers of the latest load and edit that were taken.
    load: u64,
    edit: u64,
    activations: u64,
    /// The instrument's revision at the last `publish`, unless something else has changed since.
    published: Option<Revision>,
}

impl AudioLink {
    pub(super) fn new(
        from_project: Output<Snapshot>,
        to_project: Input<Snapshot>,
        commands: Consumer<Command>,
        seen: Seen,
        sounds: SoundsLink,
    ) -> Self {
        Self {
            sounds,
            from_project,
            to_project,
            commands,
            seen,
            load: 0,
            edit: 0,
            activations: 0,
            published: None,
        }
    }

    /// Gives the instrument a newly loaded state, then the editor's commands, then the host's moves.
    pub fn catch_up(
        &mut self,
        host: &HostParameters,
        instrument: &mut Instrument,
        listener: &mut impl Listener,
    ) {
        self.sounds.catch_up(instrument, false);
        let now = host.modulated_after(|| self.take_commands(instrument, listener));
        if let Some(now) = now.filter(|now| *now != self.seen.values) {
            self.seen.catch_up(&now, |parameter, value| instrument.set(parameter, value, listener));
            self.published = None;
        }
    }

    fn take_commands(&mut self, instrument: &mut Instrument, listener: &mut impl Listener) {
        // Counted first, so that no edit is taken ahead of a load that came before it.
        let waiting = self.commands.slots();
        if self.from_project.update() {
            let loaded = self.from_project.peek_output_buffer();
            instrument.load(&loaded.state);
            (self.seen, self.load, self.published) = (loaded.seen, loaded.load, None);
        }
        for command in std::iter::from_fn(|| self.commands.pop().ok()).take(waiting) {
            match command {
                Command::Play(part, action) => {
                    instrument.play(Message::Channel(part, action), listener)
                }
                Command::Edit(number, edit) => {
                    match *edit {
                        _ if number < self.load => {}
                        Edit::Move(parameter, value) => instrument.set(parameter, value, listener),
                        _ => instrument.edit(|state| edit.apply(state)),
                    }
                    (self.edit, self.published) = (number, None);
                }
            }
        }
    }

    /// Makes the instrument's state the one that is shown and saved. Says whether it may be new.
    pub fn publish(&mut self, instrument: &Instrument) -> bool {
        let is_new = self.published.replace(instrument.revision()) != Some(instrument.revision());
        if is_new {
            let snapshot = self.to_project.input_buffer_mut();
            let (state, library) =
                (instrument.state(), (self.activations, instrument.revision().library));
            (snapshot.state.settings, snapshot.state.desk) = (state.settings, state.desk);
            if snapshot.library.replace(library) != Some(library) {
                snapshot.state.library.copy_from(&state.library);
            }
            (snapshot.seen, snapshot.load, snapshot.edit) = (self.seen, self.load, self.edit);
            self.to_project.publish();
        }
        is_new
    }

    /// A new instrument counts its revisions from the start again.
    pub fn count_activation(&mut self) {
        (self.activations, self.published) = (self.activations + 1, None);
    }
}
