//! The audio-rate part of the FM voice: one layer per vector lane, sixteen lanes to a group.

use std::ops::Range;

use arrayvec::ArrayVec;
use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

use super::Group;
use crate::clock::TICK_FRAMES;
use crate::tone::Wave;
use crate::voices::{Buses, FRAMES_LEFT};

pub const WIDTH: usize = 16;

/// Modulation is turned into an integer this many bits short of a phase, so that it can reach
/// 16 turns either way before the shift wraps it.
const HEADROOM_BITS: u32 = 5;
/// One turn of modulation.
pub const MODULATION_TURN: f32 = (1u32 << (32 - HEADROOM_BITS)) as f32;
const SECOND_HALF: u32 = 1 << 31;
const SECOND_QUARTER: u32 = 1 << 30;

/// One value per lane.
pub type Row<T = f32> = [T; WIDTH];

#[inline(always)]
pub fn load<S: Simd>(simd: S, row: &Row) -> f32x16<S> {
    f32x16::load_array_ref(simd, row)
}

/// A straight line across one tick.
#[derive(Clone, Debug, Default)]
pub struct Ramp {
    pub end: Row,
    /// What to add to `end` for each frame left in the tick.
    pub slope: Row,
}

/// A ramp in registers.
#[derive(Clone, Copy)]
struct Line<S: Simd>(f32x16<S>, f32x16<S>);

impl<S: Simd> Line<S> {
    #[inline(always)]
    fn new(simd: S, ramp: &Ramp) -> Self {
        Self(load(simd, &ramp.end), load(simd, &ramp.slope))
    }

