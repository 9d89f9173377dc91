//! Renders every MIDI file in some folders with the built command, and checks the results.

mod expectations;
mod rendering;
#[cfg(unix)]
mod speed;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use rendering::Rendering;

const SONG_LEVEL_DB: RangeInclusive<f64> = -30.0..=-12.0;

/// Melodic notes, and those of them whose tone was not loaded, in Extended and in Classic.
#[derive(Default)]
struct Skips([(usize, usize); 2]);

fn main() -> Result<ExitCode> {
    let mut files = Vec::new();
    for folder in env::args_os().skip(1).map(PathBuf::from) {
        collect(&folder, &mut files).with_context(|| folder.display().to_string())?;
    }
    ensure!(!files.is_empty(), "there are no MIDI files in those folders");
    files.sort();

    let (mut skips, mut passed, mut failed) = (Skips::default(), 0, 0);
    let mut report = |name: &str, outcome: Result<String>| match outcome {
        Ok(finding) => {
            passed += 1;
            println!("ok      {name}: {finding}");
        }
        Err(error) => {
            failed += 1;
            println!("FAILED  {name}: {error:#}");
        }
    };
    for file in &files {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        match name.strip_prefix("test-") {
            Some(test) => report(&name, expectations::check(test, file)),
            // A test of something else is no song, so it need not be as loud as one.
            None if name.ends_with("test") => {
                report(&name, Rendering::new(file, &[]).map(|_| "plays".to_owned()))
            }
            None => report(&name, check_song(file, &mut skips)),
        }
        #[cfg(unix)]
        if name == "keep_on_rolling" {
            report("CPU time", speed::compare(file));
        }
    }
    for (mode, (notes, skipped)) in ["Extended", "Classic"].into_iter().zip(skips.0) {
        if notes > 0 {
            println!(
                "{mode}: {:.1} % of loads skipped in {notes} melodic notes",
                100.0 * skipped as f64 / notes as f64
            );
        }
    }
    println!("{passed} passed, {failed} failed");
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if path.is_dir() {
            collect(&path, files)?;
        } else if ["mid", "midi", "kar", "rmi"].iter().any(|known| extension == *known) {
            files.push(path);
        }
    }
    Ok(())
}

fn check_song(file: &Path, skips: &mut Skips) -> Result<String> {
    let renderings =
        [Rendering::new(file, &[])?, Rendering::new(file, &["--set", "voices.mode=Classic"])?];
    for (rendering, (notes, skipped)) in renderings.iter().zip(&mut skips.0) {
        let melodic = rendering.notes.iter().filter(|note| !note.drum);
        *notes += melodic.clone().count();
        *skipped += melodic.filter(|note| !note.loaded).count();
    }
    let take = &renderings[0].take;
    let level = take.rms_db(0.0..take.seconds());
    ensure!(SONG_LEVEL_DB.contains(&level), "{level:.1} dBFS RMS is outside {SONG_LEVEL_DB:?}");
    Ok(format!("{:.0} s, {level:.1} dBFS RMS, peak {:.2}", take.seconds(), take.peak()))
}
