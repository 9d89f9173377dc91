//! From layers to stored waveforms: balance, drive, band limit, fades and quantisation.

use std::ops::RangeInclusive;

use fundsp::funutd::Rnd;
use fundsp::prelude32::lowpass_hz;

use super::level::{energy, peak, sum};
use super::recipe::SoundRecipe;
use super::source::{add, run};
use super::{Rate, amplitude, layer};

/// Below this rate the readout's interpolation would mirror high content to where it is heard.
const FULL_RATE_HZ: f32 = 44_100.0;
/// The share of a lower rate that stays free of audible images.
const CLEAN_BAND: f32 = 0.25;
/// The two sections of a fourth-order Butterworth filter.
const BUTTERWORTH_Q: [f32; 2] = [0.541, 1.307];
/// The share of a sound's length over which it fades out, unless its recipe says.
const FADE_PERCENT: f32 = 30.0;
/// Enough to take the step off the start, and too few to blunt the strike.
const FADE_IN_SAMPLES: usize = 8;
const FULL_BITS: u8 = 16;

/// One touch layer of a sound.
#[derive(Clone)]
pub struct Recording<Samples = Box<[i16]>> {
    pub touch: RangeInclusive<u8>,
    pub samples: Samples,
    pub rate_hz: u32,
    /// Its peak before normalising, relative to that of a hard hit.
    pub gain: f32,
}

impl<Samples> Recording<Samples> {
    /// The same, with its samples held in another way.
    pub fn map<Other>(self, convert: impl FnOnce(Samples) -> Other) -> Recording<Other> {
        let Self { touch, samples, rate_hz, gain } = self;
        Recording { touch, samples: convert(samples), rate_hz, gain }
    }
}

/// Renders a checked recipe, softest touch first.
pub fn record(sound: &SoundRecipe, seed: u64) -> Result<Vec<Recording>, String> {
    let rate = Rate(sound.rate_hz as f32);
    let length = rate.samples(sound.length_ms);
    let mut hard = vec![0.0; length];
    let soft_length = sound.soft_length_ms.map_or(length, |length_ms| rate.samples(length_ms));
    let mut soft = sound.soft_velocity.map(|velocity| (velocity, vec![0.0; soft_length]));
    for (layer, number) in sound.layers.iter().zip(1u64..) {
        let mut random = Rnd::from_u64(seed ^ number.rotate_right(8));
        let samples = layer::render(layer, rate, length, &mut random);
        let energy = energy(&samples);
        if !energy.is_normal() {
            return Err(format!("layer {number}: silent within `length_ms`"));
        }
        let gain = amplitude(layer.level_db) / energy.sqrt();
        add(&mut hard, &samples, gain);
        if let Some((_, soft)) = &mut soft {
            add(soft, &samples, gain * amplitude(layer.soft_db));
        }
    }

    // Both touches meet the same curve, so that only their layers set them apart.
    let drive = sound.drive / peak(&hard);
    let hard = finish(hard, drive, sound);
    let hard_peak = peak(&hard);
    let store = |touch, samples: &[f32]| Recording {
        touch,
        samples: quantise(samples, sound.bits.unwrap_or(FULL_BITS)),
        rate_hz: sound.rate_hz,
        gain: peak(samples) / hard_peak,
    };
    Ok(match soft {
        Some((velocity, soft)) => {
            vec![store(0..=velocity, &finish(soft, drive, sound)), store(velocity + 1..=127, &hard)]
        }
        None => vec![store(0..=127, &hard)],
    })
}

fn finish(mut samples: Vec<f32>, drive: f32, sound: &SoundRecipe) -> Vec<f32> {
    let rate = Rate(sound.rate_hz as f32);
    if drive > 0.0 {
        for sample in &mut samples {
            *sample /= (1.0 + (drive * *sample).powi(2)).sqrt();
        }
    }
    let band_hz = sound.band_hz.or((rate.0 < FULL_RATE_HZ).then_some(CLEAN_BAND * rate.0));
    if let Some(band_hz) = band_hz.filter(|band_hz| *band_hz <= rate.highest_hz()) {
        let [first, second] = BUTTERWORTH_Q.map(|q| lowpass_hz(band_hz, q));
        samples = run(first >> second, rate, samples);
    }
    fade(&mut samples, sound.fade_percent.unwrap_or(FADE_PERCENT));
    remove_offset(&mut samples);
    samples
}

fn fade(samples: &mut [f32], out_percent: f32) {
    let ease = |share: f32| share * share * (3.0 - 2.0 * share);
    let peak = peak(samples);
    // A rising limit rather than a gain, which would round a gentle start to silence.
    for (sample, step) in samples.iter_mut().zip(1..FADE_IN_SAMPLES) {
        let limit = peak * ease(step as f32 / FADE_IN_SAMPLES as f32);
        *sample = sample.clamp(-limit, limit);
    }
    let steps = (samples.len() as f32 * out_percent / 100.0).ceil() as i32;
    for (sample, step) in samples.iter_mut().rev().zip(0..steps) {
        *sample *= ease(step as f32 / steps as f32);
    }
}

/// Subtracts an arch rather than a constant, which would leave a step at each end.
fn remove_offset(samples: &mut [f32]) {
    let last = (samples.len() - 1) as f32;
    let arch_area = last * (last * last - 1.0) / 6.0;
    let depth = sum(samples) / arch_area;
    for (sample, index) in samples.iter_mut().zip(0i32..) {
        *sample -= depth * index as f32 * (last - index as f32);
    }
}

/// Fills the top `bits` of each sample. There is no dither: a gritty tail is the point of few bits.
fn quantise(samples: &[f32], bits: u8) -> Box<[i16]> {
    let unused_bits = FULL_BITS - bits;
    let scale = f32::from(i16::MAX >> unused_bits) / peak(samples);
    // The cast cuts towards zero, so this rounds, without a library call for each sample.
    let round = |sample: &f32| ((sample * scale + 0.5f32.copysign(*sample)) as i16) << unused_bits;
    samples.iter().map(round).collect()
}
