//! Importing and exporting. Each dialog runs on a thread of its own, so the host never waits.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};

use parlour_presets::FileError;
use parlour_presets::staged::write_text;
use parlour_presets::text::read_decoded;

use crate::exchange::Edit;

/// Asks for a file: given a title, and for saving a name to suggest. It may block.
pub type Chooser = Arc<dyn Fn(&str, Option<&str>) -> Option<PathBuf> + Send + Sync>;

/// The system's own dialogs.
pub fn system_chooser() -> Chooser {
    Arc::new(|title, suggested| {
        let dialog = rfd::FileDialog::new().set_title(title).add_filter("Parlour files", &["toml"]);
        match suggested {
            Some(name) => dialog.set_file_name(name).save_file(),
            None => dialog.pick_file(),
        }
    })
}

/// What came of a file.
pub enum Outcome {
    Edits(Vec<Edit>),
    /// An edit, and the selection that makes it heard.
    Selected(Edit, parlour_dsp::parameters::Parameter, f32),
    Preset(Box<parlour_presets::Preset>),
    /// It was read, but the user should know something.
    Warned(Box<Outcome>, String),
    Said(String),
    Failed(String),
}

pub struct Files {
    chooser: Chooser,
    open: Option<Receiver<Outcome>>,
}

impl Files {
    pub fn new(chooser: Chooser) -> Self {
        Self { chooser, open: None }
    }

    pub fn import(
        &mut self,
        title: &'static str,
        read: impl FnOnce(&str) -> Result<Outcome, FileError> + Send + 'static,
    ) {
        self.ask(title, None, |path| {
            let outcome = read_decoded(&path).and_then(|decoded| {
                let outcome = read(&decoded.text)?;
                Ok(match decoded.warning {
                    Some(warning) => {
                        Outcome::Warned(outcome.into(), format!("{}: {warning}", path.display()))
                    }
                    None => outcome,
                })
            });
            outcome.unwrap_or_else(|error| {
                Outcome::Failed(format!("{} was not loaded. {error}", path.display()))
            })
        });
    }

    pub fn export(&mut self, title: &'static str, name: &str, text: String) {
        self.ask(title, Some(file_name(name)), move |path| match write_text(&path, &text) {
            Ok(()) => Outcome::Said(format!("Saved {}", path.display())),
            Err(error) => Outcome::Failed(format!("{error:#}")),
        });
    }

    pub fn is_waiting(&self) -> bool {
        self.open.is_some()
    }

    pub fn outcome(&mut self) -> Option<Outcome> {
        let received = self.open.as_ref()?.try_recv();
        if !matches!(received, Err(TryRecvError::Empty)) {
            self.open = None;
        }
        received.ok()
    }

    /// One dialog at a time.
    fn ask(
        &mut self,
        title: &'static str,
        suggested: Option<String>,
        then: impl FnOnce(PathBuf) -> Outcome + Send + 'static,
    ) {
        if self.open.is_none() {
            let (chooser, (sender, receiver)) = (Arc::clone(&self.chooser), channel());
            self.open = Some(receiver);
            std::thread::spawn(move || {
                let asked = std::time::Instant::now();
                let outcome = chooser(title, suggested.as_deref()).map(then);
                // A dialog that is over before anyone could have cancelled it never opened.
                let missing = || {
                    Outcome::Failed("No file dialog could be opened. On Linux, install xdg-desktop-portal or zenity.".into())
                };
                let outcome = outcome.or_else(|| (asked.elapsed().as_millis() < 250).then(missing));
                // The plugin may be gone by now.
                _ = outcome.map(|outcome| sender.send(outcome));
            });
        }
    }
}

/// A file name that every system allows.
pub fn file_name(name: &str) -> String {
    let safe = |letter: char| {
        if letter.is_control() || r#"<>:"/\|?*"#.contains(letter) { '_' } else { letter }
    };
    let stem: String = name.trim().trim_start_matches('.').chars().map(safe).collect();
    format!("{}.toml", if stem.is_empty() { "Untitled" } else { &stem })
}
