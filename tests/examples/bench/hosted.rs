//! The built CLAP plugin. Its times include the test host's own work in each block.

use std::hint::black_box;

use anyhow::Result;
use clack_host::events::event_types::MidiEvent;
use clack_host::prelude::EventBuffer;
use parlour_tests::measure::percentile;
use parlour_tests::peers::resident_bytes;
use parlour_tests::{ClapHost, Script, Take, built};

use crate::engine::chord;
use crate::{BLOCK_FRAMES, Goal, RATE_HZ, cpu_seconds, in_turns, report};

const LATER_INSTANCES: usize = 32;
const BURSTS: usize = 20_000;

/// An instance that has played, and the time that it took to get to its first block.
fn instance() -> (ClapHost, f64) {
    let mut host = None;
    let seconds = cpu_seconds(|| {
        _ = host
            .insert(ClapHost::load(&built::clap()))
            .activate(RATE_HZ)
            .play(&Script::new(), 0.001)
    });
    let mut host = host.expect("it was just made");
    host.play(&chord(64).control(0.3, 2, 120, 0), 0.5);
    (host, seconds)
}

fn block(host: &mut ClapHost, events: &EventBuffer, frames: usize, take: &mut Take) {
    take.left.clear();
    take.right.clear();
    host.process(events, frames, take);
}

/// The share of a core that it takes, in blocks of this size.
fn load(host: &mut ClapHost, frames: usize) -> f64 {
    let (events, mut take, blocks) =
        (EventBuffer::new(), Take::default(), RATE_HZ as usize / frames);
    cpu_seconds(|| (0..blocks).for_each(|_| block(host, &events, frames, &mut take))) * RATE_HZ
        / (blocks * frames) as f64
}

pub fn measure() -> Result<()> {
    let (mut host, first) = instance();
    let [before, _] = resident_bytes()?;
    let (mut others, times): (Vec<_>, Vec<_>) = (0..LATER_INSTANCES).map(|_| instance()).unzip();
    let megabytes = (resident_bytes()?[0] - before) / LATER_INSTANCES as f64 / 1e6;
    report("The first instance", first * 1e3, "ms", Goal::AtMost(150.0));
    report("The slowest of 32 more", percentile(times, 1.0) * 1e3, "ms", Goal::AtMost(10.0));
    report("Memory of each", megabytes, "MB", Goal::AtMost(4.0));

    host.play(&Script::new(), 10.0);
    let [silence] = in_turns(31, [&mut || load(&mut host, BLOCK_FRAMES)]);
    report("Silence after the tails, of a core", 100.0 * silence, "%", Goal::AtMost(0.02));

    // Drawbar Organ sustains.
    let [short, long, ..] = &mut others[..] else { unreachable!("there are 32") };
    [&mut *short, &mut *long]
        .into_iter()
        .for_each(|host| _ = host.play(&Script::new().program(0.0, 2, 16).and(&chord(64)), 0.1));
    let [short, long] = in_turns(15, [&mut || load(short, 32), &mut || load(long, BLOCK_FRAMES)]);
    report("64 notes in 32-frame blocks against 512", short / long, "x", Goal::AtMost(1.5));

    let share = |seconds| 100.0 * seconds * RATE_HZ / 64.0;
    let (shares, fixed): (Vec<_>, Vec<_>) =
        (0..BURSTS).map(|round| (share(burst(&mut host, round)), share(fixed_work()))).unzip();
    report(
        "64 note-ons and 16 program changes in 64 frames: median",
        percentile(shares.clone(), 0.5),
        "%",
        Goal::None,
    );
    report("The same, 99.9th percentile", percentile(shares, 0.999), "%", Goal::AtMost(10.0));
    report("A fixed loop between them: median", percentile(fixed.clone(), 0.5), "%", Goal::None);
    report("The same, 99.9th percentile", percentile(fixed, 0.999), "%", Goal::None);
    Ok(())
}

/// About as long as a burst and always the same, so that any spread in its time is the machine's.
fn fixed_work() -> f64 {
    let step = |value: u64, _| (value ^ value >> 7).wrapping_mul(0x1_0000_01B3);
    cpu_seconds(|| _ = black_box((0..30_000).fold(black_box(1), step)))
}

/// Every part gets a new program and four notes, each note on a frame of its own.
fn burst(host: &mut ClapHost, round: usize) -> f64 {
    let (mut events, mut ending, mut take) =
        (EventBuffer::new(), EventBuffer::new(), Take::default());
    for frame in 0..64u8 {
        let part = frame / 4;
        if frame % 4 == 0 {
            let program = (round * 16 + usize::from(part) * 7) % 128;
            events.push(&MidiEvent::new(frame.into(), 0, [0xC0 + part, program as u8, 0]));
            ending.push(&MidiEvent::new(0, 0, [0xB0 + part, 120, 0]));
        }
        events.push(&MidiEvent::new(frame.into(), 0, [0x90 + part, 40 + frame % 4 * 5 + part, 90]));
    }
    block(host, &ending, 256, &mut take);
    cpu_seconds(|| block(host, &events, 64, &mut take))
}
