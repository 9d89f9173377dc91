//! The list of presets: the files in the user's folder, then the factory's.

use std::fs;
use std::path::PathBuf;

use parlour_dsp::State;
use parlour_presets::sounds::{Slot, Sources};
use parlour_presets::staged::write_text;
use parlour_presets::{Preset, factory};

use super::files::file_name;

#[derive(Clone)]
pub struct Entry {
    pub name: String,
    /// `None` for a factory preset.
    pub file: Option<PathBuf>,
}

pub struct Browser {
    folder: Option<PathBuf>,
    pub entries: Vec<Entry>,
}

/// Where user presets are kept.
pub fn user_folder() -> Option<PathBuf> {
    Some(dirs::data_dir()?.join("Parlour").join("Presets"))
}

impl Browser {
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, entries: Vec::new() }
    }

    /// Looks at the folder again, since other instances save there too.
    pub fn refresh(&mut self) {
        if self.entries.is_empty() {
            self.entries
                .extend(factory::presets().map(|preset| Entry { name: preset.name, file: None }));
        }
        self.entries.retain(|entry| entry.file.is_none());
        let files =
            self.folder.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
        let mut own: Vec<_> = files
            .filter(|path| {
                path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
            })
            .filter_map(|path| {
                Some(Entry {
                    name: path.file_stem()?.to_string_lossy().into_owned(),
                    file: Some(path),
                })
            })
            .collect();
        own.sort_by_key(|entry| entry.name.to_lowercase());
        self.entries.splice(..0, own);
    }

    /// The preset before or after the one of this name, going round at the ends.
    pub fn neighbour(&mut self, name: &str, offset: isize) -> Entry {
        self.refresh();
        let place = self
            .entries
            .iter()
            .position(|entry| entry.name == name)
            .map_or(0, |place| place as isize + offset);
        self.entries[place.rem_euclid(self.entries.len() as isize) as usize].clone()
    }

    /// Whether saving under this name would replace a file.
    pub fn has(&self, name: &str) -> bool {
        self.folder.as_ref().is_some_and(|folder| folder.join(file_name(name)).exists())
    }

    /// Returns the name that it is listed under.
    pub fn save(&mut self, name: &str, preset: Preset) -> Result<String, String> {
        let folder =
            self.folder.as_ref().ok_or("There is no folder for presets on this system.")?;
        // The factory may have gained a name that the player already uses.
        if factory::preset(name).is_some() && !self.has(name) {
            return Err(format!("\"{name}\" is a factory preset; choose another name."));
        }
        fs::create_dir_all(folder)
            .map_err(|error| format!("{}: cannot make the folder: {error}", folder.display()))?;
        let (file, text) =
            (file_name(name), Preset { name: name.trim().to_owned(), ..preset }.to_text());
        write_text(&folder.join(&file), &text).map_err(|error| format!("{error:#}"))?;
        Ok(file.trim_end_matches(".toml").to_owned())
    }
}

impl Entry {
    pub fn read(&self) -> Result<Preset, String> {
        let preset = match &self.file {
            Some(file) => Preset::open(file)
                .map(|(preset, _)| preset)
                .map_err(|error| format!("{} was not loaded. {error}", file.display()))?,
            None => factory::preset(&self.name).unwrap_or_default(),
        };
        Ok(Preset { name: self.name.clone(), ..preset })
    }
}

/// Fills the slots that a preset leaves empty from the current state, so that browsing loses none
/// of the player's patterns, tones, setups, templates or learned knobs.
pub fn keep_own_work(preset: &mut State, current: &State) {
    fn fill<T: Clone + Default + PartialEq>(preset: &mut [T], current: &[T]) {
        let empty = T::default();
        preset
            .iter_mut()
            .zip(current)
            .filter(|(slot, _)| **slot == empty)
            .for_each(|(slot, own)| slot.clone_from(own));
    }
    fill(&mut *preset.library.patterns, &*current.library.patterns);
    fill(&mut *preset.library.tones, &*current.library.tones);
    fill(&mut *preset.library.setups, &*current.library.setups);
    fill(&mut *preset.library.banks, &*current.library.banks);
    if preset.desk.bindings.iter().all(Option::is_none) {
        preset.desk.bindings = current.desk.bindings;
    }
}

/// The same for the bank, the pads and the tuning. A part's file would hide the preset's tone.
pub fn keep_own_sounds(preset: &mut Sources, current: Sources) {
    for (slot, source) in current.into_iter().filter(|(slot, _)| !matches!(slot, Slot::Part(_))) {
        preset.entry(slot).or_insert(source);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_factory_name_is_refused_unless_the_player_has_a_preset_of_that_name() {
        let folder = tempfile::tempdir().unwrap();
        let mut browser = Browser::new(Some(folder.path().to_owned()));
        let name = factory::presets().next().unwrap().name;
        let refusal = browser.save(&name, Preset::default()).unwrap_err();
        assert!(refusal.ends_with("is a factory preset; choose another name."));

        let file = folder.path().join(file_name(&name));
        fs::write(&file, "").unwrap();
        assert_eq!(browser.save(&name, Preset::default()).as_ref(), Ok(&name));
        assert_eq!(Preset::open(&file).unwrap().0.name, name);
    }
}
