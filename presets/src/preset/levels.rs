//! The `[controller.levels]` table of a preset: what the faders have set in the internal sound.

use std::ops::RangeInclusive;

use parlour_dsp::controller::{Level, Levels};
use toml::{Table, Value};

use crate::document::{Result, mistake};
use crate::sixteen;
use crate::text::suggestion;

const MASTER_VOLUME: &str = "master_volume";
const MASTER_CENTS: &str = "master_cents";
const MASTER_SEMITONES: &str = "master_semitones";

const fn key(level: Level) -> &'static str {
    match level {
        Level::Modulation => "modulation",
        Level::Expression => "expression",
        Level::Bend => "bend",
        Level::Pressure => "pressure",
        Level::Portamento => "portamento",
        Level::PortamentoTime => "portamento_time",
        Level::Resonance => "resonance",
        Level::ReleaseTime => "release_time",
        Level::AttackTime => "attack_time",
        Level::Brightness => "brightness",
        Level::FineTuning => "fine_tuning",
        Level::CoarseTuning => "coarse_tuning",
    }
}

fn entries(levels: &Levels) -> impl Iterator<Item = (String, Value)> {
    let master = [
        (MASTER_VOLUME, levels.master_volume.into()),
        (MASTER_CENTS, levels.master_cents.into()),
        (MASTER_SEMITONES, levels.master_semitones.into()),
    ];
    let lists = levels.parts.map(|values| Value::from(values.map(i64::from).to_vec()));
    let parts = Level::ALL.map(key).into_iter().zip(lists);
    master.into_iter().chain(parts).map(|(key, value)| (key.to_owned(), value))
}

/// What is at rest is left out.
pub fn write(levels: &Levels) -> Table {
    let at_rest = Levels::default();
    let pairs = entries(levels).zip(entries(&at_rest));
    pairs.filter(|(entry, at_rest)| entry != at_rest).map(|(entry, _)| entry).collect()
}

pub fn read(table: &Table) -> Result<Levels> {
    let mut levels = Levels::default();
    for (name, value) in table {
        let place = format!("levels, {name}");
        let wrong = |problem| mistake(&place, problem);
        match name.to_ascii_lowercase().as_str() {
            MASTER_VOLUME => levels.master_volume = real(value, 0.0..=127.0).map_err(wrong)?,
            MASTER_CENTS => levels.master_cents = real(value, -102.4..=102.4).map_err(wrong)?,
            MASTER_SEMITONES => {
                levels.master_semitones = sixteen::number(value, -64..=63).map_err(wrong)?
            }
            _ => {
                let level =
                    Level::ALL.into_iter().find(|level| key(*level).eq_ignore_ascii_case(name));
                let level = level.ok_or_else(|| {
                    let hint = suggestion(name, entries(&levels).map(|(key, _)| key));
                    wrong(format!("there is no such level{hint}"))
                })?;
                let list = value.as_array().cloned();
                let list = list.ok_or_else(|| wrong("expected a list of 16".to_owned()))?;
                sixteen::read(&place, &Some(list), &mut levels.parts[level as usize], |value| {
                    sixteen::number(value, 0..=level.top())
                })?;
            }
        }
    }
    Ok(levels)
}

fn real(value: &Value, range: RangeInclusive<f32>) -> std::result::Result<f32, String> {
    let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
    let number = number.map(|number| number as f32).filter(|number| range.contains(number));
    number.ok_or_else(|| sixteen::out_of_range(value, &range))
}
