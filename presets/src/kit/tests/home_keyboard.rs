//! What makes the home keyboard's kit lo-fi.

use super::measure::{Hit, waveform_bytes, zones};
use super::*;

#[test]
fn every_sample_is_an_eight_bit_step_at_a_low_rate() {
    for number in KEYS {
        for zone in zones(&HOME_KEYBOARD, number) {
            let samples = zone.waveform.samples();
            assert!(samples.iter().all(|sample| sample % 256 == 0), "key {number}");
            assert_eq!(samples.iter().map(|sample| sample.abs()).max(), Some(127 * 256));
            assert!(zone.rate_hz <= 16_000, "key {number}");
        }
    }
}

#[test]
fn a_few_short_waveforms_serve_all_keys() {
    assert!(waveform_bytes(&[&HOME_KEYBOARD]).len() <= 17);
    for number in KEYS {
        assert!(Hit::hard(&HOME_KEYBOARD, number).length_ms() < 1300.0, "key {number}");
    }
}
