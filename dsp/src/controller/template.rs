//! System exclusive templates: messages with a place for a fader's value.

use std::fmt;

use arrayvec::ArrayVec;

use crate::Label;

const ROLAND: u8 = 0x41;

/// One byte of a template.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    /// Sent as it is.
    Byte(u8),
    /// `##`: the fader's value.
    Fader,
    /// `CS`: Roland's checksum of the address and data before it.
    Checksum,
}

/// Why a template or an edit of one was refused. Bytes are counted from 1, after the `F0`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum TemplateError {
    #[error("`{0}` is not a byte; write two hexadecimal digits, `##` or `CS`")]
    NotAByte(String),
    #[error("byte {0} is {1:02X}, but a data byte is at most 7F")]
    NotData(usize, u8),
    #[error("`##` may occur only once")]
    TwoFaders,
    #[error("`##` cannot be part of the maker's id")]
    FaderInMakerId,
    #[error(
        "`CS` is Roland's checksum: it ends a message that starts with 41, device, model and command"
    )]
    MisplacedChecksum,
    #[error("it has {0} bytes; a template holds at most {max}", max = Template::LONGEST)]
    TooLong(usize),
    #[error("there is no byte {0}")]
    NoSuchByte(usize),
}

/// The bytes between `F0` and `F7`. It is always valid; an empty one sends nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Template {
    /// What the fader does.
    pub name: Label,
    cells: ArrayVec<Cell, { Self::LONGEST }>,
}

/// A template for each fader.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TemplateBank {
    /// As shown on the display.
    pub name: Label,
    /// For faders 1 to 16.
    pub templates: [Template; 16],
}

impl Template {
    /// The most bytes.
    pub const LONGEST: usize = 32;

    /// The bytes.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// Replaces the bytes, or refuses and changes nothing. So do all the edits below.
    pub fn set(&mut self, cells: &[Cell]) -> Result<(), TemplateError> {
        let fitted = ArrayVec::try_from(cells).or(Err(TemplateError::TooLong(cells.len())))?;
        // An id that starts with 00 has three bytes.
        let maker_bytes = if cells.first() == Some(&Cell::Byte(0)) { 3 } else { 1 };
        for (index, cell) in cells.iter().enumerate() {
            match *cell {
                Cell::Byte(byte @ 0x80..) => return Err(TemplateError::NotData(index + 1, byte)),
                Cell::Fader if index < maker_bytes => return Err(TemplateError::FaderInMakerId),
                Cell::Fader if cells[..index].contains(cell) => {
                    return Err(TemplateError::TwoFaders);
                }
                Cell::Checksum
                    if index + 1 < cells.len()
                        || roland_address(cells).is_none_or(|start| start >= index) =>
                {
                    return Err(TemplateError::MisplacedChecksum);
                }
                _ => {}
            }
        }
        self.cells = fitted;
        Ok(())
    }

    /// Replaces the bytes with ones written as in manuals: in any letter case, with or without
    /// spaces, commas, an `H` or `0x`, and the `F0` and `F7` around them.
    pub fn set_text(&mut self, text: &str) -> Result<(), TemplateError> {
        let mut cells = Vec::new();
        for word in text.split(|letter: char| letter.is_whitespace() || letter == ',') {
            let upper = word.to_ascii_uppercase();
            let digits = upper.strip_prefix("0X").or(upper.strip_suffix('H')).unwrap_or(&upper);
            for pair in digits.as_bytes().chunks(2) {
                let digit = |index: usize| Some(char::from(*pair.get(index)?).to_digit(16)? as u8);
                cells.push(match (pair, digit(0), digit(1)) {
                    (b"##", ..) => Cell::Fader,
                    (b"CS", ..) => Cell::Checksum,
                    (_, Some(high), Some(low)) => Cell::Byte(high << 4 | low),
                    _ => return Err(TemplateError::NotAByte(word.to_owned())),
                });
            }
        }
        let cells = cells.strip_prefix(&[Cell::Byte(0xF0)]).unwrap_or(&cells);
        self.set(cells.strip_suffix(&[Cell::Byte(0xF7)]).unwrap_or(cells))
    }

