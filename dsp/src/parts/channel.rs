//! One part: what it remembers of its MIDI channel, and the notes it asks for.

use super::exclusive::Standard;
use super::keys::Keys;
use super::levels::Level;
use super::mpe;
use super::program::Program;
use super::registered::{Entry, Registered};
use crate::midi::{Action, BEND_CENTRE, Key, Part, control};
use crate::note::{Controllers, Expression, Glide, Note, NoteEvent, PartSound, midi_gain};
use crate::parameters::{Parameter, PartParameter, Settings};
use crate::pitch::Pitch;
use crate::shelf::Pick;

/// The soft pedal plays notes at this share of their velocity: 5 dB quieter, and darker.
const SOFT_VELOCITY: f32 = 0.75;

/// What "reset all controllers" restores.
#[derive(Clone, Copy, Debug)]
struct Gestures {
    bend: u16,
    modulation: u8,
    expression: u8,
    pressure: u8,
    soft: bool,
    portamento: bool,
    /// Set by CC 84 for the next note only.
    glide_source: Option<Key>,
}

const AT_REST: Gestures = Gestures {
    bend: BEND_CENTRE,
    modulation: 0,
    expression: 127,
    pressure: 0,
    soft: false,
    portamento: false,
    glide_source: None,
};

#[derive(Clone, Debug)]
pub struct Channel {
    part: Part,
    pub program: Program,
    keys: Keys,
    gestures: Gestures,
    registered: Registered,
    /// The latest value of every control change, but for those in the settings and the gestures.
    controllers: Controllers,
    mono: bool,
    last_key: Option<Key>,
}

impl Channel {
    pub fn new(part: Part) -> Self {
        Self {
            part,
            program: Program::new(part),
            keys: Keys::default(),
            gestures: AT_REST,
            registered: Registered::default(),
            controllers: Controllers::default(),
            mono: false,
            last_key: None,
        }
    }

    /// Obeys a message, and says whether the part's sound may have changed.
    pub fn handle(
        &mut self,
        action: Action,
        standard: Standard,
        settings: &mut Settings,
        send: &mut impl FnMut(NoteEvent),
    ) -> bool {
        match action {
            Action::NoteOn { key, velocity: 0 } | Action::NoteOff { key, .. } => {
                self.lift(key, settings, send);
            }
            Action::NoteOn { key, velocity } | Action::RollStroke { key, velocity } => {
                self.keys.press(key, velocity);
                self.start(
                    key,
                    velocity,
                    matches!(action, Action::RollStroke { .. }),
                    settings,
                    send,
                );
            }
            Action::KeyPressure { key, pressure } => {
                send(NoteEvent::Press(self.part, key, f32::from(pressure) / 127.0));
            }
            Action::Program(number) => {
                self.program.number = number;
                self.select(standard, settings);
            }
            Action::Pressure(pressure) => self.gestures.pressure = pressure,
            Action::Bend(bend) => self.gestures.bend = bend,
            Action::Control { number, value } => self.control(number, value, settings, send),
        }
        matches!(action, Action::Pressure(_) | Action::Bend(_) | Action::Control { .. })
    }

    /// Puts the tone of the current bank and program in force.
    pub fn select(&self, standard: Standard, settings: &mut Settings) {
        let (tone, variation) = self.program.tone(standard);
        self.set(settings, PartParameter::Tone, tone.index() as f32);
        self.set(settings, PartParameter::Variation, variation.into());
    }

    /// Releases every note, whatever holds it.
    pub fn release_all(&mut self, send: &mut impl FnMut(NoteEvent)) {
        std::mem::take(&mut self.keys.on)
            .iter()
            .for_each(|key| send(NoteEvent::Release(self.part, key)));
    }

