//! Notes in the rhythm pool.

use super::{Context, Ensemble, FIRST_DRUM, Performance};
use crate::assigner::{Assignment, RhythmPool, SoundType};
use crate::bits::ones;
use crate::collection::Sound;
use crate::midi::{Key, Part};
use crate::note::Note;
use crate::shelf::Voice;
use crate::tone::Kit;

impl Ensemble {
    /// Plays the key's pad, or else the bank's drum, or else the factory's.
    pub(super) fn hit(
        &mut self,
        note: &Note,
        kit: &Kit,
        bank: Option<&Sound>,
        context: Context,
    ) -> Option<Assignment> {
        let pad = context.shelf.collection().and_then(|own| own.pads.get(&note.key));
        let loaded = pad.map(|pad| &pad.sound).or(bank).and_then(|own| Voice::of(own, note.key));
        let sound = SoundType { part: note.part, key: note.key, roll: note.roll };
        let mut performance = Performance::fixed(note, note.key);
        let assign = |ensemble: &mut Self, performance, truncate_count: Option<u8>| {
            // A bank of samples has groups of its own, which a pad is not in.
            if pad.is_some() || !matches!(bank, Some(Sound::Sampled(_))) {
                ensemble.choke_partners(kit, sound, context.now);
            } else if let Some(pads) = context.shelf.collection().map(|own| &own.pads) {
                let partners =
                    |other| pads.contains_key(&other) && are_partners(kit, other, sound.key);
                ensemble
                    .choke(context.now, |other| other.part == sound.part && partners(other.key));
            }
            let (pool, Context { mode, now, .. }) = (&mut ensemble.rhythm_pool, context);
            let assignment = match truncate_count {
                Some(count) => pool.assign(sound, count, mode, now),
                None => pool.assign_until_silent(sound, mode, now),
            };
            ensemble.perform(FIRST_DRUM + assignment.channel, performance);
            (assignment, FIRST_DRUM + assignment.channel)
        };
        let (assignment, waits_for_key_off) = match loaded {
            Some(Voice::Regions(regions)) => {
                let strike = self.strike(regions, &performance)?;
                let (assignment, channel) = assign(self, performance, None);
                self.start_regions(channel, regions, strike, context.shelf);
                (assignment, true)
            }
            Some(Voice::Fm(tone, key)) => {
                performance = Performance::fixed(note, key.unwrap_or(note.key));
                let count = kit.drum(note.key).map_or(u8::MAX / 4, |drum| drum.truncate_count);
                let (assignment, channel) = assign(self, performance, Some(count));
                self.fm.load(channel, tone);
                self.fm.start(channel, &self.playing(channel));
                (assignment, !tone.dies_away())
            }
            Some(Voice::Zones(_)) | None => {
                let drum = kit.drum(note.key)?;
                let zone = drum.sound.zone(note.key, note.velocity)?;
                let (assignment, channel) = assign(self, performance, Some(drum.truncate_count));
                self.start_zone(channel, &drum.sound, zone, drum.pan, drum.send);
                (assignment, false)
            }
        };
        self.held_drums |= u32::from(waits_for_key_off) << assignment.channel;
        Some(assignment)
    }

    /// Those of one key, or of every key.
    pub(super) fn release_drums(&mut self, part: Part, key: Option<Key>) {
        for drum in ones(self.held_drums) {
            let performance = &self.performances[FIRST_DRUM + drum];
            if performance.played_on == part && key.is_none_or(|key| key == performance.key) {
                self.held_drums &= !(1 << drum);
                self.let_go(FIRST_DRUM + drum);
            }
        }
    }

    fn choke_partners(&mut self, kit: &Kit, sound: SoundType, now: u64) {
        if kit.drum(sound.key).is_some_and(|drum| drum.choke_group.is_some()) {
            self.choke(now, |other| {
                other.part == sound.part && are_partners(kit, other.key, sound.key)
            });
        }
    }

    pub(super) fn choke(&mut self, now: u64, chosen: impl Fn(SoundType) -> bool) {
        for drum in 0..RhythmPool::CHANNELS {
            if self.rhythm_pool.sound(drum).is_some_and(&chosen) {
                self.rhythm_pool.free(drum, now);
                self.cut(FIRST_DRUM + drum);
            }
        }
    }
}

/// Whether two drums cut each other off.
fn are_partners(kit: &Kit, one: Key, other: Key) -> bool {
    let group = |key| kit.drum(key).and_then(|drum| drum.choke_group);
    one != other && group(one).is_some() && group(one) == group(other)
}
