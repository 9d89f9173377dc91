//! The outer layer of a Standard MIDI File: its header, and where its tracks lie.

use super::SongError;
use super::tempo::Division;
use super::track::{self, CUT_OFF, Contents, Ending};

/// MacBinary and other wrappers put the header a little way in.
const HEADER_SEARCH_BYTES: usize = 1024;
/// Further damaged tracks are only counted.
const MOST_TRACK_WARNINGS: usize = 16;

pub struct File {
    pub division: Division,
    pub contents: Contents,
    pub warnings: Vec<String>,
}

fn find(bytes: &[u8], tag: &[u8; 4]) -> Option<usize> {
    bytes.windows(4).position(|window| window == tag)
}

/// A chunk's tag and the length that it claims.
fn chunk_header(bytes: &[u8]) -> Option<(&[u8; 4], usize)> {
    let (tag, rest) = bytes.split_first_chunk()?;
    Some((tag, u32::from_be_bytes(*rest.first_chunk()?) as usize))
}

/// Where the song starts in an `.rmi` file, after any titles, pictures or instruments.
fn start_in_riff(bytes: &[u8]) -> Option<usize> {
    let mut rest = bytes.strip_prefix(b"RIFF")?.get(4..)?.strip_prefix(b"RMID")?;
    loop {
        let (tag, after) = rest.split_first_chunk::<4>()?;
        let (length, body) = after.split_first_chunk()?;
        if tag == b"data" && body.starts_with(b"MThd") {
            return Some(bytes.len() - body.len());
        }
        let padded_length = u32::from_le_bytes(*length).checked_next_multiple_of(2)?;
        rest = body.get(padded_length as usize..)?;
    }
}

pub fn read(bytes: &[u8]) -> Result<File, SongError> {
    if bytes.is_empty() {
        return Err(SongError::Empty);
    }
    let start = start_in_riff(bytes)
        .or_else(|| find(&bytes[..bytes.len().min(HEADER_SEARCH_BYTES)], b"MThd"));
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

    let (mut contents, mut warnings) = (Contents::default(), Vec::new());
    let (mut tracks, mut damaged) = (0, 0);
    let mut rest = &bytes[14..];
    while let Some((tag, length)) = chunk_header(rest) {
        let body = &rest[8..];
        if tag == b"MTrk" {
            // The tracks of type 2 play one after another.
            let start_tick = if format == 2 { contents.end_tick } else { 0 };
            let (ending, used) =
                track::read(&body[..length.min(body.len())], start_tick, &mut contents)?;
            tracks += 1;
            let fault = match ending {
                Ending::Fault(fault) => Some(fault),
                Ending::Unmarked if length > body.len() => Some(CUT_OFF),
                Ending::Unmarked | Ending::Marked => None,
            };
            damaged += usize::from(fault.is_some());
            if let Some(fault) = fault.filter(|_| damaged <= MOST_TRACK_WARNINGS) {
                warnings.push(format!("track {tracks} {fault}; it plays up to there"));
            }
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

    if damaged > MOST_TRACK_WARNINGS {
        warnings.push(format!("{damaged} tracks are damaged in all"));
    }
    let promised = usize::from(u16::from_be_bytes([count_high, count_low]));
    if tracks == 0 {
        return Err(SongError::NoTracks);
    } else if tracks < promised {
        warnings.push(format!("only {tracks} of its {promised} tracks are there"));
    }
    Ok(File { division, contents, warnings })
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
