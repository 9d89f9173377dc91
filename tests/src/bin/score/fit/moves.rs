//! Random changes to a layer.

use parlour_dsp::tone::{Connection, Layer, Operator, Wave};
use parlour_tests::programs::{Hold, Partials, Program};

use super::envelope::{STEPS_PER_OCTAVE, key_level_octaves, key_rate_steps, touch_octaves};
use super::rules::is_noise;

const WHOLE_MULTIPLES: [f32; 16] =
    [1., 1., 1., 1., 2., 2., 2., 3., 3., 4., 5., 6., 7., 8., 10., 13.];
/// Modes of skins, bars and tines, and the whole multiples that makers tune them to.
const MODES: [f32; 16] =
    [0.5, 0.71, 1., 1.5, 2., 2.3, 2.76, 3., 3.5, 4., 4.7, 5.4, 6.27, 7.2, 8.93, 10.];
/// The first few put partials around and under the key's own.
const CLOSE_MODES: usize = 4;
const FEEDBACKS: [f32; 8] = [0., 3., 4., 5., 5.5, 6., 6.5, 7.];
/// Quarter pulses are left out: their steps alias on every key.
const WAVES: [Wave; 5] = [Wave::Sine, Wave::Sine, Wave::Sine, Wave::HalfSine, Wave::AbsoluteSine];

/// A linear congruential generator, so that a fit can be repeated.
pub struct Random(pub u64);

impl Random {
    /// From 0 up to 1.
    pub fn unit(&mut self) -> f32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 40) as f32 / (1 << 24) as f32
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f32) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Either way, from a sixteenth of `largest` up to it; small steps are as likely as large.
    fn step(&mut self, largest: f32) -> f32 {
        self.pick(&[-largest, largest]) * (-4.0 * self.unit()).exp2()
    }
}

/// How many kinds of nudge there are, and how many of the first move only levels.
pub const ALL_NUDGES: usize = 11;
pub const LEVEL_NUDGES: usize = 3;

/// Moves one quality of a layer. Slopes turn about a middle note, and so leave that one alone.
pub fn nudge(program: Program, layer: &mut Layer, kinds: usize, random: &mut Random) {
    let (key, is_noise) = (program.middle_key(), is_noise(layer));
    let kind = random.below(kinds);
    if kind == 10 {
        let step = random.step(0.6).clamp(-layer.carrier.key_rate, 1.5 - layer.carrier.key_rate);
        let operators = [&mut layer.carrier, &mut layer.modulator];
        for operator in operators.into_iter().take(if is_noise { 1 } else { 2 }) {
            operator.key_rate += step;
            let Operator { attack, decay, second_decay, release, .. } = operator;
            for rate in [attack, decay, second_decay, release] {
                let change = -step * key_rate_steps(key);
                *rate = if *rate > 1.0 { *rate + change } else { *rate * change.exp2() };
            }
        }
        return;
    }
    let moves_carrier = is_noise || random.unit() < 0.5;
    let operator = if moves_carrier { &mut layer.carrier } else { &mut layer.modulator };
    match kind {
        0 | 1 => operator.attenuation += random.step(12.0),
        2 => {
            let step = random.step(3.0).max(-operator.key_level);
            operator.key_level += step;
            operator.attenuation -= step * key_level_octaves(key) * STEPS_PER_OCTAVE;
        }
        3 => {
            let step = random.step(0.3);
            operator.touch += step;
            operator.attenuation -= step * touch_octaves(90) * STEPS_PER_OCTAVE;
        }
        4 => operator.attack += random.step(5.0),
        5 => operator.decay += random.step(4.0),
        6 => operator.decay_level += random.step(4.0),
        7 => {
            // The peak moves, and the level after the decay stays.
            let step = random.step(3.0).max(-operator.decay_level);
            operator.decay_level += step;
            operator.attenuation -= step * STEPS_PER_OCTAVE / 2.0;
            if operator.decay_level == step {
                operator.decay = 2.0 + 6.0 * random.unit();
            }
        }
        8 if program.hold() == Hold::Decays || operator.second_decay > 0.0 => {
            operator.second_decay = (operator.second_decay + random.step(2.0)).max(0.01);
        }
        _ => operator.release += random.step(3.0),
    }
}

/// Changes some of a layer's waves, multiples, feedback and connection.
pub fn reshape(program: Program, layer: &mut Layer, leads: bool, random: &mut Random) {
    let (multiples, waves) = match program.partials() {
        Partials::Harmonic => (&WHOLE_MULTIPLES[..], &WAVES[..]),
        _ if program.is_sparse() => (&MODES[CLOSE_MODES..], &WAVES[..1]),
        _ => (&MODES[..], &WAVES[..1]),
    };
    let keeps_pitch = leads && program.partials() == Partials::Inharmonic;
    let before = *layer;
    while *layer == before || random.unit() < 0.55 {
        match random.below(9) {
            0 | 1 => layer.modulator.multiple = random.pick(multiples),
            2 | 3 if !keeps_pitch => layer.carrier.multiple = random.pick(multiples),
            4 => layer.modulator.wave = random.pick(waves),
            5 => layer.carrier.wave = random.pick(waves),
            6 if random.unit() < 0.5 => switch_connection(layer),
            _ => layer.feedback = random.pick(&FEEDBACKS),
        }
    }
    if layer.connection == Connection::Additive {
        layer.feedback = 0.0;
    } else {
        // Few feedbacks make few timbres to measure.
        let gap = |feedback: &f32| (feedback - layer.feedback).abs();
        let nearest = FEEDBACKS.into_iter().min_by(|one, other| gap(one).total_cmp(&gap(other)));
        layer.feedback = nearest.unwrap_or_default();
    }
}

fn switch_connection(layer: &mut Layer) {
    let Layer { connection, modulator, carrier, .. } = layer;
    let like_carrier = Operator { wave: modulator.wave, multiple: modulator.multiple, ..*carrier };
    (*connection, *modulator) = match connection {
        Connection::Fm => (
            Connection::Additive,
            Operator { attenuation: carrier.attenuation + 10.0, touch: 1.2, ..like_carrier },
        ),
        Connection::Additive => (Connection::Fm, plain_modulator(&like_carrier)),
    };
}

/// A steady modulator of middling depth, with the pitch and key scaling of `like`.
fn plain_modulator(like: &Operator) -> Operator {
    let Operator { wave, multiple, release, key_rate, vibrato_cents, .. } = *like;
    Operator {
        wave,
        multiple,
        attenuation: 22.0,
        release: release - 1.5,
        key_level: 2.0,
        key_rate,
        touch: 0.3,
        vibrato_cents,
        ..Operator::default()
    }
}

/// A quieter layer with the envelope of `lead`, to be reshaped.
pub fn companion(lead: &Layer) -> Layer {
    let carrier = Operator { attenuation: lead.carrier.attenuation + 16.0, ..lead.carrier };
    Layer { modulator: plain_modulator(&carrier), carrier, ..Layer::default() }
}
