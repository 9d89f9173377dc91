//! What the editor shows of the channels.

use super::{Ensemble, FIRST_DRUM};
use crate::assigner::ToneStamp;
use crate::status::{ChannelStatus, Status};

/// A drum's key is lit for the loud part of its sound.
const LIT_DRUM_LEVEL: f32 = 0.004;

impl Ensemble {
    /// Fills in the keys, the levels and the pools.
    pub fn describe(&self, status: &mut Status) {
        (status.notes, status.skipped_loads) = self.counts;
        for (channel, shown) in status.channels.iter_mut().enumerate() {
            let Some(ToneStamp { id, .. }) = self.tone_pool.tone(channel) else { continue };
            let sounding = self.tone_pool.sounding().contains(channel);
            *shown =
                if sounding { ChannelStatus::Sounding(id) } else { ChannelStatus::Resting(id) };
        }
        for note in self.tone_pool.held().iter().map(|channel| &self.performances[channel]) {
            status.keys[note.part.index()].insert(note.key);
        }
        for channel in self.sounding() {
            let note = &self.performances[channel];
            let level = self.fm.level(channel) + self.readout.level(channel);
            status.levels[note.part.index()] = status.levels[note.part.index()].hypot(level);
            if let Some(drum) = channel.checked_sub(FIRST_DRUM) {
                status.drum_channels[drum] = true;
                if level > LIT_DRUM_LEVEL {
                    status.keys[note.part.index()].insert(note.key);
                }
            }
        }
    }
}