    /// The part's own share of its sound; the master volume and tuning come on top.
    pub fn sound(&self, settings: &Settings) -> PartSound {
        let (gestures, get) = (&self.gestures, |which| self.get(settings, which));
        let (bend, bend_semitones) = (self.bend(), get(PartParameter::BendRange));
        let mut controllers = Controllers { bend, bend_semitones, ..self.controllers };
        for (number, value) in [
            (control::MODULATION, gestures.modulation),
            (control::EXPRESSION, gestures.expression),
            (control::VOLUME, get(PartParameter::Volume) as u8),
            (control::PAN, (get(PartParameter::Pan) + 64.0) as u8),
            (control::REVERB, get(PartParameter::Reverb) as u8),
            (control::CHORUS, get(PartParameter::Chorus) as u8),
        ] {
            controllers.set(number, value);
        }
        PartSound {
            bend: Pitch::cents(bend * bend_semitones * 100.0),
            tuning: Pitch::cents(self.registered.tuning_cents()),
            vibrato_cents: f32::from(gestures.modulation) / 127.0
                * self.registered.modulation_cents(),
            gain: midi_gain(get(PartParameter::Volume)) * midi_gain(gestures.expression.into()),
            pan: (get(PartParameter::Pan) / 63.0).max(-1.0),
            chorus: get(PartParameter::Chorus) / 127.0,
            reverb: get(PartParameter::Reverb) / 127.0,
            pressure: f32::from(gestures.pressure) / 127.0,
            brightness: self.centred(control::BRIGHTNESS),
            resonance: self.centred(control::RESONANCE),
            attack_time: self.centred(control::ATTACK_TIME),
            release_time: self.centred(control::RELEASE_TIME),
            sustain: false,
            controllers,
        }
    }

    /// As an MPE member, gives the keys that are down its bend, pressure and timbre.
    pub fn express(&self, settings: &Settings, send: &mut impl FnMut(NoteEvent)) {
        let tuning = Expression::Tuning(self.bend() * settings.get(Parameter::MpeBendRange));
        let timbre = Expression::Brightness(self.centred(control::BRIGHTNESS));
        for key in self.keys.down().iter() {
            send(NoteEvent::Express(self.part, key, tuning));
            send(NoteEvent::Express(self.part, key, timbre));
            send(NoteEvent::Press(self.part, key, f32::from(self.gestures.pressure) / 127.0));
        }
    }

    /// The pitch wheel, from -1 to 1.
    fn bend(&self) -> f32 {
        let offset = f32::from(self.gestures.bend) - f32::from(BEND_CENTRE);
        // The top value is one short of the bottom one, yet should reach the whole range.
        offset / if offset > 0.0 { 8191.0 } else { 8192.0 }
    }

    /// A sound controller, from -1 to 1.
    fn centred(&self, number: u8) -> f32 {
        (self.controllers.get(number) - 64.0) / 64.0
    }

    pub fn level(&self, level: Level) -> u16 {
        let [coarse, fine] = self.registered.fine_tuning.map(u16::from);
        let stored = |number| self.controllers.get(number) as u8;
        let narrow = match level {
            Level::Bend => return self.gestures.bend,
            Level::FineTuning => return coarse << 7 | fine,
            Level::Modulation => self.gestures.modulation,
            Level::Expression => self.gestures.expression,
            Level::Pressure => self.gestures.pressure,
            Level::Portamento => self.gestures.portamento.into(),
            Level::PortamentoTime => stored(control::PORTAMENTO_TIME),
            Level::Resonance => stored(control::RESONANCE),
            Level::ReleaseTime => stored(control::RELEASE_TIME),
            Level::AttackTime => stored(control::ATTACK_TIME),
            Level::Brightness => stored(control::BRIGHTNESS),
            Level::CoarseTuning => self.registered.coarse_tuning[0],
        };
        narrow.into()
    }

    pub fn set_level(&mut self, level: Level, value: u16) {
        let narrow = (value & 0x7F) as u8;
        match level {
            Level::Bend => self.gestures.bend = value,
            Level::FineTuning => self.registered.fine_tuning = [(value >> 7) as u8, narrow],
            Level::Modulation => self.gestures.modulation = narrow,
            Level::Expression => self.gestures.expression = narrow,
            Level::Pressure => self.gestures.pressure = narrow,
            Level::Portamento => self.gestures.portamento = value > 0,
            Level::PortamentoTime => self.controllers.set(control::PORTAMENTO_TIME, narrow),
            Level::Resonance => self.controllers.set(control::RESONANCE, narrow),
            Level::ReleaseTime => self.controllers.set(control::RELEASE_TIME, narrow),
            Level::AttackTime => self.controllers.set(control::ATTACK_TIME, narrow),
            Level::Brightness => self.controllers.set(control::BRIGHTNESS, narrow),
            Level::CoarseTuning => self.registered.coarse_tuning[0] = narrow,
        }
    }

