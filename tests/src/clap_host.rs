//! Plays scripts through a built CLAP plugin.

use std::collections::HashMap;
use std::ffi::CString;
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::{MidiEvent, MidiSysExEvent, ParamValueEvent};
use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use clack_host::process::StartedPluginAudioProcessor;
use parlour_dsp::Port;
use parlour_dsp::arranger::Transport;
use parlour_dsp::midi::Message;
use parlour_dsp::parameters::Parameter;

use crate::clap_window::{ClapWindow, TestHost};
use crate::script::{Cue, Script};
use crate::take::Take;
use crate::timeline::{advanced, transport_event};

/// The host's queue for the plugin's events. Like some real hosts it copies the events but not
/// the bytes that SysEx events point to, and reads those after the block.
struct Queue {
    events: EventBuffer,
    room: usize,
}

impl OutputEventBuffer for Queue {
    fn try_push(&mut self, event: &UnknownEvent) -> Result<(), TryPushError> {
        self.room = self.room.checked_sub(1).ok_or(TryPushError::new())?;
        self.events.push(event);
        Ok(())
    }
}

/// The bytes of a project that holds only the text of a preset.
pub fn project(preset: &str) -> Vec<u8> {
    let json = serde_json::json!({ "params": {}, "fields": { "instrument": preset } }).to_string();
    [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()
}

/// One instance of the plugin.
pub struct ClapHost {
    /// The most frames processed at a time.
    pub block_frames: usize,
    /// How many events the plugin may send in a block.
    pub queue_length: usize,
    /// Whether a block ends at each transport cue. If not, the cue is an event within it.
    pub splits_blocks: bool,
    /// At the start of the next block; `None` for a host that has no time.
    pub transport: Option<Transport>,
    /// What each output after the main one has carried; Parlour Multi has sixteen.
    pub parts: Vec<Take>,
    processor: Option<StartedPluginAudioProcessor<TestHost>>,
    instance: PluginInstance<TestHost>,
    parameters: PluginParams,
    ids: HashMap<String, ClapId>,
    rate_hz: f64,
}

impl ClapHost {
    /// A new instance that is not active yet.
    pub fn load(path: &Path) -> Self {
        // SAFETY: the library is this project's own plugin.
        let entry = unsafe { PluginEntry::load(path) }.unwrap();
        let host = HostInfo::new("Parlour tests", "Parlour", "", "1").unwrap();
        let is_multi = path
            .file_name()
            .is_some_and(|name| name.to_string_lossy().to_lowercase().contains("multi"));
        let id = if is_multi { c"org.parlour.parlour-multi" } else { c"org.parlour.parlour" };
        let mut instance =
            PluginInstance::<TestHost>::new(|_| TestHost, |_| (), &entry, id, &host).unwrap();
        let handle = instance.plugin_handle();
        let parameters: PluginParams = handle.get_extension().unwrap();
        let named = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = parameters.get_info(&handle, index, &mut buffer).unwrap();
            (String::from_utf8_lossy(info.name).into_owned(), info.id)
        };
        let ids = (0..parameters.count(&handle)).map(named).collect();
        Self {
            block_frames: 512,
            queue_length: 10_000,
            splits_blocks: true,
            transport: None,
            parts: vec![Take::default(); if is_multi { 16 } else { 0 }],
            processor: None,
            instance,
            parameters,
            ids,
            rate_hz: 0.0,
        }
    }

    /// Activates it, or activates it again at another rate.
    pub fn activate(&mut self, rate_hz: f64) -> &mut Self {
        self.deactivate();
        let configuration = PluginAudioConfiguration {
            sample_rate: rate_hz,
            min_frames_count: 1,
            max_frames_count: 4096,
        };
        let stopped = self.instance.activate(|_, _| (), configuration).unwrap();
        (self.processor, self.rate_hz) = (Some(stopped.start_processing().unwrap()), rate_hz);
        self
    }

    /// Deactivates it, if it is active.
    pub fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    /// Resets it, as a host does at a jump.
    pub fn reset(&mut self) {
        self.processor.as_mut().unwrap().reset();
    }

    /// The bytes that a project would store.
    pub fn save(&mut self) -> Vec<u8> {
        let (handle, mut bytes) = (self.instance.plugin_handle(), Vec::new());
        handle.get_extension::<PluginState>().unwrap().save(&handle, &mut bytes).unwrap();
        bytes
    }

    /// Loads stored bytes, and says whether the plugin took them.
    pub fn restore(&mut self, mut bytes: &[u8]) -> bool {
        let handle = self.instance.plugin_handle();
        handle.get_extension::<PluginState>().unwrap().load(&handle, &mut bytes).is_ok()
    }

    /// Loads a project that holds only the text of a preset.
    pub fn restore_preset(&mut self, preset: &str) -> &mut Self {
        assert!(self.restore(&project(preset)));
        self
    }

    /// The preset that a project would store.
    pub fn saved_preset(&mut self) -> String {
        let json: serde_json::Value = serde_json::from_slice(&self.save()[8..]).unwrap();
        json["fields"]["instrument"].as_str().unwrap().to_owned()
    }

    /// The host's own value of a parameter, as displayed.
    pub fn shown(&mut self, parameter: Parameter) -> String {
        let (handle, id, mut text) =
            (self.instance.plugin_handle(), self.ids[&parameter.name()], [0; 128]);
        let value = self.parameters.get_value(&handle, id).unwrap();
        String::from_utf8_lossy(
            self.parameters.value_to_text(&handle, id, value, &mut text).unwrap(),
        )
        .into_owned()
    }

    /// Each remote-control page's name, and the names of its parameters.
    pub fn remote_controls(&mut self) -> Vec<(String, Vec<String>)> {
        let handle = self.instance.plugin_handle();
        let controls: PluginRemoteControls = handle.get_extension().unwrap();
        let name = |id: &ClapId| self.ids.iter().find(|(_, own)| *own == id).unwrap().0.clone();
        let count = controls.count(&handle);
        let page = |index| {
            let mut buffer = RemoteControlsPageBuffer::new();
            let page = controls.get(&handle, index, &mut buffer).unwrap();
            (
                String::from_utf8_lossy(page.page_name).into_owned(),
                page.param_ids.iter().flatten().map(name).collect(),
            )
        };
        (0..count).map(page).collect()
    }

    /// Moves parameters while the plugin is not active.
    pub fn flush(&mut self, script: &Script) {
        let mut events = EventBuffer::new();
        script.at_rate(0.0).into_iter().for_each(|(_, cue)| self.push(&mut events, 0, cue));
        let mut handle = self.instance.inactive_plugin_handle().unwrap();
        self.parameters.flush(&mut handle, &events.as_input(), &mut OutputEvents::void());
    }

    /// Plays for a time, from wherever the plugin has got to.
    pub fn play(&mut self, script: &Script, seconds: f64) -> Take {
        let mut take = Take::default();
        let mut cues = script.at_rate(self.rate_hz).into_iter().peekable();
        let length = (seconds * self.rate_hz).round() as usize;
        let transport_frames: Vec<_> = cues
            .clone()
            .filter(|(_, cue)| matches!(cue, Cue::Transport(_)))
            .map(|(frame, _)| frame as usize)
            .collect();
        let mut anchor = self.transport.map(|transport| (0, transport));
        let mut start = 0;
        while start < length {
            let split =
                transport_frames.get(transport_frames.partition_point(|&frame| frame <= start));
            let end =
                split.filter(|_| self.splits_blocks).map_or(length, |&frame| frame.min(length));
            let end = end.min(start + self.block_frames);
            let mut events = EventBuffer::new();
            while let Some((frame, cue)) = cues.next_if(|(frame, _)| (*frame as usize) < end) {
                let offset = frame as usize - start;
                if let Cue::Transport(transport) = cue {
                    anchor = Some((frame as usize, *transport));
                    if offset == 0 {
                        self.transport = Some(*transport);
                        continue;
                    }
                }
                self.push(&mut events, offset as u32, cue);
            }
            self.process(&events, end - start, &mut take);
            self.transport = anchor
                .map(|(frame, transport)| advanced(transport, (end - frame) as f64 / self.rate_hz));
            start = end;
        }
        take
    }

    /// Processes one block of raw events, and adds the result to `take`.
    pub fn process(&mut self, events: &EventBuffer, frames: usize, take: &mut Take) {
        let processor = self.processor.as_mut().expect("the plugin is active");
        take.rate_hz = self.rate_hz;
        process(
            processor,
            events,
            frames,
            (self.transport, self.queue_length),
            take,
            &mut self.parts,
        );
    }

    /// Runs audio in real time on a thread of its own, while `act` works the plugin's window.
    pub fn while_playing(&mut self, act: impl FnOnce(&mut ClapWindow)) -> Take {
        let processor = self.processor.as_mut().expect("the plugin is active");
        let mut take = Take { rate_hz: self.rate_hz, ..Take::default() };
        let block = Duration::from_secs_f64(self.block_frames as f64 / self.rate_hz);
        thread::scope(|scope| {
            let (_running, stopped) = mpsc::channel::<()>();
            let (take, frames, queue_length) = (&mut take, self.block_frames, self.queue_length);
            scope.spawn(move || {
                while stopped.recv_timeout(block) == Err(mpsc::RecvTimeoutError::Timeout) {
                    process(
                        processor,
                        &EventBuffer::new(),
                        frames,
                        (None, queue_length),
                        take,
                        &mut [],
                    );
                }
            });
            act(&mut ClapWindow::new(&mut self.instance));
        });
        take
    }

    /// Values go through the plugin's own text form, as when a user types one.
    fn push(&mut self, events: &mut EventBuffer, time: u32, cue: &Cue) {
        match cue {
            Cue::Midi(bytes) if bytes[0] == 0xF0 || bytes[0] < 0x80 => {
                // SAFETY: the script, which owns the bytes, outlives the block.
                events.push(&unsafe { MidiSysExEvent::new(time, 0, bytes) });
            }
            Cue::Midi(bytes) => {
                events.push(&MidiEvent::new(
                    time,
                    0,
                    [0, 1, 2].map(|index| bytes.get(index).copied().unwrap_or(0)),
                ));
            }
            Cue::Transport(transport) => events.push(&transport_event(time, transport)),
            Cue::Set(parameter, value) => {
                let (id, text) = (
                    self.ids[&parameter.name()],
                    CString::new(parameter.values().format(*value)).unwrap(),
                );
                let value = self
                    .parameters
                    .text_to_value(&self.instance.plugin_handle(), id, &text)
                    .unwrap();
                events.push(&ParamValueEvent::new(time, id, Pckn::match_all(), value));
            }
        }
    }
}

