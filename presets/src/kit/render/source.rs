//! The raw sound of one strike, before filters and envelope.

use fundsp::MAX_BUFFER_SIZE;
use fundsp::funutd::Rnd;
use fundsp::prelude32::{
    An, AudioNode, BufferArray, U1, bandpass_q, mul, noise, pass, poly_saw, sine, sine_hz,
};

use super::recipe::{Overtone, Point, Source, Tone};
use super::{Rate, amplitude, metal, plate};

/// Renders at most `length` samples, with every frequency multiplied by `transpose`.
pub fn render(
    source: &Source,
    transpose: f32,
    rate: Rate,
    length: usize,
    random: &mut Rnd,
) -> Vec<f32> {
    let follow = |path: &[Point]| glide(path, transpose, rate, length);
    match source {
        Source::Noise => run(noise().seed(random.u64()), rate, vec![0.0; length]),
        Source::Band { path, q } => {
            let hiss = noise().seed(random.u64());
            run((hiss | pass()) >> bandpass_q(*q), rate, follow(path))
        }
        Source::Saw { path } => run(poly_saw().phase(0.5), rate, follow(path)),
        Source::Tone(tone) => sines(tone, follow(&tone.path), rate),
        Source::Modes(modes) => {
            // Modes that all set off upwards would add up to a spike and a low thump.
            let polarity = |index| if index % 2 == 0 { 1.0 } else { -1.0 };
            metal::ring(modes, transpose, rate, length, polarity)
        }
        Source::Cloud(cloud) => {
            let modes = metal::scatter(cloud, random);
            // Evenly spaced modes in a regular pattern of signs would meet again as an echo.
            let polarity = |_| if random.bool(0.5) { 1.0 } else { -1.0 };
            metal::ring(&modes, transpose, rate, length, polarity)
        }
        // Like noise, it has no pitch to transpose.
        Source::Plate(recipe) => plate::ring(recipe, rate, length, random),
        Source::Squares(frequencies_hz) => {
            let mut sum = vec![0.0; length];
            for frequency_hz in frequencies_hz {
                let frequency_hz = (frequency_hz * transpose).min(rate.highest_hz());
                // Edges that all fell on the first sample would add up to a spike.
                add_square(&mut sum, frequency_hz / rate.0, random.u32());
            }
            sum
        }
    }
}

/// Replaces `samples` by a node's output, in blocks. They are its input, if it has one.
pub fn run(
    mut node: An<impl AudioNode<Outputs = U1>>,
    rate: Rate,
    mut samples: Vec<f32>,
) -> Vec<f32> {
    node.set_sample_rate(rate.0.into());
    node.reset();
    let (mut input, mut output) = (BufferArray::<U1>::new(), BufferArray::<U1>::new());
    for block in samples.chunks_mut(MAX_BUFFER_SIZE) {
        let size = block.len();
        input.channel_f32_mut(0)[..size].copy_from_slice(block);
        node.process(size, &input.buffer_ref(), &mut output.buffer_mut());
        block.copy_from_slice(&output.channel_f32_mut(0)[..size]);
    }
    samples
}

/// The frequency at each sample: even in pitch between points, and steady outside them.
fn glide(path: &[Point], transpose: f32, rate: Rate, length: usize) -> Vec<f32> {
    let target_hz = |point: &Point| (point.frequency_hz * transpose).min(rate.highest_hz());
    let mut frequency_hz = path.first().map_or(0.0, target_hz);
    let mut frequencies_hz = Vec::with_capacity(length);
    for point in path {
        let steps = rate.samples(point.time_ms).saturating_sub(frequencies_hz.len());
        let factor = f64::from(target_hz(point) / frequency_hz).powf(1.0 / steps.max(1) as f64);
        let course = std::iter::successors(Some(f64::from(frequency_hz)), |hz| Some(hz * factor));
        frequencies_hz.extend(course.take(steps).map(|hz| hz as f32));
        frequency_hz = target_hz(point);
    }
    frequencies_hz.resize(length, frequency_hz);
    frequencies_hz
}

fn sines(tone: &Tone, mut frequencies_hz: Vec<f32>, rate: Rate) -> Vec<f32> {
    let mut sum = vec![0.0; frequencies_hz.len()];
    if let Some(warble) = tone.warble {
        let swings = run(sine_hz(warble.frequency_hz).phase(0.0), rate, sum.clone());
        for (frequency_hz, swing) in frequencies_hz.iter_mut().zip(swings) {
            *frequency_hz *= 1.0 + swing * warble.depth_percent / 100.0;
        }
    }
    let fundamental = Overtone { ratio: 1.0, level_db: 0.0 };
    for overtone in std::iter::once(&fundamental).chain(&tone.overtones) {
        let oscillator = mul(overtone.ratio) >> sine().phase(0.0);
        add(&mut sum, &run(oscillator, rate, frequencies_hz.clone()), amplitude(overtone.level_db));
    }
    sum
}

/// Adds a square wave whose edges are rounded over two samples against aliasing. A whole-number
/// phase, of 2³² a cycle, lets the loop run as vectors.
fn add_square(sum: &mut [f32], cycles_per_sample: f32, mut phase: u32) {
    const QUARTER_CYCLE: f32 = (1u32 << 30) as f32;
    let step = 4.0 * QUARTER_CYCLE * cycles_per_sample;
    let (whole_step, samples_per_unit) = (step as u32, step.recip());
    for total in sum {
        let samples_from_edge = ((phase as i32 as f32).abs() - QUARTER_CYCLE) * samples_per_unit;
        let ramp = samples_from_edge.clamp(-1.0, 1.0);
        *total += ramp * (2.0 - ramp.abs());
        phase = phase.wrapping_add(whole_step);
    }
}

/// Adds `samples` times `gain` to the start of `sum`.
pub fn add(sum: &mut [f32], samples: &[f32], gain: f32) {
    for (total, sample) in sum.iter_mut().zip(samples) {
        *total += gain * sample;
    }
}
