//! The one place where a file's bytes become text, and where a misspelling gets a suggestion.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::FileError;

/// Far more than any tone, style, setup or template bank takes.
pub const LARGEST_MEGABYTES: u64 = 8;

/// A file's text.
pub struct Decoded {
    /// With plain line endings.
    pub text: String,
    /// What to tell the user if the encoding was a guess.
    pub warning: Option<&'static str>,
}

/// Reads and decodes one of Parlour's text files.
pub fn read_file(path: &Path) -> Result<String, FileError> {
    read_decoded(path).map(|decoded| decoded.text)
}

/// The same, with any warning.
pub fn read_decoded(path: &Path) -> Result<Decoded, FileError> {
    read_limited(path, LARGEST_MEGABYTES)
}

/// The same, for a file of up to so many megabytes.
pub fn read_limited(path: &Path, megabytes: u64) -> Result<Decoded, FileError> {
    let (mut bytes, limit) = (Vec::new(), megabytes << 20);
    let file = File::open(path).map_err(FileError::Unreadable)?;
    // A pipe has no length, so what is read is counted too.
    let is_known_large = file.metadata().is_ok_and(|file| file.len() > limit);
    if is_known_large
        || file.take(limit + 1).read_to_end(&mut bytes).map_err(FileError::Unreadable)? as u64
            > limit
    {
        return Err(FileError::TooLarge(megabytes));
    }
    Ok(decode(&bytes))
}

/// Decodes a text file however an editor saved it: UTF-8 or UTF-16, with or without a byte-order
/// mark, with any line endings. Other bytes are read as Windows-1252; all that has a meaning in
/// Parlour's files is ASCII, so a wrong guess can only change a label.
pub fn decode(bytes: &[u8]) -> Decoded {
    let encoding = Encoding::for_bom(bytes).map_or_else(
        || match bytes {
            [1..=255, 0, ..] => UTF_16LE,
            [0, 1..=255, ..] => UTF_16BE,
            _ if str::from_utf8(bytes).is_ok() => UTF_8,
            _ => WINDOWS_1252,
        },
        |(encoding, _)| encoding,
    );
    let text = encoding.decode_with_bom_removal(bytes).0;
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1A}').replace("\r\n", "\n").replace('\r', "\n");
    let guess = "it is not UTF-8 or UTF-16 and was read as Windows-1252, so names may be wrong";
    Decoded { text, warning: (encoding == WINDOWS_1252).then_some(guess) }
}

/// A clause to end an error message with, if one of `known` is close to `wrong`.
pub fn suggestion(wrong: &str, known: impl Iterator<Item = String>) -> String {
    let wrong = wrong.to_lowercase();
    known
        .map(|name| (strsim::damerau_levenshtein(&wrong, &name.to_lowercase()), name))
        .filter(|(distance, _)| *distance <= 1 + wrong.len() / 4)
        .min_by_key(|(distance, _)| *distance)
        .map_or_else(String::new, |(_, name)| format!("; did you mean `{name}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_way_of_saving_gives_the_same_text() {
        let text = "name = \"Café\"\nformat = 1\n";
        let wide =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let marked = format!("\u{FEFF}{text}");
        let saved: [Vec<u8>; 8] = [
            marked.clone().into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            wide(text, u16::to_le_bytes),
            wide(text, u16::to_be_bytes),
            WINDOWS_1252.encode(text).0.into(),
        ];
        for (index, bytes) in saved.iter().enumerate() {
            let decoded = decode(bytes);
            assert_eq!((decoded.text.as_str(), decoded.warning.is_some()), (text, index == 7));
        }
    }
}
