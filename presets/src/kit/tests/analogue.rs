//! What makes the analogue kit sound like circuits.

use super::measure::Hit;
use super::*;

#[test]
fn kicks_and_toms_settle_on_a_plain_sine() {
    for number in [35, 36].into_iter().chain(TOMS) {
        let tail = Hit::hard(&ANALOGUE, number).part(100.0..800.0);
        let pitch_hz = tail.strongest_hz();
        assert!(tail.share(0.5 * pitch_hz..1.5 * pitch_hz) > 0.9, "key {number}");
    }
}

#[test]
fn the_kicks_are_tuned_to_g_and_a() {
    for (number, wanted_hz) in [(35, 49.0), (36, 55.0)] {
        let pitch_hz = Hit::hard(&ANALOGUE, number).part(150.0..800.0).strongest_hz();
        assert!((pitch_hz - wanted_hz).abs() < 1.5, "key {number}: {pitch_hz} Hz");
    }
}

#[test]
fn hats_and_cymbals_keep_only_the_upper_harmonics_of_their_squares() {
    for number in [42, 44, 46, 49, 51] {
        assert!(Hit::hard(&ANALOGUE, number).share(0.0..2000.0) < 0.01, "key {number}");
    }
    for number in [46, 49, 51] {
        assert!(Hit::hard(&ANALOGUE, number).metal() > 0.6, "key {number}");
    }
}

#[test]
fn the_cowbell_has_odd_harmonics_only() {
    let cowbell = Hit::hard(&ANALOGUE, 56).part(60.0..400.0);
    let harmonic = |number: f32| cowbell.share(554.0 * number - 10.0..554.0 * number + 10.0);
    assert!(harmonic(5.0) > 10.0 * harmonic(4.0));
}
