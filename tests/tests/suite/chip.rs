//! The FM voice beside ymfm's YM3812.

use std::sync::LazyLock;

use parlour_dsp::tone::{Connection, Layer, Operator, Wave};
use parlour_tests::measure::{cents, decibels};
use parlour_tests::rig::fm;
use parlour_tests::{Rig, Script, Take};
use ymfm_sys::ffi::{self, ChipType};

const CHIP_CLOCK_HZ: u32 = 3_579_545;
const CHIP_RATE_HZ: f64 = CHIP_CLOCK_HZ as f64 / 72.0;
/// In block 3 this is just under key 57, where aliases fall between the harmonics.
const FREQUENCY_NUMBER: u16 = 579;
const CHIP_HZ: f64 = FREQUENCY_NUMBER as f64 * CHIP_RATE_HZ / (1 << 17) as f64;
const KEY: u8 = 57;

/// Plays a layer, whose values must be on the chip's steps, and releases it half way.
fn chip(layer: &Layer, seconds: f64) -> Take {
    let mut chip = ffi::create_chip(ChipType::Ym3812, CHIP_CLOCK_HZ);
    let write = |chip: &mut ymfm_sys::ChipPtr, register: u8, value: u8| {
        chip.pin_mut().write(0, register);
        chip.pin_mut().write(1, value);
    };
    write(&mut chip, 0x01, 0x20);
    for (slot, operator) in [(0, &layer.modulator), (3, &layer.carrier)] {
        let scaled = if operator.key_rate == 1.0 { 0x10 } else { 0 };
        let key_level =
            [0.0, 3.0, 1.5, 6.0].iter().position(|&step| step == operator.key_level).unwrap();
        write(&mut chip, 0x20 + slot, 0x20 | scaled | operator.multiple as u8);
        write(&mut chip, 0x40 + slot, (key_level as u8) << 6 | operator.attenuation as u8);
        write(&mut chip, 0x60 + slot, (operator.attack as u8) << 4 | operator.decay as u8);
        write(&mut chip, 0x80 + slot, (operator.decay_level as u8) << 4 | operator.release as u8);
        write(&mut chip, 0xE0 + slot, operator.wave as u8);
    }
    write(
        &mut chip,
        0xC0,
        (layer.feedback as u8) << 1 | u8::from(layer.connection == Connection::Additive),
    );
    write(&mut chip, 0xA0, FREQUENCY_NUMBER as u8);

    let mut left = Vec::new();
    for key_on in [0x20, 0] {
        write(&mut chip, 0xB0, key_on | 3 << 2 | (FREQUENCY_NUMBER >> 8) as u8);
        let mut samples =
            vec![0; (seconds / 2.0 * CHIP_RATE_HZ) as usize * chip.channels() as usize];
        chip.pin_mut().generate(&mut samples);
        left.extend(
            samples
                .iter()
                .step_by(chip.channels() as usize)
                .map(|&sample| sample as f32 / 32_768.0),
        );
    }
    Take { rate_hz: CHIP_RATE_HZ, right: left.clone(), left, ..Take::default() }
}

/// The chip's take and ours.
fn both(layer: &Layer, seconds: f64, rate_hz: f64) -> [Take; 2] {
    let tuned = Layer { detune_cents: cents(CHIP_HZ, 220.0) as f32, ..*layer };
    let script = Script::new().hold(0.0..seconds / 2.0, 1, &[KEY]);
    [chip(layer, seconds), Rig::dry(rate_hz, fm(tuned)).play(&script, seconds)]
}

fn sine() -> Layer {
    Layer { modulator: Operator { attenuation: 63.0, ..Operator::default() }, ..Layer::default() }
}

/// The chip's level and ours for each of the first 80 harmonics, relative to a plain carrier.
fn harmonics_db(layer: &Layer, rate_hz: f64) -> Vec<(f64, f64)> {
    static PLAIN_DB: LazyLock<[f64; 2]> =
        LazyLock::new(|| both(&sine(), 1.0, 48_000.0).map(|take| take.sine_db(0.1..0.5, CHIP_HZ)));
    let frequencies: Vec<_> = (1..=80).map(|number| CHIP_HZ * f64::from(number)).collect();
    let [theirs, ours] =
        both(layer, 1.0, rate_hz).map(|take| take.sines_db(0.1..0.5, &frequencies));
    theirs
        .iter()
        .zip(ours)
        .map(|(theirs, ours)| (theirs - PLAIN_DB[0], ours - PLAIN_DB[1]))
        .collect()
}