    /// Inserts a byte before `index`, counted from 0, or at the end.
    pub fn insert(&mut self, index: usize, cell: Cell) -> Result<(), TemplateError> {
        let (before, after) =
            self.cells.split_at_checked(index).ok_or(TemplateError::NoSuchByte(index + 1))?;
        self.set(&[before, &[cell], after].concat())
    }

    /// Deletes the byte at `index`.
    pub fn delete(&mut self, index: usize) -> Result<(), TemplateError> {
        let after = self.cells.get(index + 1..).ok_or(TemplateError::NoSuchByte(index + 1))?;
        self.set(&[&self.cells[..index], after].concat())
    }

    /// The message for a fader's value, without `F0` and `F7`.
    pub fn message(&self, value: u8) -> ArrayVec<u8, { Self::LONGEST }> {
        let mut bytes = ArrayVec::new();
        for cell in &self.cells {
            let byte = match cell {
                Cell::Byte(byte) => *byte,
                Cell::Fader => value & 0x7F,
                Cell::Checksum => {
                    let covered = bytes.iter().skip(roland_address(&self.cells).unwrap_or(0));
                    covered.fold(0u8, |sum, byte| sum.wrapping_sub(*byte)) & 0x7F
                }
            };
            bytes.push(byte);
        }
        bytes
    }
}

/// Where the address starts: after the maker, the device, a model id that may have leading
/// zeros, and the command.
fn roland_address(cells: &[Cell]) -> Option<usize> {
    let [Cell::Byte(ROLAND), _, rest @ ..] = cells else { return None };
    Some(4 + rest.iter().take_while(|cell| **cell == Cell::Byte(0)).count())
}

/// The bytes, as [`Template::set_text`] reads them.
impl fmt::Display for Template {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.cells.iter().map(|cell| match cell {
            Cell::Byte(byte) => format!("{byte:02X}"),
            Cell::Fader => "##".to_owned(),
            Cell::Checksum => "CS".to_owned(),
        });
        formatter.write_str(&words.collect::<Vec<_>>().join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn template(text: &str) -> Template {
        let mut template = Template::default();
        template.set_text(text).unwrap();
        template
    }

    #[test]
    fn bytes_are_read_as_manuals_print_them() {
        for text in ["43 10 4c ##", "F0 43H 10H 4CH ## F7", "0x43, 0x10, 0x4C, ##", "f043104c##f7"]
        {
            assert_eq!(template(text).to_string(), "43 10 4C ##");
        }
    }

    #[test]
    fn the_checksum_covers_address_and_data_after_a_model_id_of_any_length() {
        assert_eq!(template("41 10 42 12 40 00 7F ## CS").message(0).last(), Some(&0x41));
        assert_eq!(template("41 10 00 00 64 12 01 00 00 ## CS").message(127).last(), Some(&0));
    }

    #[test]
    fn a_bad_template_or_edit_is_refused_with_the_reason_and_the_old_one_stays() {
        let mut edited = template("43 ## 01");
        for (text, reason) in [
            ("43 80 ##", "byte 2 is 80, but a data byte is at most 7F"),
            ("43 ## ##", "`##` may occur only once"),
            ("## 01", "`##` cannot be part of the maker's id"),
            ("00 20 ## 01", "`##` cannot be part of the maker's id"),
            (&"01".repeat(33), "it has 33 bytes; a template holds at most 32"),
            ("43 1", "`1` is not a byte"),
            ("43 10 4C 00 00 ## CS", "`CS` is Roland's checksum"),
            ("41 10 42 12 40 CS ##", "`CS` is Roland's checksum"),
        ] {
            assert!(edited.set_text(text).unwrap_err().to_string().starts_with(reason), "{text}");
        }
        assert_eq!(edited.insert(3, Cell::Fader), Err(TemplateError::TwoFaders));
        assert_eq!(edited.insert(4, Cell::Byte(0)), Err(TemplateError::NoSuchByte(5)));
        assert_eq!(edited.delete(0), Err(TemplateError::FaderInMakerId));
        assert_eq!(edited.delete(3), Err(TemplateError::NoSuchByte(4)));
        assert_eq!(edited, template("43 ## 01"));

        edited.insert(1, Cell::Byte(0x10)).and(edited.delete(3)).unwrap();
        assert_eq!(edited.to_string(), "43 10 ##");
    }
}
