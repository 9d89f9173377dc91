//! The `parlour` command.
#![forbid(unsafe_code)]

mod lists;
mod render;
mod sound_files;
mod stored;

use std::io;
use std::process::ExitCode;

use clap::{Args, Parser};

/// Parlour, a 1980s home keyboard: renders MIDI files and lists what it can play.
#[derive(Parser)]
#[command(name = "parlour", version)]
enum Command {
    /// Render MIDI files to WAV or FLAC
    Render(Box<render::Options>),
    /// Write a tone, a style, a setup or a template bank to a file
    Export(stored::Export),
    /// List the parameters
    Params(ListOptions),
    /// List the tones
    Tones(ListOptions),
    /// List the factory presets
    Presets(ListOptions),
}

#[derive(Args)]
struct ListOptions {
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Print a page of the manual
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
}

impl ListOptions {
    fn layout(&self) -> lists::Layout {
        match (self.json, self.markdown) {
            (true, _) => lists::Layout::Json,
            (_, true) => lists::Layout::Markdown,
            _ => lists::Layout::Table,
        }
    }
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Render(options) => render::run(&options),
        Command::Export(export) => export.run(),
        Command::Params(options) => lists::parameters(options.layout()),
        Command::Tones(options) => lists::tones(options.layout()),
        Command::Presets(options) => lists::presets(options.layout()),
    };
    // A list piped into `head` is no failure.
    let closed = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match outcome {
        Err(error) if !error.downcast_ref().is_some_and(closed) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
