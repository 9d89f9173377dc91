//! Plays the demo song through the built CLAP plugin into a WAV file.

use std::path::PathBuf;

use anyhow::{Context, Result};
use parlour_cli::audio_file::{AudioFile, SampleFormat};
use parlour_cli::player::AudioSink;
use parlour_tests::{ClapHost, built, demo};

const RATE_HZ: u32 = 48_000;

fn main() -> Result<()> {
    let path = PathBuf::from(std::env::args_os().nth(1).context("usage: demo OUT.wav")?);
    let take =
        ClapHost::load(&built::clap()).activate(RATE_HZ.into()).play(&demo::song(), demo::SECONDS);
    let mut file = AudioFile::create(&path, RATE_HZ, SampleFormat::Integer24)?;
    file.write(&take.left, &take.right)?;
    file.finish()?.commit()?;
    let (seconds, level) = (take.seconds(), take.rms_db(0.0..take.seconds()));
    println!("Wrote {}: {seconds:.0} s at {level:.1} dBFS RMS", path.display());
    Ok(())
}
