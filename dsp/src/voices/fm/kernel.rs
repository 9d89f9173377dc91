//! The audio-rate part of the FM voice: one layer per vector lane, sixteen lanes to a group.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*, u32x16};

use super::Group;
use super::oscillator::{Oscillator, Ramp, Row, WIDTH, load};
use super::rows::rows;
use crate::bits::ones;
use crate::clock::TICK_FRAMES;
use crate::voices::{Buses, FRAMES_LEFT, PartBuses};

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

rows!(Signals { oscillators, history, feedback, depth, direct, left, right, chorus, reverb });

/// How many groups run side by side. Each sample of a modulator waits for the last through its
/// feedback; the carriers and the other group fill that wait.
const BATCH: usize = 2;

/// Working memory that is too large to clear on the stack for every call.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
pub struct Scratch {
    /// Each layer before its pan.
    outputs: [[Row; BATCH]; TICK_FRAMES],
    /// Left, right, chorus and reverb of each frame, not yet summed across the lanes.
    sums: [[Row; 4]; TICK_FRAMES],
}

/// Adds `frames` of the tick to the buses. The lanes are summed once, after all groups.
#[inline(always)]
pub fn render<S: Simd, const SENDS: bool>(
    simd: S,
    groups: &mut [Group],
    frames: Range<usize>,
    scratch: &mut Scratch,
    buses: &mut Buses,
    mut parts: Option<&mut PartBuses>,
) {
    let frames = frames.start..frames.end.min(TICK_FRAMES);
    let is_wide = |group: &Group| group.active & group.wide != 0;
    let mut active = groups.iter_mut().filter(|group| group.active != 0).peekable();
    while let Some(first) = active.next() {
        let wide = is_wide(first);
        let mut second = active.next_if(|group| !wide && !is_wide(group));
        let (signals, span) = (&mut first.signals, frames.clone());
        match &mut second {
            Some(second) => {
                layers::<S, 2, SENDS, false>(simd, [signals, &mut second.signals], span, scratch)
            }
            None if wide => layers::<S, 1, SENDS, true>(simd, [signals], span, scratch),
            None => layers::<S, 1, SENDS, false>(simd, [signals], span, scratch),
        }
        if let Some(parts) = &mut parts {
            for (slot, group) in [first].into_iter().chain(second).enumerate() {
                share_out(group, slot, frames.clone(), scratch, parts);
            }
        }
    }
    add_sums::<S, SENDS>(simd, frames.clone(), scratch, buses);
    for sums in &mut scratch.sums[frames] {
        sums[..bus_count(SENDS)].fill(Row::default());
    }
}

#[inline(always)]
fn add_sums<S: Simd, const SENDS: bool>(
    simd: S,
    frames: Range<usize>,
    scratch: &Scratch,
    Buses { left, right, chorus, reverb }: &mut Buses,
) {
    /// All four buses of this many frames fit in one vector, which serves events close together.
    const FEW: usize = WIDTH / 4;
    let buses = [left, right, chorus, reverb].into_iter().take(bus_count(SENDS)).enumerate();
    if frames.len() <= FEW {
        let start = frames.start.min(TICK_FRAMES - FEW);
        let sums = sum_lanes(simd, scratch.sums[start..start + FEW].as_flattened().iter());
        for (index, bus) in buses {
            frames.clone().for_each(|frame| bus[frame] += sums[(frame - start) * 4 + index]);
        }
        return;
    }
    for (index, bus) in buses {
        for start in [0, WIDTH]
            .into_iter()
            .filter(|start| frames.start < start + WIDTH && *start < frames.end)
        {
            let rows = scratch.sums[start..start + WIDTH].iter().map(|frame| &frame[index]);
            let sums = sum_lanes(simd, rows);
            let chunk = &mut bus[start..start + WIDTH];
            (f32x16::from_slice(simd, chunk) + sums).store_slice(chunk);
        }
    }
}

const fn bus_count(sends: bool) -> usize {
    if sends { 4 } else { 2 }
}

