//! The whole instrument.
#![forbid(unsafe_code)]

mod bits;
pub mod midi;
pub mod pitch;
pub mod tone;
