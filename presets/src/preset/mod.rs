//! The preset format: TOML that people can edit. A project's state is stored the same way.

mod parameters;

#[cfg(test)]
mod tests;

use parlour_dsp::State;
use parlour_dsp::parameters::ValueError;
use serde::{Deserialize, Serialize};

pub use parameters::{UnknownParameter, find_parameter};

/// The version that this release writes. It reads this one and every earlier one.
pub const FORMAT_VERSION: u32 = 1;

/// A named state.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preset {
    /// As shown in lists.
    pub name: String,
    /// One sentence.
    pub description: String,
    /// What the preset does not mention has its default value.
    pub state: State,
}

/// Why a preset was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PresetError {
    /// The text is not TOML of the right shape.
    #[error("{}", .0.to_string().trim_end())]
    Syntax(#[from] toml::de::Error),
    /// There is no version.
    #[error("this is not a Parlour preset, which starts with the line `format = {FORMAT_VERSION}`")]
    NotAPreset,
    /// A later release wrote it.
    #[error("a newer Parlour saved this in format {0}; this one reads up to {FORMAT_VERSION}")]
    Newer(i64),
    /// An id is not in the parameter table.
    #[error(transparent)]
    UnknownParameter(#[from] UnknownParameter),
    /// A parameter appears twice, spelt differently.
    #[error("`{0}` is set twice")]
    SetTwice(String),
    /// A parameter's value is wrong.
    #[error("{0}: {1}")]
    Value(String, ValueError),
}

/// Read first and alone, because a later format may have any shape.
#[derive(Deserialize)]
struct Header {
    format: Option<i64>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Document {
    format: u32,
    #[serde(skip_serializing_if = "String::is_empty")]
    name: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    description: String,
    parameters: toml::Table,
}

impl Preset {
    /// Reads a preset file's bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, PresetError> {
        Self::parse(&crate::text::decode(bytes))
    }

    /// Reads a preset's text.
    pub fn parse(text: &str) -> Result<Self, PresetError> {
        match toml::from_str::<Header>(text)?.format {
            None | Some(..=0) => return Err(PresetError::NotAPreset),
            Some(format) if format > FORMAT_VERSION.into() => {
                return Err(PresetError::Newer(format));
            }
            Some(_) => {}
        }
        let document: Document = toml::from_str(text)?;
        let mut state = State::default();
        parameters::read(&document.parameters, &mut state)?;
        Ok(Self { name: document.name, description: document.description, state })
    }

    /// The text form. It names every parameter, so that it never depends on a default.
    pub fn to_text(&self) -> String {
        let document = Document {
            format: FORMAT_VERSION,
            name: self.name.clone(),
            description: self.description.clone(),
            parameters: parameters::write(&self.state),
        };
        toml::to_string(&document).expect("a document holds nothing that TOML lacks")
    }
}
