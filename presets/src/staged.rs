//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::{Builder, NamedTempFile};

/// A file being written beside its destination. Dropping it leaves the destination as it was.
pub struct Staged {
    destination: PathBuf,
    temporary: NamedTempFile,
    syncs: bool,
}

/// Writes a whole text file.
pub fn write_text(destination: &Path, text: &str) -> Result<()> {
    write_bytes(destination, text.as_bytes())
}

/// Writes any whole file.
pub fn write_bytes(destination: &Path, bytes: &[u8]) -> Result<()> {
    let staged = Staged::new(destination)?;
    staged.file()?.write_all(bytes).with_context(|| staged.failure())?;
    staged.commit()
}

impl Staged {
    /// Opens a temporary file for `destination`, whose folder must exist.
    pub fn new(destination: &Path) -> Result<Self> {
        // A link is written through, not replaced.
        let destination = destination.canonicalize().unwrap_or_else(|_| destination.to_owned());
        let existing = fs::metadata(&destination).ok();
        let shown = destination.display();
        ensure!(
            existing.as_ref().is_none_or(fs::Metadata::is_file),
            "{shown}: not an ordinary file"
        );
        let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        ensure!(folder.is_dir(), "{shown}: the folder {} does not exist", folder.display());

        // Made by hand, because a temporary file's usual permissions are for its owner only.
        let temporary = Builder::new()
            .prefix(".parlour-")
            .make_in(folder, |path| File::create_new(path))
            .with_context(|| format!("{shown}: cannot write there"))?;
        if let Some(existing) = existing {
            // Some file systems have no permissions to keep.
            let _ = temporary.as_file().set_permissions(existing.permissions());
        }
        Ok(Self { destination, temporary, syncs: true })
    }

    /// Lets `commit` return before the file has reached the disk, so a power cut may lose it. This
    /// is for audio, which is slow to wait for and can be rendered again.
    #[must_use]
    pub fn without_sync(self) -> Self {
        Self { syncs: false, ..self }
    }

    /// A handle to write through.
    pub fn file(&self) -> Result<File> {
        self.temporary.as_file().try_clone().with_context(|| self.failure())
    }

    /// The start of a message about a failed write.
    pub fn failure(&self) -> String {
        format!("{}: cannot write it", self.destination.display())
    }

    /// Puts the file in place. After a power cut there is the old file or the new one, whole.
    pub fn commit(self) -> Result<()> {
        let failure = self.failure();
        if self.syncs {
            sync(self.temporary.as_file()).with_context(|| failure.clone())?;
        }
        let folder = self.temporary.path().parent().filter(|_| self.syncs).map(File::open);
        self.temporary.persist(&self.destination).map_err(|error| error.error).context(failure)?;
        // This makes the new name last. Windows opens no folders, and the file is whole without it.
        if let Some(Ok(folder)) = folder {
            let _ = folder.sync_all();
        }
        Ok(())
    }
}

/// Some network and user-space file systems cannot sync, and must still be saved to.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) => {
            Ok(())
        }
        outcome => outcome,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_destination_changes_only_at_the_commit_and_nothing_is_left_beside_it() -> Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("曲.toml");
        write_text(&path, "old")?;
        for (commits, expected) in [(false, "old"), (true, "new")] {
            let staged = Staged::new(&path)?;
            staged.file()?.write_all(b"new")?;
            assert_eq!(fs::read_to_string(&path)?, "old");
            if commits {
                staged.commit()?;
            } else {
                drop(staged);
            }
            assert_eq!(fs::read_to_string(&path)?, expected);
            assert_eq!(fs::read_dir(folder.path())?.count(), 1);
        }
        Ok(())
    }
}
