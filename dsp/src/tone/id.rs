//! The tone list. Its order and length are fixed for good, because hosts store a part's tone as
//! a fraction of the list.

use std::fmt;

use super::names;

/// How many tones of their own a player can store.
pub const USER_TONES: usize = ToneFamily::User.slots() as usize;

/// A stretch of the tone list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ToneFamily {
    /// The 21 buttons of the panel.
    Orchestra,
    /// The five tones of the automatic bass.
    Bass,
    /// The five tones of the automatic chord.
    Chord,
    /// The 128 General MIDI programs.
    GeneralMidi,
    /// Drum kits.
    Kit,
    /// The player's own tones.
    User,
}

impl ToneFamily {
    const ALL: [Self; 6] =
        [Self::Orchestra, Self::Bass, Self::Chord, Self::GeneralMidi, Self::Kit, Self::User];

    const fn slots(self) -> u8 {
        match self {
            Self::Orchestra => 21,
            Self::Bass | Self::Chord => 5,
            Self::GeneralMidi => 128,
            Self::Kit => 16,
            Self::User => 64,
        }
    }

    const fn first(self) -> u8 {
        const FIRSTS: [u8; ToneFamily::ALL.len()] = {
            let (mut firsts, mut position) = ([0; _], 1);
            while position < firsts.len() {
                firsts[position] = firsts[position - 1] + ToneFamily::ALL[position - 1].slots();
                position += 1;
            }
            firsts
        };
        FIRSTS[self as usize]
    }

    /// The family's tone at `position` from 0, or its last.
    pub const fn tone(self, position: u8) -> ToneId {
        ToneId(self.first() + if position < self.slots() { position } else { self.slots() - 1 })
    }

    /// As shown in lists.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Orchestra => "Orchestra",
            Self::Bass => "Bass",
            Self::Chord => "Chord",
            Self::GeneralMidi => "General MIDI",
            Self::Kit => "Kit",
            Self::User => "User",
        }
    }
}

/// A place in the tone list. It displays as the tone's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ToneId(u8);

impl ToneId {
    /// The length of the list.
    pub const COUNT: usize = (ToneFamily::User.first() + ToneFamily::User.slots()) as usize;
    /// The panel's piano.
    pub const PIANO: Self = ToneFamily::Orchestra.tone(14);
    /// General MIDI's first program.
    pub const GRAND_PIANO: Self = ToneFamily::GeneralMidi.tone(0);
    /// The standard kit.
    pub const DRUM_KIT: Self = ToneFamily::Kit.tone(0);
    /// The bank (CC 0) whose programs are the orchestra, bass and chord tones, in that order.
    pub const PANEL_BANK: u8 = 100;

    /// The tone at `index`, or the last.
    pub fn from_index(index: usize) -> Self {
        Self(index.min(Self::COUNT - 1) as u8)
    }

    /// The tone that a program number picks in the panel bank.
    pub fn panel(program: u8) -> Option<Self> {
        (program < ToneFamily::GeneralMidi.first()).then_some(Self(program))
    }

    /// The kit that a program number picks on a drum part.
    pub fn kit(program: u8) -> Self {
        let place = names::MORE_KITS.iter().position(|(_, own)| *own == program);
        ToneFamily::Kit.tone(place.map_or(0, |place| place as u8 + 1))
    }

    /// The name and the program of a factory kit other than the first.
    fn named_kit(self) -> Option<(&'static str, u8)> {
        let place = self.position().checked_sub(1).filter(|_| self.family() == ToneFamily::Kit)?;
        names::MORE_KITS.get(usize::from(place)).copied()
    }

    /// The whole list, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    /// The place in the list, from 0.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The family it belongs to.
    pub fn family(self) -> ToneFamily {
        let starts_before = |family: &ToneFamily| family.first() <= self.0;
        ToneFamily::ALL.into_iter().rfind(starts_before).unwrap_or(ToneFamily::Orchestra)
    }

