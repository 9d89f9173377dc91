//! An editor with a band playing in it, drawn without a window.

use std::sync::Arc;

use egui::epaint::ClippedPrimitive;
use egui::{Context, Pos2, RawInput, Rect, TexturesDelta};
use parlour_dsp::parameters::Parameter;
use parlour_plugin::stage::{RATE_HZ, SIZE, Stage};

const FRAME_SECONDS: f64 = 1.0 / 60.0;

/// A name, a page, and settings as `id=value`.
pub type View = (&'static str, &'static str, &'static [&'static str]);

pub const VIEWS: [View; 8] = [
    ("faders", "Faders", &[]),
    ("templates", "Faders", &["fader.mode=Exclusive"]),
    ("pattern", "Pattern", &[]),
    ("parts", "Parts", &[]),
    ("tone", "Tone", &[]),
    ("zones", "Tone", &["part1.tone=Drum Kit"]),
    ("routing", "Routing", &[]),
    ("synth", "Pattern", &["ds.mode=Synth", "rhythm.style=Swing", "rhythm.program=On"]),
];

pub struct Scene {
    stage: Stage,
    context: Context,
    frames: u32,
}

impl Scene {
    pub fn new((_, page, settings): View, scale: f32) -> Self {
        let mut stage = Stage::new(Arc::new(|_, _| None), None);
        stage.open_preset("Pop Band", page);
        let levels = [100, 92, 84, 96, 72, 64, 80, 100, 56, 108, 76, 88, 68, 100, 104, 90];
        let faders = (1..).zip(levels).map(|(number, level)| format!("fader{number}={level}"));
        for setting in settings.iter().map(|text| text.to_string()).chain(faders) {
            let (id, value) = setting.split_once('=').expect("it is id=value");
            let parameter = Parameter::from_id(id).unwrap_or_else(|| panic!("{id} is no parameter"));
            stage.automate(parameter, parameter.values().parse(value).expect("it is a value"));
        }
        let context = Context::default();
        context.set_pixels_per_point(scale);
        Self { stage, context, frames: 0 }
    }

    /// Renders a frame's worth of audio.
    pub fn play(&mut self) {
        let messages: &[&[u8]] = match self.frames {
            3 => &[&[0x90, 45, 90], &[0x90, 48, 90], &[0x90, 52, 90], &[0x90, 43, 90], &[0xC1, 48], &[0xC2, 73]],
            40 => &[&[0x91, 57, 80], &[0x91, 64, 80], &[0x92, 81, 90], &[0xB4, 7, 110]],
            80 => &[&[0x90, 67, 110], &[0x90, 72, 110], &[0x90, 76, 110]],
            _ => &[],
        };
        self.stage.process(messages, (RATE_HZ * FRAME_SECONDS) as usize);
        self.frames += 1;
    }

    /// Everything that a frame does before rasterising.
    pub fn draw(&mut self) -> (Vec<ClippedPrimitive>, TexturesDelta) {
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, SIZE)),
            time: Some(f64::from(self.frames) * FRAME_SECONDS),
            ..RawInput::default()
        };
        let output = self.context.run_ui(input, |ui| self.stage.show(ui));
        (self.context.tessellate(output.shapes, output.pixels_per_point), output.textures_delta)
    }
}
