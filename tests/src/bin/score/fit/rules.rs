//! The bounds within which a tone is still its instrument.

use std::f32::consts::PI;

use parlour_dsp::tone::{Connection, Layer, Operator};
use parlour_tests::programs::{Hold, Partials, Program};

use super::envelope::{STEPS_PER_OCTAVE, fall_octaves_per_second, key_rate_steps, peak_octaves};

/// Beyond about this many radians, feedback rings at a third of the sample rate.
const STABLE_FEEDBACK_RADIANS: f32 = 1.9;
/// Faster rates click. They include the key's share: the attack's in the middle of the range, and
/// the release's at the top.
const FASTEST_STRIKE: f32 = 12.2;
const FASTEST_ATTACK: f32 = 10.6;
const FASTEST_RELEASE: f32 = 9.3;
/// In the middle of the range. A slower release holds a channel for over three seconds.
const SLOWEST_RELEASE: f32 = 4.7;
/// 7 ms. Some of the reference's samples start late, which must not soften a hammer or a pick.
const SLOWEST_STRIKE: f32 = 9.8;
/// 17 ms, for the overtones of such a note.
const SLOWEST_BLOOM: f32 = 8.5;
/// About 2 dB a second, in the middle of the range.
const SLOWEST_DECAY: f32 = 0.9;
/// A note that has fallen this many steps may not slow down by more than so many rates, or it
/// would hang on faintly.
const DEEP_DECAY_LEVEL: f32 = 5.0;
const MOST_SLOWING: f32 = 1.6;
/// The strongest modulator, in octaves under full level. A deeper one sweeps like a phaser as it
/// falls, and fills the gaps between a bar's overtones.
const DEEPEST_HARMONIC_OCTAVES: f32 = 0.6;
const DEEPEST_SPARSE_OCTAVES: f32 = 2.3;
/// A sustained tone has settled by the end of a scored note, so nothing unseen comes after.
const SETTLING_SECONDS: f32 = 2.2;

/// Whether all its partials are harmonics of the key.
pub fn is_harmonic(layer: &Layer) -> bool {
    [layer.modulator, layer.carrier].iter().all(|operator| operator.multiple.fract() == 0.0)
}

/// Whether its modulator is driven into white noise.
pub fn is_noise(layer: &Layer) -> bool {
    layer.feedback == 7.0 && layer.modulator.attenuation <= 0.0 && layer.modulator.key_level == 0.0
}

/// Whether its layers stand to the left and right, so that neither can be spared.
pub fn is_pair(layers: &[Layer]) -> bool {
    layers.iter().any(|layer| layer.pan != 0.0)
}

/// Whether its waves and multiples make an effect that bands cannot see: breath, a fifth, a beat.
pub fn keeps_timbre(program: Program, layer: &Layer) -> bool {
    match program.partials() {
        Partials::Harmonic => !is_harmonic(layer),
        Partials::Inharmonic | Partials::Unpitched => is_noise(layer),
        Partials::Effect => true,
    }
}

pub fn heard(layer: &mut Layer) -> impl Iterator<Item = &mut Operator> {
    let modulator = (layer.connection == Connection::Additive).then_some(&mut layer.modulator);
    modulator.into_iter().chain([&mut layer.carrier])
}

fn hold(value: &mut f32, low: f32, high: f32) {
    *value = value.min(high).max(low);
}

/// Brings a layer within bounds. `leads` is for the first, which carries the note.
pub fn enforce(program: Program, layer: &mut Layer, leads: bool) {
    let is_noise = is_noise(layer);
    hold(&mut layer.carrier.key_rate, 0.0, 1.5);
    let carries = leads || layer.pan != 0.0;
    enforce_heard(program, &mut layer.carrier, carries);
    if is_noise {
        return;
    }
    layer.modulator.key_rate = layer.carrier.key_rate;
    match layer.connection {
        Connection::Additive => enforce_heard(program, &mut layer.modulator, false),
        Connection::Fm => enforce_modulator(program, layer),
    }
}

