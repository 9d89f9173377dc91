//! FM tones, in the units of the YM3812 but with values between its steps.

use std::ops::RangeInclusive;

use arrayvec::ArrayVec;
use serde::{Deserialize, Serialize};

/// An operator's waveform.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Wave {
    /// The whole sine.
    #[default]
    Sine,
    /// The positive half, then silence.
    HalfSine,
    /// Both halves positive; it sounds an octave higher.
    AbsoluteSine,
    /// The rising quarter of each half, then silence; it sounds an octave higher.
    QuarterPulses,
    /// A whole sine in the first half, then silence.
    EvenSine,
    /// Two positive arches in the first half, then silence.
    CamelSine,
    /// Full level, positive and then negative.
    Square,
    /// A step to full level that dies away, then its mirror image below.
    LogSaw,
}

impl Wave {
    /// The four of the YM3812.
    pub const ALL: [Self; 4] =
        [Self::Sine, Self::HalfSine, Self::AbsoluteSine, Self::QuarterPulses];
    /// The eight of the YMF262, in the order of its register.
    pub const OPL3: [Self; 8] = [
        Self::Sine,
        Self::HalfSine,
        Self::AbsoluteSine,
        Self::QuarterPulses,
        Self::EvenSine,
        Self::CamelSine,
        Self::Square,
        Self::LogSaw,
    ];
    /// How far the log saw falls in half a turn.
    pub(crate) const LOG_SAW_OCTAVES: f32 = 16.0;

    /// The wave at a phase, in turns. It is for drawing and checking; voices have their own.
    pub fn at(self, turns: f64) -> f64 {
        let sine = (std::f64::consts::TAU * turns).sin();
        let double = (2.0 * std::f64::consts::TAU * turns).sin();
        let (first_half, from_step) = (turns.rem_euclid(1.0) < 0.5, (turns - turns.round()).abs());
        let sign = if first_half { 1.0 } else { -1.0 };
        match self {
            Self::Sine => sine,
            Self::HalfSine => sine.max(0.0),
            Self::AbsoluteSine => sine.abs(),
            Self::QuarterPulses => sine.abs() * f64::from(turns.rem_euclid(0.5) < 0.25),
            Self::EvenSine => double * f64::from(first_half),
            Self::CamelSine => double.abs() * f64::from(first_half),
            Self::Square => sign,
            Self::LogSaw => sign * (-2.0 * f64::from(Self::LOG_SAW_OCTAVES) * from_step).exp2(),
        }
    }
}

/// How a layer's operators are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Connection {
    /// The modulator drives the carrier's phase, by 8π radians at full level.
    #[default]
    Fm,
    /// Both operators are heard.
    Additive,
}

/// An oscillator with its envelope. Rates run from 0 (never) to 15, and each step halves the time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Operator {
    /// The waveform.
    pub wave: Wave,
    /// The frequency as a multiple of the note's.
    pub multiple: f32,
    /// Steps of 0.75 dB below full level.
    pub attenuation: f32,
    /// The rate of the rise to full level: 3.06 s at 1, and immediate at 15.
    pub attack: f32,
    /// The rate of the fall to `decay_level`: 96 dB in 42.2 s at 1.
    pub decay: f32,
    /// Where the first decay ends, in steps of 3 dB below the peak.
    pub decay_level: f32,
    /// The rate of the fall from there while the key is held; 0 sustains.
    pub second_decay: f32,
    /// The rate of the fall after key-off.
    pub release: f32,
    /// Decibels lost per octave above key 31. The chip has 0, 1.5, 3 and 6.
    pub key_level: f32,
    /// Half of this is added to every rate per octave above key 15. The chip has 0.25 and 1.
    pub key_rate: f32,
    /// How far velocity sets the level: 0 not at all, 1 by the 40·log10 curve.
    pub touch: f32,
    /// Depth of the 3.7 Hz tremolo. The chip has 1 and 4.8.
    pub tremolo_db: f32,
    /// Depth of the 6.1 Hz vibrato, each way. The chip has 7 and 14.
    pub vibrato_cents: f32,
}

impl Default for Operator {
    /// A full-level sine that follows the key like an organ's.
    fn default() -> Self {
        Self {
            wave: Wave::Sine,
            multiple: 1.0,
            attenuation: 0.0,
            attack: 15.0,
            decay: 0.0,
            decay_level: 0.0,
            second_decay: 0.0,
            release: 8.0,
            key_level: 0.0,
            key_rate: 0.25,
            touch: 0.0,
            tremolo_db: 0.0,
            vibrato_cents: 0.0,
        }
    }
}

/// A modulator with feedback, and a carrier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Layer {
    /// How the operators are joined.
    pub connection: Connection,
    /// 0 is none, 1 is π/16 radians at full level, and each step doubles it, to 4π at 7.
    pub feedback: f32,
    /// Added to the note's pitch.
    pub detune_cents: f32,
    /// -1 is left and 1 is right.
    pub pan: f32,
    /// The first operator.
    pub modulator: Operator,
    /// The second operator.
    pub carrier: Operator,
}

