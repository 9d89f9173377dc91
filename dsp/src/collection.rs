//! Sounds and tunings that come from the player's own files.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::midi::{Key, Part};
use crate::parameters::Settings;
use crate::pitch::Pitch;
use crate::shelf::Pick;
use crate::tone::{FmTone, Regions, ToneFamily, ToneId};

/// An FM tone, which may play one pitch whatever the key.
#[derive(Clone, Debug, PartialEq)]
pub struct FmSound {
    /// The tone.
    pub tone: FmTone,
    /// The key that it always sounds.
    pub fixed_key: Option<Key>,
}

/// What a file gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Sound {
    /// For the FM voice.
    Fm(Box<FmSound>),
    /// For the waveform readout.
    Sampled(Regions),
    /// FM drums. A key without one plays the factory drum.
    FmKit(BTreeMap<Key, FmSound>),
}

/// A named sound.
#[derive(Clone, Debug)]
pub struct Patch {
    /// As the file has it.
    pub name: String,
    /// The sound.
    pub sound: Sound,
}

/// Takes the place of the General MIDI tones and the kits, wherever it has something.
#[derive(Clone, Debug, Default)]
pub struct Bank {
    /// By bank (CC 0) and program.
    pub programs: BTreeMap<(u8, u8), Arc<Patch>>,
    /// By program.
    pub kits: BTreeMap<u8, Arc<Patch>>,
}

impl Bank {
    /// What it plays for a tone under a part's variation, which is the bank number of a General
    /// MIDI tone and the program of the Drum Kit. A missing variation falls back to 0.
    pub fn patch(&self, id: ToneId, variation: u8) -> Option<&Patch> {
        let found = match id.family() {
            ToneFamily::GeneralMidi => [variation, 0]
                .into_iter()
                .find_map(|bank| self.programs.get(&(bank, id.position()))),
            ToneFamily::Kit => {
                let own = id.bank_and_program().filter(|_| id != ToneId::DRUM_KIT);
                let program = own.map_or(variation, |(_, program)| program);
                [program, 0].iter().find_map(|program| self.kits.get(program))
            }
            _ => None,
        };
        found.map(|patch| &**patch)
    }
}

/// The pitch of each key; a key without one is silent.
pub type Scale = [Option<Pitch>; 128];

/// All that is loaded. The default is nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Collection {
    /// The General MIDI bank.
    pub bank: Option<Arc<Bank>>,
    /// A part plays this in place of the tone that is selected.
    pub parts: [Option<Arc<Patch>>; Part::COUNT],
    /// Every kit plays this on a key, in place of its own drum.
    pub pads: BTreeMap<Key, Arc<Patch>>,
    /// In place of equal temperament.
    pub scale: Option<Box<Scale>>,
}

impl Collection {
    /// What a part plays in place of the factory's or the user's tone, if anything.
    pub fn patch(&self, part: Part, settings: &Settings) -> Option<&Patch> {
        let Pick { selection, variation, .. } = Pick::of(part, settings);
        let id = selection.id()?;
        self.parts[part.index()].as_deref().or_else(|| self.bank.as_ref()?.patch(id, variation))
    }
}
