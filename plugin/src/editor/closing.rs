//! Makes closing the window wait for the window's thread.
//!
//! On X11 baseview draws on a thread of its own, and often returns from closing without joining
//! it. The host then destroys the parent window under that thread, whose next request fails with
//! `BadWindow`; Xlib's default answer to that is to end the process.

use std::cell::RefCell;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, ThreadId};
use std::time::Duration;

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{
    EditorHandle, Modifiers, ParentWindowHandle, SpawnedEditor, VirtualKeyCode,
};
use nice_plug_egui::{EguiEditorHandle, baseview};

/// A thread that is stuck must not take the host with it.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// Goes with the code that draws.
pub struct Token {
    alive: Sender<()>,
    opener: ThreadId,
}

/// Dropping it waits until the token is gone.
pub struct Wait(Receiver<()>);

pub fn token() -> (Token, Wait) {
    let (alive, ended) = channel();
    (Token { alive, opener: thread::current().id() }, Wait(ended))
}

impl Token {
    /// Leaves it with this thread until the thread ends, unless that is the host's own.
    pub fn leave_with_thread(self) {
        thread_local!(static KEPT: RefCell<Option<Sender<()>>> = const { RefCell::new(None) });
        if thread::current().id() != self.opener {
            KEPT.set(Some(self.alive));
        }
    }
}

impl Drop for Wait {
    fn drop(&mut self) {
        _ = self.0.recv_timeout(LONGEST_WAIT);
    }
}

/// The fields are dropped in this order.
pub struct Awaited {
    window: baseview::Window,
    _wait: Wait,
}

/// The adapter's handle, for an [`Awaited`] window.
pub struct Handle(EguiEditorHandle);

pub fn awaiting(
    SpawnedEditor { handle, window }: SpawnedEditor<EguiEditorHandle>,
    wait: Wait,
) -> SpawnedEditor<Handle> {
    SpawnedEditor { handle: Handle(handle), window: Awaited { window, _wait: wait } }
}

type Outcome = Result<(), baseview::Error>;

impl EditorHandle for Handle {
    type Window = Awaited;
    type Error = baseview::Error;

    fn run_until_closed(own: Awaited) -> Outcome {
        EguiEditorHandle::run_until_closed(own.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, own: &Awaited) -> Outcome {
        self.0.set_parent(parent, &own.window)
    }

    fn show(&self, own: &Awaited) -> Outcome {
        self.0.show(&own.window)
    }

    fn hide(&self, own: &Awaited) -> Outcome {
        self.0.hide(&own.window)
    }

    fn set_size(&self, size: NativeSize<u32>, own: &Awaited) -> Outcome {
        self.0.set_size(size, &own.window)
    }

    fn host_main_thread_callback(&self, own: &Awaited) {
        self.0.host_main_thread_callback(&own.window);
    }

    fn adjust_size(&self, size: NativeSize<u32>, own: &Awaited) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &own.window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, own: &Awaited) -> Outcome {
        self.0.set_fallback_scale_factor(scale, &own.window)
    }

    fn on_virtual_key_from_host(
        &self,
        key: VirtualKeyCode,
        is_down: bool,
        modifiers: Modifiers,
    ) -> bool {
        self.0.on_virtual_key_from_host(key, is_down, modifiers)
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, id: &str, fraction: f32) {
        self.0.param_value_changed(id, fraction);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}
