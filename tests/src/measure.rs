//! Level, pitch and spectrum of a take.

use std::f64::consts::TAU;
use std::ops::Range;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::Take;

/// A ratio of amplitudes in decibels.
pub fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.max(1e-15).log10()
}

/// The frequency of a key, which may lie between two.
pub fn key_hz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// How far `hz` is above `reference_hz`.
pub fn cents(hz: f64, reference_hz: f64) -> f64 {
    1200.0 * (hz / reference_hz).log2()
}

/// The value that a share of the values, from 0 to 1, does not exceed.
pub fn percentile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let last = values.len().saturating_sub(1);
    values.get((share * last as f64).round() as usize).copied().unwrap_or(f64::NAN)
}

/// The Blackman-Harris window, whose side lobes are 92 dB down, scaled to a sum of 1.
fn windowed(signal: &[f64]) -> impl Iterator<Item = f64> {
    signal.iter().enumerate().map(|(index, sample)| {
        let angle = TAU * (index as f64 + 0.5) / signal.len() as f64;
        let weight = 0.35875 - 0.48829 * angle.cos() + 0.14128 * (2.0 * angle).cos()
            - 0.01168 * (3.0 * angle).cos();
        sample * weight / (0.35875 * signal.len() as f64)
    })
}

fn component(windowed: &[f64], turns_per_frame: f64) -> f64 {
    let turn = Complex64::cis(TAU * turns_per_frame);
    2.0 * windowed.iter().fold(Complex64::ZERO, |sum, sample| sum * turn + sample).norm()
}

impl Take {
    /// The level of both sides together, in dBFS.
    pub fn rms_db(&self, time: Range<f64>) -> f64 {
        let frame = |seconds: f64| ((seconds * self.rate_hz).round() as usize).min(self.left.len());
        let frames = frame(time.start)..frame(time.end);
        let samples = self.left[frames.clone()].iter().chain(&self.right[frames.clone()]);
        let energy: f64 = samples.map(|&sample| f64::from(sample).powi(2)).sum();
        decibels((energy / (2 * frames.len()).max(1) as f64).sqrt())
    }

    /// The level of each stretch of so many seconds, in dBFS.
    pub fn contour_db(&self, seconds: f64) -> Vec<f64> {
        let starts = (0..(self.seconds() / seconds) as usize).map(|index| index as f64 * seconds);
        starts.map(|start| self.rms_db(start..start + seconds)).collect()
    }

    /// The left side alone, and the right.
    pub fn sides(&self) -> [Self; 2] {
        [&self.left, &self.right].map(|side| Self {
            rate_hz: self.rate_hz,
            left: side.clone(),
            right: side.clone(),
            ..Self::default()
        })
    }

    /// The largest sample; infinite if one is not a number.
    pub fn peak(&self) -> f32 {
        let size = |sample: &f32| if sample.is_nan() { f32::INFINITY } else { sample.abs() };
        self.left.iter().chain(&self.right).map(size).fold(0.0, f32::max)
    }

    /// The peak amplitude of the sine at `hz`, in dBFS.
    pub fn sine_db(&self, time: Range<f64>, hz: f64) -> f64 {
        self.sines_db(time, &[hz])[0]
    }

    /// The same for several frequencies.
    pub fn sines_db(&self, time: Range<f64>, frequencies_hz: &[f64]) -> Vec<f64> {
        let signal: Vec<_> = windowed(&self.mono(time)).collect();
        frequencies_hz.iter().map(|hz| decibels(component(&signal, hz / self.rate_hz))).collect()
    }

    /// The frequency of the strongest sine within `range_cents` of `near_hz`.
    pub fn pitch_hz(&self, time: Range<f64>, near_hz: f64, range_cents: f64) -> f64 {
        let signal: Vec<_> = windowed(&self.mono(time)).collect();
        let factor = (range_cents / 1200.0).exp2();
        let mut range = (near_hz / factor, near_hz * factor);
        // The first pass tries every bin of the spectrum; each later one looks four times closer.
        let mut count = ((range.1 - range.0) / self.rate_hz * signal.len() as f64) as usize + 8;
        for _ in 0..10 {
            let spacing = (range.1 - range.0) / count as f64;
            let tried = (0..=count).map(|index| range.0 + spacing * index as f64);
            let levels = tried.map(|hz| (component(&signal, hz / self.rate_hz), hz));
            let (_, best) = levels.max_by(|one, other| one.0.total_cmp(&other.0)).unwrap();
            (range, count) = ((best - spacing, best + spacing), 8);
        }
        (range.0 + range.1) / 2.0
    }

    /// Each bin's frequency and amplitude.
    pub fn spectrum(&self, time: Range<f64>) -> Vec<(f64, f64)> {
        let mut signal: Vec<_> = windowed(&self.mono(time)).collect();
        let transform = RealFftPlanner::new().plan_fft_forward(signal.len());
        let (mut bins, spacing) = (transform.make_output_vec(), self.rate_hz / signal.len() as f64);
        transform.process(&mut signal, &mut bins).unwrap();
        bins.iter()
            .enumerate()
            .map(|(index, bin)| (index as f64 * spacing, 2.0 * bin.norm()))
            .collect()
    }

    /// The centre of gravity of the spectrum, a measure of brightness.
    pub fn centroid_hz(&self, time: Range<f64>) -> f64 {
        let bins = self.spectrum(time);
        bins.iter().map(|(hz, level)| hz * level).sum::<f64>()
            / bins.iter().map(|bin| bin.1).sum::<f64>()
    }

    /// How long it takes on average to pass each level up to half its peak.
    pub fn rise_seconds(&self) -> f64 {
        let (signal, mut reached) = (self.mono(0.0..self.seconds()), 0f64);
        let half = signal.iter().map(|sample| sample.abs()).fold(0.0, f64::max) / 2.0;
        let shortfalls = signal.iter().map(|sample| {
            reached = reached.max(sample.abs());
            (1.0 - reached / half).max(0.0)
        });
        shortfalls.sum::<f64>() / self.rate_hz
    }

    /// The sharpest corner in the waveform, as a share of its peak. A sine of 500 Hz at 48 kHz
    /// has 0.004; cutting it off gives up to 1.
    pub fn sharpest_corner(&self, time: Range<f64>) -> f64 {
        let signal = self.mono(time);
        let corners = signal.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs());
        corners.fold(0.0, f64::max) / signal.iter().map(|sample| sample.abs()).fold(0.0, f64::max)
    }
}
