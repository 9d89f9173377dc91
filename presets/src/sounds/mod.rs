//! Other people's sound files: SoundFonts, SFZ, samples, FM patches and tunings.
//!
//! [`open`] reads a file for a [`Slot`], and [`restore`] what a project stored of one. A [`Rack`]
//! holds the results and makes the instrument's `Collection` of them. None of it is for the audio
//! thread.

mod audio;
mod cache;
mod chunks;
mod content;
mod files;
mod markers;
mod opl;
mod rack;
mod report;
mod scala;
mod sf2;
mod sfz;
mod source;

use std::path::{self, Path};
use std::sync::Arc;

use parlour_dsp::UserTone;
use parlour_dsp::collection::Bank;

use content::{Content, Role};
use files::{Files, Limit};
pub use opl::{from_sbi, to_sbi};
pub use rack::{Entry, Rack};
use report::Warnings;
pub use report::{Progress, SoundError};
pub use source::{Slot, Source, Sources};
pub(crate) use source::{SourcesDocument, read_sources, write_sources};

/// A file that has been read. Instances that load the same file share one.
#[derive(Debug)]
pub struct Loaded {
    /// What a project stores of it.
    pub source: Source,
    /// What was left out or guessed, a line for each kind of thing.
    pub warnings: Vec<String>,
    content: Content,
    role: Role,
    /// The files on disk as they were when read.
    stamps: Vec<files::Stamp>,
}

/// Reads a file for a slot.
pub fn open(slot: Slot, path: &Path, progress: &Progress) -> Result<Arc<Loaded>, SoundError> {
    let (role, path) = (Role::of(slot), path::absolute(path)?);
    let is_same = |loaded: &Loaded| {
        let unchanged = !loaded.stamps.is_empty() && loaded.stamps.iter().all(files::Stamp::holds);
        loaded.role == role && loaded.source.path == path && unchanged
    };
    cache::find_or(is_same, || read(role, Files::on_disk(&path, progress)))
}

/// Reads what a project stored: the embedded copy, or else the file that it refers to.
pub fn restore(
    slot: Slot,
    source: &Source,
    progress: &Progress,
) -> Result<Arc<Loaded>, SoundError> {
    let (role, Some(embedded)) = (Role::of(slot), &source.embedded) else {
        return open(slot, &source.path, progress);
    };
    let is_same = |loaded: &Loaded| loaded.role == role && loaded.source == *source;
    cache::find_or(is_same, || read(role, Files::embedded(&source.path, embedded, progress)))
}

/// Reads a General MIDI bank, without its warnings.
pub fn bank(path: &Path) -> Result<Arc<Bank>, SoundError> {
    match &open(Slot::Bank, path, &Progress::default())?.content {
        Content::Bank(bank) => Ok(Arc::clone(bank)),
        _ => Err(SoundError::invalid("it is not a bank")),
    }
}

/// Reads an SBI file as a user tone.
pub(crate) fn sbi(path: &Path) -> Result<UserTone, SoundError> {
    from_sbi(Files::on_disk(path, &Progress::default()).main(Limit::megabytes(1))?.bytes())
}

fn read(role: Role, mut files: Files) -> Result<Loaded, SoundError> {
    let mut warnings = Warnings::default();
    let content = content::read(role, &mut files, &mut warnings)?;
    let (source, stamps) = files.finish();
    Ok(Loaded { source, warnings: warnings.lines(), content, role, stamps })
}
