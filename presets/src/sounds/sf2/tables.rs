//! The tables that say which samples each preset plays.

use super::zones::{self, Level, Zone};
use crate::sounds::SoundError;
use crate::sounds::chunks::{Chunk, chunks, little_16, little_32, name};

pub type PresetHeader = [u8; 38];
pub type SampleHeader = [u8; 46];

/// A copy of them, since the file's bytes go on to become the samples.
pub struct Tables {
    pub presets: Vec<(PresetHeader, Vec<Zone>)>,
    pub instruments: Vec<Vec<Zone>>,
    pub samples: Vec<SampleHeader>,
}

/// A chunk within one of the file's lists.
pub fn find<'a>(file: &'a [u8], list: &[u8; 4], id: &[u8; 4]) -> Result<Chunk<'a>, SoundError> {
    let list = chunks(file, 12, little_32).take(1000).find(|chunk| chunk.body.starts_with(list));
    let found = list.and_then(|list| {
        let chunk = chunks(list.body, 4, little_32).take(1000).find(|chunk| chunk.id == *id)?;
        Some(Chunk { offset: list.offset + chunk.offset, ..chunk })
    });
    found.ok_or_else(|| {
        let (length, whole) = (file.len(), little_32(file, 4) + 8);
        SoundError::invalid(if length < whole {
            format!("it is cut off at {length} of {whole} bytes")
        } else {
            format!("it is damaged: its `{}` chunk is missing", name(id))
        })
    })
}

impl Tables {
    pub fn read(file: &[u8]) -> Result<Self, SoundError> {
        let table = |id| find(file, b"pdta", id).map(|chunk| chunk.body);
        let presets: &[PresetHeader] = table(b"phdr")?.as_chunks().0;
        let instruments = table(b"inst")?.as_chunks::<22>().0;
        let preset_level = Level {
            first_zones: presets.iter().map(|header| little_16(header, 24)).collect(),
            bags: table(b"pbag")?,
            generators: table(b"pgen")?,
            modulators: table(b"pmod").unwrap_or_default(),
            target: zones::INSTRUMENT,
        };
        let instrument_level = Level {
            first_zones: instruments.iter().map(|header| little_16(header, 20)).collect(),
            bags: table(b"ibag")?,
            generators: table(b"igen")?,
            modulators: table(b"imod").unwrap_or_default(),
            target: zones::SAMPLE,
        };
        let mut samples = table(b"shdr")?.as_chunks().0.to_vec();
        // The last header only marks the end.
        samples.pop();
        Ok(Self {
            presets: presets.iter().copied().zip(preset_level.zones()).collect(),
            instruments: instrument_level.zones(),
            samples,
        })
    }
}
