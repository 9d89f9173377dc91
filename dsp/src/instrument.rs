//! The whole instrument, behind the few calls that the plugin and the command line share.

use std::sync::Arc;

use crate::arranger::{Arranger, Context, Events, Transport, variation};
use crate::clock::SampleRate;
use crate::collection::Collection;
use crate::controller::{Binding, Controller, Outcome, Remote, Sink, Targets, TemplateBank};
use crate::engine::Engine;
use crate::listener::{Listener, Port};
use crate::midi::{Action, Key, Message, Part};
use crate::note::Expression;
use crate::panel::FreshMoves;
use crate::parameters::{Parameter, Settings};
use crate::sound_module::SoundModule;
use crate::state::State;
use crate::status::Status;
use crate::style::{Role, Section, Style};
use crate::tone::SoundBank;

/// What is built in. Cloning shares it.
#[derive(Clone, Debug, Default)]
pub struct Factory {
    /// The tones.
    pub sounds: SoundBank,
    /// The sixteen styles, in the order of `rhythm.style`.
    pub styles: Arc<[Style]>,
    /// The template banks from number 5 on.
    pub banks: Arc<[TemplateBank]>,
}

/// Takes a piece of one part's audio: the part, the piece's first frame, and left and right.
pub type PartOutput<'a> = &'a mut dyn FnMut(Part, usize, [&[f32]; 2]);

/// Counters that change whenever the state may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision {
    /// For any part of it.
    pub any: u64,
    /// For its library.
    pub library: u64,
}

/// Parlour. Only creating and dropping one allocates or frees, unless a method says otherwise.
///
/// Events take effect at the point that rendering has reached, so a caller splits its blocks at
/// them. How it splits them otherwise makes no difference to the output.
pub struct Instrument {
    rate: SampleRate,
    styles: Arc<[Style]>,
    banks: Arc<[TemplateBank]>,
    state: State,
    revision: Revision,
    frame: u64,
    fresh_moves: FreshMoves,
    remote: Remote,
    arranger: Arranger,
    /// What the arranger has made and the controller has yet to take.
    events: Events,
    controller: Controller,
    sound: SoundModule,
    /// The user pattern and variation that Clear last emptied, and what they held.
    cleared: Option<(usize, Role, Section)>,
}

/// The end of the controller's outputs: the listener, and the parts.
fn outputs(sound: &mut SoundModule, frame: u64, listener: &mut impl Listener) -> impl Sink {
    move |targets: Targets, message: Message, settings: &mut Settings| {
        for (target, port) in [
            (Targets::OUT_1, Port::Out1),
            (Targets::OUT_2, Port::Out2),
            (Targets::HOST, Port::Host),
        ] {
            if targets.contains(target) {
                listener.sent(frame, port, message);
            }
        }
        if targets.contains(Targets::SOUND) {
            sound.play(message, frame, settings, listener);
        }
    }
}

impl Instrument {
    /// An instrument in its default state.
    pub fn new(rate: SampleRate, factory: Factory) -> Self {
        Self::with_engine(rate, factory, Engine::default())
    }

    /// The same, computed in a chosen way.
    pub fn with_engine(rate: SampleRate, factory: Factory, engine: Engine) -> Self {
        let mut instrument = Self {
            rate,
            styles: factory.styles,
            banks: factory.banks,
            state: State::default(),
            revision: Revision::default(),
            frame: 0,
            fresh_moves: FreshMoves::default(),
            remote: Remote::default(),
            arranger: Arranger::new(rate),
            events: Events::default(),
            controller: Controller::default(),
            sound: SoundModule::new(rate, factory.sounds, engine),
            cleared: None,
        };
        instrument.reset();
        instrument
    }

    /// Stops all sound and forgets all that is not stored, the transport included. Afterwards it
    /// plays exactly like a new instrument that has loaded this one's state.
    pub fn reset(&mut self) {
        (self.frame, self.fresh_moves, self.remote, self.events, self.cleared) = Default::default();
        self.arranger = Arranger::new(self.rate);
        self.controller.reset();
        self.sound.reset(&self.state);
        self.arrange(|arranger, context| arranger.band.refresh(context));
    }

