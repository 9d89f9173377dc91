//! Tests of the whole instrument, the built command and the built CLAP plugin. They are one
//! program, so that they link once and run side by side.

mod band;
mod chip;
mod clap;
mod clicks;
mod command;
mod controller;
mod determinism;
mod events;
mod expression;
mod general_midi;
mod pitch_and_time;
mod realtime;
mod rhythm;
mod sliders;
mod sync;
