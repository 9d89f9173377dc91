//! The editor: a home keyboard's panel, six pages and the keys, all painted as vectors.

mod browser;
mod closing;
mod files;
mod header;
mod history;
mod keyboard;
mod link;
mod names;
mod notice;
mod pages;
mod panel;
mod theme;
mod tips;
mod widgets;
mod window;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use egui::{Context, Event, Key, Ui, Vec2, vec2};
use nice_plug::context::gui::GuiContext;
use parlour_dsp::parameters::Parameter;
use parlour_dsp::tone::ToneId;
use parlour_dsp::{Factory, State};
use parlour_presets::sounds::Slot;
use parlour_presets::{Preset, factory};

use crate::exchange::{Feed, FeedReader, Job, News, Report, Shown, View};
use crate::parameters::HostParameters;
use browser::Browser;
pub use files::Chooser;
use files::{Files, Outcome};
use history::History;
use link::Link;
use notice::Notice;
use widgets::area;
pub use window::Window;

/// At 100 %. With a host's title bar it fits a screen of 1280 x 720.
pub const SIZE: Vec2 = vec2(1240.0, 684.0);
const ZOOMS_PERCENT: [u16; 6] = [75, 100, 125, 150, 175, 200];

fn zoom(view: &View) -> f32 {
    f32::from(view.zoom_percent.clamp(ZOOMS_PERCENT[0], ZOOMS_PERCENT[5])) / 100.0
}

/// All that the editor keeps between frames.
pub struct Editor {
    link: Link,
    pub(crate) feed: FeedReader,
    history: History,
    files: Files,
    browser: Browser,
    /// The state that the preset's changed marker compares with.
    preset_state: Option<State>,
    host_loads: u64,
    notice: Option<Notice>,
    choices: pages::Choices,
    monitor: pages::Monitor,
}

/// One frame: where to draw, what to show, and the editor to act through.
pub struct Frame<'a> {
    ui: &'a mut Ui,
    editor: &'a mut Editor,
    state: &'a State,
    feed: &'a Feed,
    factory: &'a Factory,
    sounds: &'a Shown,
    view: &'a mut View,
    /// The colour of the section being drawn.
    accent: egui::Color32,
}

impl Frame<'_> {
    /// The same frame, drawing into a part of the window.
    fn within<'b>(&'b mut self, ui: &'b mut Ui) -> Frame<'b> {
        Frame { ui, editor: self.editor, view: self.view, ..*self }
    }

    /// All that is in force.
    fn preset(&self) -> Preset {
        let (name, sounds) = (self.view.preset.clone(), self.editor.link.sounds().sources());
        Preset { name, state: self.state.clone(), sounds, ..Preset::default() }
    }
}

impl Editor {
    pub fn new(
        parameters: Arc<HostParameters>,
        feed: FeedReader,
        chooser: Chooser,
        presets: Option<PathBuf>,
    ) -> Self {
        Self {
            link: Link::new(parameters),
            feed,
            history: History::default(),
            files: Files::new(chooser),
            browser: Browser::new(presets),
            preset_state: None,
            host_loads: 0,
            notice: None,
            choices: pages::Choices::default(),
            monitor: pages::Monitor::default(),
        }
    }

    pub fn open(&mut self, context: &Context, host: GuiContext) {
        // Once it has freed a block this large, glibc keeps a frame's vertex buffers for the next
        // frame. Otherwise they go back to the system each time, which doubles a frame's cost.
        drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
        theme::install(context);
        self.link.host = Some(host);
        self.feed.watch(true);
    }

    pub fn close(&mut self) {
        self.link.close();
        self.feed.watch(false);
    }

    /// Draws a frame, and returns the zoom that the window should have.
    pub fn show(&mut self, ui: &mut Ui) -> f32 {
        if !ui.ctx().text_edit_focused() {
            // The space bar is the host's, and must not press whatever has the focus.
            ui.input_mut(|input| {
                input.events.retain(|event| !matches!(event, Event::Key { key: Key::Space, .. }))
            });
        }
        // Taken first, so that the news of a load that it shows as finished is there.
        let sounds = self.link.sounds().shown();
        let mut view = self.take_news();
        let (state, feed, factory) = (self.link.state(), self.feed.latest(), factory::all());
        self.keep_history(ui, &state);
        view.preset_changed |= *self.preset_state.get_or_insert_with(|| state.clone()) != state;

        ui.painter().rect_filled(ui.ctx().content_rect(), 0.0, theme::BODY);
        let frame = &mut Frame {
            ui,
            editor: self,
            state: &state,
            feed: &feed,
            factory: &factory,
            sounds: &sounds,
            view: &mut view,
            accent: theme::SILK,
        };
        header::show(frame, area(12.0, 6.0, 1216.0, 56.0));
        panel::abc::show(frame, area(12.0, 68.0, 342.0, 162.0));
        panel::ds::show(frame, area(360.0, 68.0, 332.0, 162.0));
        panel::orchestra::show(frame, area(698.0, 68.0, 530.0, 162.0));
        panel::rhythm::show(frame, area(12.0, 236.0, 1216.0, 62.0));
        pages::show(frame, area(12.0, 304.0, 1216.0, 290.0));
        keyboard::show(frame, area(12.0, 600.0, 1216.0, 84.0));
        notice::show(frame);

        let (now, pointer_is_down) = ui.input(|input| (input.time, input.pointer.any_down()));
        let letting_go = self.link.finish_frame(now, pointer_is_down);
        let is_waiting = self.files.is_waiting() || self.link.sounds().has_more_to_show(&sounds);
        if letting_go || (self.link.edited && !pointer_is_down) || is_waiting {
            ui.ctx().request_repaint_after(Duration::from_millis(40));
        }
        let (zoom, mut project) = (zoom(&view), self.link.parameters.project());
        // A project that the host loaded during this frame brings its own view.
        if project.host_loads == self.host_loads {
            project.view = view;
        }
        zoom
    }

