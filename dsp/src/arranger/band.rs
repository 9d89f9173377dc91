//! Keeps the left hand, the rhythm and the two accompanists together.

use super::accompanist::Accompanist;
use super::left_hand::{LeftHand, names_chord};
use super::metronome::{Jump, Transport};
use super::rhythm::{Rhythm, Tick, ticks_per_step};
use super::{Context, programmer};
use crate::clock::SampleRate;
use crate::midi::{Key, KeySet};
use crate::parameters::{AbcMode, Parameter, RhythmRun};
use crate::style::{BassNote, Grip};

/// Keys on one frame this close before a step are taken for a sequencer's.
const SEQUENCED_SECONDS: f64 = 0.002;

pub struct Band {
    rate: SampleRate,
    /// Every key of channel 1 that is down, since another mode may read other keys.
    pub held: KeySet,
    pub hand: LeftHand,
    pub rhythm: Rhythm,
    bass: Accompanist<BassNote>,
    comping: Accompanist<Grip>,
    /// As at the last `refresh`, to notice a change by whatever route.
    mode: AbcMode,
    style: f32,
}

impl Band {
    pub fn new(rate: SampleRate) -> Self {
        let (held, bass, comping) = Default::default();
        Self {
            rate,
            held,
            hand: LeftHand::new(rate),
            rhythm: Rhythm::new(rate),
            bass,
            comping,
            mode: AbcMode::Off,
            style: 0.0,
        }
    }

    /// The frame at which `run` has something to do.
    pub fn due(&self) -> Option<u64> {
        [self.hand.due(), self.rhythm.due(), self.rhythm.drummer.due()].into_iter().flatten().min()
    }

    /// Does the first thing that is due. A step comes before the rolls, so that it can stop them.
    pub fn run(&mut self, context: &mut Context) {
        let is_due = |due: Option<u64>| due.is_some_and(|due| due <= context.frame);
        if is_due(self.hand.due()) {
            self.hand.settle(self.mode);
            self.trigger_on_chord(context);
            self.take_up_chord(context);
        } else if is_due(self.rhythm.due()) {
            self.tick(context);
        } else {
            let period_ms = f64::from(context.state.settings.get(Parameter::RhythmRollPeriod));
            self.rhythm.drummer.run(
                context.frame,
                period_ms * self.rate.hz() / 1000.0,
                context.events,
            );
        }
    }

    /// Follows a parameter's move.
    pub fn follow(&mut self, parameter: Parameter, context: &mut Context) {
        let (pressed, rhythm) = (context.state.settings.is_on(parameter), &mut self.rhythm);
        match parameter {
            Parameter::RhythmRun => (rhythm.ended, rhythm.triggered) = (false, false),
            Parameter::RhythmProgram if pressed => rhythm.ended = false,
            Parameter::RhythmFill => rhythm.form.fill_asked |= pressed,
            Parameter::RhythmEnding => rhythm.form.ending_asked |= pressed,
            Parameter::RhythmIntro if pressed => {
                (rhythm.form.intro_asked, rhythm.ended) = (true, false)
            }
            // Switching it off before the start takes it back.
            Parameter::RhythmIntro => rhythm.form.intro_asked &= rhythm.playhead.is_some(),
            _ => {}
        }
        self.refresh(context);
    }

    pub fn set_transport(&mut self, transport: &Transport, context: &mut Context) {
        let was_playing = std::mem::replace(&mut self.rhythm.transport, *transport).playing;
        // The tempo first, because what counts as a jump depends on it.
        self.rhythm.take_tempo(
            context.state.style(context.factory_styles),
            &context.state.settings,
            context.frame,
        );
        if let Some(jump) = self.rhythm.metronome.follow(transport, context.frame) {
            self.jump(jump, context);
        }
        self.rhythm.ended &= was_playing || !transport.playing;
        self.rhythm.triggered &= transport.playing || !was_playing;
        self.refresh(context);
    }

    /// Brings everything into line with the settings and the transport.
    pub fn refresh(&mut self, context: &mut Context) {
        let settings = &context.state.settings;
        let (mode, style, was_running) = (
            settings.choice(Parameter::AbcMode),
            settings.get(Parameter::RhythmStyle),
            self.rhythm.running,
        );
        self.rhythm.refresh(context.state.style(context.factory_styles), settings, context.frame);

        let new_mode = std::mem::replace(&mut self.mode, mode) != mode;
        let new_style = std::mem::replace(&mut self.style, style) != style && was_running;
        if new_mode {
            let keys = self.held.iter().filter(|key| names_chord(*key, settings));
            self.hand.change_mode(mode, keys.collect());
        }
        if new_style || was_running != self.rhythm.running {
            self.rest(context);
        }
        if new_mode || (was_running && !self.rhythm.running && !self.rhythm.ended) {
            self.take_up_chord(context);
        }
    }

