//! Copies a lane through the nested rows that make up a group.

use super::oscillator::Row;

/// Something with a value for each lane.
pub trait Rows {
    fn copy_lane(&mut self, to: usize, source: &Self, from: usize);
}

impl<T: Copy> Rows for Row<T> {
    fn copy_lane(&mut self, to: usize, source: &Self, from: usize) {
        self[to] = source[from];
    }
}

impl<T: Rows> Rows for [T; 2] {
    fn copy_lane(&mut self, to: usize, source: &Self, from: usize) {
        self.iter_mut().zip(source).for_each(|(rows, source)| rows.copy_lane(to, source, from));
    }
}

/// A mask with a bit per lane.
impl Rows for u16 {
    fn copy_lane(&mut self, to: usize, source: &Self, from: usize) {
        *self = *self & !(1 << to) | (source >> from & 1) << to;
    }
}

/// A flag of the whole group, set if any lane needs it.
impl Rows for bool {
    fn copy_lane(&mut self, _: usize, source: &Self, _: usize) {
        *self |= source;
    }
}

/// Implements [`Rows`] for a struct. A field left out does not compile.
macro_rules! rows {
    ($name:ident { $($field:ident),* }) => {
        impl $crate::voices::fm::rows::Rows for $name {
            fn copy_lane(&mut self, to: usize, source: &Self, from: usize) {
                let Self { $($field),* } = self;
                $($crate::voices::fm::rows::Rows::copy_lane($field, to, &source.$field, from);)*
            }
        }
    };
}
pub(super) use rows;
