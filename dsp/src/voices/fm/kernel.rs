//! The audio-rate part of the FM voice: one layer per vector lane, sixteen lanes to a group.

use std::ops::Range;

use arrayvec::ArrayVec;
use fearless_simd::{f32x16, prelude::*};

use super::Group;
use super::oscillator::{Line, Oscillator, Ramp, Row, Running, load};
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

/// How many groups' modulators run side by side. Each sample of one waits for the last through
/// its feedback, and the others fill that wait.
const BATCH: usize = 4;

/// Working memory that is too large to clear on the stack for every call.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
pub struct Scratch {
    /// The modulators' output, which the whole layers' then replaces.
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
    mut parts: Option<&mut PartBuses>,
) {
    let frames = frames.start..frames.end.min(TICK_FRAMES);
    let is_wide = |group: &Group| group.active & group.wide != 0;
    let mut active = groups.iter_mut().filter(|group| group.active != 0).peekable();
    while let Some(first) = active.next() {
        let wide = is_wide(first);
        let more = std::iter::from_fn(|| active.next_if(|group| !wide && !is_wide(group)));
        let mut batch: ArrayVec<_, BATCH> = [first].into_iter().chain(more).take(BATCH).collect();
        let span = frames.clone();
        match batch.as_mut_slice() {
            [a] if wide => modulators::<S, 1, true>(simd, [a], span, scratch),
            [a] => modulators::<S, 1, false>(simd, [a], span, scratch),
            [a, b] => modulators::<S, 2, false>(simd, [a, b], span, scratch),
            [a, b, c] => modulators::<S, 3, false>(simd, [a, b, c], span, scratch),
            [a, b, c, d] => modulators::<S, 4, false>(simd, [a, b, c, d], span, scratch),
            _ => {}
        }
        for (slot, group) in batch.into_iter().enumerate() {
            if wide {
                carriers::<S, SENDS, true>(simd, &mut group.signals, slot, frames.clone(), scratch);
            } else {
                carriers::<S, SENDS, false>(
                    simd,
                    &mut group.signals,
                    slot,
                    frames.clone(),
                    scratch,
                );
            }
            if let Some(parts) = &mut parts {
                share_out(group, slot, frames.clone(), scratch, parts);
            }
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
fn modulators<S: Simd, const COUNT: usize, const WIDE: bool>(
    simd: S,
    batch: [&mut &mut Group; COUNT],
    frames: Range<usize>,
    scratch: &mut Scratch,
) {
    let mut oscillators = [Running::new(simd, &batch[0].signals.oscillators[0]); COUNT];
    let mut histories = [[f32x16::splat(simd, 0.0); 2]; COUNT];
    for (slot, Group { signals, .. }) in batch.iter().map(|group| &***group).enumerate() {
        oscillators[slot] = Running::new(simd, &signals.oscillators[0]);
        histories[slot] = [load(simd, &signals.history[0]), load(simd, &signals.history[1])];
    }
    for frame in frames {
        for slot in 0..COUNT {
            let signals = &batch[slot].signals;
            let ([last, before], feedback) = (histories[slot], load(simd, &signals.feedback));
            let modulation = last.mul_add(feedback, before * feedback);
            let output = oscillators[slot].next::<WIDE>(&signals.oscillators[0], modulation, frame);
            histories[slot] = [output, last];
            output.store_array(&mut scratch.modulation[frame][slot]);
        }
    }
    for (slot, Group { signals, .. }) in batch.into_iter().enumerate() {
        oscillators[slot].phase.store_array(&mut signals.oscillators[0].phase);
        signals.history = [histories[slot][0].to_array(), histories[slot][1].to_array()];
    }
}

#[inline(always)]
fn carriers<S: Simd, const SENDS: bool, const WIDE: bool>(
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
        let carried = carrier.next::<WIDE>(&signals.oscillators[1], modulation * depth, frame);
        let output = modulation.mul_add(direct, carried);
        output.store_array(&mut scratch.modulation[frame][slot]);
        let (left, right) = (left.at(frame), right.at(frame));
        let gains = [left, right, (left + right) * chorus, (left + right) * reverb];
        for (sum, gain) in scratch.sums[frame].iter_mut().zip(gains).take(bus_count(SENDS)) {
            output.mul_add(gain, load(simd, sum)).store_array(sum);
        }
    }
    carrier.phase.store_array(&mut signals.oscillators[1].phase);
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
                bus[frame] += scratch.modulation[frame][slot][lane] * gain;
            }
        }
    }
}
