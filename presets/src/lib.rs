//! Everything Parlour stores: the factory sounds, and the preset format that project state shares.
#![forbid(unsafe_code)]

pub mod factory;
pub mod kit;
mod preset;
pub mod text;
pub mod tones;

pub use preset::{FORMAT_VERSION, Preset, PresetError, UnknownParameter, find_parameter};
