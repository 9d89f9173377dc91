//! Every tone that a note can play: the bank's, the user's, and the one the DS sliders make.

use crate::assigner::ToneStamp;
use crate::panel::{self, Selection};
use crate::parameters::Settings;
use crate::state::UserTone;
use crate::tone::{FmTone, SoundBank, ToneFamily, ToneId, ToneRef, USER_TONES};

/// Each change gives a tone a new stamp, so that channels holding the old one load it again.
pub struct Shelf {
    bank: SoundBank,
    /// A copy of the state's, each with its edit number.
    user: Box<[(u32, Option<FmTone>)]>,
    /// What the sliders made when one last moved.
    ds: Option<(ToneStamp, FmTone)>,
    edits: u32,
}

impl Shelf {
    pub fn new(bank: SoundBank) -> Self {
        Self { bank, user: vec![(0, None); USER_TONES].into(), ds: None, edits: 0 }
    }

    pub fn find(&self, selection: Selection) -> Option<(ToneStamp, ToneRef<'_>)> {
        match &self.ds {
            Some((stamp, tone)) if !matches!(selection, Selection::Stored(_)) => {
                Some((*stamp, ToneRef::Fm(tone)))
            }
            _ => self.stored(selection.id()?),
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
        let made = panel::ds_tone(settings, |id| self.stored(id).map(|(_, tone)| tone));
        let before = self.ds.as_ref().map(|(stamp, tone)| (&stamp.id, tone));
        if made.as_ref().map(|(id, tone)| (id, tone)) != before {
            let edit = self.next_edit();
            self.ds = made.map(|(id, tone)| (ToneStamp { id, edit }, tone));
        }
    }

    fn stored(&self, id: ToneId) -> Option<(ToneStamp, ToneRef<'_>)> {
        let (edit, user) = id
            .user_slot()
            .map_or((0, None), |slot| (self.user[slot].0, self.user[slot].1.as_ref()));
        let tone = user.map(ToneRef::Fm).or_else(|| self.bank.playable(id))?;
        Some((ToneStamp { id: Some(id), edit }, tone))
    }

    /// Never 0, which is the stamp of a tone that was never changed.
    fn next_edit(&mut self) -> u32 {
        self.edits = self.edits.wrapping_add(1).max(1);
        self.edits
    }
}
