//! Importing and exporting. Each dialog runs on a thread of its own, so the host never waits.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};

use parlour_presets::FileError;
use parlour_presets::staged::write_text;
use parlour_presets::text::read_decoded;

use crate::exchange::{Edit, Job};

/// The titles of the dialogs that are for more than Parlour's own files.
pub const BANK: &str = "Load a bank";
pub const TONE: &str = "Load a tone";
pub const SCALE: &str = "Load a scale";
pub const KEYMAP: &str = "Load a keyboard map";
pub const EXPORT_TONE: &str = "Export the tone as .toml or .sbi";

fn extensions(title: &str) -> &'static [&'static str] {
    match title {
        BANK => &["sf2", "sf3", "op2", "wopl"],
        TONE => &["toml", "sbi", "sfz", "wav", "aif", "aiff", "aifc", "flac", "ogg", "sf2", "sf3"],
        SCALE => &["scl"],
        KEYMAP => &["kbm"],
        EXPORT_TONE => &["toml", "sbi"],
        _ => &["toml"],
    }
}

/// Asks for a file: given a title, and for saving a name to suggest. It may block.
pub type Chooser = Arc<dyn Fn(&str, Option<&str>) -> Option<PathBuf> + Send + Sync>;

/// The system's own dialogs.
pub fn system_chooser() -> Chooser {
    Arc::new(|title, suggested| {
        // Filters mind the letter case on Linux, and old files have their names in capitals.
        let cased: Vec<_> = extensions(title)
            .iter()
            .flat_map(|own| [own.to_string(), own.to_uppercase()])
            .collect();
        let dialog = rfd::FileDialog::new()
            .set_title(title)
            .add_filter(extensions(title).join(", "), &cased)
            .add_filter("All files", &["*"]);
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
    /// A sound file, which has yet to be read.
    Sound(Job),
    Said(String),
    Failed(String),
}

impl Outcome {
    /// What came of reading a file, and any warning, under the file's name.
    pub fn of(path: &Path, read: Result<(Self, Option<&str>), impl std::fmt::Display>) -> Self {
        match read {
            Ok((outcome, None)) => outcome,
            Ok((outcome, Some(warning))) => {
                Self::Warned(outcome.into(), format!("{}: {warning}", path.display()))
            }
            Err(error) => Self::Failed(format!("{} was not loaded. {error}", path.display())),
        }
    }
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
        self.choose(title, |path| {
            let outcome =
                read_decoded(&path).and_then(|decoded| Ok((read(&decoded.text)?, decoded.warning)));
            Outcome::of(&path, outcome)
        });
    }

    pub fn choose(
        &mut self,
        title: &'static str,
        then: impl FnOnce(PathBuf) -> Outcome + Send + 'static,
    ) {
        self.ask(title, None, then);
    }

    pub fn export(&mut self, title: &'static str, name: &str, text: String) {
        self.save(title, name, move |path| write_text(path, &text).map(|()| None));
    }

    /// `write` says what the file could not hold, if anything.
    pub fn save(
        &mut self,
        title: &'static str,
        name: &str,
        write: impl FnOnce(&Path) -> anyhow::Result<Option<&'static str>> + Send + 'static,
    ) {
        self.ask(title, Some(file_name(name)), move |path| match write(&path) {
            Ok(None) => Outcome::Said(format!("Saved {}", path.display())),
            Ok(Some(loss)) => Outcome::Failed(format!("Saved {}, but {loss}.", path.display())),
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
