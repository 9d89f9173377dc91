//! The built CLAP plugin in clack-host.

use clack_host::events::event_types::{NoteOffEvent, NoteOnEvent};
use clack_host::events::{Match, Pckn};
use clack_host::prelude::EventBuffer;
use parlour_dsp::Port;
use parlour_dsp::parameters::Parameter;
use parlour_tests::measure::{cents, key_hz};
use parlour_tests::{ClapHost, Rig, Script, Take, built};

use crate::events::{self, SECONDS};

pub fn plugin(rate_hz: f64) -> ClapHost {
    let mut host = ClapHost::load(&built::clap());
    host.activate(rate_hz);
    host
}

fn phrase() -> Script {
    Script::new().hold(0.01..0.4, 1, &[60, 64]).hold(0.1..0.5, 2, &[48]).hold(0.2..0.3, 10, &[38])
}

fn knobs() -> Script {
    Script::new()
        .set(0.0, "part1.tone", "Oboe")
        .set(0.0, "volume", "-4.37")
        .set(0.0, "tune", "21.3")
        .set(0.0, "part2.pan", "-30")
}

/// What a new instance plays after loading `state`, before or after its activation.
pub fn reloaded(state: &[u8], rate_hz: f64, script: &Script, seconds: f64) -> Take {
    let (mut early, mut late) = (ClapHost::load(&built::clap()), plugin(rate_hz));
    assert!(early.restore(state) && late.restore(state));
    assert!(early.save() == state && late.save() == state, "saving again changes the state");
    let (early, late) = (early.activate(rate_hz).play(script, seconds), late.play(script, seconds));
    assert_eq!(early.first_difference(&late), None);
    early
}

#[test]
fn the_host_sees_every_parameter_with_its_default() {
    let mut host = ClapHost::load(&built::clap());
    for parameter in Parameter::all() {
        assert_eq!(host.shown(parameter), parameter.values().format(parameter.default()));
    }
}

#[test]
fn notes_start_on_their_sample() {
    for frame in [0, 1, 31, 511, 512, 777] {
        for (part, key) in [(1, 60), (10, 38)] {
            let take = plugin(48_000.0)
                .play(&Script::new().on(frame as f64 / 48_000.0, part, key, 100), 0.05);
            assert_eq!(take.onset(), Some(frame));
        }
    }
}

#[test]
fn automation_is_heard_from_its_sample() {
    let held = Script::new()
        .set(0.0, "effects", "Off")
        .set(0.0, "part1.tone", "Flute")
        .on(0.0, 1, 69, 100);
    let [plain, quieter, sharper] =
        [("tune", "0"), ("volume", "-12"), ("tune", "50")].map(|(id, value)| {
            plugin(48_000.0).play(&held.clone().set(10_001.0 / 48_000.0, id, value), 1.0)
        });
    assert_eq!([&quieter, &sharper].map(|take| take.first_difference(&plain)), [Some(10_001); 2]);
    assert!((quieter.rms_db(0.5..1.0) - plain.rms_db(0.5..1.0) + 12.0).abs() < 0.01);
    assert!(cents(sharper.pitch_hz(0.5..1.0, 440.0, 100.0), key_hz(69.5)).abs() < 0.1);
}

#[test]
fn it_plays_any_performance_like_the_bare_instrument_at_any_block_size() {
    let messages = events::examples(events::timed(events::message(), 100..400), 4);
    for (script, block_frames) in messages.into_iter().zip([1, 37, 512, 4096]) {
        let script = knobs()
            .set(0.7003, "part2.tone", "Vibes")
            .set(0.9, "voices.mode", "Classic")
            .and(&script);
        let mut host = plugin(44_100.0);
        host.block_frames = block_frames;
        let (hosted, bare) =
            (host.play(&script, SECONDS), Rig::new(44_100.0).play(&script, SECONDS));
        assert_eq!(hosted.first_difference(&bare), None);
        assert_eq!(hosted.messages(Port::Host), bare.messages(Port::Host));
    }
}