/// Sixteen rows, each summed across its lanes. Every row is added up in the same order, so its place
/// makes no difference.
#[inline(always)]
fn sum_lanes<'a, S: Simd>(simd: S, stored: impl Iterator<Item = &'a Row>) -> f32x16<S> {
    let mut rows = [f32x16::splat(simd, 0.0); WIDTH];
    for (row, stored) in rows.iter_mut().zip(stored) {
        *row = load(simd, stored);
    }
    halve::<S, 8>(&mut rows);
    halve::<S, 4>(&mut rows);
    halve::<S, 2>(&mut rows);
    halve::<S, 1>(&mut rows);
    rows[0]
}

/// Adds neighbouring lanes, which packs each pair of rows into one.
#[inline(always)]
fn halve<S: Simd, const PAIRS: usize>(rows: &mut [f32x16<S>; WIDTH]) {
    for pair in 0..PAIRS {
        let (even, odd) = rows[2 * pair].deinterleave(rows[2 * pair + 1]);
        rows[pair] = even + odd;
    }
}

/// Only what changes stays in registers; the rest is read where it is needed.
#[inline(always)]
fn layers<S: Simd, const COUNT: usize, const SENDS: bool, const WIDE: bool>(
    simd: S,
    batch: [&mut Signals; COUNT],
    frames: Range<usize>,
    scratch: &mut Scratch,
) {
    let mut phases = [[u32x16::splat(simd, 0); 2]; COUNT];
    let mut histories = [[f32x16::splat(simd, 0.0); 2]; COUNT];
    for (slot, signals) in batch.iter().enumerate() {
        for index in 0..2 {
            phases[slot][index] = u32x16::load_array_ref(simd, &signals.oscillators[index].phase);
            histories[slot][index] = load(simd, &signals.history[index]);
        }
    }
    for frame in frames {
        for slot in 0..COUNT {
            let (signals, [last, before]) = (&*batch[slot], histories[slot]);
            let feedback = load(simd, &signals.feedback);
            let fed_back = last.mul_add(feedback, before * feedback);
            histories[slot] = [
                signals.oscillators[0].next::<S, WIDE>(&mut phases[slot][0], fed_back, frame),
                last,
            ];
        }
        for slot in 0..COUNT {
            let (signals, modulation) = (&*batch[slot], histories[slot][0]);
            let depth = modulation * load(simd, &signals.depth);
            let carried =
                signals.oscillators[1].next::<S, WIDE>(&mut phases[slot][1], depth, frame);
            let output = modulation.mul_add(load(simd, &signals.direct), carried);
            output.store_array(&mut scratch.outputs[frame][slot]);

            let (left, right) = (signals.left.at(simd, frame), signals.right.at(simd, frame));
            let both = left + right;
            let gains = [
                left,
                right,
                both * load(simd, &signals.chorus),
                both * load(simd, &signals.reverb),
            ];
            for (sum, gain) in scratch.sums[frame].iter_mut().zip(gains).take(bus_count(SENDS)) {
                output.mul_add(gain, load(simd, sum)).store_array(sum);
            }
        }
    }
    for (slot, signals) in batch.into_iter().enumerate() {
        for index in 0..2 {
            phases[slot][index].store_array(&mut signals.oscillators[index].phase);
            histories[slot][index].store_array(&mut signals.history[index]);
        }
    }
}

/// Adds each lane's output to its own part.
fn share_out(
    group: &Group,
    slot: usize,
    frames: Range<usize>,
    scratch: &Scratch,
    parts: &mut PartBuses,
) {
    let sides = [&group.signals.left, &group.signals.right];
    for lane in ones(group.active) {
        for (bus, side) in parts[group.parts[lane].index()].iter_mut().zip(sides) {
            for frame in frames.clone() {
                let gain = side.end[lane] + side.slope[lane] * FRAMES_LEFT[frame];
                bus[frame] += scratch.outputs[frame][slot][lane] * gain;
            }
        }
    }
}
