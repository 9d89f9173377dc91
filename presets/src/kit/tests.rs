//! The recipe format, and how the standard kit is laid out. The modules test how the kits sound.

mod all_kits;
mod analogue;
mod home_keyboard;
mod measure;
mod standard;

use std::collections::BTreeMap;
use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::*;

const FACTORY: &str = include_str!("../../data/kits/standard.toml");
const HOME_KEYBOARD_RECIPES: &str = include_str!("../../data/kits/home-keyboard.toml");
const ANALOGUE_RECIPES: &str = include_str!("../../data/kits/analogue.toml");
const KEYS: RangeInclusive<u8> = 27..=87;
const TOMS: [u8; 6] = [41, 43, 45, 47, 48, 50];
const SMALL: &str = r#"
    drum.Tick = { key = 60, sound = "tick", peak_db = 0 }
    [sound.tick]
    rate_hz = 8000
    length_ms = 50
    layers = [{ source = "noise", decay_ms = 40 }]
"#;

static KIT: LazyLock<Kit> = LazyLock::new(|| synthesise(FACTORY).unwrap());
static HOME_KEYBOARD: LazyLock<Kit> =
    LazyLock::new(|| synthesise_over(&KIT, HOME_KEYBOARD_RECIPES).unwrap());
static ANALOGUE: LazyLock<Kit> = LazyLock::new(|| synthesise_over(&KIT, ANALOGUE_RECIPES).unwrap());

fn drum(number: u8) -> &'static Drum {
    KIT.drum(Key::new(number)).unwrap()
}

fn zone(number: u8, velocity: u8) -> &'static Zone {
    drum(number).sound.zone(Key::new(number), velocity).unwrap()
}

fn zones() -> impl Iterator<Item = (u8, &'static Zone)> {
    KEYS.flat_map(|number| drum(number).sound.zones.iter().map(move |zone| (number, zone)))
}

fn played_rate_hz(number: u8) -> f64 {
    let zone = zone(number, 100);
    let step = (Pitch::of_key(Key::new(number)) - zone.recorded_pitch).step();
    f64::from(zone.rate_hz) * step as f64 / 2f64.powi(32)
}

/// The pitch that a drum settles on, from the zero crossings in the middle third of it.
fn settled_hz(number: u8) -> f64 {
    let samples = zone(number, 100).waveform.samples();
    let middle = &samples[samples.len() / 3..2 * samples.len() / 3];
    let cycles = middle.windows(2).filter(|pair| pair[0] < 0 && pair[1] >= 0).count();
    cycles as f64 * played_rate_hz(number) / middle.len() as f64
}

/// The root-mean-square frequency as played, from the energy of the slope.
fn brightness_hz(number: u8, velocity: u8) -> f64 {
    let zone = zone(number, velocity);
    let (mut energy, mut slope_energy) = (0.0, 0.0);
    for pair in zone.waveform.samples().windows(2) {
        energy += f64::from(pair[0]).powi(2);
        slope_energy += (f64::from(pair[1]) - f64::from(pair[0])).powi(2);
    }
    (slope_energy / energy).sqrt() * played_rate_hz(number) / std::f64::consts::TAU
}

#[test]
fn every_key_has_one_zone_for_every_velocity() {
    for number in KEYS {
        for velocity in 0..=127 {
            assert!(zone(number, velocity).gain > 0.0);
            let zones = drum(number).sound.zones.iter();
            assert_eq!(zones.filter(|zone| zone.touch.contains(&velocity)).count(), 1);
        }
    }
}

#[test]
fn sounds_start_at_once_end_at_zero_and_are_normalised_without_offset() {
    for (number, zone) in zones() {
        let samples = zone.waveform.samples();
        assert!(samples[..3].iter().any(|&sample| sample != 0), "key {number}");
        assert_eq!(samples.last(), Some(&0), "key {number}");
        assert_eq!(samples.iter().map(|sample| sample.abs()).max(), Some(i16::MAX));
        let sum: f64 = samples.iter().copied().map(f64::from).sum();
        assert!(sum.abs() < 0.5 * samples.len() as f64, "key {number}");
    }
}

#[test]
fn sounds_keep_their_own_rates_and_fit_in_two_megabytes() {
    let rates: BTreeSet<_> = zones().map(|(_, zone)| zone.rate_hz).collect();
    assert!(rates.len() >= 4);
    let bytes: HashMap<_, _> = zones()
        .map(|(_, zone)| (Arc::as_ptr(&zone.waveform), size_of_val(zone.waveform.samples())))
        .collect();
    assert!(bytes.values().sum::<usize>() < 2 << 20);
}

