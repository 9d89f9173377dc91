//! The MIDI controller.

mod template;

pub use template::{Cell, Template, TemplateBank, TemplateError};
