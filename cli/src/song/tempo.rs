//! The tempo map, which turns ticks into seconds.

/// What a tick measures.
#[derive(Clone, Copy, Debug)]
pub enum Division {
    TicksPerBeat(f64),
    TicksPerSecond(f64),
}

#[derive(Clone, Copy, Debug)]
pub enum Change {
    MicrosecondsPerBeat(u32),
    /// In quarter notes; every metre of a MIDI file is exact in an `f32`.
    BeatsPerBar(f32),
}

/// The tempo and metre from one moment on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tempo {
    /// When it starts.
    pub seconds: f64,
    /// The same in quarter notes.
    pub beats: f64,
    /// Quarter notes per minute.
    pub beats_per_minute: f64,
    /// In quarter notes.
    pub beats_per_bar: f64,
    /// A bar line at or before `beats`.
    pub bar_start: f64,
}

impl Tempo {
    /// What a file means if it says nothing.
    pub(super) const START: Self = Self {
        seconds: 0.0,
        beats: 0.0,
        beats_per_minute: 120.0,
        beats_per_bar: 4.0,
        bar_start: 0.0,
    };

    /// The same tempo, at a later tick. Each time is worked out from the last change, so that
    /// rounding does not add up.
    pub(super) fn at(self, tick: u64, division: Division) -> Self {
        let seconds_per_beat = 60.0 / self.beats_per_minute;
        let (beats, seconds) = match division {
            Division::TicksPerBeat(ticks) => {
                let beats = tick as f64 / ticks;
                (beats, self.seconds + (beats - self.beats) * seconds_per_beat)
            }
            Division::TicksPerSecond(ticks) => {
                let seconds = tick as f64 / ticks;
                (self.beats + (seconds - self.seconds) / seconds_per_beat, seconds)
            }
        };
        Self { beats, seconds, ..self }
    }

    pub(super) fn has_started(&self, tick: u64, division: Division) -> bool {
        match division {
            Division::TicksPerBeat(ticks) => self.beats <= tick as f64 / ticks,
            Division::TicksPerSecond(ticks) => self.seconds <= tick as f64 / ticks,
        }
    }
}

/// The tempo after each change; they must be in order of their ticks.
pub fn follow(changes: &[(u64, Change)], division: Division) -> impl Iterator<Item = Tempo> {
    changes.iter().scan(Tempo::START, move |tempo, &(tick, change)| {
        let now = tempo.at(tick, division);
        *tempo = match change {
            Change::MicrosecondsPerBeat(microseconds) => {
                Tempo { beats_per_minute: 60e6 / f64::from(microseconds), ..now }
            }
            Change::BeatsPerBar(beats) => {
                Tempo { beats_per_bar: beats.into(), bar_start: now.beats, ..now }
            }
        };
        Some(*tempo)
    })
}