/// One layer, or two that sound together.
#[derive(Clone, Debug, PartialEq)]
pub struct FmTone {
    /// The layers; there is at least one in a valid tone.
    pub layers: ArrayVec<Layer, { Self::MOST_LAYERS }>,
    /// The dump level at or under which the assigner may reuse a channel holding this tone.
    pub truncate_limit: u8,
}

/// Why a tone cannot be played.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ToneError {
    /// The tone has no layer or too many.
    #[error("a tone has one or two layers, not {0}")]
    LayerCount(usize),
    /// A value is outside its range.
    #[error("{place} is {value}; it must be from {} to {}", range.start(), range.end())]
    OutOfRange {
        /// The layer, operator and field.
        place: String,
        /// What was found there.
        value: f32,
        /// What is allowed.
        range: RangeInclusive<f32>,
    },
}

impl FmTone {
    /// How many layers a tone can have.
    pub const MOST_LAYERS: usize = 2;
    /// Any released channel may be reused.
    pub const DEFAULT_TRUNCATE_LIMIT: u8 = 127;

    /// A tone from layers whose values are all in range.
    pub fn new(layers: &[Layer]) -> Result<Self, ToneError> {
        let layers = ArrayVec::try_from(layers)
            .ok()
            .filter(|layers| !layers.is_empty())
            .ok_or(ToneError::LayerCount(layers.len()))?;
        for (index, layer) in layers.iter().enumerate() {
            layer.check(index + 1)?;
        }
        Ok(Self { layers, truncate_limit: Self::DEFAULT_TRUNCATE_LIMIT })
    }

    /// Whether a held note goes on for ever.
    pub fn is_sustained(&self) -> bool {
        self.layers.iter().any(|layer| layer.carrier.second_decay == 0.0)
    }

    /// Whether a held note ends by itself.
    pub fn dies_away(&self) -> bool {
        let falls = |operator: &Operator| {
            let first_ends = operator.decay > 0.0 || operator.decay_level == 0.0;
            // From this level down, a voice counts as ended.
            first_ends && (operator.second_decay > 0.0 || operator.decay_level >= 27.0)
        };
        self.layers.iter().all(|layer| {
            falls(&layer.carrier) && (layer.connection == Connection::Fm || falls(&layer.modulator))
        })
    }
}

/// One number of a layer or of an operator, so that checks and editors need not list them.
pub struct Field<T> {
    /// As in files.
    pub name: &'static str,
    /// What is allowed.
    pub range: RangeInclusive<f32>,
    /// Finds it.
    pub of: fn(&mut T) -> &mut f32,
}

macro_rules! fields {
    ($($name:ident: $range:expr),+ $(,)?) => {
        [$(Field { name: stringify!($name), range: $range, of: |owner| &mut owner.$name }),+]
    };
}

impl Operator {
    /// Its numbers.
    pub const FIELDS: [Field<Self>; 12] = fields! {
        multiple: 0.5..=15.0,
        // Below 0 only to make up for what `key_level` takes away.
        attenuation: -32.0..=127.0,
        attack: 1.0..=15.0,
        decay: 0.0..=15.0,
        decay_level: 0.0..=31.0,
        second_decay: 0.0..=15.0,
        // Never 0, so that every note ends.
        release: 1.0..=15.0,
        key_level: 0.0..=12.0,
        key_rate: 0.0..=2.0,
        touch: 0.0..=2.0,
        tremolo_db: 0.0..=48.0,
        vibrato_cents: 0.0..=1200.0,
    };
}

impl Layer {
    /// Its own numbers.
    pub const FIELDS: [Field<Self>; 3] =
        fields! { feedback: 0.0..=7.0, detune_cents: -4800.0..=4800.0, pan: -1.0..=1.0 };

    fn check(&self, number: usize) -> Result<(), ToneError> {
        fn check<T>(place: &str, mut owner: T, fields: &[Field<T>]) -> Result<(), ToneError> {
            fields.iter().try_for_each(|Field { name, range, of }| match *of(&mut owner) {
                value if range.contains(&value) => Ok(()),
                value => Err(ToneError::OutOfRange {
                    place: format!("{place} {name}"),
                    value,
                    range: range.clone(),
                }),
            })
        }
        check(&format!("layer {number}"), *self, &Self::FIELDS)?;
        check(&format!("layer {number} modulator"), self.modulator, &Operator::FIELDS)?;
        check(&format!("layer {number} carrier"), self.carrier, &Operator::FIELDS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_value_is_named_with_its_place_and_range() {
        let carrier = Operator { release: f32::NAN, ..Operator::default() };
        let error = FmTone::new(&[Layer::default(), Layer { carrier, ..Layer::default() }]);
        assert_eq!(
            error.unwrap_err().to_string(),
            "layer 2 carrier release is NaN; it must be from 1 to 15"
        );
        assert_eq!(FmTone::new(&[]), Err(ToneError::LayerCount(0)));
        assert_eq!(FmTone::new(&[Layer::default(); 3]), Err(ToneError::LayerCount(3)));
    }
}
