//! The drum map: names for keys 27 to 87, and the 32 of them that have pads.

use crate::midi::Key;

const FIRST_KEY: u8 = 27;

#[rustfmt::skip]
const NAMES: [&str; 61] = [
    "High Q", "Slap", "Scratch Push", "Scratch Pull", "Sticks", "Square Click", "Metronome Click",
    "Metronome Bell", "Acoustic Bass Drum", "Bass Drum", "Side Stick", "Acoustic Snare",
    "Hand Clap", "Electric Snare", "Low Floor Tom", "Closed Hi-Hat", "High Floor Tom",
    "Pedal Hi-Hat", "Low Tom", "Open Hi-Hat", "Low-Mid Tom", "High-Mid Tom", "Crash Cymbal 1",
    "High Tom", "Ride Cymbal 1", "Chinese Cymbal", "Ride Bell", "Tambourine", "Splash Cymbal",
    "Cowbell", "Crash Cymbal 2", "Vibraslap", "Ride Cymbal 2", "High Bongo", "Low Bongo",
    "Mute High Conga", "Open High Conga", "Low Conga", "High Timbale", "Low Timbale", "High Agogo",
    "Low Agogo", "Cabasa", "Maracas", "Short Whistle", "Long Whistle", "Short Guiro", "Long Guiro",
    "Claves", "High Wood Block", "Low Wood Block", "Mute Cuica", "Open Cuica", "Mute Triangle",
    "Open Triangle", "Shaker", "Jingle Bell", "Bell Tree", "Castanets", "Mute Surdo", "Open Surdo",
];

/// The pads, in two rows of sixteen: the drum set, then percussion.
#[rustfmt::skip]
pub const PADS: [u8; 32] = [
    36, 35, 38, 40, 37, 39, 42, 44, 46, 41, 45, 48, 50, 49, 51, 53,
    54, 56, 60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 74, 75, 81,
];

/// The name of the drum on a key.
pub fn name(key: Key) -> Option<&'static str> {
    NAMES.get(usize::from(key.number().checked_sub(FIRST_KEY)?)).copied()
}

/// Every drum's key and name.
pub fn all() -> impl Iterator<Item = (Key, &'static str)> {
    (FIRST_KEY..).map(Key::new).zip(NAMES)
}
