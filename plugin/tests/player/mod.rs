//! Someone at the editor, who finds each control by its accessible name.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use parlour_dsp::parameters::Parameter;
use parlour_plugin::stage::{RATE_HZ, SIZE, Stage};
use parlour_tests::Take;
use tempfile::TempDir;

const FRAME_SECONDS: f64 = 0.02;

pub struct Player {
    pub harness: Harness<'static, Stage>,
    /// Holds the user's presets.
    pub folder: TempDir,
    /// What the next file dialog answers.
    pub chosen_file: Arc<Mutex<Option<PathBuf>>>,
    pointer: Pos2,
}

impl Player {
    pub fn new() -> Self {
        let (folder, chosen_file) =
            (TempDir::new().unwrap(), Arc::<Mutex<Option<PathBuf>>>::default());
        let answer = Arc::clone(&chosen_file);
        let stage = Stage::new(
            Arc::new(move |_, _| answer.lock().unwrap().clone()),
            Some(folder.path().join("presets")),
        );
        let harness = Harness::builder()
            .with_size(SIZE)
            .with_step_dt(FRAME_SECONDS as f32)
            .build_ui_state(|ui, stage: &mut Stage| stage.show(ui), stage);
        let mut player = Self { harness, folder, chosen_file, pointer: Pos2::ZERO };
        player.wait(0.1);
        player
    }

    pub fn stage(&mut self) -> &mut Stage {
        self.harness.state_mut()
    }

    /// Plays some MIDI, then lets frames and audio run side by side.
    pub fn play(&mut self, mut messages: &[&[u8]], seconds: f64) -> Take {
        let mut take = Take { rate_hz: RATE_HZ, ..Take::default() };
        for _ in 0..(seconds / FRAME_SECONDS).round() as usize {
            let [left, right] = self
                .stage()
                .process(std::mem::take(&mut messages), (RATE_HZ * FRAME_SECONDS) as usize);
            take.left.extend(left);
            take.right.extend(right);
            self.harness.step();
        }
        take.sent = std::mem::take(&mut self.stage().sent);
        take
    }

    pub fn wait(&mut self, seconds: f64) -> Take {
        self.play(&[], seconds)
    }

    pub fn place_of(&self, name: &str) -> Pos2 {
        self.harness.get_by_label(name).rect().center()
    }

    /// Whether some name or text contains these words.
    pub fn sees(&self, words: &str) -> bool {
        self.harness.query_all_by_label_contains(words).next().is_some()
    }

    pub fn value(&mut self, id: &str) -> String {
        let parameter = Parameter::from_id(id).unwrap();
        parameter.values().format(self.stage().state().settings.get(parameter))
    }

    /// Draws a frame with this event, and leaves what is sent for the next `wait`.
    pub fn send(&mut self, event: Event) -> &mut Self {
        self.harness.event(event);
        for _ in 0..2 {
            self.harness.step();
            self.stage().process(&[], 64);
        }
        self
    }

    pub fn point_at(&mut self, place: Pos2) -> &mut Self {
        self.pointer = place;
        self.send(Event::PointerMoved(place))
    }

    pub fn button(&mut self, pressed: bool) -> &mut Self {
        self.send(Event::PointerButton {
            pos: self.pointer,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        })
    }

    pub fn press(&mut self, name: &str) -> &mut Self {
        self.point_at(self.place_of(name)).button(true)
    }

    pub fn click(&mut self, name: &str) -> &mut Self {
        self.press(name).button(false).send(Event::PointerMoved(Pos2::ZERO))
    }

    pub fn drag(&mut self, name: &str, way: Vec2) -> &mut Self {
        self.press(name);
        for _ in 0..5 {
            self.point_at(self.pointer + way / 5.0);
        }
        self.button(false)
    }

    pub fn key(&mut self, key: Key) -> &mut Self {
        for pressed in [true, false] {
            self.send(Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers: Modifiers::NONE,
            });
        }
        self
    }

    /// Types into whatever has the focus, and presses Enter.
    pub fn enter(&mut self, text: &str) -> &mut Self {
        for letter in text.chars() {
            self.send(Event::Text(letter.into()));
        }
        self.key(Key::Enter)
    }
}
