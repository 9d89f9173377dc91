//! Writes files and folders into an archive.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

#[derive(Clone, Copy)]
pub enum Format {
    TarGz,
    Zip,
}

/// A file's path in the archive, with `/` on every system, and where it is now.
type Member = (String, PathBuf);

/// Writes the archive `name` into `folder`, whole or not at all, and returns its path. It unpacks
/// to one folder of that name, which holds each file or folder of `contents` under the name given.
pub fn write(
    folder: &Path,
    name: &str,
    format: Format,
    contents: &[(&str, PathBuf)],
) -> Result<PathBuf> {
    let members = members(name, contents)?;
    // Made by hand, because a temporary file's usual permissions are for its owner only.
    let staged = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    let (extension, outcome) = match format {
        Format::TarGz => ("tar.gz", write_tar(staged.as_file(), &members)),
        Format::Zip => ("zip", write_zip(staged.as_file(), &members)),
    };
    let path = folder.join(format!("{name}.{extension}"));
    outcome
        .and_then(|()| staged.as_file().sync_all())
        .and_then(|()| staged.persist(&path).map_err(|error| error.error))
        .with_context(|| format!("cannot write {}", path.display()))?;
    Ok(path)
}

fn members(root: &str, contents: &[(&str, PathBuf)]) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    for (name, source) in contents {
        for entry in WalkDir::new(source).follow_links(true).sort_by_file_name() {
            let entry = entry.with_context(|| format!("cannot pack {name}"))?;
            if entry.file_type().is_file() {
                let inside = entry.path().strip_prefix(source)?.iter();
                let inside: String = inside.map(|part| format!("/{}", part.display())).collect();
                members.push((format!("{root}/{name}{inside}"), entry.into_path()));
            }
        }
    }
    Ok(members)
}

fn write_tar(file: &File, members: &[Member]) -> io::Result<()> {
    let mut archive = tar::Builder::new(GzEncoder::new(file, Compression::default()));
    // It keeps the permission to run, but not the builder's user or umask.
    archive.mode(tar::HeaderMode::Deterministic);
    // Not every `tar` reads sparse entries.
    archive.sparse(false);
    for (name, source) in members {
        archive.append_path_with_name(source, name)?;
    }
    archive.into_inner()?.finish().map(drop)
}

fn write_zip(file: &File, members: &[Member]) -> io::Result<()> {
    let mut archive = ZipWriter::new(file);
    for (name, source) in members {
        archive.start_file(name, SimpleFileOptions::default())?;
        io::copy(&mut File::open(source)?, &mut archive)?;
    }
    archive.finish()?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use flate2::read::GzDecoder;

    use super::*;

    #[test]
    fn both_formats_hold_the_same_files_and_a_failure_keeps_the_older_archive() -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        fs::create_dir_all(folder.join("bundle/Contents"))?;
        fs::write(folder.join("bundle/Contents/library"), "code")?;
        fs::write(folder.join("notes"), "words")?;
        let contents = [("A.vst3", folder.join("bundle")), ("README", folder.join("notes"))];
        let expected = ["a-0.1/A.vst3/Contents/library: code", "a-0.1/README: words"];

        let path = write(folder, "a-0.1", Format::TarGz, &contents)?;
        assert_eq!(path, folder.join("a-0.1.tar.gz"));
        assert!(write(folder, "a-0.1", Format::TarGz, &[("B", folder.join("absent"))]).is_err());
        let mut found = Vec::new();
        for entry in tar::Archive::new(GzDecoder::new(File::open(path)?)).entries()? {
            let entry = entry?;
            let name = String::from_utf8(entry.path_bytes().into())?;
            found.push(format!("{name}: {}", io::read_to_string(entry)?));
        }
        assert_eq!(found, expected);

        let path = write(folder, "a-0.1", Format::Zip, &contents)?;
        let mut archive = zip::ZipArchive::new(File::open(path)?)?;
        assert_eq!(archive.len(), expected.len());
        for (name, text) in expected.iter().filter_map(|line| line.split_once(": ")) {
            assert_eq!(io::read_to_string(archive.by_name(name)?)?, text);
        }
        Ok(())
    }
}
