//! A parameter's range and text form.

use std::ops::RangeInclusive;

use crate::tone::ToneId;

/// The values that a parameter can take. Each is held as an `f32`: the number, or a list position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Values {
    /// A number.
    Number {
        /// The lowest.
        min: f32,
        /// The highest.
        max: f32,
        /// Values are rounded to this many places, so that one which went through a host as a
        /// fraction is again exactly what was typed.
        decimals: u8,
        /// Shown after the number; may be empty.
        unit: &'static str,
    },
    /// One of some names.
    List {
        /// The choices there are today.
        names: &'static [&'static str],
        /// The length of the list, fixed for good. Slots past the names are reserved.
        slots: u8,
    },
    /// Off, held as 0, or a number from 1.
    Optional {
        /// The highest.
        count: u8,
    },
    /// A place in the tone list.
    Tone,
}

/// Text that is not one of a parameter's values.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not allowed; expected {expected}")]
pub struct ValueError {
    text: String,
    expected: String,
}

impl Values {
    /// A whole number without a unit.
    pub const fn whole(min: i16, max: i16) -> Self {
        Self::Number { min: min as f32, max: max as f32, decimals: 0, unit: "" }
    }

    /// The lowest and the highest value.
    pub fn range(self) -> RangeInclusive<f32> {
        match self {
            Self::Number { min, max, .. } => min..=max,
            Self::List { slots, .. } => 0.0..=f32::from(slots - 1),
            Self::Optional { count } => 0.0..=count.into(),
            Self::Tone => 0.0..=(ToneId::COUNT - 1) as f32,
        }
    }

    /// Whether only whole numbers occur.
    pub fn is_stepped(self) -> bool {
        !matches!(self, Self::Number { decimals: 1.., .. })
    }

    /// The nearest allowed value; `None` for a NaN.
    pub fn nearest(self, value: f32) -> Option<f32> {
        let scale = match self {
            Self::Number { decimals, .. } => 10f32.powi(decimals.into()),
            _ => 1.0,
        };
        let (min, max) = self.range().into_inner();
        // Adding 0 turns -0 into 0.
        (!value.is_nan()).then(|| (value.clamp(min, max) * scale).round() / scale + 0.0)
    }

    /// The value as displayed.
    pub fn format(self, value: f32) -> String {
        let value = self.nearest(value).unwrap_or(*self.range().start());
        match self {
            Self::Number { unit, .. } => format!("{value} {unit}").trim_end().to_owned(),
            Self::List { names, .. } => match names.get(value as usize) {
                Some(name) => (*name).to_owned(),
                None => format!("Reserved {}", value + 1.0),
            },
            Self::Optional { .. } if value == 0.0 => "Off".to_owned(),
            Self::Optional { .. } => value.to_string(),
            Self::Tone => ToneId::from_index(value as usize).to_string(),
        }
    }

    /// Reads a value as displayed, in any letter case and with or without its unit.
    pub fn parse(self, text: &str) -> Result<f32, ValueError> {
        let text = text.trim();
        let value = match self {
            Self::Number { unit, .. } => {
                let plain = text.to_lowercase().replace('\u{2212}', "-");
                let number = plain.strip_suffix(&unit.to_lowercase()).unwrap_or(&plain);
                number.trim().parse().ok().filter(|number| self.range().contains(number))
            }
            Self::List { .. } | Self::Optional { .. } => (0..=*self.range().end() as u8)
                .map(f32::from)
                .find(|&slot| self.format(slot).eq_ignore_ascii_case(text)),
            Self::Tone => ToneId::parse(text).map(|id| id.index() as f32),
        };
        value
            .and_then(|value| self.nearest(value))
            .ok_or_else(|| ValueError { text: text.to_owned(), expected: self.describe() })
    }

    /// What is allowed, in words.
    pub fn describe(self) -> String {
        match self {
            Self::Number { min, max, .. } => format!("{min} to {}", self.format(max)),
            Self::List { names, .. } => names.join(", "),
            Self::Optional { count } => format!("Off, 1 to {count}"),
            Self::Tone => "a tone's name (see `parlour tones`)".to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::parameters::Parameter;

    #[test]
    fn every_value_survives_its_text_form() {
        for parameter in Parameter::all() {
            let values = parameter.values();
            let (min, max) = values.range().into_inner();
            for fraction in [0.0, 0.137, 0.5, 0.861, 1.0] {
                let value = values.nearest(min + fraction * (max - min)).unwrap();
                assert_eq!(values.parse(&values.format(value).to_uppercase()), Ok(value));
            }
        }
    }

    #[test]
    fn numbers_are_read_as_people_type_them_and_refused_with_the_range() {
        let volume = Parameter::Volume.values();
        for text in ["-6.5", " -6.5 dB", "-6.5DB", "\u{2212}6.50"] {
            assert_eq!(volume.parse(text), Ok(-6.5));
        }
        for text in ["13", "NaN", "inf", "loud", "", "-6,5"] {
            let expected = format!("`{text}` is not allowed; expected -60 to 12 dB");
            assert_eq!(volume.parse(text).unwrap_err().to_string(), expected);
        }
    }
}
