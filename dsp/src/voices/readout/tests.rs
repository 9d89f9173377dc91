use std::f64::consts::TAU;

use proptest::prelude::*;

use super::cursor::Cursor;
use super::filter::Filter;
use super::kernel::{self, Gains, INTERPOLATOR};
use super::*;
use crate::Engine;
use crate::clock::TICK_FRAMES;

/// The scalar reference: the polynomial through the waveform with its loop written out.
fn reference(samples: &[i16], repeat: Option<Range<usize>>, position: f64) -> f64 {
    let tap = |offset: f64| {
        let index = position.floor() + offset;
        let unrolled = match &repeat {
            Some(repeat) if index >= repeat.end as f64 => {
                repeat.start + (index as usize - repeat.start) % repeat.len()
            }
            _ => index as usize,
        };
        if index < 0.0 { 0.0 } else { samples.get(unrolled).map_or(0.0, |&sample| sample.into()) }
    };
    let mut sum = 0.0;
    for (power, weights) in (0..).zip(INTERPOLATOR) {
        for (pair, weight) in (0..).map(f64::from).zip(weights) {
            let taps = tap(1.0 + pair) + (-1f64).powi(power) * tap(-pair);
            sum += f64::from(weight) * taps * (position.fract() - 0.5).powi(power);
        }
    }
    sum
}

proptest! {
    #[test]
    fn every_back_end_agrees_with_the_scalar_reference_across_loops_and_ends(
        samples in prop::collection::vec(any::<i16>(), 0..400),
        repeat in (0..300usize, prop_oneof![1..9usize, 1..200usize]),
        step in 1u64 << 28..1 << 35,
        split in prop_oneof![Just(0), 0..TICK_FRAMES],
    ) {
        let repeat = Some(repeat.0..repeat.0 + repeat.1).filter(|repeat| repeat.end <= samples.len());
        let gains = Gains { left: (1.0, 0.0), right: (0.5, 0.01), chorus: 0.0, reverb: 1.0 };
        for engine in Engine::every_back_end() {
            let (mut cursor, mut scratch) = (Cursor::new(&samples, 0, repeat.clone()), Scratch::default());
            cursor.step = step;
            for tick in 0..12 {
                let mut buses = Buses::default();
                for frames in [0..split, split..TICK_FRAMES] {
                    dispatch!(engine.vectors, simd => {
                        scratch.gathered[0].read(&samples, &mut cursor, frames.clone());
                        kernel::interpolate(simd, &scratch.gathered[0], frames, &mut scratch.signal);
                        kernel::mix(simd, &scratch.signal, &gains, true, &mut buses, None);
                    });
                }
                for frame in 0..TICK_FRAMES {
                    let position = ((tick * TICK_FRAMES + frame) as u64 * step) as f64 / 2f64.powi(32);
                    let left = reference(&samples, repeat.clone(), position);
                    let right = left * (0.5 + 0.01 * (TICK_FRAMES - 1 - frame) as f64);
                    let found = [buses.left[frame], buses.right[frame], buses.reverb[frame]];
                    for (found, expected) in found.into_iter().zip([left, right, left + right]) {
                        prop_assert!((f64::from(found) - expected).abs() < 0.1, "{engine:?} at {position}");
                    }
                }
            }
        }
    }
}

#[test]
fn the_interpolator_passes_through_the_samples_and_rebuilds_sines() {
    // Periods in samples, and the error allowed; a four-point Hermite curve has -73, -50 and -24 dB.
    for (period, decibels) in [(24.0, -88.0), (10.0, -85.0), (4.0, -65.0)] {
        let sine = |position: f64| 32_000.0 * (TAU * position / period + 0.3).sin();
        let samples: Vec<_> = (0..60).map(|index| sine(index.into()).round() as i16).collect();
        assert!((reference(&samples, None, 20.0) - f64::from(samples[20])).abs() < 0.01);
        for position in (100..400).map(|tenths| f64::from(tenths) / 10.0) {
            let error = (reference(&samples, None, position) - sine(position)).abs() / 32_000.0;
            assert!(20.0 * error.log10() < decibels, "{period} samples, at {position}");
        }
    }
}

#[test]
fn each_lane_of_the_filter_has_the_gain_of_its_own_q_at_its_own_cutoff() {
    for engine in Engine::every_back_end() {
        let mut filters: [Filter; LANES] = std::array::from_fn(|lane| Filter {
            turns: 0.0125 + 0.027 * lane as f32,
            damping: 1.4 - 0.08 * lane as f32,
            ..Filter::default()
        });
        let (mut batch, mut energies) = (Batch::default(), [0.0; LANES]);
        for tick in 0..400 {
            for frames in [0..tick % 32, tick % 32..TICK_FRAMES] {
                for (lane, filter) in filters.iter().enumerate() {
                    let sine = |frame| (TAU * f64::from(filter.turns) * frame as f64).sin() as f32;
                    batch.signals[lane] = std::array::from_fn(|frame| sine(tick * 32 + frame));
                    batch.put(lane, filter);
                }
                dispatch!(engine.vectors, simd => batch.run(simd, frames.clone()));
                for (lane, filter) in filters.iter_mut().enumerate() {
                    batch.take(lane, filter);
                    let signal = batch.signals[lane][frames.clone()].iter().filter(|_| tick >= 100);
                    energies[lane] += signal.map(|sample| sample * sample).sum::<f32>();
                }
            }
        }
        for (filter, energy) in filters.iter().zip(energies) {
            let gain = (2.0 * energy / (300 * TICK_FRAMES) as f32).sqrt();
            assert!((gain * filter.damping - 1.0).abs() < 0.01, "{engine:?}: {filter:?}");
        }
    }
}
