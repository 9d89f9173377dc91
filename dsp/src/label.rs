//! Names that fit the display.

use std::fmt;

use arrayvec::ArrayVec;

/// A name of up to 16 characters in any script. It owns no heap memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label(ArrayVec<char, { Self::LONGEST }>);

impl Label {
    /// The width of the display.
    pub const LONGEST: usize = 16;

    /// `None` if the text is too long.
    pub fn new(text: &str) -> Option<Self> {
        (text.chars().count() <= Self::LONGEST).then(|| Self::cut(text))
    }

    /// As much of the text as fits.
    pub fn cut(text: &str) -> Self {
        Self(text.chars().take(Self::LONGEST).collect())
    }

    /// Whether there is no name.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0.iter().collect::<String>())
    }
}
