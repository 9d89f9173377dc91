//! The note on one channel.

use crate::midi::{Key, Part};
use crate::note::{Expression, Note, PartSound};
use crate::pitch::Pitch;
use crate::voices::Playing;

#[derive(Clone, Copy, Debug, Default)]
pub struct Performance {
    /// The part whose sound it has, and the one it was played on; they differ under MPE.
    pub part: Part,
    pub played_on: Part,
    pub key: Key,
    pub velocity: u8,
    /// The key that chooses zones and scales envelopes.
    pub voiced_key: Key,
    pub pitch: Pitch,
    /// Whether tunings apply, as they do not to drums.
    pub is_tuned: bool,
    pub released: bool,
    pub key_pressure: f32,
    /// Counts the notes of all channels.
    pub order: u64,
    /// The whole glide, the share of it still to go, and the share covered each tick.
    pub glide: Pitch,
    pub glide_left: f32,
    pub glide_step: f32,
    /// What expressions of this one note have set.
    bend: Pitch,
    gain: f32,
    pan: f32,
    brightness: f32,
}

impl Performance {
    /// A note at the pitch that its tuning gives.
    pub fn tuned(note: &Note, pitch: Pitch) -> Self {
        Self { pitch, is_tuned: true, ..Self::fixed(note, pitch.nearest_key(note.key)) }
    }

    /// A note that sounds `key`, whatever the tuning.
    pub fn fixed(note: &Note, key: Key) -> Self {
        Self {
            part: note.tone.part,
            played_on: note.part,
            key: note.key,
            velocity: note.velocity,
            voiced_key: key,
            pitch: Pitch::of_key(key),
            gain: 1.0,
            ..Self::default()
        }
    }

    pub fn express(&mut self, expression: Expression) {
        let within = |value: f32, low, high| (!value.is_nan()).then(|| value.clamp(low, high));
        match expression {
            Expression::Tuning(semitones) => {
                self.bend = Pitch::cents(100.0 * within(semitones, -128.0, 128.0).unwrap_or(0.0));
            }
            Expression::Volume(gain) => self.gain = within(gain, 0.0, 4.0).unwrap_or(1.0),
            Expression::Pan(pan) => self.pan = within(pan, -1.0, 1.0).unwrap_or(0.0),
            Expression::Brightness(shift) => {
                self.brightness = within(shift, -1.0, 1.0).unwrap_or(0.0);
            }
        }
    }

    pub fn playing(&self, part: &PartSound) -> Playing {
        let tuning = if self.is_tuned { part.tuning } else { Pitch::UNISON };
        Playing {
            part: self.part,
            key: self.voiced_key,
            velocity: self.velocity,
            pitch: self.pitch + tuning + part.bend + self.bend + self.glide.scaled(self.glide_left),
            key_pressure: self.key_pressure,
            pressure: if self.is_tuned { self.key_pressure.max(part.pressure) } else { 0.0 },
            released: self.released,
            sound: PartSound {
                gain: part.gain * self.gain,
                // The note's pan leads from the part's to either end.
                pan: part.pan * (1.0 - self.pan.abs()) + self.pan,
                brightness: (part.brightness + self.brightness).clamp(-1.0, 1.0),
                ..*part
            },
        }
    }
}
