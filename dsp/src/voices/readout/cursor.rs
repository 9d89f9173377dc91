//! A place in a waveform, and the samples around it across loop points and ends.

use std::ops::Range;

use crate::clock::TICK_FRAMES;

/// How many samples go into each output frame, and how many of them lie before the position.
pub const TAPS: usize = 8;
const BEFORE: usize = TAPS / 2 - 1;

/// A whole tick that stays within so many samples, clear of both ends, is read without checks.
const NEAR: usize = 128;

/// The samples around each frame's position.
pub type Taps = [[i16; TAPS]; TICK_FRAMES];

#[derive(Clone, Debug)]
pub struct Cursor {
    /// With 32 fraction bits. It runs on past a loop's end until no tap lies before that end.
    pub position: u64,
    /// What each frame adds to it.
    pub step: u64,
    /// The end of the loop, or else of the samples.
    end: usize,
    /// 0 without a loop.
    loop_length: usize,
    /// What is heard on both sides of `end`, so that reading across it is as quick as elsewhere.
    seam: [i16; 2 * (TAPS - 1)],
}

impl Cursor {
    /// At `start`. A loop that is empty or reaches past the samples is ignored.
    pub fn new(samples: &[i16], start: usize, repeat: Option<Range<usize>>) -> Self {
        let position = (start.min(samples.len()) as u64) << 32;
        let mut cursor = Self { position, step: 0, end: 0, loop_length: 0, seam: [0; _] };
        match repeat.filter(|repeat| !repeat.is_empty() && repeat.end <= samples.len()) {
            Some(repeat) => cursor.end_at(samples, repeat.end, repeat.len()),
            None => cursor.end_at(samples, samples.len(), 0),
        }
        cursor
    }

    /// Plays on to the end of the samples.
    pub fn leave_loop(&mut self, samples: &[i16]) {
        if self.loop_length > 0 {
            self.wrap_below(self.end);
            self.end_at(samples, samples.len(), 0);
        }
    }

    /// Whether nothing is left to read.
    pub fn has_finished(&self) -> bool {
        self.loop_length == 0 && self.index() >= self.end + BEFORE
    }

    pub fn index(&self) -> usize {
        (self.position >> 32) as usize
    }

    /// Fills the taps of `frames`, and moves on.
    #[inline(always)]
    pub fn read(&mut self, samples: &[i16], frames: Range<usize>, taps: &mut Taps) {
        let mut rest = taps.get_mut(frames).unwrap_or_default();
        let body = samples.get(..self.end).unwrap_or_default();
        if let Ok(whole) = <&mut Taps>::try_from(&mut *rest)
            && let Some(first) = self.index().checked_sub(BEFORE)
            && let Some(near) = body.get(first..).and_then(<[i16]>::first_chunk::<{ NEAR + TAPS }>)
            && self.step < ((NEAR / TICK_FRAMES) as u64) << 32
        {
            let mut place = u64::from(self.position as u32);
            for frame in whole {
                frame.copy_from_slice(&near[(place >> 32) as usize % NEAR..][..TAPS]);
                place += self.step;
            }
            self.position += self.step * TICK_FRAMES as u64;
            return;
        }
        while !rest.is_empty() {
            self.wrap_below(self.end + BEFORE);
            let done = if self.has_finished() {
                rest.fill([0; TAPS]);
                rest.len()
            } else if self.index() + TAPS - BEFORE > self.end {
                let first = self.end as i64 - (TAPS - 1) as i64;
                copy_run(&self.seam, first, &mut self.position, self.step, rest)
            } else if self.index() < BEFORE {
                let head: [i16; TAPS + BEFORE - 1] =
                    std::array::from_fn(|index| self.sample(samples, index as i64 - BEFORE as i64));
                copy_run(&head, -(BEFORE as i64), &mut self.position, self.step, rest)
            } else {
                copy_run(body, 0, &mut self.position, self.step, rest)
            };
            rest = &mut std::mem::take(&mut rest)[done.max(1)..];
        }
    }

    fn end_at(&mut self, samples: &[i16], end: usize, loop_length: usize) {
        (self.end, self.loop_length) = (end, loop_length);
        let first = end as i64 - (TAPS - 1) as i64;
        self.seam = std::array::from_fn(|index| self.sample(samples, first + index as i64));
    }

    /// What is heard at an index, with the loop written out.
    fn sample(&self, samples: &[i16], index: i64) -> i16 {
        let Ok(index) = usize::try_from(index) else { return 0 };
        let unrolled = match index.checked_sub(self.end) {
            Some(past) if self.loop_length > 0 => {
                self.end - self.loop_length + past % self.loop_length
            }
            _ => index,
        };
        samples.get(unrolled).copied().unwrap_or(0)
    }

    /// Takes off whole loops until the position is under `limit`.
    #[inline(always)]
    fn wrap_below(&mut self, limit: usize) {
        if self.index() >= limit && self.loop_length > 0 {
            let loops = (self.index() - limit) / self.loop_length + 1;
            self.position -= ((loops * self.loop_length) as u64) << 32;
        }
    }
}

/// Fills taps for as long as they lie within `source`, whose first sample has the index `first`.
/// Returns how many frames that was.
#[inline(always)]
fn copy_run(
    source: &[i16],
    first: i64,
    position: &mut u64,
    step: u64,
    taps: &mut [[i16; TAPS]],
) -> usize {
    let origin = ((first + BEFORE as i64) << 32) as u64;
    let (mut place, mut done) = (position.wrapping_sub(origin), 0);
    for frame in taps {
        let start = (place >> 32) as usize;
        let Some(window) = source.get(start..start + TAPS) else { break };
        frame.copy_from_slice(window);
        (place, done) = (place + step, done + 1);
    }
    *position = place.wrapping_add(origin);
    done
}
