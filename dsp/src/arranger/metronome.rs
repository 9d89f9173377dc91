//! Musical time. Every tick's frame is worked out from the host's position and never counted up,
//! so the rhythm cannot drift; and ticks only go forward between jumps, so none comes twice.

use crate::clock::SampleRate;

/// The least number that both 8 and 12 steps a beat divide.
pub const TICKS_PER_BEAT: i64 = 24;
const BEAT: f64 = TICKS_PER_BEAT as f64;

/// A position this close to the expected one is no jump. It covers a tempo change within a long
/// block, and the block's offset that nice-plug adds to a transport event in mid-block.
const JUMP_SECONDS: f64 = 0.1;
/// After a start or a jump a tick this recent still sounds, since hosts round positions.
const ROUNDING_SECONDS: f64 = 0.0005;
/// Differences of less than this many frames are rounding, and must not move a tick.
const NEGLIGIBLE_FRAMES: f64 = 0.01;

/// What a host says about time. Beats are quarter notes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    /// Whether the song is running.
    pub playing: bool,
    /// The tempo.
    pub beats_per_minute: Option<f64>,
    /// The position; it is negative in a pre-roll.
    pub beats: Option<f64>,
    /// The position of a bar line, and the length of a bar.
    pub bar: Option<(f64, f64)>,
    /// The start and the end of the loop, while it is on.
    pub looped: Option<(f64, f64)>,
}

/// Stretches the first half of each pair of notes and squeezes the second.
#[derive(Clone, Copy, Debug)]
pub struct Swing {
    /// 0 is straight and 1 is triplets.
    pub amount: f64,
    pub pair_ticks: f64,
}

impl Swing {
    fn bend(self, ticks: f64, from: f64, to: f64) -> f64 {
        let pair = ticks / self.pair_ticks;
        let within = pair - pair.floor();
        let moved = if within < from {
            within * to / from
        } else {
            1.0 - (1.0 - within) * (1.0 - to) / (1.0 - from)
        };
        ticks + (moved - within) * self.pair_ticks
    }

    fn apply(self, ticks: f64) -> f64 {
        self.bend(ticks, 0.5, 0.5 + self.amount / 6.0)
    }

    fn undo(self, ticks: f64) -> f64 {
        self.bend(ticks, 0.5 + self.amount / 6.0, 0.5)
    }
}

/// A break in the host's position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    /// The loop went round, so the music carries on.
    Wrap,
    Relocation,
}

/// Positions here are in ticks.
pub struct Metronome {
    rate: SampleRate,
    /// The position at a frame, and its speed from there.
    anchor_frame: u64,
    anchor: f64,
    ticks_per_frame: f64,
    following: bool,
    looped: Option<(f64, f64)>,
    /// The host's bar length, and how far its bar lines lie from multiples of that.
    bar: (i64, i64),
    next_tick: i64,
    pub swing: Swing,
}

impl Metronome {
    pub fn new(rate: SampleRate) -> Self {
        Self {
            rate,
            anchor_frame: 0,
            anchor: 0.0,
            ticks_per_frame: 2.0 * BEAT / rate.hz(),
            following: false,
            looped: None,
            bar: (0, 0),
            next_tick: 0,
            swing: Swing { amount: 0.0, pair_ticks: BEAT },
        }
    }

    /// Whether the position is the host's.
    pub fn is_following(&self) -> bool {
        self.following
    }

    pub fn set_tempo(&mut self, beats_per_minute: f64, frame: u64) {
        let ticks_per_frame = beats_per_minute * BEAT / 60.0 / self.rate.hz();
        if ticks_per_frame != self.ticks_per_frame {
            (self.anchor, self.anchor_frame) = (self.position(frame), frame);
            self.ticks_per_frame = ticks_per_frame;
        }
    }

