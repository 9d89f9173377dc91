//! What a load tells: how far it is, what it left out, and why it failed.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

/// A warning names so many things, and counts the rest.
const MOST_NAMES: usize = 200;

/// Why a sound file was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SoundError {
    /// It is not there.
    #[error("there is no such file")]
    Missing,
    /// It could not be read.
    #[error("cannot read it: {0}")]
    Unreadable(io::Error),
    /// It is damaged, of the wrong kind, or past a limit.
    #[error("{0}")]
    Invalid(String),
    /// [`Progress::cancel`] was called.
    #[error("loading was cancelled")]
    Cancelled,
}

impl SoundError {
    pub(super) fn invalid(problem: impl Display) -> Self {
        Self::Invalid(problem.to_string())
    }
}

impl From<io::Error> for SoundError {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::NotFound {
            Self::Missing
        } else {
            Self::Unreadable(error)
        }
    }
}

/// Shared between a load and whoever waits for it.
#[derive(Debug, Default)]
pub struct Progress {
    thousandths: AtomicU32,
    cancelled: AtomicBool,
}

impl Progress {
    /// How much of the current file is done, from 0 to 1.
    pub fn share(&self) -> f32 {
        self.thousandths.load(Ordering::Relaxed) as f32 / 1000.0
    }

    /// Makes the load give up soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub(super) fn reach(&self, done: usize, total: usize) -> Result<(), SoundError> {
        let thousandths = done as u64 * 1000 / total.max(1) as u64;
        self.thousandths.store(thousandths as u32, Ordering::Relaxed);
        if self.cancelled.load(Ordering::Relaxed) { Err(SoundError::Cancelled) } else { Ok(()) }
    }
}

/// Problems in the order found, each with the things that have it.
#[derive(Debug, Default)]
pub struct Warnings(Vec<(&'static str, BTreeSet<String>)>);

impl Warnings {
    pub fn add(&mut self, problem: &'static str, thing: impl Display) {
        let place = self.0.iter().position(|(known, _)| *known == problem).unwrap_or_else(|| {
            self.0.push((problem, BTreeSet::new()));
            self.0.len() - 1
        });
        // A damaged file must not be able to send control codes to a terminal.
        let name =
            thing.to_string().chars().filter(|letter| !letter.is_control()).take(200).collect();
        self.0[place].1.insert(name);
    }

    pub fn lines(&self) -> Vec<String> {
        let line = |(problem, things): &(&str, BTreeSet<String>)| {
            let named: Vec<_> = things.iter().take(MOST_NAMES).map(String::as_str).collect();
            match things.len() - named.len() {
                0 => format!("{problem}: {}", named.join(", ")),
                more => format!("{problem}: {} and {more} more", named.join(", ")),
            }
        };
        self.0.iter().map(line).collect()
    }

    /// The error for a file of which nothing is left to play.
    pub fn nothing_left(&self) -> SoundError {
        let causes: String = self.lines().iter().map(|line| format!("; {line}")).collect();
        SoundError::Invalid(format!("it has nothing to play{causes}"))
    }
}
