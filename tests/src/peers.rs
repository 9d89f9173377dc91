//! The built command and FluidSynth as whole processes, set up alike.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{Take, built};

/// Where Debian puts this bank.
pub const TIMGM6MB: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";
/// Where Debian puts this bank.
pub const FLUID_R3: &str = "/usr/share/sounds/sf2/FluidR3_GM.sf2";

/// Renders a song at 48 kHz.
pub fn parlour(bank: Option<&Path>, song: &Path, output: &Path, effects: bool) -> Command {
    let mut command = Command::new(built::command());
    command.arg("render").arg(song).arg("-o").arg(output);
    command.args(["--set", if effects { "effects=On" } else { "effects=Off" }]);
    command.args(bank.into_iter().flat_map(|bank| [Path::new("--bank"), bank]));
    command
}

/// Renders a song at 48 kHz.
pub fn fluidsynth(bank: &Path, song: &Path, output: &Path, effects: bool) -> Command {
    let (mut command, switch) = (Command::new("fluidsynth"), if effects { "1" } else { "0" });
    command.args(["-ni", "-q", "-r", "48000", "-R", switch, "-C", switch, "-F"]);
    command.arg(output).arg(bank).arg(song);
    command
}

/// Runs a command to its end, and fails with what it said if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(())
}

/// A song on a bank, by Parlour and then by FluidSynth.
pub fn both(bank: &Path, song: &Path, effects: bool) -> Result<[Take; 2]> {
    let folder = tempfile::tempdir()?;
    let output = folder.path().join("out.wav");
    run(parlour(Some(bank), song, &output, effects).args(["--format", "f32"]))?;
    let ours = Take::read(&output)?;
    run(fluidsynth(bank, song, &output, effects).args(["-O", "float"]))?;
    Ok([ours, Take::read(&output)?])
}

/// The user and system time of each command. Taking turns gives all the same share of whatever
/// else the machine is doing.
#[cfg(unix)]
pub fn median_cpu_seconds<const COUNT: usize>(
    mut commands: [Command; COUNT],
    runs: usize,
) -> Result<[f64; COUNT]> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let used = || {
        getrusage(UsageWho::RUSAGE_CHILDREN).map(|usage| usage.user_time() + usage.system_time())
    };
    let mut times = [(); COUNT].map(|()| Vec::new());
    for _ in 0..runs {
        for (times, command) in times.iter_mut().zip(&mut commands) {
            let before = used()?;
            run(command)?;
            times.push((used()? - before).num_microseconds() as f64 / 1e6);
        }
    }
    Ok(times.map(|times| crate::measure::percentile(times, 0.5)))
}

/// The memory that this process holds now, and the most that it has held, in bytes. Linux only.
pub fn resident_bytes() -> Result<[f64; 2]> {
    resident_bytes_of(std::process::id())
}

/// The same for another process.
pub fn resident_bytes_of(process: u32) -> Result<[f64; 2]> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let field = |name: &str| {
        let line = status.lines().find_map(|line| line.strip_prefix(name))?;
        line.trim().trim_end_matches(" kB").parse::<f64>().ok().map(|kilobytes| kilobytes * 1024.0)
    };
    field("VmRSS:").zip(field("VmHWM:")).map(<[f64; 2]>::from).context("no memory figures")
}

/// The MIDI files in a folder, by name.
pub fn songs(folder: &Path) -> Result<Vec<std::path::PathBuf>> {
    let files = std::fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let mut songs: Vec<_> = files.filter(|path| path.extension() == Some("mid".as_ref())).collect();
    songs.sort();
    Ok(songs)
}
