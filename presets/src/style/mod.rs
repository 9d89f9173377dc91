//! Styles and user patterns as TOML. `docs/files.md` has the format.

mod drums;
mod grid;
mod lines;

#[cfg(test)]
mod tests;

use parlour_dsp::style::{MOST_STEPS, Meter, Role, Section, Style};
use serde::{Deserialize, Serialize};

use crate::document::{self, FORMAT_VERSION, Result, label, mistake, within};
use grid::Grid;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct StyleDocument {
    /// Left out where the style is part of a preset.
    format: Option<u32>,
    name: String,
    meter: Meter,
    steps_per_beat: Option<u8>,
    swing: Option<u8>,
    landing: Option<String>,
    a: Option<SectionDocument>,
    b: Option<SectionDocument>,
    fill: Option<SectionDocument>,
    intro: Option<SectionDocument>,
    ending: Option<SectionDocument>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SectionDocument {
    bass: Option<String>,
    chord: Option<String>,
    drums: toml::Table,
}

/// Reads a style or pattern file.
pub fn parse(text: &str) -> Result<Style> {
    document::read::<StyleDocument>("style", text)?.style()
}

/// Writes a style or pattern file.
pub fn to_text(style: &Style) -> String {
    document::write(&StyleDocument { format: Some(FORMAT_VERSION), ..StyleDocument::new(style) })
}

fn grid(style: &Style, bars: usize) -> Grid {
    Grid { steps_per_beat: style.steps_per_beat(), steps_per_bar: style.steps_per_bar(), bars }
}

impl StyleDocument {
    pub fn new(style: &Style) -> Self {
        let [a, b, fill, intro, ending] = Role::ALL.map(|role| {
            let section = style.section(role)?;
            let grid = grid(style, section.bars());
            let (bass, chord) =
                (lines::write(&section.bass, grid), lines::write(&section.chord, grid));
            Some(SectionDocument {
                bass: Some(bass),
                chord: Some(chord),
                drums: drums::write(section, grid),
            })
        });
        Self {
            format: None,
            name: style.name.to_string(),
            meter: style.meter,
            steps_per_beat: Some(style.steps_per_beat() as u8),
            swing: Some(if style.swings_sixteenths { 16 } else { 8 }),
            landing: style.landing.map(drums::name),
            a,
            b,
            fill,
            intro,
            ending,
        }
    }

    pub fn style(&self) -> Result<Style> {
        let either = |key: &str, value: Option<u8>, other: u8| match value.unwrap_or(8) {
            value if value == 8 || value == other => Ok(value == other),
            value => Err(mistake(key, format!("{value} is not allowed; expected 8 or {other}"))),
        };
        let mut style =
            Style::empty(self.meter, either("steps_per_beat", self.steps_per_beat, 12)?);
        style.name = label(&self.name)?;
        style.swings_sixteenths = either("swing", self.swing, 16)?;
        style.landing = self
            .landing
            .as_deref()
            .map(drums::find)
            .transpose()
            .map_err(|problem| mistake("landing", problem))?;

        let sections = [
            ("a", &self.a),
            ("b", &self.b),
            ("fill", &self.fill),
            ("intro", &self.intro),
            ("ending", &self.ending),
        ];
        for (role, (title, document)) in Role::ALL.into_iter().zip(sections) {
            match document {
                Some(document) => {
                    *style.section_mut(role) =
                        document.section(role, &style).map_err(within(format!("[{title}]")))?
                }
                None if role == Role::VariationA => {
                    return Err(mistake("[a]", "a style needs this section"));
                }
                None => {}
            }
        }
        Ok(style)
    }
}

impl SectionDocument {
    fn section(&self, role: Role, style: &Style) -> Result<Section> {
        let is_variation = matches!(role, Role::VariationA | Role::VariationB);
        let texts = self.bass.iter().chain(&self.chord).map(String::as_str);
        let mut texts = texts.chain(self.drums.values().filter_map(toml::Value::as_str));
        let mut section = Section::plain(style.steps_per_bar());
        section.two_bars =
            is_variation || (role != Role::Fill && texts.any(|text| grid::bars(text).len() > 1));
        if !is_variation {
            (section.bass, section.chord) = ([None; MOST_STEPS], [None; MOST_STEPS]);
        }

        let grid = grid(style, section.bars());
        if let Some(text) = &self.bass {
            section.bass = lines::read(text, grid).map_err(within("bass"))?;
        }
        if let Some(text) = &self.chord {
            section.chord = lines::read(text, grid).map_err(within("chord"))?;
        }
        drums::read(&self.drums, grid, &mut section)?;
        Ok(section)
    }
}
