//! The sounds and presets that are built in.
//!
//! The data is embedded at build time and the tests read all of it, so a mistake in it is a bug
//! and panics.

use std::fmt::Display;
use std::sync::{Arc, OnceLock};

use parlour_dsp::Factory;
use parlour_dsp::tone::{SoundBank, Tone, ToneFamily};

use crate::{Preset, kit, style, templates, tones};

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
    // The plain instrument
    "init", "classic",
    // Keys
    "concert-grand", "saloon", "evening-keys", "glass-keys", "tight-clavinet", "club-organ",
    "chapel", "lullaby", "late-vibes",
    // Leads
    "solo-synth", "synth-mode", "square-lead", "saw-lead", "gliding-lead", "night-flute",
    "bright-reed", "fanfare",
    // Basses
    "finger-bass", "upright-bass", "slap-bass", "rubber-bass", "singing-bass",
    // Pads
    "string-machine", "symphonic-strings", "warm-blanket", "distant-choir", "star-field",
    "slider-pad",
    // Drums
    "drums", "home-drums", "analogue-drums",
    // Bands
    "pop-band", "disco-band", "swing-band", "bossa-band", "marching-band", "bedroom-band",
    "electro-band", "jukebox-band", "stadium-band", "last-dance", "porch-band", "ballroom-band",
    "island-band", "salsa-band", "rhumba-band", "carnival-band", "waltz-band",
    // Controller setups
    "bass-and-piano", "two-modules", "touch-layer", "song-mixer", "drum-balance", "gs-editor",
    "mpe-lead",
);

/// In the order of `rhythm.style`.
const STYLES: &[(&str, &str)] = embed!("styles":
    "pops", "disco", "16-beat", "rock-n-roll", "heavy-metal", "slow-rock", "country", "swing",
    "big-band", "reggae", "salsa", "rhumba", "samba", "bossa-nova", "march", "waltz",
);
const BANKS: &[(&str, &str)] = embed!("templates":
    "05-universal", "06-gs-effects", "07-gs-part-level", "08-gs-part-pan",
    "09-xg-effects", "10-xg-part-level", "11-xg-part-pan", "12-xg-part-cutoff",
    "13-xg-part-1-voice", "14-dx7-voice", "15-juno-106", "16-alpha-juno",
);

fn read<T, E: Display>(
    files: &[(&str, &str)],
    parse: fn(&str) -> Result<T, E>,
) -> impl Iterator<Item = T> {
    files
        .iter()
        .map(move |(file, text)| parse(text).unwrap_or_else(|error| panic!("{file}: {error}")))
}

/// The factory tones, kits, styles and templates. The first call builds them, which takes a few
/// milliseconds; every instance in the process then shares them. Not for the audio thread.
pub fn all() -> Factory {
    static FACTORY: OnceLock<Factory> = OnceLock::new();
    let build = || {
        let mut sounds = SoundBank::default();
        for (id, tone) in read(TONES, tones::parse).flatten() {
            sounds.insert(id, Tone::Fm(Arc::new(tone)));
        }
        let kits = kit::factory_kits().unwrap_or_else(|error| panic!("{error}"));
        for (position, kit) in (0..).zip(kits) {
            sounds.insert(ToneFamily::Kit.tone(position), Tone::Kit(kit));
        }
        Factory {
            sounds,
            styles: read(STYLES, style::parse).collect(),
            banks: read(BANKS, templates::parse).collect(),
        }
    };
    FACTORY.get_or_init(build).clone()
}

/// The factory presets, in the order they are listed.
pub fn presets() -> impl Iterator<Item = Preset> {
    read(PRESETS, Preset::parse)
}

/// A factory preset by its name, in any letter case.
pub fn preset(name: &str) -> Option<Preset> {
    presets().find(|preset| preset.name.eq_ignore_ascii_case(name.trim()))
}

#[cfg(test)]
mod tests {
    use parlour_dsp::tone::ToneId;

    use super::*;

    #[test]
    fn every_factory_tone_is_its_own_patch() {
        let bank = all().sounds;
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
        let (one, other) = (all().sounds, all().sounds);
        let kits = (one.get(ToneId::DRUM_KIT), other.get(ToneId::DRUM_KIT));
        assert!(
            matches!(kits, (Some(Tone::Kit(one)), Some(Tone::Kit(other))) if Arc::ptr_eq(one, other))
        );
    }

    #[test]
    fn the_kit_has_the_names_that_styles_use() {
        let sounds = all().sounds;
        let Some(Tone::Kit(kit)) = sounds.get(ToneId::DRUM_KIT) else { panic!("no kit") };
        assert!(
            parlour_dsp::tone::drums::all().all(|(key, name)| kit.drum(key).unwrap().name == name)
        );
    }

    #[test]
    fn every_template_bank_survives_its_file() {
        assert_eq!(all().banks.len(), 12);
        for bank in all().banks.iter() {
            assert_eq!(&templates::parse(&templates::to_text(bank)).unwrap(), bank);
        }
    }

    #[test]
    fn every_preset_is_found_by_its_own_name() {
        for listed in presets() {
            assert_eq!(preset(&listed.name.to_uppercase()), Some(listed));
        }
    }
}
