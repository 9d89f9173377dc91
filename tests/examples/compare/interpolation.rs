//! S. Christian Collins's interpolation test: the power that lies where the sound has none.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, bail};
use parlour_dsp::collection::Sound;
use parlour_dsp::midi::Key;
use parlour_dsp::tone::Generator;
use parlour_presets::sounds;
use parlour_tests::measure::key_hz;
use parlour_tests::{Take, peers};

/// Each note's time and key.
type Notes = Vec<(Range<f64>, u8)>;
/// Whether a frequency is noise, given the note's key and its strongest frequency.
type IsNoise<'a> = &'a dyn Fn(f64, u8, f64) -> bool;

/// Up to 20 kHz, in decibels against the rest.
fn noise_db(
    notes: &Notes,
    is_noise: IsNoise,
    spectrum: impl Fn(Range<f64>, u8) -> Vec<(f64, f64)>,
) -> f64 {
    let mut powers = [0.0; 2];
    for (time, key) in notes {
        let bins = spectrum(time.clone(), *key);
        let strongest =
            bins.iter().max_by(|one, other| one.1.total_cmp(&other.1)).map_or(0.0, |bin| bin.0);
        for (hz, level) in bins.into_iter().filter(|(hz, _)| (20.0..20_000.0).contains(hz)) {
            powers[usize::from(is_noise(hz, *key, strongest))] += level * level;
        }
    }
    10.0 * (powers[1] / powers[0]).log10()
}

pub fn compare(folder: &Path) -> Result<bool> {
    let file = folder.join("sample interpolation test.sf2");
    let takes = peers::both(&file, &folder.join("sample interpolation test.mid"), false)?;
    let bank = sounds::bank(&file)?;
    let patch = bank.programs.values().next().context("the bank is empty")?;
    let Sound::Sampled(regions) = &patch.sound else { bail!("the bank has no samples") };
    // A key's sample as it is stored, with the rate at which the key reads it.
    let ideal = |key: u8| {
        regions.matching(Key::new(key), 127, 0).next().map_or_else(Take::default, |region| {
            let cents = f64::from(region.generators[Generator::FineTune]);
            let semitones = f64::from(key) - f64::from(region.root_key) + cents / 100.0;
            let samples = region.waveform.samples()[region.span.clone()].iter();
            let left: Vec<_> = samples.copied().map(f32::from).collect();
            let rate_hz = f64::from(region.rate_hz) * (semitones / 12.0).exp2();
            Take { rate_hz, right: left.clone(), left, ..Take::default() }
        })
    };
    // All above half of that rate is made by the interpolation.
    let image_hz: Vec<_> = (0..128).map(|key| ideal(key).rate_hz / 2.0).collect();
    let notes = |first: f64, spacing: f64, length: f64, keys: &[u8]| -> Notes {
        let starts = (0..).map(|index| first + spacing * f64::from(index) + 0.02);
        starts.zip(keys).map(|(start, key)| (start..start + length, *key)).collect()
    };
    let between_harmonics = |hz: f64, key: u8| {
        let number = hz / key_hz(key.into());
        (number - number.round()).abs() > 0.15
    };
    let tests: [(&str, Notes, IsNoise); 4] = [
        ("1, sine sweep", notes(2.0, 0.25, 0.1, &[24; 100]), &|hz, _, sine| {
            (hz - sine).abs() > 100.0 + 0.1 * sine
        }),
        (
            "2, FM piano",
            notes(34.0, 0.25, 0.2, &[89, 90, 91, 92, 93, 92, 91, 90]),
            &|hz, key, _| between_harmonics(hz, key),
        ),
        ("3, bass", notes(43.0, 1.0, 0.9, &Vec::from_iter(51..=65)), &|hz, _, _| hz > 12_000.0),
        ("4, timpani", notes(60.0, 1.5, 0.5, &[50, 46, 42, 38, 34, 30, 26]), &|hz, key, _| {
            hz > image_hz[usize::from(key)]
        }),
    ];
    let mut is_met = true;
    for (name, notes, is_noise) in tests {
        let [ours, theirs] =
            takes.each_ref().map(|take| noise_db(&notes, is_noise, |time, _| take.spectrum(time)));
        println!("{name}: {ours:.1} dB; FluidSynth {theirs:.1} dB");
        // The bass has no band to itself that is free of its own hiss, which is no fault to keep.
        let stored =
            |time: Range<f64>, key| ideal(key).spectrum(0.02..0.02 + time.end - time.start);
        let own = name.starts_with('3').then(|| noise_db(&notes, is_noise, stored));
        own.into_iter().for_each(|own| println!("    the samples themselves: {own:.1} dB"));
        is_met &= ours <= own.map_or(theirs, |own| own.max(theirs));
    }
    Ok(is_met)
}
