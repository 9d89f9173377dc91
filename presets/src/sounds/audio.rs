//! WAV, AIFF, FLAC and Ogg Vorbis, decoded to 16-bit waveforms.

use std::f32::consts::FRAC_1_SQRT_2;
use std::io::Cursor;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use parlour_dsp::tone::{Generator, Region, Waveform};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::files::{Limit, peek};
use super::markers::Markers;
use super::{SoundError, Warnings};

/// Over all channels of one file: 46 minutes of stereo at 48 kHz.
pub const MOST_SAMPLES: u64 = 1 << 28;
const TOO_LONG: &str = "it has more than 268,435,456 samples, the most that an audio file may have";
pub const LIMIT: Limit = Limit { megabytes: 4096, check };
/// A floating-point file may pass full scale, but is not played louder than this.
const MOST_GAIN: f32 = 4.0;

pub struct Audio {
    /// One, or left and right.
    pub channels: Vec<Arc<Waveform>>,
    pub rate_hz: u32,
    /// Undoes the scaling that made the most of 16 bits.
    pub gain: f32,
    pub markers: Markers,
}

impl Audio {
    /// The first channel, with the stored loop.
    pub fn region(&self) -> Region {
        let mut region = Region::new(Arc::clone(&self.channels[0]), self.rate_hz);
        (region.gain, region.repeat) = (self.gain, self.markers.repeat.clone());
        region
    }

    /// A copy of `region` for each channel. For stereo, its pan becomes a balance.
    pub fn spread(&self, region: Region) -> impl Iterator<Item = Region> {
        let balance = region.generators[Generator::Pan] / 500.0;
        self.channels.iter().zip([-1.0, 1.0]).map(move |(waveform, side)| {
            let mut own = region.clone();
            own.waveform = Arc::clone(waveform);
            if self.channels.len() == 2 {
                own.generators[Generator::Pan] = 500.0 * side;
                own.gain *= FRAC_1_SQRT_2 * (1.0 + side * balance).max(0.0).sqrt();
            }
            own
        })
    }
}

/// The part of a loop that lies within `length` samples.
pub fn fit_loop(
    repeat: Range<usize>,
    length: usize,
    name: &str,
    warnings: &mut Warnings,
) -> Option<Range<usize>> {
    let fitted = repeat.start..repeat.end.min(length);
    if fitted.len() < 2 {
        warnings.add("these have a bad loop, and play once", name);
        return None;
    }
    // Writers disagree on whether an end is the last sample or the one after it.
    if repeat.end > length + 1 && repeat.end != usize::MAX {
        warnings.add("these have a loop past their end, which is shortened", name);
    }
    Some(fitted)
}

pub fn read(file: &[u8], name: &str, warnings: &mut Warnings) -> Result<Audio, SoundError> {
    let (mut audio, problems) = decode(file)?;
    problems.into_iter().for_each(|problem| warnings.add(problem, name));
    let (markers, length) = (&mut audio.markers, audio.channels[0].samples().len());
    markers.repeat =
        markers.repeat.take().and_then(|repeat| fit_loop(repeat, length, name, warnings));
    if markers.turns_round && markers.repeat.is_some() {
        warnings.add("these loop forwards, not as they ask", name);
    }
    Ok(audio)
}

/// The audio, and what was wrong with it.
pub fn decode(file: &[u8]) -> Result<(Audio, Vec<&'static str>), SoundError> {
    // A decoder that trips over a damaged file must not take the host with it.
    let decoded = catch_unwind(AssertUnwindSafe(|| decode_floats(file)));
    let Floats { mut channels, rate_hz, markers, is_damaged } = match decoded {
        Ok(Ok(floats)) => floats,
        Ok(Err(Error::LimitError(limit))) => return Err(SoundError::invalid(limit)),
        Ok(Err(Error::IoError(_))) => {
            return Err(SoundError::invalid("it is cut off before its audio"));
        }
        Ok(Err(error)) => {
            return Err(SoundError::invalid(format!("its audio cannot be decoded: {error}")));
        }
        Err(_) => return Err(SoundError::invalid("its audio cannot be decoded")),
    };
    if channels.first().is_none_or(Vec::is_empty) || rate_hz == 0 {
        return Err(SoundError::invalid("it holds no audio"));
    }
    let problems = [
        (is_damaged, "these are cut off or damaged, and play as far as they can"),
        (channels.len() > 2, "these play only their first two channels"),
    ];
    channels.truncate(2);
    let finite = channels.iter().flatten().filter(|sample| sample.is_finite());
    let peak = finite.fold(1e-6, |peak: f32, sample| peak.max(sample.abs()));
    // A power of two, so that 16-bit audio keeps its exact values.
    let gain = peak.log2().ceil().exp2();
    let quantise = |channel: Vec<f32>| {
        let scaled = channel.iter().map(|sample| sample * (32_768.0 / gain));
        let samples: Vec<_> =
            scaled.map(|sample| (sample + 0.5f32.copysign(sample)) as i16).collect();
        Arc::new(Waveform::once(samples))
    };
    let channels = channels.into_iter().map(quantise).collect();
    let problems = problems.into_iter().filter_map(|(found, problem)| found.then_some(problem));
    Ok((Audio { channels, rate_hz, gain: gain.min(MOST_GAIN), markers }, problems.collect()))
}

