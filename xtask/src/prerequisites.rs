//! Installs what the tests need beside Rust, or names the one command that would.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, bail, ensure};

use crate::workspace::run;

const OPENMSX: &str = "/usr/share/games/openttd/baseset/openmsx";
const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

/// A Debian package, what it is in words, and whether it is there.
type Need = (&'static str, &'static str, bool);

pub fn succeeds(program: impl AsRef<Path>, arguments: &[&str]) -> bool {
    let mut command = Command::new(program.as_ref());
    command.args(arguments).stdout(Stdio::null()).stderr(Stdio::null());
    command.status().is_ok_and(|status| status.success())
}

/// Returns a Python that has the VST3 test host.
pub fn for_tests(target: &Path) -> Result<PathBuf> {
    let loads = |library: &str| {
        !cfg!(target_os = "linux")
            || succeeds(PYTHON, &["-c", &format!("import ctypes; ctypes.CDLL('{library}')")])
    };
    let has = |program: &str| {
        !cfg!(target_os = "linux") || succeeds("sh", &["-c", &format!("command -v {program}")])
    };
    provide(&[
        ("g++", "a C++ compiler", cfg!(windows) || succeeds("c++", &["--version"])),
        ("python3-venv", "Python 3 with venv", succeeds(PYTHON, &["-c", "import venv, ensurepip"])),
        ("libgl1", "the OpenGL library", loads("libGL.so.1")),
        ("libatomic1", "the atomic library", loads("libatomic.so.1")),
        ("xvfb", "Xvfb", has("Xvfb")),
        ("xauth", "xauth", has("xauth")),
        ("xdotool", "xdotool", has("xdotool")),
        ("openbox", "Openbox", has("openbox")),
        ("libglx-mesa0", "Mesa's OpenGL", loads("libGLX_mesa.so.0")),
        ("libegl1", "the EGL library", loads("libEGL.so.1")),
        ("libx11-xcb1", "the X11 XCB library", loads("libX11-xcb.so.1")),
    ])?;
    for_standalone()?;

    let environment = target.join("python");
    let python = environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !succeeds(&python, &["-m", "pip", "--version"]) {
        run(Command::new(PYTHON).args(["-m", "venv", "--clear"]).arg(&environment))?;
    }
    run(Command::new(&python)
        .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"])
        .args(["--requirement", "tests/vst3/requirements.txt"]))?;
    Ok(python)
}

pub fn for_standalone() -> Result<()> {
    let finds = |argument| !cfg!(target_os = "linux") || succeeds("pkg-config", &[argument]);
    provide(&[
        ("pkg-config", "pkg-config", finds("--version")),
        ("libasound2-dev", "the ALSA headers", finds("alsa")),
        ("libjack-jackd2-dev", "the JACK headers", finds("jack")),
    ])
}

/// Returns the folder of the OpenMSX songs.
pub fn songs_and_peer() -> Result<PathBuf> {
    provide(&[
        ("openttd-openmsx", "the OpenMSX songs", Path::new(OPENMSX).is_dir()),
        ("fluidsynth", "FluidSynth", succeeds("fluidsynth", &["--version"])),
        (
            "timgm6mb-soundfont",
            "TimGM6mb",
            Path::new("/usr/share/sounds/sf2/TimGM6mb.sf2").is_file(),
        ),
    ])?;
    Ok(OPENMSX.into())
}

/// The same, with FluidR3_GM, FluidSynth's library and a compiler for ymfm.
pub fn songs_and_peers() -> Result<PathBuf> {
    let has_bank = Path::new("/usr/share/sounds/sf2/FluidR3_GM.sf2").is_file();
    provide(&[
        ("fluid-soundfont-gm", "FluidR3_GM", has_bank),
        ("g++", "a C++ compiler", succeeds("c++", &["--version"])),
    ])?;
    songs_and_peer()
}

pub fn provide(needs: &[Need]) -> Result<()> {
    let missing = needs.iter().filter(|(_, _, present)| !present);
    let (packages, words): (Vec<_>, Vec<_>) =
        missing.map(|&(package, words, _)| (package, words)).unzip();
    if packages.is_empty() {
        return Ok(());
    }
    let words = words.join(", ");
    ensure!(succeeds("apt-get", &["--version"]), "install {words}, then try again");
    let script = format!(
        "apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends {}",
        packages.join(" ")
    );
    if succeeds("sh", &["-c", "test $(id -u) = 0"]) {
        run(Command::new("sh").args(["-c", &script]))
    } else if succeeds("sudo", &["--non-interactive", "true"]) {
        run(Command::new("sudo").args(["sh", "-c", &script]))
    } else {
        bail!("this needs {words}. Run this command, then try again:\n\n    sudo sh -c '{script}'")
    }
}
