//! Whole songs through whole processes.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use parlour_cli::song::Song;
use parlour_tests::measure::percentile;
use parlour_tests::peers::{self, TIMGM6MB, fluidsynth, median_cpu_seconds, parlour};
use parlour_tests::{Script, built};

use crate::{Goal, report};

pub fn measure(folder: &Path) -> Result<()> {
    let (scratch, songs, bank) = (tempfile::tempdir()?, peers::songs(folder)?, Path::new(TIMGM6MB));
    let mut ratios = Vec::new();
    for song in &songs {
        // A file each, since replacing one costs whoever does it.
        let outputs = tempfile::tempdir_in(&scratch)?;
        let output = |name| outputs.path().join(format!("{name}.wav"));
        let commands = [
            parlour(None, song, &output("dry"), false),
            fluidsynth(bank, song, &output("peer"), false),
            parlour(Some(bank), song, &output("sampled"), false),
            parlour(None, song, &output("wet"), true),
            fluidsynth(bank, song, &output("wet peer"), true),
        ];
        let [dry, peer, sampled, wet, wet_peer] = median_cpu_seconds(commands, 1)?;
        ratios.push([peer / dry, wet_peer / wet, peer / sampled]);
    }
    for (index, (name, goal)) in
        [("effects off", 5.0), ("effects on", 3.0), ("on TimGM6mb", 2.5)].into_iter().enumerate()
    {
        let at = |share| percentile(ratios.iter().map(|own| own[index]), share);
        report(
            &format!("Songs against FluidSynth, {name}: median"),
            at(0.5),
            "x",
            Goal::AtLeast(goal),
        );
        report("    the worst song", at(0.0), "x", Goal::None);
    }

    let mut all = Command::new(built::command());
    all.arg("render").args(&songs).arg("-o").arg(scratch.path().join("all"));
    let start = Instant::now();
    let [seconds] = median_cpu_seconds([all], 1)?;
    report(
        "Cores kept busy by all the songs at once",
        seconds / start.elapsed().as_secs_f64(),
        "",
        Goal::None,
    );

    let song = Song::open(&folder.join("keep_on_rolling.mid"))?;
    for times in [1, 10] {
        let repeat = |script, round| {
            let start = f64::from(round) * song.end_seconds;
            song.messages().fold(script, |script: Script, (at, message)| {
                script.midi(start + at, &Vec::from_iter(message.bytes()))
            })
        };
        let file = scratch.path().join("long.mid");
        std::fs::write(&file, (0..times).fold(Script::new(), repeat).to_midi_file())?;
        let bytes = most_memory(parlour(None, &file, &scratch.path().join("long.wav"), true))?;
        report(&format!("Memory for keep_on_rolling x {times}"), bytes / 1e6, "MB", Goal::None);
    }
    Ok(())
}

fn most_memory(mut command: Command) -> Result<f64> {
    let (mut child, mut most) = (command.spawn()?, 0f64);
    loop {
        std::thread::sleep(Duration::from_millis(2));
        most = peers::resident_bytes_of(child.id()).map_or(most, |[_, peak]| peak);
        if let Some(status) = child.try_wait()? {
            ensure!(status.success(), "{command:?} failed");
            return Ok(most);
        }
    }
}
