//! The digital synthesizer's tables. The patent's are lost, so these are Parlour's own.
//!
//! A table of four has positions 1, 2, 4 and 5; position 3 is the tone as stored.

use crate::tone::Wave::{self, AbsoluteSine, HalfSine, QuarterPulses, Sine};

/// The modulator's wave, the carrier's, and the feedback. A carrier is never one of the waves
/// that sound an octave up.
pub type Waves = (Wave, Wave, f32);
/// The modulator's multiple and the carrier's.
pub type Multiples = (f32, f32);

/// The Wave, Spectrum, Attack and Decay group of each orchestra tone, in the order of the buttons.
#[rustfmt::skip]
pub const GROUPS: [[usize; 4]; 21] = [
    // Cosmic     Pop Synth     Funk Synth    Blues Synth   Percus        Jazz Organ    Pipe Organ
    [3, 1, 0, 1], [3, 1, 1, 1], [3, 1, 1, 1], [3, 2, 0, 1], [0, 3, 1, 0], [0, 1, 1, 1], [0, 2, 0, 1],
    // Strings    Violin        Brass 1       Brass 2       Clarinet      Oboe          Flute
    [1, 0, 0, 1], [1, 0, 0, 1], [1, 1, 0, 1], [1, 0, 0, 1], [2, 1, 0, 1], [2, 1, 0, 1], [2, 0, 0, 1],
    // Piano      El. Piano     Harpsichord   Jazz Guitar   Banjo         Music Box     Vibes
    [1, 0, 1, 0], [2, 0, 1, 0], [1, 2, 1, 0], [2, 2, 1, 0], [1, 2, 1, 0], [0, 3, 1, 0], [0, 2, 1, 0],
];

/// Organs and bells; strings and brass; woodwinds and soft keys; synthesizers.
pub const WAVES: [[Waves; 4]; 4] = [
    [
        (HalfSine, Sine, 0.0),
        (HalfSine, Sine, 5.0),
        (Sine, HalfSine, 3.0),
        (QuarterPulses, HalfSine, 3.0),
    ],
    [(Sine, Sine, 0.0), (Sine, Sine, 4.5), (Sine, HalfSine, 6.0), (AbsoluteSine, HalfSine, 7.0)],
    [
        (HalfSine, Sine, 3.0),
        (Sine, Sine, 1.0),
        (AbsoluteSine, HalfSine, 4.0),
        (Sine, HalfSine, 6.0),
    ],
    [
        (AbsoluteSine, Sine, 0.0),
        (HalfSine, Sine, 6.0),
        (QuarterPulses, Sine, 2.0),
        (QuarterPulses, HalfSine, 0.0),
    ],
];

/// For tones whose own multiples are both 1; up to 2 or so; about 3; and higher.
pub const MULTIPLES: [[Multiples; 4]; 4] = [
    [(0.5, 0.5), (0.5, 1.0), (2.0, 1.0), (3.0, 2.0)],
    [(0.5, 1.0), (1.0, 1.0), (3.0, 1.0), (5.0, 2.0)],
    [(1.0, 1.0), (2.0, 1.0), (5.0, 1.0), (7.0, 3.0)],
    [(2.0, 1.0), (3.5, 1.0), (9.0, 1.0), (13.0, 2.0)],
];

/// Added to the modulator's attenuation, and to the carrier's.
pub const MODULATION: [f32; 5] = [16.0, 7.0, 0.0, -5.0, -10.0];
pub const VOLUME: [f32; 5] = [20.0, 8.0, 0.0, -3.5, -7.0];

/// Added to both attack rates: for slow tones, and for fast ones.
pub const ATTACK: [[f32; 5]; 2] = [[4.0, 2.0, 0.0, -1.3, -2.6], [6.0, 3.0, 0.0, -2.8, -5.5]];

pub struct Decay {
    /// Doublings of the speed of both decays.
    pub speed: [f32; 5],
    /// The decay level is scaled, then offset.
    pub level_scale: [f32; 5],
    pub level_offset: [f32; 5],
    /// Added to the second decay, which makes a sustained tone die away.
    pub second_decay: [f32; 5],
}

/// For decaying tones, and for sustained ones.
pub const DECAY: [Decay; 2] = [
    Decay {
        speed: [2.2, 1.1, 0.0, -1.1, -2.2],
        level_scale: [1.0, 1.0, 1.0, 0.8, 0.6],
        level_offset: [2.0, 1.0, 0.0, 0.0, 0.0],
        second_decay: [0.0; 5],
    },
    Decay {
        speed: [2.6, 1.3, 0.0, -0.2, -0.4],
        level_scale: [1.0, 1.0, 1.0, 0.5, 0.0],
        level_offset: [4.0, 2.0, 0.0, 0.0, 0.0],
        second_decay: [3.5, 1.0, 0.0, 0.0, 0.0],
    },
];

/// Synth mode: the values themselves.
pub mod synth {
    use super::*;

    pub const WAVES: [Waves; 5] = [
        (HalfSine, Sine, 0.0),
        (Sine, Sine, 2.0),
        (Sine, Sine, 5.8),
        (Sine, HalfSine, 5.5),
        (QuarterPulses, HalfSine, 3.0),
    ];
    pub const MULTIPLES: [Multiples; 5] =
        [(0.5, 1.0), (1.0, 1.0), (2.0, 1.0), (3.0, 2.0), (7.0, 2.0)];
    pub const MODULATOR_ATTENUATION: f32 = 22.0;
    pub const CARRIER_ATTENUATION: f32 = 5.0;
    pub const ATTACK: [f32; 5] = [14.0, 10.5, 8.0, 5.5, 3.5];
    pub const DECAY: [f32; 5] = [6.5, 5.0, 4.0, 3.0, 2.0];
    pub const DECAY_LEVEL: [f32; 5] = [5.0, 3.0, 1.5, 1.0, 0.0];
    pub const SECOND_DECAY: [f32; 5] = [5.0, 3.0, 0.5, 0.0, 0.0];
    pub const RELEASE: [f32; 5] = [8.0, 7.5, 7.0, 6.0, 5.0];
}
