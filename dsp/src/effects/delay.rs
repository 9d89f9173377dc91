//! A delay line that is written a tick at a time.

use crate::clock::{Block, TICK_FRAMES};

/// The start of the ring is repeated after its end, so that a read never has to wrap.
const OVERLAP: usize = 2 * TICK_FRAMES;

pub struct Delay {
    samples: Box<[f32]>,
    length: usize,
    /// Where the next tick goes.
    position: usize,
}

impl Delay {
    pub fn new(longest_frames: usize) -> Self {
        let length = longest_frames.next_multiple_of(TICK_FRAMES) + OVERLAP;
        Self { samples: vec![0.0; length + OVERLAP].into(), length, position: 0 }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
        self.position = 0;
    }

    /// Two ticks of signal from `frames` before the next write. Only what lies before that write
    /// is meaningful.
    #[inline(always)]
    pub fn window(&self, frames: usize) -> &[f32; OVERLAP] {
        let start =
            self.position.checked_sub(frames).unwrap_or(self.position + self.length - frames);
        self.samples[start..].first_chunk().unwrap_or(&[0.0; OVERLAP])
    }

    #[inline(always)]
    pub fn write(&mut self, block: &Block) {
        self.samples[self.position..][..TICK_FRAMES].copy_from_slice(block);
        if self.position < OVERLAP {
            self.samples[self.position + self.length..][..TICK_FRAMES].copy_from_slice(block);
        }
        self.position += TICK_FRAMES;
        if self.position == self.length {
            self.position = 0;
        }
    }
}
