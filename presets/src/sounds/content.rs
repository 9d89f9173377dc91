//! Tells the kinds of file apart, by their first bytes where they have a mark, and reads each.

use std::sync::Arc;

use parlour_dsp::collection::{Bank, FmSound, Patch, Sound};
use parlour_dsp::tone::{Generator, KeyOff};

use super::files::{Files, Limit};
use super::{Slot, SoundError, Warnings, audio, opl, scala, sf2, sfz};
use crate::text::decode;

/// The time in which a lone sample falls by 96 dB after key-off.
const SAMPLE_RELEASE_SECONDS: f32 = 0.4;
/// Far above any real file of each sort.
const LARGEST_TEXT: Limit = Limit::megabytes(8);
const LARGEST_FM_BANK: Limit = Limit::megabytes(64);

/// What a file is wanted as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Bank,
    Tone,
    Pad,
    Scale,
    Keymap,
}

impl Role {
    pub fn of(slot: Slot) -> Self {
        match slot {
            Slot::Bank => Self::Bank,
            Slot::Part(_) => Self::Tone,
            Slot::Pad(_) => Self::Pad,
            Slot::Scale => Self::Scale,
            Slot::Keymap => Self::Keymap,
        }
    }

    fn wants(self) -> &'static str {
        match self {
            Self::Bank => "a bank is an SF2, SF3, OP2 or WOPL file",
            Self::Tone | Self::Pad => {
                "a tone is an SFZ, SBI, WAV, AIFF, FLAC or Ogg file, or a bank"
            }
            Self::Scale => "a scale is a Scala .scl file",
            Self::Keymap => "a keyboard map is a Scala .kbm file",
        }
    }
}

