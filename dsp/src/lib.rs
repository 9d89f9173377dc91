//! The Parlour instrument: events in, audio and events out. It knows nothing of files, hosts or
//! windows. Start at [`Instrument`].
#![forbid(unsafe_code)]

pub mod arranger;
pub mod assigner;
mod bits;
mod clock;
pub mod collection;
pub mod controller;
mod effects;
mod engine;
mod ensemble;
mod instrument;
mod label;
mod listener;
pub mod midi;
mod note;
pub mod panel;
pub mod parameters;
mod parts;
pub mod pitch;
mod shelf;
mod sound_module;
mod state;
mod status;
pub mod style;
pub mod tone;
mod tuning;
mod voices;

pub use clock::{SampleRate, SampleRateError};
pub use engine::Engine;
pub use instrument::{Factory, Instrument, PartOutput, Revision};
pub use label::Label;
pub use listener::{Listener, Port, Refusal};
pub use note::Expression;
pub use state::{Library, State, UserTone};
pub use status::{ChannelStatus, Status};
