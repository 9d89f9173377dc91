//! The workspace's folders, and running cargo in it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub struct Workspace {
    pub target: PathBuf,
}

pub fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // `cargo run` describes xtask itself in these. Build scripts that watch them would be run
    // again whenever a build switches between xtask and plain cargo.
    let inherited = env::vars_os().map(|(name, _)| name);
    for name in inherited.filter(|name| {
        ["CARGO_PKG_", "CARGO_MANIFEST_"]
            .iter()
            .any(|start| name.to_string_lossy().starts_with(start))
    }) {
        command.env_remove(name);
    }
    command
}

pub fn run(command: &mut Command) -> Result<()> {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let shown = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let status = command.status().with_context(|| format!("cannot start `{shown}`"))?;
    ensure!(status.success(), "`{shown}` failed ({status})");
    Ok(())
}

impl Workspace {
    /// Makes the workspace's root the current folder.
    pub fn enter() -> Result<Self> {
        let manifest = env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
        env::set_current_dir(Path::new(&manifest).join(".."))?;
        let output = cargo().args(["metadata", "--no-deps", "--format-version=1"]).output()?;
        let metadata: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        let target =
            metadata["target_directory"].as_str().context("cargo named no target folder")?;
        Ok(Self { target: target.into() })
    }

    pub fn bundled(&self) -> PathBuf {
        self.target.join("bundled")
    }

    /// The whole workspace is built at once, so that every package sees the same features of its
    /// dependencies and none is compiled twice.
    pub fn bundle(&self) -> Result<()> {
        run(cargo().args(["build", "--release", "--workspace", "--exclude", "xtask"]))?;
        ["parlour-stereo", "parlour-multi"].into_iter().try_for_each(|package| {
            nice_plug_xtask::bundle(&self.target, package, &["--release".to_owned()], false)
        })
    }

    /// Builds an example, optimised.
    pub fn example(&self, name: &str) -> Result<Command> {
        run(cargo().args(["build", "--release", "--workspace", "--example", name]))?;
        Ok(self.tool(&format!("examples/{name}")))
    }

    /// An optimised program that has been built.
    pub fn tool(&self, name: &str) -> Command {
        Command::new(self.target.join("release").join(name))
    }
}
