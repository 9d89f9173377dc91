//! Where `cargo xtask` puts what it builds.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::path::PathBuf;

fn find(relative: &str) -> PathBuf {
    let program = std::env::current_exe().expect("the running program has a path");
    let found = program.ancestors().map(|folder| folder.join(relative)).find(|path| path.exists());
    found.unwrap_or_else(|| panic!("{relative} has not been built; run `cargo xtask test`"))
}

/// The `parlour` command.
pub fn command() -> PathBuf {
    find(&format!("release/parlour{EXE_SUFFIX}"))
}

/// The CLAP plugin as shipped.
pub fn clap() -> PathBuf {
    find("bundled/Parlour.clap")
}

/// Parlour Multi, with the same assertions as [`guarded_clap`].
pub fn guarded_multi_clap() -> PathBuf {
    find(&format!("debug/{DLL_PREFIX}parlour_multi{DLL_SUFFIX}"))
}

/// The CLAP plugin with debug assertions, which aborts if its audio thread allocates or frees.
pub fn guarded_clap() -> PathBuf {
    find(&format!("debug/{DLL_PREFIX}parlour_stereo{DLL_SUFFIX}"))
}
