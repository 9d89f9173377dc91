//! SoundFonts: SF2, and SF3 with its Ogg Vorbis samples.

mod modulators;
mod region;
mod samples;
mod zones;

use std::sync::Arc;

use parlour_dsp::collection::{Bank, Patch, Sound};

use super::chunks::{Chunk, chunks, little_16, little_32, name};
use super::files::Bytes;
use super::{Progress, SoundError, Warnings};
use zones::Level;

/// The most regions that a bank or an SFZ instrument may come to.
pub const MOST_REGIONS: usize = 250_000;
/// The most pairs of a preset's and an instrument's zone, of which most share no key.
const MOST_PAIRS: usize = 20_000_000;
const DRUM_BANK: u16 = 128;

pub fn too_many_regions() -> SoundError {
    SoundError::invalid(format!(
        "it has more than {MOST_REGIONS} zones, the most that a sound file may have"
    ))
}

fn find<'a>(file: &'a [u8], list: &[u8; 4], id: &[u8; 4]) -> Result<Chunk<'a>, SoundError> {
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

pub fn read(file: Bytes, progress: &Progress, warnings: &mut Warnings) -> Result<Bank, SoundError> {
    let table = |id| find(file.bytes(), b"pdta", id).map(|chunk| chunk.body);
    let presets = table(b"phdr")?.as_chunks::<38>().0.to_vec();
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
    let (preset_zones, instrument_zones) = (preset_level.zones(), instrument_level.zones());
    let headers = table(b"shdr")?.to_vec();
    let Chunk { offset, body, .. } = find(file.bytes(), b"sdta", b"smpl")?;
    let place = offset..offset + body.len();
    let samples = samples::read(file, place, &headers, progress)?;

    let (mut bank, mut builder) = (Bank::default(), region::Builder::default());
    let (mut region_count, mut pair_count) = (0, 0);
    for (header, zones) in presets.iter().zip(&preset_zones) {
        let (name, program, number) =
            (name(&header[..20]), little_16(header, 20), little_16(header, 22));
        if program > 127 || number > DRUM_BANK {
            warnings.add("these presets have numbers that MIDI cannot select", &name);
            continue;
        }
        let mut regions = Vec::new();
        for outer in zones {
            let Some(inner_zones) = instrument_zones.get(outer.target) else {
                warnings.add("these presets lose a zone whose instrument is missing", &name);
                continue;
            };
            pair_count += inner_zones.len();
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
                region_count += 1;
            }
            if region_count > MOST_REGIONS || pair_count > MOST_PAIRS {
                return Err(too_many_regions());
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
