//! FluidR3_GM, played by FluidSynth. What is measured of it is kept on disk.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use parlour_tests::programs::Program;
use parlour_tests::{Script, Take};

use crate::notes::{Audio, HELD_HOPS, HOP_FRAMES, NOTE_FRAMES, Note, RATE_HZ};
use crate::player::DRUM_CHANNEL;
use crate::sheet::{self, Picture};
use crate::spectrogram::{self, COLUMNS, Spectrogram};

/// One note starts this long after another.
const SLOT_SECONDS: f64 = 3.0;
const ALL_SOUND_OFF: u8 = 120;
/// A change to these makes the stored measurements stale.
const ANALYSIS: [&str; 2] = [include_str!("spectrogram.rs"), include_str!("notes.rs")];

pub struct Measured {
    pub spectrogram: Spectrogram,
    pub lufs: f32,
}

impl Measured {
    /// Some programs have no sample for the last keys of their range.
    pub fn is_heard(&self) -> bool {
        self.lufs > -100.0
    }
}

pub struct Reference {
    pub sound_font: PathBuf,
    pub cache: PathBuf,
}

impl Reference {
    /// Notes of a program, or with none of the standard kit.
    pub fn measure(&self, program: Option<Program>, notes: &[Note]) -> Result<Vec<Measured>> {
        let stored = self.cached("bands", program, notes, |audio, note| {
            let bands = spectrogram::analyse(audio, note.key).into_iter().flatten();
            bands.chain([spectrogram::loudness(audio)]).flat_map(f32::to_le_bytes).collect()
        })?;
        let read = |bytes: Vec<u8>| {
            let value = |at: usize| f32::from_le_bytes(bytes.as_chunks().0[at]);
            let row = |row| std::array::from_fn(|column| value(row * COLUMNS + column));
            Measured { spectrogram: std::array::from_fn(row), lufs: value(bytes.len() / 4 - 1) }
        };
        Ok(stored.into_iter().map(read).collect())
    }

    pub fn pictures(&self, program: Program, notes: &[Note]) -> Result<Vec<Picture>> {
        self.cached("pictures", Some(program), notes, |audio, _| sheet::picture(audio))
    }

    /// `digest` gives the same number of bytes for every note.
    fn cached(
        &self,
        kind: &str,
        program: Option<Program>,
        notes: &[Note],
        digest: impl Fn(&Audio, Note) -> Vec<u8>,
    ) -> Result<Vec<Vec<u8>>> {
        let song = song(program, notes);
        let mut hasher = DefaultHasher::new();
        (&song, &self.sound_font, ANALYSIS).hash(&mut hasher);
        let path = self.cache.join(format!("{:016x}.{kind}", hasher.finish()));
        if !path.exists() {
            fs::create_dir_all(&self.cache)?;
            let folder = tempfile::tempdir_in(&self.cache)?;
            let take = self.render(&song, folder.path())?;
            let digests = notes.iter().enumerate().flat_map(|(slot, &note)| {
                let start = (slot as f64 * SLOT_SECONDS * RATE_HZ) as usize;
                let cut = |side: &Vec<f32>| side[start..][..NOTE_FRAMES].to_vec();
                digest(&[cut(&take.left), cut(&take.right)], note)
            });
            let whole = folder.path().join(kind);
            fs::write(&whole, digests.collect::<Vec<_>>())?;
            fs::rename(whole, &path)?;
        }
        let bytes = fs::read(path)?;
        Ok(bytes.chunks(bytes.len() / notes.len()).map(<[u8]>::to_vec).collect())
    }

    fn render(&self, song: &[u8], folder: &Path) -> Result<Take> {
        // FluidSynth would fall back on another SoundFont.
        ensure!(self.sound_font.is_file(), "{} is missing", self.sound_font.display());
        let (midi, wave) = (folder.join("notes.mid"), folder.join("notes.wav"));
        fs::write(&midi, song)?;
        let output = Command::new("fluidsynth")
            .args("-ni -q -R 0 -C 0 -r 44100 -O float -o synth.dynamic-sample-loading=1".split(' '))
            .arg("-F")
            .args([&wave, &self.sound_font, &midi])
            .output()
            .context("cannot start fluidsynth")?;
        ensure!(output.status.success(), "fluidsynth: {}", String::from_utf8_lossy(&output.stderr));
        Take::read(&wave)
    }
}

fn song(program: Option<Program>, notes: &[Note]) -> Vec<u8> {
    let (part, number) = program.map_or((DRUM_CHANNEL + 1, 0), |program| (1, program.number() - 1));
    let seconds = |frames: usize| frames as f64 / RATE_HZ;
    let mut script = Script::new().program(0.0, part, number);
    for (slot, note) in notes.iter().enumerate() {
        let at = slot as f64 * SLOT_SECONDS;
        script = script
            .on(at, part, note.key, note.velocity)
            .off(at + seconds(HELD_HOPS * HOP_FRAMES), part, note.key)
            .control(at + seconds(NOTE_FRAMES + HOP_FRAMES), part, ALL_SOUND_OFF, 0);
    }
    script.to_midi_file()
}
