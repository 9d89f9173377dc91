//! The root key and the loop that a sample file may carry beside its audio.

use std::ops::Range;

use super::chunks::{Chunk, array, big_16, big_32, chunks, little_32};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Markers {
    pub root_key: Option<u8>,
    /// What brings the root key into tune.
    pub cents: f32,
    pub repeat: Option<Range<usize>>,
    /// Whether that loop should run backwards, or to and fro.
    pub turns_round: bool,
}

impl Markers {
    pub fn of(file: &[u8]) -> Self {
        let found: Vec<_> = match &array(file, 0) {
            b"RIFF" => chunks(file, 12, little_32).take(1000).collect(),
            b"FORM" => chunks(file, 12, big_32).take(1000).collect(),
            b"fLaC" => kept_chunks(file).take(1000).collect(),
            _ => Vec::new(),
        };
        let body =
            |id: &[u8; 4]| found.iter().find(|chunk| chunk.id == *id).map(|chunk| chunk.body);
        let mut markers = Self::default();
        // WAV and AIFF agree on these two bytes.
        if let Some(&[key, cents, ..]) = body(b"inst").or(body(b"INST")) {
            markers.set_root(key.into(), (cents as i8).into());
        }
        if let Some(sampler) = body(b"smpl") {
            markers.read_sampler(sampler);
        }
        if let Some((instrument, marks)) = body(b"INST").zip(body(b"MARK")) {
            markers.read_sustain_loop(instrument, marks);
        }
        markers
    }

    /// Takes up the Vorbis comments of an Ogg or FLAC file; `tag` finds one's number.
    pub fn read_tags(&mut self, tag: impl Fn(&str) -> Option<usize>) {
        if let Some(start) = tag("LOOPSTART") {
            let end =
                tag("LOOPLENGTH").map(|length| start.saturating_add(length)).or(tag("LOOPEND"));
            self.repeat = Some(start..end.unwrap_or(usize::MAX));
        }
        tag("ROOTKEY").into_iter().for_each(|key| self.set_root(key, 0.0));
    }

    /// Editors write key 0 when they know none.
    fn set_root(&mut self, key: usize, cents: f32) {
        if (1..128).contains(&key) {
            let cents =
                if cents == 0.0 && self.root_key == Some(key as u8) { self.cents } else { cents };
            (self.root_key, self.cents) = (Some(key as u8), cents);
        }
    }

    fn read_sampler(&mut self, chunk: &[u8]) {
        let sharpness = little_32(chunk, 16) as f32 / 2f32.powi(32);
        self.set_root(little_32(chunk, 12), -100.0 * sharpness);
        if little_32(chunk, 28) > 0 && chunk.len() >= 52 {
            // The end is the loop's last sample.
            self.repeat = Some(little_32(chunk, 44)..little_32(chunk, 48).saturating_add(1));
            self.turns_round = little_32(chunk, 40) != 0;
        }
    }

    fn read_sustain_loop(&mut self, instrument: &[u8], marks: &[u8]) {
        let position = |id: u16| {
            let mut at = 2;
            (0..big_16(marks, 0)).find_map(|_| {
                let found = (big_16(marks, at) == id).then(|| big_32(marks, at + 2));
                // The name has a length byte, and is padded to an even size.
                at += 6 + (usize::from(array::<1>(marks, at + 6)[0]) + 1).next_multiple_of(2);
                found
            })
        };
        let [mode, start, end] = [8, 10, 12].map(|at| big_16(instrument, at));
        if let Some((start, end)) = position(start).zip(position(end)).filter(|_| mode != 0) {
            (self.repeat, self.turns_round) = (Some(start..end), mode == 2);
        }
    }
}

/// The chunks that `flac --keep-foreign-metadata` stores, one to an application block.
fn kept_chunks(file: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    let mut next = Some(4);
    let blocks = std::iter::from_fn(move || {
        let at = next?;
        let (kind, length) = (*file.get(at)?, big_32(file, at) & 0xFF_FFFF);
        next = (kind < 0x80).then_some(at + 4 + length);
        Some((kind & 0x7F, file.get(at + 4..at + 4 + length)?))
    });
    blocks.filter_map(|(kind, block)| match (kind, &array(block, 0)) {
        (2, b"riff") => chunks(block, 4, little_32).next(),
        (2, b"aiff") => chunks(block, 4, big_32).next(),
        _ => None,
    })
}
