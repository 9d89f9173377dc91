//! Parlour as a CLAP and VST3 instrument: a thin shell around [`parlour_dsp::Instrument`].

mod echo;
mod editor;
mod exchange;
mod exclusive;
mod identity;
mod inbox;
mod outbox;
mod parameters;
mod processor;
mod reorder;
#[doc(hidden)]
pub mod stage;

use std::sync::Arc;

use nice_plug::prelude::*;
use parlour_dsp::{Instrument, SampleRate, arranger};

use editor::Window;
use exchange::FeedReader;
use exclusive::Exclusive;
use inbox::Inbox;
use outbox::Outbox;
use processor::Processor;

/// The plugin with one stereo output.
pub type Stereo = Parlour<false>;
/// The plugin that also has an output for each part. It is a plugin of its own because nice-plug
/// skips `process` when a host gives no buffer for an auxiliary output, and in a file of its own
/// because some hosts refuse a file that holds two.
pub type Multi = Parlour<true>;

/// Either plugin.
pub struct Parlour<const IS_MULTI: bool> {
    processor: Processor,
    inbox: Inbox,
    outbox: Outbox,
    /// Until the editor takes it.
    feed: Option<FeedReader>,
    is_offline: bool,
}

impl<const IS_MULTI: bool> Default for Parlour<IS_MULTI> {
    fn default() -> Self {
        let ((writer, reader), (inbox, outbox)) = (exchange::feed(), Default::default());
        Self {
            processor: Processor::new(writer),
            inbox,
            outbox,
            feed: Some(reader),
            is_offline: false,
        }
    }
}

/// Runs Parlour as a program, with the options on the command line. Says whether it ran.
#[cfg(feature = "standalone")]
pub fn run_standalone() -> bool {
    nice_export_standalone::<Stereo>()
}

impl<const IS_MULTI: bool> Plugin for Parlour<IS_MULTI> {
    const NAME: &'static str = if IS_MULTI { "Parlour Multi" } else { "Parlour" };
    const VENDOR: &'static str = "Parlour";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[identity::layout(IS_MULTI)];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    // Past this the framework allocates. Pages that no event reaches cost no memory.
    const INPUT_EVENT_CAPACITY: usize = 8192;

    type Editor = Window;
    type SysExMessage = Exclusive;
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.processor.parameters.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(self.processor.parameters.clone(), self.feed.take()?))
    }

    fn filter_state(state: &mut PluginState) {
        parameters::take_parameters(state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.is_offline = config.process_mode == ProcessMode::Offline;
        SampleRate::new(config.sample_rate.into())
            .map(|rate| self.processor.activate(rate, IS_MULTI))
            .inspect_err(|error| nice_error!("Parlour cannot start: {error}"))
            .is_ok()
    }

    fn reset(&mut self) {
        self.processor.instrument().into_iter().for_each(Instrument::reset);
        self.outbox.owe_everything();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        auxiliary: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if self.is_offline {
            self.processor.wait_for_sounds();
        }
        let parts = &mut *auxiliary.outputs;
        parts.iter_mut().flat_map(Buffer::as_slice).for_each(|side| side.fill(0.0));
        let (Some(instrument), [left, right]) = (self.processor.instrument(), buffer.as_slice())
        else {
            return ProcessStatus::Normal;
        };
        let (is_vst3, transport) =
            (context.plugin_api() == PluginApi::Vst3, transport(context.transport()));
        let host = self.outbox.open::<IS_MULTI, _>(context, instrument.frame());
        self.processor.run(
            host,
            &transport,
            [left, right],
            |instrument, listener, [left, right]| {
                let mut done = 0;
                loop {
                    let event = listener.host.context.next_event();
                    let until = event.as_ref().map_or(usize::MAX, |event| event.timing() as usize);
                    if until > done {
                        self.inbox.finish_sample(|message| instrument.play(message, listener));
                        let until = until.min(left.len());
                        instrument.render_parts(
                            &mut left[done..until],
                            &mut right[done..until],
                            listener,
                            &mut |part, at, audio| {
                                copy(audio, parts.get_mut(part.index()), done + at)
                            },
                        );
                        done = until;
                    }
                    let Some(event) = event else { break };
                    self.inbox
                        .express(&event, |part, key, change| instrument.express(part, key, change));
                    self.inbox
                        .receive(&event, is_vst3, |message| instrument.play(message, listener));
                }
            },
        );
        // A silent instrument costs next to nothing, and it may make sound without any input.
        ProcessStatus::KeepAlive
    }
}

/// A host may give a part's output fewer channels than it has, or none.
fn copy(audio: [&[f32]; 2], output: Option<&mut Buffer>, at: usize) {
    for (side, audio) in output.into_iter().flat_map(Buffer::as_slice).zip(audio) {
        if let Some(place) = side.get_mut(at..at + audio.len()) {
            place.copy_from_slice(audio);
        }
    }
}

fn transport(host: &Transport) -> arranger::Transport {
    let metre = host.time_sig_numerator.zip(host.time_sig_denominator);
    let bar_beats = metre.map(|(count, unit)| f64::from(count) * 4.0 / f64::from(unit));
    arranger::Transport {
        playing: host.playing,
        beats_per_minute: host.tempo,
        beats: host.pos_beats(),
        bar: host.bar_start_pos_beats().zip(bar_beats),
        looped: host.loop_range_beats(),
    }
}
