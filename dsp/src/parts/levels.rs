//! The values of the internal sound that a fader can set and that are no parameter's.

use crate::midi::{BEND_CENTRE, Part};

/// One such value of a part. Pedals are left out, since nothing would lift a restored one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Level {
    Modulation,
    Expression,
    Bend,
    Pressure,
    Portamento,
    PortamentoTime,
    Resonance,
    ReleaseTime,
    AttackTime,
    Brightness,
    FineTuning,
    CoarseTuning,
}

impl Level {
    /// All of them, in order.
    pub const ALL: [Self; 12] = [
        Self::Modulation,
        Self::Expression,
        Self::Bend,
        Self::Pressure,
        Self::Portamento,
        Self::PortamentoTime,
        Self::Resonance,
        Self::ReleaseTime,
        Self::AttackTime,
        Self::Brightness,
        Self::FineTuning,
        Self::CoarseTuning,
    ];

    /// The highest value; the lowest is 0.
    pub const fn top(self) -> u16 {
        match self {
            Self::Bend | Self::FineTuning => 16383,
            Self::Portamento => 1,
            _ => 127,
        }
    }

    const fn at_rest(self) -> u16 {
        match self {
            Self::Modulation | Self::Pressure | Self::Portamento | Self::PortamentoTime => 0,
            Self::Expression => 127,
            Self::Bend | Self::FineTuning => BEND_CENTRE,
            _ => 64,
        }
    }
}

/// All such values. The default is what a reset leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Levels {
    /// For each of [`Level::ALL`], the value of each part.
    pub parts: [[u16; Part::COUNT]; Level::ALL.len()],
    /// 0 to 127.
    pub master_volume: f32,
    /// -102.4 to 102.4.
    pub master_cents: f32,
    /// -64 to 63.
    pub master_semitones: i8,
}

impl Default for Levels {
    fn default() -> Self {
        Self {
            parts: Level::ALL.map(|level| [level.at_rest(); Part::COUNT]),
            master_volume: 127.0,
            master_cents: 0.0,
            master_semitones: 0,
        }
    }
}

impl Levels {
    /// Takes the values of `source` in the places where `one` and `other` differ.
    pub(crate) fn take_where_different(&mut self, source: &Self, [one, other]: [&Self; 2]) {
        fn take<T: Copy + PartialEq>(own: &mut T, source: T, one: T, other: T) {
            if one != other {
                *own = source;
            }
        }
        let [from, first, second] = [source, one, other].map(|levels| levels.parts.as_flattened());
        for (index, own) in self.parts.as_flattened_mut().iter_mut().enumerate() {
            take(own, from[index], first[index], second[index]);
        }
        take(&mut self.master_volume, source.master_volume, one.master_volume, other.master_volume);
        take(&mut self.master_cents, source.master_cents, one.master_cents, other.master_cents);
        take(
            &mut self.master_semitones,
            source.master_semitones,
            one.master_semitones,
            other.master_semitones,
        );
    }
}
