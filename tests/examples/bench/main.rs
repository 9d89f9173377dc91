//! Parlour beside FluidSynth, rustysynth and ymfm, in one run. `cargo xtask bench` runs it.

mod engine;
mod fluid;
mod hosted;
#[cfg(unix)]
mod songs;
mod voices;

use anyhow::{Result, bail};
use cpu_time::ThreadTime;
use parlour_tests::measure::percentile;

const RATE_HZ: f64 = 48_000.0;
const BLOCK_FRAMES: usize = 512;

/// What a figure should be.
#[derive(Clone, Copy)]
enum Goal {
    AtLeast(f64),
    AtMost(f64),
    None,
}

fn report(what: &str, figure: f64, unit: &str, goal: Goal) {
    let verdict = |words: &str, bound: f64, is_met| {
        format!("{words} {bound}: {}", if is_met { "met" } else { "MISSED" })
    };
    let verdict = match goal {
        Goal::AtLeast(bound) => verdict("at least", bound, figure >= bound),
        Goal::AtMost(bound) => verdict("at most", bound, figure <= bound),
        Goal::None => String::new(),
    };
    println!("{what:62} {figure:9.3} {unit:4} {verdict}");
}

fn cpu_seconds(work: impl FnOnce()) -> f64 {
    let start = ThreadTime::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The median of what each returns. Taking turns gives all the same share of the machine's moods.
fn in_turns<const COUNT: usize>(
    rounds: usize,
    mut works: [&mut dyn FnMut() -> f64; COUNT],
) -> [f64; COUNT] {
    let rounds: Vec<_> = (0..rounds).map(|_| works.each_mut().map(|work| work())).collect();
    std::array::from_fn(|index| percentile(rounds.iter().map(|round| round[index]), 0.5))
}

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [songs, wanted @ ..] = &arguments[..] else { bail!("expected SONGS [PART...]") };
    // The plugin is first, so that its first instance is the process's.
    let parts: &[(&str, &dyn Fn() -> Result<()>)] = &[
        ("plugin", &hosted::measure),
        ("voices", &voices::measure),
        ("engine", &engine::measure),
        #[cfg(unix)]
        ("songs", &|| songs::measure(songs.as_ref())),
    ];
    for (name, part) in parts {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n== {name}, {}", if *name == "songs" { songs } else { "48 kHz" });
            part()?;
        }
    }
    Ok(())
}
