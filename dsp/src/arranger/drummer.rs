//! Strikes drums, keeps rolls going on their own timer, and ends each note for the MIDI output.

use arrayvec::ArrayVec;

use super::Events;
use crate::clock::SampleRate;
use crate::midi::{Action, Key, KeySet, Part};

/// How long a drum's key stays down: shorter than the fastest roll, yet a note in any sequencer.
const GATE_SECONDS: f64 = 0.015;
/// Half the amplitude, on the 40·log10 curve of velocity.
const ROLL_VELOCITY: f32 = std::f32::consts::FRAC_1_SQRT_2;

#[derive(Clone, Copy, Debug)]
struct Roll {
    key: Key,
    velocity: u8,
    /// Kept with its fraction, so that the period is exact on average.
    next_frame: f64,
}

pub struct Drummer {
    gate_frames: u64,
    /// Keys that are down, and when each is lifted.
    gates: ArrayVec<(Key, u64), 128>,
    rolls: ArrayVec<Roll, 128>,
    /// A roll goes on while its pad is held or its track is on.
    pub rolling_pads: KeySet,
    pub rolling_tracks: KeySet,
}

impl Drummer {
    pub fn new(rate: SampleRate) -> Self {
        let (gates, rolls, rolling_pads, rolling_tracks) = Default::default();
        Self { gate_frames: rate.frames(GATE_SECONDS), gates, rolls, rolling_pads, rolling_tracks }
    }

    pub fn due(&self) -> Option<u64> {
        let rolls = self.rolls.iter().map(|roll| roll.next_frame.round() as u64);
        self.gates.iter().map(|(_, frame)| *frame).chain(rolls).min()
    }

    pub fn hit(&mut self, key: Key, velocity: u8, frame: u64, events: &mut Events) {
        self.open_gate(key, frame, events);
        events.push(Part::DRUMS, Action::NoteOn { key, velocity });
    }

    /// Starts a roll on this frame, or gives a running one a new velocity.
    pub fn roll(&mut self, key: Key, velocity: u8, frame: u64) {
        match self.rolls.iter_mut().find(|roll| roll.key == key) {
            Some(roll) => roll.velocity = velocity,
            // Each key is there once at most, so there is always room.
            None => _ = self.rolls.try_push(Roll { key, velocity, next_frame: frame as f64 }),
        }
    }

    /// The velocity of a key's roll.
    pub fn roll_velocity(&self, key: Key) -> Option<u8> {
        self.rolls.iter().find(|roll| roll.key == key).map(|roll| roll.velocity)
    }

    /// Ends the rolls that nothing holds any more.
    pub fn drop_rolls(&mut self) {
        self.rolls.retain(|roll| {
            self.rolling_pads.contains(roll.key) || self.rolling_tracks.contains(roll.key)
        });
    }

    /// Does all that is due.
    pub fn run(&mut self, frame: u64, roll_period_frames: f64, events: &mut Events) {
        self.lift(|_, due| due <= frame, events);
        for index in 0..self.rolls.len() {
            let Roll { key, velocity, next_frame } = self.rolls[index];
            if next_frame.round() as u64 <= frame {
                self.rolls[index].next_frame += roll_period_frames;
                self.open_gate(key, frame, events);
                let velocity = (f32::from(velocity) * ROLL_VELOCITY).round() as u8;
                events.push(Part::DRUMS, Action::RollStroke { key, velocity });
            }
        }
    }

    /// On the wire every note-on has its own note-off, even when a roll and a hit share a key.
    fn open_gate(&mut self, key: Key, frame: u64, events: &mut Events) {
        self.lift(|down, _| down == key, events);
        _ = self.gates.try_push((key, frame + self.gate_frames));
    }

    fn lift(&mut self, chosen: impl Fn(Key, u64) -> bool, events: &mut Events) {
        self.gates.retain(|&mut (key, due)| {
            if chosen(key, due) {
                events.push(Part::DRUMS, Action::release(key));
            }
            !chosen(key, due)
        });
    }
}
