//! Scores the General MIDI tones against FluidR3_GM.

use std::path::{self, Path};

use anyhow::Result;

use crate::prerequisites::{provide, succeeds};
use crate::workspace::{Workspace, cargo, run};

const SOUND_FONT: &str = "/usr/share/sounds/sf2/FluidR3_GM.sf2";

/// Paths among the options are relative to `started_in`.
pub fn score(workspace: &Workspace, started_in: &Path, options: &[String]) -> Result<()> {
    let has_own_copy = options.iter().any(|option| option.starts_with("--sound-font"));
    provide(&[
        ("fluidsynth", "FluidSynth", succeeds("fluidsynth", &["--version"])),
        ("fluid-soundfont-gm", "FluidR3_GM", has_own_copy || Path::new(SOUND_FONT).is_file()),
    ])?;
    run(cargo().args(["build", "--release", "--package", "parlour-tests", "--bin", "score"]))?;
    run(workspace
        .tool("score")
        .current_dir(started_in)
        .args(["--sound-font", SOUND_FONT, "--tones"])
        .arg(path::absolute("presets/data/tones")?)
        .arg("--output")
        .arg(workspace.target.join("score"))
        .args(options))
}
