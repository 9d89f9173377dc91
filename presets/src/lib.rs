//! Everything Parlour stores: the factory sounds, and the preset format that project state shares.
#![forbid(unsafe_code)]

mod document;
pub mod factory;
pub mod kit;
mod preset;
pub mod setup;
mod sixteen;
pub mod sounds;
pub mod staged;
pub mod style;
pub mod templates;
pub mod text;
pub mod tones;

pub use document::{FORMAT_VERSION, FileError};
pub use preset::{Preset, UnknownParameter, find_parameter};