    /// Starts the rhythm if Synchro is waiting.
    pub fn trigger(&mut self, context: &mut Context) {
        if context.state.settings.choice::<RhythmRun>(Parameter::RhythmRun) == RhythmRun::Synchro
            && !self.rhythm.triggered
        {
            (self.rhythm.triggered, self.rhythm.ended) = (true, false);
            self.refresh(context);
        }
    }

    pub fn press(&mut self, key: Key, context: &mut Context) {
        self.held.insert(key);
        if names_chord(key, &context.state.settings) {
            self.hand.press(key, context.frame);
            self.trigger_on_chord(context);
        }
    }

    pub fn lift(&mut self, key: Key, context: &mut Context) {
        self.held.remove(key);
        self.hand.lift(key, context.frame);
        if !self.rhythm.running && self.hand.down.is_empty() {
            self.sustain(context);
        }
    }

    /// Records a pad in program mode, and says whether it is a plain hit and not a roll.
    pub fn strike_pad(&mut self, key: Key, velocity: u8, context: &mut Context) -> bool {
        let roll = context.state.settings.is_on(Parameter::RhythmRoll);
        if roll {
            self.rhythm.drummer.rolling_pads.insert(key);
            self.rhythm.drummer.roll(key, velocity, context.frame);
        }
        match programmer::record(
            &mut self.rhythm,
            context.state,
            context.frame,
            (key, roll, velocity),
        ) {
            Ok(changed) => context.events.recorded |= changed,
            Err(refusal) => context.events.refusal = Some(refusal),
        }
        !roll
    }

    /// Says whether the pad was rolling.
    pub fn lift_pad(&mut self, key: Key) -> bool {
        let was_rolling = self.rhythm.drummer.rolling_pads.remove(key);
        self.rhythm.drummer.drop_rolls();
        was_rolling
    }

    pub fn lift_pads(&mut self) {
        self.rhythm.drummer.rolling_pads = KeySet::default();
        self.rhythm.drummer.drop_rolls();
    }

    fn trigger_on_chord(&mut self, context: &mut Context) {
        if !self.hand.down.is_empty() && self.hand.read(self.mode).is_some() {
            self.trigger(context);
        }
    }

    fn tick(&mut self, context: &mut Context) {
        let (style, settings) =
            (context.state.style(context.factory_styles), &context.state.settings);
        let playhead = match self.rhythm.tick(style, settings, context.frame, context.events) {
            Tick::Step(playhead) => Some(playhead),
            Tick::Between => None,
            Tick::Wrapped => return self.jump(Jump::Wrap, context),
            Tick::Ended => {
                (self.rhythm.ended, self.rhythm.triggered, self.hand.chord) = (true, false, None);
                return self.refresh(context);
            }
        };
        let place =
            playhead.and_then(|playhead| Some((style.section(playhead.role)?, playhead.step)));
        let strokes =
            place.map_or((None, None), |(section, step)| (section.bass[step], section.chord[step]));
        self.bass.tick(strokes.0, ticks_per_step(style) as u32, context.events);
        self.comping.tick(strokes.1, ticks_per_step(style) as u32, context.events);

        let earliest = context.frame.saturating_sub(self.rate.frames(SEQUENCED_SECONDS));
        let earliest = self.rhythm.metronome.is_following().then_some(earliest);
        if strokes != (None, None) && self.hand.is_ready(self.mode, earliest) {
            self.voice(context);
        }
        for key in self.rhythm.drummer.rolling_pads.iter().filter(|_| playhead.is_some()) {
            let hit = (key, true, self.rhythm.drummer.roll_velocity(key).unwrap_or(0));
            // A refusal was reported when the pad went down.
            context.events.recorded |=
                programmer::record(&mut self.rhythm, context.state, context.frame, hit) == Ok(true);
        }
    }

    fn jump(&mut self, jump: Jump, context: &mut Context) {
        self.rhythm.ended &= jump == Jump::Wrap;
        if self.rhythm.running {
            self.rhythm.form.jump(jump);
            self.rest(context);
        }
    }

    fn take_up_chord(&mut self, context: &mut Context) {
        if self.rhythm.running { self.voice(context) } else { self.sustain(context) }
    }

    /// With the rhythm stopped, root and chord sound while the keys are down.
    fn sustain(&mut self, context: &mut Context) {
        if self.hand.down.is_empty() {
            self.hand.chord = None;
            self.rest(context);
        } else {
            self.bass.sustain();
            self.comping.sustain();
            self.voice(context);
        }
    }

    fn voice(&mut self, context: &mut Context) {
        self.bass.voice(self.hand.chord, &context.state.settings, context.events);
        self.comping.voice(self.hand.chord, &context.state.settings, context.events);
    }

    fn rest(&mut self, context: &mut Context) {
        self.bass.rest(context.events);
        self.comping.rest(context.events);
    }
}
