//! The stages that make sound: parts, assigners, voices and effects.

use std::sync::Arc;

use arrayvec::ArrayVec;

use crate::clock::{SampleRate, TICK_FRAMES};
use crate::collection::Collection;
use crate::effects::{Effects, PartOutputs};
use crate::engine::Engine;
use crate::ensemble::{Context, Ensemble};
use crate::instrument::PartOutput;
use crate::listener::Listener;
use crate::midi::{Key, Message, Part};
use crate::note::{Expression, NoteEvent};
use crate::panel::{SLIDERS, Selection};
use crate::parameters::{MainOut, Parameter, PartParameter, Settings, VoicesMode};
use crate::parts::{Levels, Parts};
use crate::shelf::{Pick, Shelf};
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
    part_outputs: Option<Box<PartOutputs>>,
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
            part_outputs: None,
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

    pub fn set_collection(&mut self, collection: Arc<Collection>, settings: &Settings) {
        self.shelf.set_collection(collection);
        self.shelf.follow_sliders(settings);
        self.ensemble.follow_tuning(&self.shelf);
    }

    pub fn separate_parts(&mut self, settings: &Settings) {
        self.part_outputs = Some(Box::new(PartOutputs::new(self.rate, self.effects.level)));
        self.follow(Parameter::Volume, settings);
    }

    pub fn express(&mut self, part: Part, key: Key, expression: Expression) {
        // An expression starts no note, so neither the mode nor the time matters.
        let context = Context { shelf: &self.shelf, mode: VoicesMode::Extended, now: 0 };
        self.ensemble.handle(&NoteEvent::Express(part, key, expression), context);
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
            self.ensemble.retone(Some(id), |part| self.shelf.find(Pick::of(part, settings)));
        }
        self.follow(Parameter::Volume, settings);
        self.follow(Parameter::Tune, settings);
        self.follow(Parameter::DsWave, settings);
    }

    /// Follows a change of a parameter.
    pub fn follow(&mut self, parameter: Parameter, settings: &Settings) {
        use Parameter::{Effects, Symphonic, Volume};
        if matches!(parameter, Volume | Effects | Symphonic | Parameter::MainOut) {
            self.effects.set(settings.is_on(Effects), settings.get(Volume));
            let mixes = settings.choice::<MainOut>(Parameter::MainOut) == MainOut::Mix;
            self.effects
                .set_routing(settings.is_on(Symphonic), mixes || self.part_outputs.is_none());
            if let Some(outputs) = &mut self.part_outputs {
                outputs.set_volume(settings.get(Volume));
            }
            if self.asleep {
                self.clear_effects();
            }
        }
        let variation = Parameter::Part(Part::ORCHESTRA, PartParameter::Variation);
        if [Parameter::DsMode, variation].contains(&parameter) || SLIDERS.contains(&parameter) {
            self.follow_sliders(settings);
        }
        self.parts.follow(parameter, settings, &mut |event| {
            if let NoteEvent::Shape(part, sound) = event {
                self.ensemble.set_sound(part, &sound);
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
                (self.ensemble.handle(&event, context), &event)
            {
                listener.assigned(frame, note.part, note.key, assignment);
            }
        });
    }

    /// Fills two slices of equal length.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32], output: PartOutput) {
        let mut done = 0;
        while done < left.len() && !self.is_silent() {
            self.asleep = false;
            let count = (left.len() - done).min(TICK_FRAMES - self.tick_frame);
            let (frames, span) = (self.tick_frame..self.tick_frame + count, done..done + count);
            let parts = self.part_outputs.as_mut().map(|outputs| &mut outputs.buses);
            self.ensemble.render(
                frames.clone(),
                self.effects.wants_sends(),
                &mut self.buses,
                parts,
            );
            if let Some(outputs) = &mut self.part_outputs {
                outputs.render(frames.clone(), |part, audio| output(part, done, audio));
            }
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
            Some(Pick::of(part, settings))
                .filter(|pick| !matches!(pick.selection, Selection::Stored(_)))
        };
        for origin in [None, Some(settings.tone(Part::ORCHESTRA))] {
            self.ensemble.retone(origin, |part| self.shelf.find(edited(part)?));
        }
    }

    fn finish_tick(&mut self) {
        self.ensemble.finish_tick();
        self.effects.finish_tick(&self.buses);
        (self.buses, self.tick_frame) = (Buses::default(), 0);
        let parts_are_silent =
            self.part_outputs.as_mut().is_none_or(|outputs| outputs.finish_tick());
        self.asleep = self.ensemble.is_silent() && self.effects.is_silent() && parts_are_silent;
        if self.asleep {
            self.clear_effects();
        }
    }

    fn clear_effects(&mut self) {
        self.effects.clear();
        self.part_outputs.iter_mut().for_each(|outputs| outputs.clear());
    }
}
