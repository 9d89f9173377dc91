//! Refuses a bank that is too large by its tables, before its samples are read.

use symphonia::core::io::MediaSource;

use super::samples::compressed_bytes;
use super::tables::Tables;
use crate::sounds::SoundError;
use crate::sounds::chunks::{array, little_32};
use crate::sounds::files::{Limit, peek};

/// The size is the most that RIFF can hold.
pub const LIMIT: Limit = Limit { megabytes: 4096, check };
/// The most regions that a bank or an SFZ instrument may come to.
pub const MOST_REGIONS: usize = 250_000;
/// The most pairs of a preset's and an instrument's zone, of which most share no key.
const MOST_PAIRS: usize = 20_000_000;
/// Decoded, they take 4 GB, as the largest SF2 does.
const MOST_DECODED_SAMPLES: u64 = 1 << 31;
/// Above all that the tables' 16-bit indices can reach.
const MOST_TABLE_BYTES: usize = 16 << 20;
/// Twice the size of the pages that Vorbis encoders write.
const LAST_PAGE_BYTES: usize = 8192;

pub fn too_many_regions() -> SoundError {
    SoundError::invalid(format!(
        "it has more than {MOST_REGIONS} zones, the most that a sound file may have"
    ))
}

pub fn check_zones(tables: &Tables) -> Result<(), SoundError> {
    let (mut regions, mut pairs) = (0, 0);
    for outer in tables.presets.iter().flat_map(|(_, zones)| zones) {
        let inner_zones = tables.instruments.get(outer.target).map_or(&[][..], Vec::as_slice);
        pairs += inner_zones.len();
        regions += inner_zones.iter().filter(|inner| inner.overlaps(outer)).count();
        if regions > MOST_REGIONS || pairs > MOST_PAIRS {
            return Err(too_many_regions());
        }
    }
    Ok(())
}

pub fn check_decoded(samples: u64) -> Result<(), SoundError> {
    const CAUSE: &str = "its samples decode to more than 4 GB, the most that a bank may have";
    if samples > MOST_DECODED_SAMPLES { Err(SoundError::invalid(CAUSE)) } else { Ok(()) }
}

/// Any other fault is left for the whole file to show.
fn check(mut file: Box<dyn MediaSource + '_>) -> Result<(), SoundError> {
    let Some((tables, first_byte)) = outline(&mut *file) else { return Ok(()) };
    check_zones(&tables)?;
    let mut total = 0;
    for bytes in tables.samples.iter().filter_map(compressed_bytes) {
        let start = bytes.start.max(bytes.end.saturating_sub(LAST_PAGE_BYTES));
        let tail = peek(&mut *file, first_byte + start, bytes.end.saturating_sub(start));
        total += stated_length(&tail);
        check_decoded(total)?;
    }
    Ok(())
}

/// The tables, and where the samples start.
fn outline(file: &mut dyn MediaSource) -> Option<(Tables, usize)> {
    let (mut at, mut first_byte) = (12, 0);
    // A bank has three lists.
    for _ in 0..16 {
        // An odd list may or may not be padded.
        at += usize::from(peek(file, at, 1) == [0]);
        let head = peek(file, at, 12);
        let length = 8 + little_32(&head, 4);
        match &array(&head, 8) {
            b"sdta" => first_byte = at + 20,
            b"pdta" => {
                let alone = [peek(file, 0, 12), peek(file, at, length.min(MOST_TABLE_BYTES))];
                return Some((Tables::read(&alone.concat()).ok()?, first_byte));
            }
            _ => {}
        }
        at += length;
    }
    None
}

/// The count of samples on the page that ends an Ogg stream. A damaged sample must not cost the
/// bank, so a count that no real sample has is taken for none.
fn stated_length(tail: &[u8]) -> u64 {
    const ENDS_STREAM: u8 = 4;
    let is_last = |page: &&[u8]| page.starts_with(b"OggS\0") && page[5] & ENDS_STREAM != 0;
    let count = tail.windows(14).rfind(is_last).map(|page| u64::from_le_bytes(array(page, 6)));
    count.filter(|count| *count <= crate::sounds::audio::MOST_SAMPLES).unwrap_or(0)
}
