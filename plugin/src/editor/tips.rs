//! What each parameter's tooltip says.

use parlour_dsp::parameters::{Parameter, PartParameter};

pub fn tip(parameter: Parameter) -> &'static str {
    use Parameter::*;
    match parameter {
        Volume => "The level of the whole instrument",
        Tune => "Tunes all melodic parts",
        Effects => "Switches chorus and reverb",
        VoicesMode => {
            "Extended has 256 tone and 32 drum channels; Classic has the keyboard's 12 and 8"
        }
        MainOut => {
            "In Parlour Multi: whether the main output has the whole mix, or only chorus and reverb"
        }
        Symphonic => "A wide ensemble chorus on the orchestra",
        Vibrato => "Adds vibrato to the orchestra",
        Sustain => "The orchestra's notes ring on after their keys are lifted",
        MpeLower => {
            "How many channels from 2 up play part 1, each with one note's bend, pressure and timbre"
        }
        MpeUpper => "How many channels from 15 down play part 16 in the same way",
        MpeBendRange => "How many semitones those channels bend",
        DsMode => "Edit changes the selected tone; Synth builds one from the six sliders alone",
        DsWave => "The waveforms and the feedback. Its lamp is lit while the slider is in effect",
        DsSpectrum => "The operators' multiples. Its lamp is lit while the slider is in effect",
        DsModulation => "Higher is brighter. Its lamp is lit while the slider is in effect",
        DsAttack => "Higher is slower to start. Its lamp is lit while the slider is in effect",
        DsDecay => "Higher lasts longer. Its lamp is lit while the slider is in effect",
        DsVolume => "Higher is louder. Its lamp is lit while the slider is in effect",
        AbcMode => "How the keys up to the split play the accompaniment",
        AbcBass => {
            "The tone of the automatic bass. In Synth mode the top position takes the DS tone"
        }
        AbcChord => {
            "The tone of the automatic chord. In Synth mode the top position takes the DS tone"
        }
        AbcSplit => "The highest key that names chords; 60 is middle C",
        AbcBassLevel => "How hard the bass plays; 100 is as written",
        AbcChordLevel => "How hard the chords are played; 100 is as written",
        RhythmStyle => "The style, or one of your sixteen patterns",
        RhythmRun => {
            "Start runs at once, Host runs with the transport, and Synchro waits for the first chord"
        }
        RhythmVariation => "B is the fuller variation",
        RhythmFill => "Plays a fill to the end of the bar, and again while held",
        RhythmIntro => "While it is lit, the rhythm starts with the intro",
        RhythmEnding => "Plays the ending from the next bar, then stops",
        RhythmLevel => "How hard the drums are played; 100 is as written",
        RhythmTempo => "The tempo when the host gives none",
        RhythmSwing => "Delays the off-beats, up to a triplet feel",
        RhythmRollPeriod => "The time between the strokes of a roll, whatever the tempo",
        RhythmRoll => "While it is lit, a pad rolls for as long as it is held",
        RhythmProgram => "Loops the pattern and records the pads into it",
        RhythmClear | RhythmUndo => "Erases the drums of this section; Undo brings them back",
        SplitMode => "How messages are shared between OUT 1 and OUT 2",
        SplitPoint => "Keys or velocities below this go to OUT 1",
        SplitSwap => "Sends what is below the split point to OUT 2 instead",
        Out1To | Out2To => "Sound plays Parlour's own parts; Host is the plugin's MIDI output",
        SystemChannel => "A program change on this channel recalls a setup",
        Setup => "Sends the setup's programs and volumes, and takes up its channel conversion",
        Learn => "Choose a control, then turn a knob on your hardware to bind it",
        FaderMode => "What the sixteen faders do; each mode keeps its own values",
        FaderKeyChannel => "The channel whose keys the faders balance",
        FaderDataChannel => "The channel that the sixteen controls are sent on",
        FaderControl => "The control that each fader sends on its own channel",
        FaderCc => "The controller number for Any CC",
        FaderBank => "Banks 1 to 4 are yours to edit; the rest are the factory's",
        FaderMaster => "Scales the sixteen volumes, in every mode",
        FaderLock => "While it is lit, the faders do nothing",
        FaderSend => "Sends the values of all sixteen faders",
        FaderPanic => "Ends all notes and resets the controllers on both outputs",
        Part(_, which) => match which {
            PartParameter::Tone => "The tone in force, which program change also sets",
            PartParameter::Voices => "The most notes that the part plays at once",
            PartParameter::Volume => "The volume in force, which CC 7 and the faders also set",
            PartParameter::Pan => "From -64, left, to 63, right",
            PartParameter::Reverb => "How much goes to the reverb",
            PartParameter::Chorus => "How much goes to the chorus",
            PartParameter::BendRange => "How far the pitch wheel bends",
            PartParameter::Variation => {
                "In a loaded bank: the bank number of a General MIDI tone, or the program of the kit"
            }
            PartParameter::Mute => "Silences the part",
            PartParameter::Solo => "Silences the parts that are not soloed",
        },
        _ => "Drag, scroll, or use the arrow keys. Right-click for MIDI learn",
    }
}
