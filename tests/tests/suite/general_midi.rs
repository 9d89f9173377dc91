//! Every General MIDI tone is an instrument, whatever its score.

use std::ops::Range;

use parlour_tests::measure::{cents, key_hz};
use parlour_tests::programs::{Hold, Partials, Program};
use parlour_tests::{Rig, Script, Take};

const RATE_HZ: f64 = 44_100.0;
/// Three whole cycles of the vibrato, after the onset.
const BODY: Range<f64> = 0.02..0.512;

fn note(program: Program, key: u8, velocity: u8) -> Script {
    let script = Script::new().set(0.0, "effects", "Off").program(0.0, 1, program.number() - 1);
    script.on(0.0, 1, key, velocity)
}

fn play(program: Program, key: u8, velocity: u8) -> Take {
    Rig::new(RATE_HZ).play(&note(program, key, velocity), BODY.end)
}

fn ends_and_middle(program: Program) -> [u8; 3] {
    [*program.keys().start(), program.middle_key(), *program.keys().end()]
}

/// Each bin's frequency and power, from 20 Hz to 20 kHz. One side, in which a pair of detuned
/// layers cannot cancel.
fn powers(take: &Take) -> Vec<(f64, f64)> {
    let bins = Take { right: take.left.clone(), ..take.clone() }.spectrum(BODY).into_iter();
    bins.filter(|(hz, _)| (20.0..20e3).contains(hz)).map(|(hz, size)| (hz, size * size)).collect()
}

fn share_db(powers: &[(f64, f64)], counts: impl Fn(usize, f64) -> bool) -> f64 {
    let counted = powers.iter().enumerate().filter(|(bin, (hz, _))| counts(*bin, *hz));
    let part: f64 = counted.map(|(_, (_, power))| power).sum();
    10.0 * (part / powers.iter().map(|(_, power)| power).sum::<f64>()).log10()
}

/// Fails with every fault that `check` finds, so that one run lists them all.
fn check_all(check: impl Fn(Program, &mut dyn FnMut(bool, String))) {
    let mut faults = Vec::new();
    for program in Program::all() {
        check(program, &mut |holds, finding| {
            faults.extend((!holds).then(|| format!("{}: {finding}", program.id())))
        });
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn pitched_tones_are_in_the_right_octave_and_in_tune() {
    check_all(|program, expect| {
        if matches!(program.partials(), Partials::Unpitched | Partials::Effect) {
            return;
        }
        for key in ends_and_middle(program) {
            let (powers, pitch_hz) = (powers(&play(program, key, 100)), key_hz(key.into()));
            // A semitone either way, or the width of the window.
            let is_near = |hz: f64| (hz - pitch_hz).abs() < (0.06 * pitch_hz).max(8.0);
            let fundamental = share_db(&powers, |_, hz| is_near(hz));
            expect(fundamental > -24.0, format!("key {key}'s fundamental has {fundamental:.1} dB"));

            // The strongest of the first harmonics, since a weak one may be in the trough of a beat.
            let harmonics = if program.partials() == Partials::Harmonic { 1..=8 } else { 1..=1 };
            let around = |harmonic: u8| {
                powers.iter().filter(move |(hz, _)| is_near(hz / f64::from(harmonic)))
            };
            let power = |&harmonic: &u8| around(harmonic).map(|(_, power)| power).sum::<f64>();
            let strongest =
                harmonics.max_by(|one, other| power(one).total_cmp(&power(other))).unwrap();
            let near = around(strongest);
            let centre_hz = near.map(|(hz, power)| hz * power).sum::<f64>() / power(&strongest);
            let error = cents(centre_hz / f64::from(strongest), pitch_hz);
            expect(error.abs() < 12.0, format!("key {key} is {error:.1} cents out"));

            let below = share_db(&powers, |_, hz| hz < 0.75 * pitch_hz);
            expect(below < -10.0, format!("key {key} has {below:.1} dB under its pitch"));
            if program.partials() == Partials::Harmonic {
                let odd = share_db(&powers, |_, hz| (hz / pitch_hz).round() % 2.0 == 1.0);
                expect(odd > -12.0, format!("key {key}'s odd harmonics have {odd:.1} dB"));
            }
        }
    });
}

#[test]
fn held_notes_sustain_or_decay_as_their_instruments_do_and_then_end() {
    check_all(|program, expect| {
        let key = program.middle_key();
        let take = Rig::new(RATE_HZ).play(&note(program, key, 100).off(7.0, 1, key), 10.0);
        let tenths = (0..40).map(|tenth| f64::from(tenth) / 10.0);
        let peak = tenths.map(|at| take.rms_db(at..at + 0.3)).fold(f64::MIN, f64::max);
        let fall = peak - take.rms_db(5.0..7.0);
        let allowed = match program.hold() {
            Hold::Steady => -3.0..12.0,
            Hold::Settles => -3.0..30.0,
            Hold::Decays => 9.0..f64::INFINITY,
        };
        expect(allowed.contains(&fall), format!("it falls {fall:.1} dB in six seconds"));
        let tail = take.rms_db(9.9..10.0) - peak;
        expect(tail < -60.0, format!("it has {tail:.1} dB three seconds after the key"));
    });
}

#[test]
fn harder_notes_are_louder_and_brighter() {
    check_all(|program, expect| {
        for key in ends_and_middle(program) {
            let [soft, hard] = [50, 120].map(|velocity| play(program, key, velocity));
            let gain = hard.rms_db(BODY) - soft.rms_db(BODY);
            expect(gain > 10.0, format!("key {key} gains {gain:.1} dB"));
            // White noise is as bright as it can be.
            if program.partials() != Partials::Effect {
                // The window is centred near the onset, where a struck note's brightness is.
                let ratio = hard.centroid_hz(0.0..0.25) / soft.centroid_hz(0.0..0.25);
                expect(ratio > 1.0, format!("key {key}'s centroid changes by {ratio:.3} times"));
            }
        }
    });
}

#[test]
fn the_top_of_each_range_is_free_of_harsh_aliasing() {
    check_all(|program, expect| {
        // Their noise is made of aliases.
        if program.partials() == Partials::Effect {
            return;
        }
        let script = note(program, *program.keys().end(), 127);
        let [heard, clean] =
            [RATE_HZ, 4.0 * RATE_HZ].map(|rate| powers(&Rig::new(rate).play(&script, BODY.end)));
        // An alias is a partial that the higher rate does not have.
        let aliases = share_db(&heard, |bin, _| {
            let around = &clean[bin.saturating_sub(4)..clean.len().min(bin + 5)];
            around.iter().all(|(_, power)| *power < 0.01 * heard[bin].1)
        });
        expect(aliases < -30.0, format!("aliases have {aliases:.1} dB"));
    });
}
