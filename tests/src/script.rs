//! Timed events to play through an instrument or a plugin.

use parlour_cli::midi_file::Recording;
use parlour_cli::song::Song;
use parlour_dsp::arranger::Transport;
use parlour_dsp::midi::Message;
use parlour_dsp::parameters::Parameter;
use parlour_presets::find_parameter;

/// One event.
#[derive(Clone, Debug, PartialEq)]
pub enum Cue {
    /// A whole MIDI message.
    Midi(Vec<u8>),
    /// A parameter move.
    Set(Parameter, f32),
    /// The host's time from here on.
    Transport(Transport),
}

/// A host that is playing in 4/4.
pub fn playing(beats: f64, beats_per_minute: f64) -> Transport {
    let (beats, beats_per_minute) = (Some(beats), Some(beats_per_minute));
    Transport { playing: true, beats_per_minute, beats, bar: Some((0.0, 4.0)), looped: None }
}

/// Events with times in seconds. Parts are numbered from 1.
#[derive(Clone, Debug, Default)]
pub struct Script {
    cues: Vec<(f64, Cue)>,
}

impl Script {
    /// No events.
    pub fn new() -> Self {
        Self::default()
    }

    /// A song's messages.
    pub fn of_song(song: &Song) -> Self {
        Self {
            cues: song
                .messages()
                .map(|(at, message)| (at, Cue::Midi(message.bytes().collect())))
                .collect(),
        }
    }

    /// Adds any event.
    pub fn cue(mut self, at: f64, cue: Cue) -> Self {
        self.cues.push((at, cue));
        self
    }

    /// Adds another script's events.
    pub fn and(mut self, other: &Self) -> Self {
        self.cues.extend_from_slice(&other.cues);
        self
    }

    /// Adds a message.
    pub fn midi(self, at: f64, bytes: &[u8]) -> Self {
        self.cue(at, Cue::Midi(bytes.to_vec()))
    }

    /// Moves a parameter to a value as displayed.
    pub fn set(self, at: f64, id: &str, value: &str) -> Self {
        let parameter = find_parameter(id).unwrap();
        self.cue(at, Cue::Set(parameter, parameter.values().parse(value).unwrap()))
    }

    /// Moves several parameters, given as `id=value` with commas between.
    pub fn set_all(self, at: f64, moves: &str) -> Self {
        let moves = moves.split(',').map(|one| one.split_once('=').unwrap());
        moves.fold(self, |script, (id, value)| script.set(at, id, value))
    }

    /// Has the host play in 4/4 from a position.
    pub fn roll_from(self, at: f64, beats: f64, beats_per_minute: f64) -> Self {
        self.cue(at, Cue::Transport(playing(beats, beats_per_minute)))
    }

    /// Adds a control change.
    pub fn control(self, at: f64, part: u8, number: u8, value: u8) -> Self {
        self.midi(at, &[0xB0 + part - 1, number, value])
    }

    /// Adds a program change.
    pub fn program(self, at: f64, part: u8, program: u8) -> Self {
        self.midi(at, &[0xC0 + part - 1, program])
    }

    /// Presses a key.
    pub fn on(self, at: f64, part: u8, key: u8, velocity: u8) -> Self {
        self.midi(at, &[0x90 + part - 1, key, velocity])
    }

    /// Lifts a key.
    pub fn off(self, at: f64, part: u8, key: u8) -> Self {
        self.midi(at, &[0x80 + part - 1, key, 64])
    }

    /// Holds keys for a time, at velocity 100.
    pub fn hold(self, time: std::ops::Range<f64>, part: u8, keys: &[u8]) -> Self {
        keys.iter().fold(self, |script, &key| {
            script.on(time.start, part, key, 100).off(time.end, part, key)
        })
    }

    /// The events in order of their frames; on one frame, in the order they were added.
    pub fn at_rate(&self, rate_hz: f64) -> Vec<(u64, &Cue)> {
        let mut cues: Vec<_> =
            self.cues.iter().map(|(at, cue)| ((at * rate_hz).round() as u64, cue)).collect();
        cues.sort_by_key(|(frame, _)| *frame);
        cues
    }

    /// The messages as a MIDI file.
    pub fn to_midi_file(&self) -> Vec<u8> {
        let (mut recording, mut file) = (Recording::default(), Vec::new());
        for (microseconds, cue) in self.at_rate(1e6) {
            if let Cue::Midi(bytes) = cue {
                recording.push(microseconds as f64 / 1e6, Message::parse(bytes).unwrap());
            }
        }
        recording.write(0.0, &mut file).unwrap();
        file
    }
}
