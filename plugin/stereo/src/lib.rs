//! Parlour with one stereo output: the entry points that hosts look for.

use nice_plug::prelude::*;
use parlour_plugin::Stereo;

nice_export_clap!(Stereo);
nice_export_vst3!(Stereo);
