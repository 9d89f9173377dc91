//! The MIDI controller, in the whole instrument and in the built CLAP plugin.

use parlour_dsp::controller::Levels;
use parlour_dsp::{Port, State};
use parlour_presets::Preset;
use parlour_tests::{ClapHost, Rig, Script, built};

use crate::clap::{plugin, reloaded};
use crate::events::{self, SECONDS};

#[test]
fn sixteen_different_sysex_messages_in_one_block_arrive_intact() {
    let faders = (1..=16).fold(Script::new(), |script, fader| {
        script.set(0.0, &format!("fader{fader}"), &fader.to_string())
    });
    let mut host = plugin(48_000.0);
    let take = host.play(&faders.set_all(0.0, "fader.mode=Exclusive, fader.bank=10"), 0.01);
    let expected: Vec<_> = (0..16)
        .map(|part| vec![0xF0, 0x43, 0x10, 0x4C, 0x08, part, 0x0B, part + 1, 0xF7])
        .collect();
    assert_eq!(take.sent.into_iter().map(|sent| sent.2).collect::<Vec<_>>(), expected);

    // Enough to go round the plugin's ring several times, with and without F0 and F7.
    for round in 0..100 {
        let bodies: Vec<Vec<u8>> = (0..16)
            .map(|index| vec![0x7D; 300 + index].into_iter().chain([round, index as u8]).collect())
            .collect();
        let framed = |body: &Vec<u8>| [&[0xF0], body.as_slice(), &[0xF7]].concat();
        let script = bodies.iter().fold(Script::new(), |script, body| {
            script.midi(0.0, &if round % 2 == 0 { framed(body) } else { body.clone() })
        });
        assert!(
            host.play(&script, 0.01)
                .sent
                .into_iter()
                .map(|sent| sent.2)
                .eq(bodies.iter().map(framed))
        );
    }
}

#[test]
fn a_flood_or_a_full_host_queue_never_loses_a_note_off() {
    for queue_length in [3, 100, 10_000] {
        let mut host = plugin(48_000.0);
        let presses = (0..128).fold(Script::new(), |script, key| {
            (1..=16).fold(script, |script, part| script.on(0.0, part, key, 9))
        });
        let presses = presses.control(0.0, 3, 64, 127);
        let mut take = host.play(&presses, 0.01);
        assert_eq!(take.sent.len(), 2049);

        host.queue_length = queue_length;
        let flood = (0..3).fold(events::hands_off(0.0), |script, _| {
            script.and(&presses).and(&events::hands_off(0.0))
        });
        take.sent.extend(host.play(&flood, 10.0).sent);
        for channel in 1..=16 {
            let last_word = |key| {
                take.sent
                    .iter()
                    .rfind(|sent| sent.2[0] & 0xEF == 0x7F + channel && sent.2[1] == key)
                    .unwrap()
                    .2[0]
            };
            assert!((0..128).all(|key| last_word(key) < 0x90), "channel {channel}");
        }
        assert_eq!(take.sent.iter().rfind(|sent| sent.2[..2] == [0xB2, 64]).unwrap().2[2], 0);
        assert_eq!(host.play(&Script::new(), 0.1).onset(), None);
    }
}

#[test]
fn a_reset_lifts_the_soft_pedal_and_a_half_damper_at_the_host() {
    let mut host = plugin(48_000.0);
    host.play(&Script::new().control(0.0, 1, 64, 40).control(0.0, 1, 67, 127), 0.01);
    host.reset();
    let after = host.play(&Script::new(), 0.01);
    assert_eq!(after.messages(Port::Host), [(0, &[0xB0, 64, 0][..]), (0, &[0xB0, 67, 0])]);
}

#[test]
fn loading_a_project_sends_nothing_and_restores_the_mix() {
    let mix = Script::new()
        .set_all(0.0, "fader1=60, fader2=80, setup=1")
        .set_all(0.01, "fader1=70, fader.master=90");
    let mix = mix
        .set_all(0.02, "fader.mode=Controller, fader2=0, fader.send=On")
        .set(0.03, "fader.mode", "Velocity Offset")
        .set(0.04, "fader1", "30");
    let duet = Script::new().hold(0.0..0.3, 1, &[60]).hold(0.0..0.3, 2, &[67]);
    let (mut host, mut preset) = (plugin(48_000.0), Preset::default());
    preset.state.library.setups[0].programs[1] = Some(19);
    let recall = host.restore_preset(&preset.to_text()).play(&mix, 0.1);
    assert!(recall.sent.iter().any(|(_, _, bytes)| *bytes == [0xC1, 19]));
    let (state, original) = (host.save(), host.play(&duet, 0.5));
    assert!(reloaded(&state, 48_000.0, &Script::new(), 0.1).sent.is_empty());
    assert_eq!(reloaded(&state, 48_000.0, &duet, 0.5).first_difference(&original), None);
    assert!(original.rms_db(0.0..0.3) < Rig::new(48_000.0).play(&duet, 0.5).rms_db(0.0..0.3) - 6.0);
}

