//! FM tones as TOML. `docs/sounds.md` explains the fields.

use std::path::Path;

use parlour_dsp::UserTone;
use parlour_dsp::tone::{FmTone, Layer, ToneError, ToneId};
use serde::{Deserialize, Serialize};

use crate::document::{self, FORMAT_VERSION, FileError, label, mistake};
use crate::sounds;
use crate::staged::write_bytes;
use crate::text::read_decoded;

/// Why a file of tones was refused.
#[derive(Debug, thiserror::Error)]
pub enum TonesError {
    /// The text is not TOML of the right shape.
    #[error(transparent)]
    Syntax(#[from] toml::de::Error),
    /// A name is not in the tone list.
    #[error("there is no tone called `{0}`")]
    UnknownName(String),
    /// A tone's values are wrong.
    #[error("{0}: {1}")]
    Invalid(ToneId, ToneError),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    tone: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    truncate_limit: Option<u8>,
    layer: Vec<Layer>,
}

/// Reads the tones of a file, each with its place in the tone list.
pub fn parse(text: &str) -> Result<Vec<(ToneId, FmTone)>, TonesError> {
    let read = |entry: Entry| {
        let id = ToneId::parse(&entry.name).ok_or(TonesError::UnknownName(entry.name))?;
        Ok((
            id,
            build(&entry.layer, entry.truncate_limit)
                .map_err(|error| TonesError::Invalid(id, error))?,
        ))
    };
    toml::from_str::<File>(text)?.tone.into_iter().map(read).collect()
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct UserToneDocument {
    /// Left out where the tone is part of a preset.
    format: Option<u32>,
    #[serde(default)]
    name: String,
    truncate_limit: Option<u8>,
    layer: Vec<Layer>,
}

/// Reads a file of one user tone.
pub fn parse_user(text: &str) -> Result<UserTone, FileError> {
    document::read::<UserToneDocument>("tone", text)?.tone()
}

/// Whether a file's name says that it is an SBI patch.
pub fn is_sbi(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sbi"))
}

/// Reads a user tone from an SBI patch or else from Parlour's own file, with any warning.
pub fn open_user(path: &Path) -> anyhow::Result<(UserTone, Option<&'static str>)> {
    if is_sbi(path) {
        return Ok((sounds::sbi(path)?, None));
    }
    let decoded = read_decoded(path)?;
    Ok((parse_user(&decoded.text)?, decoded.warning))
}

/// Saves one in the same way, and says what the file could not hold, if anything.
pub fn save_user(path: &Path, user: &UserTone) -> anyhow::Result<Option<&'static str>> {
    let (bytes, loss) = if is_sbi(path) {
        sounds::to_sbi(&user.name.to_string(), &user.tone)
    } else {
        (user_to_text(user).into_bytes(), None)
    };
    write_bytes(path, &bytes).map(|()| loss)
}

/// Writes a file of one user tone.
pub fn user_to_text(tone: &UserTone) -> String {
    document::write(&UserToneDocument {
        format: Some(FORMAT_VERSION),
        ..UserToneDocument::new(tone)
    })
}

impl UserToneDocument {
    pub fn new(UserTone { name, tone }: &UserTone) -> Self {
        Self {
            format: None,
            name: name.to_string(),
            truncate_limit: Some(tone.truncate_limit),
            layer: tone.layers.to_vec(),
        }
    }

    pub fn tone(&self) -> Result<UserTone, FileError> {
        let tone =
            build(&self.layer, self.truncate_limit).map_err(|error| mistake("[[layer]]", error))?;
        Ok(UserTone { name: label(&self.name)?, tone })
    }
}

fn build(layers: &[Layer], truncate_limit: Option<u8>) -> Result<FmTone, ToneError> {
    let tone = FmTone::new(layers)?;
    Ok(FmTone { truncate_limit: truncate_limit.unwrap_or(tone.truncate_limit), ..tone })
}
