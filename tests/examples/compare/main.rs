//! Loaded sounds beside FluidSynth and ymfm. `cargo xtask compare` runs it.

mod interpolation;
mod loading;
mod patches;
mod songs;
mod specification;
#[path = "../../ymf262/mod.rs"]
mod ymf262;

use std::path::Path;

use anyhow::{Result, bail, ensure};

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [corpus, songs, wanted @ ..] = &arguments[..] else {
        bail!("expected CORPUS SONGS [PART...]")
    };
    let (fonts, patches) = (Path::new(corpus).join("soundfont"), Path::new(corpus).join("opl"));
    // Each says whether its goal is met. Loading is first, while the process is still small.
    let parts: [(&str, &dyn Fn() -> Result<bool>); 5] = [
        ("loading", &loading::measure),
        ("spec", &|| specification::compare(&fonts)),
        ("interpolation", &|| interpolation::compare(&fonts)),
        ("patches", &|| patches::compare(&patches)),
        ("songs", &|| songs::compare(songs.as_ref())),
    ];
    let mut missed = Vec::new();
    for (name, part) in parts {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n== {name}");
            missed.extend((!part()?).then_some(name));
        }
    }
    ensure!(missed.is_empty(), "missed: {}", missed.join(", "));
    Ok(())
}
