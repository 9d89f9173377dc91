//! Reading numbers, names and chunks out of bytes. What lies past the end reads as zero.

use encoding_rs::WINDOWS_1252;

pub fn array<const LENGTH: usize>(bytes: &[u8], at: usize) -> [u8; LENGTH] {
    bytes.get(at..).and_then(<[u8]>::first_chunk).copied().unwrap_or([0; LENGTH])
}

pub fn little_16(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes(array(bytes, at))
}

pub fn little_32(bytes: &[u8], at: usize) -> usize {
    u32::from_le_bytes(array(bytes, at)) as usize
}

pub fn big_16(bytes: &[u8], at: usize) -> u16 {
    u16::from_be_bytes(array(bytes, at))
}

pub fn big_32(bytes: &[u8], at: usize) -> usize {
    u32::from_be_bytes(array(bytes, at)) as usize
}

/// UTF-8, or failing that Windows-1252.
pub fn guess_text(bytes: &[u8]) -> String {
    let legacy = |_| WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
    str::from_utf8(bytes).map_or_else(legacy, str::to_owned)
}

/// A name in a field of fixed length, which a control code ends.
pub fn name(field: &[u8]) -> String {
    let length = field.iter().position(|byte| *byte < b' ').unwrap_or(field.len());
    guess_text(&field[..length]).trim().to_owned()
}

/// One chunk of a RIFF or AIFF file.
pub struct Chunk<'a> {
    pub id: [u8; 4],
    /// As much of it as is there.
    pub body: &'a [u8],
    /// Where the body starts among the bytes that were searched.
    pub offset: usize,
}

/// The chunks that follow one another from `at`; `length` reads a chunk's length.
pub fn chunks(
    bytes: &[u8],
    mut at: usize,
    length: fn(&[u8], usize) -> usize,
) -> impl Iterator<Item = Chunk<'_>> {
    std::iter::from_fn(move || {
        let (offset, id) = (at + 8, array(bytes, at));
        let rest = bytes.get(offset..)?;
        let body = &rest[..length(bytes, at + 4).min(rest.len())];
        at = offset + body.len();
        // An odd chunk should be padded, but SF3 writers and others leave the byte out.
        let is_id = |at| array::<4>(bytes, at).iter().all(|byte| (b' '..=b'~').contains(byte));
        at += usize::from(body.len() % 2 == 1 && !is_id(at));
        Some(Chunk { id, body, offset })
    })
}