    /// Takes the host's position at `frame`, and says how it jumped. Without one, time runs on.
    pub fn follow(&mut self, transport: &Transport, frame: u64) -> Option<Jump> {
        let ticks = |beats: f64| Some(beats * BEAT).filter(|ticks| ticks.abs() < 1e12);
        let reported = transport.beats.filter(|_| transport.playing).and_then(ticks);
        let was_following = std::mem::replace(&mut self.following, reported.is_some());
        let looped = self.looped.take();
        let reported = reported?;

        let expected = self.position(frame);
        let near = |one: f64, other: f64| (one - other).abs() <= self.ticks_in(JUMP_SECONDS);
        let wrapped = looped.filter(|&(start, end)| {
            near(expected, end) && near(reported, start) && !near(reported, expected)
        });
        // While no ticks are taken, the position may have run well past the loop's end.
        let overran = looped.is_some_and(|(start, end)| near(reported, expected - (end - start)));
        let jumped = !was_following || !near(reported, expected);
        if jumped || (reported - expected).abs() > NEGLIGIBLE_FRAMES * self.ticks_per_frame {
            (self.anchor, self.anchor_frame) = (reported, frame);
        }
        let looped = transport.looped.and_then(|(start, end)| ticks(start).zip(ticks(end)));
        self.looped = looped.filter(|&(start, end)| end - start >= 1.0 && reported < end);

        let bar = transport.bar.and_then(|(start, length)| ticks(start).zip(ticks(length)));
        let (start, length) =
            bar.map_or((0, 0), |(start, length)| (start.round() as i64, length.round() as i64));
        let offset = start.checked_rem_euclid(length).unwrap_or(0);
        // In a split block nice-plug reports bar lines as if the metre had never changed, which
        // always gives an offset of 0.
        if jumped || offset != 0 || length != self.bar.0 {
            self.bar = (length, offset);
        }
        if jumped {
            self.resume_from(wrapped.map_or(reported, |(start, _)| start.min(reported)), 0.0);
        }
        jumped.then_some(if wrapped.is_some() || overran { Jump::Wrap } else { Jump::Relocation })
    }

    /// Makes the next tick the top of a pattern, or under a host the first from `late_seconds` ago.
    pub fn start(&mut self, frame: u64, late_seconds: f64) {
        if self.following {
            self.resume_from(self.position(frame), late_seconds);
        } else {
            (self.anchor, self.anchor_frame, self.bar, self.next_tick) = (0.0, frame, (0, 0), 0);
        }
    }

    /// The frame of the next tick, or of the loop's end if that comes first.
    pub fn due(&self) -> u64 {
        let position = self.loop_ahead().map_or(self.next_position(), |(_, end)| end);
        let frames = ((position - self.anchor) / self.ticks_per_frame - NEGLIGIBLE_FRAMES).ceil();
        self.anchor_frame + frames as u64
    }

    /// Takes the tick that is due. `None` means that the loop went round, which a host may do
    /// without splitting its block.
    pub fn take(&mut self) -> Option<i64> {
        if let Some((start, end)) = self.loop_ahead() {
            self.anchor -= end - start;
            self.resume_from(start, 0.0);
            return None;
        }
        self.next_tick += 1;
        Some(self.next_tick - 1)
    }

    pub fn next_tick(&self) -> i64 {
        self.next_tick
    }

    /// The tick that a pattern with bars of this length counts from.
    pub fn origin(&self, bar_ticks: i64) -> i64 {
        if bar_ticks == self.bar.0 { self.bar.1 } else { 0 }
    }

    /// The position as written, with the swing taken out.
    pub fn straight_position(&self, frame: u64) -> f64 {
        self.straighten(self.position(frame))
    }

    fn straighten(&self, position: f64) -> f64 {
        self.swing.undo(position - self.bar.1 as f64) + self.bar.1 as f64
    }

    fn position(&self, frame: u64) -> f64 {
        self.anchor + (frame - self.anchor_frame) as f64 * self.ticks_per_frame
    }

    fn next_position(&self) -> f64 {
        self.swing.apply((self.next_tick - self.bar.1) as f64) + self.bar.1 as f64
    }

    fn loop_ahead(&self) -> Option<(f64, f64)> {
        self.looped
            .filter(|(_, end)| self.next_position() + self.ticks_in(ROUNDING_SECONDS) >= *end)
    }

    fn resume_from(&mut self, position: f64, late_seconds: f64) {
        self.next_tick = self
            .straighten(position - self.ticks_in(late_seconds + ROUNDING_SECONDS))
            .ceil() as i64;
    }

    fn ticks_in(&self, seconds: f64) -> f64 {
        seconds * self.rate.hz() * self.ticks_per_frame
    }
}
