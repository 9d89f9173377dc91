//! The controller's setups as TOML. `docs/files.md` has the format.

use std::collections::BTreeMap;

use parlour_dsp::controller::Setup;
use parlour_dsp::midi::Part;
use serde::{Deserialize, Serialize};
use toml::Value;

use crate::document::{self, FORMAT_VERSION, Result, label, mistake, numbered};
use crate::sixteen::{self, Sixteen};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SetupDocument {
    /// Left out where the setup is part of a preset.
    format: Option<u32>,
    name: String,
    volumes: Sixteen,
    master: Option<Value>,
    sends_volumes: Option<bool>,
    conversion: Sixteen,
    locks_faders: bool,
    /// By channel, and counted from 1 like the General MIDI names.
    programs: BTreeMap<String, Value>,
}

/// Reads a setup file.
pub fn parse(text: &str) -> Result<Setup> {
    document::read::<SetupDocument>("setup", text)?.setup()
}

/// Writes a setup file.
pub fn to_text(setup: &Setup) -> String {
    document::write(&SetupDocument { format: Some(FORMAT_VERSION), ..SetupDocument::new(setup) })
}

impl SetupDocument {
    pub fn new(setup: &Setup) -> Self {
        let program = |(channel, program): (u8, Option<u8>)| {
            Some((format!("{channel:02}"), (program? + 1).into()))
        };
        Self {
            format: None,
            name: setup.name.to_string(),
            volumes: sixteen::write(&setup.volumes, Value::from),
            master: Some(setup.master.into()),
            sends_volumes: Some(setup.sends_volumes),
            conversion: sixteen::write(&setup.conversion, Part::number),
            locks_faders: setup.locks_faders,
            programs: (1..).zip(setup.programs).filter_map(program).collect(),
        }
    }

    pub fn setup(&self) -> Result<Setup> {
        let mut setup =
            Setup { name: label(&self.name)?, locks_faders: self.locks_faders, ..Setup::default() };
        setup.sends_volumes = self.sends_volumes.unwrap_or(setup.sends_volumes);
        sixteen::read("volumes", &self.volumes, &mut setup.volumes, sixteen::midi_value)?;
        sixteen::read("conversion", &self.conversion, &mut setup.conversion, sixteen::channel)?;
        if let Some(master) = &self.master {
            setup.master =
                sixteen::midi_value(master).map_err(|problem| mistake("master", problem))?;
        }
        for (channel, program) in &self.programs {
            let program = sixteen::number(program, 1..=128)
                .map_err(|problem| mistake(format!("programs, channel {channel}"), problem))?;
            setup.programs[numbered("programs, channel", channel, Part::COUNT)?] =
                Some(program - 1);
        }
        Ok(setup)
    }
}
