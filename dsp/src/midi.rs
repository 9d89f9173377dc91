//! MIDI 1.0 messages as plain values.

/// A MIDI channel, and so one of the sixteen parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Part(u8);

impl Part {
    /// How many parts there are.
    pub const COUNT: usize = 16;
    /// Part 1, played by the panel's orchestra voice.
    pub const ORCHESTRA: Self = Self(0);
    /// Part 10.
    pub const DRUMS: Self = Self(9);
    /// Part 11, the automatic bass.
    pub const BASS: Self = Self(10);
    /// Part 12, the automatic chord.
    pub const CHORD: Self = Self(11);

    /// From the low four bits of `index`, as in a status byte.
    pub const fn new(index: u8) -> Self {
        Self(index & 0x0F)
    }

    /// Counted from 0.
    pub const fn index(self) -> usize {
        (self.0 & 0x0F) as usize
    }

    /// Counted from 1, as musicians do.
    pub const fn number(self) -> u8 {
        self.0 + 1
    }

    /// Parts 1 to 16.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..Self::COUNT as u8).map(Self)
    }
}

/// A key number; 60 is middle C.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(u8);

impl Key {
    /// From the low seven bits of `number`.
    pub const fn new(number: u8) -> Self {
        Self(number & 0x7F)
    }

    /// 0 to 127.
    pub const fn number(self) -> u8 {
        self.0
    }

    /// Whether it is a black key.
    pub const fn is_black(self) -> bool {
        matches!(self.0 % 12, 1 | 3 | 6 | 8 | 10)
    }

    /// Its name without the octave, spelt as chord roots usually are.
    pub const fn letter(self) -> &'static str {
        ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"][self.0 as usize % 12]
    }

    /// The number, for indexing a table of 128.
    pub const fn index(self) -> usize {
        (self.0 & 0x7F) as usize
    }
}

/// A set of keys. Iterating goes from the lowest up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeySet(u128);

impl KeySet {
    /// Adds `key`.
    pub fn insert(&mut self, key: Key) {
        self.0 |= 1 << key.index();
    }

    /// Removes `key`, and says whether it was there.
    pub fn remove(&mut self, key: Key) -> bool {
        let was_there = self.contains(key);
        self.0 &= !(1 << key.index());
        was_there
    }

    /// Whether `key` is in the set.
    pub fn contains(self, key: Key) -> bool {
        self.0 >> key.index() & 1 == 1
    }

    /// Whether there are no keys.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The keys that are not also in `other`.
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The keys, from the lowest up.
    pub fn iter(self) -> impl Iterator<Item = Key> + Clone {
        crate::bits::ones(self.0).map(|number| Key(number as u8))
    }
}

impl FromIterator<Key> for KeySet {
    fn from_iter<I: IntoIterator<Item = Key>>(keys: I) -> Self {
        Self(keys.into_iter().fold(0, |bits, key| bits | 1 << key.index()))
    }
}

/// Control change numbers, named as in the MIDI specification.
#[allow(missing_docs)]
pub mod control {
    pub const BANK: u8 = 0;
    pub const MODULATION: u8 = 1;
    pub const BREATH: u8 = 2;
    pub const FOOT: u8 = 4;
    pub const PORTAMENTO_TIME: u8 = 5;
    pub const DATA_ENTRY: u8 = 6;
    pub const VOLUME: u8 = 7;
    pub const BALANCE: u8 = 8;
    pub const PAN: u8 = 10;
    pub const EXPRESSION: u8 = 11;
    pub const BANK_FINE: u8 = 32;
    pub const DATA_ENTRY_FINE: u8 = 38;
    pub const DAMPER: u8 = 64;
    pub const PORTAMENTO: u8 = 65;
    pub const SOSTENUTO: u8 = 66;
    pub const SOFT: u8 = 67;
    pub const RESONANCE: u8 = 71;
    pub const RELEASE_TIME: u8 = 72;
    pub const ATTACK_TIME: u8 = 73;
    pub const BRIGHTNESS: u8 = 74;
    pub const PORTAMENTO_CONTROL: u8 = 84;
    pub const REVERB: u8 = 91;
    pub const CHORUS: u8 = 93;
    pub const NON_REGISTERED_FINE: u8 = 98;
    pub const NON_REGISTERED: u8 = 99;
    pub const REGISTERED_FINE: u8 = 100;
    pub const REGISTERED: u8 = 101;
    pub const ALL_SOUND_OFF: u8 = 120;
    pub const RESET_CONTROLLERS: u8 = 121;
    pub const ALL_NOTES_OFF: u8 = 123;
    pub const OMNI_OFF: u8 = 124;
    pub const OMNI_ON: u8 = 125;
    pub const MONO: u8 = 126;
    pub const POLY: u8 = 127;
}

/// The pitch bend value that leaves the pitch alone.
pub const BEND_CENTRE: u16 = 8192;

/// What a channel message says. Values are 0 to 127, except the bend's 0 to 16383.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    NoteOn {
        key: Key,
        velocity: u8,
    },
    NoteOff {
        key: Key,
        velocity: u8,
    },
    KeyPressure {
        key: Key,
        pressure: u8,
    },
    Control {
        number: u8,
        value: u8,
    },
    Program(u8),
    Pressure(u8),
    Bend(u16),
    /// A note-on that is one stroke of a drum roll. It is a plain note-on on the wire.
    RollStroke {
        key: Key,
        velocity: u8,
    },
}

