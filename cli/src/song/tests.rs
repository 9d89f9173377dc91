use proptest::prelude::*;

use super::*;

const END: &[u8] = &[0, 0xFF, 0x2F, 0];
/// Middle C for one beat.
const NOTE: &[u8] = &[0, 0x90, 60, 100, 96, 0x80, 60, 0];
const NOTE_HEARD: &str = "0:903C64 0.5:803C00";

fn chunk(tag: &[u8], body: &[u8]) -> Vec<u8> {
    [tag, &(body.len() as u32).to_be_bytes(), body].concat()
}

fn file(format: u8, tracks: &[&[u8]]) -> Vec<u8> {
    let header = chunk(b"MThd", &[0, format, 0, tracks.len() as u8, 0, 96]);
    tracks
        .iter()
        .fold(header, |file, track| [file, chunk(b"MTrk", &[track, END].concat())].concat())
}

fn heard(bytes: &[u8]) -> String {
    let song = Song::parse(bytes).unwrap();
    let hexadecimal =
        |message: Message| message.bytes().map(|byte| format!("{byte:02X}")).collect::<String>();
    song.messages()
        .map(|(at, message)| format!("{at}:{}", hexadecimal(message)))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn tracks_play_together_except_in_type_2() {
    for format in [0, 1] {
        assert_eq!(heard(&file(format, &[NOTE, NOTE])), "0:903C64 0:903C64 0.5:803C00 0.5:803C00");
    }
    assert_eq!(heard(&file(2, &[NOTE, NOTE])), "0:903C64 0.5:803C00 0.5:903C64 1:803C00");
}

#[test]
fn a_tempo_change_in_one_track_times_the_others() {
    let bytes =
        file(1, &[&[48, 0xFF, 0x51, 3, 0x0F, 0x42, 0x40, 0, 0xFF, 0x58, 4, 6, 3, 24, 8], NOTE]);
    assert_eq!(heard(&bytes), "0:903C64 0.75:803C00");
    let later = Tempo {
        seconds: 0.25,
        beats: 0.5,
        beats_per_minute: 60.0,
        beats_per_bar: 3.0,
        bar_start: 0.5,
    };
    assert_eq!(Song::parse(&bytes).unwrap().tempos[1..], [later]);
}

#[test]
fn smpte_time_ignores_the_tempo() {
    let mut bytes = file(0, &[&[&[0, 0xFF, 0x51, 3, 0x0F, 0x42, 0x40], NOTE].concat()]);
    bytes[12..14].copy_from_slice(&[-24i8 as u8, 8]);
    assert_eq!(heard(&bytes), NOTE_HEARD);
}

#[test]
fn running_status_survives_meta_events_and_sysex_in_any_number_of_packets() {
    let bad_key_signature = [0, 0xFF, 0x59, 2, 99, 99];
    let track =
        [&NOTE[..4], &bad_key_signature, &[0, 0xF0, 1, 0x7E, 0, 0xF7, 2, 1, 0xF7, 96, 60, 0]];
    assert_eq!(heard(&file(0, &[&track.concat()])), "0:903C64 0:F07E01F7 0.5:803C00");
}

#[test]
fn wrappers_unknown_chunks_padding_and_a_missing_last_byte_are_harmless() {
    let plain = file(0, &[NOTE]);
    let decoy = chunk(b"XFIH", &chunk(b"MTrk", &[0, 0x90, 1, 1]));
    for bytes in [
        [b"RIFF\0\0\0\0RMIDdata\0\0\0\0".as_slice(), &plain].concat(),
        [&plain[..14], &decoy, &plain[14..], &decoy].concat(),
        [&plain, [0x1A; 100].as_slice()].concat(),
        plain[..plain.len() - 1].to_vec(),
    ] {
        assert_eq!(heard(&bytes), NOTE_HEARD);
        assert_eq!(Song::parse(&bytes).unwrap().warnings, [""; 0]);
    }
}

#[test]
fn a_track_length_that_is_a_little_out_loses_no_later_track() {
    let right = file(1, &[NOTE, NOTE]);
    for error in [-3, -1, 1, 3] {
        let mut bytes = right.clone();
        bytes[21] = bytes[21].wrapping_add_signed(error);
        assert_eq!(heard(&bytes), heard(&right), "{error}");
    }
}

#[test]
fn a_cut_off_file_plays_what_it_has_and_its_hanging_notes_are_released() {
    let bytes = &file(1, &[&[&[0, 0xB0, 64, 127], NOTE].concat(), NOTE])[..32];
    assert_eq!(heard(bytes), "0:B0407F 0:903C64 2:803C40 2:B04000");
    let warnings = ["track 1 is cut off; it plays up to there", "only 1 of its 2 tracks are there"];
    assert_eq!(Song::parse(bytes).unwrap().warnings, warnings);
}

#[test]
fn what_cannot_be_played_is_refused_with_the_cause() {
    let refusal = |bytes: &[u8]| Song::parse(bytes).unwrap_err().to_string();
    assert_eq!(refusal(b""), "not a MIDI file: it is empty");
    assert_eq!(refusal(b"hello"), "not a MIDI file: it has no `MThd` header");
    assert_eq!(refusal(b"RIFF....WAVEfmt "), "not a MIDI file: it is an audio file");
    assert_eq!(refusal(b"MThd\0\0\0\x06\0"), "the file ends inside its MIDI header");
    assert_eq!(refusal(&file(1, &[])), "it has a MIDI header but no tracks");
    assert!(refusal(&chunk(b"MThd", &[0, 0, 0, 1, 0, 0])).contains("0 ticks per beat"));
    assert_eq!(
        refusal(&file(0, &[&[0xFF, 0xFF, 0xFF, 0x7F, 0xC0, 0]])),
        "it lasts 388.4 hours; a song may last 4"
    );
}

#[test]
fn a_file_cut_anywhere_in_its_events_warns() {
    let whole = file(1, &[NOTE, NOTE]);
    // From the first track's header to the type byte of the last end-of-track event.
    for length in 22..whole.len() - 1 {
        assert_ne!(Song::parse(&whole[..length]).unwrap().warnings, [""; 0], "{length}");
    }
}

#[test]
fn a_riff_wrapper_may_have_anything_before_the_song() {
    let riff = |tag: &[u8], body: &[u8]| {
        [tag, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
    };
    let comment = riff(b"LIST", &b"INFO MThd".repeat(333));
    let body = [b"RMID".as_slice(), &comment, &riff(b"data", &file(0, &[NOTE])), &comment].concat();
    assert_eq!(heard(&riff(b"RIFF", &body)), NOTE_HEARD);
}

#[test]
fn karaoke_words_and_names_may_be_in_any_encoding() {
    // Shift JIS, Windows-1251, UTF-16 and UTF-8.
    let words: [&[u8]; 5] =
        [b"@KMIDI KARAOKE FILE", b"\x89\xCC", b"\xEF\xE5\xF1", b"\xFF\xFE/\0", "노래".as_bytes()];
    for (words, kind) in words.into_iter().zip(1..) {
        let text = [&[0, 0xFF, kind, words.len() as u8], words].concat();
        assert_eq!(heard(&file(1, &[&text, &[&text, NOTE].concat()])), NOTE_HEARD);
    }
}

#[test]
fn drop_frame_time_has_30000_frames_in_1001_seconds() {
    let mut bytes = file(0, &[&[0x81, 0xEA, 0x30, 0xC0, 0]]);
    bytes[12..14].copy_from_slice(&[-29i8 as u8, 1]);
    assert!((Song::parse(&bytes).unwrap().end_seconds - 1001.0).abs() < 1e-9);
}

#[test]
fn each_limit_is_reached_before_it_refuses() {
    // 4 hours are 2,764,800 ticks.
    let lasting = |last| Song::parse(&file(0, &[&[0x81, 0xA8, 0xE0, last, 0xC0, 0]]));
    assert_eq!(lasting(0).unwrap().end_seconds, 14_400.0);
    assert!(matches!(lasting(1), Err(SongError::TooLong(_))));
    let with_events = |count| Song::parse(&file(0, &[&[0, 0xB0, 1, 0].repeat(count)]));
    assert!(matches!(with_events(3_000_001), Err(SongError::TooManyEvents)));
    assert_eq!(with_events(3_000_000).unwrap().messages().count(), 3_000_000);
}

#[test]
fn many_damaged_tracks_give_few_warnings() {
    let warnings = Song::parse(&file(1, &[[0, 0].as_slice(); 200])).unwrap().warnings;
    assert_eq!(warnings[16..], ["200 tracks are damaged in all"]);
}

proptest! {
    #[test]
    fn any_damage_gives_an_error_or_a_song_in_order(
        noise in prop::collection::vec(any::<u8>(), 0..60),
        damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 0..6),
    ) {
        let mut bytes = file(1, &[NOTE, &noise, NOTE]);
        damage.iter().for_each(|(index, byte)| *index.get_mut(&mut bytes) = *byte);
        if let Ok(song) = Song::parse(&bytes) {
            prop_assert!(song.messages().map(|(seconds, _)| seconds).is_sorted());
        }
    }
}
