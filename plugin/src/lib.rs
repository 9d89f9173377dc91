//! Parlour as a CLAP and VST3 instrument: a thin shell around [`parlour_dsp::Instrument`].

mod exclusive;
mod inbox;
mod outbox;
mod parameters;
mod project;
mod reorder;

use std::sync::Arc;

use nice_plug::prelude::*;
use parlour_dsp::{Instrument, SampleRate, arranger};
use parlour_presets::factory;

use exclusive::Exclusive;
use inbox::Inbox;
use outbox::Outbox;
use parameters::HostParameters;
use project::AudioLink;

struct Parlour {
    parameters: Arc<HostParameters>,
    link: AudioLink,
    /// Made on activation, so that a host's scan stays quick.
    instrument: Option<Instrument>,
    inbox: Inbox,
    outbox: Outbox,
}

impl Default for Parlour {
    fn default() -> Self {
        let (parameters, link) = HostParameters::new();
        let (inbox, outbox) = Default::default();
        Self { parameters: Arc::new(parameters), link, instrument: None, inbox, outbox }
    }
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

    type Editor = ();
    type SysExMessage = Exclusive;
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn filter_state(state: &mut PluginState) {
        parameters::repair(state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let rate = SampleRate::new(config.sample_rate.into());
        let Ok(rate) = rate.inspect_err(|error| nice_error!("Parlour cannot start: {error}"))
        else {
            return false;
        };
        let mut instrument = Instrument::new(rate, factory::all());
        if let Some(previous) = &self.instrument {
            instrument.load(previous.state());
        }
        self.instrument = Some(instrument);
        self.link.count_activation();
        true
    }

    fn reset(&mut self) {
        self.instrument.iter_mut().for_each(Instrument::reset);
        self.outbox.owe_everything();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (Some(instrument), [left, right]) = (&mut self.instrument, buffer.as_slice()) else {
            return ProcessStatus::Normal;
        };
        let reorders = context.plugin_api() == PluginApi::Vst3;
        let transport = transport(context.transport());
        let mut host = self.outbox.open(context, instrument.frame());
        instrument.set_transport(&transport, &mut host);
        self.link.catch_up(&self.parameters, instrument, &mut host);

        let mut done = 0;
        loop {
            let event = host.context.next_event();
            let until = event.as_ref().map_or(usize::MAX, |event| event.timing() as usize);
            if until > done {
                self.inbox.finish_sample(|message| instrument.play(message, &mut host));
                let until = until.min(left.len());
                instrument.render(&mut left[done..until], &mut right[done..until], &mut host);
                done = until;
            }
            let Some(event) = event else { break };
            self.inbox.receive(&event, reorders, |message| instrument.play(message, &mut host));
        }
        self.link.publish(instrument);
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
