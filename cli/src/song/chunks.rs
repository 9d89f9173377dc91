//! The outer layer of a Standard MIDI File: its header, and where its tracks lie.

use super::SongError;
use super::track::{self, Track};

/// RIFF and MacBinary wrappers put the header a little way in.
const HEADER_SEARCH_BYTES: usize = 1024;

/// What a tick measures.
#[derive(Clone, Copy, Debug)]
pub enum Division {
    TicksPerBeat(f64),
    TicksPerSecond(f64),
}

pub struct File {
    /// Type 2: the tracks play one after another.
    pub sequential: bool,
    pub division: Division,
    pub tracks: Vec<Track>,
}

fn find(bytes: &[u8], tag: &[u8; 4]) -> Option<usize> {
    bytes.windows(4).position(|window| window == tag)
}

/// A chunk's tag and the length that it claims.
fn chunk_header(bytes: &[u8]) -> Option<(&[u8; 4], usize)> {
    let (tag, rest) = bytes.split_first_chunk()?;
    Some((tag, u32::from_be_bytes(*rest.first_chunk()?) as usize))
}

/// Message bytes go to `store`, where the tracks' events point.
pub fn read(
    bytes: &[u8],
    store: &mut Vec<u8>,
    warnings: &mut Vec<String>,
) -> Result<File, SongError> {
    if bytes.is_empty() {
        return Err(SongError::Empty);
    }
    let start = find(&bytes[..bytes.len().min(HEADER_SEARCH_BYTES)], b"MThd");
    let bytes = &bytes[start.ok_or_else(|| SongError::NotMidi(describe(bytes)))?..];
    let Some(&[_, format, count_high, count_low, high, low]) = bytes.get(8..14) else {
        return Err(SongError::ShortHeader);
    };
    let division = match (high as i8, f64::from(low)) {
        (0, 0.0) | (..0, 0.0) => return Err(SongError::NoTimeBase),
        (0.., _) => Division::TicksPerBeat(u16::from_be_bytes([high, low]).into()),
        (-29, ticks) => Division::TicksPerSecond(30_000.0 / 1001.0 * ticks),
        (frames, ticks) => Division::TicksPerSecond(-f64::from(frames) * ticks),
    };

    let mut tracks = Vec::new();
    let mut rest = &bytes[14..];
    while let Some((tag, length)) = chunk_header(rest) {
        let body = &rest[8..];
        if tag == b"MTrk" {
            let (track, used) = track::read(&body[..length.min(body.len())], store)?;
            if let Some(fault) = track.fault {
                warnings.push(format!("track {} {fault}; it plays up to there", tracks.len() + 1));
            }
            tracks.push(track);
            // Lengths are often a byte or two out. Where one leads nowhere, look on from the
            // last event.
            rest =
                body.get(length..).filter(|after| starts_a_chunk(after)).unwrap_or(&body[used..]);
        } else if starts_a_chunk(rest) {
            rest = &body[length..];
        } else {
            rest = find(rest, b"MTrk").map_or(&[], |next| &rest[next..]);
        }
    }

    let promised = usize::from(u16::from_be_bytes([count_high, count_low]));
    if tracks.is_empty() {
        return Err(SongError::NoTracks);
    } else if tracks.len() < promised {
        warnings.push(format!("only {} of its {promised} tracks are there", tracks.len()));
    }
    Ok(File { sequential: format == 2, division, tracks })
}

fn starts_a_chunk(bytes: &[u8]) -> bool {
    chunk_header(bytes).is_some_and(|(tag, length)| {
        tag == b"MTrk"
            || (tag.iter().all(|byte| (b' '..=b'~').contains(byte)) && length <= bytes.len() - 8)
    })
}

/// What a file that is not MIDI seems to be.
fn describe(bytes: &[u8]) -> &'static str {
    match bytes {
        [b'R', b'I', b'F', b'F', _, _, _, _, b's', b'f', b'b', b'k', ..] => "it is a SoundFont",
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'A', b'V', b'E', ..]
        | [b'f', b'L', b'a', b'C', ..]
        | [b'O', b'g', b'g', b'S', ..]
        | [b'I', b'D', b'3', ..] => "it is an audio file",
        [b'P', b'K', 3, 4, ..] | [0x1F, 0x8B, ..] => "it is an archive, so unpack it first",
        _ => "it has no `MThd` header",
    }
}
