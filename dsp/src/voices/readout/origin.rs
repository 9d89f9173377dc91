//! What a reader plays: a factory zone, or a region from a file.

use std::ops::Range;
use std::sync::Arc;

use super::voicing::{Plain, Voicing};
use crate::collection::Collection;
use crate::tone::{KeyOff, Region, Waveform};
use crate::voices::Playing;

/// A reader never holds the last reference to any of it.
pub enum Origin {
    /// The sound bank outlives every reader.
    Zone(Arc<Waveform>, Plain),
    /// The collection, which is dropped second, keeps the region alive.
    Region(Arc<Region>, #[allow(dead_code, reason = "it is only held")] Arc<Collection>),
}

impl Origin {
    pub fn samples(&self) -> &[i16] {
        match self {
            Self::Zone(waveform, _) => waveform.samples(),
            Self::Region(region, _) => {
                region.waveform.samples().get(region.span.clone()).unwrap_or_default()
            }
        }
    }

    pub fn region(&self) -> Option<&Region> {
        if let Self::Region(region, _) = self { Some(region) } else { None }
    }

    pub fn key_off(&self) -> KeyOff {
        self.region().map_or(KeyOff::Release, |region| region.key_off)
    }

    pub fn repeat(&self) -> Option<Range<usize>> {
        match self {
            Self::Zone(waveform, _) => waveform.repeat(),
            Self::Region(region, _) => {
                region.repeat.clone().filter(|_| region.key_off != KeyOff::Ignore)
            }
        }
    }

    pub fn voicing(&self, playing: &Playing) -> Voicing {
        match self {
            Self::Zone(_, plain) => Voicing::of_zone(plain, playing),
            Self::Region(region, _) => Voicing::of_region(region, playing),
        }
    }
}
