//! What the parts ask of the assigners and voices.

use std::f32::consts::FRAC_PI_4;

use crate::midi::{Key, Part};
use crate::panel::Selection;
use crate::pitch::Pitch;

/// A slide into a note's pitch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Glide {
    pub from: Key,
    pub seconds: f32,
}

/// A note to be started.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    pub part: Part,
    pub key: Key,
    pub velocity: u8,
    pub tone: Selection,
    pub voice_limit: usize,
    pub glide: Option<Glide>,
    /// Carry on in the voice of the glide's key, with no new attack, if it is still held.
    pub legato: bool,
    /// A roll and a plain hit of one drum are different sound types.
    pub roll: bool,
}

/// Everything about a part that shapes its sounding notes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PartSound {
    pub bend: Pitch,
    /// Master and part tuning, which drums ignore.
    pub tuning: Pitch,
    pub vibrato_cents: f32,
    /// Linear.
    pub gain: f32,
    /// -1 is left and 1 is right.
    pub pan: f32,
    /// Send level, 0 to 1.
    pub chorus: f32,
    /// Send level, 0 to 1.
    pub reverb: f32,
    /// Channel pressure, 0 to 1.
    pub pressure: f32,
    /// This and the next three run from -1 to 1, and 0 leaves the tone as stored.
    pub brightness: f32,
    pub resonance: f32,
    pub attack_time: f32,
    pub release_time: f32,
}

impl PartSound {
    /// Left and right gain of a voice with a pan of its own, which narrows as the part moves to
    /// one side so that a part panned hard stays there.
    pub fn stereo_gains(&self, own_pan: f32) -> (f32, f32) {
        let pan = self.pan + own_pan * (1.0 - self.pan.abs());
        let side = |toward: f32| self.gain * ((1.0 + toward) * FRAC_PI_4).sin();
        (side(-pan), side(pan))
    }
}

/// One instruction from the parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoteEvent {
    Start(Note),
    /// Neither a finger nor a pedal holds the key any longer.
    Release(Part, Key),
    /// Key pressure, 0 to 1.
    Press(Part, Key, f32),
    /// Fade the part's melodic voices at once.
    CutNotes(Part),
    /// Fade its drums at once.
    CutDrums(Part),
    Shape(Part, PartSound),
}

/// The General MIDI curve of velocity, volume and expression: 40·log10 in decibels.
pub fn midi_gain(value: f32) -> f32 {
    (value / 127.0).powi(2)
}
