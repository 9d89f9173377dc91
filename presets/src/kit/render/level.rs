//! Levels of long runs of samples. Each keeps several running values, because a single one makes
//! every sample wait for the one before it.

const LANES: usize = 16;

fn fold_lanes(samples: &[f32], step: impl Fn(f32, f32) -> f32) -> [f32; LANES] {
    let mut lanes = [0.0; LANES];
    let mut take = |block: &[f32]| {
        for (lane, sample) in lanes.iter_mut().zip(block) {
            *lane = step(*lane, *sample);
        }
    };
    let (blocks, rest) = samples.as_chunks::<LANES>();
    blocks.iter().for_each(|block| take(block));
    take(rest);
    lanes
}

pub fn sum(samples: &[f32]) -> f32 {
    fold_lanes(samples, |sum, sample| sum + sample).iter().sum()
}

pub fn energy(samples: &[f32]) -> f32 {
    fold_lanes(samples, |energy, sample| energy + sample * sample).iter().sum()
}

/// Never zero, so that it is safe to divide by.
pub fn peak(samples: &[f32]) -> f32 {
    let higher = |peak: f32, sample: f32| if sample.abs() > peak { sample.abs() } else { peak };
    fold_lanes(samples, higher).into_iter().fold(f32::EPSILON, higher)
}

/// Multiplies each sample by `factor` once more than the one before it.
pub fn decay(samples: &mut [f32], factor: f64) {
    let mut levels: [f32; LANES] = std::array::from_fn(|lane| factor.powi(lane as i32) as f32);
    let block_factor = factor.powi(LANES as i32) as f32;
    let mut scale = |block: &mut [f32]| {
        for (sample, level) in block.iter_mut().zip(&mut levels) {
            *sample *= *level;
            *level *= block_factor;
        }
    };
    let (blocks, rest) = samples.as_chunks_mut::<LANES>();
    blocks.iter_mut().for_each(|block| scale(block));
    scale(rest);
}
