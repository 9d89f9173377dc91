//! `parlour params`, `tones` and `presets`.

use std::io::{self, Write};

use anyhow::Result;
use parlour_dsp::parameters::{Parameter, Values};
use parlour_dsp::tone::ToneId;
use parlour_presets::factory;
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Table,
    Json,
    Markdown,
}

/// One entry of a list: its JSON object, and its cells in the table.
type Entry<const COLUMNS: usize> = (Value, [String; COLUMNS]);

pub fn parameters(layout: Layout) -> Result<()> {
    let entry = |parameter: Parameter| {
        let values = parameter.values();
        let default = values.format(parameter.default());
        let mut object = json!({
            "id": parameter.id(), "name": parameter.name(), "group": parameter.group(), "default": default,
        });
        match values {
            Values::Number { min, max, unit, .. } => {
                (object["min"], object["max"], object["unit"]) =
                    (json!(min), json!(max), json!(unit));
            }
            Values::List { names, .. } => object["values"] = json!(names),
            Values::Optional { count } => {
                object["values"] = (0..=count).map(|number| values.format(number.into())).collect()
            }
            Values::Tone => object["values"] = ToneId::all().map(|id| id.to_string()).collect(),
        }
        (object, [parameter.id(), parameter.name(), default, values.describe()])
    };
    print(
        layout,
        "Parameters",
        ["ID", "NAME", "DEFAULT", "VALUES"],
        Parameter::all().map(entry).collect(),
    )
}

pub fn tones(layout: Layout) -> Result<()> {
    let sounds = factory::all().sounds;
    let entry = |id: ToneId| {
        let (bank, program) = id.bank_and_program().unzip();
        let (name, family) = (id.to_string(), id.family().name());
        let cell =
            |number: Option<u8>| number.map_or_else(String::new, |number| number.to_string());
        let object = json!({ "name": name, "family": family, "bank": bank, "program": program });
        (object, [name, family.to_owned(), cell(bank), cell(program)])
    };
    let entries = ToneId::all().filter(|&id| sounds.get(id).is_some()).map(entry);
    print(layout, "Tones", ["NAME", "FAMILY", "BANK", "PROGRAM (FROM 0)"], entries.collect())
}

pub fn presets(layout: Layout) -> Result<()> {
    let entries = factory::presets().map(|preset| {
        let object = json!({ "name": preset.name, "description": preset.description });
        (object, [preset.name, preset.description])
    });
    print(layout, "Presets", ["NAME", "DESCRIPTION"], entries.collect())
}

fn print<const COLUMNS: usize>(
    layout: Layout,
    title: &str,
    headings: [&str; COLUMNS],
    entries: Vec<Entry<COLUMNS>>,
) -> Result<()> {
    let (objects, mut rows): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
    let mut out = io::stdout().lock();
    if layout == Layout::Json {
        return Ok(writeln!(out, "{:#}", Value::Array(objects))?);
    }
    if layout == Layout::Markdown {
        let headings =
            headings.map(|heading| heading[..1].to_owned() + &heading[1..].to_lowercase());
        writeln!(out, "# {title}\n\n`cargo xtask manual` writes this page from the program.\n")?;
        writeln!(out, "| {} |\n{}|", headings.join(" | "), "|---".repeat(COLUMNS))?;
        return Ok(rows.iter().try_for_each(|row| writeln!(out, "| {} |", row.join(" | ")))?);
    }
    rows.insert(0, headings.map(str::to_owned));
    let widths: [usize; COLUMNS] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    for row in rows {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        writeln!(out, "{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}
