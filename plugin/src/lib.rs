//! Parlour as a CLAP and VST3 instrument: a thin shell around [`parlour_dsp::Instrument`].

mod editor;
mod exchange;
mod exclusive;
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

struct Parlour {
    processor: Processor,
    inbox: Inbox,
    outbox: Outbox,
    /// Until the editor takes it.
    feed: Option<FeedReader>,
}

impl Default for Parlour {
    fn default() -> Self {
        let ((writer, reader), (inbox, outbox)) = (exchange::feed(), Default::default());
        Self { processor: Processor::new(writer), inbox, outbox, feed: Some(reader) }
    }
}

/// Runs Parlour as a program, with the options on the command line. Says whether it ran.
#[cfg(feature = "standalone")]
pub fn run_standalone() -> bool {
    nice_export_standalone::<Parlour>()
}

impl Plugin for Parlour {
    const NAME: &'static str = "Parlour";
    const VENDOR: &'static str = "Parlour";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    // Stereo only: nice-plug skips `process` when a host gives no buffer for an auxiliary output.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];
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
        SampleRate::new(config.sample_rate.into())
            .map(|rate| self.processor.activate(rate))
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
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (Some(instrument), [left, right]) = (self.processor.instrument(), buffer.as_slice())
        else {
            return ProcessStatus::Normal;
        };
        let (reorders, transport) =
            (context.plugin_api() == PluginApi::Vst3, transport(context.transport()));
        let host = self.outbox.open(context, instrument.frame());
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
                        instrument.render(
                            &mut left[done..until],
                            &mut right[done..until],
                            listener,
                        );
                        done = until;
                    }
                    let Some(event) = event else { break };
                    self.inbox
                        .receive(&event, reorders, |message| instrument.play(message, listener));
                }
            },
        );
        // A silent instrument costs next to nothing, and it may make sound without any input.
        ProcessStatus::KeepAlive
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

impl ClapPlugin for Parlour {
    const CLAP_ID: &'static str = "org.parlour.parlour";
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("A 1980s home keyboard with FM and sampled voices");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];
}

impl Vst3Plugin for Parlour {
    const VST3_CLASS_ID: [u8; 16] = *b"ParlourKeyboard1";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth, Vst3SubCategory::Stereo];
}

nice_export_clap!(Parlour);
nice_export_vst3!(Parlour);