    /// What a project should save.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Tells whether the state may have changed.
    pub fn revision(&self) -> Revision {
        self.revision
    }

    /// Replaces the state. No fader or setup is sent, and notes that are sounding carry on.
    pub fn load(&mut self, state: &State) {
        (self.fresh_moves, self.cleared) = Default::default();
        self.edit(|own| {
            (own.settings, own.desk) = (state.settings, state.desk);
            own.library.copy_from(&state.library);
        });
    }

    /// Changes part of the state, in the same quiet way.
    pub fn edit(&mut self, change: impl FnOnce(&mut State)) {
        let levels = self.state.desk.faders.levels;
        change(&mut self.state);
        self.sound.change_levels(&levels, &self.state.desk.faders.levels);
        self.revision.any += 1;
        self.revision.library += 1;
        self.sound.follow_all(&self.state);
        self.arrange(|arranger, context| arranger.band.refresh(context));
    }

    /// Plays these sounds and this scale from now on. Notes that are sounding keep their sounds.
    ///
    /// Those notes hold the collection that they came from. So that the audio thread never frees
    /// one, keep a reference to each until [`Arc::try_unwrap`] succeeds.
    pub fn set_collection(&mut self, collection: Arc<Collection>) {
        self.sound.set_collection(collection, &self.state.settings);
    }

    /// Changes the latest note of an incoming key, wherever the controller has sent it.
    pub fn express(&mut self, part: Part, key: Key, expression: Expression) {
        if let Some(part) = self.controller.sounding_part(part, key) {
            self.sound.express(part, key, expression);
        }
    }

    /// Gives each part a dry output of its own, for [`Self::render_parts`]. This allocates.
    pub fn separate_parts(&mut self) {
        self.sound.separate_parts(&self.state.settings);
    }

    /// Moves a parameter as if on a sample of its own, ahead of whatever comes next.
    pub fn set_ahead(&mut self, parameter: Parameter, value: f32, listener: &mut impl Listener) {
        self.set(parameter, value, listener);
        self.fresh_moves = FreshMoves::default();
    }

    /// Moves a parameter. Those of one sample act in the order given, so sliders belong after the
    /// tone and the DS mode. A message that selects a tone spares the sliders moved on its sample.
    pub fn set(&mut self, parameter: Parameter, value: f32, listener: &mut impl Listener) {
        if let Some(slot) =
            self.state.user_pattern().filter(|_| self.state.is_cleared_by(parameter, value))
        {
            let role = variation(&self.state.settings);
            let section = self.state.library.patterns[slot].section_mut(role);
            // Clearing twice must not cost the undo.
            if !section.tracks.is_empty() {
                self.cleared = Some((slot, role, section.clone()));
            }
            self.revision.library += 1;
        }
        if !self.state.store(parameter, value) {
            return;
        }
        self.revision.any += 1;
        self.fresh_moves.follow(parameter, self.frame, &self.state.settings);
        match (parameter, self.state.settings.is_on(parameter)) {
            (Parameter::RhythmUndo, true) => self.undo_clear(),
            (Parameter::FaderPanic, true) => self.arrange(Arranger::lift_all),
            _ => {}
        }
        self.sound.follow(parameter, &self.state.settings);
        self.arrange(|arranger, context| arranger.band.follow(parameter, context));
        self.pass_on(listener);
        self.controller.follow(
            parameter,
            &mut self.state,
            &self.banks,
            &mut outputs(&mut self.sound, self.frame, listener),
        );
        self.follow_messages();
    }

