//! A folder of sound files, and playing them.

use std::fs;
use std::path::PathBuf;

use parlour_dsp::midi::Part;
use parlour_presets::sounds::{self, Progress, Slot};
use parlour_tests::measure::cents;
use parlour_tests::sound_files::{sampler_chunk, sine, wav};
use parlour_tests::{Rig, Script, Take};
use tempfile::TempDir;

pub const RATE_HZ: f64 = 48_000.0;
pub const PART_1: Slot = Slot::Part(Part::ORCHESTRA);

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    /// Writes a file and loads it. Its warnings come as one text.
    pub fn load(&self, slot: Slot, name: &str, bytes: impl AsRef<[u8]>) -> (Rig, String) {
        let (rig, warnings) = Rig::with_files(RATE_HZ, &[(slot, &self.write(name, bytes))]);
        (rig, warnings.join("\n"))
    }

    /// The same for a file that must give no warning.
    pub fn rig(&self, slot: Slot, name: &str, bytes: impl AsRef<[u8]>) -> Rig {
        let (rig, warnings) = self.load(slot, name, bytes);
        assert_eq!(warnings, "");
        rig
    }

    pub fn refusal(&self, slot: Slot, name: &str, bytes: impl AsRef<[u8]>) -> String {
        sounds::open(slot, &self.write(name, bytes), &Progress::default()).unwrap_err().to_string()
    }
}

/// A looped sine whose root key is 69. Its frequency must divide 44,000.
pub fn looped(hz: usize) -> Vec<u8> {
    let period = 44_000 / hz;
    wav(
        &sine(period as f64, 4 * period),
        1,
        44_000,
        &sampler_chunk(69, 0.0, Some(period..3 * period)),
    )
}

/// One note of half a second on part 1, after a reset.
pub fn note(rig: &mut Rig, key: u8, velocity: u8) -> Take {
    rig.instrument.reset();
    rig.play(&Script::new().on(0.0, 1, key, velocity).off(0.5, 1, key), 1.0)
}

/// Checks the strongest frequency within an octave of `hz`.
#[track_caller]
pub fn assert_pitch(take: &Take, time: std::ops::Range<f64>, hz: f64, most_cents: f64) {
    let bins =
        take.spectrum(time.clone()).into_iter().filter(|bin| cents(bin.0, hz).abs() < 1300.0);
    let (near_hz, level) = bins.max_by(|one, other| one.1.total_cmp(&other.1)).unwrap();
    let found = take.pitch_hz(time, near_hz, 50.0);
    assert!(
        level > 1e-3 && cents(found, hz).abs() < most_cents,
        "{found} Hz at {level}, not {hz} Hz"
    );
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, margin: f64) {
    assert!((found - expected).abs() < margin, "{found}, not {expected}");
}
