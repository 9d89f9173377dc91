//! The loudness contours of whole songs.

use std::path::Path;

use anyhow::Result;
use parlour_tests::measure::percentile;
use parlour_tests::peers::{self, FLUID_R3, TIMGM6MB};

const GOAL: f64 = 0.97;
const STEP_SECONDS: f64 = 0.05;
/// Below a song's loudest moment. Without a floor, the depth of the silences would decide.
const FLOOR_DB: f64 = 50.0;

fn correlation([one, other]: [Vec<f64>; 2]) -> f64 {
    let count = one.len().min(other.len());
    let centred = |values: &[f64]| {
        let mean = values.iter().sum::<f64>() / count as f64;
        values.iter().map(|value| value - mean).collect::<Vec<_>>()
    };
    let (one, other) = (centred(&one[..count]), centred(&other[..count]));
    let dot = |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
    dot(&one, &other) / (dot(&one, &one) * dot(&other, &other)).sqrt()
}

pub fn compare(folder: &Path) -> Result<bool> {
    let mut is_met = true;
    for bank in [TIMGM6MB, FLUID_R3].map(Path::new) {
        let mut results = Vec::new();
        for song in peers::songs(folder)? {
            let contours =
                peers::both(bank, &song, false)?.map(|take| take.contour_db(STEP_SECONDS));
            let amplitudes =
                |contour: &Vec<f64>| contour.iter().map(|level| 10f64.powf(level / 20.0)).collect();
            let floored = |contour: &Vec<f64>| {
                let floor = percentile(contour.iter().copied(), 1.0) - FLOOR_DB;
                contour.iter().map(|level| level.max(floor)).collect()
            };
            let result = [
                correlation(contours.each_ref().map(amplitudes)),
                correlation(contours.each_ref().map(floored)),
            ];
            println!(
                "{:.4} {:.4}  {}",
                result[0],
                result[1],
                song.file_stem().unwrap_or_default().display()
            );
            results.push(result);
        }
        for (index, scale) in ["amplitude", "decibels"].into_iter().enumerate() {
            let [lowest, median] =
                [0.0, 0.5].map(|share| percentile(results.iter().map(|own| own[index]), share));
            println!("{}, as {scale}: lowest {lowest:.4}, median {median:.4}", bank.display());
            // As amplitude, the chance phases of notes in unison weigh too much to set a goal by.
            is_met &= scale == "amplitude" || lowest >= GOAL;
        }
    }
    Ok(is_met)
}
