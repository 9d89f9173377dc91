//! The bytes of a sound file and of the files that it names, from disk or from a project.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use encoding_rs::WINDOWS_1252;
use symphonia::core::io::MediaSource;
use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::Xxh3;

use super::chunks::guess_text;
use super::source::{Embedded, file_name};
use super::{Progress, SoundError, Source};

/// A project embeds a file, with those it names, up to this size.
const MOST_EMBEDDED_BYTES: usize = 16 << 20;
const HEAD_BYTES: usize = 4096;
const PIECE_BYTES: usize = 1 << 20;
/// The code pages that Windows has used, besides 1252.
const CODE_PAGES: [&str; 13] = [
    "windows-1250",
    "windows-1251",
    "windows-1253",
    "windows-1254",
    "windows-1255",
    "windows-1256",
    "windows-1257",
    "windows-1258",
    "windows-874",
    "shift_jis",
    "gbk",
    "big5",
    "euc-kr",
];

/// How much of a kind of file is taken.
#[derive(Clone, Copy)]
pub struct Limit {
    pub megabytes: u64,
    /// Can refuse a file by a few parts of it, before it is read into memory.
    pub check: fn(Box<dyn MediaSource + '_>) -> Result<(), SoundError>,
}

impl Limit {
    pub const fn megabytes(megabytes: u64) -> Self {
        Self { megabytes, check: |_| Ok(()) }
    }
}

/// As much of a stretch of a file as can be read.
pub fn peek(file: &mut dyn MediaSource, at: usize, length: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(length);
    if file.seek(SeekFrom::Start(at as u64)).is_ok() {
        _ = file.take(length as u64).read_to_end(&mut bytes);
    }
    bytes
}

/// Bytes that can become 16-bit samples without being copied.
pub struct Bytes {
    words: Vec<i16>,
    length: usize,
}

impl Bytes {
    fn zeroed(length: usize) -> Self {
        Self { words: vec![0; length.div_ceil(2)], length }
    }

    pub fn bytes(&self) -> &[u8] {
        &bytemuck::cast_slice(&self.words)[..self.length]
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        &mut bytemuck::cast_slice_mut(&mut self.words)[..self.length]
    }

    /// The little-endian samples in a range of the bytes, and the index of the first of them.
    pub fn into_samples(mut self, start: usize, length: usize) -> (Vec<i16>, usize) {
        if start % 2 == 1 {
            self.bytes_mut().copy_within(start..start + length, start - 1);
        }
        self.words.truncate(start / 2 + length / 2);
        self.words.iter_mut().for_each(|word| *word = i16::from_le(*word));
        (self.words, start / 2)
    }
}

/// Enough to tell that a file is as it was.
#[derive(Debug, PartialEq, Eq)]
pub struct Stamp(PathBuf, Option<(u64, Option<SystemTime>)>);

impl Stamp {
    fn of(path: &Path) -> Self {
        Self(
            path.to_owned(),
            fs::metadata(path).ok().map(|file| (file.len(), file.modified().ok())),
        )
    }

    /// A file that was missing may since have come under another spelling.
    pub fn holds(&self) -> bool {
        self.1.is_some() && *self == Self::of(&self.0)
    }
}

pub struct Files<'a> {
    pub progress: &'a Progress,
    path: &'a Path,
    stored: Option<&'a Arc<Embedded>>,
    /// All that has been read from disk, until that is too much to embed.
    copy: Option<Embedded>,
    bytes_read: usize,
    hash: Xxh3,
    stamps: Vec<Stamp>,
    /// The entries of each folder that was searched, by their folded names.
    listings: HashMap<PathBuf, BTreeMap<String, PathBuf>>,
}

impl<'a> Files<'a> {
    pub fn on_disk(path: &'a Path, progress: &'a Progress) -> Self {
        let (hash, stamps, listings) = Default::default();
        let copy = Some(Embedded::default());
        Self { progress, path, stored: None, copy, bytes_read: 0, hash, stamps, listings }
    }

    /// Nothing is then read from disk.
    pub fn embedded(path: &'a Path, stored: &'a Arc<Embedded>, progress: &'a Progress) -> Self {
        Self { stored: Some(stored), copy: None, ..Self::on_disk(path, progress) }
    }

    pub fn name(&self) -> String {
        file_name(self.path)
    }

    /// The main file's first bytes.
    pub fn head(&self) -> Result<Vec<u8>, SoundError> {
        let mut head = Vec::new();
        match self.stored {
            Some(stored) => head.extend(stored.main.iter().take(HEAD_BYTES)),
            None => _ = open(self.path)?.0.take(HEAD_BYTES as u64).read_to_end(&mut head)?,
        }
        Ok(head)
    }

    pub fn main(&mut self, limit: Limit) -> Result<Bytes, SoundError> {
        if let Some(stored) = self.stored {
            return self.take(&stored.main, limit);
        }
        let bytes = self.read(self.path, limit, self.progress)?;
        self.copy.iter_mut().for_each(|copy| copy.main = bytes.bytes().to_vec());
        Ok(bytes)
    }

