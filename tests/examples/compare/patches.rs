//! Loads every FM file, and plays each SBI patch beside ymfm.

use std::path::Path;

use anyhow::{Context, Result};
use parlour_dsp::midi::Part;
use parlour_presets::sounds::{self, Progress, Slot};
use parlour_tests::measure::percentile;

use crate::ymf262;

const KEYS: [u8; 4] = [40, 53, 62, 75];
/// For nine tenths of the differences, in decibels.
const GOAL: f64 = 3.0;

pub fn compare(folder: &Path) -> Result<bool> {
    let mut files: Vec<_> =
        std::fs::read_dir(folder)?.flatten().map(|entry| entry.path()).collect();
    files.sort();
    let mut is_met = true;
    for file in files {
        let name = file.file_name().unwrap_or_default().display().to_string();
        let slot = match file.extension().and_then(|extension| extension.to_str()) {
            Some("sbi") => Slot::Part(Part::ORCHESTRA),
            Some("op2" | "wopl") => Slot::Bank,
            _ => continue,
        };
        let loaded =
            sounds::open(slot, &file, &Progress::default()).with_context(|| name.clone())?;
        if slot == Slot::Bank {
            let bank = sounds::bank(&file)?;
            println!("{name}: {} programs, {} kits", bank.programs.len(), bank.kits.len());
            loaded.warnings.iter().for_each(|warning| println!("    {warning}"));
            continue;
        }
        let all = KEYS.map(|key| ymf262::differences(&file, key));
        let envelope: Vec<_> = all.iter().flat_map(|own| own.envelope.clone()).collect();
        let spectrum: Vec<_> = all.iter().flat_map(|own| own.spectrum.clone()).collect();
        let [envelope, spectrum] = [envelope, spectrum]
            .map(|own| [0.5, 0.9, 1.0].map(|share| percentile(own.clone(), share)));
        println!(
            "{name}: median, 90 % and worst: envelope {envelope:.1?} dB, spectrum {spectrum:.1?} dB"
        );
        is_met &= envelope[1] < GOAL && spectrum[1] < GOAL;
    }
    Ok(is_met)
}
