//! From recipes to samples. The build script compiles this folder too, so it uses no other part of
//! Parlour.

pub mod check;
mod layer;
pub mod level;
mod metal;
mod mix;
mod plate;
pub mod recipe;
pub mod source;

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;

pub use mix::Recording;
use recipe::SoundRecipe;

/// Entries stay untyped at first, so that an error in one can carry its name.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipes {
    pub drum: toml::Table,
    pub sound: toml::Table,
}

/// Each sound's touch layers, by its name.
pub type Sounds<Samples = Box<[i16]>> = BTreeMap<String, Vec<Recording<Samples>>>;

/// An error is a sound's name and its problem.
pub fn record_all(recipes: toml::Table) -> Result<Sounds, (String, String)> {
    let named = |(name, entry): (String, _)| match record(&name, entry) {
        Ok(recordings) => Ok((name, recordings)),
        Err(problem) => Err((name, problem)),
    };
    recipes.into_iter().map(named).collect()
}

pub fn read<T: DeserializeOwned>(entry: toml::Value) -> Result<T, String> {
    entry.try_into().map_err(|error| error.to_string().trim_end().replace('\n', " "))
}

fn record(name: &str, entry: toml::Value) -> Result<Vec<Recording>, String> {
    let sound: SoundRecipe = read(entry)?;
    check::sound(&sound)?;
    // Seeded by name, so that editing one sound leaves the noise of the others alone.
    let seed =
        name.bytes().fold(0u64, |seed, byte| seed.wrapping_mul(31).wrapping_add(byte.into()));
    mix::record(&sound, seed)
}

pub fn amplitude(decibels: f32) -> f32 {
    10f32.powf(decibels / 20.0)
}

pub fn frequency_ratio(semitones: f32) -> f32 {
    (semitones / 12.0).exp2()
}

/// A sampling rate in hertz.
#[derive(Clone, Copy)]
pub struct Rate(pub f32);

impl Rate {
    pub fn samples(self, time_ms: f32) -> usize {
        (time_ms * self.0 / 1000.0).round() as usize
    }

    /// The factor per sample that falls by 60 dB in `decay_ms`.
    fn decay_factor(self, decay_ms: f32) -> f64 {
        0.001f64.powf(1000.0 / f64::from(decay_ms * self.0))
    }

    /// The samples until a decay is 72 dB down, where it can stop unheard.
    fn decay_samples(self, decay_ms: f32) -> usize {
        self.samples(1.2 * decay_ms)
    }

    /// The highest frequency to generate: just under half the rate.
    fn highest_hz(self) -> f32 {
        0.45 * self.0
    }
}
