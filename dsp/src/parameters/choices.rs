//! The lists behind list parameters.

use super::Values;

/// A value of a list parameter.
pub trait Choice: Copy + 'static {
    /// Every value, in the order of the list.
    const ALL: &'static [Self];
    /// The names, and the length that the list has for good.
    const VALUES: Values;

    /// The choice in a slot. A reserved slot acts as the last choice.
    fn from_value(value: f32) -> Self {
        Self::ALL[(value as usize).min(Self::ALL.len() - 1)]
    }
}

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident, $slots:literal slots: $($variant:ident = $text:literal),+ $(,)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $(#[doc = $text] $variant),+
        }

        impl Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            const VALUES: Values = Values::List { names: &[$($text),+], slots: $slots };
        }

        impl From<$name> for f32 {
            fn from(choice: $name) -> f32 {
                f32::from(choice as u8)
            }
        }
    };
}

choice! {
    /// A two-way switch.
    Switch, 2 slots: Off = "Off", On = "On"
}

choice! {
    /// The size and the rules of the channel pools.
    VoicesMode, 4 slots: Extended = "Extended", Classic = "Classic"
}
