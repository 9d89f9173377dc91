//! `cargo xtask`: builds, tests and installs Parlour.

mod install;
mod manual;
mod package;
mod prerequisites;
mod score;
mod workspace;

use std::env;
use std::path::{self, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::Result;
use clap::Parser;

use workspace::{Workspace, cargo, run};

const EVERYTHING: [&str; 2] = ["--workspace", "--all-features"];

/// Builds, tests and installs Parlour.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Build the command and both plugins, optimised
    Bundle {
        /// Accepted for habit's sake; bundles are always optimised
        #[arg(long, hide = true)]
        release: bool,
    },
    /// Bundle, then play the demo song through the built plugin into demo.wav
    Demo,
    /// Install what the tests need
    Prepare,
    /// Install what the tests need, bundle, and run every test
    Test,
    /// Bundle, then copy both plugins into this user's plugin folders
    Install,
    /// Bundle, then pack the plugins, the command, the manual and the licences in target/package
    Package {
        /// Pack what was last bundled
        #[arg(long)]
        no_build: bool,
    },
    /// Build and run Parlour as a program of its own
    Standalone {
        /// Passed on; `-- --help` lists them
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Picture every page of the editor, at 100 % and 200 %, in target/screenshots
    Screenshots,
    /// Score the General MIDI tones against FluidR3_GM, with spectrograms in target/score
    Score {
        /// Passed on, such as `--rival FILE` and `--fit`; `-- --help` lists them
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Write the manual's lists and pictures again
    Manual,
    /// Time the editor's frames
    FrameTime,
    /// Compare loaded sounds with FluidSynth and ymfm, installing FluidSynth and its banks
    Compare {
        /// Has the folders `soundfont` and `opl`; docs/measurements.md says what is in them
        corpus: PathBuf,
        /// Only some of: spec, interpolation, patches, loading, songs
        parts: Vec<String>,
    },
    /// Time Parlour beside FluidSynth, rustysynth and ymfm, and print the ratios
    Bench {
        /// Only some of: plugin, voices, engine, songs
        parts: Vec<String>,
    },
    /// Render every MIDI file in some folders and check the results
    Corpus {
        /// Searched with their subfolders
        #[arg(required_unless_present = "debian")]
        folders: Vec<PathBuf>,
        /// Also add the OpenMSX songs and the comparison with FluidSynth, installing both
        #[arg(long)]
        debian: bool,
    },
}

fn main() -> ExitCode {
    let outcome = perform(Task::parse()).inspect_err(|error| eprintln!("error: {error:#}"));
    outcome.map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn perform(task: Task) -> Result<()> {
    let started_in = env::current_dir()?;
    let workspace = Workspace::enter()?;
    match task {
        Task::Bundle { .. } => workspace.bundle(),
        Task::Demo => {
            workspace.bundle()?;
            run(workspace.tool("demo").arg("demo.wav"))
        }
        Task::Prepare => prerequisites::for_tests(&workspace.target).map(drop),
        Task::Test => test(&workspace),
        Task::Install => {
            workspace.bundle()?;
            install::install(&workspace.bundled())
        }
        Task::Package { no_build } => {
            if !no_build {
                workspace.bundle()?;
            }
            package::pack(&workspace)
        }
        Task::Standalone { options } => {
            prerequisites::for_standalone()?;
            run(cargo()
                .args(["build", "--release", "--bin", "parlour-standalone"])
                .args(EVERYTHING))?;
            run(workspace.tool("parlour-standalone").args(options))
        }
        Task::Screenshots => {
            run(workspace.example("screenshots")?.arg(workspace.target.join("screenshots")))
        }
        Task::Score { options } => score::score(&workspace, &started_in, &options),
        Task::Manual => manual::write(&workspace),
        Task::FrameTime => run(&mut workspace.example("frame_time")?),
        Task::Compare { corpus, parts } => {
            let songs = prerequisites::songs_and_peers()?;
            workspace.bundle()?;
            run(workspace.example("compare")?.arg(started_in.join(corpus)).arg(songs).args(parts))
        }
        Task::Bench { parts } => {
            let songs = prerequisites::songs_and_peers()?;
            workspace.bundle()?;
            run(workspace.example("bench")?.arg(songs).args(parts))
        }
        Task::Corpus { folders, debian } => {
            let mut corpus = workspace.tool("corpus");
            for folder in folders {
                corpus.arg(path::absolute(started_in.join(folder))?);
            }
            if debian {
                corpus.arg(prerequisites::songs_and_peer()?);
            }
            workspace.bundle()?;
            run(&mut corpus)
        }
    }
}

fn test(workspace: &Workspace) -> Result<()> {
    let python = prerequisites::for_tests(&workspace.target)?;
    workspace.bundle()?;
    // With debug assertions the plugin aborts on any allocation in the audio thread.
    // With `--tests` the dependencies get the features that they have below, and are built once.
    run(cargo().args(["build", "--lib", "--tests"]).args(EVERYTHING))?;
    run(cargo()
        .args(["test", "--no-fail-fast"])
        .args(EVERYTHING)
        .env("NICE_LOG", workspace.target.join("plugin.log")))?;
    run(Command::new(python)
        .args(["-m", "unittest", "discover", "--verbose", "--start-directory", "tests/vst3"])
        .env("PARLOUR_TARGET", &workspace.target))
}
