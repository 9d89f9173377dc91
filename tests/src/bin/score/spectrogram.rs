//! A note's power by band and time, and its loudness.

use std::f32::consts::PI;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use ebur128::{EbuR128, Mode};
use parlour_tests::measure::key_hz;
use realfft::{RealFftPlanner, RealToComplex};

use crate::notes::{Audio, HELD_HOPS, HOP_FRAMES, NOTE_HOPS, RATE_HZ};

const WINDOW_FRAMES: usize = 2 * HOP_FRAMES;
pub const BINS: usize = WINDOW_FRAMES / 2;
pub const BIN_HZ: f32 = RATE_HZ as f32 / WINDOW_FRAMES as f32;
/// The bins below hold the window's leak of any DC.
const FIRST_BIN: usize = 2;

pub const BANDS: usize = 32;
const BAND_RANGE_HZ: Range<f32> = 45.0..17_000.0;
/// After the bands, a row has the power of the whole, of the fundamental, of the odd harmonics, and
/// of what lies between the harmonics.
pub const TOTAL: usize = BANDS;
pub const FUNDAMENTAL: usize = BANDS + 1;
pub const ODD: usize = BANDS + 2;
pub const STRAY: usize = BANDS + 3;
pub const COLUMNS: usize = BANDS + 4;
pub type Row = [f32; COLUMNS];

/// Four stretches each of attack, sustain and release, in hops.
const EDGES: [usize; STRETCHES + 1] =
    [0, 1, 2, 4, 8, 16, 32, 60, HELD_HOPS, 99, 104, 112, NOTE_HOPS];
pub const STRETCHES: usize = 12;
pub type Spectrogram = [Row; STRETCHES];

pub fn stretch_hops(stretch: usize) -> Range<usize> {
    EDGES[stretch]..EDGES[stretch + 1]
}

/// The Hann window, at a distance from its centre in hops.
pub fn window(hops: f32) -> f32 {
    if hops.abs() < 1.0 { 0.5 + 0.5 * (PI * hops).cos() } else { 0.0 }
}

/// Bands are evenly spaced in equivalent rectangular bandwidths, which grow from this corner.
const ERB_CORNER_HZ: f32 = 229.0;

pub fn band_hz(band: usize) -> f32 {
    let [low, high] = [BAND_RANGE_HZ.start, BAND_RANGE_HZ.end].map(|hz| hz + ERB_CORNER_HZ);
    low * (high / low).powf(band as f32 / (BANDS - 1) as f32) - ERB_CORNER_HZ
}

struct Plan {
    transform: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// Each band's first bin and its triangle of weights.
    bands: Vec<(usize, Vec<f32>)>,
    /// For each key, the weights of the columns after the bands.
    harmonics: Vec<[Vec<f32>; 4]>,
}

static PLAN: LazyLock<Plan> = LazyLock::new(|| Plan {
    transform: RealFftPlanner::new().plan_fft_forward(WINDOW_FRAMES),
    window: (0..WINDOW_FRAMES).map(|at| window(at as f32 / HOP_FRAMES as f32 - 1.0)).collect(),
    bands: (0..BANDS).map(triangle).collect(),
    harmonics: (0..128).map(harmonic_weights).collect(),
});

fn triangle(band: usize) -> (usize, Vec<f32>) {
    let below = band.checked_sub(1).map_or(0.0, band_hz);
    let [low, centre, high] = [below, band_hz(band), band_hz(band + 1)].map(|hz| hz / BIN_HZ);
    let first = (low.ceil() as usize).max(FIRST_BIN);
    let weight = |bin: f32| ((bin - low) / (centre - low)).min((high - bin) / (high - centre));
    (first, (first..=(high as usize).min(BINS - 1)).map(|bin| weight(bin as f32)).collect())
}

fn harmonic_weights(key: u8) -> [Vec<f32>; 4] {
    let pitch_hz = key_hz(key.into()) as f32;
    let of_bin = |bin: usize| {
        let hz = bin as f32 * BIN_HZ;
        let harmonic = (hz / pitch_hz).round();
        // The margin is the window's width, and room for vibrato and detuning.
        let stray = (hz - harmonic * pitch_hz).abs() > 4.0 * BIN_HZ + 0.008 * hz;
        [true, harmonic == 1.0, harmonic % 2.0 == 1.0, stray].map(|is| is && bin >= FIRST_BIN)
    };
    std::array::from_fn(|column| (0..BINS).map(|bin| f32::from(of_bin(bin)[column])).collect())
}

/// The mean power in each bin of the windows centred on some hops, over both sides.
pub fn power(audio: &Audio, hops: Range<usize>) -> [f32; BINS] {
    let Plan { transform, window, .. } = &*PLAN;
    let (mut input, mut bins) = (transform.make_input_vec(), transform.make_output_vec());
    let (mut scratch, mut power) = (transform.make_scratch_vec(), [0.0; BINS]);
    let around = hops.start.saturating_sub(1) * HOP_FRAMES..hops.end * HOP_FRAMES;
    let is_mono = audio[0][around.clone()] == audio[1][around];
    let sides = if is_mono { &audio[..1] } else { &audio[..] };
    let share = 1.0 / (sides.len() * hops.len()) as f32;
    for (side, hop) in sides.iter().flat_map(|side| hops.clone().map(move |hop| (side, hop))) {
        let silence = if hop == 0 { HOP_FRAMES } else { 0 };
        input[..silence].fill(0.0);
        let samples = side[hop.saturating_sub(1) * HOP_FRAMES..].iter().zip(&window[silence..]);
        for (input, (sample, weight)) in input[silence..].iter_mut().zip(samples) {
            *input = sample * weight;
        }
        transform.process_with_scratch(&mut input, &mut bins, &mut scratch).expect("sizes match");
        power.iter_mut().zip(&bins).for_each(|(power, bin)| *power += share * bin.norm_sqr());
    }
    power
}

/// The sum of products, in eight running sums so that it is vectorised.
pub fn dot(one: &[f32], other: &[f32]) -> f32 {
    let length = one.len().min(other.len());
    let ((ones, one_rest), (others, other_rest)) =
        (one[..length].as_chunks::<8>(), other[..length].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (one, other) in ones.iter().zip(others) {
        sums = std::array::from_fn(|lane| sums[lane] + one[lane] * other[lane]);
    }
    sums.into_iter().chain(one_rest.iter().zip(other_rest).map(|(one, other)| one * other)).sum()
}

pub fn row(audio: &Audio, key: u8, hops: Range<usize>) -> Row {
    let power = power(audio, hops);
    std::array::from_fn(|column| match PLAN.bands.get(column) {
        Some((first, weights)) => dot(&power[*first..], weights),
        None => dot(&power, &PLAN.harmonics[usize::from(key)][column - BANDS]),
    })
}

pub fn analyse(audio: &Audio, key: u8) -> Spectrogram {
    std::array::from_fn(|stretch| row(audio, key, stretch_hops(stretch)))
}

/// The highest momentary (400 ms) loudness of EBU R 128, in LUFS.
pub fn loudness([left, right]: &Audio) -> f32 {
    const STEP_FRAMES: usize = 2 * HOP_FRAMES;
    let mut meter = EbuR128::new(2, RATE_HZ as u32, Mode::M).expect("the format is usual");
    let readings = left.chunks(STEP_FRAMES).zip(right.chunks(STEP_FRAMES)).map(|(left, right)| {
        meter.add_frames_planar_f32(&[left, right]).expect("there are two channels");
        meter.loudness_momentary().expect("the mode is momentary")
    });
    readings.fold(f64::NEG_INFINITY, f64::max) as f32
}
