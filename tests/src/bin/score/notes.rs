//! The notes that are compared, and their timing.

use parlour_tests::programs::Program;

pub const RATE_HZ: f64 = 44_100.0;
/// The step of the analysis, 23 ms. Times are counted in these.
pub const HOP_FRAMES: usize = 1024;
pub const HOP_SECONDS: f32 = HOP_FRAMES as f32 / RATE_HZ as f32;
pub const HELD_HOPS: usize = 96;
pub const NOTE_HOPS: usize = 124;
pub const NOTE_FRAMES: usize = NOTE_HOPS * HOP_FRAMES;

/// Soft, then hard.
pub const FITTED_VELOCITIES: [u8; 2] = [64, 127];
const HELD_OUT_VELOCITIES: [u8; 2] = [44, 100];

#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub key: u8,
    pub velocity: u8,
}

/// The left and right channels of one note.
pub type Audio = [Vec<f32>; 2];

/// At most seven keys span a range, so that all notes can sound at once on parts of their own.
fn key_step(program: Program) -> u8 {
    if program.keys().len() > 37 { 12 } else { 6 }
}

fn at_velocities(keys: impl Iterator<Item = u8>, velocities: [u8; 2]) -> Vec<Note> {
    keys.flat_map(|key| velocities.map(|velocity| Note { key, velocity })).collect()
}

/// The notes that the fit sees.
pub fn fitted(program: Program) -> Vec<Note> {
    at_velocities(program.keys().step_by(key_step(program).into()), FITTED_VELOCITIES)
}

/// Keys between those, at other velocities.
pub fn held_out(program: Program) -> Vec<Note> {
    let (keys, step) = (program.keys(), key_step(program));
    let between = keys.start() + step / 2 + 1..*keys.end();
    at_velocities(between.step_by(step.into()), HELD_OUT_VELOCITIES)
}

/// The notes on the sheets: both ends of the range and its middle.
pub fn drawn(program: Program) -> [Note; 3] {
    [*program.keys().start(), program.middle_key(), *program.keys().end()]
        .map(|key| Note { key, velocity: 100 })
}
