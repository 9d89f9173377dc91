//! Routes from a note or a controller to a generator, as in SoundFont 2.

use super::Generator;

/// What a modulator listens to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// The note's velocity.
    Velocity,
    /// Its key.
    Key,
    /// Its key pressure.
    KeyPressure,
    /// Its part's pressure.
    Pressure,
    /// Its part's pitch wheel.
    Bend,
    /// The range of that wheel, in semitones.
    BendRange,
    /// A control change of its part.
    Control(u8),
}

/// The way from an input's lowest value to its highest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curve {
    /// Straight.
    Linear,
    /// Slowly at first. Reversed and worth 96 dB, it is the 40·log10 curve.
    Concave,
    /// Quickly at first.
    Convex,
    /// In one step, half way.
    Switch,
}

impl Curve {
    /// From 0 to 1, for a position from 0 to 1.
    pub fn at(self, position: f32) -> f32 {
        let falling = |position: f32| (-40.0 / 96.0 * position.max(1e-6).log10()).clamp(0.0, 1.0);
        match self {
            Self::Linear => position,
            Self::Concave => falling(1.0 - position),
            Self::Convex => 1.0 - falling(position),
            Self::Switch => f32::from(position >= 0.5),
        }
    }
}

/// An input and its shaping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source {
    /// What it listens to.
    pub input: Input,
    /// How it rises.
    pub curve: Curve,
    /// Whether it falls instead.
    pub reversed: bool,
    /// Whether it runs from -1 rather than from 0.
    pub bipolar: bool,
}

impl Source {
    /// Its output for an input from 0 to 127.
    pub fn at(self, value: f32) -> f32 {
        let sign = if self.reversed { -1.0 } else { 1.0 };
        if !self.bipolar {
            return self.curve.at(if self.reversed { 127.0 - value } else { value } / 127.0);
        }
        // 64 is exactly the middle.
        let offset = (value - 64.0) / 64.0;
        let size = if self.curve == Curve::Switch { 1.0 } else { self.curve.at(offset.abs()) };
        sign * size.copysign(offset)
    }
}

/// Adds `amount` times its sources to a generator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Modulator {
    /// They are multiplied; a missing one counts as 1.
    pub sources: [Option<Source>; 2],
    /// What it moves.
    pub target: Generator,
    /// In the target's unit.
    pub amount: f32,
    /// Whether the product loses its sign.
    pub absolute: bool,
}

impl Modulator {
    /// Velocity to level. A `depth` of 1 gives the 40·log10 curve.
    pub const fn touch(depth: f32) -> Self {
        let source = Source {
            input: Input::Velocity,
            curve: Curve::Concave,
            reversed: true,
            bipolar: false,
        };
        Self {
            sources: [Some(source), None],
            target: Generator::Attenuation,
            amount: 960.0 * depth,
            absolute: false,
        }
    }

    /// What it adds, given each input's value from 0 to 127.
    pub fn output(&self, value: impl Fn(Input) -> f32) -> f32 {
        let factors = self.sources.iter().flatten().map(|source| source.at(value(source.input)));
        let output = self.amount * factors.product::<f32>();
        if self.absolute { output.abs() } else { output }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn touch_follows_the_general_midi_curve() {
        let centibels = |velocity: f32| Modulator::touch(1.0).output(|_| velocity);
        assert_eq!(centibels(127.0), 0.0);
        assert!((centibels(111.0) - 23.4).abs() < 0.05);
        assert_eq!(centibels(0.0), 960.0);
    }

    #[test]
    fn bipolar_sources_are_zero_in_the_middle_and_mirror_their_curve() {
        let source =
            |curve, reversed| Source { input: Input::Bend, curve, reversed, bipolar: true };
        let at = |source: Source| [0.0, 32.0, 64.0, 96.0].map(|value| source.at(value));
        assert_eq!(at(source(Curve::Linear, false)), [-1.0, -0.5, 0.0, 0.5]);
        assert_eq!(at(source(Curve::Switch, true)), [1.0, 1.0, -1.0, -1.0]);
        let [lowest, low, middle, high] = at(source(Curve::Concave, false));
        assert_eq!((lowest, middle, low), (-1.0, 0.0, -high));
        assert!((high - 0.1254).abs() < 1e-4);
    }
}
