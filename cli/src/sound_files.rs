//! The options that load sound files and tunings.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use parlour_dsp::midi::{Key, Part};
use parlour_dsp::tone::drums;
use parlour_presets::sounds::{Entry, Progress, Rack, Slot, Source, Sources};
use parlour_presets::text::suggestion;

use crate::stored::import;

/// A load that is quicker shows no progress.
const PATIENCE: Duration = Duration::from_millis(200);

#[derive(Args)]
pub struct SoundFiles {
    /// Replace the General MIDI bank: SF2, SF3, OP2 or WOPL
    #[arg(long, value_name = "FILE")]
    pub bank: Option<PathBuf>,
    /// Give a part (1-16) a tone from an SFZ, SBI, WAV, AIFF, FLAC or Ogg file; repeatable
    #[arg(long, value_name = "PART=FILE", value_parser = import::<{ Part::COUNT }>)]
    load: Vec<(usize, PathBuf)>,
    /// Put such a file on a drum, given by its key or its name; repeatable
    #[arg(long, value_name = "KEY=FILE", value_parser = pad)]
    pad: Vec<(Key, PathBuf)>,
    /// Tune to a Scala scale
    #[arg(long, value_name = "FILE.scl")]
    scale: Option<PathBuf>,
    /// Lay the scale on the keys by a Scala keyboard map
    #[arg(long, value_name = "FILE.kbm")]
    keymap: Option<PathBuf>,
}

fn pad(text: &str) -> Result<(Key, PathBuf)> {
    let (name, path) = text.split_once('=').context("expected KEY=FILE")?;
    let numbered = name.trim().parse().ok().filter(|number| *number < 128).map(Key::new);
    let named =
        || drums::all().find(|(_, own)| own.eq_ignore_ascii_case(name.trim())).map(|(key, _)| key);
    let hint = || suggestion(name, drums::all().map(|(_, name)| name.to_owned()));
    let key = numbered.or_else(named);
    Ok((
        key.with_context(|| format!("`{name}` is no key from 0 to 127 and no drum{}", hint()))?,
        path.into(),
    ))
}

impl SoundFiles {
    pub fn files(&self) -> impl Iterator<Item = (Slot, &PathBuf)> {
        let single =
            [(Slot::Bank, &self.bank), (Slot::Scale, &self.scale), (Slot::Keymap, &self.keymap)];
        let parts = self.load.iter().map(|(part, path)| (Slot::Part(Part::new(*part as u8)), path));
        let pads = self.pad.iter().map(|(key, path)| (Slot::Pad(*key), path));
        single
            .into_iter()
            .filter_map(|(slot, path)| Some((slot, path.as_ref()?)))
            .chain(parts)
            .chain(pads)
    }

    /// Reads these files, and a preset's in the slots that they leave. A render with an instrument
    /// missing would be wrong, so any failure is an error.
    pub fn load(&self, mut sources: Sources) -> Result<Rack> {
        sources.extend(self.files().map(|(slot, path)| (slot, Source::at(path))));
        let mut rack = Rack::default();
        for (slot, source) in sources {
            let (entry, lines) =
                with_progress(&source.name(), |progress| Entry::restore(slot, &source, progress))?;
            let Entry::Ready(loaded) = &entry else { bail!("{}", lines.concat()) };
            lines.iter().for_each(|line| eprintln!("warning: {line}"));
            loaded
                .warnings
                .iter()
                .for_each(|line| eprintln!("warning: {}: {line}", source.path.display()));
            rack.entries.insert(slot, entry);
        }
        Ok(rack)
    }
}

/// The bar is drawn only on a terminal.
fn with_progress<T>(name: &str, work: impl FnOnce(&Progress) -> T) -> Result<T> {
    let (progress, (done, waiting)) = (&Progress::default(), std::sync::mpsc::channel::<()>());
    let bar = ProgressBar::new(100)
        .with_style(ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}")?)
        .with_message(name.to_owned())
        .with_finish(ProgressFinish::AndClear);
    Ok(std::thread::scope(|scope| {
        scope.spawn(move || {
            while waiting.recv_timeout(PATIENCE) == Err(std::sync::mpsc::RecvTimeoutError::Timeout)
            {
                bar.set_position((100.0 * progress.share()) as u64);
            }
        });
        let _done = done;
        work(progress)
    }))
}
