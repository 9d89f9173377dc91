//! An editor with a band playing in it, drawn without a window.

use std::sync::Arc;

use egui::accesskit::{Action, ActionRequest, TreeId, TreeUpdate};
use egui::epaint::ClippedPrimitive;
use egui::{Context, Event, Pos2, RawInput, Rect, TexturesDelta};
use parlour_dsp::midi::{Key, Part};
use parlour_dsp::parameters::Parameter;
use parlour_plugin::stage::{RATE_HZ, SIZE, Stage};
use parlour_presets::sounds::Slot;
use parlour_tests::sound_files::{SoundFont, Zone, sine, wav};

const FRAME_SECONDS: f64 = 1.0 / 60.0;

/// A name, a page, settings as `id=value`, and controls to click by their accessible names.
pub type View = (&'static str, &'static str, &'static [&'static str], &'static [&'static str]);

pub const VIEWS: [View; 13] = [
    ("faders", "Faders", &[], &[]),
    ("setups", "Faders", &["fader.mode=Channel Data"], &["Setups", "Store setup"]),
    ("templates", "Faders", &["fader.mode=Exclusive", "fader.bank=6"], &["Save preset"]),
    ("balance", "Faders", &["fader.mode=Key Balance"], &["Preset"]),
    ("pattern", "Pattern", &[], &[]),
    ("program", "Pattern", &["ds.mode=Synth", "rhythm.style=Samba"], &["Rhythm Program"]),
    ("parts", "Parts", &[], &[]),
    ("search", "Parts", &[], &["Part 3 Tone"]),
    ("tone", "Tone", &[], &[]),
    ("zones", "Tone", &["part1.tone=Drum Kit"], &[]),
    ("routing", "Routing", &[], &[]),
    ("sounds", "Sounds", &[], &[]),
    ("regions", "Tone", &[], &[]),
];

/// A few small files under names that people's might have.
fn load_files(stage: &Stage) {
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let regions = (36..96).step_by(6).flat_map(|key| {
        [(0, 80), (81, 127)].map(|(low, high)| {
            format!(
                "<region> sample=Clap.wav lokey={key} hikey={} lovel={low} hivel={high}\n",
                key + 5
            )
        })
    });
    let mut font = SoundFont::default();
    font.sample(&sine(100.0, 400), 44_100, 69, 100..300);
    let files = [
        (Slot::Pad(Key::new(39)), "Clap.wav", wav(&sine(100.0, 4000), 1, 44_100, &[])),
        (Slot::Part(Part::ORCHESTRA), "Upright Piano.sfz", regions.collect::<String>().into()),
        (Slot::Bank, "Studio GM.sf2", font.preset(0, 0, vec![Zone::new(&[(53, 0)])]).bytes()),
        (Slot::Scale, "19 equal.scl", b"19 equal\n1\n63.158".into()),
    ];
    for (slot, name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).expect("it can be written");
        stage.load(slot, folder.path().join(name));
    }
    stage.wait_for_sounds();
}

pub struct Scene {
    stage: Stage,
    context: Context,
    frames: u32,
    clicks: &'static [&'static str],
    events: Vec<Event>,
}

impl Scene {
    pub fn new((name, page, settings, clicks): View, scale: f32) -> Self {
        let mut stage = Stage::new(Arc::new(|_, _| None), None);
        stage.open_preset("Pop Band", page);
        if matches!(name, "sounds" | "regions") {
            load_files(&stage);
        }
        let levels = [110, 92, 84, 96, 72, 64, 80, 98, 56, 108, 96, 88, 68, 78, 104, 90];
        let faders = (1..).zip(levels).map(|(number, level)| format!("fader{number}={level}"));
        for setting in settings.iter().map(|text| text.to_string()).chain(faders) {
            let (id, value) = setting.split_once('=').expect("it is id=value");
            let parameter =
                Parameter::from_id(id).unwrap_or_else(|| panic!("{id} is no parameter"));
            stage.automate(parameter, parameter.values().parse(value).expect("it is a value"));
        }
        let context = Context::default();
        context.set_pixels_per_point(scale);
        context.enable_accesskit();
        Self { stage, context, frames: 0, clicks, events: Vec::new() }
    }

    /// Renders a frame's worth of audio.
    pub fn play(&mut self) {
        let messages: &[&[u8]] = match self.frames {
            3 => &[
                &[0x90, 45, 90],
                &[0x90, 44, 90],
                &[0x90, 43, 90],
                &[0xC1, 48],
                &[0xC2, 73],
                &[0xC3, 11],
                &[0xC4, 24],
                &[0xC5, 56],
                &[0xC6, 65],
                &[0xC7, 19],
                &[0xC8, 9],
                &[0xCC, 46],
                &[0xCD, 52],
                &[0xCE, 89],
                &[0xCF, 21],
            ],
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
            events: std::mem::take(&mut self.events),
            ..RawInput::default()
        };
        let output = self.context.run_ui(input, |ui| self.stage.show(ui));
        if self.frames.is_multiple_of(10) {
            self.click_next(output.platform_output.accesskit_update);
        }
        (self.context.tessellate(output.shapes, output.pixels_per_point), output.textures_delta)
    }

    fn click_next(&mut self, tree: Option<TreeUpdate>) {
        let (Some((name, rest)), Some(tree)) = (self.clicks.split_first(), tree) else {
            // No host builds the tree of names, so it must not count in a frame's time.
            return self.context.disable_accesskit();
        };
        let found = tree.nodes.iter().find(|(_, node)| node.label() == Some(name));
        let target_node = found.unwrap_or_else(|| panic!("nothing is called {name}")).0;
        let request = ActionRequest {
            action: Action::Click,
            target_tree: TreeId::ROOT,
            target_node,
            data: None,
        };
        self.events.push(Event::AccessKitActionRequest(request));
        self.clicks = rest;
    }
}