    /// Takes in what the host, the audio thread and file dialogs have done since the last frame.
    fn take_news(&mut self) -> View {
        let mut project = self.link.parameters.project();
        let (mut view, loads, warning) =
            (project.view.clone(), project.host_loads, project.warning.take());
        drop(project);
        if std::mem::replace(&mut self.host_loads, loads) != loads {
            (self.history, self.preset_state) = Default::default();
        }
        let mut warnings = Vec::from_iter(warning);
        for news in self.link.sounds().take_news() {
            match news {
                News::Warning(text) => warnings.push(text),
                News::Changed(slot) => self.follow_sound(slot, &mut view),
            }
        }
        if !warnings.is_empty() {
            self.warn(notice::brief(&warnings));
        }
        while let Some(report) = self.feed.report() {
            match report {
                Report::Sent(port, bytes) => self.monitor.add(port, &bytes),
                Report::Refused(refusal) => self.warn(refusal),
            }
        }
        if let Some(outcome) = self.files.outcome() {
            self.take_file(outcome, &mut view);
        }
        view
    }

    fn follow_sound(&mut self, slot: Slot, view: &mut View) {
        view.preset_changed = true;
        self.link.mark_changed();
        // Whoever loads a bank wants to hear it.
        let has_bank = self.link.sounds().shown().collection.bank.is_some();
        if slot == Slot::Bank && has_bank && self.link.state().settings.has_panel_piano() {
            self.link.select(Parameter::ORCHESTRA, ToneId::GRAND_PIANO.index() as f32);
        }
    }

    fn take_file(&mut self, outcome: Outcome, view: &mut View) {
        match outcome {
            Outcome::Edits(edits) => edits.into_iter().for_each(|edit| self.link.edit(edit)),
            Outcome::Selected(edit, parameter, value) => {
                self.link.edit(edit);
                self.link.select(parameter, value);
                if let Parameter::Part(part, _) = parameter {
                    self.link.request(Job::Remove(Slot::Part(part)));
                }
            }
            Outcome::Preset(preset) => self.load_preset(*preset, view),
            Outcome::Warned(outcome, text) => {
                self.take_file(*outcome, view);
                self.warn(text);
            }
            Outcome::Sound(job) => self.link.request(job),
            Outcome::Said(text) => self.say(text),
            Outcome::Failed(text) => self.warn(text),
        }
    }

    /// A drag is one step, and so is all that is recorded between two other edits.
    fn keep_history(&mut self, ui: &Ui, state: &State) {
        let (pressed, dragging) = ui.input(|input| {
            (input.pointer.any_pressed(), input.pointer.any_down() || input.pointer.any_released())
        });
        let recording = state.settings.is_on(Parameter::RhythmProgram) && !self.link.edited;
        // A press anywhere but on the pads may start an edit, so the recording so far ends there.
        let may_edit = pressed && !self.choices.pointer_on_pads;
        if may_edit || !(dragging || recording) {
            self.link.edited = false;
            if self.history.record(state) {
                self.link.mark_changed();
            }
        }
    }

    fn load_preset(&mut self, Preset { name, mut state, mut sounds, .. }: Preset, view: &mut View) {
        browser::keep_own_sounds(&mut sounds, self.link.sounds().sources());
        self.link.sounds().request(Job::Restore(sounds));
        browser::keep_own_work(&mut state, &self.link.state());
        (view.preset, view.preset_changed, self.preset_state) = (name, false, Some(state.clone()));
        self.link.load_preset(state);
    }

    fn warn(&mut self, text: impl ToString) {
        self.notice = Some(Notice::warning(text.to_string()));
    }

    fn say(&mut self, text: impl ToString) {
        self.notice = Some(Notice::remark(text.to_string()));
    }
}
