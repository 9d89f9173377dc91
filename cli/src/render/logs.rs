//! What a render writes beside its audio: the MIDI outputs, the trace and the state.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use parlour_cli::midi_file::Recording;
use parlour_dsp::assigner::{Assignment, Pool};
use parlour_dsp::midi::{Key, Message, Part};
use parlour_dsp::{Listener, Port, Refusal};
use parlour_presets::Preset;
use parlour_presets::staged::Staged;
use serde::Serialize;

use super::Options;

#[derive(Serialize)]
struct TraceLine {
    sample: u64,
    part: u8,
    key: u8,
    pool: Pool,
    channel: usize,
    rule: u8,
    loaded: bool,
}

type Log<T> = Option<(Staged, T)>;

pub struct Logs {
    rate_hz: f64,
    out1: Log<Recording>,
    out2: Log<Recording>,
    trace: Log<Vec<TraceLine>>,
    preset: Log<()>,
    /// Each kind once.
    pub refusals: Vec<Refusal>,
    /// Which parts played a note.
    pub sounded: [bool; Part::COUNT],
}

impl Logs {
    /// Opens the files now, so that a wrong path is reported before the render and not after.
    pub fn new(options: &Options) -> Result<Self> {
        fn open<T: Default>(path: &Option<PathBuf>) -> Result<Log<T>> {
            path.as_deref().map(|path| Ok((Staged::new(path)?, T::default()))).transpose()
        }
        Ok(Self {
            rate_hz: options.rate.into(),
            out1: open(&options.out1)?,
            out2: open(&options.out2)?,
            trace: open(&options.trace)?,
            preset: open(&options.save_preset)?,
            refusals: Vec::new(),
            sounded: [false; Part::COUNT],
        })
    }

    pub fn finish(self, end_seconds: f64, preset: Preset) -> Result<Vec<Staged>> {
        let mut files = Vec::new();
        for (staged, recording) in [self.out1, self.out2].into_iter().flatten() {
            files.push(fill(staged, |file| recording.write(end_seconds, file))?);
        }
        if let Some((staged, lines)) = self.trace {
            files.push(fill(staged, |file| {
                lines.iter().try_for_each(|line| writeln!(file, "{}", serde_json::to_string(line)?))
            })?);
        }
        if let Some((staged, ())) = self.preset {
            let text = preset.to_text();
            files.push(fill(staged, |file| file.write_all(text.as_bytes()))?);
        }
        Ok(files)
    }
}

fn fill(
    staged: Staged,
    write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<Staged> {
    let mut file = BufWriter::new(staged.file()?);
    write(&mut file).and_then(|()| file.flush()).with_context(|| staged.failure())?;
    Ok(staged)
}

impl Listener for Logs {
    fn sent(&mut self, frame: u64, port: Port, message: Message) {
        let log = match port {
            Port::Out1 => &mut self.out1,
            Port::Out2 => &mut self.out2,
            Port::Host => return,
        };
        if let Some((_, recording)) = log {
            recording.push(frame as f64 / self.rate_hz, message);
        }
    }

    fn refused(&mut self, _: u64, refusal: Refusal) {
        if !self.refusals.contains(&refusal) {
            self.refusals.push(refusal);
        }
    }

    fn assigned(&mut self, sample: u64, part: Part, key: Key, assignment: Assignment) {
        self.sounded[part.index()] = true;
        if let Some((_, lines)) = &mut self.trace {
            let Assignment { channel, rule, loaded } = assignment;
            let (part, key, pool) = (part.number(), key.number(), rule.pool());
            lines.push(TraceLine { sample, part, key, pool, channel, rule: rule.number(), loaded });
        }
    }
}
