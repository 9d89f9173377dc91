//! What a part can play: FM tones, sampled tones and drum kits.

pub mod drums;
mod fm;
mod generator;
mod id;
mod modulator;
mod names;
mod region;
mod sampled;

use std::sync::Arc;

pub use fm::{Connection, Field, FmTone, Layer, Operator, ToneError, Wave};
pub use generator::{Generator, Generators};
pub use id::{ToneFamily, ToneId, USER_TONES};
pub use modulator::{Curve, Input, Modulator, Source};
pub use region::{Choke, Following, KeyOff, Region, Regions};
pub use sampled::{Drum, Kit, SampledTone, Waveform, Zone};

/// One playable sound.
#[derive(Clone, Debug)]
pub enum Tone {
    /// Played by the FM voice.
    Fm(Arc<FmTone>),
    /// Played by the waveform readout, in the tone pool.
    Sampled(Arc<SampledTone>),
    /// Played by the waveform readout, in the rhythm pool.
    Kit(Arc<Kit>),
}

/// A borrowed [`Tone`].
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum ToneRef<'a> {
    Fm(&'a FmTone),
    Sampled(&'a SampledTone),
    Kit(&'a Kit),
}

/// The tones behind the tone list. Cloning shares the sounds.
#[derive(Clone, Debug)]
pub struct SoundBank {
    tones: Vec<Option<Tone>>,
}

impl Default for SoundBank {
    fn default() -> Self {
        Self { tones: vec![None; ToneId::COUNT] }
    }
}

impl SoundBank {
    /// Fills or replaces a slot.
    pub fn insert(&mut self, id: ToneId, tone: Tone) {
        self.tones[id.index()] = Some(tone);
    }

    /// The tone in a slot, if it is filled.
    pub fn get(&self, id: ToneId) -> Option<&Tone> {
        self.tones[id.index()].as_ref()
    }

    /// What a slot plays: an empty kit slot plays the first kit, any other the panel's piano.
    pub fn playable(&self, id: ToneId) -> Option<ToneRef<'_>> {
        let stand_in =
            if id.family() == ToneFamily::Kit { ToneId::DRUM_KIT } else { ToneId::PIANO };
        Some(match self.get(id).or_else(|| self.get(stand_in))? {
            Tone::Fm(tone) => ToneRef::Fm(tone),
            Tone::Sampled(tone) => ToneRef::Sampled(tone),
            Tone::Kit(kit) => ToneRef::Kit(kit),
        })
    }
}
