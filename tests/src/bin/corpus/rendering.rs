//! One file rendered by the built command.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use parlour_tests::{Take, built};
use serde_json::Value;

/// A line of the trace.
pub struct Note {
    pub seconds: f64,
    pub part: u64,
    pub drum: bool,
    pub loaded: bool,
}

pub struct Rendering {
    pub take: Take,
    pub notes: Vec<Note>,
}

impl Rendering {
    /// Fails with the command's message if it does, or if the audio passes full scale.
    pub fn new(song: &Path, options: &[&str]) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let (audio, trace) = (folder.path().join("audio.wav"), folder.path().join("trace"));
        let mut command = Command::new(built::command());
        command.arg("render").arg(song).args(["--format", "f32"]).args(options);
        let output = command.arg("-o").arg(&audio).arg("--trace").arg(&trace).output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());

        let take = Take::read(&audio)?;
        ensure!(take.peak() <= 1.0, "the peak is {}", take.peak());
        let note = |line: &str| {
            let line: Value = serde_json::from_str(line)?;
            Ok(Note {
                seconds: line["sample"].as_f64().unwrap_or_default() / take.rate_hz,
                part: line["part"].as_u64().unwrap_or_default(),
                drum: line["pool"] == "rhythm",
                loaded: line["loaded"] == true,
            })
        };
        let notes = fs::read_to_string(trace)?.lines().map(note).collect::<Result<_>>()?;
        Ok(Self { take, notes })
    }
}