impl Drop for ClapHost {
    fn drop(&mut self) {
        self.deactivate();
    }
}

fn process(
    processor: &mut StartedPluginAudioProcessor<TestHost>,
    events: &EventBuffer,
    frames: usize,
    (transport, room): (Option<Transport>, usize),
    take: &mut Take,
    parts: &mut [Take],
) {
    let (start, rate_hz) = (take.left.len(), take.rate_hz);
    let mut ports = AudioPorts::with_capacity(2 + 2 * parts.len(), 1 + parts.len());
    let buffers = [&mut *take].into_iter().chain(parts).map(|output| {
        let start = output.left.len();
        output.rate_hz = rate_hz;
        // A host's buffers hold whatever was there before.
        output.left.resize(start + frames, f32::NAN);
        output.right.resize(start + frames, f32::NAN);
        let sides = [&mut output.left[start..], &mut output.right[start..]];
        AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(sides.into_iter()),
        }
    });
    let mut audio = ports.with_output_buffers(buffers.collect::<Vec<_>>());
    let mut queue = Queue { events: EventBuffer::new(), room };
    let (no_audio, mut output) =
        (InputAudioBuffers::empty(), OutputEvents::from_buffer(&mut queue));
    processor
        .process(
            &no_audio,
            &mut audio,
            &events.as_input(),
            &mut output,
            None,
            transport.map(|transport| transport_event(0, &transport)).as_ref(),
        )
        .unwrap();

    let is_from_editor = |event: &UnknownEvent| {
        matches!(
            event.as_core_event(),
            Some(
                CoreEventSpace::ParamValue(_)
                    | CoreEventSpace::ParamGestureBegin(_)
                    | CoreEventSpace::ParamGestureEnd(_)
            )
        )
    };
    for event in queue.events.iter().filter(|event| !is_from_editor(event)) {
        take.sent.push((
            start as u64 + u64::from(event.header().time()),
            Port::Host,
            wire_bytes(event),
        ));
    }
}

fn wire_bytes(event: &UnknownEvent) -> Vec<u8> {
    let note = |status: u8, pckn: Pckn, amount: f64| {
        vec![
            status | pckn.raw_channel() as u8,
            pckn.raw_key() as u8,
            (amount * 127.0).round() as u8,
        ]
    };
    match event.as_core_event().unwrap() {
        CoreEventSpace::NoteOn(event) => note(0x90, event.pckn(), event.velocity()),
        CoreEventSpace::NoteOff(event) => note(0x80, event.pckn(), event.velocity()),
        CoreEventSpace::NoteExpression(event) => note(0xA0, event.pckn(), event.value()),
        CoreEventSpace::Midi(event) => Message::parse(&event.data()).unwrap().bytes().collect(),
        // SAFETY: the plugin keeps these bytes in place beyond the block, which is under test.
        CoreEventSpace::MidiSysEx(event) => unsafe { event.data() }.to_vec(),
        other => panic!("unexpected event {other:?}"),
    }
}
