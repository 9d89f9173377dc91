//! The recipe format. The comment at the top of `data/kits/standard.toml` describes every field.

use serde::Deserialize;

/// A sound put on a key.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DrumRecipe {
    pub key: u8,
    pub sound: String,
    pub peak_db: f32,
    #[serde(default)]
    pub semitones: f32,
    #[serde(default)]
    pub pan: f32,
    pub send: Option<f32>,
    pub choke: Option<u8>,
}

/// Layers mixed into one waveform, or into a soft and a hard one.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SoundRecipe {
    pub rate_hz: u32,
    pub length_ms: f32,
    #[serde(default)]
    pub drive: f32,
    pub band_hz: Option<f32>,
    pub bits: Option<u8>,
    pub fade_percent: Option<f32>,
    pub soft_velocity: Option<u8>,
    pub soft_length_ms: Option<f32>,
    pub layers: Vec<Layer>,
}

/// A source, then filters, then an envelope; struck once or several times.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Layer {
    pub source: Source,
    #[serde(default)]
    pub level_db: f32,
    #[serde(default)]
    pub soft_db: f32,
    pub above_hz: Option<f32>,
    pub below_hz: Option<f32>,
    #[serde(default)]
    pub steep: bool,
    #[serde(default)]
    pub delay_ms: f32,
    #[serde(default)]
    pub attack_ms: f32,
    #[serde(default)]
    pub hold_ms: f32,
    pub decay_ms: Option<f32>,
    pub repeat: Option<Repeat>,
}

/// What vibrates.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
pub enum Source {
    Noise,
    Band { path: Vec<Point>, q: f32 },
    Saw { path: Vec<Point> },
    Tone(Tone),
    Modes(Vec<Mode>),
    Cloud(Cloud),
    Plate(Plate),
    Squares(Vec<f32>),
}

/// A frequency to be reached at a time.
#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Point {
    pub time_ms: f32,
    pub frequency_hz: f32,
}

/// Sines that glide together.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tone {
    pub path: Vec<Point>,
    #[serde(default)]
    pub overtones: Vec<Overtone>,
    pub warble: Option<Warble>,
}

/// A sine at a multiple of its tone's frequency.
#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Overtone {
    pub ratio: f32,
    pub level_db: f32,
}

/// A fast vibrato.
#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Warble {
    pub frequency_hz: f32,
    pub depth_percent: f32,
}

/// One decaying sine of a struck object.
#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mode {
    pub frequency_hz: f32,
    pub level_db: f32,
    pub decay_ms: f32,
}

/// Modes scattered over a range, as in a metal plate. Pairs give the low end, then the high end.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cloud {
    pub count: u16,
    pub span_hz: [f32; 2],
    pub ring_ms: [f32; 2],
    pub spread_db: Option<f32>,
}

/// Modes too many to list, from the lowest frequencies to half the rate.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plate {
    /// The mean distance between modes.
    pub spacing_hz: f32,
    /// The low end, then the high end.
    pub ring_ms: [f32; 2],
}

/// A series of strikes: a clap, a scrape or a rattle.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Repeat {
    pub count: u8,
    /// The first gap and the last.
    pub gap_ms: [f32; 2],
    #[serde(default)]
    pub last_db: f32,
    #[serde(default)]
    pub last_semitones: f32,
    #[serde(default)]
    pub scatter: f32,
}
