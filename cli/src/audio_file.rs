//! Stereo WAV and FLAC files, written as the audio arrives.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Context, Result, bail};
use flac_codec::encode::{FlacSampleWriter, Options};

use crate::player::AudioSink;
use crate::wav::WavWriter;
use parlour_presets::staged::Staged;

const BUFFER_BYTES: usize = 1 << 16;

/// How a sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum SampleFormat {
    /// 16-bit integer
    #[value(name = "16")]
    Integer16,
    /// 24-bit integer
    #[value(name = "24")]
    Integer24,
    /// 32-bit float
    #[value(name = "f32")]
    Float32,
}

impl SampleFormat {
    pub(crate) const fn bits(self) -> u16 {
        match self {
            Self::Integer16 => 16,
            Self::Integer24 => 24,
            Self::Float32 => 32,
        }
    }

    /// Rounds to the nearest step. Adding 2^23 leaves a magnitude's integer in the low bits, which
    /// is far cheaper than `round` and lets a loop become vectors.
    #[inline(always)]
    pub(crate) fn quantise(self, sample: f32) -> i32 {
        const ROUNDER: f32 = 8_388_608.0;
        let full_scale = (1u32 << (self.bits() - 1)) as f32;
        let scaled = (sample * full_scale).clamp(-full_scale, full_scale - 1.0);
        let magnitude = ((scaled.abs() + ROUNDER).to_bits() - ROUNDER.to_bits()) as i32;
        if scaled < 0.0 { -magnitude } else { magnitude }
    }
}

enum Encoder {
    Wav(WavWriter<BufWriter<File>>),
    Flac(Box<FlacSampleWriter<BufWriter<File>>>),
}

/// An audio file on its way to its destination.
pub struct AudioFile {
    encoder: Encoder,
    staged: Staged,
    format: SampleFormat,
    is_empty: bool,
}

impl AudioFile {
    /// The extension of `path` chooses between WAV and FLAC.
    pub fn create(path: &Path, rate_hz: u32, format: SampleFormat) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let is_flac = match (extension.to_str(), format) {
            (Some("wav"), _) => false,
            (Some("flac"), SampleFormat::Float32) => {
                bail!("{}: FLAC cannot hold f32 samples; use 16 or 24, or .wav", path.display())
            }
            (Some("flac"), _) => true,
            _ => bail!("{}: the name must end in .wav or .flac", path.display()),
        };
        let staged = Staged::new(path)?.without_sync();
        let file = BufWriter::with_capacity(BUFFER_BYTES, staged.file()?);
        let encoder = if is_flac {
            let writer = FlacSampleWriter::new(
                file,
                Options::default(),
                rate_hz,
                format.bits().into(),
                2,
                None,
            );
            Encoder::Flac(Box::new(writer.with_context(|| staged.failure())?))
        } else {
            Encoder::Wav(WavWriter::new(file, rate_hz, format).with_context(|| staged.failure())?)
        };
        Ok(Self { encoder, staged, format, is_empty: true })
    }

    /// Refuses a length that the file cannot hold, before the time is spent on rendering it.
    pub fn check_room(&self, frames: u64) -> Result<()> {
        match &self.encoder {
            Encoder::Wav(writer) => {
                writer.check_room(frames).with_context(|| self.staged.failure())
            }
            Encoder::Flac(_) => Ok(()),
        }
    }

    /// Completes the file, which is then ready to be put in place.
    pub fn finish(mut self) -> Result<Staged> {
        // In FLAC a length of 0 means "unknown", so an empty song gets one silent frame.
        if self.is_empty && matches!(self.encoder, Encoder::Flac(_)) {
            self.write(&[0.0], &[0.0])?;
        }
        match self.encoder {
            Encoder::Wav(writer) => writer.finish().with_context(|| self.staged.failure())?,
            Encoder::Flac(writer) => writer.finalize().with_context(|| self.staged.failure())?,
        }
        Ok(self.staged)
    }
}

impl AudioSink for AudioFile {
    fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        self.is_empty &= left.is_empty();
        match &mut self.encoder {
            Encoder::Wav(writer) => {
                writer.write(left, right).with_context(|| self.staged.failure())
            }
            Encoder::Flac(writer) => {
                let frames = left.iter().zip(right).flat_map(|(&left, &right)| [left, right]);
                let samples: Vec<_> = frames.map(|sample| self.format.quantise(sample)).collect();
                writer.write(&samples).with_context(|| self.staged.failure())
            }
        }
    }
}
