//! The part of a group that fits one of the processor's vectors: all, a half or a quarter of it.

use fearless_simd::prelude::*;

use super::oscillator::{Row, WIDTH};

#[derive(Clone, Copy)]
pub struct Slice<S: Simd> {
    pub simd: S,
    /// Its first lane.
    start: usize,
}

impl<S: Simd> Slice<S> {
    pub const LANES: usize = S::f32s::LEN;
    /// How many make up a group.
    pub const COUNT: usize = WIDTH / Self::LANES;

    #[inline(always)]
    pub fn new(simd: S, number: usize) -> Self {
        Self { simd, start: number * Self::LANES }
    }

    /// Its own bits of a group's mask, from bit 0.
    #[inline(always)]
    pub fn of(self, mask: u16) -> u16 {
        mask >> self.start() & u16::MAX >> (WIDTH - Self::LANES)
    }

    /// The remainder changes nothing, but shows the compiler that no bounds check is needed.
    #[inline(always)]
    pub fn start(self) -> usize {
        self.start / Self::LANES % Self::COUNT * Self::LANES
    }

    #[inline(always)]
    pub fn splat(self, value: f32) -> S::f32s {
        S::f32s::splat(self.simd, value)
    }

    #[inline(always)]
    pub fn load(self, row: &Row) -> S::f32s {
        S::f32s::from_slice(self.simd, &row[self.start()..][..Self::LANES])
    }

    #[inline(always)]
    pub fn store(self, row: &mut Row, values: S::f32s) {
        values.store_slice(&mut row[self.start()..][..Self::LANES]);
    }

    #[inline(always)]
    pub fn load_bits(self, row: &Row<u32>) -> S::u32s {
        S::u32s::from_slice(self.simd, &row[self.start()..][..Self::LANES])
    }

    #[inline(always)]
    pub fn store_bits(self, row: &mut Row<u32>, bits: S::u32s) {
        bits.store_slice(&mut row[self.start()..][..Self::LANES]);
    }
}
