//! FM tones as TOML. `docs/sounds.md` explains the fields.

use parlour_dsp::tone::{FmTone, Layer, ToneError, ToneId};
use serde::Deserialize;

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
        let mut tone = FmTone::new(&entry.layer).map_err(|error| TonesError::Invalid(id, error))?;
        tone.truncate_limit = entry.truncate_limit.unwrap_or(tone.truncate_limit);
        Ok((id, tone))
    };
    toml::from_str::<File>(text)?.tone.into_iter().map(read).collect()
}
