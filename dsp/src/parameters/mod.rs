//! The parameter table. The host's parameters, the command line and presets all derive from it.

mod choices;
mod settings;
mod table;
mod values;

pub use choices::{
    AbcMode, Choice, Destination, DsMode, FaderControl, FaderMode, LearnTarget, MainOut, RhythmRun,
    SplitMode, Switch, Variation, VoicesMode,
};
pub use settings::Settings;
pub use table::{Parameter, PartParameter};
pub use values::{ValueError, Values};
