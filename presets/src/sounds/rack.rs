//! The files in use, and those that should be.

use std::collections::BTreeMap;
use std::sync::Arc;

use parlour_dsp::collection::Collection;

use super::content::Content;
use super::{Loaded, Progress, Slot, Source, Sources, restore, scala};

/// What is in a slot.
#[derive(Clone, Debug)]
pub enum Entry {
    /// A file that plays.
    Ready(Arc<Loaded>),
    /// One that does not, and why. It is still saved, so that nothing is lost.
    Failed(Source, String),
}

impl Entry {
    /// Restores a stored file. The lines are for the user, and name it.
    pub fn restore(slot: Slot, source: &Source, progress: &Progress) -> (Self, Vec<String>) {
        let path = source.path.display();
        match restore(slot, source, progress) {
            Ok(loaded) => {
                let changed = source.hash.is_some_and(|hash| loaded.source.hash != Some(hash));
                let line = changed.then(|| format!("{path}: it has changed since it was chosen"));
                (Self::Ready(loaded), line.into_iter().collect())
            }
            Err(error) => {
                (Self::Failed(source.clone(), error.to_string()), vec![format!("{path}: {error}")])
            }
        }
    }

    /// What a project stores of it.
    pub fn source(&self) -> &Source {
        match self {
            Self::Ready(loaded) => &loaded.source,
            Self::Failed(source, _) => source,
        }
    }
}

/// An entry for each slot that has one. Cloning shares the sounds.
#[derive(Clone, Debug, Default)]
pub struct Rack {
    /// The entries.
    pub entries: BTreeMap<Slot, Entry>,
}

impl Rack {
    /// What a project stores.
    pub fn sources(&self) -> Sources {
        self.entries.iter().map(|(slot, entry)| (*slot, entry.source().clone())).collect()
    }

    /// What the instrument plays.
    pub fn collection(&self) -> Collection {
        let (mut collection, mut scale, mut keymap) = (Collection::default(), None, None);
        for (slot, entry) in &self.entries {
            let Entry::Ready(loaded) = entry else { continue };
            match (slot, &loaded.content) {
                (_, Content::Bank(bank)) => collection.bank = Some(Arc::clone(bank)),
                (_, Content::Scale(own)) => scale = Some(own),
                (_, Content::Keymap(own)) => keymap = Some(own),
                (Slot::Part(part), Content::Patch(patch)) => {
                    collection.parts[part.index()] = Some(Arc::clone(patch));
                }
                (Slot::Pad(key), Content::Patch(patch)) => {
                    collection.pads.insert(*key, Arc::clone(patch));
                }
                (_, Content::Patch(_)) => {}
            }
        }
        if scale.is_some() || keymap.is_some() {
            collection.scale = Some(Box::new(scala::pitches(scale, keymap)));
        }
        collection
    }
}
