//! Names that fit the display.

use std::fmt;

use arrayvec::ArrayVec;
use unicode_normalization::UnicodeNormalization;

/// A name of up to 16 characters in any script. It owns no heap memory.
///
/// Accents are composed (NFC), so a name is as long whichever system wrote it. That may allocate,
/// so the audio thread only copies labels.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label(ArrayVec<char, { Self::LONGEST }>);

impl Label {
    /// The width of the display.
    pub const LONGEST: usize = 16;

    /// `None` if the text is too long.
    pub fn new(text: &str) -> Option<Self> {
        (text.nfc().count() <= Self::LONGEST).then(|| Self::cut(text))
    }

    /// As much of the text as fits.
    pub fn cut(text: &str) -> Self {
        Self(text.nfc().take(Self::LONGEST).collect())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decomposed_accent_takes_no_place_of_its_own() {
        assert_eq!(Label::new(&"e\u{301}".repeat(16)).unwrap().to_string(), "\u{E9}".repeat(16));
        assert_eq!(Label::new(&"e\u{301}".repeat(17)), None);
    }
}
