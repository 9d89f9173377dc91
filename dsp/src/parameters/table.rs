//! Every parameter, declared once. Ids, ranges and list lengths never change.

use super::Values;
use super::choices::*;
use crate::midi::Part;
use crate::tone::ToneId;

struct Row {
    id: &'static str,
    name: &'static str,
    group: &'static str,
    values: Values,
    default: f32,
}

const fn number(min: f32, max: f32, decimals: u8, unit: &'static str) -> Values {
    Values::Number { min, max, decimals, unit }
}

const MIDI_VALUE: Values = Values::whole(0, 127);
const CHANNEL: Values = Values::whole(1, 16);
const FIVE_POSITIONS: Values = Values::whole(1, 5);
const GLIDING_POSITION: Values = number(1.0, 5.0, 2, "");

macro_rules! table {
    (
        $($group:literal { $($single:ident: $id:literal, $name:literal, $values:expr, $default:expr;)+ })+
        each part { $($each:ident: $part_id:literal, $part_name:literal, $part_values:expr, $part_default:expr;)+ }
    ) => {
        /// Something that the host, a preset or the command line can set.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Parameter {
            $($(#[doc = $name] $single,)+)+
            /// One of a part's parameters.
            Part(Part, PartParameter),
        }

        /// What each part has.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum PartParameter {
            $(#[doc = $part_name] $each,)+
        }

        const SINGLES: &[Parameter] = &[$($(Parameter::$single,)+)+];
        const OF_EACH_PART: &[PartParameter] = &[$(PartParameter::$each,)+];
        const ROWS: &[Row] = &[
            $($(Row { id: $id, name: $name, group: $group, values: $values, default: $default },)+)+
            $(Row { id: $part_id, name: $part_name, group: "", values: $part_values, default: $part_default },)+
        ];

        impl Parameter {
            /// The place in [`Parameter::all`]. It is not stored anywhere, and may change.
            #[inline]
            pub const fn index(self) -> usize {
                enum Place { $($($single,)+)+ }
                match self {
                    $($(Self::$single => Place::$single as usize,)+)+
                    Self::Part(part, which) => {
                        SINGLES.len() + part.index() * OF_EACH_PART.len() + which as usize
                    }
                }
            }
        }
    };
}

table! {
    "Main" {
        Volume: "volume", "Volume", number(-60.0, 12.0, 2, "dB"), 0.0;
        Tune: "tune", "Tune", number(-100.0, 100.0, 1, "cents"), 0.0;
        Effects: "effects", "Effects", Switch::VALUES, 1.0;
        VoicesMode: "voices.mode", "Voices Mode", VoicesMode::VALUES, 0.0;
        MainOut: "main.out", "Main Out", MainOut::VALUES, 0.0;
    }
    "Orchestra" {
        Symphonic: "orchestra.symphonic", "Stereo Symphonic", Switch::VALUES, 0.0;
        Vibrato: "orchestra.vibrato", "Vibrato", Switch::VALUES, 0.0;
        Sustain: "orchestra.sustain", "Sustain", Switch::VALUES, 0.0;
    }
    "Digital Synthesizer" {
        DsMode: "ds.mode", "DS Mode", DsMode::VALUES, 0.0;
        DsWave: "ds.wave", "DS Wave", FIVE_POSITIONS, 3.0;
        DsSpectrum: "ds.spectrum", "DS Spectrum", FIVE_POSITIONS, 3.0;
        DsModulation: "ds.modulation", "DS Modulation", GLIDING_POSITION, 3.0;
        DsAttack: "ds.attack", "DS Attack", GLIDING_POSITION, 3.0;
        DsDecay: "ds.decay", "DS Decay", GLIDING_POSITION, 3.0;
        DsVolume: "ds.volume", "DS Volume", GLIDING_POSITION, 3.0;
    }
    "Auto Bass Chord" {
        AbcMode: "abc.mode", "ABC Mode", AbcMode::VALUES, 0.0;
        AbcBass: "abc.bass", "ABC Bass", FIVE_POSITIONS, 1.0;
        AbcChord: "abc.chord", "ABC Chord", FIVE_POSITIONS, 1.0;
        AbcSplit: "abc.split", "ABC Split", MIDI_VALUE, 54.0;
        AbcBassLevel: "abc.bass_level", "ABC Bass Level", MIDI_VALUE, 100.0;
        AbcChordLevel: "abc.chord_level", "ABC Chord Level", MIDI_VALUE, 100.0;
    }
    "Rhythm" {
        RhythmStyle: "rhythm.style", "Rhythm Style", STYLES, 0.0;
        RhythmRun: "rhythm.run", "Rhythm Run", RhythmRun::VALUES, 0.0;
        RhythmVariation: "rhythm.variation", "Rhythm Variation", Variation::VALUES, 0.0;
        RhythmFill: "rhythm.fill", "Rhythm Fill", Switch::VALUES, 0.0;
        RhythmIntro: "rhythm.intro", "Rhythm Intro", Switch::VALUES, 0.0;
        RhythmEnding: "rhythm.ending", "Rhythm Ending", Switch::VALUES, 0.0;
        RhythmLevel: "rhythm.level", "Rhythm Level", MIDI_VALUE, 100.0;
        RhythmTempo: "rhythm.tempo", "Rhythm Tempo", number(40.0, 240.0, 1, "bpm"), 120.0;
        RhythmSwing: "rhythm.swing", "Rhythm Swing", number(0.0, 100.0, 1, "%"), 0.0;
        RhythmRollPeriod: "rhythm.roll_period", "Rhythm Roll Period", number(20.0, 250.0, 1, "ms"), 50.0;
        RhythmRoll: "rhythm.roll", "Rhythm Roll", Switch::VALUES, 0.0;
        RhythmProgram: "rhythm.program", "Rhythm Program", Switch::VALUES, 0.0;
        RhythmClear: "rhythm.clear", "Rhythm Clear", Switch::VALUES, 0.0;
        RhythmUndo: "rhythm.undo", "Rhythm Undo Clear", Switch::VALUES, 0.0;
    }
    "Routing" {
        SplitMode: "split.mode", "Split Mode", SplitMode::VALUES, 0.0;
        SplitPoint: "split.point", "Split Point", MIDI_VALUE, 60.0;
        SplitSwap: "split.swap", "Split Swap", Switch::VALUES, 0.0;
        Out1To: "out1.to", "Out 1 To", Destination::VALUES, 0.0;
        Out2To: "out2.to", "Out 2 To", Destination::VALUES, 1.0;
        SystemChannel: "system.channel", "System Channel", Values::Optional { count: 16 }, 0.0;
        Setup: "setup", "Setup", Values::Optional { count: 64 }, 0.0;
        Learn: "learn", "MIDI Learn", LearnTarget::VALUES, 0.0;
    }
    "MPE" {
        MpeLower: "mpe.lower", "MPE Lower Zone", Values::Optional { count: 15 }, 0.0;
        MpeUpper: "mpe.upper", "MPE Upper Zone", Values::Optional { count: 15 }, 0.0;
        MpeBendRange: "mpe.bend", "MPE Bend Range", number(0.0, 96.0, 2, "semitones"), 48.0;
    }
    "Faders" {
        FaderMode: "fader.mode", "Fader Mode", FaderMode::VALUES, 0.0;
        FaderKeyChannel: "fader.key_channel", "Fader Key Channel", CHANNEL, 10.0;
        FaderDataChannel: "fader.data_channel", "Fader Data Channel", CHANNEL, 1.0;
        FaderControl: "fader.control", "Fader Control", FaderControl::VALUES, 7.0;
        FaderCc: "fader.cc", "Fader CC", Values::whole(0, 119), 74.0;
        FaderBank: "fader.bank", "Fader Bank", Values::whole(1, 16), 1.0;
        Fader1: "fader1", "Fader 1", MIDI_VALUE, 100.0;
        Fader2: "fader2", "Fader 2", MIDI_VALUE, 100.0;
        Fader3: "fader3", "Fader 3", MIDI_VALUE, 100.0;
        Fader4: "fader4", "Fader 4", MIDI_VALUE, 100.0;
        Fader5: "fader5", "Fader 5", MIDI_VALUE, 100.0;
        Fader6: "fader6", "Fader 6", MIDI_VALUE, 100.0;
        Fader7: "fader7", "Fader 7", MIDI_VALUE, 100.0;
        Fader8: "fader8", "Fader 8", MIDI_VALUE, 100.0;
        Fader9: "fader9", "Fader 9", MIDI_VALUE, 100.0;
        Fader10: "fader10", "Fader 10", MIDI_VALUE, 100.0;
        Fader11: "fader11", "Fader 11", MIDI_VALUE, 100.0;
        Fader12: "fader12", "Fader 12", MIDI_VALUE, 100.0;
        Fader13: "fader13", "Fader 13", MIDI_VALUE, 100.0;
        Fader14: "fader14", "Fader 14", MIDI_VALUE, 100.0;
        Fader15: "fader15", "Fader 15", MIDI_VALUE, 100.0;
        Fader16: "fader16", "Fader 16", MIDI_VALUE, 100.0;
        FaderMaster: "fader.master", "Fader Master", MIDI_VALUE, 127.0;
        FaderLock: "fader.lock", "Fader Lock", Switch::VALUES, 0.0;
        FaderSend: "fader.send", "Send Fader Position", Switch::VALUES, 0.0;
        FaderPanic: "fader.panic", "Panic", Switch::VALUES, 0.0;
    }
    each part {
        Tone: "tone", "Tone", Values::Tone, ToneId::GRAND_PIANO.index() as f32;
        Voices: "voices", "Voices", Values::whole(1, 256), 256.0;
        Volume: "volume", "Volume", MIDI_VALUE, 100.0;
        Pan: "pan", "Pan", Values::whole(-64, 63), 0.0;
        Reverb: "reverb", "Reverb", MIDI_VALUE, 40.0;
        Chorus: "chorus", "Chorus", MIDI_VALUE, 0.0;
        BendRange: "bend", "Bend Range", number(0.0, 48.0, 2, "semitones"), 2.0;
        Mute: "mute", "Mute", Switch::VALUES, 0.0;
        Solo: "solo", "Solo", Switch::VALUES, 0.0;
        Variation: "variation", "Variation", MIDI_VALUE, 0.0;
    }
}

impl Parameter {
    /// How many there are.
    pub const COUNT: usize = SINGLES.len() + Part::COUNT * OF_EACH_PART.len();
    /// The panel's orchestra selection.
    pub const ORCHESTRA: Self = Self::Part(Part::ORCHESTRA, PartParameter::Tone);

    /// All of them, in the order that hosts show.
    pub fn all() -> impl Iterator<Item = Self> {
        SINGLES.iter().copied().chain(Self::of_parts())
    }

    /// All of them, in the order that moves on one sample take effect: tone selections first.
    pub fn in_order_of_effect() -> impl Iterator<Item = Self> {
        Self::of_parts().chain(SINGLES.iter().copied())
    }

    fn of_parts() -> impl Iterator<Item = Self> {
        Part::all().flat_map(|part| OF_EACH_PART.iter().map(move |&which| Self::Part(part, which)))
    }

    /// The fader with a channel's number.
    pub const fn fader(channel: Part) -> Self {
        SINGLES[Self::Fader1.index() + channel.index()]
    }

    /// For one of the sixteen faders, the channel with its number.
    pub fn fader_channel(self) -> Option<Part> {
        let position = self.index().checked_sub(Self::Fader1.index())?;
        (position < Part::COUNT).then(|| Part::new(position as u8))
    }

    /// Finds a parameter by its id, in any letter case.
    pub fn from_id(id: &str) -> Option<Self> {
        Self::all().find(|parameter| parameter.id().eq_ignore_ascii_case(id.trim()))
    }

    const fn row(self) -> &'static Row {
        match self {
            Self::Part(_, which) => &ROWS[SINGLES.len() + which as usize],
            _ => &ROWS[self.index()],
        }
    }

    /// What projects, presets and scripts call it.
    pub fn id(self) -> String {
        match self {
            Self::Part(part, _) => format!("part{}.{}", part.number(), self.row().id),
            _ => self.row().id.to_owned(),
        }
    }

    /// What hosts show.
    pub fn name(self) -> String {
        match self {
            Self::Part(..) => format!("{} {}", self.group(), self.row().name),
            _ => self.row().name.to_owned(),
        }
    }

    /// The section it is listed under.
    pub fn group(self) -> String {
        match self {
            Self::Part(part, _) => format!("Part {}", part.number()),
            _ => self.row().group.to_owned(),
        }
    }

    /// Its range and text form.
    pub const fn values(self) -> Values {
        self.row().values
    }

    /// Its value in a new instrument.
    pub const fn default(self) -> f32 {
        match self {
            Self::ORCHESTRA => ToneId::PIANO.index() as f32,
            Self::Part(Part::DRUMS, PartParameter::Tone) => ToneId::DRUM_KIT.index() as f32,
            _ => self.row().default,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_and_indices_are_unique_and_defaults_are_allowed() {
        const { assert!(Parameter::COUNT < 300) };
        for (index, parameter) in Parameter::all().enumerate() {
            assert_eq!(parameter.index(), index);
            assert_eq!(Parameter::from_id(&parameter.id().to_uppercase()), Some(parameter));
            assert_eq!(parameter.values().nearest(parameter.default()), Some(parameter.default()));
        }
    }
}
