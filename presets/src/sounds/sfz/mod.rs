//! SFZ instruments.

mod expand;
mod opcodes;
mod region;
mod tokens;

use std::collections::HashMap;
use std::f32::consts::TAU;
use std::sync::Arc;

use parlour_dsp::tone::{Regions, Waveform};

use super::audio::{self, Audio};
use super::files::Files;
use super::sf2::{MOST_REGIONS, too_many_regions};
use super::{SoundError, Warnings};
use opcodes::{Control, Opcodes, Problem};
use tokens::Token;

/// The headers that hand their opcodes down, from the outermost.
const LEVELS: [&str; 4] = ["global", "master", "group", "region"];
const REGION: usize = 3;

pub fn read(files: &mut Files, warnings: &mut Warnings) -> Result<Regions, SoundError> {
    let text = expand::expand(files, warnings)?;
    let is_region =
        |token: &Token| matches!(token, Token::Header(name) if name.eq_ignore_ascii_case("region"));
    let count = tokens::tokens(&text).filter(is_region).take(MOST_REGIONS + 1).count();
    if count > MOST_REGIONS {
        return Err(too_many_regions());
    }
    let (mut samples, mut regions) = (HashMap::new(), Vec::new());
    let mut levels: [Opcodes; LEVELS.len()] = Default::default();
    // Opcodes before any header count as global.
    let (mut control, mut header, mut done) = (Control::default(), "global".to_owned(), 0);
    for token in tokens::tokens(&text).chain([Token::Header("")]) {
        let level = LEVELS.iter().position(|name| *name == header);
        match token {
            Token::Header(name) => {
                if level == Some(REGION) && control.admits(&levels[REGION], warnings) {
                    files.progress.reach(done, count)?;
                    let name = &levels[REGION].sample;
                    let audio = samples
                        .entry(Arc::clone(name))
                        .or_insert_with(|| sample(name, files, warnings));
                    if let Some(audio) = audio {
                        regions.extend(audio.spread(region::build(
                            &levels[REGION],
                            audio,
                            warnings,
                        )));
                    }
                }
                done += usize::from(level == Some(REGION));
                header = name.to_lowercase();
                if let Some(new) = LEVELS.iter().position(|name| *name == header) {
                    let inherited = new.checked_sub(1).map(|outer| levels[outer].clone());
                    levels[new..].fill(inherited.unwrap_or_default());
                }
            }
            Token::Opcode(name, value) => {
                let name = name.to_lowercase();
                let outcome = match (control.set(&name, value), level) {
                    // Each level also holds what the levels under it start from.
                    (Err(Problem::Unknown), Some(level)) => levels[level..]
                        .iter_mut()
                        .try_for_each(|own| own.set(&name, value, &control)),
                    (outcome, _) => outcome,
                };
                match outcome {
                    Err(Problem::Unknown) => {
                        warnings.add("these opcodes are unknown, and ignored", name)
                    }
                    Err(Problem::BadValue) => {
                        warnings.add("these values are ignored", format!("{name}={value}"))
                    }
                    Ok(()) => {}
                }
            }
        }
    }
    if regions.is_empty() {
        return Err(if count == 0 {
            SoundError::invalid("it has no <region>")
        } else {
            warnings.nothing_left()
        });
    }
    Ok(regions.into_iter().collect())
}

fn sample(name: &str, files: &mut Files, warnings: &mut Warnings) -> Option<Audio> {
    let built_in = |samples: Vec<i16>, repeat| {
        let markers = super::markers::Markers { repeat, ..Default::default() };
        // 512 samples at this rate are a cycle of key 60.
        Ok(Audio {
            channels: vec![Arc::new(Waveform::once(samples))],
            rate_hz: 133_952,
            gain: 1.0,
            markers,
        })
    };
    let sine = |index: u16| (32_767.0 * (TAU * f32::from(index) / 512.0).sin()).round() as i16;
    let audio = match name {
        "" => Err(SoundError::invalid("a region names none")),
        "*silence" => built_in(vec![0], None),
        "*sine" => built_in((0..512).map(sine).collect(), Some(0..512)),
        _ => files
            .other(name, audio::LIMIT)
            .and_then(|file| audio::read(file.bytes(), name, warnings)),
    };
    audio
        .inspect_err(|error| {
            warnings.add("the regions of these samples are left out", format!("{name} ({error})"))
        })
        .ok()
}