impl Action {
    /// The key that it is about, if any.
    pub const fn key(self) -> Option<Key> {
        match self {
            Self::NoteOn { key, .. }
            | Self::NoteOff { key, .. }
            | Self::KeyPressure { key, .. }
            | Self::RollStroke { key, .. } => Some(key),
            _ => None,
        }
    }

    /// A note-off with the release velocity that means "none measured".
    pub const fn release(key: Key) -> Self {
        Self::NoteOff { key, velocity: 64 }
    }
}

/// One MIDI message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message<'a> {
    /// A message for one part.
    Channel(Part, Action),
    /// System exclusive: the bytes between `F0` and `F7`.
    Exclusive(&'a [u8]),
    /// A system common or real-time message, status byte included.
    System(&'a [u8]),
}

impl<'a> Message<'a> {
    /// Reads one whole message. System exclusive may come with or without its `F0` and `F7`,
    /// because hosts differ. A note-on with velocity 0 becomes a note-off.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (&status, rest) = bytes.split_first()?;
        let data = |index: usize| rest.get(index).map(|byte| byte & 0x7F);
        let key = || data(0).map(Key::new);
        let action = match status {
            0x00..=0x7F | 0xF0 => {
                let body = if status == 0xF0 { rest } else { bytes };
                return Some(Self::Exclusive(body.strip_suffix(&[0xF7]).unwrap_or(body)));
            }
            0xF7 => return None,
            0xF1..=0xFF => return bytes.get(..=data_length(status)).map(Self::System),
            0x90..=0x9F if data(1)? > 0 => Action::NoteOn { key: key()?, velocity: data(1)? },
            0x80..=0x9F => Action::NoteOff { key: key()?, velocity: data(1)? },
            0xA0..=0xAF => Action::KeyPressure { key: key()?, pressure: data(1)? },
            0xB0..=0xBF => Action::Control { number: data(0)?, value: data(1)? },
            0xC0..=0xCF => Action::Program(data(0)?),
            0xD0..=0xDF => Action::Pressure(data(0)?),
            0xE0..=0xEF => Action::Bend(u16::from(data(1)?) << 7 | u16::from(data(0)?)),
        };
        Some(Self::Channel(Part::new(status), action))
    }

    /// The bytes on the wire.
    pub fn bytes(self) -> impl Iterator<Item = u8> + 'a {
        let mut head = arrayvec::ArrayVec::<u8, 3>::new();
        let (body, end): (&[u8], _) = match self {
            Self::Channel(part, action) => {
                let (kind, first, second) = match action {
                    Action::NoteOff { key, velocity } => (0x80, key.number(), velocity),
                    Action::NoteOn { key, velocity } | Action::RollStroke { key, velocity } => {
                        (0x90, key.number(), velocity)
                    }
                    Action::KeyPressure { key, pressure } => (0xA0, key.number(), pressure),
                    Action::Control { number, value } => (0xB0, number, value),
                    Action::Program(program) => (0xC0, program, 0),
                    Action::Pressure(pressure) => (0xD0, pressure, 0),
                    Action::Bend(bend) => (0xE0, bend as u8, (bend >> 7) as u8),
                };
                head.extend([kind | part.0, first & 0x7F, second & 0x7F]);
                head.truncate(1 + data_length(kind));
                (&[], None)
            }
            Self::Exclusive(body) => {
                head.push(0xF0);
                (body, Some(0xF7))
            }
            Self::System(bytes) => (bytes, None),
        };
        head.into_iter().chain(body.iter().copied()).chain(end)
    }
}

/// How many data bytes follow a status byte other than system exclusive.
pub const fn data_length(status: u8) -> usize {
    match status {
        0xC0..=0xDF | 0xF1 | 0xF3 => 1,
        0x80..=0xEF | 0xF2 => 2,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_message_survives_the_round_trip() {
        let messages: [&[u8]; 10] = [
            &[0x83, 60, 12],
            &[0x9F, 61, 100],
            &[0xA0, 62, 5],
            &[0xB1, 7, 99],
            &[0xC2, 40],
            &[0xD3, 77],
            &[0xE4, 0x01, 0x7F],
            &[0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7],
            &[0xF2, 1, 2],
            &[0xF8],
        ];
        for bytes in messages {
            assert_eq!(Message::parse(bytes).unwrap().bytes().collect::<Vec<_>>(), bytes);
        }
    }

    #[test]
    fn exclusive_is_the_same_with_or_without_its_frame() {
        assert_eq!(Message::parse(&[0xF0, 0x7E, 1, 0xF7]), Message::parse(&[0x7E, 1]));
    }

    #[test]
    fn velocity_zero_is_a_note_off_and_short_messages_are_refused() {
        let off = Action::NoteOff { key: Key::new(60), velocity: 0 };
        assert_eq!(Message::parse(&[0x90, 60, 0]), Some(Message::Channel(Part::ORCHESTRA, off)));
        assert_eq!(Message::parse(&[0x90, 60]), None);
        assert_eq!(Message::parse(&[]), None);
    }
}
