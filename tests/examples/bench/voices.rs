//! Sixty-four held notes on each engine.

use std::fs::File;
use std::sync::Arc;

use anyhow::{Result, ensure};
use parlour_dsp::Engine;
use parlour_presets::sounds::Slot;
use parlour_tests::peers::TIMGM6MB;
use parlour_tests::{Rig, Script};
use rustysynth::{SoundFont, Synthesizer, SynthesizerSettings};
use ymfm_sys::ffi::{self, ChipType};

use crate::engine::{held, organ};
use crate::fluid::Fluid;
use crate::{BLOCK_FRAMES, Goal, RATE_HZ, cpu_seconds, in_turns, report};

const NOTES: usize = 64;
const KEYS: std::ops::Range<u8> = 30..30 + NOTES as u8;
/// TimGM6mb's clarinet sustains, with one voice to a note.
const PROGRAM: u8 = 71;
const BLOCKS: usize = 100;

/// Nanoseconds for each note and frame. What is timed must also be heard.
fn timed(mut render: impl FnMut(&mut [f32], &mut [f32])) -> impl FnMut() -> f64 {
    move || {
        let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
        let seconds = cpu_seconds(|| (0..BLOCKS).for_each(|_| render(&mut left, &mut right)));
        assert!(left.iter().any(|sample| sample.abs() > 1e-3), "it is silent");
        seconds * 1e9 / (NOTES * BLOCKS * BLOCK_FRAMES) as f64
    }
}

fn parlour(mut rig: Rig) -> impl FnMut() -> f64 {
    timed(move |left, right| rig.instrument.render(left, right, &mut ()))
}

/// Seven YM3812s have 63 voices, which is near enough.
fn ymfm() -> impl FnMut() -> f64 {
    let mut chips = [(); 7].map(|()| ffi::create_chip(ChipType::Ym3812, 3_579_545));
    for (chip, voice) in (0..7).flat_map(|chip| (0..9u8).map(move |voice| (chip, voice))) {
        let slot = voice / 3 * 8 + voice % 3;
        let operators =
            [(0x20, 0x21), (0x23, 0x21), (0x40, 24), (0x43, 16), (0x60, 0xF0), (0x63, 0xF0)];
        let own = [(0xC0, 8), (0xA0, 20 * voice + chip as u8), (0xB0, 0x31)];
        let operators = operators.map(|(register, value)| (register + slot, value));
        for (register, value) in
            operators.into_iter().chain(own.map(|(register, value)| (register + voice, value)))
        {
            chips[chip].pin_mut().write(0, register);
            chips[chip].pin_mut().write(1, value);
        }
    }
    let mut samples = [0; BLOCK_FRAMES];
    timed(move |left, _| {
        chips.iter_mut().for_each(|chip| chip.pin_mut().generate(&mut samples));
        left.iter_mut().zip(samples).for_each(|(output, sample)| *output = sample as f32);
    })
}

pub fn measure() -> Result<()> {
    let fluid = Fluid::new(TIMGM6MB, RATE_HZ)?;
    KEYS.for_each(|key| fluid.play(PROGRAM, key));
    let mut settings = SynthesizerSettings::new(RATE_HZ as i32);
    (settings.enable_reverb_and_chorus, settings.maximum_polyphony) = (false, NOTES);
    let mut rusty =
        Synthesizer::new(&Arc::new(SoundFont::new(&mut File::open(TIMGM6MB)?)?), &settings)?;
    rusty.process_midi_message(0, 0xC0, PROGRAM.into(), 0);
    KEYS.for_each(|key| rusty.note_on(0, key.into(), 60));
    let (mut sampled, _) = Rig::with_files(RATE_HZ, &[(Slot::Bank, TIMGM6MB.as_ref())]);
    sampled.play(
        &KEYS
            .fold(Script::new().program(0.0, 1, PROGRAM), |script, key| script.on(0.0, 1, key, 60)),
        0.0,
    );

    // Where there is no AVX2, this is the best that there is.
    let is_avx2 = |engine: &Engine| format!("{:?}", engine.vectors).starts_with("Avx2");
    let avx2 = Engine::every_back_end().into_iter().find(is_avx2).unwrap_or_default();
    let mut wet = held(organ(1), NOTES, Engine::default());
    wet.play(&Script::new().set(0.0, "effects", "On"), 0.1);
    let names = [
        "Parlour, FM",
        "Parlour, FM, held to AVX2",
        "Parlour, FM, effects on",
        "Parlour, FM of two layers",
        "Parlour, TimGM6mb",
        "FluidSynth, TimGM6mb",
        "rustysynth, TimGM6mb",
        "ymfm",
    ];
    let times = in_turns(
        15,
        [
            &mut parlour(held(organ(1), NOTES, Engine::default())),
            &mut parlour(held(organ(1), NOTES, avx2)),
            &mut parlour(wet),
            &mut parlour(held(organ(2), NOTES, Engine::default())),
            &mut parlour(sampled),
            &mut timed(|left, right| fluid.render(left, right)),
            &mut timed(|left, right| rusty.render(left, right)),
            &mut ymfm(),
        ],
    );
    ensure!(fluid.voices() == NOTES as i32, "FluidSynth played {} voices", fluid.voices());
    for (name, time) in names.into_iter().zip(times) {
        report(&format!("{name}: each note and frame"), time, "ns", Goal::None);
    }
    let [fm, narrow, _, double, sampled, fluid, rusty, ymfm] = times;
    report("64 FM notes against FluidSynth", fluid / fm, "x", Goal::AtLeast(5.0));
    report("64 FM notes against ymfm", ymfm / fm, "x", Goal::AtLeast(10.0));
    report("64 FM notes against rustysynth", rusty / fm, "x", Goal::None);
    report("64 FM notes held to AVX2, against FluidSynth", fluid / narrow, "x", Goal::AtLeast(4.0));
    report("64 FM notes of two layers, against FluidSynth", fluid / double, "x", Goal::None);
    report("64 TimGM6mb notes against FluidSynth", fluid / sampled, "x", Goal::None);
    Ok(())
}
