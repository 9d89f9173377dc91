//! The audio-rate part of the FM voice: one layer per vector lane.

use std::ops::Range;

use arrayvec::ArrayVec;
use fearless_simd::{f32x16, prelude::*};

use super::oscillator::{Oscillator, Ramp, Row, WIDTH};
use super::rows::rows;
use super::slice::Slice;
use super::{Group, LANES};
use crate::bits::ones;
use crate::clock::TICK_FRAMES;
use crate::voices::{Buses, FRAMES_LEFT, PartBuses, shuffle};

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

/// The most slices that run side by side. Each sample of a modulator waits for the last through
/// its feedback; the carriers and the other slices fill that wait.
const BATCH: usize = 3;

/// A group's index, and a slice of it.
type Place<S> = (usize, Slice<S>);

/// Working memory that is too large to clear on the stack for every call. Only the first slice of
/// each row is used, and the rest stays 0.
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
    let mut narrow = ArrayVec::<Place<S>, { LANES / 4 }>::new();
    let mut wide = ArrayVec::<Place<S>, { LANES / 4 }>::new();
    for (index, group) in groups.iter().enumerate() {
        for slice in (0..Slice::<S>::COUNT).map(|number| Slice::new(simd, number)) {
            if slice.of(group.active & group.wide) != 0 {
                wide.push((index, slice));
            } else if slice.of(group.active) != 0 {
                narrow.push((index, slice));
            }
        }
    }
    in_batches::<S, SENDS, false>(&narrow, groups, frames.clone(), scratch, parts.as_deref_mut());
    in_batches::<S, SENDS, true>(&wide, groups, frames.clone(), scratch, parts);
    add_sums::<S, SENDS>(simd, frames.clone(), scratch, buses);
    let first = Slice::new(simd, 0);
    for sums in &mut scratch.sums[frames] {
        for sum in &mut sums[..bus_count(SENDS)] {
            first.store(sum, first.splat(0.0));
        }
    }
}

/// Runs slices in pairs. One left over joins the last pair, since alone it would mostly wait.
#[inline(always)]
fn in_batches<S: Simd, const SENDS: bool, const WIDE: bool>(
    mut places: &[Place<S>],
    groups: &mut [Group],
    frames: Range<usize>,
    scratch: &mut Scratch,
    mut parts: Option<&mut PartBuses>,
) {
    loop {
        let span = frames.clone();
        let done = match *places {
            [] => return,
            [only] => layers::<S, 1, SENDS, WIDE>([only], groups, span, scratch),
            [first, second, third] => {
                layers::<S, 3, SENDS, WIDE>([first, second, third], groups, span, scratch)
            }
            [first, second, ..] => {
                layers::<S, 2, SENDS, WIDE>([first, second], groups, span, scratch)
            }
        };
        if let Some(parts) = &mut parts {
            for (slot, &(group, slice)) in places[..done].iter().enumerate() {
                share_out(&groups[group], slice, slot, frames.clone(), scratch, parts);
            }
        }
        places = &places[done..];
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

/// Sixteen rows of `sums`, each summed across its lanes.
#[inline(always)]
fn sum_lanes<'a, S: Simd>(simd: S, stored: impl Iterator<Item = &'a Row>) -> f32x16<S> {
    let mut rows = [f32x16::splat(simd, 0.0); WIDTH];
    for (row, stored) in rows.iter_mut().zip(stored) {
        *row = f32x16::load_array_ref(simd, stored);
        if Slice::<S>::COUNT > 1 {
            // Adding -0 changes nothing, so the compiler leaves this half out.
            *row = row.split().0.combine(f32x16::splat(simd, -0.0).split().1);
        }
    }
    shuffle::sum_lanes(rows)
}

/// Returns how many slices it ran. Only what changes stays in registers; the rest is read where
/// it is needed.
#[inline(always)]
fn layers<S: Simd, const COUNT: usize, const SENDS: bool, const WIDE: bool>(
    batch: [Place<S>; COUNT],
    groups: &mut [Group],
    frames: Range<usize>,
    scratch: &mut Scratch,
) -> usize {
    let first = Slice::new(batch[0].1.simd, 0);
    let sources = batch.map(|(group, slice)| (&groups[group].signals, slice));
    let mut phases = [[first.splat(0.0).to_bits(); 2]; COUNT];
    let mut histories = [[first.splat(0.0); 2]; COUNT];
    for (slot, (signals, slice)) in sources.into_iter().enumerate() {
        for index in 0..2 {
            phases[slot][index] = slice.load_bits(&signals.oscillators[index].phase);
            histories[slot][index] = slice.load(&signals.history[index]);
        }
    }
    // The carriers run a frame behind the modulators, and so never wait for them.
    let end = frames.end.min(TICK_FRAMES);
    for frame in frames.start..end + 1 {
        let earlier = histories;
        if frame < end {
            for slot in 0..COUNT {
                let ((signals, slice), [last, before]) = (sources[slot], earlier[slot]);
                let (modulator, phase) = (&signals.oscillators[0], &mut phases[slot][0]);
                let feedback = slice.load(&signals.feedback);
                let fed_back = last.mul_add(feedback, before * feedback);
                histories[slot] = [modulator.next::<S, WIDE>(slice, phase, fed_back, frame), last];
            }
        }
        if frame == frames.start {
            continue;
        }
        let frame = (frame - 1) % TICK_FRAMES;
        let mut sums = [first.splat(0.0); 4];
        for (sum, stored) in sums.iter_mut().zip(&scratch.sums[frame][..bus_count(SENDS)]) {
            *sum = first.load(stored);
        }
        for slot in 0..COUNT {
            let ((signals, slice), modulation) = (sources[slot], earlier[slot][0]);
            let (carrier, phase) = (&signals.oscillators[1], &mut phases[slot][1]);
            let depth = modulation * slice.load(&signals.depth);
            let carried = carrier.next::<S, WIDE>(slice, phase, depth, frame);
            let output = modulation.mul_add(slice.load(&signals.direct), carried);
            first.store(&mut scratch.outputs[frame][slot], output);

            let (left, right) = (signals.left.at(slice, frame), signals.right.at(slice, frame));
            let (chorus, reverb) = (slice.load(&signals.chorus), slice.load(&signals.reverb));
            let gains = [left, right, (left + right) * chorus, (left + right) * reverb];
            for bus in 0..bus_count(SENDS) {
                sums[bus] = output.mul_add(gains[bus], sums[bus]);
            }
        }
        for (stored, sum) in scratch.sums[frame][..bus_count(SENDS)].iter_mut().zip(&sums) {
            first.store(stored, *sum);
        }
    }
    for (slot, (group, slice)) in batch.into_iter().enumerate() {
        let signals = &mut groups[group].signals;
        for index in 0..2 {
            slice.store_bits(&mut signals.oscillators[index].phase, phases[slot][index]);
            slice.store(&mut signals.history[index], histories[slot][index]);
        }
    }
    COUNT
}

/// Adds each lane's output to its own part.
fn share_out<S: Simd>(
    group: &Group,
    slice: Slice<S>,
    slot: usize,
    frames: Range<usize>,
    scratch: &Scratch,
    parts: &mut PartBuses,
) {
    let sides = [&group.signals.left, &group.signals.right];
    for index in ones(slice.of(group.active)) {
        let lane = slice.start() + index;
        for (bus, side) in parts[group.parts[lane].index()].iter_mut().zip(sides) {
            for frame in frames.clone() {
                let gain = side.end[lane] + side.slope[lane] * FRAMES_LEFT[frame];
                bus[frame] += scratch.outputs[frame][slot][index] * gain;
            }
        }
    }
}
