//! What holds for every factory kit.

use parlour_dsp::tone::{Tone, ToneFamily};

use super::measure::{Hit, waveform_bytes, zones};
use super::*;

fn kits() -> [(&'static str, &'static Kit); 3] {
    [("standard", &KIT), ("home keyboard", &HOME_KEYBOARD), ("analogue", &ANALOGUE)]
}

fn drums() -> impl Iterator<Item = (String, &'static Kit, u8)> {
    let of_kit = |(name, kit)| KEYS.map(move |number| (format!("{name} {number}"), kit, number));
    kits().into_iter().flat_map(of_kit)
}

#[test]
fn drums_have_the_standard_name_choke_group_and_loudness() {
    for (place, kit, number) in drums() {
        let (own, standard) = (kit.drum(Key::new(number)).unwrap(), drum(number));
        assert_eq!((&own.name, own.choke_group), (&standard.name, standard.choke_group));
        let gap_db = Hit::hard(kit, number).loudness_db() - Hit::hard(&KIT, number).loudness_db();
        assert!(gap_db.abs() < 1.0, "{place}: {gap_db} dB");
    }
}

#[test]
fn drums_start_at_once_and_end_without_a_click() {
    for (place, kit, number) in drums() {
        for zone in zones(kit, number) {
            let samples = zone.waveform.samples();
            let end = &samples[samples.len() - zone.rate_hz as usize / 1000..];
            assert!(samples[..3].iter().any(|&sample| sample != 0), "{place}");
            assert!(samples[0].abs() < i16::MAX / 20, "{place}: {}", samples[0]);
            assert!(end.iter().all(|sample| sample.abs() < i16::MAX / 500), "{place}: {end:?}");
            assert_eq!(end.last(), Some(&0), "{place}");
        }
    }
}

#[test]
fn drums_have_no_offset() {
    for (place, kit, number) in drums() {
        for zone in zones(kit, number) {
            let samples = zone.waveform.samples();
            let sum: f64 = samples.iter().copied().map(f64::from).sum();
            // Rounding leaves some, far under one step of the waveform's resolution.
            let step = samples.iter().map(|sample| 1 << sample.trailing_zeros()).min().unwrap();
            assert!(sum.abs() < 0.1 * f64::from(step) * samples.len() as f64, "{place}");
        }
    }
}

#[test]
fn kicks_are_low_and_toms_ascend() {
    for (name, kit) in kits() {
        for number in [35, 36] {
            assert!(Hit::hard(kit, number).share(30.0..120.0) > 0.7, "{name} {number}");
        }
        let pitches_hz = TOMS.map(|number| Hit::hard(kit, number).strongest_hz());
        assert!(pitches_hz.is_sorted_by(|lower, higher| 1.1 * lower < *higher), "{pitches_hz:?}");
    }
}

#[test]
fn together_they_fit_in_five_megabytes() {
    assert!(waveform_bytes(&kits().map(|(_, kit)| kit)).iter().sum::<usize>() < 5_000_000);
}

#[test]
fn the_factory_makes_the_same_kits_in_the_first_three_slots() {
    let sounds = crate::factory::all().sounds;
    for ((name, kit), position) in kits().into_iter().zip(0..) {
        let Some(Tone::Kit(again)) = sounds.get(ToneFamily::Kit.tone(position)) else {
            panic!("{name} is missing")
        };
        for number in KEYS {
            for (first, second) in zones(kit, number).iter().zip(zones(again, number)) {
                assert!(first.waveform == second.waveform && first.gain == second.gain, "{name}");
            }
        }
    }
}
