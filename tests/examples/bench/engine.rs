//! How the instrument's cost scales, and what it saves.

use std::sync::Arc;

use anyhow::Result;
use parlour_dsp::Engine;
use parlour_dsp::midi::Message;
use parlour_dsp::tone::{FmTone, Layer, Operator, Tone};
use parlour_presets::sounds::Slot;
use parlour_tests::peers::TIMGM6MB;
use parlour_tests::{Rig, Script};

use crate::{BLOCK_FRAMES, Goal, RATE_HZ, cpu_seconds, in_turns, report};

/// A sustained tone with feedback, vibrato and a long release.
pub fn organ(layers: usize) -> Tone {
    let carrier = Operator {
        touch: 1.0,
        vibrato_cents: 7.0,
        release: 3.0,
        key_rate: 0.0,
        ..Operator::default()
    };
    let layer = Layer {
        feedback: 4.0,
        modulator: Operator { attenuation: 24.0, ..carrier },
        carrier,
        ..Layer::default()
    };
    Tone::Fm(Arc::new(FmTone::new(&vec![layer; layers]).expect("its values are in range")))
}

/// So many notes, 64 to a part.
pub fn chord(notes: usize) -> Script {
    (0..notes).fold(Script::new(), |script, index| {
        script.on(0.0, 2 + (index / 64) as u8, 30 + (index % 64) as u8, 60)
    })
}

/// With effects off.
pub fn held(tone: Tone, notes: usize, engine: Engine) -> Rig {
    let mut rig = Rig::with(RATE_HZ, &[tone], engine);
    rig.play(&Script::new().set(0.0, "effects", "Off").and(&chord(notes)), 0.1);
    rig
}

/// The CPU time of the next half second.
fn render(rig: &mut Rig) -> f64 {
    let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
    let blocks = RATE_HZ as usize / 2 / BLOCK_FRAMES;
    cpu_seconds(|| (0..blocks).for_each(|_| rig.instrument.render(&mut left, &mut right, &mut ())))
}

pub fn measure() -> Result<()> {
    let [mut one, mut few, mut many] =
        [1, 32, 256].map(|notes| held(organ(1), notes, Engine::default()));
    let [one, few, many] = in_turns(
        31,
        [&mut || render(&mut one), &mut || render(&mut few), &mut || render(&mut many)],
    );
    report("256 notes against 32", many / few, "x", Goal::AtMost(8.0));
    report("1 note against 256", 100.0 * one / many, "%", Goal::None);

    let [skipping, loading] =
        [false, true].map(|always_load| Engine { always_load, ..Engine::default() });
    let [mut skipping, mut loading] = [skipping, loading].map(|engine| held(organ(2), 0, engine));
    let [skipping, loading] =
        in_turns(201, [&mut || note_on(&mut skipping), &mut || note_on(&mut loading)]);
    report("A note-on of two layers that skips its load", skipping * 1e9, "ns", Goal::None);
    report("What the skip saves", (loading - skipping) * 1e9, "ns", Goal::None);

    let (sampled, _) = Rig::with_files(RATE_HZ, &[(Slot::Bank, TIMGM6MB.as_ref())]);
    for (name, mut rig, program) in
        [("FM", held(organ(1), 0, Engine::default()), 0), ("sampled", sampled, 89)]
    {
        let ratio = dearest_tail(&mut rig, program);
        report(
            &format!("The dearest half second of {name} tails against loud notes"),
            ratio,
            "x",
            Goal::AtMost(1.1),
        );
    }
    Ok(())
}

/// The time of each of 64 note-ons, into channels that hold their tone.
fn note_on(rig: &mut Rig) -> f64 {
    let mut play = |bytes: &[u8]| {
        Message::parse(bytes).into_iter().for_each(|message| rig.instrument.play(message, &mut ()))
    };
    play(&[0xB1, 120, 0]);
    cpu_seconds(|| (30..94).for_each(|key| play(&[0x91, key, 60]))) / 64.0
}

/// With chorus and reverb, from the release to silence.
fn dearest_tail(rig: &mut Rig, program: u8) -> f64 {
    let mut round = || {
        rig.instrument.reset();
        let start =
            Script::new().set_all(0.0, "effects=On, part2.chorus=60").program(0.0, 2, program);
        rig.play(&start.and(&chord(64)), 1.0);
        let loud = render(rig);
        rig.play(&Script::new().control(0.0, 2, 123, 0), 0.0);
        std::iter::from_fn(|| (!rig.instrument.is_silent()).then(|| render(rig) / loud))
            .collect::<Vec<_>>()
    };
    let rounds: Vec<_> = (0..7).map(|_| round()).collect();
    let median = |step: usize| {
        parlour_tests::measure::percentile(rounds.iter().map(|round| round[step]), 0.5)
    };
    (0..rounds[0].len()).map(median).fold(0.0, f64::max)
}
