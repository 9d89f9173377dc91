//! The waveform readout of JP2880720: every zone is read at a step worked out from its own rate.

mod kernel;
mod reader;

#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::{Buses, Lfos, Playing, Timing};
use crate::assigner::{Pool, RhythmPool, TonePool};
use crate::clock::SampleRate;
use crate::tone::Zone;
use reader::Reader;

/// Every channel of both pools, and 64 more for notes that are fading.
const READERS: usize = TonePool::CHANNELS + RhythmPool::CHANNELS + 64;

/// A channel of either pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner(pub Pool, pub usize);

/// A zone, and how its tone or drum wants it played.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub zone: &'a Zone,
    pub release_seconds: f32,
    pub pan: f32,
    pub send: f32,
}

pub struct ReadoutVoices {
    timing: Timing,
    level: Level,
    /// Never grows past its first capacity.
    readers: Vec<Reader>,
}

impl ReadoutVoices {
    pub fn new(rate: SampleRate, level: Level) -> Self {
        Self { timing: Timing::new(rate), level, readers: Vec::with_capacity(READERS) }
    }

    pub fn reset(&mut self) {
        self.readers.clear();
    }

    pub fn is_silent(&self) -> bool {
        self.readers.is_empty()
    }

    /// The amplitude of the channel's note, if it has one.
    pub fn level(&self, owner: Owner) -> Option<f32> {
        self.find(owner).map(|index| self.readers[index].level())
    }

    /// Starts a zone. The channel must have been cut.
    pub fn start(&mut self, owner: Owner, source: Source, playing: &Playing) {
        if self.readers.len() == READERS {
            // There are more readers than channels, so some are only fading.
            let fading = self.readers.iter().position(|reader| reader.owner.is_none());
            self.readers.swap_remove(fading.unwrap_or(0));
        }
        self.readers.push(Reader::new(owner, source, playing, &self.timing));
    }

    /// Follows a change of pitch or of a controller, or the key's release.
    pub fn shape(&mut self, owner: Owner, playing: &Playing) {
        if let Some(index) = self.find(owner) {
            self.readers[index].shape(playing, &self.timing);
        }
    }

    /// Fades whatever the channel is playing, and leaves it free at once.
    pub fn cut(&mut self, owner: Owner) {
        match self.find(owner) {
            Some(index) if self.readers[index].fresh => drop(self.readers.swap_remove(index)),
            Some(index) => self.readers[index].fade_out(self.timing.steal_fade),
            None => {}
        }
    }

    /// Adds `frames` of the current tick to the buses.
    pub fn render(&mut self, frames: Range<usize>, lfos: Lfos, buses: &mut Buses) {
        dispatch!(self.level, simd => for reader in &mut self.readers {
            reader.prepare(frames.start, lfos, &self.timing);
            let Reader { waveform, cursor, gains, .. } = reader;
            kernel::render(simd, waveform, cursor, gains, frames.clone(), buses);
        });
    }

    /// Drops the readers that ended in this tick, and reports their channels.
    pub fn finish_tick(&mut self, mut on_silent: impl FnMut(Owner)) {
        self.readers.retain(|reader| {
            let finished = reader.has_finished();
            if let Some(owner) = reader.owner.filter(|_| finished) {
                on_silent(owner);
            }
            !finished
        });
    }

    fn find(&self, owner: Owner) -> Option<usize> {
        self.readers.iter().position(|reader| reader.owner == Some(owner))
    }
}