    #[inline(always)]
    fn at(self, frame: usize) -> f32x16<S> {
        self.1.mul_add(FRAMES_LEFT[frame], self.0)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Oscillator {
    /// A whole turn is 2^32.
    pub phase: Row<u32>,
    pub step: Row<u32>,
    /// The wave is negative where the phase has one of these bits.
    pub negative_bits: Row<u32>,
    /// The wave is silent where the phase has one of these bits.
    pub silent_bits: Row<u32>,
    pub gain: Ramp,
}

/// A waveform's `negative_bits` and `silent_bits`.
pub const fn wave_bits(wave: Wave) -> (u32, u32) {
    match wave {
        Wave::Sine => (SECOND_HALF, 0),
        Wave::HalfSine => (0, SECOND_HALF),
        Wave::AbsoluteSine => (0, 0),
        Wave::QuarterPulses => (0, SECOND_QUARTER),
    }
}

/// An oscillator in registers.
#[derive(Clone, Copy)]
struct Running<S: Simd> {
    phase: u32x16<S>,
    step: u32x16<S>,
    negative_bits: u32x16<S>,
    silent_bits: u32x16<S>,
    gain: Line<S>,
}

impl<S: Simd> Running<S> {
    #[inline(always)]
    fn new(simd: S, oscillator: &Oscillator) -> Self {
        Self {
            phase: u32x16::load_array_ref(simd, &oscillator.phase),
            step: u32x16::load_array_ref(simd, &oscillator.step),
            negative_bits: u32x16::load_array_ref(simd, &oscillator.negative_bits),
            silent_bits: u32x16::load_array_ref(simd, &oscillator.silent_bits),
            gain: Line::new(simd, &oscillator.gain),
        }
    }

    #[inline(always)]
    fn next(&mut self, modulation: f32x16<S>, frame: usize) -> f32x16<S> {
        self.phase += self.step;
        let offset = modulation.to_int::<i32x16<S>>().cast_unsigned();
        let phase = self.phase + (offset << HEADROOM_BITS);
        let sounds = (phase & self.silent_bits).simd_eq(0);
        let gain = f32x16::from_bits(self.gain.at(frame).to_bits() ^ (phase & self.negative_bits));
        let gain = sounds.select(gain, f32x16::splat(gain.simd, 0.0));

        // Half a turn maps to -1..1, where the sine's arch is cos(x·π/2); a minimax polynomial of
        // degree 8 is within 1e-7 of it. The terms are paired to shorten the feedback chain.
        let centred = ((self.phase << 1) ^ SECOND_HALF) + (offset << (HEADROOM_BITS + 1));
        let position = centred.cast_signed().to_float::<f32x16<S>>() * (1.0 / SECOND_HALF as f32);
        let square = position * position;
        let fourth = square * square;
        let high = fourth.mul_add(0.000_858_19, square.mul_add(-0.020_810_63, 0.253_650_74));
        high.mul_add(fourth, square.mul_add(-1.233_698_2, 0.999_999_94)) * gain
    }
}

/// All that the kernel reads and writes for one group.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
pub struct Signals {
    /// The modulator, then the carrier.
    pub oscillators: [Oscillator; 2],
    /// The modulator's last two outputs.
    pub history: [Row; 2],
    /// Times the sum of `history`, in `MODULATION_TURN`s.
    pub feedback: Row,
    /// Times the modulator's output, in `MODULATION_TURN`s; 0 in the additive connection.
    pub depth: Row,
    /// 1 in the additive connection, else 0.
    pub direct: Row,
    pub left: Ramp,
    pub right: Ramp,
    pub chorus: Row,
    pub reverb: Row,
}

/// How many groups' modulators run side by side. Each sample of one waits for the last through
/// its feedback, and the others fill that wait.
const BATCH: usize = 4;

/// Working memory that is too large to clear on the stack for every call.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
pub struct Scratch {
    modulation: [[Row; BATCH]; TICK_FRAMES],
    /// Left, right, chorus and reverb of each frame, not yet summed across the lanes.
    sums: [[Row; 4]; TICK_FRAMES],
}

/// Adds `frames` of the tick to the buses: the modulators of a batch, then its carriers, and one
/// horizontal sum per frame and bus after all batches.
#[inline(always)]
pub fn render<S: Simd, const SENDS: bool>(
    simd: S,
    groups: &mut [Group],
    frames: Range<usize>,
    scratch: &mut Scratch,
    buses: &mut Buses,
) {
    let frames = frames.start..frames.end.min(TICK_FRAMES);
    let mut active = groups.iter_mut().filter(|group| group.active != 0).peekable();
    while active.peek().is_some() {
        let mut batch: ArrayVec<_, BATCH> =
            active.by_ref().take(BATCH).map(|group| &mut group.signals).collect();
        match batch.as_mut_slice() {
            [a] => modulators(simd, [a], frames.clone(), scratch),
            [a, b] => modulators(simd, [a, b], frames.clone(), scratch),
            [a, b, c] => modulators(simd, [a, b, c], frames.clone(), scratch),
            [a, b, c, d] => modulators(simd, [a, b, c, d], frames.clone(), scratch),
            _ => {}
        }
        for (slot, signals) in batch.into_iter().enumerate() {
            carriers::<S, SENDS>(simd, signals, slot, frames.clone(), scratch);
        }
    }
    let Buses { left, right, chorus, reverb } = buses;
    for (index, bus) in [left, right, chorus, reverb].into_iter().take(bus_count(SENDS)).enumerate()
    {
        for frame in frames.clone() {
            bus[frame] += load(simd, &std::mem::take(&mut scratch.sums[frame][index])).reduce_sum();
        }
    }
}

const fn bus_count(sends: bool) -> usize {
    if sends { 4 } else { 2 }
}

#[inline(always)]
fn modulators<S: Simd, const COUNT: usize>(
    simd: S,
    batch: [&mut &mut Signals; COUNT],
    frames: Range<usize>,
    scratch: &mut Scratch,
) {
    let mut oscillators = [Running::new(simd, &batch[0].oscillators[0]); COUNT];
    let mut histories = [[f32x16::splat(simd, 0.0); 2]; COUNT];
    for (slot, signals) in batch.iter().enumerate() {
        oscillators[slot] = Running::new(simd, &signals.oscillators[0]);
        histories[slot] = [load(simd, &signals.history[0]), load(simd, &signals.history[1])];
    }
    for frame in frames {
        for slot in 0..COUNT {
            let ([last, before], feedback) = (histories[slot], load(simd, &batch[slot].feedback));
            let output = oscillators[slot].next(last.mul_add(feedback, before * feedback), frame);
            histories[slot] = [output, last];
            output.store_array(&mut scratch.modulation[frame][slot]);
        }
    }
    for (slot, signals) in batch.into_iter().enumerate() {
        oscillators[slot].phase.store_array(&mut signals.oscillators[0].phase);
        signals.history = [histories[slot][0].to_array(), histories[slot][1].to_array()];
    }
}

#[inline(always)]
fn carriers<S: Simd, const SENDS: bool>(
    simd: S,
    signals: &mut Signals,
    slot: usize,
    frames: Range<usize>,
    scratch: &mut Scratch,
) {
    let mut carrier = Running::new(simd, &signals.oscillators[1]);
    let (depth, direct) = (load(simd, &signals.depth), load(simd, &signals.direct));
    let (left, right) = (Line::new(simd, &signals.left), Line::new(simd, &signals.right));
    let (chorus, reverb) = (load(simd, &signals.chorus), load(simd, &signals.reverb));
    for frame in frames {
        let modulation = load(simd, &scratch.modulation[frame][slot]);
        let output = modulation.mul_add(direct, carrier.next(modulation * depth, frame));
        let (left, right) = (left.at(frame), right.at(frame));
        let gains = [left, right, (left + right) * chorus, (left + right) * reverb];
        for (sum, gain) in scratch.sums[frame].iter_mut().zip(gains).take(bus_count(SENDS)) {
            output.mul_add(gain, load(simd, sum)).store_array(sum);
        }
    }
    carrier.phase.store_array(&mut signals.oscillators[1].phase);
}
