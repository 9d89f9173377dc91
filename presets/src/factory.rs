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
