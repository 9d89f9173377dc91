use proptest::prelude::*;

use super::kernel::{self, Cursor, Gains};
use super::*;
use crate::Engine;
use crate::clock::TICK_FRAMES;
use crate::tone::Waveform;

/// The scalar reference: Catmull-Rom through the waveform with its loop written out.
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
    let ([a, b, c, d], t) = ([-1.0, 0.0, 1.0, 2.0].map(tap), position.fract());
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

proptest! {
    #[test]
    fn every_back_end_agrees_with_the_scalar_reference_across_loops_and_ends(
        samples in prop::collection::vec(any::<i16>(), 0..400),
        repeat in (0..300usize, 1..200usize),
        step in 1u64 << 28..1 << 35,
        split in 0..TICK_FRAMES,
    ) {
        let waveform = Waveform::looped(samples.clone(), repeat.0..repeat.0 + repeat.1)
            .unwrap_or_else(|| Waveform::once(samples.clone()));
        let gains = Gains { left: (1.0, 0.0), right: (0.5, 0.01), chorus: 0.0, reverb: 1.0 };
        for engine in Engine::every_back_end() {
            let mut cursor = Cursor::default();
            cursor.step = step;
            for tick in 0..12 {
                let mut buses = Buses::default();
                for frames in [0..split, split..TICK_FRAMES] {
                    dispatch!(engine.vectors, simd => kernel::render(simd, &waveform, &mut cursor, &gains, frames, &mut buses));
                }
                for frame in 0..TICK_FRAMES {
                    let position = ((tick * TICK_FRAMES + frame) as u64 * step) as f64 / 2f64.powi(32);
                    let left = reference(&samples, waveform.repeat(), position);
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
