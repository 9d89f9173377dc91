//! Parlour with an output for each part: the entry points that hosts look for.

use nice_plug::prelude::*;
use parlour_plugin::Multi;

nice_export_clap!(Multi);
nice_export_vst3!(Multi);
