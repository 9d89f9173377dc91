//! What the editor shows of the running instrument. Nothing is gathered while it is closed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use arrayvec::ArrayVec;
use nice_plug_egui::RepaintNotifier;
use parlour_dsp::midi::Message;
use parlour_dsp::{Instrument, Port, Refusal, Status};
use rtrb::{Consumer, Producer, RingBuffer};
use triple_buffer::{Input, Output, triple_buffer};

const UPDATES_PER_SECOND: f32 = 30.0;
const SCOPE_POINTS: usize = 256;
/// The scope keeps about this many points a second, so that it spans 21 ms at any rate.
const SCOPE_RATE_HZ: f32 = 12_000.0;
/// What is left of a meter's reading after each update, and where it drops to nothing (-66 dB).
const METER_FALL: f32 = 0.8;
const METER_FLOOR: f32 = 0.0005;

#[derive(Clone, Debug, PartialEq)]
pub struct Feed {
    pub status: Status,
    /// Left and right, falling slowly.
    pub peaks: [f32; 2],
    /// The latest output, oldest first.
    pub scope: [f32; SCOPE_POINTS],
}

impl Default for Feed {
    fn default() -> Self {
        Self { status: Status::default(), peaks: [0.0; 2], scope: [0.0; _] }
    }
}

pub enum Report {
    /// The first bytes of a message that left an OUT.
    Sent(Port, ArrayVec<u8, 12>),
    Refused(Refusal),
}

pub fn feed() -> (FeedWriter, FeedReader) {
    let ((input, output), (producer, consumer)) =
        (triple_buffer(&Feed::default()), RingBuffer::new(512));
    let (watched, repaint) = (Arc::new(AtomicBool::new(false)), RepaintNotifier::new());
    let reader = FeedReader {
        output,
        reports: consumer,
        watched: Arc::clone(&watched),
        repaint: repaint.clone(),
    };
    let (shown, gathered) = Default::default();
    (
        FeedWriter {
            input,
            reports: producer,
            watched,
            repaint,
            shown,
            gathered,
            frames: 0,
            scope_frames: 0,
            is_stale: false,
        },
        reader,
    )
}

/// The editor's side.
pub struct FeedReader {
    output: Output<Feed>,
    reports: Consumer<Report>,
    watched: Arc<AtomicBool>,
    pub repaint: RepaintNotifier,
}

impl FeedReader {
    pub fn watch(&self, watched: bool) {
        self.watched.store(watched, Ordering::Relaxed);
    }

    /// Whether the audio thread has asked for a frame since the last was drawn.
    pub fn is_new(&self) -> bool {
        self.output.updated()
    }

    pub fn latest(&mut self) -> Feed {
        self.output.read().clone()
    }

    pub fn report(&mut self) -> Option<Report> {
        self.reports.pop().ok()
    }
}

/// The audio thread's side.
pub struct FeedWriter {
    input: Input<Feed>,
    reports: Producer<Report>,
    /// Written by the editor.
    watched: Arc<AtomicBool>,
    repaint: RepaintNotifier,
    shown: Feed,
    /// Its scope is a ring.
    gathered: Feed,
    /// Since the last update, and since the start.
    frames: usize,
    scope_frames: usize,
    /// Something other than the feed has changed since the last update.
    is_stale: bool,
}

impl FeedWriter {
    pub fn sent(&mut self, port: Port, message: Message) {
        if port != Port::Host {
            self.report(Report::Sent(port, message.bytes().take(12).collect()));
        }
    }

    pub fn report(&mut self, report: Report) {
        if self.watched.load(Ordering::Relaxed) {
            self.is_stale |= self.reports.push(report).is_ok();
        }
    }

    /// Takes a block's output. The editor is woken only if it would look different.
    pub fn finish_block(
        &mut self,
        instrument: &Instrument,
        state_is_new: bool,
        sides: [&[f32]; 2],
        rate_hz: f32,
    ) {
        if !self.watched.load(Ordering::Relaxed) {
            return;
        }
        let stride = (rate_hz / SCOPE_RATE_HZ).round().max(1.0) as usize;
        for (left, right) in sides[0].iter().zip(sides[1]) {
            self.gathered.peaks =
                [self.gathered.peaks[0].max(left.abs()), self.gathered.peaks[1].max(right.abs())];
            self.gathered.scope[self.scope_frames / stride % SCOPE_POINTS] = (left + right) / 2.0;
            self.scope_frames = self.scope_frames.wrapping_add(1);
        }
        self.is_stale |= state_is_new;
        self.frames += sides[0].len();
        if (self.frames as f32) < rate_hz / UPDATES_PER_SECOND {
            return;
        }
        let mut feed = Feed { status: instrument.status(), ..self.gathered };
        feed.scope.rotate_left((self.scope_frames.wrapping_sub(1) / stride + 1) % SCOPE_POINTS);
        let fallen = |peak: f32| if peak < METER_FLOOR { 0.0 } else { peak * METER_FALL };
        self.gathered.peaks = feed.peaks.map(fallen);
        for (level, before) in feed.status.levels.iter_mut().zip(self.shown.status.levels) {
            *level = level.max(fallen(before));
        }
        self.frames = 0;
        if std::mem::take(&mut self.is_stale) || feed != self.shown {
            self.shown.clone_from(&feed);
            self.input.write(feed);
            self.repaint.request_repaint();
        }
    }
}
