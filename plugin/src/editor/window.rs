//! The editor's window in a host.

use std::error::Error;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{self, HostMethods, ParentWindowHandle, SpawnedEditor};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, Key, KeyCapture, NiceEguiApp, baseview,
    create_egui_editor,
};

use super::{Editor, SIZE, browser, closing, files};
use crate::exchange::FeedReader;
use crate::parameters::HostParameters;

/// The adapter fixes its zoom when it is made and leaves it out of the size it reports, so each
/// opening gets a new adapter at the zoom that the project remembers.
pub struct Window {
    parameters: Arc<HostParameters>,
    /// It outlives each window, and with it the undo history.
    editor: Arc<Mutex<Editor>>,
    /// The screen's own scale, as last seen.
    screen_scale: Arc<Mutex<f64>>,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Window {
    pub fn new(parameters: Arc<HostParameters>, feed: FeedReader) -> Self {
        let editor = Editor::new(
            Arc::clone(&parameters),
            feed,
            files::system_chooser(),
            browser::user_folder(),
        );
        Self {
            parameters,
            editor: Arc::new(Mutex::new(editor)),
            screen_scale: Arc::new(Mutex::new(1.0)),
        }
    }

    fn zoom(&self) -> f32 {
        super::zoom(&self.parameters.project().view)
    }
}

impl editor::Editor for Window {
    type Handle = closing::Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(LogicalSize::new(SIZE.x, SIZE.y), self.zoom());
        let repaint = lock(&self.editor).feed.repaint.clone();
        let (token, wait) = closing::token();
        let opening = Opening {
            token: Some(token),
            editor: Arc::clone(&self.editor),
            screen_scale: Arc::clone(&self.screen_scale),
        };
        let adapter = create_egui_editor(
            state,
            repaint,
            EguiNiceSettings::new().with_tile("Parlour"),
            opening,
        );
        let adapter = adapter.ok_or("the editor could not be made")?;
        Ok(closing::awaiting(
            adapter.spawn(parent, wait_for_parent, fallback_scale, context, host)?,
            wait,
        ))
    }

    fn size(&self) -> NativeSize<u32> {
        let size = SIZE * self.zoom();
        NativeSize::from_size(LogicalSize::new(size.x, size.y).into(), *lock(&self.screen_scale))
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller has promised the same.
        unsafe { baseview::assume_standalone_in_process() }
    }
}

/// The editor for as long as one window lasts.
struct Opening {
    token: Option<closing::Token>,
    editor: Arc<Mutex<Editor>>,
    screen_scale: Arc<Mutex<f64>>,
}

impl NiceEguiApp for Opening {
    fn build(
        &mut self,
        context: egui::Context,
        host: GuiContext,
        _: &mut Frame,
    ) -> Result<(), baseview::HandlerError> {
        self.token.take().into_iter().for_each(closing::Token::leave_with_thread);
        lock(&self.editor).open(&context, host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        *lock(&self.screen_scale) = frame.baseview_window().scale_factor();
        let zoom = lock(&self.editor).show(ui);
        if zoom != ui.ctx().zoom_factor() {
            ui.ctx().set_zoom_factor(zoom);
        }
        let is_typing = ui.ctx().text_edit_focused();
        frame.set_key_capture(if is_typing {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreKeys(vec![Key::Character(" ".into())])
        });
    }
}

/// The adapter never calls `editor_closed`, but it does drop this.
impl Drop for Opening {
    fn drop(&mut self) {
        lock(&self.editor).close();
    }
}
