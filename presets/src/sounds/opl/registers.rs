//! From the chip's registers to a layer, and back.

use parlour_dsp::tone::{Connection, Layer, Operator, Wave};

const MULTIPLES: [f32; 16] =
    [0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 10.0, 12.0, 12.0, 15.0, 15.0];
/// Decibels an octave; the register's two bits are swapped.
const KEY_LEVELS: [f32; 4] = [0.0, 3.0, 1.5, 6.0];
const KEY_RATES: [f32; 2] = [0.25, 1.0];
/// Shallow, then deep.
const TREMOLO_DB: [f32; 2] = [1.0, 4.8];
const VIBRATO_CENTS: [f32; 2] = [7.0, 14.0];
/// The register's last decay level stands for this one.
const LOWEST_DECAY_LEVEL: f32 = 31.0;
const SILENT: f32 = 127.0;

/// An operator's registers 20, 40, 60, 80 and E0.
pub type OperatorBytes = [u8; 5];

/// One two-operator voice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Registers {
    pub modulator: OperatorBytes,
    pub carrier: OperatorBytes,
    /// Register C0.
    pub feedback: u8,
}

/// The chip's two switches for all voices.
#[derive(Clone, Copy, Debug, Default)]
pub struct Depths {
    pub deep_tremolo: bool,
    pub deep_vibrato: bool,
}

impl Registers {
    /// The voice as a driver plays it that adds `semitones` to each key.
    pub fn layer(&self, semitones: f32, depths: Depths) -> Layer {
        let additive = self.feedback & 1 == 1;
        let semitones = semitones.clamp(-96.0, 96.0);
        let mut layer = Layer {
            connection: if additive { Connection::Additive } else { Connection::Fm },
            feedback: (self.feedback >> 1 & 7).into(),
            detune_cents: 100.0 * semitones,
            pan: 0.0,
            modulator: operator(self.modulator, semitones, depths, additive),
            carrier: operator(self.carrier, semitones, depths, true),
        };
        // Octaves that the detuning cannot reach go into the multiples, as far as those reach.
        while layer.detune_cents.abs() > 4800.0 {
            let direction = layer.detune_cents.signum();
            layer.detune_cents -= 1200.0 * direction;
            for operator in [&mut layer.modulator, &mut layer.carrier] {
                operator.multiple = (operator.multiple * direction.exp2()).clamp(0.5, 15.0);
            }
        }
        layer
    }

    /// The nearest that the chip has to a layer.
    pub fn nearest(layer: &Layer) -> Self {
        Self {
            modulator: bytes(&layer.modulator),
            carrier: bytes(&layer.carrier),
            feedback: steps(layer.feedback, 7) << 1
                | u8::from(layer.connection == Connection::Additive),
        }
    }
}

/// Drivers let velocity set the level of the operators that are heard.
fn operator(bytes: OperatorBytes, semitones: f32, depths: Depths, is_heard: bool) -> Operator {
    let [flags, level, rise, fall, wave] = bytes;
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let (key_level, key_rate) =
        (KEY_LEVELS[usize::from(level >> 6)], KEY_RATES[usize::from(flag(4))]);
    // The chip scales by the pitch that it is given, and a layer by the key.
    let rate = |nibble: u8, lowest: f32| match nibble & 15 {
        0 => lowest,
        15 => 15.0,
        rate => (f32::from(rate) + key_rate * semitones / 24.0).clamp(lowest.max(0.25), 15.0),
    };
    let attenuation = f32::from(level & 63) + key_level * semitones / 12.0 / 0.75;
    Operator {
        wave: Wave::OPL3[usize::from(wave & 7)],
        multiple: MULTIPLES[usize::from(flags & 15)],
        // With an attack rate of 0 it never rises.
        attenuation: if rise >> 4 == 0 { SILENT } else { attenuation.clamp(-32.0, SILENT) },
        attack: rate(rise >> 4, 1.0),
        decay: rate(rise, 0.0),
        decay_level: if fall >> 4 == 15 { LOWEST_DECAY_LEVEL } else { (fall >> 4).into() },
        second_decay: if flag(5) { 0.0 } else { rate(fall, 0.0) },
        release: rate(fall, 1.0),
        key_level,
        key_rate,
        touch: is_heard.into(),
        tremolo_db: if flag(7) { TREMOLO_DB[usize::from(depths.deep_tremolo)] } else { 0.0 },
        vibrato_cents: if flag(6) { VIBRATO_CENTS[usize::from(depths.deep_vibrato)] } else { 0.0 },
    }
}

fn steps(value: f32, top: u8) -> u8 {
    (value.round() as u8).min(top)
}

fn nearest(table: &[f32], value: f32) -> u8 {
    let distance = |index: &usize| (table[*index] - value).abs();
    (0..table.len()).min_by(|one, other| distance(one).total_cmp(&distance(other))).unwrap_or(0)
        as u8
}

fn bytes(operator: &Operator) -> OperatorBytes {
    let (key_level, key_rate) =
        (nearest(&KEY_LEVELS, operator.key_level), nearest(&KEY_RATES, operator.key_rate));
    // What the chip's coarser key scaling changes is made good at key 60.
    let lost_steps = (operator.key_level - KEY_LEVELS[usize::from(key_level)]) * 29.0 / 12.0 / 0.75;
    let lost_rate = (operator.key_rate - KEY_RATES[usize::from(key_rate)]) * 45.0 / 24.0;
    let rate = |rate: f32| if rate == 0.0 { 0 } else { steps(rate + lost_rate, 15).max(1) };
    let sustains = operator.second_decay == 0.0;
    let flags =
        [operator.tremolo_db >= 0.5, operator.vibrato_cents >= 3.5, sustains, key_rate == 1];
    let flags = flags.into_iter().fold(0, |bits, flag| bits << 1 | u8::from(flag));
    let attack = if operator.attenuation >= SILENT { 0 } else { rate(operator.attack) };
    // The chip has one rate for both the second decay and the release.
    let fall = rate(if sustains { operator.release } else { operator.second_decay });
    [
        flags << 4 | nearest(&MULTIPLES, operator.multiple),
        key_level << 6 | steps(operator.attenuation + lost_steps, 63),
        attack << 4 | rate(operator.decay),
        steps(operator.decay_level, 15) << 4 | fall,
        Wave::OPL3.iter().position(|wave| *wave == operator.wave).unwrap_or(0) as u8,
    ]
}
