//! Drum kits synthesised from recipes. `data/kits/standard.toml` explains the format.

mod check;
mod layer;
mod level;
mod metal;
mod mix;
mod plate;
mod recipe;
mod source;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use parlour_dsp::midi::Key;
use parlour_dsp::pitch::Pitch;
use parlour_dsp::tone::{Drum, Kit, SampledTone, Zone};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use mix::Recording;
use recipe::{DrumRecipe, SoundRecipe};

const TRUNCATE_STEP_MS: f32 = 16.0;

/// Why recipes were refused.
#[derive(Debug, thiserror::Error)]
pub enum KitError {
    /// The text is not TOML with a `drum` and a `sound` table.
    #[error("drum kit: {0}")]
    Syntax(#[from] toml::de::Error),
    /// An entry of the `drum` table is wrong.
    #[error("drum \"{name}\": {problem}")]
    Drum {
        /// The entry.
        name: String,
        /// The field and what is wrong with it.
        problem: String,
    },
    /// An entry of the `sound` table is wrong.
    #[error("drum sound \"{name}\": {problem}")]
    Sound {
        /// The entry.
        name: String,
        /// The field and what is wrong with it.
        problem: String,
    },
}

/// Entries stay untyped at first, so that an error in one can carry its name.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Recipes {
    drum: toml::Table,
    sound: toml::Table,
}

/// Renders a kit from TOML recipes. The same text always gives the same kit.
///
/// It allocates and takes tens of milliseconds, so keep it off the audio thread.
pub fn synthesise(recipes: &str) -> Result<Kit, KitError> {
    let recipes: Recipes = toml::from_str(recipes)?;
    let mut sounds = BTreeMap::new();
    for (name, entry) in recipes.sound {
        match record(&name, entry) {
            Ok(recordings) => sounds.insert(name, recordings),
            Err(problem) => return Err(KitError::Sound { name, problem }),
        };
    }
    let mut kit = Kit::default();
    for (name, entry) in recipes.drum {
        place(&mut kit, &name, entry, &sounds)
            .map_err(|problem| KitError::Drum { name, problem })?;
    }
    Ok(kit)
}

/// Renders a kit like [`synthesise`], and gives each key that the recipes leave empty its drum in
/// `base`. The two kits share those drums' waveforms.
pub fn synthesise_over(base: &Kit, recipes: &str) -> Result<Kit, KitError> {
    let mut kit = synthesise(recipes)?;
    for key in (0..=127).map(Key::new) {
        if let (None, Some(drum)) = (kit.drum(key), base.drum(key)) {
            kit.insert(key, drum.clone());
        }
    }
    Ok(kit)
}

fn read<T: DeserializeOwned>(entry: toml::Value) -> Result<T, String> {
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

fn place(
    kit: &mut Kit,
    name: &str,
    entry: toml::Value,
    sounds: &BTreeMap<String, Vec<Recording>>,
) -> Result<(), String> {
    let recipe: DrumRecipe = read(entry)?;
    check::drum(&recipe)?;
    let key = Key::new(recipe.key);
    if let Some(other) = kit.drum(key) {
        return Err(format!("`key` {} is taken by \"{}\"", recipe.key, other.name));
    }
    let recordings = sounds
        .get(&recipe.sound)
        .ok_or_else(|| format!("`sound` is \"{}\", which has no recipe", recipe.sound))?;
    let zones = recordings.iter().map(|recording| Zone {
        touch: recording.touch.clone(),
        keys: key..=key,
        waveform: Arc::clone(&recording.waveform),
        rate_hz: recording.rate_hz,
        recorded_pitch: Pitch::of_key(key) - Pitch::cents(100.0 * recipe.semitones),
        gain: recording.gain * amplitude(recipe.peak_db),
    });
    let stored_ms = recordings.iter().map(Recording::length_ms).fold(0.0, f32::max);
    let heard_ms = stored_ms / frequency_ratio(recipe.semitones);
    let drum = Drum {
        name: name.to_owned(),
        sound: SampledTone { zones: zones.collect(), release_seconds: heard_ms / 1000.0 },
        pan: recipe.pan,
        send: recipe.send.unwrap_or(1.0),
        choke_group: recipe.choke,
        // The cast saturates at 255.
        truncate_count: (heard_ms / TRUNCATE_STEP_MS).ceil() as u8,
    };
    kit.insert(key, drum);
    Ok(())
}

fn amplitude(decibels: f32) -> f32 {
    10f32.powf(decibels / 20.0)
}

fn frequency_ratio(semitones: f32) -> f32 {
    (semitones / 12.0).exp2()
}

/// A sampling rate in hertz.
#[derive(Clone, Copy)]
struct Rate(f32);

impl Rate {
    fn samples(self, time_ms: f32) -> usize {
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