    /// A file that the main one names, from the main one's folder.
    pub fn other(&mut self, name: &str, limit: Limit) -> Result<Bytes, SoundError> {
        if let Some(stored) = self.stored {
            return self.take(stored.others.get(name).ok_or(SoundError::Missing)?, limit);
        }
        let Some(path) = spellings(name).find_map(|name| self.find(&name)) else {
            self.stamps.push(Stamp(name.into(), None));
            return Err(SoundError::Missing);
        };
        let bytes = self.read(&path, limit, &Progress::default())?;
        if let Some(copy) = &mut self.copy {
            copy.others.insert(name.to_owned(), bytes.bytes().to_vec());
        }
        Ok(bytes)
    }

    pub fn finish(self) -> (Source, Vec<Stamp>) {
        let embedded = self.stored.cloned().or(self.copy.map(Arc::new));
        (
            Source { path: self.path.to_owned(), hash: Some(self.hash.digest128()), embedded },
            self.stamps,
        )
    }

    fn take(&mut self, stored: &[u8], limit: Limit) -> Result<Bytes, SoundError> {
        (limit.check)(Box::new(Cursor::new(stored)))?;
        self.hash.update(stored);
        let mut bytes = Bytes::zeroed(stored.len());
        bytes.bytes_mut().copy_from_slice(stored);
        Ok(bytes)
    }

    fn read(
        &mut self,
        path: &Path,
        limit: Limit,
        progress: &Progress,
    ) -> Result<Bytes, SoundError> {
        let (mut file, length) = open(path)?;
        if length > limit.megabytes << 20 {
            return Err(SoundError::invalid(crate::FileError::TooLarge(limit.megabytes)));
        }
        (limit.check)(Box::new(file.try_clone()?))?;
        file.rewind()?;
        self.stamps.push(Stamp::of(path));
        let mut bytes = Bytes::zeroed(length as usize);
        for (index, piece) in bytes.bytes_mut().chunks_mut(PIECE_BYTES).enumerate() {
            progress.reach(index * PIECE_BYTES, length as usize)?;
            file.read_exact(piece)?;
            self.hash.update(piece);
        }
        self.bytes_read += bytes.length;
        self.copy.take_if(|_| self.bytes_read > MOST_EMBEDDED_BYTES);
        Ok(bytes)
    }

    /// Follows a path with either kind of slash and in any letter case.
    fn find(&mut self, name: &str) -> Option<PathBuf> {
        let folder = self.path.parent()?;
        let exact = folder.join(name.replace('\\', "/"));
        if exact.exists() {
            return Some(exact);
        }
        let mut path = folder.to_owned();
        for step in name.split(['/', '\\']).filter(|step| !step.is_empty()) {
            path = match path.join(step) {
                next if next.exists() => next,
                _ => self
                    .listings
                    .entry(path)
                    .or_insert_with_key(|path| list(path))
                    .get(&fold(step))?
                    .clone(),
            };
        }
        Some(path)
    }
}

/// Opening a pipe or a device could wait for ever.
fn open(path: &Path) -> Result<(File, u64), SoundError> {
    match fs::metadata(path)? {
        file if file.is_file() => Ok((File::open(path)?, file.len())),
        folder if folder.is_dir() => Err(SoundError::invalid("it is a folder")),
        _ => Err(SoundError::invalid("it is not an ordinary file")),
    }
}

fn fold(name: &str) -> String {
    name.trim().nfc().flat_map(char::to_lowercase).collect()
}

fn list(folder: &Path) -> BTreeMap<String, PathBuf> {
    let mut entries: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().collect();
    entries.sort_by_key(fs::DirEntry::file_name);
    let name = |entry: &fs::DirEntry| fold(&guess_text(entry.file_name().as_encoded_bytes()));
    entries.iter().map(|entry| (name(entry), entry.path())).collect()
}

/// A name as written; then as other code pages have it, in case Windows-1252 was a wrong guess; then,
/// for a path on somebody's Windows drive, its shorter and shorter ends.
fn spellings(name: &str) -> impl Iterator<Item = String> {
    let (bytes, _, is_unicode) = WINDOWS_1252.encode(name);
    let pages = CODE_PAGES.iter().filter(move |_| !name.is_ascii() && !is_unicode);
    let pages = pages.filter_map(|label| encoding_rs::Encoding::for_label(label.as_bytes()));
    let recoded = pages.map(move |page| page.decode_without_bom_handling(&bytes).0.into_owned());
    let slashes = name.match_indices(['/', '\\']).filter(|_| name.contains(':'));
    [name.to_owned()]
        .into_iter()
        .chain(recoded)
        .chain(slashes.map(|(at, _)| name[at + 1..].to_owned()))
}
