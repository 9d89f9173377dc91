//! The `[controller]` table of a preset.

use std::collections::BTreeMap;

use parlour_dsp::controller::{Binding, Desk, Outs};
use parlour_dsp::midi::{Key, Part};
use parlour_dsp::parameters::{Choice, FaderMode, LearnTarget, Parameter};
use serde::{Deserialize, Serialize};
use toml::Value;

use super::levels;
use crate::document::{Result, mistake};
use crate::sixteen::{self, Sixteen};

const OUTS: [(Outs, &str); 4] =
    [(Outs::First, "1"), (Outs::Second, "2"), (Outs::Both, "both"), (Outs::Neither, "neither")];

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DeskDocument {
    conversion: Sixteen,
    channel_outs: Sixteen,
    split_channels: Sixteen,
    balance_keys: Sixteen,
    /// By the mode's name.
    faders: BTreeMap<String, Sixteen>,
    /// By the id of the parameter that is moved.
    learned: BTreeMap<String, Knob>,
    /// Without it, the levels are those that the preset's faders set.
    levels: Option<toml::Table>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Knob {
    channel: Value,
    cc: Value,
}

fn targets() -> impl Iterator<Item = Parameter> {
    LearnTarget::ALL.iter().filter_map(|target| target.parameter())
}

impl DeskDocument {
    pub fn new(desk: &Desk) -> Self {
        let mode = |mode: &FaderMode| {
            (
                FaderMode::VALUES.format((*mode).into()),
                sixteen::write(&desk.faders[*mode as usize], Value::from),
            )
        };
        let knob = |(target, binding): (Parameter, Option<Binding>)| {
            binding.map(|Binding { part, number }| {
                (target.id(), Knob { channel: part.number().into(), cc: number.into() })
            })
        };
        Self {
            conversion: sixteen::write(&desk.conversion, Part::number),
            channel_outs: sixteen::write(&desk.channel_outs, |outs| OUTS[outs as usize].1),
            split_channels: sixteen::write(&desk.split_channels, Value::from),
            balance_keys: sixteen::write(&desk.balance_keys, Key::number),
            faders: FaderMode::ALL.iter().map(mode).collect(),
            learned: targets().zip(desk.bindings).filter_map(knob).collect(),
            levels: Some(levels::write(&desk.faders.levels)),
        }
    }

    pub fn read_into(&self, desk: &mut Desk) -> Result<()> {
        sixteen::read("conversion", &self.conversion, &mut desk.conversion, sixteen::channel)?;
        sixteen::read("balance_keys", &self.balance_keys, &mut desk.balance_keys, |key| {
            sixteen::midi_value(key).map(Key::new)
        })?;
        sixteen::read("split_channels", &self.split_channels, &mut desk.split_channels, |value| {
            value.as_bool().ok_or_else(|| format!("{value} is not allowed; expected true or false"))
        })?;
        sixteen::read("channel_outs", &self.channel_outs, &mut desk.channel_outs, |value| {
            let text = value.as_str().map_or_else(|| value.to_string(), str::to_lowercase);
            let found = OUTS.iter().find(|(_, name)| *name == text);
            found.map(|(outs, _)| *outs).ok_or_else(|| {
                format!("{value} is not allowed; expected 1, 2, \"both\" or \"neither\"")
            })
        })?;
        for (name, values) in &self.faders {
            let mode = FaderMode::VALUES.parse(name).map_err(|error| mistake("faders", error))?;
            let faders = &mut desk.faders[FaderMode::from_value(mode) as usize];
            sixteen::read(&format!("faders, {name}"), values, faders, sixteen::midi_value)?;
        }
        if let Some(table) = &self.levels {
            desk.faders.levels = levels::read(table)?;
        }
        for (id, knob) in &self.learned {
            let wrong = |problem| mistake(format!("learned, {id}"), problem);
            let index = targets().position(|target| target.id().eq_ignore_ascii_case(id));
            let index = index.ok_or_else(|| {
                wrong("only the faders and the DS sliders can be learned".to_owned())
            })?;
            let (part, number) = (
                sixteen::channel(&knob.channel).map_err(wrong)?,
                sixteen::number(&knob.cc, 0..=119).map_err(wrong)?,
            );
            desk.bindings[index] = Some(Binding { part, number });
        }
        Ok(())
    }
}
