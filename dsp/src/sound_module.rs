//! The stages that make sound: parts, assigners, voices and effects.

use arrayvec::ArrayVec;

use crate::clock::{SampleRate, TICK_FRAMES};
use crate::effects::Effects;
use crate::engine::Engine;
use crate::ensemble::{Context, Ensemble};
use crate::listener::Listener;
use crate::midi::{Message, Part};
use crate::note::NoteEvent;
use crate::panel::{SLIDERS, Selection};
use crate::parameters::{Parameter, Settings};
use crate::parts::{Levels, Parts};
use crate::shelf::Shelf;
use crate::state::State;
use crate::status::Status;
use crate::tone::{SoundBank, ToneId, USER_TONES};
use crate::voices::Buses;

pub struct SoundModule {
    rate: SampleRate,
    parts: Parts,
    ensemble: Ensemble,
    effects: Effects,
    /// After the ensemble, so that it is dropped after the voices that read from it.
    shelf: Shelf,
    buses: Buses,
    /// The next frame within the tick. The ticks pause while there is nothing to hear, so a
    /// phrase after a silence always starts on one.
    tick_frame: usize,
    asleep: bool,
}

impl SoundModule {
    pub fn new(rate: SampleRate, bank: SoundBank, engine: Engine) -> Self {
        Self {
            rate,
            parts: Parts::default(),
            ensemble: Ensemble::new(rate, engine),
            effects: Effects::new(rate, engine.vectors),
            shelf: Shelf::new(bank),
            buses: Buses::default(),
            tick_frame: 0,
            asleep: true,
        }
    }

    pub fn reset(&mut self, state: &State) {
        self.parts = Parts::with_levels(&state.desk.faders.levels);
        self.ensemble.reset();
        (self.buses, self.tick_frame, self.asleep) = (Buses::default(), 0, true);
        self.follow_all(state);
    }

    pub fn is_silent(&self) -> bool {
        self.asleep && self.ensemble.is_silent()
    }

    pub fn describe(&self, status: &mut Status) {
        self.ensemble.describe(status);
    }

    /// Follows a change of the stored levels. It is heard after the next `follow_all`.
    pub fn change_levels(&mut self, from: &Levels, to: &Levels) {
        self.parts.change_levels(from, to);
    }

    /// Forgets the stored levels that are no longer in force.
    pub fn forget_overridden(&self, stored: &mut Levels) {
        let (before, at_rest) = (*stored, Levels::default());
        if before != at_rest {
            stored.take_where_different(&at_rest, [&before, &self.parts.levels()]);
        }
    }

    pub fn follow_all(&mut self, State { settings, library, .. }: &State) {
        let mut changed = ArrayVec::<ToneId, USER_TONES>::new();
        self.shelf.follow_user_tones(&*library.tones, |id| changed.push(id));
        self.shelf.follow_sliders(settings);
        for id in changed {
            self.ensemble.retone(Some(id), |part| self.shelf.find(Selection::of(part, settings)));
        }
        self.follow(Parameter::Volume, settings);
        self.follow(Parameter::Tune, settings);
        self.follow(Parameter::DsWave, settings);
    }

    /// Follows a change of a parameter.
    pub fn follow(&mut self, parameter: Parameter, settings: &Settings) {
        if matches!(parameter, Parameter::Volume | Parameter::Effects) {
            self.effects.set(settings.is_on(Parameter::Effects), settings.get(Parameter::Volume));
            if self.asleep {
                self.effects.clear();
            }
        }
        if parameter == Parameter::DsMode || SLIDERS.contains(&parameter) {
            self.follow_sliders(settings);
        }
        self.parts.follow(parameter, settings, &mut |event| {
            if let NoteEvent::Shape(part, sound) = event {
                self.ensemble.set_sound(part, sound);
            }
        });
    }

    pub fn play(
        &mut self,
        message: Message,
        frame: u64,
        settings: &mut Settings,
        listener: &mut impl Listener,
    ) {
        let mode = settings.choice(Parameter::VoicesMode);
        let context = Context { shelf: &self.shelf, mode, now: self.rate.timer(frame) };
        self.parts.handle(message, settings, &mut |event| {
            if let (Some(assignment), NoteEvent::Start(note)) =
                (self.ensemble.handle(event, context), event)
            {
                listener.assigned(frame, note.part, note.key, assignment);
            }
        });
    }

    /// Fills two slices of equal length.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        let mut done = 0;
        while done < left.len() && !self.is_silent() {
            self.asleep = false;
            let count = (left.len() - done).min(TICK_FRAMES - self.tick_frame);
            let (frames, span) = (self.tick_frame..self.tick_frame + count, done..done + count);
            self.ensemble.render(frames.clone(), self.effects.wants_sends(), &mut self.buses);
            self.effects.render(&self.buses, frames, &mut left[span.clone()], &mut right[span]);
            done += count;
            self.tick_frame += count;
            if self.tick_frame == TICK_FRAMES {
                self.finish_tick();
            }
        }
        left[done..].fill(0.0);
        right[done..].fill(0.0);
    }

    /// Moves reach the notes that are sounding, but a selection leaves them as they were.
    pub fn follow_sliders(&mut self, settings: &Settings) {
        self.shelf.follow_sliders(settings);
        let edited = |part| {
            Some(Selection::of(part, settings)).filter(|tone| !matches!(tone, Selection::Stored(_)))
        };
        for origin in [None, Some(settings.tone(Part::ORCHESTRA))] {
            self.ensemble.retone(origin, |part| self.shelf.find(edited(part)?));
        }
    }

    fn finish_tick(&mut self) {
        self.ensemble.finish_tick();
        self.effects.finish_tick(&self.buses);
        (self.buses, self.tick_frame) = (Buses::default(), 0);
        self.asleep = self.ensemble.is_silent() && self.effects.is_silent();
        if self.asleep {
            self.effects.clear();
        }
    }
}
