//! The reusable half of the `parlour` command: reading songs, playing them, and writing files.
#![forbid(unsafe_code)]

pub mod audio_file;
pub mod midi_file;
pub mod player;
pub mod song;
mod wav;
