//! What the tests, the demo and the corpus check share: scripts, two ways to play them, and
//! measurements of the result.

pub mod built;
pub mod clap_host;
mod clap_window;
pub mod demo;
pub mod measure;
pub mod peers;
pub mod programs;
pub mod rig;
pub mod script;
pub mod sound_files;
pub mod take;
mod timeline;

pub use clap_host::ClapHost;
pub use clap_window::ClapWindow;
pub use rig::Rig;
pub use script::Script;
pub use take::Take;
