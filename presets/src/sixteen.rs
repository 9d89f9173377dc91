//! Lists with an entry for each channel or fader.

use std::fmt::Display;
use std::ops::RangeInclusive;

use parlour_dsp::midi::Part;
use toml::Value;

use crate::document::{Result, mistake};

/// Absent, it leaves the default alone.
pub type Sixteen = Option<Vec<Value>>;

pub fn write<T: Copy, V: Into<Value>>(entries: &[T; 16], value: impl Fn(T) -> V) -> Sixteen {
    Some(entries.iter().map(|entry| value(*entry).into()).collect())
}

pub fn read<T>(
    key: &str,
    list: &Sixteen,
    entries: &mut [T; 16],
    entry: impl Fn(&Value) -> std::result::Result<T, String>,
) -> Result<()> {
    let Some(list) = list else { return Ok(()) };
    if list.len() != 16 {
        return Err(mistake(key, format!("it has {} entries; expected 16", list.len())));
    }
    for (index, value) in list.iter().enumerate() {
        entries[index] = entry(value)
            .map_err(|problem| mistake(format!("{key}, entry {}", index + 1), problem))?;
    }
    Ok(())
}

pub fn number<T: TryFrom<i64> + PartialOrd + Display>(
    value: &Value,
    range: RangeInclusive<T>,
) -> std::result::Result<T, String> {
    let number = value.as_integer().and_then(|number| T::try_from(number).ok());
    number.filter(|number| range.contains(number)).ok_or_else(|| out_of_range(value, &range))
}

pub fn out_of_range(value: &Value, range: &RangeInclusive<impl Display>) -> String {
    format!("{value} is not allowed; expected {} to {}", range.start(), range.end())
}

pub fn midi_value(value: &Value) -> std::result::Result<u8, String> {
    number(value, 0..=127)
}

pub fn channel(value: &Value) -> std::result::Result<Part, String> {
    number(value, 1..=16).map(|number: u8| Part::new(number - 1))
}
