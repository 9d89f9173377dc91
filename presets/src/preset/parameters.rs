//! The `[parameters]` table of a preset: ids, and values as displayed.

use parlour_dsp::State;
use parlour_dsp::parameters::Parameter;
use toml::{Table, Value};

use crate::document::{FileError, mistake};
use crate::text::suggestion;

/// An id that is not in the parameter table.
#[derive(Debug, thiserror::Error)]
#[error("there is no parameter `{0}`{hint}", hint = suggestion(.0, Parameter::all().map(Parameter::id)))]
pub struct UnknownParameter(String);

/// Finds a parameter by its id, in any letter case.
pub fn find_parameter(id: &str) -> Result<Parameter, UnknownParameter> {
    Parameter::from_id(id).ok_or_else(|| UnknownParameter(id.to_owned()))
}

pub fn write(state: &State) -> Table {
    let text = |parameter: Parameter| parameter.values().format(state.settings.get(parameter));
    Parameter::all().map(|parameter| (parameter.id(), text(parameter).into())).collect()
}

/// The order of the lines does not matter: the values take effect as if set on one sample.
pub fn read(table: &Table, state: &mut State) -> Result<(), FileError> {
    let mut values = [None; Parameter::COUNT];
    collect("", table, &mut values)?;
    let named = || {
        Parameter::in_order_of_effect()
            .filter_map(|parameter| Some((parameter, values[parameter.index()]?)))
    };
    for (parameter, value) in named().filter(|(parameter, _)| *parameter != Parameter::RhythmClear)
    {
        state.set(parameter, value);
    }
    // A fader or a setup sets other parameters too, but what the preset names itself comes first.
    named().for_each(|(parameter, value)| state.settings.set(parameter, value));
    Ok(())
}

/// An id such as `part1.tone` is a nested table to TOML unless it is quoted; both forms work.
fn collect(prefix: &str, table: &Table, values: &mut [Option<f32>]) -> Result<(), FileError> {
    for (key, value) in table {
        let id = format!("{prefix}{key}");
        let text = match value {
            Value::Table(inner) => {
                collect(&format!("{id}."), inner, values)?;
                continue;
            }
            Value::String(text) => text.clone(),
            Value::Boolean(on) => if *on { "On" } else { "Off" }.to_owned(),
            other => other.to_string(),
        };
        let parameter = find_parameter(&id).map_err(|error| mistake("[parameters]", error))?;
        let value = parameter.values().parse(&text).map_err(|error| mistake(id, error))?;
        if values[parameter.index()].replace(value).is_some() {
            return Err(mistake(parameter.id(), "it is set twice"));
        }
    }
    Ok(())
}
