//! The editor and the instrument without a host or a window, for tests, screenshots and benchmarks.
//! It is no part of the plugin's interface.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::{ParamPtr, Params, PluginApi, PluginState};
use parlour_dsp::midi::Message;
use parlour_dsp::parameters::Parameter;
use parlour_dsp::{Listener, Port, SampleRate, State};
use parlour_presets::factory;
use parlour_presets::sounds::Slot;

use crate::editor::Editor;
pub use crate::editor::{Chooser, SIZE};
use crate::exchange;
use crate::parameters::HostParameters;
use crate::processor::Processor;

/// The rate it runs at.
pub const RATE_HZ: f64 = 48_000.0;

/// A host that, like real ones, hands the editor's moves to the plugin with the next block.
#[derive(Default)]
struct Host {
    /// `begin`, `set` or `end`, and the parameter's name.
    gestures: Mutex<Vec<(&'static str, String)>>,
    moves: Mutex<Vec<(ParamPtr, f32)>>,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Host {
    /// # Safety
    /// The parameter must be alive.
    unsafe fn note(&self, what: &'static str, parameter: ParamPtr) {
        // SAFETY: the caller has promised it.
        lock(&self.gestures).push((what, unsafe { parameter.name() }.to_owned()));
    }
}

#[allow(clippy::undocumented_unsafe_blocks, reason = "each has its own function's contract")]
impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, parameter: ParamPtr) {
        unsafe { self.note("begin", parameter) }
    }

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, fraction: f32) {
        lock(&self.moves).push((parameter, fraction));
        unsafe { self.note("set", parameter) }
    }

    unsafe fn raw_end_set_parameter(&self, parameter: ParamPtr) {
        unsafe { self.note("end", parameter) }
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor never asks the host for the state")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor never loads a state through the host")
    }

    fn request_restart(&self) {}
}

/// Collects what goes to the host.
struct Wire<'a>(&'a mut Vec<(u64, Port, Vec<u8>)>);

impl Listener for Wire<'_> {
    fn sent(&mut self, frame: u64, port: Port, message: Message) {
        self.0.push((frame, port, message.bytes().collect()));
    }
}

/// One instance.
pub struct Stage {
    editor: Editor,
    processor: Processor,
    parameters: Arc<HostParameters>,
    host: Arc<Host>,
    is_open: bool,
    wakings: usize,
    /// All that was sent, with its frame.
    pub sent: Vec<(u64, Port, Vec<u8>)>,
}

impl Stage {
    /// `chooser` stands in for the file dialogs, and user presets go to `presets`.
    pub fn new(chooser: Chooser, presets: Option<PathBuf>) -> Self {
        let (writer, reader) = exchange::feed();
        let mut processor = Processor::new(writer);
        processor.activate(SampleRate::new(RATE_HZ).expect("it is a usual rate"), false);
        let parameters = Arc::clone(&processor.parameters);
        let editor = Editor::new(Arc::clone(&parameters), reader, chooser, presets);
        Self {
            editor,
            processor,
            parameters,
            host: Arc::default(),
            is_open: false,
            wakings: 0,
            sent: Vec::new(),
        }
    }

    /// Draws a frame. The first only opens the editor, since its typeface arrives a frame later.
    pub fn show(&mut self, ui: &mut egui::Ui) {
        if std::mem::replace(&mut self.is_open, true) {
            self.editor.show(ui);
        } else {
            self.editor.open(ui.ctx(), GuiContext::new(self.host.clone()));
            ui.ctx().request_repaint();
        }
    }

    /// Starts from a factory preset, on a page.
    pub fn open_preset(&mut self, name: &str, page: &str) {
        let preset = factory::preset(name).expect("it is a factory preset");
        let mut project = self.parameters.project();
        (project.view.preset, project.view.page) = (name.to_owned(), page.to_owned());
        let moves = project.load_preset(preset.state, &self.parameters.unmodulated());
        moves.into_iter().for_each(|(parameter, value)| self.automate(parameter, value));
    }

    /// Moves a parameter from the host's side, with the next block.
    pub fn automate(&self, parameter: Parameter, value: f32) {
        lock(&self.host.moves).push(self.parameters.pointer(parameter, value));
    }

    /// Does what closing the window does.
    pub fn close(&mut self) {
        self.editor.close();
    }

    /// Plays some messages, then renders a block. Returns left and right.
    pub fn process(&mut self, messages: &[&[u8]], frames: usize) -> [Vec<f32>; 2] {
        for (parameter, fraction) in lock(&self.host.moves).drain(..) {
            // SAFETY: it is one of `self.parameters`.
            unsafe { parameter._internal_set_normalized_value(fraction) };
        }
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; frames]);
        self.processor.run(
            Wire(&mut self.sent),
            &Default::default(),
            [&mut left, &mut right],
            |instrument, listener, [left, right]| {
                messages
                    .iter()
                    .filter_map(|bytes| Message::parse(bytes))
                    .for_each(|message| instrument.play(message, listener));
                instrument.render(left, right, listener);
            },
        );
        self.wakings += usize::from(self.editor.feed.is_new());
        [left, right]
    }

    /// Loads a file as the Sounds page does, without waiting for it.
    pub fn load(&self, slot: Slot, path: PathBuf) {
        self.parameters.project().sounds.request(exchange::Job::Open(slot, path));
    }

    /// Waits for the files that are loading, as an offline render does before each block.
    pub fn wait_for_sounds(&self) {
        self.processor.wait_for_sounds();
    }

    /// Takes the count of blocks that left the editor due for a frame.
    pub fn wakings(&mut self) -> usize {
        std::mem::take(&mut self.wakings)
    }

    /// The state in force.
    pub fn state(&self) -> State {
        self.parameters.project().current(&self.parameters.unmodulated())
    }

    /// Takes the gestures so far, as `begin`, `set` or `end` with the parameter's name.
    pub fn gestures(&self) -> Vec<(&'static str, String)> {
        std::mem::take(&mut lock(&self.host.gestures))
    }

    /// Loads a project that holds only these fields.
    pub fn restore(&self, fields: &[(&str, &str)]) {
        let fields = fields.iter().map(|(name, text)| (name.to_string(), text.to_string()));
        self.parameters.deserialize_fields(&fields.collect());
    }

    /// Loads what another instance would save, apart from the host's own parameters.
    pub fn restore_from(&self, other: &Self) {
        self.parameters.deserialize_fields(&other.parameters.serialize_fields());
    }
}