    /// The place in its family, from 0.
    pub fn position(self) -> u8 {
        self.0 - self.family().first()
    }

    /// For a user tone, its place among them from 0.
    pub fn user_slot(self) -> Option<usize> {
        self.0.checked_sub(ToneFamily::User.first()).map(usize::from)
    }

    /// The bank (CC 0) and program, both from 0, that select it.
    pub fn bank_and_program(self) -> Option<(u8, u8)> {
        match self.family() {
            ToneFamily::Orchestra | ToneFamily::Bass | ToneFamily::Chord => {
                Some((Self::PANEL_BANK, self.0))
            }
            ToneFamily::GeneralMidi => Some((0, self.position())),
            ToneFamily::Kit if self == Self::DRUM_KIT => Some((120, 0)),
            ToneFamily::Kit | ToneFamily::User => {
                self.named_kit().map(|(_, program)| (120, program))
            }
        }
    }

    /// The name without its General MIDI number.
    pub fn short_name(self) -> String {
        match self.family() {
            ToneFamily::GeneralMidi => names::GENERAL_MIDI[usize::from(self.position())].to_owned(),
            _ => self.to_string(),
        }
    }

    /// Finds a tone by name, in any letter case. `GM 1` is enough for a General MIDI tone, and
    /// `Kit 2` for a kit.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let short = text.get(..2).filter(|start| start.eq_ignore_ascii_case("GM"));
        match short.and_then(|_| text[2..].trim().parse::<u8>().ok()) {
            Some(number @ 1..=128) => Some(ToneFamily::GeneralMidi.tone(number - 1)),
            _ => Self::all().find(|id| {
                let numbered = |_| format!("Kit {}", id.position() + 1).eq_ignore_ascii_case(text);
                id.to_string().eq_ignore_ascii_case(text) || id.named_kit().is_some_and(numbered)
            }),
        }
    }
}

impl fmt::Display for ToneId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position = usize::from(self.position());
        let number = position + 1;
        match self.family() {
            ToneFamily::Orchestra => formatter.write_str(names::ORCHESTRA[position]),
            ToneFamily::Bass => formatter.write_str(names::BASS[position]),
            ToneFamily::Chord => formatter.write_str(names::CHORD[position]),
            ToneFamily::GeneralMidi => {
                write!(formatter, "GM {number} {}", names::GENERAL_MIDI[position])
            }
            ToneFamily::Kit if position == 0 => formatter.write_str("Drum Kit"),
            ToneFamily::Kit => match self.named_kit() {
                Some((name, _)) => write!(formatter, "Kit {number} {name}"),
                None => write!(formatter, "Kit {number}"),
            },
            ToneFamily::User => write!(formatter, "User {number}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_finds_its_own_tone() {
        for id in ToneId::all() {
            assert_eq!(ToneId::parse(&id.to_string().to_uppercase()), Some(id));
        }
    }

    #[test]
    fn the_list_keeps_its_layout() {
        assert_eq!(ToneId::COUNT, 239);
        let name = |index| ToneId::from_index(index).to_string();
        let names = [0, 14, 21, 26, 31, 158, 159, 175].map(name).join(", ");
        assert_eq!(
            names,
            "Cosmic, Piano, Bass, Chord Piano, GM 1 Grand Piano, GM 128 Gunshot, Drum Kit, User 1"
        );
    }

    #[test]
    fn general_midi_tones_go_by_number_too() {
        assert_eq!(ToneId::parse("gm 1"), Some(ToneId::GRAND_PIANO));
        assert_eq!(ToneId::parse("GM128"), Some(ToneFamily::GeneralMidi.tone(127)));
        assert_eq!(ToneId::parse("GM 0"), None);
        assert_eq!(ToneId::parse("GM 129"), None);
        assert_eq!(ToneId::parse("€"), None);
        assert_eq!(ToneId::parse("kit 3"), Some(ToneId::kit(25)));
    }
}
