//! Banks of system exclusive templates as TOML. `docs/files.md` has the format.

use std::collections::BTreeMap;

use parlour_dsp::controller::{Template, TemplateBank};
use serde::{Deserialize, Serialize};

use crate::document::{self, FORMAT_VERSION, Result, label, mistake, numbered, within};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct BankDocument {
    /// Left out where the bank is part of a preset.
    format: Option<u32>,
    name: String,
    fader: BTreeMap<String, TemplateDocument>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct TemplateDocument {
    #[serde(default)]
    name: String,
    bytes: String,
}

/// Reads a bank file.
pub fn parse(text: &str) -> Result<TemplateBank> {
    document::read::<BankDocument>("template bank", text)?.bank()
}

/// Writes a bank file.
pub fn to_text(bank: &TemplateBank) -> String {
    document::write(&BankDocument { format: Some(FORMAT_VERSION), ..BankDocument::new(bank) })
}

impl BankDocument {
    pub fn new(bank: &TemplateBank) -> Self {
        let used =
            (1..).zip(&bank.templates).filter(|(_, template)| **template != Template::default());
        let entry = |(number, template): (u8, &Template)| {
            (
                format!("{number:02}"),
                TemplateDocument { name: template.name.to_string(), bytes: template.to_string() },
            )
        };
        Self { format: None, name: bank.name.to_string(), fader: used.map(entry).collect() }
    }

    pub fn bank(&self) -> Result<TemplateBank> {
        let mut bank = TemplateBank { name: label(&self.name)?, ..TemplateBank::default() };
        for (number, entry) in &self.fader {
            let (template, place) =
                (&mut bank.templates[numbered("fader", number, 16)?], format!("fader {number}"));
            template.name = label(&entry.name).map_err(within(&place))?;
            template.set_text(&entry.bytes).map_err(|error| mistake(place, error))?;
        }
        Ok(bank)
    }
}
