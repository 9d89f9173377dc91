//! A CLAP plugin's window, as a host's main thread handles it on X11.

use clack_extensions::gui::{
    GuiApiType, GuiConfiguration, GuiSize, HostGui, HostGuiImpl, PluginGui, Window,
};
use clack_host::prelude::*;

/// A host that can hold a window, and grants whatever it is asked.
pub(crate) struct TestHost;

impl HostHandlers for TestHost {
    type Shared<'a> = Self;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Self) {
        builder.register::<HostGui>();
    }
}

impl SharedHandler<'_> for TestHost {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostGuiImpl for TestHost {
    fn resize_hints_changed(&self) {}
    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }
    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn closed(&self, _: bool) {}
}

/// The window of one instance.
pub struct ClapWindow<'a> {
    instance: &'a mut PluginInstance<TestHost>,
    gui: PluginGui,
}

impl<'a> ClapWindow<'a> {
    pub(crate) fn new(instance: &'a mut PluginInstance<TestHost>) -> Self {
        Self { gui: instance.plugin_handle().get_extension().unwrap(), instance }
    }

    /// Opens it inside another window.
    pub fn open(&mut self, parent: u32) {
        let handle = &self.instance.plugin_handle();
        self.gui
            .create(handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
            .unwrap();
        // SAFETY: on X11 the handle is a number, which cannot dangle.
        unsafe { self.gui.set_parent(handle, Window::from_x11_handle(parent.into())) }.unwrap();
        self.gui.show(handle).unwrap();
    }

    /// The width and height it has now.
    pub fn size(&mut self) -> (u32, u32) {
        let size = self.gui.get_size(&self.instance.plugin_handle()).unwrap();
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
