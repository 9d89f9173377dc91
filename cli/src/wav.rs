//! A stereo WAV writer that takes whole blocks. Writing through `hound`, a sample at a time, costs
//! a quarter of a song's render time.

use std::io::{self, Seek, Write};

use fearless_simd::{Level, dispatch};

use crate::audio_file::SampleFormat;

const HEADER_BYTES: u32 = 44;

/// A length of audio as the header holds it.
fn fitted(data_bytes: u64) -> io::Result<u32> {
    u32::try_from(data_bytes)
        .ok()
        .filter(|bytes| *bytes <= u32::MAX - HEADER_BYTES)
        .ok_or_else(|| io::Error::other("a WAV file holds at most 4 GB; use .flac"))
}

pub struct WavWriter<W> {
    file: W,
    rate_hz: u32,
    format: SampleFormat,
    data_bytes: u32,
    words: Vec<u64>,
    block: Vec<u8>,
}

impl<W: Write + Seek> WavWriter<W> {
    pub fn new(file: W, rate_hz: u32, format: SampleFormat) -> io::Result<Self> {
        let mut writer =
            Self { file, rate_hz, format, data_bytes: 0, words: Vec::new(), block: Vec::new() };
        writer.write_header()?;
        Ok(writer)
    }

    pub fn check_room(&self, frames: u64) -> io::Result<()> {
        fitted(frames.saturating_mul((self.format.bits() / 8 * 2).into())).map(drop)
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> io::Result<()> {
        // Closures that capture nothing make each format a constant, so that the loop becomes vectors.
        match self.format {
            SampleFormat::Integer16 => self.encode::<2>(left, right, |sample| {
                SampleFormat::Integer16.quantise(sample).to_le_bytes()
            }),
            SampleFormat::Integer24 => self.encode::<3>(left, right, |sample| {
                SampleFormat::Integer24.quantise(sample).to_le_bytes()
            }),
            SampleFormat::Float32 => self.encode::<4>(left, right, f32::to_le_bytes),
        }
        self.data_bytes = fitted(u64::from(self.data_bytes) + self.block.len() as u64)?;
        self.file.write_all(&self.block)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.file.rewind()?;
        self.write_header()?;
        self.file.flush()
    }

    fn encode<const BYTES: usize>(
        &mut self,
        left: &[f32],
        right: &[f32],
        bytes: impl Fn(f32) -> [u8; 4],
    ) {
        // Each frame is stored as a whole word, whose spare bytes the next one overwrites.
        self.block.resize(left.len() * 2 * BYTES + 8, 0);
        let bits =
            |sample| u64::from(u32::from_le_bytes(bytes(sample)) & (u32::MAX >> (32 - 8 * BYTES)));
        self.words.resize(left.len(), 0);
        dispatch!(Level::new(), _ => {
            for (word, (left, right)) in self.words.iter_mut().zip(left.iter().zip(right)) {
                *word = bits(*left) | bits(*right) << (8 * BYTES);
            }
        });
        let block = self.block.as_mut_slice();
        for (frame, word) in self.words.iter().enumerate() {
            block[frame * 2 * BYTES..][..8].copy_from_slice(&word.to_le_bytes());
        }
        self.block.truncate(left.len() * 2 * BYTES);
    }

    fn write_header(&mut self) -> io::Result<()> {
        let encoding: u16 = if self.format == SampleFormat::Float32 { 3 } else { 1 };
        let frame_bytes = self.format.bits() / 8 * 2;
        let fields: [&[u8]; 11] = [
            b"RIFF",
            &(self.data_bytes + HEADER_BYTES - 8).to_le_bytes(),
            b"WAVEfmt \x10\0\0\0",
            &encoding.to_le_bytes(),
            &2u16.to_le_bytes(),
            &self.rate_hz.to_le_bytes(),
            &(self.rate_hz * u32::from(frame_bytes)).to_le_bytes(),
            &frame_bytes.to_le_bytes(),
            &self.format.bits().to_le_bytes(),
            b"data",
            &self.data_bytes.to_le_bytes(),
        ];
        self.file.write_all(&fields.concat())
    }
}
