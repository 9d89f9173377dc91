//! Plays a song through an instrument, a block at a time.

use std::iter::{self, Peekable};

use parlour_dsp::arranger::Transport;
use parlour_dsp::midi::Message;
use parlour_dsp::panel::SLIDERS;
use parlour_dsp::parameters::{Parameter, RhythmRun, Switch};
use parlour_dsp::{Instrument, Listener, SampleRate, State};

use crate::song::Song;

/// The audio ends at most this long after the song's last event.
pub const LONGEST_TAIL_SECONDS: f64 = 10.0;
/// A sound that outlasts that is faded over this long.
const LAST_FADE_SECONDS: f64 = 0.05;

/// A parameter being moved at a time in the song.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    /// When; `None` is before the song, in the order given.
    pub seconds: Option<f64>,
    /// Which.
    pub parameter: Parameter,
    /// To what.
    pub value: f32,
}

impl Move {
    /// Whether it comes after the song's end, and so is not applied.
    pub fn is_too_late(&self, song: &Song, rate: SampleRate) -> bool {
        self.seconds.is_some_and(|seconds| rate.frames(seconds) > rate.frames(song.end_seconds))
    }
}

/// Where a song's audio goes.
pub trait AudioSink {
    /// Takes the next frames; the slices are equally long.
    fn write(&mut self, left: &[f32], right: &[f32]) -> anyhow::Result<()>;
}

enum Cue<'a> {
    Transport(Transport),
    /// The transport stops, and with it the rhythm, whatever kept that running.
    End,
    Move(Move),
    Message(Message<'a>),
}

/// Cues with their frames, in order. They are made as they fall due, so they take no memory.
type Cues<'a> = Box<dyn Iterator<Item = (u64, Cue<'a>)> + Send + Sync + 'a>;

/// Joins two lists that are each in order of frames. On one frame, `first` goes first.
fn merge<T>(
    first: impl Iterator<Item = (u64, T)>,
    second: impl Iterator<Item = (u64, T)>,
) -> impl Iterator<Item = (u64, T)> {
    let (mut first, mut second) = (first.peekable(), second.peekable());
    iter::from_fn(move || {
        let due = second.peek().map_or(u64::MAX, |(frame, _)| *frame);
        first.next_if(|(frame, _)| *frame <= due).or_else(|| second.next())
    })
}

/// The outcome of playing a song.
pub struct Played {
    /// How many frames were written.
    pub frames: u64,
    /// The state after the last event, before the rhythm was stopped.
    pub state: State,
}

/// A song and the parameter moves that go with it.
pub struct Player<'a> {
    rate: SampleRate,
    cues: Peekable<Cues<'a>>,
    end_frame: u64,
    last_state: Option<State>,
}

impl<'a> Player<'a> {
    /// On one sample, moves come before messages and the DS sliders after other moves, as in a
    /// host; otherwise the order is kept.
    pub fn new(song: &'a Song, moves: &[Move], rate: SampleRate) -> Self {
        let mut moves: Vec<_> =
            moves.iter().copied().filter(|one| !one.is_too_late(song, rate)).collect();
        let frame = move |one: &Move| rate.frames(one.seconds.unwrap_or(0.0));
        moves
            .sort_by_key(|one| (frame(one), one.seconds.map(|_| SLIDERS.contains(&one.parameter))));
        let moves = moves.into_iter().map(move |one| (frame(&one), Cue::Move(one)));
        let messages = song
            .messages()
            .map(move |(seconds, message)| (rate.frames(seconds), Cue::Message(message)));
        let tempos = song.tempos.iter().map(move |tempo| {
            let rounding_seconds = rate.frames(tempo.seconds) as f64 / rate.hz() - tempo.seconds;
            let transport = Transport {
                playing: true,
                beats_per_minute: Some(tempo.beats_per_minute),
                beats: Some(tempo.beats + rounding_seconds * tempo.beats_per_minute / 60.0),
                bar: Some((tempo.bar_start, tempo.beats_per_bar)),
                looped: None,
            };
            (rate.frames(tempo.seconds), Cue::Transport(transport))
        });
        let end_frame = rate.frames(song.end_seconds);
        let end = iter::once((end_frame, Cue::End));
        let cues: Cues = Box::new(merge(merge(tempos, moves), merge(messages, end)));
        Self { rate, cues: cues.peekable(), end_frame, last_state: None }
    }

