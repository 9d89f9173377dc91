//! The lists behind list parameters.

use super::Values;

/// A value of a list parameter.
pub trait Choice: Copy + 'static {
    /// Every value, in the order of the list.
    const ALL: &'static [Self];
    /// The names, and the length that the list has for good.
    const VALUES: Values;

    /// The choice in a slot. A reserved slot acts as the last choice.
    fn from_value(value: f32) -> Self {
        Self::ALL[usize::from(value as u8).min(Self::ALL.len() - 1)]
    }
}

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident, $slots:literal slots: $($variant:ident = $text:literal),+ $(,)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $(#[doc = $text] $variant),+
        }

        impl Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            const VALUES: Values = Values::List { names: &[$($text),+], slots: $slots };
        }

        impl From<$name> for f32 {
            fn from(choice: $name) -> f32 {
                f32::from(choice as u8)
            }
        }
    };
}

choice! {
    /// A two-way switch.
    Switch, 2 slots: Off = "Off", On = "On"
}

choice! {
    /// The size and the rules of the channel pools.
    VoicesMode, 4 slots: Extended = "Extended", Classic = "Classic"
}

choice! {
    /// What the main output carries while the parts have outputs of their own.
    MainOut, 4 slots: Mix = "Mix", Effects = "Effects"
}

choice! {
    /// What the DS sliders do.
    DsMode, 4 slots: Edit = "Edit", Synth = "Synth"
}

choice! {
    /// What the keys up to the split do.
    AbcMode, 8 slots:
    Off = "Off", SingleFinger = "Single Finger", Fingered = "Fingered",
    FullKeyboard = "Full Keyboard", ManualBass = "Manual Bass",
}

choice! {
    /// When the rhythm runs.
    RhythmRun, 6 slots: Off = "Off", On = "On", Host = "Host", Synchro = "Synchro"
}

choice! {
    /// The two main sections of a style.
    Variation, 4 slots: A = "A", B = "B"
}

choice! {
    /// What the sixteen faders do.
    FaderMode, 12 slots:
    Volume = "Volume", VelocityOffset = "Velocity Offset", VelocityAbsolute = "Velocity Absolute",
    KeyBalance = "Key Balance", ChannelData = "Channel Data", Controller = "Controller",
    Exclusive = "Exclusive",
}

choice! {
    /// The sixteen controls of Channel Data in their order, then any other controller.
    FaderControl, 24 slots:
    Volume = "Volume", Modulation = "Modulation", Bend = "Bend", Breath = "Breath", Foot = "Foot",
    PortamentoTime = "Portamento Time", Balance = "Balance", Pan = "Pan", Expression = "Expression",
    Damper = "Damper", Pressure = "Pressure", Program = "Program", BendRange = "Bend Range",
    FineTuning = "Fine Tuning", CoarseTuning = "Coarse Tuning", TuningProgram = "Tuning Program",
    AnyCc = "Any CC",
}

choice! {
    /// How messages are shared between the two outputs.
    SplitMode, 10 slots:
    Off = "Off", Channel = "Channel", OddEven = "Odd/Even", Key = "Key", Velocity = "Velocity",
    Realtime = "Realtime",
}

choice! {
    /// Where an output leads.
    Destination, 4 slots: Sound = "Sound", Host = "Host", Both = "Both", Off = "Off"
}

choice! {
    /// What the next controller that moves is bound to.
    LearnTarget, 48 slots:
    Off = "Off", Fader1 = "Fader 1", Fader2 = "Fader 2", Fader3 = "Fader 3", Fader4 = "Fader 4",
    Fader5 = "Fader 5", Fader6 = "Fader 6", Fader7 = "Fader 7", Fader8 = "Fader 8",
    Fader9 = "Fader 9", Fader10 = "Fader 10", Fader11 = "Fader 11", Fader12 = "Fader 12",
    Fader13 = "Fader 13", Fader14 = "Fader 14", Fader15 = "Fader 15", Fader16 = "Fader 16",
    Master = "Fader Master", Wave = "DS Wave", Spectrum = "DS Spectrum",
    Modulation = "DS Modulation", Attack = "DS Attack", Decay = "DS Decay", Volume = "DS Volume",
}

/// The factory styles, then the user patterns.
#[rustfmt::skip]
pub const STYLES: Values = Values::List {
    names: &[
        "Pops", "Disco", "16 Beat", "Rock'n'Roll", "Heavy Metal", "Slow Rock", "Country", "Swing",
        "Big Band", "Reggae", "Salsa", "Rhumba", "Samba", "Bossa Nova", "March", "Waltz",
        "User 1", "User 2", "User 3", "User 4", "User 5", "User 6", "User 7", "User 8",
        "User 9", "User 10", "User 11", "User 12", "User 13", "User 14", "User 15", "User 16",
    ],
    slots: 64,
};
