//! The rhythm under a host's transport, through the built CLAP plugin.

use parlour_dsp::arranger::Transport;
use parlour_tests::script::{Cue, playing};
use parlour_tests::{ClapHost, Script, built};

const RATE_HZ: f64 = 48_000.0;

/// A plugin whose pattern has a hit on every sixteenth; its velocity is its place in the two bars,
/// from 1. The sound is switched off, since only the events matter.
fn counting(meter: &str, sixteenths: usize) -> ClapHost {
    let steps: String =
        (0..sixteenths).map(|place| format!("{} = {}\n", 2 * place + 1, place + 1)).collect();
    let preset = format!(
        "format = 1\nparameters = {{ rhythm.style = 'User 1', rhythm.run = 'Host', out1.to = 'Off' }}\n\
         [pattern.1]\nmeter = '{meter}'\n[pattern.1.a.drums.Claves]\n{steps}"
    );
    let mut host = ClapHost::load(&built::clap());
    host.restore_preset(&preset);
    host.activate(RATE_HZ);
    host
}

/// Each hit's frame and its place from 0.
fn hits(host: &mut ClapHost, script: &Script, seconds: f64) -> Vec<(u64, u8)> {
    host.play(script, seconds)
        .sent_notes(10)
        .iter()
        .map(|note| (note.on, note.velocity - 1))
        .collect()
}

fn places(host: &mut ClapHost, script: &Script, seconds: f64) -> Vec<u8> {
    hits(host, script, seconds).into_iter().map(|(_, place)| place).collect()
}

#[test]
fn an_hour_at_133_bpm_is_within_one_sample_of_the_grid() {
    let (mut host, mut count) = (counting("4/4", 32), 0u64);
    host.block_frames = 1000;
    for minute in 0..60 {
        for (frame, place) in
            hits(&mut host, &Script::new().roll_from(0.0, f64::from(minute) * 133.0, 133.0), 60.0)
        {
            let error = frame as f64 + f64::from(minute) * 60.0 * RATE_HZ
                - count as f64 * 15.0 / 133.0 * RATE_HZ;
            assert!(error.abs() < 1.0 && u64::from(place) == count % 32, "hit {count}: {error}");
            count += 1;
        }
    }
    assert_eq!(count, 60 * 133 * 4);
}

#[test]
fn starts_pre_rolls_and_jumps_take_up_the_step_that_the_position_gives() {
    for block_frames in [37, 512, 4096] {
        let mut host = counting("4/4", 32);
        host.block_frames = block_frames;
        let script = Script::new()
            .roll_from(0.1, -1.0, 120.0)
            .roll_from(1.1, 5.6, 120.0)
            .roll_from(1.5, 2.5, 120.0);
        let found = hits(&mut host, &script, 1.75);
        let expected = (0..8).map(|step| (4800 + 6000 * step, (28 + step as u8) % 32));
        assert_eq!(
            found,
            expected
                .chain([(56_400, 23), (62_400, 24), (68_400, 25), (72_000, 10), (78_000, 11)])
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_loop_never_doubles_or_drops_a_step_however_the_host_reports_it() {
    let (start, end, seconds_per_beat) = (1.0, 3.5, 60.0 / 133.0);
    let looping = |beats| Transport { looped: Some((start, end)), ..playing(beats, 133.0) };
    let each_time_round = |transport: &dyn Fn(f64) -> Transport| {
        (0..20).fold(Script::new(), |script, round| {
            let at = f64::from(round) * (end - start) * seconds_per_beat;
            let frame_at = (at * RATE_HZ).ceil() / RATE_HZ;
            script.cue(
                frame_at,
                Cue::Transport(transport(start + (frame_at - at) / seconds_per_beat)),
            )
        })
    };
    for (script, splits_blocks) in [
        (each_time_round(&|beats| playing(beats, 133.0)), true),
        (each_time_round(&looping), true),
        (each_time_round(&looping), false),
        (Script::new().cue(0.0, Cue::Transport(looping(start))), true),
    ] {
        for block_frames in [64, 4096] {
            let mut host = counting("4/4", 32);
            (host.block_frames, host.splits_blocks) = (block_frames, splits_blocks);
            let found = places(&mut host, &script, 49.9 * seconds_per_beat);
            assert_eq!(
                found,
                (0..200).map(|count| 4 + count % 10).collect::<Vec<_>>(),
                "{splits_blocks} {block_frames}"
            );
        }
    }
}

#[test]
fn a_tempo_ramp_never_doubles_or_drops_a_step() {
    // From 60 up to 240 bpm and down again, told at moments that have nothing to do with the blocks.
    let beats_at = |at: f64| {
        if at < 4.0 { at + 0.375 * at * at } else { 20.0 - (8.0 - at) - 0.375 * (8.0 - at).powi(2) }
    };
    let ramp = (0..250).map(|step| f64::from(step) * 0.032).fold(Script::new(), |script, at| {
        script.roll_from(at, beats_at(at), 240.0 - 45.0 * (at - 4.0).abs())
    });
    for (block_frames, splits_blocks) in [(4096, true), (4096, false), (100, false)] {
        let mut host = counting("4/4", 32);
        (host.block_frames, host.splits_blocks) = (block_frames, splits_blocks);
        assert_eq!(
            places(&mut host, &ramp, 7.9),
            (0..80).map(|count| count % 32).collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_waltz_counts_from_the_hosts_bar_line_even_in_split_blocks() {
    // 3/4 after one bar of 4/4, with automation that makes the framework split the blocks.
    let waltz = Transport { bar: Some((4.0, 3.0)), ..playing(4.0, 120.0) };
    let script = (0..300).fold(Script::new().cue(0.0, Cue::Transport(waltz)), |script, step| {
        script.set(f64::from(step) * 0.0173, "tune", &(step % 2).to_string())
    });
    assert_eq!(
        places(&mut counting("3/4", 24), &script, 6.0),
        (0..48).map(|count| (12 + count) % 24).collect::<Vec<_>>()
    );
}

#[test]
fn without_a_host_tempo_it_keeps_its_own() {
    let script = Script::new().set_all(0.01, "rhythm.tempo=150, rhythm.run=On");
    assert_eq!(hits(&mut counting("4/4", 32), &script, 0.25), [(480, 0), (5280, 1), (10_080, 2)]);
}

#[test]
fn stop_leaves_nothing_sounding() {
    for (style, run) in crate::band::styles().zip(["Host", "Synchro"].into_iter().cycle()) {
        let moves = format!(
            "rhythm.style={style}, abc.mode=Single Finger, rhythm.run={run}, rhythm.fill=On"
        );
        let script =
            Script::new().roll_from(0.0, 0.0, 120.0).set_all(0.0, &moves).hold(0.0..0.1, 1, &[48]);
        let stopped = Cue::Transport(Transport { playing: false, ..playing(3.8, 120.0) });
        let take = crate::clap::plugin(RATE_HZ).play(&script.cue(1.9, stopped), 9.0);
        assert!(
            [10, 11, 12].iter().all(|channel| take.keys_on(*channel, 1.92).is_empty()),
            "{style}"
        );
        assert!(
            take.sent.last().unwrap().0 < 92_200
                && take.left[8 * 48_000..].iter().all(|sample| *sample == 0.0),
            "{style}"
        );
    }
}
