//! Random songs, whole and damaged, through the reader, the player and the MIDI writer.

use parlour_cli::midi_file::Recording;
use parlour_cli::player::{AudioSink, Player};
use parlour_cli::song::Song;
use parlour_dsp::midi::Message;
use parlour_dsp::{Instrument, SampleRate};
use parlour_presets::factory;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

const TICKS_PER_BEAT: u8 = 96;

#[derive(Clone, Debug)]
enum Event {
    Message(Vec<u8>),
    MicrosecondsPerBeat(u32),
    Meta(u8, Vec<u8>),
}

/// Each event with its ticks since the one before.
type Track = Vec<(u8, Event)>;

fn tracks() -> impl Strategy<Value = Vec<Track>> {
    let channel = (0x80..0xF0u8, 0..128u8, 1..128u8).prop_map(|(status, first, second)| {
        Message::parse(&[status, first, second]).unwrap().bytes().collect()
    });
    let exclusive =
        vec(0..128u8, 0..12).prop_map(|body| Message::Exclusive(&body).bytes().collect());
    let event = prop_oneof![
        8 => channel.prop_map(Event::Message),
        1 => exclusive.prop_map(Event::Message),
        1 => (1..1_000_000u32).prop_map(Event::MicrosecondsPerBeat),
        1 => (prop_oneof![0..8u8, Just(0x58)], vec(0..9u8, 0..6))
            .prop_map(|(kind, body)| Event::Meta(kind, body)),
    ];
    vec(vec((prop_oneof![Just(0), 0..20u8], event), 0..20), 1..5)
}

fn file(format: u8, tracks: &[Track]) -> Vec<u8> {
    let mut bytes = b"MThd\0\0\0\x06".to_vec();
    bytes.extend([0, format, 0, tracks.len() as u8, 0, TICKS_PER_BEAT]);
    for track in tracks {
        let mut body = Vec::new();
        for (ticks, event) in track {
            body.push(*ticks);
            body.extend(match event {
                Event::Message(message) if message[0] == 0xF0 => {
                    [&[0xF0, message.len() as u8 - 1], &message[1..]].concat()
                }
                Event::Message(message) => message.clone(),
                Event::MicrosecondsPerBeat(tempo) => {
                    [&[0xFF, 0x51, 3], &tempo.to_be_bytes()[1..]].concat()
                }
                Event::Meta(kind, data) => [&[0xFF, *kind, data.len() as u8], &data[..]].concat(),
            });
        }
        body.extend([0, 0xFF, 0x2F, 0]);
        bytes.extend([b"MTrk", &(body.len() as u32).to_be_bytes(), &body[..]].concat());
    }
    bytes
}

/// The messages with their seconds, by the plainest method: sort everything, then add up the time.
fn expected(format: u8, tracks: &[Track]) -> Vec<(f64, Vec<u8>)> {
    let (mut events, mut tick) = (Vec::new(), 0);
    for track in tracks {
        tick = if format == 2 { tick } else { 0 };
        for (ticks, event) in track {
            tick += u32::from(*ticks);
            events.push((tick, event));
        }
    }
    events.sort_by_key(|(tick, _)| *tick);
    let (mut messages, mut seconds, mut previous, mut tempo) = (Vec::new(), 0.0, 0, 500_000);
    for (tick, event) in events {
        seconds += f64::from(tick - previous) * f64::from(tempo) / 1e6 / f64::from(TICKS_PER_BEAT);
        previous = tick;
        match event {
            Event::Message(bytes) => messages.push((seconds, bytes.clone())),
            Event::MicrosecondsPerBeat(next) => tempo = *next,
            Event::Meta(..) => {}
        }
    }
    messages
}

fn assert_holds(song: &Song, expected: &[(f64, Vec<u8>)], tolerance_seconds: f64) {
    let written = song.messages().filter(|(seconds, _)| *seconds <= song.end_seconds);
    let found: Vec<(_, Vec<_>)> = written.map(|(at, one)| (at, one.bytes().collect())).collect();
    assert_eq!(found.len(), expected.len());
    for ((seconds, bytes), (expected_seconds, expected_bytes)) in found.iter().zip(expected) {
        assert_eq!(bytes, expected_bytes);
        assert!((seconds - expected_seconds).abs() <= tolerance_seconds);
    }
}

/// Stops the song after so many frames.
struct Excerpt(usize);

impl AudioSink for Excerpt {
    fn write(&mut self, left: &[f32], right: &[f32]) -> anyhow::Result<()> {
        assert!(left.iter().chain(right).all(|sample| sample.is_finite()));
        self.0 = self.0.saturating_sub(left.len());
        anyhow::ensure!(self.0 > 0, "heard enough");
        Ok(())
    }
}

/// A file is refused in words, or else plays, and survives being written and read again.
fn check(bytes: &[u8]) {
    let song = match Song::parse(bytes) {
        Ok(song) => song,
        Err(error) => return assert_ne!(error.to_string(), ""),
    };
    assert!(song.messages().map(|(seconds, _)| seconds).is_sorted());
    assert!(song.tempos.iter().map(|tempo| tempo.seconds).is_sorted());
    let rate = SampleRate::new(8_000.0).unwrap();
    let mut instrument = Instrument::new(rate, factory::all());
    let _ = Player::new(&song, &[], rate).play(&mut instrument, 500, &mut (), &mut Excerpt(6_000));

    let (mut recording, mut messages, mut again) = (Recording::default(), Vec::new(), Vec::new());
    for (seconds, message) in song.messages().filter(|(seconds, _)| *seconds <= song.end_seconds) {
        recording.push(seconds, message);
        messages.push((seconds, message.bytes().collect()));
    }
    recording.write(song.end_seconds, &mut again).unwrap();
    assert_holds(&Song::parse(&again).unwrap(), &messages, 1e-4);
}

proptest! {
    #[test]
    fn a_whole_file_gives_its_messages_at_their_times(format in 0..3u8, tracks in tracks()) {
        let song = Song::parse(&file(format, &tracks))?;
        prop_assert_eq!(&song.warnings, &[""; 0]);
        assert_holds(&song, &expected(format, &tracks), 1e-9);
    }

    #[test]
    fn any_damaged_file(
        (format, tracks) in (0..3u8, tracks()),
        damage in vec((any::<Index>(), 0..3usize, vec(prop_oneof![any::<u8>(), 0xF0..=0xFFu8], 0..3)), 0..5),
        cut in prop::option::weighted(0.2, any::<Index>()),
    ) {
        let mut bytes = file(format, &tracks);
        for (place, removed, added) in damage {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), added);
        }
        check(&bytes[..cut.map_or(bytes.len(), |cut| cut.index(bytes.len()))]);
    }

    #[test]
    fn any_noise(
        start in prop::sample::select(vec![
            b"".as_slice(), b"RIFF\0\0\0\0RMID", b"MThd", b"MThd\0\0\0\x06\0\0\0\x01\x7F\0MTrk\0\0\0\x60\0\x90",
        ]),
        noise in any::<Vec<u8>>(),
    ) {
        check(&[start, &noise].concat());
    }
}
