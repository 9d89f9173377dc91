//! The sounds and presets that are built in.
//!
//! The data is embedded at build time and the tests read all of it, so a mistake in it is a bug
//! and panics.

use std::sync::{Arc, OnceLock};

use parlour_dsp::tone::{SoundBank, Tone, ToneId};

use crate::{Preset, kit, tones};

macro_rules! embed {
    ($folder:literal: $($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../data/", $folder, "/", $name, ".toml")))),+]
    };
}

const TONES: &[(&str, &str)] = embed!("tones":
    "panel", "accompaniment", "gm-keyboards", "gm-guitars-basses", "gm-strings-voices", "gm-winds",
    "gm-synths", "gm-world-effects",
);
const PRESETS: &[(&str, &str)] = embed!("presets":
    "init", "classic", "chapel", "evening-keys", "string-machine", "solo-synth", "drums",
);

/// The factory tones and kit. The first call builds them, which takes some tens of milliseconds;
/// every instance in the process then shares them. Not for the audio thread.
pub fn bank() -> SoundBank {
    static BANK: OnceLock<SoundBank> = OnceLock::new();
    BANK.get_or_init(|| {
        let mut bank = SoundBank::default();
        for (file, text) in TONES {
            for (id, tone) in tones::parse(text).unwrap_or_else(|error| panic!("{file}: {error}")) {
                bank.insert(id, Tone::Fm(Arc::new(tone)));
            }
        }
        let kit = kit::synthesise(include_str!("../data/kit.toml"));
        let kit = kit.unwrap_or_else(|error| panic!("{error}"));
        bank.insert(ToneId::DRUM_KIT, Tone::Kit(Arc::new(kit)));
        bank
    })
    .clone()
}

/// The factory presets, in the order they are listed.
pub fn presets() -> impl Iterator<Item = Preset> {
    PRESETS
        .iter()
        .map(|(file, text)| Preset::parse(text).unwrap_or_else(|error| panic!("{file}: {error}")))
}

/// A factory preset by its name, in any letter case.
pub fn preset(name: &str) -> Option<Preset> {
    presets().find(|preset| preset.name.eq_ignore_ascii_case(name.trim()))
}

#[cfg(test)]
mod tests {
    use parlour_dsp::tone::ToneFamily;

    use super::*;

    #[test]
    fn every_factory_tone_is_its_own_patch() {
        let bank = bank();
        let mut seen = Vec::new();
        for id in
            ToneId::all().filter(|id| !matches!(id.family(), ToneFamily::Kit | ToneFamily::User))
        {
            let Some(Tone::Fm(tone)) = bank.get(id) else { panic!("{id} is missing") };
            assert!(!seen.contains(&tone), "{id} repeats another tone");
            seen.push(tone);
        }
        assert_eq!(seen.len(), 21 + 5 + 5 + 128);
    }

    #[test]
    fn instances_share_one_kit() {
        let (one, other) = (bank(), bank());
        let kits = (one.get(ToneId::DRUM_KIT), other.get(ToneId::DRUM_KIT));
        assert!(
            matches!(kits, (Some(Tone::Kit(one)), Some(Tone::Kit(other))) if Arc::ptr_eq(one, other))
        );
    }

    #[test]
    fn every_preset_is_found_by_its_own_name() {
        for listed in presets() {
            assert_eq!(preset(&listed.name.to_uppercase()), Some(listed));
        }
    }
}
