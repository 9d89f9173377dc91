//! The waveform readout of JP2880720: every zone is read at a step worked out from its own rate.

mod cursor;
mod envelope;
mod filter;
mod kernel;
mod origin;
mod reader;
mod voicing;

#[cfg(test)]
mod tests;

use std::ops::Range;

use arrayvec::ArrayVec;
use fearless_simd::{Level, Simd, dispatch};

use super::{Buses, CHANNELS, Lfos, PartBuses, Playing, Timing};
use crate::clock::{Block, SampleRate};
use crate::midi::Part;
use filter::{Batch, LANES};
use kernel::Gathered;
pub use origin::Origin;
use reader::Reader;
pub use voicing::Plain;

/// Enough for a layered stereo tone on most channels, with the notes that are fading.
const READERS: usize = 1024;

/// Readers go through each stage this many at a time. The processor then overlaps their work, and
/// never waits to load a vector of taps that it has only just stored.
const GATHERED: usize = 16;

/// Working memory that is too large to clear on the stack for every call.
#[derive(Default)]
#[repr(C, align(64))]
struct Scratch {
    gathered: [Gathered; GATHERED],
    signal: Block,
    batch: Batch,
}

pub struct ReadoutVoices {
    timing: Timing,
    level: Level,
    /// Never grows past its first capacity.
    readers: Vec<Reader>,
    /// How many of them each channel has.
    counts: Box<[u16]>,
    scratch: Box<Scratch>,
}

impl ReadoutVoices {
    pub fn new(rate: SampleRate, level: Level) -> Self {
        Self {
            timing: Timing::new(rate),
            level,
            readers: Vec::with_capacity(READERS),
            counts: vec![0; CHANNELS].into(),
            scratch: Box::default(),
        }
    }

    pub fn reset(&mut self) {
        self.readers.clear();
        self.counts.fill(0);
    }

    pub fn is_silent(&self) -> bool {
        self.readers.is_empty()
    }

    pub fn is_sounding(&self, channel: usize) -> bool {
        self.counts[channel] > 0
    }

    /// The amplitude of the channel's note.
    pub fn level(&self, channel: usize) -> f32 {
        let own = self.readers.iter().filter(|reader| reader.owner == Some(channel));
        own.take(self.counts[channel].into()).map(Reader::level).fold(0.0, f32::hypot)
    }

    /// Adds a layer to the channel's note, unless every reader is sounding one.
    pub fn start(&mut self, channel: usize, origin: Origin, playing: &Playing) {
        if self.readers.len() == READERS {
            let fading = self.readers.iter().position(|reader| reader.owner.is_none());
            let Some(fading) = fading else { return };
            self.readers.swap_remove(fading);
        }
        self.readers.push(Reader::new(channel, origin, playing));
        self.counts[channel] += 1;
    }

    /// Follows a change of pitch or of a controller, or the key's release.
    pub fn shape(&mut self, channel: usize, playing: &Playing) {
        let own = self.readers.iter_mut().filter(|reader| reader.owner == Some(channel));
        own.take(self.counts[channel].into()).for_each(|reader| reader.shape(playing));
    }

    /// Silences the part's regions that a note in `group` chokes.
    pub fn choke(&mut self, part: Part, group: u32) {
        let own = self.readers.iter_mut().filter(|reader| reader.part == part);
        own.for_each(|reader| reader.choke(group));
    }

    /// Fades whatever the channel is playing, and leaves it free at once.
    pub fn cut(&mut self, channel: usize) {
        if std::mem::take(&mut self.counts[channel]) > 0 {
            self.readers.retain_mut(|reader| {
                let own = reader.owner == Some(channel);
                if own {
                    reader.fade_out(self.timing.steal_fade);
                }
                !(own && reader.fresh)
            });
        }
    }

    /// Adds `frames` of the current tick to the buses.
    pub fn render(
        &mut self,
        frames: Range<usize>,
        lfos: Lfos,
        sends: bool,
        buses: &mut Buses,
        parts: Option<&mut PartBuses>,
    ) {
        if !self.is_silent() {
            dispatch!(self.level, simd => self.render_with(simd, frames, lfos, sends, buses, parts));
        }
    }

    #[inline(always)]
    fn render_with<S: Simd>(
        &mut self,
        simd: S,
        frames: Range<usize>,
        lfos: Lfos,
        sends: bool,
        buses: &mut Buses,
        mut parts: Option<&mut PartBuses>,
    ) {
        let Scratch { gathered, signal, batch } = &mut *self.scratch;
        let mut waiting = ArrayVec::<&mut Reader, LANES>::new();
        let mut left = self.readers.len();
        for readers in self.readers.chunks_mut(GATHERED) {
            for reader in readers.iter_mut() {
                reader.prepare(frames.start, lfos, &self.timing);
            }
            for (reader, gathered) in readers.iter_mut().zip(gathered.iter_mut()) {
                gathered.read(reader.origin.samples(), &mut reader.cursor, frames.clone());
            }
            for (reader, gathered) in readers.iter_mut().zip(gathered.iter()) {
                let output = if reader.filter.is_some() {
                    &mut batch.signals[waiting.len()]
                } else {
                    &mut *signal
                };
                kernel::interpolate(simd, gathered, frames.clone(), output);
                if let Some(filter) = &reader.filter {
                    batch.put(waiting.len(), filter);
                    waiting.push(reader);
                } else {
                    let own = parts.as_mut().map(|parts| &mut parts[reader.part.index()]);
                    kernel::mix(simd, signal, &reader.gains, sends, buses, own);
                }
                left -= 1;
                if waiting.is_full() || (left == 0 && !waiting.is_empty()) {
                    batch.run(simd, frames.clone());
                    for (lane, reader) in waiting.drain(..).enumerate() {
                        batch.take(lane, reader.filter.get_or_insert_default());
                        let own = parts.as_mut().map(|parts| &mut parts[reader.part.index()]);
                        kernel::mix(simd, &batch.signals[lane], &reader.gains, sends, buses, own);
                    }
                }
            }
        }
    }

    /// Drops the readers that ended in this tick, and reports each channel left with none.
    pub fn finish_tick(&mut self, mut on_silent: impl FnMut(usize)) {
        for index in (0..self.readers.len()).rev() {
            if self.readers[index].has_finished()
                && let Some(channel) = self.readers.swap_remove(index).owner
            {
                self.counts[channel] -= 1;
                if self.counts[channel] == 0 {
                    on_silent(channel);
                }
            }
        }
    }
}
