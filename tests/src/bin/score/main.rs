//! Scores the General MIDI tones against FluidR3_GM, draws both, and fits the one to the other.
//! `docs/scoring.md` has the method.

mod distance;
mod fit;
mod notes;
mod player;
mod reference;
mod report;
mod sheet;
mod spectrogram;
mod tone_files;

use std::fs;
use std::path::PathBuf;
use std::sync::Mutex;

use anyhow::{Context, Result};
use clap::Parser;
use parlour_tests::programs::Program;
use rayon::prelude::*;

use reference::Reference;

const PROGRAMS_PER_SHEET: usize = 8;

/// Scores the General MIDI tones against FluidR3_GM and draws their spectrograms.
#[derive(Parser)]
#[command(bin_name = "cargo xtask score", args_override_self = true)]
struct Options {
    /// Numbers from 1 to 128; without any, all of them and the drums
    #[arg(value_parser = program)]
    programs: Vec<Program>,
    /// A bank file to score as well
    #[arg(long, value_name = "FILE")]
    rival: Option<PathBuf>,
    /// First refine the tones, and rewrite their files
    #[arg(long)]
    fit: bool,
    #[command(flatten)]
    effort: fit::Effort,
    /// The reference
    #[arg(long, value_name = "FILE")]
    sound_font: PathBuf,
    /// The folder of the tone files
    #[arg(long, value_name = "FOLDER")]
    tones: PathBuf,
    /// The folder for the sheets and the reference's measurements
    #[arg(long, value_name = "FOLDER")]
    output: PathBuf,
}

fn program(text: &str) -> Result<Program, &'static str> {
    text.parse().ok().and_then(Program::new).ok_or("a program is a number from 1 to 128")
}

fn main() -> Result<()> {
    let options = Options::parse();
    let everything = options.programs.is_empty();
    let programs = if everything { Program::all().collect() } else { options.programs.clone() };
    let reference = Reference {
        sound_font: options.sound_font.clone(),
        cache: options.output.join("reference"),
    };
    let rival = options.rival.as_ref().map(|path| {
        parlour_presets::sounds::bank(path).with_context(|| path.display().to_string())
    });
    let rival = rival.transpose()?;
    if options.fit {
        fit_all(&programs, &reference, &options)?;
    }

    let score = |&program: &Program| {
        let (layers, _) = tone_files::read(&options.tones, program)?;
        report::score(program, &layers, &reference, rival.as_ref())
    };
    let (scores, strips): (Vec<_>, Vec<_>) =
        programs.par_iter().map(score).collect::<Result<Vec<_>>>()?.into_iter().unzip();
    report::print_programs(&scores);
    if everything {
        report::print_drums(&reference)?;
    }
    fs::create_dir_all(&options.output)?;
    for strips in strips.chunks(PROGRAMS_PER_SHEET) {
        let [first, last] = [0, strips.len() - 1].map(|at| strips[at].0.number());
        sheet::draw(&options.output.join(format!("{first:03}-{last:03}.png")), strips)?;
    }
    println!("\nThe sheets are in {}", options.output.display());
    Ok(())
}

/// Each tone is written as soon as it is done, so an interrupted fit loses little.
fn fit_all(programs: &[Program], reference: &Reference, options: &Options) -> Result<()> {
    let (timbres, files) = (fit::Timbres::default(), Mutex::new(&options.tones));
    programs.par_iter().try_for_each(|&program| {
        let (layers, path) = tone_files::read(&files.lock().unwrap(), program)?;
        let wanted = reference.measure(Some(program), &notes::fitted(program))?;
        let fitted = fit::fit(program, &layers, &wanted, &timbres, &options.effort);
        eprintln!("{}: cost {:.2} to {:.2}", program.id(), fitted.cost_before, fitted.cost);
        let _writing = files.lock().unwrap();
        tone_files::write(&path, program, &fitted.layers)
    })
}
