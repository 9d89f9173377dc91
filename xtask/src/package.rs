//! Packs what a user needs into one archive.

mod archive;
mod licences;

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::install::BUNDLES;
use crate::workspace::Workspace;
use archive::Format;

/// They keep their places, so that the manual's links work.
const FROM_THE_CHECKOUT: [&str; 5] =
    ["README.md", "docs", "presets/data", "LICENSE-MIT", "LICENSE-APACHE"];

/// Packs the bundles and the command as they were last built.
pub fn pack(workspace: &Workspace) -> Result<()> {
    let folder = workspace.target.join("package");
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    let notices = tempfile::tempdir_in(&folder)?;
    let third_party = notices.path().join("licences");
    fs::write(&third_party, licences::gather()?)?;

    let command = format!("parlour{EXE_SUFFIX}");
    let mut contents = vec![
        (command.as_str(), workspace.target.join("release").join(&command)),
        ("INSTALL.md", "xtask/INSTALL.md".into()),
        ("THIRD-PARTY-LICENSES.txt", third_party),
    ];
    contents.extend(BUNDLES.map(|name| (name, workspace.bundled().join(name))));
    contents.extend(FROM_THE_CHECKOUT.map(|name| (name, Path::new(name).to_owned())));

    let name = format!("parlour-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
    let format = if cfg!(windows) { Format::Zip } else { Format::TarGz };
    println!("Packed {}", archive::write(&folder, &name, format, &contents)?.display());
    Ok(())
}