    fn start(
        &mut self,
        key: Key,
        velocity: u8,
        roll: bool,
        settings: &Settings,
        send: &mut impl FnMut(NoteEvent),
    ) {
        let source = self.gestures.glide_source.take();
        let from = source.or(self.last_key.filter(|_| self.gestures.portamento));
        let from = from.filter(|&from| from != key);
        let legato =
            (self.mono || source.is_some()) && from.is_some_and(|from| self.keys.on.remove(from));
        if self.mono && !legato {
            self.keys.on = Default::default();
            send(NoteEvent::CutNotes(self.part));
        } else if self.keys.on.contains(key) {
            send(NoteEvent::Release(self.part, key));
        }
        self.keys.on.insert(key);
        self.last_key = Some(key);

        // 30 ms at 0, so that the switch alone is heard; 0.35 s at 64; 4 s at 127.
        let seconds = 0.03 * (self.controllers.get(control::PORTAMENTO_TIME) / 18.0).exp2();
        let softened = (f32::from(velocity) * SOFT_VELOCITY).ceil() as u8;
        send(NoteEvent::Start(Note {
            part: self.part,
            key,
            velocity: if self.gestures.soft { softened } else { velocity },
            tone: Pick::of(mpe::leader(self.part, settings), settings),
            voice_limit: self.get(settings, PartParameter::Voices) as usize,
            glide: from.map(|from| Glide { from, seconds }),
            legato,
            roll,
        }));
    }

    fn lift(&mut self, key: Key, settings: &Settings, send: &mut impl FnMut(NoteEvent)) {
        self.keys.lift(key);
        // A mono part goes back to the key that is still down, as in a trill.
        if let Some((earlier, velocity)) = self.keys.latest()
            && self.mono
            && self.keys.on.contains(key)
        {
            self.start(earlier, velocity, false, settings, send);
        }
        self.release_unheld(send);
    }

    fn release_unheld(&mut self, send: &mut impl FnMut(NoteEvent)) {
        self.keys.take_released().iter().for_each(|key| send(NoteEvent::Release(self.part, key)));
    }

    fn control(
        &mut self,
        number: u8,
        value: u8,
        settings: &mut Settings,
        send: &mut impl FnMut(NoteEvent),
    ) {
        use control::*;
        let pressed = value >= 64;
        self.controllers.set(number, value);
        match number {
            BANK => self.program.bank = value,
            MODULATION => self.gestures.modulation = value,
            VOLUME => self.set(settings, PartParameter::Volume, value.into()),
            PAN => self.set(settings, PartParameter::Pan, f32::from(value) - 64.0),
            EXPRESSION => self.gestures.expression = value,
            DAMPER => self.keys.damper = pressed,
            PORTAMENTO => self.gestures.portamento = pressed,
            SOSTENUTO => self.keys.set_sostenuto(pressed),
            SOFT => self.gestures.soft = pressed,
            PORTAMENTO_CONTROL => self.gestures.glide_source = Some(Key::new(value)),
            REVERB => self.set(settings, PartParameter::Reverb, value.into()),
            CHORUS => self.set(settings, PartParameter::Chorus, value.into()),
            DATA_ENTRY | DATA_ENTRY_FINE | NON_REGISTERED_FINE..=REGISTERED => {
                let range = if mpe::leader(self.part, settings) == self.part {
                    Parameter::Part(self.part, PartParameter::BendRange)
                } else {
                    Parameter::MpeBendRange
                };
                match self.registered.control(number, value, settings.get(range)) {
                    Some(Entry::BendSemitones(semitones)) => settings.set(range, semitones),
                    Some(Entry::MpeMembers(count)) => mpe::configure(self.part, count, settings),
                    None => {}
                }
            }
            ALL_SOUND_OFF => {
                self.keys.lift_all();
                self.keys.on = Default::default();
                send(NoteEvent::CutNotes(self.part));
                send(NoteEvent::CutDrums(self.part));
            }
            RESET_CONTROLLERS => {
                self.gestures = AT_REST;
                (DAMPER..=SOFT).for_each(|pedal| self.controllers.set(pedal, 0));
                self.registered.deselect();
                self.keys.damper = false;
                self.keys.set_sostenuto(false);
                self.keys.on.iter().for_each(|key| send(NoteEvent::Press(self.part, key, 0.0)));
            }
            ALL_NOTES_OFF | OMNI_OFF | OMNI_ON => self.keys.lift_all(),
            MONO | POLY => {
                self.mono = number == MONO;
                self.keys.lift_all();
                self.release_all(send);
            }
            _ => {}
        }
        self.release_unheld(send);
    }

    fn get(&self, settings: &Settings, which: PartParameter) -> f32 {
        settings.get(Parameter::Part(self.part, which))
    }

    fn set(&self, settings: &mut Settings, which: PartParameter, value: f32) {
        settings.set(Parameter::Part(self.part, which), value);
    }
}
