//! Plays notes on Parlour, each on a part of its own.

use std::sync::Arc;

use parlour_dsp::collection::{Bank, Collection, FmSound, Patch, Sound};
use parlour_dsp::midi::Message;
use parlour_dsp::tone::{FmTone, Layer};
use parlour_tests::programs::Program;
use parlour_tests::{Rig, Script, Take};

use crate::notes::{Audio, HELD_HOPS, HOP_FRAMES, NOTE_FRAMES, Note, RATE_HZ};

/// From 0. The first part has the panel's sliders, and the tenth the drums.
const MELODIC_CHANNELS: [u8; 14] = [1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15];
pub const DRUM_CHANNEL: u8 = 9;

pub struct Player(Rig);

impl Player {
    pub fn new() -> Self {
        let mut rig = Rig::new(RATE_HZ);
        rig.play(&Script::new().set(0.0, "effects", "Off"), 0.0);
        rig.instrument.separate_parts();
        Self(rig)
    }

    /// Up to 14 notes of a tone, cut off after `frames`.
    pub fn tone(&mut self, layers: &[Layer], notes: &[Note], frames: usize) -> Vec<Audio> {
        let tone = FmTone::new(layers).expect("tones are kept in range");
        let sound = Sound::Fm(Box::new(FmSound { tone, fixed_key: None }));
        let mut collection = Collection::default();
        collection.parts.fill(Some(Arc::new(Patch { name: String::new(), sound })));
        self.prepare(collection, 0);
        self.play(&MELODIC_CHANNELS[..notes.len()], notes, frames)
    }

    /// Up to 14 notes of a bank's program.
    pub fn bank(&mut self, bank: &Arc<Bank>, program: Program, notes: &[Note]) -> Vec<Audio> {
        let mut collection = Collection::default();
        collection.bank = Some(bank.clone());
        self.prepare(collection, program.number() - 1);
        self.play(&MELODIC_CHANNELS[..notes.len()], notes, NOTE_FRAMES)
    }

    /// A note of the factory kit.
    pub fn drum(&mut self, note: Note) -> Audio {
        self.prepare(Collection::default(), 0);
        self.play(&[DRUM_CHANNEL], &[note], NOTE_FRAMES).remove(0)
    }

    fn prepare(&mut self, collection: Collection, program: u8) {
        self.0.instrument.reset();
        self.0.instrument.set_collection(Arc::new(collection));
        for channel in MELODIC_CHANNELS {
            self.send(&[0xB0 + channel, 0, 0]);
            self.send(&[0xC0 + channel, program]);
        }
    }

    fn send(&mut self, bytes: &[u8]) {
        let message = Message::parse(bytes).expect("the message is whole");
        self.0.instrument.play(message, &mut Take::default());
    }

    fn play(&mut self, channels: &[u8], notes: &[Note], frames: usize) -> Vec<Audio> {
        let mut audio = vec![[vec![0.0; frames], vec![0.0; frames]]; notes.len()];
        let held = frames.min(HELD_HOPS * HOP_FRAMES);
        for (status, span) in [(0x90, 0..held), (0x80, held..frames)] {
            for (channel, note) in channels.iter().zip(notes) {
                self.send(&[status + channel, note.key, note.velocity]);
            }
            let (mut left, mut right) = (vec![0.0; span.len()], vec![0.0; span.len()]);
            self.0.instrument.render_parts(
                &mut left,
                &mut right,
                &mut Take::default(),
                &mut |part, at, pieces| {
                    let place = channels.iter().position(|&own| usize::from(own) == part.index());
                    let Some(place) = place else { return };
                    for (side, piece) in audio[place].iter_mut().zip(pieces) {
                        side[span.start + at..][..piece.len()].copy_from_slice(piece);
                    }
                },
            );
        }
        audio
    }
}