struct Floats {
    channels: Vec<Vec<f32>>,
    rate_hz: u32,
    markers: Markers,
    is_damaged: bool,
}

fn probe<'a>(file: Box<dyn MediaSource + 'a>) -> Result<Box<dyn FormatReader + 'a>, Error> {
    let stream = MediaSourceStream::new(file, Default::default());
    let (hint, format_options, metadata_options) = Default::default();
    symphonia::default::get_probe().probe(&hint, stream, format_options, metadata_options)
}

fn claims_too_much(format: &dyn FormatReader, start: &[u8], file_bytes: u64) -> bool {
    format.default_track(TrackType::Audio).is_some_and(|track| {
        let parameters = track.codec_params.as_ref().and_then(|codec| codec.audio());
        let channels = parameters.and_then(|parameters| parameters.channels.as_ref());
        let width = channels.map_or(1, |channels| channels.count()) as u64;
        let claimed = track.num_frames.map(|frames| frames.saturating_mul(width));
        if !start.starts_with(b"RIFF") {
            return claimed.is_some_and(|claimed| claimed > MOST_SAMPLES);
        }
        // A WAV file that was streamed claims no length or the greatest, so its size is the bound.
        let bits = parameters.and_then(|parameters| parameters.bits_per_sample).unwrap_or(4).max(1);
        (file_bytes * 8 / u64::from(bits)).min(claimed.unwrap_or(u64::MAX)) > MOST_SAMPLES
    })
}

/// Any other fault is left for the whole file to show.
fn check(mut file: Box<dyn MediaSource + '_>) -> Result<(), SoundError> {
    let (start, file_bytes) = (peek(&mut *file, 0, 4), file.byte_len().unwrap_or(0));
    file.rewind()?;
    let is_too_long = catch_unwind(AssertUnwindSafe(|| {
        probe(file).is_ok_and(|format| claims_too_much(&*format, &start, file_bytes))
    }));
    if is_too_long.unwrap_or(false) { Err(SoundError::invalid(TOO_LONG)) } else { Ok(()) }
}

fn decode_floats(file: &[u8]) -> Result<Floats, Error> {
    const NO_AUDIO: Error = Error::Unsupported("no audio track");
    let mut format = probe(Box::new(Cursor::new(file)))?;
    let mut markers = Markers::of(file);
    if let Some(revision) = format.metadata().skip_to_latest() {
        let containers =
            revision.per_track.iter().map(|track| &track.metadata).chain([&revision.media]);
        let tags = containers.flat_map(|container| &container.tags);
        markers.read_tags(|name| {
            let tag = tags.clone().find(|tag| tag.raw.key.eq_ignore_ascii_case(name))?;
            tag.raw.value.to_string().trim().parse().ok()
        });
    }
    let track = format.default_track(TrackType::Audio).ok_or(NO_AUDIO)?;
    let parameters = track.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or(NO_AUDIO)?;
    let (track_id, rate_hz) = (track.id, parameters.sample_rate.unwrap_or(0));
    if claims_too_much(&*format, file, file.len() as u64) {
        return Err(Error::LimitError(TOO_LONG));
    }
    let mut decoder =
        symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default())?;

    let (mut channels, mut piece) = (Vec::<Vec<f32>>::new(), Vec::new());
    let mut is_damaged = false;
    while let Some(packet) = format.next_packet().inspect_err(|_| is_damaged = true).unwrap_or(None)
    {
        if packet.track_id != track_id {
            continue;
        }
        let Ok(decoded) = decoder.decode(&packet).inspect_err(|_| is_damaged = true) else { break };
        decoded.copy_to_vecs_planar::<f32>(&mut piece);
        channels.resize(piece.len(), Vec::new());
        channels.iter_mut().zip(&piece).for_each(|(channel, more)| channel.extend_from_slice(more));
        if channels.iter().map(Vec::len).sum::<usize>() as u64 > MOST_SAMPLES {
            return Err(Error::LimitError(TOO_LONG));
        }
    }
    Ok(Floats { channels, rate_hz, markers, is_damaged })
}
