//! Drum kits synthesised from recipes. `data/kits/standard.toml` explains the format.

mod baked;
mod render;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use parlour_dsp::midi::Key;
use parlour_dsp::pitch::Pitch;
use parlour_dsp::tone::{Drum, Kit, SampledTone, Waveform, Zone};

pub(crate) use baked::factory_kits;
use render::recipe::DrumRecipe;
use render::{Recipes, Recording, Sounds, amplitude, check, frequency_ratio, read};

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

/// Renders a kit from TOML recipes. The same text always gives the same kit.
///
/// It allocates and takes tens of milliseconds, so keep it off the audio thread.
pub fn synthesise(recipes: &str) -> Result<Kit, KitError> {
    let recipes: Recipes = toml::from_str(recipes)?;
    let sounds = render::record_all(recipes.sound)
        .map_err(|(name, problem)| KitError::Sound { name, problem })?;
    assemble(recipes.drum, sounds)
}

/// Renders a kit like [`synthesise`], and gives each key that the recipes leave empty its drum in
/// `base`. The two kits share those drums' waveforms.
pub fn synthesise_over(base: &Kit, recipes: &str) -> Result<Kit, KitError> {
    let mut kit = synthesise(recipes)?;
    fill_from(&mut kit, base);
    Ok(kit)
}

fn fill_from(kit: &mut Kit, base: &Kit) {
    for key in (0..=127).map(Key::new) {
        if let (None, Some(drum)) = (kit.drum(key), base.drum(key)) {
            kit.insert(key, drum.clone());
        }
    }
}

fn assemble(drums: toml::Table, sounds: Sounds) -> Result<Kit, KitError> {
    let share = |recording: Recording| recording.map(|samples| Arc::new(Waveform::once(samples)));
    let sounds =
        sounds.into_iter().map(|(name, layers)| (name, layers.into_iter().map(share).collect()));
    let (sounds, mut kit) = (sounds.collect(), Kit::default());
    for (name, entry) in drums {
        place(&mut kit, &name, entry, &sounds)
            .map_err(|problem| KitError::Drum { name, problem })?;
    }
    Ok(kit)
}

fn place(
    kit: &mut Kit,
    name: &str,
    entry: toml::Value,
    sounds: &Sounds<Arc<Waveform>>,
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
        waveform: Arc::clone(&recording.samples),
        rate_hz: recording.rate_hz,
        recorded_pitch: Pitch::of_key(key) - Pitch::cents(100.0 * recipe.semitones),
        gain: recording.gain * amplitude(recipe.peak_db),
    });
    let length_ms = |own: &Recording<Arc<Waveform>>| {
        own.samples.samples().len() as f32 * 1000.0 / own.rate_hz as f32
    };
    let stored_ms = recordings.iter().map(length_ms).fold(0.0, f32::max);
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