#[test]
fn what_faders_set_in_the_sound_outlasts_a_load_and_a_reset_and_is_not_sent_again() {
    // A tone with feedback, which CC 71 needs.
    let note = Script::new().set(0.0, "part1.tone", "Brass 1").hold(0.0..0.1, 1, &[60]);
    let play = |rig: &mut Rig| rig.play(&note, 0.2);
    let plain = play(&mut Rig::new(48_000.0));
    let channel_data =
        [2, 3, 9, 11, 14, 15].map(|fader| format!("fader.mode=Channel Data, fader{fader}=50"));
    let any_control = [71, 72, 73, 74].map(|number| {
        format!("fader.mode=Controller, fader.control=Any CC, fader.cc={number}, fader1=120")
    });
    let master =
        [1, 3, 4].map(|fader| format!("fader.mode=Exclusive, fader.bank=5, fader{fader}=50"));
    for moves in channel_data.iter().chain(&any_control).chain(&master) {
        let [mut rig, mut loaded] = [(); 2].map(|()| Rig::new(48_000.0));
        rig.play(&Script::new().set_all(0.0, moves).set(0.0, "fader.mode", "Volume"), 0.0);
        let text = Preset { state: rig.instrument.state().clone(), ..Preset::default() }.to_text();
        let original = play(&mut rig);
        assert!(original.first_difference(&plain).is_some(), "{moves}");

        rig.instrument.reset();
        loaded.instrument.load(&Preset::parse(&text).unwrap().state);
        for take in [play(&mut rig), play(&mut loaded)] {
            assert_eq!(
                (take.first_difference(&original), &take.sent),
                (None, &plain.sent),
                "{moves}"
            );
        }
        rig.instrument.reset();
        rig.instrument.load(&State::default());
        assert_eq!(play(&mut rig).first_difference(&plain), None, "{moves}");
    }
}

#[test]
fn a_level_is_stored_only_while_it_is_a_faders_and_in_force() {
    let is_stored = |script: Script| {
        let mut rig = Rig::new(8_000.0);
        rig.play(&Script::new().set(0.0, "fader.mode", "Channel Data").and(&script), 0.0);
        rig.instrument.state().desk.faders.levels != Levels::default()
    };
    let moved = || Script::new().set(0.0, "fader9", "20");
    assert!(is_stored(moved().control(0.0, 2, 11, 90).control(0.0, 1, 1, 90)));
    assert!(is_stored(Script::new().control(0.0, 1, 11, 20).and(&moved())));
    for script in [
        moved().control(0.0, 1, 11, 90),
        moved().set(0.0, "fader.panic", "On"),
        moved().midi(0.0, &[0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7]),
        Script::new().set(0.0, "out1.to", "Host").and(&moved()),
        Script::new().set(0.0, "fader10", "127"),
    ] {
        assert!(!is_stored(script.clone()), "{script:?}");
    }
}

#[test]
fn a_fader_moved_before_activation_is_in_the_saved_mix() {
    let (mut host, note) = (ClapHost::load(&built::clap()), Script::new().hold(0.0..0.2, 1, &[60]));
    host.flush(&Script::new().set_all(0.0, "fader1=60, fader.master=90"));
    let state = host.save();
    let original = host.activate(48_000.0).play(&note, 0.3);
    assert_eq!(reloaded(&state, 48_000.0, &note, 0.3).first_difference(&original), None);
}

#[test]
fn with_everything_at_its_default_a_song_passes_through_unchanged() {
    for song in events::examples(events::timed(events::message(), 300..600), 8) {
        let sent = song.at_rate(48_000.0).into_iter().map(|(frame, cue)| match cue {
            parlour_tests::script::Cue::Midi(bytes) => (frame, bytes.as_slice()),
            _ => unreachable!(),
        });
        assert_eq!(
            plugin(48_000.0).play(&song, SECONDS).messages(Port::Host),
            sent.collect::<Vec<_>>()
        );
    }
}