    /// Takes a MIDI message.
    pub fn play(&mut self, message: Message, listener: &mut impl Listener) {
        self.revision.any += 1;
        if let Message::Channel(part, Action::Control { number, value }) = message {
            let outcome = self.remote.receive(Binding { part, number }, value, &mut self.state);
            if let Outcome::Moves(parameter, value) = outcome {
                self.set(parameter, value, listener);
            }
            if !matches!(outcome, Outcome::Unbound) {
                let mut sink = outputs(&mut self.sound, self.frame, listener);
                return self.controller.lose_control(part, number, &mut self.state, &mut sink);
            }
        }
        let goes_on = self.arrange(|arranger, context| arranger.receive(message, context));
        self.pass_on(listener);
        if goes_on {
            self.controller.receive(
                message,
                &mut self.state,
                &mut outputs(&mut self.sound, self.frame, listener),
            );
            if !matches!(message, Message::Channel(_, action) if action.key().is_some()) {
                self.follow_messages();
            }
        }
    }

    /// Tells it the host's time at the point that rendering has reached. It runs on from there
    /// until told again.
    pub fn set_transport(&mut self, transport: &Transport, listener: &mut impl Listener) {
        self.arrange(|arranger, context| arranger.band.set_transport(transport, context));
        self.pass_on(listener);
    }

    /// Renders as many frames as the shorter slice holds.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32], listener: &mut impl Listener) {
        self.render_parts(left, right, listener, &mut |_, _, _| ());
    }

    /// The same. After [`Self::separate_parts`], `output` also gets each part's audio in pieces,
    /// with each piece's first frame within `left`. It may get nothing where a part is silent.
    pub fn render_parts(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        listener: &mut impl Listener,
        output: PartOutput,
    ) {
        let (frames, mut done) = (left.len().min(right.len()), 0);
        while done < frames {
            self.pass_on(listener);
            let wait =
                self.arranger.band.due().map_or(u64::MAX, |due| due.saturating_sub(self.frame));
            if wait == 0 {
                self.arrange(|arranger, context| arranger.band.run(context));
                continue;
            }
            let count = wait.min((frames - done) as u64) as usize;
            self.sound.render(
                &mut left[done..][..count],
                &mut right[done..][..count],
                &mut |part, at, audio| output(part, done + at, audio),
            );
            done += count;
            self.frame += count as u64;
        }
    }

    /// What it is doing now.
    pub fn status(&self) -> Status {
        let band = &self.arranger.band;
        let mut status = Status {
            chord: band.hand.chord,
            chord_keys: band.hand.down,
            playhead: band.rhythm.playhead,
            host_tempo: band.rhythm.transport.beats_per_minute,
            ..Status::default()
        };
        self.sound.describe(&mut status);
        status
    }

    /// How many frames have been rendered since the last reset.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// Whether the output stays exactly zero, and nothing is sent, until the next event.
    pub fn is_silent(&self) -> bool {
        self.sound.is_silent()
            && self.arranger.band.due().is_none()
            && self.events.actions.is_empty()
    }

    fn arrange<T>(&mut self, call: impl FnOnce(&mut Arranger, &mut Context) -> T) -> T {
        let Self { state, events, styles, frame, .. } = self;
        call(
            &mut self.arranger,
            &mut Context { state, factory_styles: styles, frame: *frame, events },
        )
    }

    /// Hands the arranger's events to the controller.
    fn pass_on(&mut self, listener: &mut impl Listener) {
        if std::mem::take(&mut self.events.recorded) {
            self.revision.any += 1;
            self.revision.library += 1;
        }
        if let Some(refusal) = self.events.refusal.take() {
            listener.refused(self.frame, refusal);
        }
        let mut sink = outputs(&mut self.sound, self.frame, listener);
        for (part, action) in self.events.actions.drain(..) {
            self.controller.receive(Message::Channel(part, action), &mut self.state, &mut sink);
        }
    }

    /// Brings the state into line with what messages other than notes have done to the parts.
    fn follow_messages(&mut self) {
        self.sound.forget_overridden(&mut self.state.desk.faders.levels);
        if self.fresh_moves.restore(self.frame, &mut self.state.settings) {
            self.sound.follow_sliders(&self.state.settings);
        }
    }

    /// Swaps, so that a second undo brings back what was recorded after the Clear.
    fn undo_clear(&mut self) {
        if let Some((slot, role, section)) = &mut self.cleared {
            std::mem::swap(self.state.library.patterns[*slot].section_mut(*role), section);
            self.revision.library += 1;
        }
    }
}
