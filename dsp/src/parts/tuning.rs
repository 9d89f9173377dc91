//! The tuning messages of the MIDI Tuning Standard, GS and XG.

use crate::midi::{Key, Part};
use crate::note::NoteEvent;
use crate::pitch::Pitch;
use crate::tuning::Retuning;

use super::exclusive::roland_part;

const REAL_TIME: u8 = 0x7F;
const NAME_BYTES: usize = 16;

/// Sends the changes in the bytes between `F0` and `F7`, if they are such a message. Parlour has
/// one tuning, so bank and program numbers are ignored.
pub fn obey(body: &[u8], send: &mut impl FnMut(NoteEvent)) {
    let mut change = |change| send(NoteEvent::Retune(change));
    let mut shift = |parts: u16, degree: usize, cents: f32| {
        change(Retuning::Degree { parts, degree, shift: Pitch::cents(cents) })
    };
    let narrow = |value: u8| f32::from(value & 0x7F) - 64.0;
    let wide =
        |[coarse, fine]: [u8; 2]| (narrow(coarse) + f32::from(fine & 0x7F) / 128.0) * 100.0 / 64.0;
    let reaches_sounding_notes = match *body {
        [kind @ (0x7E | REAL_TIME), _, 0x08, form @ (0x08 | 0x09), a, b, c, ref values @ ..] => {
            let parts = u16::from(a & 3) << 14 | u16::from(b & 0x7F) << 7 | u16::from(c & 0x7F);
            for degree in 0..12 {
                let cents = match form {
                    0x08 => values.get(degree).copied().map(narrow),
                    _ => values.as_chunks().0.get(degree).copied().map(wide),
                };
                cents.into_iter().for_each(|cents| shift(parts, degree, cents));
            }
            kind == REAL_TIME
        }
        [
            0x41,
            _,
            0x42,
            0x12,
            0x40,
            block @ 0x10..=0x1F,
            first @ 0x40..=0x4B,
            ref values @ ..,
            _,
        ] => {
            for (degree, value) in (usize::from(first - 0x40)..12).zip(values) {
                shift(1 << roland_part(block).index(), degree, narrow(*value));
            }
            true
        }
        [0x43, 0x10..=0x1F, 0x4C, 0x08, part @ 0..=15, degree @ 0x41..=0x4C, value, ..] => {
            shift(1 << Part::new(part).index(), (degree - 0x41).into(), narrow(value));
            true
        }
        [kind @ (0x7E | REAL_TIME), _, 0x08, 0x02, _, count, ref keys @ ..]
        | [kind @ (0x7E | REAL_TIME), _, 0x08, 0x07, _, _, count, ref keys @ ..] => {
            for &[key, a, b, c] in keys.as_chunks().0.iter().take(count.into()) {
                key_change(key, [a, b, c]).into_iter().for_each(&mut change);
            }
            kind == REAL_TIME
        }
        [0x7E, _, 0x08, 0x01, _, ref dump @ ..] | [0x7E, _, 0x08, 0x04, _, _, ref dump @ ..] => {
            let pitches = dump.get(NAME_BYTES..).unwrap_or_default().as_chunks().0;
            (0..128)
                .zip(pitches)
                .filter_map(|(key, pitch)| key_change(key, *pitch))
                .for_each(change);
            false
        }
        _ => false,
    };
    if reaches_sounding_notes {
        send(NoteEvent::FollowTuning);
    }
}

/// A pitch is a key and 14 bits of a semitone above it. All ones mean no change.
fn key_change(key: u8, pitch @ [whole, coarse, fine]: [u8; 3]) -> Option<Retuning> {
    let cents = f32::from(u16::from(coarse & 0x7F) << 7 | u16::from(fine & 0x7F)) / 163.84;
    (pitch != [0x7F; 3])
        .then(|| Retuning::Key(Key::new(key), Pitch::of_key(Key::new(whole)) + Pitch::cents(cents)))
}