fn layer(waves: [Wave; 2], attenuation: f32, feedback: u8) -> Layer {
    Layer {
        feedback: feedback.into(),
        modulator: Operator { wave: waves[0], attenuation, ..Operator::default() },
        carrier: Operator { wave: waves[1], ..Operator::default() },
        ..Layer::default()
    }
}

#[test]
fn harmonics_above_minus_40_db_agree_within_1_db_for_every_waveform_and_feedback_up_to_5() {
    let mut layers = vec![layer([Wave::Sine; 2], 0.0, 0)];
    for (wave, feedback) in
        Wave::ALL.into_iter().flat_map(|wave| (0..=5).map(move |step| (wave, step)))
    {
        let mut doubled = layer([wave, Wave::Sine], 32.0, feedback);
        doubled.modulator.multiple = 2.0;
        layers.extend([
            layer([wave, Wave::Sine], 32.0, feedback),
            doubled,
            layer([Wave::Sine; 2], 12.0 + 4.0 * f32::from(wave as u8), feedback),
            Layer { connection: Connection::Additive, ..layer([Wave::Sine, wave], 8.0, feedback) },
        ]);
    }
    let mut worst = 0f64;
    // Feedback makes a quarter pulse chatter at its edge, at a third of the sample rate, so that
    // one can only be compared at the chip's own rate.
    let steady = layers.iter().filter(|layer| layer.modulator.wave != Wave::QuarterPulses);
    let at_48_khz = steady.map(|layer| (layer, 48_000.0));
    for (layer, rate_hz) in layers.iter().map(|layer| (layer, CHIP_RATE_HZ)).chain(at_48_khz) {
        let harmonics = harmonics_db(layer, rate_hz);
        let floor = harmonics.iter().map(|pair| pair.0).fold(f64::MIN, f64::max) - 40.0;
        for (theirs, ours) in
            harmonics.into_iter().filter(|(theirs, ours)| theirs.max(*ours) > floor)
        {
            assert!((theirs - ours).abs() < 1.0, "{ours} dB for {theirs} in {layer:?}");
            worst = worst.max((theirs - ours).abs());
        }
    }
    println!("worst harmonic: {worst:.2} dB");
}

/// Deep modulation magnifies the chip's rounding (1024 phase steps, and in ymfm a "silent" half
/// that is not quite zero), which moves weak harmonics of the cut waveforms by more than 1 dB.
/// What can be held for every pair of waveforms is the size of the error itself.
#[test]
fn under_deep_modulation_every_pair_of_waveforms_is_within_the_chips_rounding() {
    let mut worst = 0f64;
    for waves in Wave::ALL.into_iter().flat_map(|one| Wave::ALL.map(|other| [one, other])) {
        for (attenuation, feedback) in
            [16.0, 24.0].into_iter().flat_map(|level| (0..=5).map(move |step| (level, step)))
        {
            let amplitude = |level: f64| 10f64.powf(level / 20.0);
            for (theirs, ours) in harmonics_db(&layer(waves, attenuation, feedback), CHIP_RATE_HZ) {
                worst = worst.max((amplitude(theirs) - amplitude(ours)).abs());
            }
        }
    }
    println!("largest error: {:.1} dB", decibels(worst));
    assert!(decibels(worst) < -36.0);
}

#[test]
fn envelopes_and_key_scaling_agree() {
    let [plain_chip, plain] =
        both(&sine(), 1.0, 48_000.0).map(|take| take.sine_db(0.1..0.5, CHIP_HZ));
    let offset = plain - plain_chip;
    for (attack, decay, release, key_rate, key_level) in
        [(4.0, 5.0, 4.0, 0.25, 0.0), (3.0, 3.0, 2.0, 1.0, 3.0), (9.0, 4.0, 4.0, 0.25, 6.0)]
    {
        let carrier = Operator {
            attack,
            decay,
            decay_level: 4.0,
            release,
            key_rate,
            key_level,
            ..Operator::default()
        };
        let layer = Layer { carrier, ..sine() };
        let [theirs, ours] = both(&layer, 3.0, 48_000.0);
        for start in (3..40).map(|step| f64::from(step) * 0.05) {
            let [theirs, ours] =
                [&theirs, &ours].map(|take| take.sine_db(start..start + 0.05, CHIP_HZ));
            assert!(
                (ours - offset - theirs).abs() < decibels(1.3),
                "{carrier:?} at {start}: {ours} for {theirs}"
            );
        }
    }
}
