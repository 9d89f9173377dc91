//! From layers to stored waveforms: balance, drive, band limit, fade and quantisation.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fundsp::funutd::Rnd;
use fundsp::prelude32::lowpass_hz;
use parlour_dsp::tone::Waveform;

use super::recipe::SoundRecipe;
use super::source::{add, run};
use super::{Rate, amplitude, layer};

/// Below this rate the readout's interpolation would mirror high content to where it is heard.
const FULL_RATE_HZ: f32 = 44_100.0;
/// The share of a lower rate that stays free of audible images.
const CLEAN_BAND: f32 = 0.25;
/// The two sections of a fourth-order Butterworth filter.
const BUTTERWORTH_Q: [f32; 2] = [0.541, 1.307];
/// The share of a sound's length over which it fades out.
const FADE_SHARE: f32 = 0.3;

/// One touch layer of a sound.
pub struct Recording {
    pub touch: RangeInclusive<u8>,
    pub waveform: Arc<Waveform>,
    pub rate_hz: u32,
    /// Its peak before normalising, relative to that of a hard hit.
    pub gain: f32,
}

impl Recording {
    pub fn length_ms(&self) -> f32 {
        self.waveform.samples().len() as f32 * 1000.0 / self.rate_hz as f32
    }
}

/// Renders a checked recipe, softest touch first.
pub fn record(sound: &SoundRecipe, seed: u64) -> Result<Vec<Recording>, String> {
    let rate = Rate(sound.rate_hz as f32);
    let length = rate.samples(sound.length_ms);
    let mut hard = vec![0.0; length];
    let mut soft = sound.soft_velocity.map(|velocity| (velocity, hard.clone()));
    for (layer, number) in sound.layers.iter().zip(1u64..) {
        let mut random = Rnd::from_u64(seed ^ number.rotate_right(8));
        let samples = layer::render(layer, rate, length, &mut random);
        let energy: f32 = samples.iter().map(|sample| sample * sample).sum();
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
    let hard = finish(hard, drive, rate);
    let hard_peak = peak(&hard);
    let store = |touch, samples: &[f32]| Recording {
        touch,
        waveform: Arc::new(quantise(samples)),
        rate_hz: sound.rate_hz,
        gain: peak(samples) / hard_peak,
    };
    Ok(match soft {
        Some((velocity, soft)) => {
            vec![store(0..=velocity, &finish(soft, drive, rate)), store(velocity + 1..=127, &hard)]
        }
        None => vec![store(0..=127, &hard)],
    })
}

fn finish(mut samples: Vec<f32>, drive: f32, rate: Rate) -> Vec<f32> {
    if drive > 0.0 {
        for sample in &mut samples {
            *sample /= (1.0 + (drive * *sample).powi(2)).sqrt();
        }
    }
    if rate.0 < FULL_RATE_HZ {
        let [first, second] = BUTTERWORTH_Q.map(|q| lowpass_hz(CLEAN_BAND * rate.0, q));
        samples = run(first >> second, rate, samples);
    }
    fade_out(&mut samples);
    remove_offset(&mut samples);
    samples
}

fn fade_out(samples: &mut [f32]) {
    let steps = (samples.len() as f32 * FADE_SHARE) as usize;
    for (sample, step) in samples.iter_mut().rev().zip(0..steps) {
        let left = step as f32 / steps as f32;
        *sample *= left * left * (3.0 - 2.0 * left);
    }
}

/// Subtracts an arch rather than a constant, which would leave a step at each end.
fn remove_offset(samples: &mut [f32]) {
    let last = (samples.len() - 1) as f32;
    let arch_area = last * (last * last - 1.0) / 6.0;
    let depth = samples.iter().sum::<f32>() / arch_area;
    for (sample, index) in samples.iter_mut().zip(0i32..) {
        *sample -= depth * index as f32 * (last - index as f32);
    }
}

/// Never zero, so that it is safe to divide by.
fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(f32::EPSILON, |peak, sample| peak.max(sample.abs()))
}

fn quantise(samples: &[f32]) -> Waveform {
    let scale = f32::from(i16::MAX) / peak(samples);
    // The cast cuts towards zero, so this rounds, without a library call for each sample.
    let round = |sample: &f32| (sample * scale + 0.5f32.copysign(*sample)) as i16;
    Waveform::once(samples.iter().map(round).collect::<Box<[i16]>>())
}