#[test]
fn toms_ascend() {
    let pitches_hz = TOMS.map(settled_hz);
    assert!(pitches_hz.is_sorted_by(|lower, higher| 1.1 * lower < *higher), "{pitches_hz:?}");
}

#[test]
fn soft_hits_are_darker() {
    for number in [35, 36, 38, 40, 42, 51] {
        assert!(brightness_hz(number, 30) < 0.95 * brightness_hz(number, 120), "key {number}");
    }
}

#[test]
fn only_partners_choke_each_other() {
    let mut groups: BTreeMap<u8, Vec<u8>> = BTreeMap::new();
    for number in KEYS {
        if let Some(group) = drum(number).choke_group {
            groups.entry(group).or_default().push(number);
        }
    }
    let partners: [&[u8]; 7] =
        [&[29, 30], &[42, 44, 46], &[71, 72], &[73, 74], &[78, 79], &[80, 81], &[86, 87]];
    assert_eq!(groups.into_values().collect::<Vec<_>>(), partners);
}

#[test]
fn the_truncate_count_follows_the_length_as_played() {
    let count =
        |recipes: &str| synthesise(recipes).unwrap().drum(Key::new(60)).unwrap().truncate_count;
    assert_eq!(count(SMALL), 4);
    assert_eq!(count(&SMALL.replace("key = 60", "key = 60, semitones = -12")), 7);
    assert_eq!(count(&SMALL.replace("length_ms = 50", "length_ms = 5000")), 255);
}

#[test]
fn a_bad_recipe_is_refused_with_its_place() {
    let second_drum = "drum.Tack = { key = 60, sound = 'tick', peak_db = 0 }\n[sound.tick]";
    for (good, bad, words) in [
        ("peak_db = 0", "peak_db = 0, pan = 2", ["Tick", "`pan`", "-1 to 1"]),
        ("peak_db = 0", "peak_db = 'loud'", ["Tick", "peak_db", "invalid type"]),
        ("\"tick\"", "'tock'", ["Tick", "`sound`", "tock"]),
        ("[sound.tick]", second_drum, ["Tick", "Tack", "`key` 60"]),
        ("decay_ms = 40", "decay = 40", ["tick", "`decay`", "unknown field"]),
        ("decay_ms = 40", "decay_ms = nan", ["tick", "layer 1", "`decay_ms` is NaN"]),
        ("decay_ms = 40", "below_hz = 5000", ["tick", "`below_hz`", "10 to 3600"]),
        ("decay_ms = 40", "delay_ms = 50", ["tick", "layer 1", "silent"]),
        ("\"noise\"", "{ saw.path = [[9, 90], [3, 50]] }", ["tick", "`path`", "rise"]),
        ("length_ms = 50", "length_ms = 50\nbits = 17", ["tick", "`bits`", "4 to 16"]),
        ("length_ms = 50", "length_ms = 50\nband_hz = 4001", ["tick", "`band_hz`", "to 4000"]),
        ("length_ms = 50", "length_ms = 50\nfade_percent = 0", ["tick", "`fade_percent`", "5 to"]),
        (
            "length_ms = 50",
            "length_ms = 50\nsoft_length_ms = 60",
            ["tick", "`soft_length_ms`", "to 50"],
        ),
        (
            "length_ms = 50",
            "length_ms = 50\nsoft_length_ms = 9",
            ["tick", "needs", "`soft_velocity`"],
        ),
        ("\"noise\"", "{ squares = [] }", ["tick", "`squares`", "counts 0"]),
        (
            "\"noise\"",
            "{ plate = { spacing_hz = 0, ring_ms = [90, 90] } }",
            ["tick", "spacing_hz", "2 to"],
        ),
        ("rate_hz = 8000", "rate_hz 8000", ["drum kit", "line 4", "rate_hz"]),
    ] {
        let message = synthesise(&SMALL.replace(good, bad)).unwrap_err().to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    }
}

#[test]
fn a_kit_over_another_replaces_its_own_keys_and_shares_the_rest() {
    let kit = synthesise_over(&KIT, SMALL).unwrap();
    assert_eq!(kit.drum(Key::new(60)).unwrap().name, "Tick");
    assert!(Arc::ptr_eq(&measure::zones(&kit, 61)[0].waveform, &zone(61, 100).waveform));
    assert!(kit.drum(Key::new(26)).is_none());
}

#[test]
fn a_second_run_on_another_thread_is_identical() {
    let again = std::thread::spawn(|| synthesise(FACTORY).unwrap()).join().unwrap();
    for number in KEYS {
        let zones = &again.drum(Key::new(number)).unwrap().sound.zones;
        for (first, second) in drum(number).sound.zones.iter().zip(zones) {
            assert!(first.waveform == second.waveform && first.gain == second.gain, "key {number}");
        }
    }
}
