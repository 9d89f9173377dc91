//! Swaps rows and columns of vectors. Lanes move either in blocks of four or within their block,
//! since each is one cheap instruction on every processor, and a mixture of the two is several.

use fearless_simd::{f32x4, f32x16, prelude::*};

const WIDTH: usize = 16;
const BLOCK: usize = 4;

/// The low halves of both vectors, and the high halves.
#[inline(always)]
fn unzip_halves<S: Simd>(first: f32x16<S>, second: f32x16<S>) -> [f32x16<S>; 2] {
    let (first, second) = (first.split(), second.split());
    [first.0.combine(second.0), first.1.combine(second.1)]
}

#[inline(always)]
pub fn blocks<S: Simd>(row: f32x16<S>) -> [f32x4<S>; 4] {
    let (low, high) = row.split();
    [low.split().0, low.split().1, high.split().0, high.split().1]
}

#[inline(always)]
pub fn joined<S: Simd>(blocks: [f32x4<S>; 4]) -> f32x16<S> {
    blocks[0].combine(blocks[1]).combine(blocks[2].combine(blocks[3]))
}

/// The even blocks and the odd blocks. Each half has one from `first`, then one from `second`.
#[inline(always)]
fn unzip_quarters<S: Simd>(first: f32x16<S>, second: f32x16<S>) -> [f32x16<S>; 2] {
    let (first, second) = (blocks(first), blocks(second));
    [
        joined([first[0], second[0], first[2], second[2]]),
        joined([first[1], second[1], first[3], second[3]]),
    ]
}

/// The even lanes and the odd lanes. Each block has two from `first`, then two from `second`.
#[inline(always)]
fn unzip_blocks<S: Simd>(first: f32x16<S>, second: f32x16<S>) -> [f32x16<S>; 2] {
    let (mut even, mut odd) = (blocks(first), blocks(second));
    for (even, odd) in even.iter_mut().zip(&mut odd) {
        (*even, *odd) = even.deinterleave(*odd);
    }
    [joined(even), joined(odd)]
}

/// Within every block, lane `i` of row `j` becomes lane `j` of row `i`.
#[inline(always)]
pub fn transpose_within_blocks<S: Simd>(rows: [f32x16<S>; BLOCK]) -> [f32x16<S>; BLOCK] {
    let (early, late) = (unzip_blocks(rows[0], rows[1]), unzip_blocks(rows[2], rows[3]));
    let (even, odd) = (unzip_blocks(early[0], late[0]), unzip_blocks(early[1], late[1]));
    [even[0], odd[0], even[1], odd[1]]
}

/// Block `i` of row `j` becomes block `j` of row `i`.
#[inline(always)]
pub fn transpose_blocks<S: Simd>(rows: [f32x16<S>; BLOCK]) -> [f32x16<S>; BLOCK] {
    let (even, odd) = (unzip_halves(rows[0], rows[2]), unzip_halves(rows[1], rows[3]));
    let (early, late) = (unzip_quarters(even[0], odd[0]), unzip_quarters(even[1], odd[1]));
    [early[0], early[1], late[0], late[1]]
}

/// The sum of each row's lanes. Every row is added up in the same order, so its place makes no
/// difference.
#[inline(always)]
pub fn sum_lanes<S: Simd>(mut rows: [f32x16<S>; WIDTH]) -> f32x16<S> {
    for row in 0..8 {
        rows[row] = added(unzip_halves(rows[row], rows[row + 8]));
    }
    for row in 0..4 {
        rows[row] = added(unzip_quarters(rows[row], rows[row + 4]));
    }
    added(unzip_blocks(
        added(unzip_blocks(rows[0], rows[1])),
        added(unzip_blocks(rows[2], rows[3])),
    ))
}

#[inline(always)]
fn added<S: Simd>([first, second]: [f32x16<S>; 2]) -> f32x16<S> {
    first + second
}
