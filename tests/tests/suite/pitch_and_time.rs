//! Pitch and envelope times do not depend on the sample rate.

use std::f64::consts::TAU;
use std::sync::Arc;

use parlour_dsp::midi::Key;
use parlour_dsp::pitch::Pitch;
use parlour_dsp::tone::{Layer, Operator, SampledTone, Tone, Waveform, Zone};
use parlour_tests::measure::{cents, key_hz};
use parlour_tests::rig::fm;
use parlour_tests::{Rig, Script};

const RATES: [f64; 6] = [22_050.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0];

pub fn sine(carrier: Operator) -> Layer {
    Layer {
        modulator: Operator { attenuation: 127.0, ..Operator::default() },
        carrier,
        ..Layer::default()
    }
}

/// One looped cycle of `period` samples, stored at `rate_hz`.
fn zone(rate_hz: u32, period: usize) -> Zone {
    let cycle =
        (0..period).map(|index| (30_000.0 * (TAU * index as f64 / period as f64).sin()) as i16);
    Zone {
        touch: 0..=127,
        keys: Key::new(0)..=Key::new(127),
        waveform: Arc::new(Waveform::looped(cycle.collect::<Vec<_>>(), 0..period).unwrap()),
        rate_hz,
        recorded_pitch: Pitch::of(f64::from(rate_hz) / period as f64),
        gain: 1.0,
    }
}

pub fn sampled(zones: Vec<Zone>) -> Tone {
    Tone::Sampled(Arc::new(SampledTone { zones, release_seconds: 0.3 }))
}

pub fn sampled_sine() -> Tone {
    sampled(vec![zone(44_100, 100)])
}

#[test]
fn both_voices_are_within_a_tenth_of_a_cent_at_every_rate_with_bend_and_tuning() {
    let stored = [(8_000, 31), (11_025, 50), (44_100, 101), (96_000, 257)];
    let tones = stored.map(|(rate_hz, period)| sampled(vec![zone(rate_hz, period)]));
    let mut worst = 0f64;
    for tone in tones.into_iter().chain([fm(sine(Operator::default()))]) {
        for (rate_hz, key) in
            RATES.into_iter().flat_map(|rate| [24, 69, 108].map(|key| (rate, key)))
        {
            let script = Script::new()
                .on(0.0, 1, key, 100)
                .set(0.01, "tune", "-13.7")
                .midi(0.02, &[0xE0, 0, 0x20]);
            let wanted = key_hz(f64::from(key) - 1.137);
            let found =
                Rig::dry(rate_hz, tone.clone()).play(&script, 0.9).pitch_hz(0.3..0.9, wanted, 5.0);
            worst = worst.max(cents(found, wanted).abs());
        }
    }
    println!("worst pitch error: {worst:.4} cent");
    assert!(worst < 0.1);
}

#[test]
fn zones_are_chosen_by_touch_then_by_key_and_loop_cleanly() {
    let level = |touch, keys: [u8; 2], gain| Zone {
        touch,
        keys: Key::new(keys[0])..=Key::new(keys[1]),
        gain,
        ..zone(22_050, 64)
    };
    let tone = sampled(vec![
        level(0..=99, [0, 127], 0.1),
        level(100..=127, [0, 64], 1.0),
        level(100..=127, [65, 80], 0.5),
    ]);
    let play = |key, velocity| {
        Rig::dry(48_000.0, tone.clone()).play(&Script::new().on(0.0, 1, key, velocity), 0.5)
    };
    let full = play(64, 100);
    for (key, velocity, expected) in [(65, 100, -6.0), (64, 99, -20.2)] {
        assert!(
            (play(key, velocity).rms_db(0.2..0.5) - full.rms_db(0.2..0.5) - expected).abs() < 0.1
        );
    }
    assert_eq!(play(81, 100).onset(), None);
    let spurs = full
        .spectrum(0.2..0.5)
        .into_iter()
        .filter(|(hz, _)| *hz > 400.0)
        .map(|bin| bin.1)
        .fold(0.0, f64::max);
    assert!(parlour_tests::measure::decibels(spurs) < full.sine_db(0.2..0.5, key_hz(64.0)) - 80.0);
}

#[test]
fn envelope_times_hold_at_every_rate() {
    let carrier = Operator {
        attack: 5.0,
        decay: 6.0,
        decay_level: 4.0,
        second_decay: 3.0,
        release: 5.0,
        key_rate: 0.0,
        ..Operator::default()
    };
    // From the chip: rate 1 rises in 3.06 s and falls by 96 dB in 42.2 s.
    let (attack, decibels_per_second) =
        (3.06 / 16.0, |rate: i32| 96.3 / 42.2 * 2f64.powi(rate - 1));
    let knee = attack + 12.04 / decibels_per_second(6);
    let at_release = -12.04 - (1.0 - knee) * decibels_per_second(3);
    let expected = [
        (attack / 2.0, -8.0),
        (attack + 0.1, -0.1 * decibels_per_second(6)),
        (0.8, -12.04 - (0.8 - knee) * decibels_per_second(3)),
        (1.5, at_release - 0.5 * decibels_per_second(5)),
    ];
    for rate_hz in RATES {
        let play = |carrier| {
            Rig::dry(rate_hz, fm(sine(carrier))).play(&Script::new().hold(0.0..1.0, 1, &[93]), 1.6)
        };
        let (take, full) = (play(carrier), play(Operator::default()).sine_db(0.1..0.2, 1760.0));
        for (at, level) in expected {
            let found = take.sine_db(at - 0.005..at + 0.005, 1760.0) - full;
            assert!(
                (found - level).abs() < 0.3,
                "{found} dB for {level} at {at} s and {rate_hz} Hz"
            );
        }
    }
}

#[test]
fn tremolo_and_vibrato_run_at_the_chips_rates() {
    for rate_hz in [22_050.0, 192_000.0] {
        for (carrier, lfo_hz) in [
            (Operator { tremolo_db: 4.8, ..Operator::default() }, 3.7),
            (Operator { vibrato_cents: 7.0, ..Operator::default() }, 6.1),
        ] {
            let take =
                Rig::dry(rate_hz, fm(sine(carrier))).play(&Script::new().on(0.0, 1, 69, 100), 3.0);
            let sideband = take.pitch_hz(0.0..3.0, 440.0 + lfo_hz, 5.0);
            assert!((sideband - 440.0 - lfo_hz).abs() < 0.02, "{sideband}");
        }
    }
}