#[test]
fn a_saved_state_holds_what_parameters_and_midi_set_whichever_came_last() {
    let mut host = plugin(48_000.0);
    let changes = knobs().program(0.1, 1, 40).control(0.1, 1, 7, 70).program(0.1, 2, 33).set(
        0.2,
        "part2.tone",
        "Tuba",
    );
    host.play(&changes.and(&phrase()), 0.6);
    let state = host.save();
    host.reset();
    let original = host.play(&phrase(), 1.0);
    assert_eq!(reloaded(&state, 48_000.0, &phrase(), 1.0).first_difference(&original), None);

    let expected = knobs()
        .set(0.0, "part1.tone", "GM 41")
        .set(0.0, "part1.volume", "70")
        .set(0.0, "part2.tone", "Tuba")
        .and(&phrase());
    assert_eq!(original.first_difference(&Rig::new(48_000.0).play(&expected, 1.0)), None);
    let at_96_khz = Rig::new(96_000.0).play(&expected, 1.0);
    assert_eq!(reloaded(&state, 96_000.0, &phrase(), 1.0).first_difference(&at_96_khz), None);
    assert_eq!(host.activate(96_000.0).play(&phrase(), 1.0).first_difference(&at_96_khz), None);
}

#[test]
fn a_state_saved_before_activation_renders_the_same() {
    let mut host = ClapHost::load(&built::clap());
    host.flush(&knobs());
    let state = host.save();
    let original = host.activate(44_100.0).play(&phrase(), 1.0);
    assert_eq!(
        original.first_difference(&Rig::new(44_100.0).play(&knobs().and(&phrase()), 1.0)),
        None
    );
    assert_eq!(reloaded(&state, 44_100.0, &phrase(), 1.0).first_difference(&original), None);
}

#[test]
fn loading_a_state_undoes_what_midi_changed_since() {
    let mut host = plugin(48_000.0);
    let (state, original) = (host.save(), host.play(&phrase(), 1.0));
    host.play(&knobs().program(0.0, 2, 80).control(0.0, 10, 7, 3), 0.1);
    assert!(host.restore(&state));
    host.reset();
    assert_eq!(host.play(&phrase(), 1.0).first_difference(&original), None);
}

#[test]
fn a_damaged_state_is_refused_or_repaired() {
    let framed = |json: &str| [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat();
    let mut host = plugin(48_000.0);
    assert!(!host.restore(&framed("{")));
    let wild = r#"{"params":{"volume":{"f32":1e30},"part1.tone":{"i32":-5},"tune":{"string":"x"}},"fields":{"instrument":"?"}}"#;
    assert!(host.restore(&framed(wild)));
    let expected =
        Script::new().set(0.0, "volume", "12").set(0.0, "part1.tone", "Cosmic").and(&phrase());
    assert_eq!(
        host.play(&phrase(), 1.0).first_difference(&Rig::new(48_000.0).play(&expected, 1.0)),
        None
    );
}

#[test]
fn a_note_off_with_wildcards_finds_its_notes() {
    let any = Pckn::match_all();
    let cases = [
        (any, 3),
        (Pckn { channel: Match::Specific(0), ..any }, 2),
        (Pckn { note_id: Match::Specific(7), ..any }, 1),
    ];
    for (target, released) in cases {
        let (mut host, mut events, mut take) =
            (plugin(48_000.0), EventBuffer::new(), Take::default());
        for (channel, key, id) in [(0u16, 60u16, 6u32), (0, 64, 7), (3, 67, 8)] {
            events.push(&NoteOnEvent::new(0, Pckn::new(0u16, channel, key, id), 0.8));
        }
        events.push(&NoteOffEvent::new(9, target, 0.0));
        host.process(&events, 64, &mut take);
        assert_eq!(
            take.sent.iter().filter(|(_, _, bytes)| bytes[0] & 0xF0 == 0x80).count(),
            released
        );
    }
}

#[test]
fn a_reset_ends_the_notes_that_were_sent_to_the_host() {
    let mut host = plugin(48_000.0);
    host.play(&Script::new().on(0.0, 2, 60, 100).control(0.0, 2, 64, 127), 0.1);
    host.reset();
    let take = host.play(&Script::new(), 0.1);
    assert_eq!(take.messages(Port::Host), [(0, &[0x81, 60, 64][..]), (0, &[0xB1, 64, 0])]);
    assert_eq!(take.onset(), None);
}

/// If the plugin were unloaded first, the thread's end would crash the whole test program.
#[test]
fn a_host_thread_can_end_after_the_plugin_is_closed() {
    let copy = tempfile::NamedTempFile::new().unwrap();
    std::fs::copy(built::clap(), &copy).unwrap();
    let use_it = || ClapHost::load(copy.path()).activate(48_000.0).play(&phrase(), 0.1).onset();
    assert_eq!(std::thread::scope(|scope| scope.spawn(use_it).join().unwrap()), Some(480));
}
