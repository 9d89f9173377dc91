//! SoundFonts: SF2, and SF3 with its Ogg Vorbis samples.

mod limits;
mod modulators;
mod region;
mod samples;
mod tables;
mod zones;

use std::sync::Arc;

use parlour_dsp::collection::{Bank, Patch, Sound};

use super::chunks::{Chunk, little_16, name};
use super::files::Bytes;
use super::{Progress, SoundError, Warnings};
pub use limits::{LIMIT, MOST_REGIONS, too_many_regions};
use tables::Tables;

const DRUM_BANK: u16 = 128;

pub fn read(file: Bytes, progress: &Progress, warnings: &mut Warnings) -> Result<Bank, SoundError> {
    let tables = Tables::read(file.bytes())?;
    limits::check_zones(&tables)?;
    let Chunk { offset, body, .. } = tables::find(file.bytes(), b"sdta", b"smpl")?;
    let place = offset..offset + body.len();
    let samples = samples::read(file, place, &tables.samples, progress)?;

    let (mut bank, mut builder) = (Bank::default(), region::Builder::default());
    for (header, zones) in &tables.presets {
        let (name, program, number) =
            (name(&header[..20]), little_16(header, 20), little_16(header, 22));
        if program > 127 || number > DRUM_BANK {
            warnings.add("these presets have numbers that MIDI cannot select", &name);
            continue;
        }
        let mut regions = Vec::new();
        for outer in zones {
            let Some(inner_zones) = tables.instruments.get(outer.target) else {
                warnings.add("these presets lose a zone whose instrument is missing", &name);
                continue;
            };
            for inner in inner_zones.iter().filter(|inner| inner.overlaps(outer)) {
                match samples.get(inner.target) {
                    Some(Ok(sample)) => {
                        regions.extend(builder.region(outer, inner, sample, warnings))
                    }
                    Some(Err(cause)) => {
                        warnings.add("the zones of these samples are left out", cause)
                    }
                    None => {
                        warnings.add("these presets lose a zone whose sample is missing", &name)
                    }
                }
            }
        }
        if regions.is_empty() && !zones.is_empty() {
            continue;
        }
        let patch = Arc::new(Patch { name, sound: Sound::Sampled(regions.into_iter().collect()) });
        if number == DRUM_BANK {
            bank.kits.entry(program as u8).or_insert(patch);
        } else {
            bank.programs.entry((number as u8, program as u8)).or_insert(patch);
        }
    }
    Ok(bank)
}