fn slowest_attack(program: Program, operator: &Operator, carries: bool) -> f32 {
    if program.hold() != Hold::Decays || program.partials() == Partials::Effect {
        return 1.0;
    }
    let rate = if carries { SLOWEST_STRIKE } else { SLOWEST_BLOOM };
    rate - operator.key_rate * key_rate_steps(program.middle_key())
}

fn enforce_any(program: Program, operator: &mut Operator) {
    for field in Operator::FIELDS {
        hold((field.of)(operator), *field.range.start(), *field.range.end());
    }
    if program.hold() == Hold::Decays || operator.second_decay > 0.0 {
        // A much slower first decay would end in a sudden drop, or never.
        operator.decay = operator.decay.max(operator.second_decay - 1.0).max(0.4);
    } else {
        let scaling = (operator.key_rate * key_rate_steps(program.middle_key())).exp2();
        let reach = fall_octaves_per_second(operator.decay) * scaling * SETTLING_SECONDS;
        operator.decay_level = operator.decay_level.min(2.0 * reach);
    }
}

fn enforce_heard(program: Program, operator: &mut Operator, carries: bool) {
    let [middle, top] = [program.middle_key(), *program.keys().end()]
        .map(|key| operator.key_rate * key_rate_steps(key));
    let fastest = if program.hold() == Hold::Decays { FASTEST_STRIKE } else { FASTEST_ATTACK };
    let slowest = slowest_attack(program, operator, carries);
    hold(&mut operator.attack, slowest, fastest - middle);
    if program.hold() == Hold::Decays || operator.second_decay > 0.0 {
        let is_deep = operator.decay_level > DEEP_DECAY_LEVEL;
        let slowest = (SLOWEST_DECAY / middle.exp2()).max(if is_deep {
            operator.decay - MOST_SLOWING
        } else {
            0.0
        });
        hold(&mut operator.second_decay, slowest, FASTEST_RELEASE - top);
    } else if carries {
        hold(
            &mut operator.decay_level,
            0.0,
            if program.hold() == Hold::Steady { 2.5 } else { 7.0 },
        );
    }
    hold(&mut operator.decay, 0.0, 9.0);
    let slowest = operator.second_decay.max(SLOWEST_RELEASE - middle);
    hold(&mut operator.release, slowest, FASTEST_RELEASE - top);
    hold(&mut operator.touch, 0.95, if carries { 1.15 } else { 1.35 });
    hold(&mut operator.key_level, 0.0, if carries { 4.0 } else { 9.0 });
    enforce_any(program, operator);
}

fn enforce_modulator(program: Program, layer: &mut Layer) {
    let Layer { modulator, carrier, feedback, .. } = layer;
    let is_struck = program.hold() == Hold::Decays;
    hold(&mut modulator.touch, if is_struck { 0.28 } else { 0.2 }, 0.9);
    modulator.attack = modulator.attack.max(slowest_attack(program, modulator, false));
    hold(&mut modulator.key_level, 0.0, 7.0);
    hold(&mut modulator.decay, 0.0, 9.0);
    // A high carrier that outlived its modulator would be left alone, on the wrong pitch.
    let lead = if carrier.multiple > 1.0 { -0.5 } else { 1.5 };
    hold(&mut modulator.release, 1.0, carrier.release + lead);
    if program.partials() == Partials::Harmonic {
        hold(&mut modulator.second_decay, 0.0, carrier.second_decay + lead);
    }
    if program.partials() != Partials::Effect {
        // Songs stray under the range, where the modulator is at its strongest.
        let peak = peak_octaves(modulator, program.keys().start() - 7);
        let radians = PI / 16.0 * (*feedback - 1.0).exp2();
        let least = (radians / STABLE_FEEDBACK_RADIANS).log2().max(0.0);
        modulator.attenuation += (least - peak).max(0.0) * STEPS_PER_OCTAVE;
    }
    let deepest = match program.partials() {
        Partials::Harmonic => DEEPEST_HARMONIC_OCTAVES,
        _ if program.is_sparse() => DEEPEST_SPARSE_OCTAVES,
        _ => -1.0,
    };
    let peak = peak_octaves(modulator, *program.keys().start());
    modulator.attenuation += (deepest - peak).max(0.0) * STEPS_PER_OCTAVE;
    enforce_any(program, modulator);
}
