//! The rhythm player: when it runs, and what its drums do on each step.

use super::drummer::Drummer;
use super::form::Form;
use super::metronome::{Metronome, Swing, TICKS_PER_BEAT, Transport};
use super::{Events, leveled};
use crate::clock::SampleRate;
use crate::midi::{Key, KeySet};
use crate::parameters::{Parameter, RhythmRun, Settings};
use crate::style::{Role, Style};

/// A Synchro start this late still plays the step that it was meant for.
const LATE_START_SECONDS: f64 = 0.05;
const LANDING_VELOCITY: u8 = 96;

/// Where the rhythm is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Playhead {
    /// The section.
    pub role: Role,
    /// The step within it, from 0.
    pub step: usize,
    /// Which of the four beat lamps is lit, from 0.
    pub lamp: usize,
}

/// What became of a tick.
pub enum Tick {
    Step(Playhead),
    Between,
    Wrapped,
    Ended,
}

pub struct Rhythm {
    pub metronome: Metronome,
    pub form: Form,
    pub drummer: Drummer,
    pub transport: Transport,
    pub running: bool,
    pub playhead: Option<Playhead>,
    /// A key has come since Synchro was armed.
    pub triggered: bool,
    /// The ending has been played, so it stays stopped whatever Run says.
    pub ended: bool,
    /// For each drum, the tick of a hit that was recorded early and has been heard already.
    pub heard: [Option<i64>; 128],
}

pub const fn ticks_per_step(style: &Style) -> i64 {
    TICKS_PER_BEAT / style.steps_per_beat() as i64
}

impl Rhythm {
    pub fn new(rate: SampleRate) -> Self {
        Self {
            metronome: Metronome::new(rate),
            form: Form::default(),
            drummer: Drummer::new(rate),
            transport: Transport::default(),
            running: false,
            playhead: None,
            triggered: false,
            ended: false,
            heard: [None; 128],
        }
    }

    /// Takes up the tempo and the swing.
    pub fn take_tempo(&mut self, style: &Style, settings: &Settings, frame: u64) {
        let host_tempo =
            self.transport.beats_per_minute.filter(|tempo| (1.0..=2000.0).contains(tempo));
        self.metronome
            .set_tempo(host_tempo.unwrap_or(settings.get(Parameter::RhythmTempo).into()), frame);
        self.metronome.swing = Swing {
            amount: if style.triplets {
                0.0
            } else {
                f64::from(settings.get(Parameter::RhythmSwing)) / 100.0
            },
            pair_ticks: TICKS_PER_BEAT as f64 / if style.swings_sixteenths { 2.0 } else { 1.0 },
        };
    }

    /// The same, and starts or stops.
    pub fn refresh(&mut self, style: &Style, settings: &Settings, frame: u64) {
        self.take_tempo(style, settings, frame);
        let run = settings.choice(Parameter::RhythmRun);
        let asked = match run {
            RhythmRun::Off => false,
            RhythmRun::On => true,
            RhythmRun::Host => self.transport.playing,
            RhythmRun::Synchro => self.triggered,
        };
        let wanted = !self.ended && (asked || settings.is_on(Parameter::RhythmProgram));
        if wanted && !self.running {
            self.metronome
                .start(frame, if run == RhythmRun::Synchro { LATE_START_SECONDS } else { 0.0 });
            self.form.start(settings);
            self.heard = [None; 128];
        } else if self.running && !wanted {
            (self.playhead, self.form, self.drummer.rolling_tracks) = Default::default();
            self.drummer.drop_rolls();
        }
        self.running = wanted;
    }

    pub fn due(&self) -> Option<u64> {
        self.running.then(|| self.metronome.due())
    }

    /// The song's bar that a tick lies in, and its step there if it falls on one.
    pub fn locate(&self, tick: i64, style: &Style) -> (i64, Option<usize>) {
        let bar_ticks = style.meter.beats() as i64 * TICKS_PER_BEAT;
        let tick = tick - self.metronome.origin(bar_ticks);
        let (within, size) = (tick.rem_euclid(bar_ticks), ticks_per_step(style));
        (tick.div_euclid(bar_ticks), (within % size == 0).then_some((within / size) as usize))
    }

    /// Takes the tick that is due, and plays its drums.
    pub fn tick(
        &mut self,
        style: &Style,
        settings: &Settings,
        frame: u64,
        events: &mut Events,
    ) -> Tick {
        let Some(tick) = self.metronome.take() else { return Tick::Wrapped };
        let (bar, Some(step)) = self.locate(tick, style) else { return Tick::Between };
        if self.form.waits(style, step) {
            return Tick::Between;
        }
        let Some(place) = self.form.step(style, settings, bar, step) else {
            return Tick::Ended;
        };
        let lamp = step * style.meter.lamps() / style.steps_per_bar();
        let playhead =
            Playhead { role: place.role, step: place.bar * style.steps_per_bar() + step, lamp };
        self.playhead = Some(playhead);

        let level = settings.get(Parameter::RhythmLevel);
        let (mut struck, mut rolling) = (KeySet::default(), KeySet::default());
        for track in style.section(place.role).iter().flat_map(|section| &section.tracks) {
            let Some(velocity) = leveled(track.steps[playhead.step], level) else { continue };
            if track.roll {
                rolling.insert(track.drum);
                self.drummer.roll(track.drum, velocity, frame);
            } else if !self.was_heard(track.drum, tick) {
                struck.insert(track.drum);
                self.drummer.hit(track.drum, velocity, frame, events);
            }
        }
        let landing = style.landing.filter(|drum| place.lands && !struck.contains(*drum));
        if let Some((drum, velocity)) = landing.zip(leveled(LANDING_VELOCITY, level)) {
            self.drummer.hit(drum, velocity, frame, events);
        }
        self.drummer.rolling_tracks = rolling;
        self.drummer.drop_rolls();
        Tick::Step(playhead)
    }

    fn was_heard(&mut self, drum: Key, tick: i64) -> bool {
        self.heard[drum.index()].take() == Some(tick)
    }
}
