//! Measurements of drums as the readout plays them.

use std::collections::HashMap;
use std::ops::Range;

use fundsp::fft::real_fft;
use fundsp::math::spline;
use fundsp::prelude32::{highpass_hz, highshelf_hz};

use super::*;
use crate::kit::render::Rate;
use crate::kit::render::level::energy;
use crate::kit::render::source::run;

const RATE: Rate = Rate(48_000.0);

pub fn zones(kit: &Kit, number: u8) -> &[Zone] {
    &kit.drum(Key::new(number)).unwrap().sound.zones
}

/// The size in bytes of each waveform, however many drums share it.
pub fn waveform_bytes(kits: &[&Kit]) -> Vec<usize> {
    let zones = kits.iter().flat_map(|kit| KEYS.flat_map(|number| zones(kit, number)));
    let bytes: HashMap<_, _> = zones
        .map(|zone| (Arc::as_ptr(&zone.waveform), size_of_val(zone.waveform.samples())))
        .collect();
    bytes.into_values().collect()
}

pub fn decibels(power_ratio: f32) -> f32 {
    10.0 * power_ratio.log10()
}

/// Audio at 48 kHz, with the zone's gain but not the velocity's.
pub struct Hit(Vec<f32>);

impl Hit {
    pub fn hard(kit: &Kit, number: u8) -> Self {
        Self::new(kit, number, 100)
    }

    pub fn new(kit: &Kit, number: u8, velocity: u8) -> Self {
        let key = Key::new(number);
        let zone = kit.drum(key).unwrap().sound.zone(key, velocity).unwrap();
        let speed = (Pitch::of_key(key) - zone.recorded_pitch).step() as f64 / 2f64.powi(32);
        let step = speed * f64::from(zone.rate_hz) / f64::from(RATE.0);
        let stored = zone.waveform.samples();
        let tap = |index: usize| stored.get(index.wrapping_sub(1)).map_or(0.0, |&tap| tap.into());
        let read = |frame: usize| {
            let position = frame as f64 * step;
            let [first, second, third, fourth] =
                [0, 1, 2, 3].map(|offset| tap(position as usize + offset));
            spline(first, second, third, fourth, position.fract() as f32) * zone.gain / 32_768.0
        };
        Self((0..(stored.len() as f64 / step) as usize).map(read).collect())
    }

    pub fn part(&self, time_ms: Range<f32>) -> Self {
        let frame = |time_ms| RATE.samples(time_ms).min(self.0.len());
        Self(self.0[frame(time_ms.start)..frame(time_ms.end)].to_vec())
    }

    pub fn energy_db(&self) -> f32 {
        decibels(energy(&self.0))
    }

    pub fn length_ms(&self) -> f32 {
        self.0.len() as f32 * 1000.0 / RATE.0
    }

    /// The time until only a thousandth of the energy is to come.
    pub fn ring_ms(&self) -> f32 {
        let (floor, mut rest) = (energy(&self.0) / 1000.0, 0.0);
        let last = self.0.iter().rposition(|sample| {
            rest += sample * sample;
            rest > floor
        });
        last.unwrap() as f32 * 1000.0 / RATE.0
    }

    /// The greatest K-weighted energy in 400 ms. The pan law keeps the power, so pan plays no part.
    pub fn loudness_db(&self) -> f32 {
        let weighting = highshelf_hz(1500.0, 0.707, amplitude(4.0)) >> highpass_hz(38.0, 0.5);
        let weighted = run(weighting, RATE, self.0.clone());
        let steps: Vec<_> = weighted.chunks(RATE.samples(10.0)).map(energy).collect();
        let windows = steps.windows(steps.len().min(40));
        decibels(windows.map(|window| window.iter().sum()).fold(0.0, f32::max))
    }

    /// Frequency and power of each bin, for at most the first 0.68 s.
    fn spectrum(&self) -> Vec<(f32, f32)> {
        let mut samples = self.0.clone();
        samples.resize(32_768, 0.0);
        let bin_hz = RATE.0 / samples.len() as f32;
        let bins = real_fft(&mut samples).iter().enumerate().skip(1);
        bins.map(|(index, bin)| (index as f32 * bin_hz, bin.norm_sqr())).collect()
    }

    /// The share of the energy that lies in a band, 0 to 1.
    pub fn share(&self, band_hz: Range<f32>) -> f32 {
        let spectrum = self.spectrum();
        let inside = spectrum.iter().filter(|(frequency_hz, _)| band_hz.contains(frequency_hz));
        inside.map(|(_, power)| power).sum::<f32>()
            / spectrum.iter().map(|(_, power)| power).sum::<f32>()
    }

    pub fn strongest_hz(&self) -> f32 {
        self.spectrum().into_iter().max_by(|one, other| one.1.total_cmp(&other.1)).unwrap().0
    }

    pub fn centroid_hz(&self) -> f32 {
        let spectrum = self.spectrum();
        spectrum.iter().map(|(frequency_hz, power)| frequency_hz * power).sum::<f32>()
            / spectrum.iter().map(|(_, power)| power).sum::<f32>()
    }

    /// How far the fine peaks from 2 to 8 kHz stay in place between two stretches of 150 ms: a
    /// correlation, near 0 for noise of any colour and near 1 for steady partials.
    pub fn metal(&self) -> f32 {
        let [early, late] = [50.0..200.0, 200.0..350.0].map(|time_ms| self.part(time_ms).ripple());
        let product: f32 = early.iter().zip(&late).map(|(early, late)| early * late).sum();
        product / (energy(&early) * energy(&late)).sqrt()
    }

    /// Each bin's magnitude against the mean of the 190 Hz around it.
    fn ripple(&self) -> Vec<f32> {
        let band = self.spectrum().into_iter().filter(|bin| (2000.0..8000.0).contains(&bin.0));
        let magnitudes: Vec<_> = band.map(|(_, power)| power.sqrt()).collect();
        let against_mean = |near: &[f32]| near[64] * 129.0 / near.iter().sum::<f32>() - 1.0;
        magnitudes.windows(129).map(against_mean).collect()
    }
}

#[test]
fn noise_does_not_measure_as_metal() {
    let hiss = SMALL.replace("8000", "32000").replace("= 50", "= 900").replace("= 40", "= 2000");
    let metal = Hit::hard(&synthesise(&hiss).unwrap(), 60).metal();
    assert!(metal.abs() < 0.1, "{metal}");
}
