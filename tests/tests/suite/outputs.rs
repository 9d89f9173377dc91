//! Parlour Multi, remote controls, and many instances at once.

use std::thread;

use parlour_tests::{ClapHost, Script, Take, built};

use crate::clap::plugin;
use crate::events::{self, SECONDS};
use crate::folder::{Folder, RATE_HZ};
use crate::stored_sounds::preset;

fn multi() -> ClapHost {
    let mut host = ClapHost::load(&built::guarded_multi_clap());
    host.activate(RATE_HZ);
    host
}

fn trio() -> Script {
    Script::new().hold(0.01..0.4, 1, &[60, 64]).hold(0.1..0.5, 16, &[48]).hold(0.2..0.3, 10, &[38])
}

fn largest_gap(one: &Take, others: &[Take]) -> f32 {
    let gap = |side: fn(&Take) -> &[f32]| {
        let sum = move |frame: usize| others.iter().map(|other| side(other)[frame]).sum::<f32>();
        side(one).iter().enumerate().map(move |(frame, sample)| (sample - sum(frame)).abs())
    };
    gap(|take| &take.left)
        .chain(gap(|take| &take.right))
        .map(|gap| if gap.is_nan() { 1.0 } else { gap })
        .fold(0.0, f32::max)
}

#[test]
fn each_part_has_its_own_dry_output_and_the_main_one_has_the_mix_or_only_the_effects() {
    let mut host = multi();
    let main = host.play(&trio(), 1.0);
    assert_eq!(main.first_difference(&plugin(RATE_HZ).play(&trio(), 1.0)), None);
    let sounding = (1..).zip(&host.parts).filter(|(_, part)| part.peak() != 0.0);
    assert_eq!(sounding.map(|(number, _)| number).collect::<Vec<u8>>(), [1, 10, 16]);
    let alone = Script::new().set(0.0, "effects", "Off").hold(0.1..0.5, 16, &[48]);
    assert!(largest_gap(&plugin(RATE_HZ).play(&alone, 1.0), &host.parts[15..]) < 1e-5);

    let mut split = multi();
    split.block_frames = 37;
    let effects = split.play(&trio().set(0.0, "main.out", "Effects"), 1.0);
    assert!(
        split
            .parts
            .iter()
            .zip(&host.parts)
            .all(|(one, other)| one.first_difference(other).is_none())
    );
    assert!(largest_gap(&main, &[split.parts.clone(), vec![effects]].concat()) < 1e-5);

    // The stereo plugin has nowhere else to send the parts.
    let stereo = plugin(RATE_HZ).play(&trio().set(0.0, "main.out", "Effects"), 1.0);
    assert_eq!(stereo.first_difference(&main), None);
}

#[test]
fn remote_control_pages_hold_the_sliders_and_the_faders() {
    let pages = ClapHost::load(&built::clap()).remote_controls();
    let lines: Vec<_> = pages
        .iter()
        .map(|(name, own)| format!("{name}: {} to {}, {}", own[0], own[own.len() - 1], own.len()))
        .collect();
    let expected = [
        "DS Sliders: DS Wave to Part 1 Tone, 8",
        "Faders 1-8: Fader 1 to Fader 8, 8",
        "Faders 9-16: Fader 9 to Fader 16, 8",
        "Master: Fader Master to Volume, 3",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn thirty_two_instances_on_eight_threads_give_the_same_samples_as_one() {
    let folder = Folder::new();
    let (text, script) = (
        preset(&folder).to_text(),
        events::examples(events::timed(events::message(), 300..400), 1).remove(0),
    );
    let start = || {
        let mut host = plugin(RATE_HZ);
        host.restore_preset(&text);
        host
    };
    let alone = start().play(&script, SECONDS);
    assert!(alone.peak() > 0.01);
    let barrier = std::sync::Barrier::new(8);
    thread::scope(|scope| {
        let four = || {
            let mut hosts = [(); 4].map(|()| start());
            barrier.wait();
            hosts.each_mut().map(|host| host.play(&script, SECONDS).first_difference(&alone))
        };
        for worker in [(); 8].map(|()| scope.spawn(four)) {
            assert_eq!(worker.join().unwrap(), [None; 4]);
        }
    });
}
