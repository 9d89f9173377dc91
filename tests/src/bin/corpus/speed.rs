//! The whole process's CPU time beside FluidSynth's, with effects off in both.

use std::path::Path;

use anyhow::{Result, ensure};
use parlour_tests::peers::{self, TIMGM6MB};

const GOAL: f64 = 1.0 / 3.0;
const RUNS: usize = 5;

pub fn compare(song: &Path) -> Result<String> {
    ensure!(Path::new(TIMGM6MB).is_file(), "TimGM6mb is missing; --debian installs it");
    let folder = tempfile::tempdir()?;
    let output = folder.path().join("out.wav");
    let commands = [
        peers::parlour(None, song, &output, false),
        peers::fluidsynth(TIMGM6MB.as_ref(), song, &output, false),
    ];
    let [ours, peer] = peers::median_cpu_seconds(commands, RUNS)?;
    let finding =
        format!("{ours:.2} s against FluidSynth's {peer:.2} s, a ratio of {:.3}", ours / peer);
    ensure!(ours / peer <= GOAL, "{finding}; the goal is {GOAL:.3}");
    Ok(finding)
}
