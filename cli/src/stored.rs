//! Options that say which state to start from, and `parlour export`, which takes pieces out of one.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};
use parlour_dsp::controller::{SETUPS, USER_BANKS};
use parlour_dsp::parameters::Parameter;
use parlour_dsp::style::USER_PATTERNS;
use parlour_dsp::tone::{ToneId, ToneRef, USER_TONES};
use parlour_dsp::{Label, UserTone};
use parlour_presets::staged::write_text;
use parlour_presets::text::{LARGEST_MEGABYTES, read_limited, suggestion};
use parlour_presets::{FileError, Preset, factory, setup, style, templates, tones};

/// A place from 0, and the file to fill it from.
type Import = (usize, PathBuf);

#[derive(Args)]
pub struct Start {
    /// Start from a factory preset or a preset file
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<PathBuf>,
    /// Fill a user tone (1-64) from a tone file or an SBI patch; repeatable
    #[arg(long, value_name = "N=FILE", value_parser = import::<USER_TONES>)]
    tone: Vec<Import>,
    /// Fill a user pattern (1-16) from a pattern or style file; repeatable
    #[arg(long, visible_alias = "style", value_name = "N=FILE", value_parser = import::<USER_PATTERNS>)]
    pattern: Vec<Import>,
    /// Fill a controller setup (1-64) from a file; repeatable
    #[arg(long, value_name = "N=FILE", value_parser = import::<SETUPS>)]
    setup: Vec<Import>,
    /// Fill a user bank of exclusive templates (1-4) from a file; repeatable
    #[arg(long, value_name = "N=FILE", value_parser = import::<USER_BANKS>)]
    templates: Vec<Import>,
}

pub fn import<const COUNT: usize>(text: &str) -> Result<Import> {
    let (number, path) = text.split_once('=').context("expected N=FILE")?;
    let place = number.trim().parse().ok().filter(|number| (1..=COUNT).contains(number));
    Ok((
        place.with_context(|| format!("`{number}` is not a number from 1 to {COUNT}"))? - 1,
        path.into(),
    ))
}

fn read<T>(path: &Path, parse: fn(&str) -> Result<T, FileError>) -> Result<T> {
    let (text, name) = (read_reported(path, LARGEST_MEGABYTES)?, || path.display().to_string());
    parse(&text).with_context(name)
}

/// The warning comes first, because a wrong guess at the encoding may be why the text is refused.
fn read_reported(path: &Path, megabytes: u64) -> Result<String> {
    reported(path, read_limited(path, megabytes).map(|decoded| (decoded.text, decoded.warning)))
}

/// Puts a file's name before its error or its warning.
fn reported<T>(
    path: &Path,
    outcome: Result<(T, Option<&str>), impl Into<anyhow::Error>>,
) -> Result<T> {
    let (read, warning) =
        outcome.map_err(Into::into).with_context(|| path.display().to_string())?;
    warning.into_iter().for_each(|warning| eprintln!("warning: {}: {warning}", path.display()));
    Ok(read)
}

impl Start {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let imports =
            self.tone.iter().chain(&self.pattern).chain(&self.setup).chain(&self.templates);
        self.preset.iter().chain(imports.map(|(_, path)| path))
    }

    /// A file comes before a factory preset of the same name.
    pub fn preset(&self) -> Result<Preset> {
        let mut preset = match &self.preset {
            None => Preset::default(),
            Some(path) if path.is_file() => {
                let text = read_reported(path, Preset::LARGEST_MEGABYTES)?;
                Preset::parse_at(&text, path).with_context(|| path.display().to_string())?
            }
            Some(path) => {
                let name = path.to_string_lossy();
                let hint = || suggestion(&name, factory::presets().map(|preset| preset.name));
                let missing = || {
                    format!(
                        "{name}: there is no such file, and no factory preset of that name{}",
                        hint()
                    )
                };
                factory::preset(&name).with_context(missing)?
            }
        };
        let state = &mut preset.state;
        for (place, path) in &self.tone {
            state.library.tones[*place] = Some(reported(path, tones::open_user(path))?);
        }
        for (place, path) in &self.pattern {
            state.library.patterns[*place] = read(path, style::parse)?;
        }
        for (place, path) in &self.setup {
            state.library.setups[*place] = read(path, setup::parse)?;
        }
        for (place, path) in &self.templates {
            state.library.banks[*place] = read(path, templates::parse)?;
        }
        Ok(preset)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// An FM tone, by name: "GM 5", "User 3". A file that ends in .sbi gets an SBI patch
    Tone,
    /// A factory style or a user pattern, by name: "Bossa Nova", "User 3"
    #[value(alias = "pattern")]
    Style,
    /// A controller setup, 1-64
    Setup,
    /// A bank of exclusive templates, 1-16
    Templates,
}

#[derive(Args)]
pub struct Export {
    kind: Kind,
    /// Its name or number
    which: String,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    start: Start,
}

impl Export {
    pub fn run(&self) -> Result<()> {
        let (mut state, factory) = (self.start.preset()?.state, factory::all());
        let output = fs::canonicalize(&self.output).ok();
        if output.is_some()
            && self.start.files().any(|input| fs::canonicalize(input).ok() == output)
        {
            bail!("{}: it would be both an input and the output", self.output.display());
        }
        let mut select = |parameter: Parameter| {
            let value = parameter.values().parse(&self.which)?;
            state.settings.set(parameter, value);
            anyhow::Ok(value as usize)
        };
        let text = match self.kind {
            Kind::Tone => {
                let id = ToneId::from_index(select(Parameter::ORCHESTRA)?);
                let user = match (id.user_slot(), state.tone(id, &factory.sounds)) {
                    (Some(slot), _) => state.library.tones[slot]
                        .clone()
                        .with_context(|| format!("{id} is empty"))?,
                    (_, Some(ToneRef::Fm(tone))) => {
                        UserTone { name: Label::cut(&id.short_name()), tone: tone.clone() }
                    }
                    _ => bail!("{id} is not an FM tone"),
                };
                return reported(
                    &self.output,
                    anyhow::Ok(((), tones::save_user(&self.output, &user)?)),
                );
            }
            Kind::Style => select(Parameter::RhythmStyle)
                .map(|_| style::to_text(state.style(&factory.styles)))?,
            Kind::Setup => {
                let place = select(Parameter::Setup)?.checked_sub(1).context("Off is no setup")?;
                setup::to_text(&state.library.setups[place])
            }
            Kind::Templates => {
                select(Parameter::FaderBank)?;
                templates::to_text(
                    state.template_bank(&factory.banks).context("that bank is empty")?,
                )
            }
        };
        write_text(&self.output, &text)
    }
}
