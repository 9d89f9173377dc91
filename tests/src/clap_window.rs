//! A CLAP plugin's window, as a host's main thread handles it on X11.

use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use clack_host::prelude::*;

/// The window of one instance.
pub struct ClapWindow<'a> {
    instance: &'a mut PluginInstance<()>,
    gui: PluginGui,
}

impl<'a> ClapWindow<'a> {
    pub(crate) fn new(instance: &'a mut PluginInstance<()>) -> Self {
        Self { gui: instance.plugin_handle().get_extension().unwrap(), instance }
    }

    /// Opens it inside another window, and returns the width and height it asks for.
    pub fn open(&mut self, parent: u32) -> (u32, u32) {
        let handle = &self.instance.plugin_handle();
        self.gui
            .create(handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
            .unwrap();
        let size = self.gui.get_size(handle).unwrap();
        // SAFETY: on X11 the handle is a number, which cannot dangle.
        unsafe { self.gui.set_parent(handle, Window::from_x11_handle(parent.into())) }.unwrap();
        self.gui.show(handle).unwrap();
        (size.width, size.height)
    }

    /// Lets the plugin do its work on the main thread.
    pub fn idle(&mut self) {
        self.instance.call_on_main_thread_callback();
    }

    /// Closes it.
    pub fn close(&mut self) {
        self.gui.destroy(&self.instance.plugin_handle());
    }
}
