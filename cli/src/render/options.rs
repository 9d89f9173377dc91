//! The options of `parlour render`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, value_parser};
use parlour_cli::audio_file::SampleFormat;
use parlour_cli::player::Move;
use parlour_presets::find_parameter;

use crate::sound_files::SoundFiles;
use crate::stored::Start;

#[derive(Args)]
pub struct Options {
    /// MIDI files
    #[arg(required = true, value_name = "SONG.mid")]
    pub songs: Vec<PathBuf>,
    /// A .wav or .flac file, or a folder when there are several songs
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Sample rate
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = value_parser!(u32).range(8_000..=384_000))]
    pub rate: u32,
    /// Frames rendered at a time; it never changes the audio
    #[arg(long, value_name = "FRAMES", default_value_t = 512, value_parser = value_parser!(u32).range(1..=1 << 20))]
    pub block: u32,
    /// Sample format
    #[arg(long, default_value = "24", ignore_case = true)]
    pub format: SampleFormat,
    #[command(flatten)]
    pub start: Start,
    #[command(flatten)]
    pub sounds: SoundFiles,
    /// Move a parameter before the song starts; repeatable, applied in order
    #[arg(long, value_name = "ID=VALUE", value_parser = parse_set)]
    pub set: Vec<Move>,
    /// Move a parameter at a time in the song; repeatable
    #[arg(long, value_name = "SECONDS:ID=VALUE", value_parser = parse_at, allow_hyphen_values = true)]
    pub at: Vec<Move>,
    /// Also write one file per sounding part into this folder
    #[arg(long, value_name = "DIR")]
    pub stems: Option<PathBuf>,
    /// Write what the controller's OUT 1 carried
    #[arg(long, value_name = "FILE.mid")]
    pub out1: Option<PathBuf>,
    /// Write what the controller's OUT 2 carried
    #[arg(long, value_name = "FILE.mid")]
    pub out2: Option<PathBuf>,
    /// Write a JSON line for each note that is given a channel
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Write the state at the end of the song, with any recorded pattern, as a preset
    #[arg(long, value_name = "FILE.toml")]
    pub save_preset: Option<PathBuf>,
}

fn parse_set(text: &str) -> Result<Move> {
    let (id, value) = text.split_once('=').context("expected ID=VALUE")?;
    let parameter = find_parameter(id)?;
    Ok(Move { seconds: None, parameter, value: parameter.values().parse(value)? })
}

fn parse_at(text: &str) -> Result<Move> {
    let (time, assignment) = text.split_once(':').context("expected SECONDS:ID=VALUE")?;
    let seconds = time.trim().parse().ok().filter(|seconds| (0.0..f64::INFINITY).contains(seconds));
    let seconds =
        seconds.with_context(|| format!("`{time}` is not a time in seconds from 0 up"))?;
    Ok(Move { seconds: Some(seconds), ..parse_set(assignment)? })
}
