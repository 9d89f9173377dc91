//! An operator's level at any moment, from the units in `docs/sounds.md`. Levels are octaves
//! (6 dB) under full.

use parlour_dsp::tone::Operator;

use crate::notes::{HELD_HOPS, HOP_SECONDS};

/// Of `attenuation`.
pub const STEPS_PER_OCTAVE: f32 = 8.0;
pub const SILENT_OCTAVES: f32 = 16.0;
/// At rate 1.
const FALL_OCTAVES_PER_SECOND: f32 = 0.3793;
const ATTACK_HALVINGS_PER_SECOND: f32 = 2.26;
const ATTACK_OVERSHOOT_OCTAVES: f32 = 0.133;

fn speed(rate: f32) -> f32 {
    if rate < 1.0 { rate } else { (rate - 1.0).exp2() }
}

/// The rate that falls this fast, which must be at least as fast as rate 1.
pub fn fall_rate(octaves_per_second: f32) -> f32 {
    1.0 + (octaves_per_second / FALL_OCTAVES_PER_SECOND).log2()
}

pub fn fall_octaves_per_second(rate: f32) -> f32 {
    speed(rate) * FALL_OCTAVES_PER_SECOND
}

/// What a `key_rate` of 1 adds to the rates.
pub fn key_rate_steps(key: u8) -> f32 {
    f32::from(key.clamp(15, 105) - 15) / 24.0
}

/// What a `key_level` of 1 takes away.
pub fn key_level_octaves(key: u8) -> f32 {
    f32::from(key.saturating_sub(31)) / 72.0
}

/// What a `touch` of 1 takes away.
pub fn touch_octaves(velocity: u8) -> f32 {
    2.0 * (127.0 / f32::from(velocity)).log2()
}

/// The level at the envelope's peak, at full velocity.
pub fn peak_octaves(operator: &Operator, key: u8) -> f32 {
    operator.attenuation / STEPS_PER_OCTAVE + operator.key_level * key_level_octaves(key)
}

/// The envelope of a scored note, by the seconds since it began.
pub fn envelope(operator: &Operator, key: u8) -> impl Fn(f32) -> f32 {
    let scaling = (operator.key_rate * key_rate_steps(key)).exp2();
    let [decay, second_decay, release] = [operator.decay, operator.second_decay, operator.release]
        .map(|rate| fall_octaves_per_second(rate) * scaling);
    let halvings = speed(operator.attack) * scaling * ATTACK_HALVINGS_PER_SECOND;
    let risen = (SILENT_OCTAVES / ATTACK_OVERSHOOT_OCTAVES).log2() / halvings;
    let knee = operator.decay_level / 2.0;
    let fallen = risen + knee / decay.max(1e-6);
    move |seconds| {
        let held = seconds.min(HELD_HOPS as f32 * HOP_SECONDS);
        let level = if held < risen {
            SILENT_OCTAVES * (-halvings * held).exp2() - ATTACK_OVERSHOOT_OCTAVES
        } else if held < fallen {
            decay * (held - risen)
        } else {
            knee + second_decay * (held - fallen)
        };
        (level + release * (seconds - held)).min(SILENT_OCTAVES)
    }
}
