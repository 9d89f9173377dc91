//! The time and the memory that a large bank takes.

use std::time::Instant;

use anyhow::Result;
use parlour_presets::sounds::{self, Progress, Slot};
use parlour_tests::peers::{FLUID_R3, resident_bytes};

pub fn measure() -> Result<bool> {
    let open = || sounds::open(Slot::Bank, FLUID_R3.as_ref(), &Progress::default());
    let ([before, _], start) = (resident_bytes()?, Instant::now());
    let _bank = open()?;
    let (seconds, [_, peak]) = (start.elapsed().as_secs_f64(), resident_bytes()?);
    let start = Instant::now();
    let _shared = open()?;
    let share = (peak - before) / std::fs::metadata(FLUID_R3)?.len() as f64;
    println!("FluidR3_GM: {seconds:.3} s, and at most {share:.3} times its size in memory");
    println!("A second instance: {:.6} s", start.elapsed().as_secs_f64());
    Ok(seconds < 1.0 && share <= 1.2)
}
