//! The preset format: TOML that people can edit. A project's state is stored the same way.

mod desk;
mod levels;
mod parameters;

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;

use parlour_dsp::State;
use parlour_dsp::panel::SLIDERS;
use serde::{Deserialize, Serialize};

use crate::document::{self, FORMAT_VERSION, Result, mistake, numbered, within};
use crate::setup::SetupDocument;
use crate::sounds::{Sources, SourcesDocument, read_sources, write_sources};
use crate::style::StyleDocument;
use crate::templates::BankDocument;
use crate::text::{Decoded, read_limited};
use crate::tones::UserToneDocument;
use desk::DeskDocument;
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
    /// The files that it plays.
    pub sounds: Sources,
}

/// Entries by their number from 1.
type Numbered<D> = BTreeMap<String, D>;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Document {
    format: u32,
    #[serde(skip_serializing_if = "String::is_empty")]
    name: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    description: String,
    /// Without it, every slider that the preset sets is in effect.
    sliders_in_effect: Option<Vec<String>>,
    parameters: toml::Table,
    controller: DeskDocument,
    tone: Numbered<UserToneDocument>,
    pattern: Numbered<StyleDocument>,
    setup: Numbered<SetupDocument>,
    bank: Numbered<BankDocument>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    sounds: SourcesDocument,
}

impl Preset {
    /// The largest file: room for all that a preset may embed, as base64.
    pub const LARGEST_MEGABYTES: u64 = 256;

    /// Reads a preset's text.
    pub fn parse(text: &str) -> Result<Self> {
        let document: Document = document::read("preset", text)?;
        let mut state = State::default();
        read_slots(
            "pattern",
            &document.pattern,
            &mut *state.library.patterns,
            StyleDocument::style,
        )?;
        read_slots("tone", &document.tone, &mut *state.library.tones, |tone| {
            tone.tone().map(Some)
        })?;
        read_slots("setup", &document.setup, &mut *state.library.setups, SetupDocument::setup)?;
        read_slots("bank", &document.bank, &mut *state.library.banks, BankDocument::bank)?;
        parameters::read(&document.parameters, &mut state)?;
        document.controller.read_into(&mut state.desk).map_err(within("[controller]"))?;

        if let Some(ids) = &document.sliders_in_effect {
            let mut in_effect = [false; SLIDERS.len()];
            for id in ids {
                let index = SLIDERS.iter().position(|slider| slider.id().eq_ignore_ascii_case(id));
                in_effect[index.ok_or_else(|| {
                    mistake("sliders_in_effect", format!("`{id}` is not a DS slider"))
                })?] = true;
            }
            state.settings.set_sliders_in_effect(in_effect);
        }
        let sounds = read_sources(&document.sounds)?;
        Ok(Self { name: document.name, description: document.description, state, sounds })
    }

    /// Reads the text of the preset at `path`. The files that it refers to are also looked for
    /// beside it.
    pub fn parse_at(text: &str, path: &Path) -> Result<Self> {
        let (mut preset, folder) = (Self::parse(text)?, path.parent().unwrap_or(Path::new("")));
        preset.sounds.values_mut().for_each(|source| source.anchor(folder));
        Ok(preset)
    }

    /// Reads a preset's file, with any warning about its encoding.
    pub fn open(path: &Path) -> Result<(Self, Option<&'static str>)> {
        let Decoded { text, warning } = read_limited(path, Self::LARGEST_MEGABYTES)?;
        Ok((Self::parse_at(&text, path)?, warning))
    }

    /// The text form. It names every parameter, so that it never depends on a default.
    pub fn to_text(&self) -> String {
        let State { settings, desk, library } = &self.state;
        let sliders = SLIDERS.into_iter().zip(settings.sliders_in_effect());
        document::write(&Document {
            format: FORMAT_VERSION,
            name: self.name.clone(),
            description: self.description.clone(),
            sliders_in_effect: Some(
                sliders
                    .filter(|(_, in_effect)| *in_effect)
                    .map(|(slider, _)| slider.id())
                    .collect(),
            ),
            parameters: parameters::write(&self.state),
            controller: DeskDocument::new(desk),
            tone: write_slots(&*library.tones, |tone| tone.as_ref().map(UserToneDocument::new)),
            pattern: write_slots(&*library.patterns, |style| Some(StyleDocument::new(style))),
            setup: write_slots(&*library.setups, |setup| Some(SetupDocument::new(setup))),
            bank: write_slots(&*library.banks, |bank| Some(BankDocument::new(bank))),
            sounds: write_sources(&self.sounds),
        })
    }
}

fn read_slots<D, T>(
    what: &str,
    entries: &Numbered<D>,
    slots: &mut [T],
    read: fn(&D) -> Result<T>,
) -> Result<()> {
    for (number, entry) in entries {
        slots[numbered(what, number, slots.len())?] =
            read(entry).map_err(within(format!("{what} {number}")))?;
    }
    Ok(())
}

/// Empty slots are left out.
fn write_slots<D, T: Default + PartialEq>(slots: &[T], write: fn(&T) -> Option<D>) -> Numbered<D> {
    let empty = T::default();
    let used = (1..).zip(slots).filter(|(_, slot)| **slot != empty);
    used.filter_map(|(number, slot): (u8, _)| Some((format!("{number:02}"), write(slot)?)))
        .collect()
}
