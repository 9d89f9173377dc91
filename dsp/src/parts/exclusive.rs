//! The system exclusive messages that the parts obey.

use crate::midi::Part;

/// The standard whose reset came last. It settles what some bank numbers mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Standard {
    #[default]
    GeneralMidi,
    Gs,
    Xg,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Reset(Standard),
    /// 0 to 127.
    MasterVolume(f32),
    MasterFineCents(f32),
    MasterSemitones(i8),
    DrumPart(Part, bool),
}

/// Reads the bytes between `F0` and `F7`. Device numbers and Roland checksums are not checked,
/// because songs get them wrong and still play on the real modules.
pub fn decode(body: &[u8]) -> Option<Command> {
    let wide =
        |fine: u8, coarse: u8| f32::from(u16::from(coarse & 0x7F) << 7 | u16::from(fine & 0x7F));
    let semitones = |value: u8| Command::MasterSemitones((value & 0x7F) as i8 - 64);
    // Four nibbles in tenths of a cent, centred on 0x400.
    let nibbles = |digits: [u8; 4]| {
        let tenths = digits.iter().fold(0, |sum, digit| sum << 4 | i32::from(digit & 0x0F));
        Command::MasterFineCents(((tenths - 0x400) as f32 / 10.0).clamp(-102.4, 102.3))
    };
    Some(match *body {
        [0x7E, _, 0x09, 0x01..=0x03, ..] => Command::Reset(Standard::GeneralMidi),
        [0x7F, _, 0x04, 0x01, fine, coarse, ..] => {
            Command::MasterVolume((wide(fine, coarse) / 128.0).min(127.0))
        }
        [0x7F, _, 0x04, 0x03, fine, coarse, ..] => {
            Command::MasterFineCents((wide(fine, coarse) - 8192.0) * 100.0 / 8192.0)
        }
        [0x7F, _, 0x04, 0x04, _, coarse, ..] => semitones(coarse),

        [0x41, _, 0x42, 0x12, ref roland @ ..] => match *roland {
            [0x40 | 0x00, 0x00, 0x7F, ..] => Command::Reset(Standard::Gs),
            [0x40, 0x00, 0x00, a, b, c, d, ..] => nibbles([a, b, c, d]),
            [0x40, 0x00, 0x04, volume, ..] => Command::MasterVolume((volume & 0x7F).into()),
            [0x40, 0x00, 0x05, shift, ..] => semitones(shift),
            [0x40, block @ 0x10..=0x1F, 0x15, map, ..] => {
                Command::DrumPart(roland_part(block), map != 0)
            }
            _ => return None,
        },

        [0x43, 0x10..=0x1F, 0x4C, ref yamaha @ ..] => match *yamaha {
            [0x00, 0x00, 0x7E | 0x7F, ..] => Command::Reset(Standard::Xg),
            [0x00, 0x00, 0x00, a, b, c, d, ..] => nibbles([a, b, c, d]),
            [0x00, 0x00, 0x04, volume, ..] => Command::MasterVolume((volume & 0x7F).into()),
            [0x00, 0x00, 0x06, shift, ..] => semitones(shift),
            [0x08, part @ 0..=15, 0x07, mode, ..] => Command::DrumPart(Part::new(part), mode != 0),
            _ => return None,
        },
        _ => return None,
    })
}

/// Roland lists the drum part first, then parts 1-9 and 11-16.
pub fn roland_part(block: u8) -> Part {
    match block & 0x0F {
        0 => Part::DRUMS,
        number @ 1..=9 => Part::new(number - 1),
        index => Part::new(index),
    }
}
