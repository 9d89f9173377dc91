//! What the parts ask of the assigners and voices.

use std::f32::consts::FRAC_PI_4;

use crate::midi::{Key, Part, control};
use crate::pitch::Pitch;
use crate::shelf::Pick;
use crate::tuning::Retuning;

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
    pub tone: Pick,
    pub voice_limit: usize,
    pub glide: Option<Glide>,
    /// Carry on in the voice of the glide's key, with no new attack, if it is still held.
    pub legato: bool,
    /// A roll and a plain hit of one drum are different sound types.
    pub roll: bool,
}

/// A change to one sounding note.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Expression {
    /// Semitones added to its pitch.
    Tuning(f32),
    /// Linear gain, 0 to 4.
    Volume(f32),
    /// -1 is left, 1 is right, and 0 is where its part is.
    Pan(f32),
    /// -1 to 1, as CC 74 from one end to the other.
    Brightness(f32),
}

/// A part's controllers as they arrived, for a SoundFont's modulators.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Controllers {
    pub controls: [u8; 128],
    /// -1 to 1.
    pub bend: f32,
    pub bend_semitones: f32,
}

impl Default for Controllers {
    fn default() -> Self {
        let mut controls = [0; 128];
        controls[usize::from(control::BALANCE)] = 64;
        // The sound controllers rest in the middle.
        controls[70..80].fill(64);
        Self { controls, bend: 0.0, bend_semitones: 0.0 }
    }
}

impl Controllers {
    pub fn get(&self, number: u8) -> f32 {
        self.controls[usize::from(number & 0x7F)].into()
    }

    pub fn set(&mut self, number: u8, value: u8) {
        self.controls[usize::from(number & 0x7F)] = value;
    }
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
    /// The panel's Sustain switch.
    pub sustain: bool,
    pub controllers: Controllers,
}

impl PartSound {
    /// Left and right gain of a voice with a pan of its own, which narrows as the part moves to
    /// one side so that a part panned hard stays there.
    pub fn stereo_gains(&self, own_pan: f32) -> (f32, f32) {
        self.stereo_gains_following(own_pan, 1.0)
    }

    /// The same for a voice that follows only a share of the part's pan.
    pub fn stereo_gains_following(&self, own_pan: f32, share: f32) -> (f32, f32) {
        let part_pan = (self.pan * share).clamp(-1.0, 1.0);
        let pan = part_pan + own_pan * (1.0 - part_pan.abs());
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
    Express(Part, Key, Expression),
    /// Changes the tuning of the notes to come.
    Retune(Retuning),
    /// Moves the sounding notes to that tuning too.
    FollowTuning,
}

/// The General MIDI curve of velocity, volume and expression: 40·log10 in decibels.
pub fn midi_gain(value: f32) -> f32 {
    (value / 127.0).powi(2)
}