    /// Plays from a reset instrument until the song is over and the sound has died away. Silence
    /// after the song's end is not written, so the length does not depend on the block size.
    pub fn play(
        mut self,
        instrument: &mut Instrument,
        block_frames: usize,
        listener: &mut impl Listener,
        sink: &mut impl AudioSink,
    ) -> anyhow::Result<Played> {
        let last_frame = self.end_frame + self.rate.frames(LONGEST_TAIL_SECONDS);
        let fade_frames = self.rate.frames(LAST_FADE_SECONDS);
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; block_frames.max(1)]);
        let mut written = 0;
        loop {
            let start = instrument.frame();
            let finished =
                start >= self.end_frame && self.cues.peek().is_none() && instrument.is_silent();
            if finished || start >= last_frame {
                let state = self.last_state.unwrap_or_else(|| instrument.state().clone());
                return Ok(Played { frames: written, state });
            }
            let frames = left.len().min((last_frame - start) as usize);
            let (left, right) = (&mut left[..frames], &mut right[..frames]);
            self.render(instrument, left, right, listener);

            for index in (last_frame - fade_frames).saturating_sub(start) as usize..frames {
                let gain = (last_frame - start - index as u64) as f32 / fade_frames as f32;
                (left[index], right[index]) = (left[index] * gain, right[index] * gain);
            }
            let sounding = (0..frames).rfind(|&index| left[index] != 0.0 || right[index] != 0.0);
            let in_song = frames.min(self.end_frame.saturating_sub(start) as usize);
            let keep = sounding.map_or(0, |index| index + 1).max(in_song);
            if keep > 0 {
                write_silence(sink, start - written)?;
                sink.write(&left[..keep], &right[..keep])?;
                written = start + keep as u64;
            }
        }
    }

    fn render(
        &mut self,
        instrument: &mut Instrument,
        left: &mut [f32],
        right: &mut [f32],
        listener: &mut impl Listener,
    ) {
        let start = instrument.frame();
        let mut done = 0;
        while let Some((frame, cue)) =
            self.cues.next_if(|(frame, _)| *frame < start + left.len() as u64)
        {
            let until = (frame - start) as usize;
            instrument.render(&mut left[done..until], &mut right[done..until], listener);
            done = until;
            match cue {
                Cue::Transport(transport) => instrument.set_transport(&transport, listener),
                Cue::End => {
                    self.last_state = Some(instrument.state().clone());
                    instrument.set(Parameter::RhythmProgram, Switch::Off.into(), listener);
                    instrument.set(Parameter::RhythmRun, RhythmRun::Off.into(), listener);
                    instrument.set_transport(&Transport::default(), listener);
                }
                Cue::Move(Move { seconds: None, parameter, value }) => {
                    instrument.set_ahead(parameter, value, listener)
                }
                Cue::Move(Move { parameter, value, .. }) => {
                    instrument.set(parameter, value, listener)
                }
                Cue::Message(message) => instrument.play(message, listener),
            }
        }
        instrument.render(&mut left[done..], &mut right[done..], listener);
    }
}

/// Writes so many frames of zeros.
pub fn write_silence(sink: &mut impl AudioSink, mut frames: u64) -> anyhow::Result<()> {
    static ZEROS: [f32; 1024] = [0.0; 1024];
    while frames > 0 {
        let zeros = &ZEROS[..frames.min(ZEROS.len() as u64) as usize];
        sink.write(zeros, zeros)?;
        frames -= zeros.len() as u64;
    }
    Ok(())
}
