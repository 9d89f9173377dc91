//! Renders the factory kits' sounds, so that no instance has to wait for that.

#[allow(dead_code, reason = "placing the drums is left to the library")]
#[path = "src/kit/render/mod.rs"]
mod render;

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

/// In the order of the tone list.
const KITS: [&str; 3] = ["standard", "home-keyboard", "analogue"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=data/kits");
    let output = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo names no OUT_DIR")?);
    let mut code = String::new();
    for kit in KITS {
        let path = env::current_dir()?.join(format!("data/kits/{kit}.toml"));
        let recipes: render::Recipes = toml::from_str(&fs::read_to_string(&path)?)?;
        let sounds = render::record_all(recipes.sound)
            .map_err(|(name, problem)| format!("{kit}, {name}: {problem}"))?;
        writeln!(code, "Baked {{ recipes: include_str!({path:?}), recordings: &[")?;
        let all =
            sounds.iter().flat_map(|(name, layers)| layers.iter().map(move |layer| (name, layer)));
        for (index, (name, render::Recording { touch, samples, rate_hz, gain })) in all.enumerate()
        {
            let file = output.join(format!("{kit}-{index}.pcm"));
            fs::write(
                &file,
                Vec::from_iter(samples.iter().flat_map(|sample| sample.to_le_bytes())),
            )?;
            writeln!(
                code,
                "({name:?}, Recording {{ touch: {touch:?}, samples: include_bytes!({file:?}), rate_hz: {rate_hz}, gain: {gain:?} }}),"
            )?;
        }
        writeln!(code, "] }},")?;
    }
    Ok(fs::write(output.join("kits.rs"), format!("[{code}]"))?)
}
