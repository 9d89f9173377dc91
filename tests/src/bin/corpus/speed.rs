//! The whole process's CPU time beside FluidSynth's, with effects off in both.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use parlour_tests::built;

const SOUND_FONT: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";
const GOAL: f64 = 1.0 / 3.0;
const RUNS: usize = 5;

fn cpu_seconds(command: &mut Command) -> Result<f64> {
    let used = || {
        getrusage(UsageWho::RUSAGE_CHILDREN).map(|usage| usage.user_time() + usage.system_time())
    };
    let before = used()?;
    let status = command.output().with_context(|| format!("cannot start {command:?}"))?.status;
    ensure!(status.success(), "{command:?} failed");
    Ok((used()? - before).num_microseconds() as f64 / 1e6)
}

pub fn compare(song: &Path) -> Result<String> {
    ensure!(Path::new(SOUND_FONT).is_file(), "TimGM6mb is missing; --debian installs it");
    let folder = tempfile::tempdir()?;
    let output = folder.path().join("out.wav");
    let mut ours = Command::new(built::command());
    ours.arg("render").arg(song).args(["--set", "effects=Off", "-o"]).arg(&output);
    let mut peer = Command::new("fluidsynth");
    peer.args(["-ni", "-q", "-r", "48000", "-R", "0", "-C", "0", "-F"])
        .arg(&output)
        .arg(SOUND_FONT)
        .arg(song);

    // Taking turns gives both the same share of whatever else the machine is doing.
    let mut times = [[0.0; RUNS]; 2];
    for run in 0..RUNS {
        for (times, command) in times.iter_mut().zip([&mut ours, &mut peer]) {
            times[run] = cpu_seconds(command)?;
        }
    }
    let [ours, peer] = times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[RUNS / 2]
    });
    let finding =
        format!("{ours:.2} s against FluidSynth's {peer:.2} s, a ratio of {:.3}", ours / peer);
    ensure!(ours / peer <= GOAL, "{finding}; the goal is {GOAL:.3}");
    Ok(finding)
}
