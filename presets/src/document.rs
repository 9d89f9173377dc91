//! What all of Parlour's own files share: TOML with a format version, and errors with a place.

mod letter_case;
mod message;
mod spaces;

use std::fmt::Display;

use parlour_dsp::Label;
use serde::de::{DeserializeOwned, IntoDeserializer};
use serde::{Deserialize, Serialize};
use toml::de::DeTable;

/// The version that this release writes. It reads this one and every earlier one.
pub const FORMAT_VERSION: u32 = 2;

/// Why a file was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The text is not TOML of the right shape.
    #[error("{}", message::describe(.0))]
    Syntax(toml::de::Error),
    /// The file could not be read.
    #[error("cannot read it: {0}")]
    Unreadable(std::io::Error),
    /// It is far larger than any real one.
    #[error("it is larger than {0} MB, the most that such a file may be")]
    TooLarge(u64),
    /// There is no version.
    #[error("this is not a Parlour {0}, which starts with the line `format = {FORMAT_VERSION}`")]
    NoVersion(&'static str),
    /// A later release wrote it.
    #[error("a newer Parlour saved this in format {0}; this one reads up to {FORMAT_VERSION}")]
    Newer(i64),
    /// Something in it is wrong.
    #[error("{place}: {problem}")]
    Mistake {
        /// The table and the key, and within a line the bar and the cell.
        place: String,
        /// What is wrong there.
        problem: String,
    },
}

pub type Result<T> = std::result::Result<T, FileError>;

pub fn mistake(place: impl Display, problem: impl Display) -> FileError {
    FileError::Mistake { place: place.to_string(), problem: problem.to_string() }
}

/// Puts an outer place in front of a mistake's own.
pub fn within(outer: impl Display) -> impl FnOnce(FileError) -> FileError {
    move |error| match error {
        FileError::Mistake { place, problem } => mistake(format!("{outer}, {place}"), problem),
        other => other,
    }
}

/// Reads a `kind` of file, in any letter case. Every document refuses unknown keys and choices, so
/// only a file that fails as it stands needs a second reading.
pub fn read<T: DeserializeOwned>(kind: &'static str, text: &str) -> Result<T> {
    let outcome = read_exactly(kind, text).or_else(|error| {
        let spaced = spaces::plain(text);
        let mended = letter_case::lowered(spaced.as_deref().unwrap_or(text)).or(spaced);
        mended.map_or(Err(error), |mended| read_exactly(kind, &mended))
    });
    outcome.map_err(|mut error| {
        if let FileError::Syntax(error) = &mut error {
            error.set_input(Some(text));
        }
        error
    })
}

/// The version is read first and alone, because a later format may have any shape.
fn read_exactly<T: DeserializeOwned>(kind: &'static str, text: &str) -> Result<T> {
    let table = DeTable::parse(text).map_err(FileError::Syntax)?;
    let format = table.get_ref().get("format").cloned();
    let format = format.map(|format| i64::deserialize(format.into_deserializer()));
    match format.transpose().map_err(FileError::Syntax)? {
        None | Some(..=0) => Err(FileError::NoVersion(kind)),
        Some(format) if format > FORMAT_VERSION.into() => Err(FileError::Newer(format)),
        Some(_) => T::deserialize(table.into_deserializer()).map_err(FileError::Syntax),
    }
}

pub fn write(document: &impl Serialize) -> String {
    toml::to_string(document).expect("a document holds nothing that TOML lacks")
}

pub fn label(text: &str) -> Result<Label> {
    Label::new(text).ok_or_else(|| {
        mistake("name", format!("`{text}` is longer than {} characters", Label::LONGEST))
    })
}

/// The place, from 0, of something that files number from 1 to `count`.
pub fn numbered(what: &str, number: &str, count: usize) -> Result<usize> {
    let number_in_range = number.trim().parse().ok().filter(|number| (1..=count).contains(number));
    number_in_range.map(|number: usize| number - 1).ok_or_else(|| {
        mistake(format!("{what} {number}"), format!("expected a number from 1 to {count}"))
    })
}
