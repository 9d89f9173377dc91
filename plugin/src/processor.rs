//! What the audio thread does in each block, whatever the host.

use std::sync::Arc;

use parlour_dsp::midi::Message;
use parlour_dsp::{Instrument, Listener, Port, Refusal, SampleRate};
use parlour_presets::factory;

use crate::exchange::{AudioLink, FeedWriter, Report};
use crate::parameters::HostParameters;

pub struct Processor {
    /// Made on activation, so that a host's scan stays quick.
    active: Option<(Instrument, SampleRate)>,
    pub parameters: Arc<HostParameters>,
    link: AudioLink,
    feed: FeedWriter,
}

/// Tells the editor what it tells the host.
pub struct Tee<'a, L> {
    pub host: L,
    feed: &'a mut FeedWriter,
}

impl<L: Listener> Listener for Tee<'_, L> {
    fn sent(&mut self, frame: u64, port: Port, message: Message) {
        self.feed.sent(port, message);
        self.host.sent(frame, port, message);
    }

    fn refused(&mut self, _: u64, refusal: Refusal) {
        self.feed.report(Report::Refused(refusal));
    }
}

impl Processor {
    pub fn new(feed: FeedWriter) -> Self {
        let (parameters, link) = HostParameters::new();
        Self { parameters: Arc::new(parameters), link, feed, active: None }
    }

    pub fn activate(&mut self, rate: SampleRate, separates_parts: bool) {
        let mut instrument = Instrument::new(rate, factory::all());
        if separates_parts {
            instrument.separate_parts();
        }
        self.link.sounds.catch_up(&mut instrument, true);
        if let Some((previous, _)) = &self.active {
            instrument.load(previous.state());
        }
        self.active = Some((instrument, rate));
        self.link.count_activation();
    }

    pub fn wait_for_sounds(&self) {
        self.link.sounds.wait();
    }

    pub fn instrument(&mut self) -> Option<&mut Instrument> {
        self.active.as_mut().map(|(instrument, _)| instrument)
    }

    /// Catches up with the host and the editor, has `play` fill the block, and publishes the result.
    pub fn run<L: Listener>(
        &mut self,
        host: L,
        transport: &parlour_dsp::arranger::Transport,
        [left, right]: [&mut [f32]; 2],
        play: impl FnOnce(&mut Instrument, &mut Tee<L>, [&mut [f32]; 2]),
    ) {
        let Some((instrument, rate)) = &mut self.active else { return };
        let mut listener = Tee { host, feed: &mut self.feed };
        instrument.set_transport(transport, &mut listener);
        self.link.catch_up(&self.parameters, instrument, &mut listener);
        play(instrument, &mut listener, [left, right]);
        let state_is_new = self.link.publish(instrument);
        self.feed.finish_block(instrument, state_is_new, [left, right], rate.hz() as f32);
    }
}
