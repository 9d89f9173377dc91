//! The preset format: TOML that people can edit. A project's state is stored the same way.

mod parameters;

#[cfg(test)]
mod tests;

use parlour_dsp::State;
use serde::{Deserialize, Serialize};

use crate::document::{self, FORMAT_VERSION, Result};
pub use parameters::{UnknownParameter, find_parameter};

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
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::parse(&crate::text::decode(bytes))
    }

    /// Reads a preset's text.
    pub fn parse(text: &str) -> Result<Self> {
        let document: Document = document::read("preset", text)?;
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
        document::write(&document)
    }
}
