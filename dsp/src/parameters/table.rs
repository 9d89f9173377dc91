//! Every parameter, declared once. Ids, ranges and list lengths never change.

use super::{Choice, Switch, Values, VoicesMode};
use crate::midi::Part;
use crate::tone::ToneId;

struct Row {
    id: &'static str,
    name: &'static str,
    group: &'static str,
    values: Values,
    default: f32,
}

const fn number(min: f32, max: f32, decimals: u8, unit: &'static str) -> Values {
    Values::Number { min, max, decimals, unit }
}

const MIDI_VALUE: Values = Values::whole(0, 127);

macro_rules! table {
    (
        $($group:literal { $($single:ident: $id:literal, $name:literal, $values:expr, $default:expr;)+ })+
        each part { $($each:ident: $part_id:literal, $part_name:literal, $part_values:expr, $part_default:expr;)+ }
    ) => {
        /// Something that the host, a preset or the command line can set.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Parameter {
            $($(#[doc = $name] $single,)+)+
            /// One of a part's parameters.
            Part(Part, PartParameter),
        }

        /// What each part has.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum PartParameter {
            $(#[doc = $part_name] $each,)+
        }

        const SINGLES: &[Parameter] = &[$($(Parameter::$single,)+)+];
        const OF_EACH_PART: &[PartParameter] = &[$(PartParameter::$each,)+];
        const ROWS: &[Row] = &[
            $($(Row { id: $id, name: $name, group: $group, values: $values, default: $default },)+)+
            $(Row { id: $part_id, name: $part_name, group: "", values: $part_values, default: $part_default },)+
        ];

        impl Parameter {
            /// The place in [`Parameter::all`]. It is not stored anywhere, and may change.
            pub const fn index(self) -> usize {
                enum Place { $($($single,)+)+ }
                match self {
                    $($(Self::$single => Place::$single as usize,)+)+
                    Self::Part(part, which) => {
                        SINGLES.len() + part.index() * OF_EACH_PART.len() + which as usize
                    }
                }
            }
        }
    };
}

table! {
    "Main" {
        Volume: "volume", "Volume", number(-60.0, 12.0, 2, "dB"), 0.0;
        Tune: "tune", "Tune", number(-100.0, 100.0, 1, "cents"), 0.0;
        Effects: "effects", "Effects", Switch::VALUES, 1.0;
        VoicesMode: "voices.mode", "Voices Mode", VoicesMode::VALUES, 0.0;
    }
    each part {
        Tone: "tone", "Tone", Values::Tone, ToneId::GRAND_PIANO.index() as f32;
        Voices: "voices", "Voices", Values::whole(1, 256), 256.0;
        Volume: "volume", "Volume", MIDI_VALUE, 100.0;
        Pan: "pan", "Pan", Values::whole(-64, 63), 0.0;
        Reverb: "reverb", "Reverb", MIDI_VALUE, 40.0;
        Chorus: "chorus", "Chorus", MIDI_VALUE, 0.0;
        BendRange: "bend", "Bend Range", number(0.0, 48.0, 2, "semitones"), 2.0;
        Mute: "mute", "Mute", Switch::VALUES, 0.0;
        Solo: "solo", "Solo", Switch::VALUES, 0.0;
    }
}

impl Parameter {
    /// How many there are.
    pub const COUNT: usize = SINGLES.len() + Part::COUNT * OF_EACH_PART.len();
    /// The panel's orchestra selection.
    pub const ORCHESTRA: Self = Self::Part(Part::ORCHESTRA, PartParameter::Tone);

    /// All of them, in the order that hosts show.
    pub fn all() -> impl Iterator<Item = Self> {
        SINGLES.iter().copied().chain(Self::of_parts())
    }

    /// All of them, in the order that moves on one sample take effect: tone selections first.
    pub fn in_order_of_effect() -> impl Iterator<Item = Self> {
        Self::of_parts().chain(SINGLES.iter().copied())
    }

    fn of_parts() -> impl Iterator<Item = Self> {
        Part::all().flat_map(|part| OF_EACH_PART.iter().map(move |&which| Self::Part(part, which)))
    }

    /// Finds a parameter by its id, in any letter case.
    pub fn from_id(id: &str) -> Option<Self> {
        Self::all().find(|parameter| parameter.id().eq_ignore_ascii_case(id.trim()))
    }

    const fn row(self) -> &'static Row {
        match self {
            Self::Part(_, which) => &ROWS[SINGLES.len() + which as usize],
            _ => &ROWS[self.index()],
        }
    }

    /// What projects, presets and scripts call it.
    pub fn id(self) -> String {
        match self {
            Self::Part(part, _) => format!("part{}.{}", part.number(), self.row().id),
            _ => self.row().id.to_owned(),
        }
    }

    /// What hosts show.
    pub fn name(self) -> String {
        match self {
            Self::Part(..) => format!("{} {}", self.group(), self.row().name),
            _ => self.row().name.to_owned(),
        }
    }

    /// The section it is listed under.
    pub fn group(self) -> String {
        match self {
            Self::Part(part, _) => format!("Part {}", part.number()),
            _ => self.row().group.to_owned(),
        }
    }

    /// Its range and text form.
    pub const fn values(self) -> Values {
        self.row().values
    }

    /// Its value in a new instrument.
    pub const fn default(self) -> f32 {
        match self {
            Self::ORCHESTRA => ToneId::PIANO.index() as f32,
            Self::Part(Part::DRUMS, PartParameter::Tone) => ToneId::DRUM_KIT.index() as f32,
            _ => self.row().default,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_and_indices_are_unique_and_defaults_are_allowed() {
        const { assert!(Parameter::COUNT < 300) };
        for (index, parameter) in Parameter::all().enumerate() {
            assert_eq!(parameter.index(), index);
            assert_eq!(Parameter::from_id(&parameter.id().to_uppercase()), Some(parameter));
            assert_eq!(parameter.values().nearest(parameter.default()), Some(parameter.default()));
        }
    }
}
