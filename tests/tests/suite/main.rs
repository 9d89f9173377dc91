//! Tests of the whole instrument, the built command and the built CLAP plugin. They are one
//! program, so that they link once and run side by side.

mod band;
mod chip;
mod clap;
mod clicks;
mod command;
mod controller;
mod damaged;
mod determinism;
mod events;
mod expression;
mod factory_sound;
mod fm_files;
mod folder;
mod general_midi;
mod outputs;
mod pitch_and_time;
mod realtime;
mod rhythm;
mod samples;
mod sfz;
mod sliders;
mod soak;
mod sound_font;
mod stored_sounds;
mod sync;
mod tunings;
mod versions;
#[path = "../../ymf262/mod.rs"]
mod ymf262;
