//! A SoundFont's samples. Plain ones stay where they were read; compressed ones are decoded.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::thread;

use parlour_dsp::tone::Waveform;

use super::limits::check_decoded;
use super::tables::SampleHeader;
use crate::sounds::chunks::{little_16, little_32, name};
use crate::sounds::files::Bytes;
use crate::sounds::{Progress, SoundError, audio};

const IN_ROM: u16 = 0x8000;
const COMPRESSED: u16 = 0x10;

pub struct Sample {
    pub name: String,
    pub waveform: Arc<Waveform>,
    pub span: Range<usize>,
    /// From the start of `span`, and not yet checked.
    pub repeat: [i64; 2],
    pub rate_hz: u32,
    pub root_key: u8,
    pub cents: f32,
    pub gain: f32,
}

/// Each sample, or its name and what is wrong with it. `place` is the `smpl` chunk.
pub fn read(
    file: Bytes,
    place: Range<usize>,
    headers: &[SampleHeader],
    progress: &Progress,
) -> Result<Vec<Result<Sample, String>>, SoundError> {
    let decoded = decode_all(&file.bytes()[place.clone()], headers, progress)?;
    let any_plain = decoded.iter().any(Option::is_none);
    let (pool, first) =
        if any_plain { file.into_samples(place.start, place.len()) } else { (Vec::new(), 0) };
    let pool = Arc::new(Waveform::once(pool));

    let sample = |(header, decoded): (&SampleHeader, Decoded)| {
        let name = name(&header[..20]);
        let [start, end, loop_start, loop_end, rate_hz] =
            [20, 24, 28, 32, 36].map(|at| little_32(header, at));
        let (waveform, span, origin, gain) = match decoded {
            _ if little_16(header, 44) & IN_ROM != 0 => {
                return Err(format!("{name} (it is in a sound card's memory)"));
            }
            _ if rate_hz == 0 => return Err(format!("{name} (it has no sample rate)")),
            Some(Err(error)) => return Err(format!("{name} ({error})")),
            Some(Ok(audio)) => {
                let waveform = Arc::clone(&audio.channels[0]);
                (Arc::clone(&waveform), 0..waveform.samples().len(), 0, audio.gain)
            }
            None if start < end && first + end <= pool.samples().len() + 1 => (
                Arc::clone(&pool),
                first + start..(first + end).min(pool.samples().len()),
                start,
                1.0,
            ),
            None => return Err(format!("{name} (it is empty or lies outside the file)")),
        };
        Ok(Sample {
            name,
            waveform,
            span,
            repeat: [loop_start, loop_end].map(|point| point as i64 - origin as i64),
            rate_hz: rate_hz as u32,
            root_key: if header[40] < 128 { header[40] } else { 60 },
            cents: (header[41] as i8).into(),
            gain,
        })
    };
    Ok(headers.iter().zip(decoded).map(sample).collect())
}

/// Where an Ogg stream lies in the `smpl` chunk. Writers differ on whether its end is its last byte.
pub fn compressed_bytes(header: &SampleHeader) -> Option<Range<usize>> {
    let is_compressed = little_16(header, 44) & COMPRESSED != 0;
    is_compressed.then(|| little_32(header, 20)..little_32(header, 24) + 1)
}

type Decoded = Option<Result<audio::Audio, SoundError>>;

/// Decodes the compressed samples, on all cores.
fn decode_all(
    data: &[u8],
    headers: &[SampleHeader],
    progress: &Progress,
) -> Result<Vec<Decoded>, SoundError> {
    let (next, total) = (AtomicUsize::new(0), AtomicU64::new(0));
    let work = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(header) = headers.get(index) else { return Ok::<_, SoundError>(done) };
            let Some(bytes) = compressed_bytes(header) else { continue };
            progress.reach(index, headers.len())?;
            let bytes = data.get(bytes.start..bytes.end.min(data.len()));
            let audio = audio::decode(bytes.unwrap_or_default()).map(|(audio, _)| audio);
            let length = audio.as_ref().map_or(0, |audio| audio.channels[0].samples().len());
            // The lengths that the samples stated may have been wrong.
            check_decoded(total.fetch_add(length as u64, Ordering::Relaxed))?;
            done.push((index, audio));
        }
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let helpers = if headers.iter().find_map(compressed_bytes).is_some() { cores - 1 } else { 0 };
    let mut decoded: Vec<Decoded> = headers.iter().map(|_| None).collect();
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (0..helpers).filter_map(spawn).collect();
        for done in
            [work()].into_iter().chain(helpers.into_iter().filter_map(|helper| helper.join().ok()))
        {
            done?.into_iter().for_each(|(index, audio)| decoded[index] = Some(audio));
        }
        Ok(decoded)
    })
}
