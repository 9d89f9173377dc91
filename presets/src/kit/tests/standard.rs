//! How the standard kit's main drums sound.

use super::measure::Hit;
use super::*;

#[test]
fn kicks_have_weight_and_a_beater() {
    for number in [35, 36] {
        let kick = Hit::hard(&KIT, number);
        assert!((45.0..70.0).contains(&kick.strongest_hz()), "key {number}");
        assert!(kick.share(30.0..100.0) > 0.6, "key {number}");
        assert!(kick.part(0.0..15.0).share(1500.0..8000.0) > 0.02, "key {number}");
        assert!((140.0..260.0).contains(&kick.ring_ms()), "key {number}");
    }
}

#[test]
fn snares_have_a_body_and_a_rattle_that_outlasts_it() {
    for number in [38, 40] {
        let snare = Hit::hard(&KIT, number);
        assert!((170.0..260.0).contains(&snare.strongest_hz()), "key {number}");
        assert!(snare.share(150.0..400.0) > 0.4, "key {number}");
        assert!(snare.share(2000.0..12_000.0) > 0.15, "key {number}");
        let tail = snare.part(100.0..250.0);
        assert!(tail.share(2000.0..12_000.0) > 0.5, "key {number}");
        assert!(tail.energy_db() > snare.energy_db() - 23.0, "key {number}");
    }
}

#[test]
fn cymbals_are_bright_metal_and_ring_long() {
    for (number, least_ms) in [
        (46, 1300.0),
        (49, 2300.0),
        (51, 1500.0),
        (52, 1000.0),
        (53, 1700.0),
        (55, 850.0),
        (57, 2500.0),
        (59, 1400.0),
    ] {
        let cymbal = Hit::hard(&KIT, number);
        assert!(cymbal.ring_ms() > least_ms, "key {number}: {} ms", cymbal.ring_ms());
        assert!(cymbal.centroid_hz() > 3000.0, "key {number}: {} Hz", cymbal.centroid_hz());
        assert!(cymbal.metal() > 0.25, "key {number}: {}", cymbal.metal());
    }
}

#[test]
fn crashes_and_rides_darken_as_they_die() {
    for number in [49, 51, 57, 59] {
        let cymbal = Hit::hard(&KIT, number);
        let (early, late) = (cymbal.part(0.0..300.0), cymbal.part(1500.0..2000.0));
        assert!(late.centroid_hz() < 0.8 * early.centroid_hz(), "key {number}");
    }
}

#[test]
fn main_drums_are_brighter_when_hard_without_a_leap_in_loudness() {
    for number in [35, 36, 38, 40, 42, 44, 46, 49, 51, 57, 59].into_iter().chain(TOMS) {
        let [soft, hard] = [30, 120].map(|velocity| Hit::new(&KIT, number, velocity));
        assert!(hard.centroid_hz() > 1.1 * soft.centroid_hz(), "key {number}");
        let leap_db = hard.loudness_db() - soft.loudness_db();
        assert!((0.0..2.5).contains(&leap_db), "key {number}: {leap_db} dB");
    }
}
