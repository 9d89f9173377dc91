//! Every tone that a note can play: the factory's, the user's, those loaded from files, and the one
//! that the DS sliders make.

use std::sync::Arc;

use crate::assigner::ToneStamp;
use crate::collection::{Collection, FmSound, Sound};
use crate::midi::{Key, Part};
use crate::panel::{self, Selection};
use crate::parameters::{Parameter, PartParameter, Settings};
use crate::state::UserTone;
use crate::tone::{
    FmTone, Kit, Regions, SampledTone, SoundBank, ToneFamily, ToneId, ToneRef, USER_TONES,
};

/// A collection has an edit number for each variation of its bank, then one for each part.
const VARIATIONS: u32 = 128;

/// All that decides which tone a part plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pick {
    pub part: Part,
    pub selection: Selection,
    pub variation: u8,
}

impl Pick {
    pub fn of(part: Part, settings: &Settings) -> Self {
        let variation = settings.get(Parameter::Part(part, PartParameter::Variation)) as u8;
        Self { part, selection: Selection::of(part, settings), variation }
    }
}

/// What one voice channel can play.
#[derive(Clone, Copy, Debug)]
pub enum Voice<'a> {
    /// With the key that it always sounds, if any.
    Fm(&'a FmTone, Option<Key>),
    Zones(&'a SampledTone),
    Regions(&'a Regions),
}

impl<'a> Voice<'a> {
    /// What a loaded sound plays on a key.
    pub fn of(sound: &'a Sound, key: Key) -> Option<Self> {
        let fm = |sound: &'a FmSound| Self::Fm(&sound.tone, sound.fixed_key);
        match sound {
            Sound::Fm(sound) => Some(fm(sound)),
            Sound::Sampled(regions) => Some(Self::Regions(regions)),
            Sound::FmKit(drums) => drums.get(&key).map(fm),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Playable<'a> {
    Melody(Voice<'a>),
    /// The factory's kit, and the bank's in its place.
    Drums(&'a Kit, Option<&'a Sound>),
}

/// Each change gives a tone a new stamp, so that channels holding the old one load it again.
pub struct Shelf {
    bank: SoundBank,
    /// Never the last reference while the audio runs; see `Instrument::set_collection`.
    collection: Option<Arc<Collection>>,
    /// The first of the collection's edit numbers.
    collection_edit: u32,
    /// A copy of the state's, each with its edit number.
    user: Box<[(u32, Option<FmTone>)]>,
    /// What the sliders made when one last moved.
    ds: Option<(ToneStamp, FmTone)>,
    edits: u32,
}

impl Shelf {
    pub fn new(bank: SoundBank) -> Self {
        let user = vec![(0, None); USER_TONES].into();
        Self { bank, collection: None, collection_edit: 0, user, ds: None, edits: 0 }
    }

    pub fn collection(&self) -> Option<&Arc<Collection>> {
        self.collection.as_ref()
    }

    pub fn set_collection(&mut self, collection: Arc<Collection>) {
        (self.collection, self.collection_edit) = (Some(collection), self.next_edit());
        self.edits = self.edits.wrapping_add(VARIATIONS + Part::COUNT as u32);
    }

    pub fn find(&self, pick: Pick) -> Option<(ToneStamp, Playable<'_>)> {
        match &self.ds {
            Some((stamp, tone)) if !matches!(pick.selection, Selection::Stored(_)) => {
                Some((*stamp, Playable::Melody(Voice::Fm(tone, None))))
            }
            _ => self.stored(pick.selection.id()?, pick),
        }
    }

    /// Takes up the user's tones, and gives `changed` each one that is new.
    pub fn follow_user_tones(
        &mut self,
        tones: &[Option<UserTone>],
        mut changed: impl FnMut(ToneId),
    ) {
        for (slot, user) in tones.iter().enumerate() {
            let tone = user.as_ref().map(|user| &user.tone);
            if self.user[slot].1.as_ref() != tone {
                self.user[slot] = (self.next_edit(), tone.cloned());
                changed(ToneFamily::User.tone(slot as u8));
            }
        }
    }

    pub fn follow_sliders(&mut self, settings: &Settings) {
        let made = panel::ds_tone(settings, |id| {
            match self.stored(id, Pick::of(Part::ORCHESTRA, settings))? {
                (_, Playable::Melody(Voice::Fm(tone, _))) => Some(ToneRef::Fm(tone)),
                _ => None,
            }
        });
        let before = self.ds.as_ref().map(|(stamp, tone)| (&stamp.id, tone));
        if made.as_ref().map(|(id, tone)| (id, tone)) != before {
            let edit = self.next_edit();
            self.ds = made.map(|(id, tone)| (ToneStamp { id, edit }, tone));
        }
    }

    fn stored(&self, id: ToneId, pick: Pick) -> Option<(ToneStamp, Playable<'_>)> {
        let stamp = |edit| ToneStamp { id: Some(id), edit };
        let loaded = |offset| stamp(self.collection_edit.wrapping_add(offset));
        let melody = |sound| Voice::of(sound, Key::default()).map(Playable::Melody);
        let collection = self.collection.as_deref();
        if let Some(patch) = collection.and_then(|own| own.parts[pick.part.index()].as_ref()) {
            return Some((loaded(VARIATIONS + pick.part.index() as u32), melody(&patch.sound)?));
        }
        let patch = collection.and_then(|own| own.bank.as_ref()?.patch(id, pick.variation));
        let (edit, user) = id
            .user_slot()
            .map_or((0, None), |slot| (self.user[slot].0, self.user[slot].1.as_ref()));
        let own = user.map(ToneRef::Fm).or_else(|| self.bank.playable(id));
        Some(match (own, patch.map(|patch| &patch.sound)) {
            (Some(ToneRef::Kit(kit)), None) => (stamp(edit), Playable::Drums(kit, None)),
            (Some(ToneRef::Kit(kit)), sound) => {
                (loaded(pick.variation.into()), Playable::Drums(kit, sound))
            }
            (_, Some(sound)) => (loaded(pick.variation.into()), melody(sound)?),
            (Some(ToneRef::Fm(tone)), _) => (stamp(edit), Playable::Melody(Voice::Fm(tone, None))),
            (Some(ToneRef::Sampled(tone)), _) => {
                (stamp(edit), Playable::Melody(Voice::Zones(tone)))
            }
            (None, None) => return None,
        })
    }

    /// Never 0, which is the stamp of a tone that was never changed.
    fn next_edit(&mut self) -> u32 {
        self.edits = self.edits.wrapping_add(1).max(1);
        self.edits
    }
}
