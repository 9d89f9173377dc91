//! Range checks. Whatever passes them renders with stable filters and in bounded memory.

use std::ops::RangeInclusive;

use super::Rate;
use super::recipe::{DrumRecipe, Layer, Point, Repeat, SoundRecipe, Source};

/// The error names the field and the cause.
type Checked = Result<(), String>;

const LEVEL_DB: RangeInclusive<f32> = -80.0..=24.0;
const TIME_MS: RangeInclusive<f32> = 0.0..=8000.0;
const DECAY_MS: RangeInclusive<f32> = 1.0..=20_000.0;
const SEMITONES: RangeInclusive<f32> = -24.0..=24.0;

pub fn drum(drum: &DrumRecipe) -> Checked {
    within("key", [f32::from(drum.key)], 0.0..=127.0)?;
    within("peak_db", [drum.peak_db], LEVEL_DB)?;
    within("semitones", [drum.semitones], SEMITONES)?;
    within("pan", [drum.pan], -1.0..=1.0)?;
    within("send", drum.send, 0.0..=1.0)
}

pub fn sound(sound: &SoundRecipe) -> Checked {
    within("rate_hz", [sound.rate_hz as f32], 4000.0..=48_000.0)?;
    within("length_ms", [sound.length_ms], 5.0..=8000.0)?;
    within("drive", [sound.drive], 0.0..=10.0)?;
    within("band_hz", sound.band_hz, 100.0..=sound.rate_hz as f32 / 2.0)?;
    within("bits", sound.bits.map(f32::from), 4.0..=16.0)?;
    within("fade_percent", sound.fade_percent, 5.0..=100.0)?;
    within("soft_length_ms", sound.soft_length_ms, 5.0..=sound.length_ms)?;
    if sound.soft_length_ms.is_some() && sound.soft_velocity.is_none() {
        return Err("`soft_length_ms` needs `soft_velocity`".to_owned());
    }
    within("soft_velocity", sound.soft_velocity.map(f32::from), 1.0..=126.0)?;
    count("layers", sound.layers.len(), 1..=16)?;
    sound.layers.iter().zip(1..).try_for_each(|(each, number)| {
        layer(each, sound).map_err(|problem| format!("layer {number}: {problem}"))
    })
}

fn layer(layer: &Layer, sound: &SoundRecipe) -> Checked {
    let rate = Rate(sound.rate_hz as f32);
    within("level_db", [layer.level_db], LEVEL_DB)?;
    within("soft_db", [layer.soft_db], LEVEL_DB)?;
    frequencies("above_hz", layer.above_hz, rate)?;
    frequencies("below_hz", layer.below_hz, rate)?;
    within("delay_ms", [layer.delay_ms], 0.0..=sound.length_ms)?;
    within("attack_ms", [layer.attack_ms], TIME_MS)?;
    within("hold_ms", [layer.hold_ms], TIME_MS)?;
    within("decay_ms", layer.decay_ms, DECAY_MS)?;
    layer.repeat.iter().try_for_each(repeat)?;
    source(&layer.source, rate)
}

fn repeat(repeat: &Repeat) -> Checked {
    count("repeat.count", repeat.count.into(), 2..=100)?;
    within("repeat.gap_ms", repeat.gap_ms, 0.5..=1000.0)?;
    within("repeat.last_db", [repeat.last_db], LEVEL_DB)?;
    within("repeat.last_semitones", [repeat.last_semitones], SEMITONES)?;
    within("repeat.scatter", [repeat.scatter], 0.0..=1.0)
}

fn source(source: &Source, rate: Rate) -> Checked {
    match source {
        Source::Noise => Ok(()),
        Source::Band { path: points, q } => {
            within("q", [*q], 0.3..=50.0)?;
            path(points, rate)
        }
        Source::Saw { path: points } => path(points, rate),
        Source::Tone(tone) => {
            path(&tone.path, rate)?;
            within("warble frequency", tone.warble.map(|each| each.frequency_hz), 0.1..=500.0)?;
            within("warble depth", tone.warble.map(|each| each.depth_percent), 0.0..=50.0)?;
            count("overtones", tone.overtones.len(), 0..=16)?;
            let top_hz = tone.path.iter().map(|point| point.frequency_hz).fold(0.0, f32::max);
            let ratios = tone.overtones.iter().map(|overtone| overtone.ratio);
            within("overtones ratio", ratios, 0.25..=rate.highest_hz() / top_hz)?;
            within("overtones level", tone.overtones.iter().map(|each| each.level_db), LEVEL_DB)
        }
        Source::Modes(modes) => {
            count("modes", modes.len(), 1..=64)?;
            frequencies("modes frequency", modes.iter().map(|mode| mode.frequency_hz), rate)?;
            within("modes level", modes.iter().map(|mode| mode.level_db), LEVEL_DB)?;
            within("modes decay", modes.iter().map(|mode| mode.decay_ms), DECAY_MS)
        }
        Source::Cloud(cloud) => {
            count("cloud.count", cloud.count.into(), 1..=500)?;
            frequencies("cloud.span_hz", cloud.span_hz, rate)?;
            within("cloud.spread_db", cloud.spread_db, 0.0..=60.0)?;
            within("cloud.ring_ms", cloud.ring_ms, DECAY_MS)
        }
        Source::Plate(plate) => {
            within("plate.spacing_hz", [plate.spacing_hz], 2.0..=100.0)?;
            within("plate.ring_ms", plate.ring_ms, 50.0..=*DECAY_MS.end())
        }
        Source::Squares(frequencies_hz) => {
            count("squares", frequencies_hz.len(), 1..=8)?;
            frequencies("squares", frequencies_hz.iter().copied(), rate)
        }
    }
}

fn path(points: &[Point], rate: Rate) -> Checked {
    count("path", points.len(), 1..=16)?;
    within("path time", points.iter().map(|point| point.time_ms), TIME_MS)?;
    if !points.is_sorted_by(|earlier, later| earlier.time_ms < later.time_ms) {
        return Err("`path` times must rise".to_owned());
    }
    frequencies("path frequency", points.iter().map(|point| point.frequency_hz), rate)
}

fn frequencies(field: &str, values_hz: impl IntoIterator<Item = f32>, rate: Rate) -> Checked {
    within(field, values_hz, 10.0..=rate.highest_hz())
}

fn count(field: &str, count: usize, range: RangeInclusive<usize>) -> Checked {
    if range.contains(&count) {
        return Ok(());
    }
    Err(format!("`{field}` counts {count}, outside {} to {}", range.start(), range.end()))
}

fn within(
    field: &str,
    values: impl IntoIterator<Item = f32>,
    range: RangeInclusive<f32>,
) -> Checked {
    match values.into_iter().find(|value| !range.contains(value)) {
        Some(value) => {
            Err(format!("`{field}` is {value}, outside {} to {}", range.start(), range.end()))
        }
        None => Ok(()),
    }
}
