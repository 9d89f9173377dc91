//! Which of a part's keys are down, and which are still on because a pedal holds them.

use arrayvec::ArrayVec;

use crate::midi::{Key, KeySet};

#[derive(Clone, Debug, Default)]
pub struct Keys {
    /// Keys under a finger with their velocities, the latest last.
    down: ArrayVec<(Key, u8), 128>,
    /// Keys whose note has not been released.
    pub on: KeySet,
    pub damper: bool,
    /// The keys that the sostenuto pedal caught, while it is down.
    sostenuto: Option<KeySet>,
}

impl Keys {
    pub fn press(&mut self, key: Key, velocity: u8) {
        self.lift(key);
        // Each key is there once at most, so there is always room.
        let _ = self.down.try_push((key, velocity));
    }

    pub fn lift(&mut self, key: Key) {
        self.down.retain(|(down, _)| *down != key);
    }

    pub fn lift_all(&mut self) {
        self.down.clear();
    }

    /// The most recent key that is still down, and its velocity.
    pub fn latest(&self) -> Option<(Key, u8)> {
        self.down.last().copied()
    }

    pub fn down(&self) -> KeySet {
        self.down.iter().map(|(key, _)| *key).collect()
    }

    pub fn set_sostenuto(&mut self, pressed: bool) {
        // A continuous pedal sends many "down" values; only the first catches keys.
        self.sostenuto = pressed.then(|| self.sostenuto.unwrap_or(self.on));
    }

    /// Takes out the keys that nothing holds any more.
    pub fn take_released(&mut self) -> KeySet {
        if self.damper {
            return KeySet::default();
        }
        let released = self.on.without(self.down()).without(self.sostenuto.unwrap_or_default());
        self.on = self.on.without(released);
        released
    }
}
