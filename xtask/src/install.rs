//! Copies the bundles into the user's plugin folders.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result};

/// A CLAP and then a VST3 bundle of each plugin.
pub const BUNDLES: [&str; 4] =
    ["Parlour.clap", "Parlour.vst3", "Parlour Multi.clap", "Parlour Multi.vst3"];

/// The per-user folders that the CLAP and VST3 specifications name.
fn folders() -> Result<[PathBuf; 2]> {
    let home = || env::home_dir().context("cannot find the home folder");
    Ok(if cfg!(target_os = "windows") {
        let local = env::var_os("LOCALAPPDATA").context("LOCALAPPDATA is not set")?;
        ["CLAP", "VST3"].map(|format| Path::new(&local).join("Programs/Common").join(format))
    } else if cfg!(target_os = "macos") {
        let plugins = home()?.join("Library/Audio/Plug-Ins");
        ["CLAP", "VST3"].map(|format| plugins.join(format))
    } else {
        [home()?.join(".clap"), home()?.join(".vst3")]
    })
}

pub fn install(bundled: &Path) -> Result<()> {
    let folders = folders()?;
    for (name, folder) in BUNDLES.into_iter().zip(folders.iter().cycle()) {
        let destination = folder.join(name);
        fs::create_dir_all(folder)
            .and_then(|()| copy(&bundled.join(name), &destination))
            .with_context(|| format!("cannot install {}", destination.display()))?;
        println!("Installed {}", destination.display());
    }
    Ok(())
}

/// Each file is renamed into place: writing over a plugin would crash a host that has it open.
fn copy(source: &Path, destination: &Path) -> io::Result<()> {
    if source.is_file() {
        let staged = destination.with_added_extension("new");
        fs::copy(source, &staged)?;
        return fs::rename(staged, destination);
    }
    fs::create_dir_all(destination)?;
    fs::read_dir(source)?.try_for_each(|entry| {
        let entry = entry?;
        copy(&entry.path(), &destination.join(entry.file_name()))
    })
}