#[derive(Debug)]
pub enum Content {
    Bank(Arc<Bank>),
    Patch(Arc<Patch>),
    Scale(scala::Scale),
    Keymap(scala::Keymap),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    SoundFont,
    Op2,
    Wopl,
    Sbi,
    Audio,
    Sfz,
    /// One of Parlour's own.
    Tone,
    /// With what it seems to be.
    Other(&'static str),
}

impl Kind {
    fn of(head: &[u8], name: &str) -> Self {
        let starts = |marks: &[&[u8]]| marks.iter().any(|mark| head.starts_with(mark));
        match head.get(8..12).unwrap_or_default() {
            b"sfbk" => Self::SoundFont,
            b"WAVE" | b"AIFF" | b"AIFC" => Self::Audio,
            b"DLS " => Self::Other("a DLS bank"),
            _ if starts(&[b"fLaC", b"OggS", b"ID3"]) => Self::Audio,
            _ if starts(&[b"#OPL_II#"]) => Self::Op2,
            _ if starts(&[b"WOPL3-BANK"]) => Self::Wopl,
            _ if starts(&[b"SBI\x1A", b"SBI\x1D", b"2OP\x1A", b"4OP\x1A"]) => Self::Sbi,
            _ if starts(&[b"MThd"]) => Self::Other("a MIDI file"),
            _ if starts(&[b"PK\x03", b"7z\xBC", b"Rar!", b"\x1F\x8B"]) => {
                Self::Other("an archive, which has to be unpacked")
            }
            _ if head.is_empty() => Self::Other("empty"),
            _ if name.to_lowercase().ends_with(".sfz") => Self::Sfz,
            _ if name.to_lowercase().ends_with(".toml") => Self::Tone,
            _ if decode(head).text.to_lowercase().contains("<region>") => Self::Sfz,
            _ => Self::Other(UNKNOWN),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::SoundFont | Self::Op2 | Self::Wopl => "a bank",
            Self::Sbi => "one FM patch",
            Self::Audio => "an audio file",
            Self::Sfz => "an SFZ instrument",
            Self::Tone => "one of Parlour's own files",
            Self::Other(name) => name,
        }
    }
}

const UNKNOWN: &str = "of no known kind";

pub fn read(role: Role, files: &mut Files, warnings: &mut Warnings) -> Result<Content, SoundError> {
    let file_name = files.name();
    let kind = Kind::of(&files.head()?, &file_name);
    let name = file_name.rsplit_once('.').map_or(&*file_name, |(stem, _)| stem).to_owned();
    let patch = |sound| Content::Patch(Arc::new(Patch { name: name.clone(), sound }));
    let is_tone = matches!(role, Role::Tone | Role::Pad);
    let mut text = || Ok::<_, SoundError>(decode(files.main(LARGEST_TEXT)?.bytes()).text);
    let bank = match (kind, role) {
        (Kind::Other(UNKNOWN), Role::Scale) => return text()?.parse().map(Content::Scale),
        (Kind::Other(UNKNOWN), Role::Keymap) => return text()?.parse().map(Content::Keymap),
        (Kind::Tone, _) if is_tone => {
            let tone = crate::tones::parse_user(&text()?).map_err(SoundError::invalid)?.tone;
            return Ok(patch(Sound::Fm(Box::new(FmSound { tone, fixed_key: None }))));
        }
        (Kind::Sfz, _) if is_tone => return Ok(patch(Sound::Sampled(sfz::read(files, warnings)?))),
        (Kind::Audio, _) if is_tone => return Ok(patch(sample(role, files, warnings)?)),
        (Kind::Sbi, _) if is_tone => {
            let (_, sound) = opl::read_sbi(files.main(LARGEST_FM_BANK)?.bytes())?;
            let fixed_key = sound.fixed_key.filter(|_| role == Role::Pad);
            return Ok(patch(Sound::Fm(Box::new(FmSound { fixed_key, ..sound }))));
        }
        (Kind::SoundFont, Role::Bank | Role::Tone | Role::Pad) => {
            sf2::read(files.main(sf2::LIMIT)?, files.progress, warnings)?
        }
        (Kind::Op2, Role::Bank | Role::Tone | Role::Pad) => {
            opl::read_op2(files.main(LARGEST_FM_BANK)?.bytes(), warnings)?
        }
        (Kind::Wopl, Role::Bank | Role::Tone | Role::Pad) => {
            opl::read_wopl(files.main(LARGEST_FM_BANK)?.bytes(), warnings)?
        }
        _ => return Err(SoundError::invalid(format!("it is {}; {}", kind.name(), role.wants()))),
    };
    if bank.programs.is_empty() && bank.kits.is_empty() {
        return Err(warnings.nothing_left());
    }
    if is_tone { first_patch(&bank, role, warnings) } else { Ok(Content::Bank(Arc::new(bank))) }
}

/// A pad takes a bank's first kit and a part its first program, or else whatever it has.
fn first_patch(bank: &Bank, role: Role, warnings: &mut Warnings) -> Result<Content, SoundError> {
    let (program, kit) = (bank.programs.values().next(), bank.kits.values().next());
    let sampled_kit = kit.filter(|kit| matches!(kit.sound, Sound::Sampled(_)));
    let patch = if role == Role::Pad { kit.or(program) } else { program.or(sampled_kit) };
    let patch =
        patch.ok_or_else(|| SoundError::invalid("it has only drums; load it as the bank"))?;
    if bank.programs.len() + bank.kits.len() > 1 {
        warnings.add("it is a whole bank, of which only this plays here", &patch.name);
    }
    Ok(Content::Patch(Arc::clone(patch)))
}

/// On a pad, a sample keeps its pitch and plays to its end, unless it has a loop to hold.
fn sample(role: Role, files: &mut Files, warnings: &mut Warnings) -> Result<Sound, SoundError> {
    let (name, bytes) = (files.name(), files.main(audio::LIMIT)?);
    let audio = audio::read(bytes.bytes(), &name, warnings)?;
    let mut region = audio.region();
    region.root_key = audio.markers.root_key.unwrap_or(region.root_key);
    region.generators.set_seconds(Generator::VolumeRelease, SAMPLE_RELEASE_SECONDS);
    if role == Role::Pad {
        region.generators[Generator::ScaleTuning] = 0.0;
        region.key_off = if region.repeat.is_some() { KeyOff::Release } else { KeyOff::Ignore };
    } else {
        region.generators[Generator::FineTune] = audio.markers.cents;
    }
    Ok(Sound::Sampled(audio.spread(region).collect()))
}
