//! What a preset or a project stores of each sound file: its `[sounds]` table.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use parlour_dsp::midi::{Key, Part};
use serde::{Deserialize, Serialize};

use crate::document::{Result, mistake};

/// A preset embeds at most this much in all, so that it can always be read back.
const MOST_EMBEDDED_BYTES: usize = 128 << 20;

/// A place for a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Slot {
    /// The General MIDI bank.
    Bank,
    /// A Scala scale.
    Scale,
    /// A Scala keyboard map.
    Keymap,
    /// A part's own tone.
    Part(Part),
    /// A key of every drum kit.
    Pad(Key),
}

impl Slot {
    fn all() -> impl Iterator<Item = Self> {
        let pads = (0..128).map(|number| Self::Pad(Key::new(number)));
        [Self::Bank, Self::Scale, Self::Keymap]
            .into_iter()
            .chain(Part::all().map(Self::Part))
            .chain(pads)
    }

    /// Its key in the table.
    fn id(self) -> String {
        self.to_string().replace(' ', "")
    }
}

impl fmt::Display for Slot {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bank => formatter.write_str("bank"),
            Self::Scale => formatter.write_str("scale"),
            Self::Keymap => formatter.write_str("keymap"),
            Self::Part(part) => write!(formatter, "part {}", part.number()),
            Self::Pad(key) => write!(formatter, "pad {}", key.number()),
        }
    }
}

/// A copy of a file, and of those that it names.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Embedded {
    pub main: Vec<u8>,
    /// By their names in the main file.
    pub others: BTreeMap<String, Vec<u8>>,
}

impl Embedded {
    fn bytes(&self) -> usize {
        self.main.len() + self.others.values().map(Vec::len).sum::<usize>()
    }
}

/// Where a sound came from, and a copy of it if it is small. Cloning shares the copy.
#[derive(Clone, PartialEq, Eq)]
pub struct Source {
    /// The file.
    pub path: PathBuf,
    /// XXH3 of its bytes and of those of the files it names; a handwritten preset may have none.
    pub hash: Option<u128>,
    pub(super) embedded: Option<Arc<Embedded>>,
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.embedded.as_ref().map(|embedded| embedded.bytes());
        write!(formatter, "{} {:x?}, embedding {bytes:?} bytes", self.path.display(), self.hash)
    }
}

impl Source {
    /// Refers to a file that has not been read.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), hash: None, embedded: None }
    }

    /// Whether it plays without its file.
    pub fn is_embedded(&self) -> bool {
        self.embedded.is_some()
    }

    /// The file's name, whichever system wrote the path.
    pub fn name(&self) -> String {
        file_name(&self.path)
    }

    /// For a preset in `folder`: a relative path starts there, and a file that is missing is looked
    /// for there.
    pub fn anchor(&mut self, folder: &Path) {
        let candidates = [folder.join(&self.path), folder.join(self.name())];
        if let Some(found) =
            candidates.into_iter().find(|path| !self.is_embedded() && path.exists())
        {
            self.path = found;
        }
    }
}

pub fn file_name(path: &Path) -> String {
    path.to_string_lossy().rsplit(['/', '\\']).next().unwrap_or_default().to_owned()
}

/// The files of a preset or a project.
pub type Sources = BTreeMap<Slot, Source>;

pub type SourcesDocument = BTreeMap<String, SourceDocument>;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SourceDocument {
    path: String,
    hash: Option<String>,
    /// Base64, as in `with`.
    data: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    with: Vec<OtherDocument>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct OtherDocument {
    name: String,
    data: String,
}

pub fn write_sources(sources: &Sources) -> SourcesDocument {
    let mut room = MOST_EMBEDDED_BYTES;
    let write = |(slot, source): (&Slot, &Source)| {
        let embedded = source.embedded.as_deref().filter(|embedded| embedded.bytes() <= room);
        room -= embedded.map_or(0, Embedded::bytes);
        let others = embedded.into_iter().flat_map(|embedded| &embedded.others);
        let document = SourceDocument {
            path: source.path.to_string_lossy().into_owned(),
            hash: source.hash.map(|hash| format!("{hash:032x}")),
            data: embedded.map(|embedded| BASE64_STANDARD.encode(&embedded.main)),
            with: others
                .map(|(name, data)| OtherDocument {
                    name: name.clone(),
                    data: BASE64_STANDARD.encode(data),
                })
                .collect(),
        };
        (slot.id(), document)
    };
    sources.iter().map(write).collect()
}

pub fn read_sources(documents: &SourcesDocument) -> Result<Sources> {
    let read = |(id, document): (&String, &SourceDocument)| {
        let place = format!("[sounds.{id}]");
        let slot =
            Slot::all().find(|slot| slot.id().eq_ignore_ascii_case(id)).ok_or_else(|| {
                mistake(&place, "expected bank, scale, keymap, part1 to part16, or pad0 to pad127")
            })?;
        let hash = document.hash.as_ref().map(|hash| u128::from_str_radix(hash, 16)).transpose();
        let hash = hash.map_err(|_| mistake(&place, "the hash is not a hexadecimal number"))?;
        let decode = |data: &String| {
            BASE64_STANDARD
                .decode(data)
                .map_err(|error| mistake(&place, format!("the data is damaged: {error}")))
        };
        let others =
            document.with.iter().map(|other| Ok((other.name.clone(), decode(&other.data)?)));
        let embed =
            |data| Ok(Embedded { main: decode(data)?, others: others.collect::<Result<_>>()? });
        let embedded: Option<Result<_>> = document.data.as_ref().map(embed);
        let embedded = embedded.transpose()?.map(Arc::new);
        Ok((slot, Source { path: document.path.clone().into(), hash, embedded }))
    };
    documents.iter().map(read).collect()
}
