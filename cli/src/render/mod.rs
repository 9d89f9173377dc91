//! `parlour render`.

mod logs;
mod options;
mod plan;

use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use parlour_cli::audio_file::AudioFile;
use parlour_cli::player::{AudioSink, Move, Played, Player, write_silence};
use parlour_cli::song::Song;
use parlour_dsp::collection::Collection;
use parlour_dsp::midi::Part;
use parlour_dsp::parameters::{Parameter, PartParameter, Switch};
use parlour_dsp::tone::ToneId;
use parlour_dsp::{Instrument, Listener, SampleRate, State};
use parlour_presets::sounds::Sources;
use parlour_presets::staged::Staged;
use parlour_presets::{Preset, factory};
use rayon::prelude::*;

use logs::Logs;
pub use options::Options;
use plan::Job;

/// Renders every song that can be rendered, on all cores, and fails if any could not.
pub fn run(options: &Options) -> Result<()> {
    let (rate, jobs) = (SampleRate::new(options.rate.into())?, plan::jobs(options)?);
    let Preset { mut state, sounds, .. } = options.start.preset()?;
    let rack = options.sounds.load(sounds)?;
    // A song that sends no program change expects the bank's piano, not the panel's.
    if options.sounds.bank.is_some() && state.settings.has_panel_piano() {
        state.settings.set(Parameter::ORCHESTRA, ToneId::GRAND_PIANO.index() as f32);
    }
    let renderer = Renderer {
        options,
        rate,
        state,
        collection: Arc::new(rack.collection()),
        sources: rack.sources(),
        moves: [options.set.as_slice(), &options.at].concat(),
        progress: MultiProgress::new(),
    };
    if let [job] = jobs.as_slice() {
        return renderer.render(job);
    }
    let fails = |job: &&Job| {
        renderer
            .render(job)
            .inspect_err(|error| renderer.say(&format!("error: {error:#}")))
            .is_err()
    };
    match jobs.par_iter().with_max_len(1).filter(fails).count() {
        0 => Ok(()),
        failures => bail!("{failures} of {} songs could not be rendered", jobs.len()),
    }
}

struct Renderer<'a> {
    options: &'a Options,
    rate: SampleRate,
    state: State,
    collection: Arc<Collection>,
    sources: Sources,
    moves: Vec<Move>,
    /// Draws only on a terminal.
    progress: MultiProgress,
}

/// An audio file with a progress bar.
struct Take {
    file: AudioFile,
    bar: ProgressBar,
    frames_left: u64,
}

impl AudioSink for Take {
    fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        let frames = self.frames_left.min(left.len() as u64);
        self.frames_left -= frames;
        self.bar.inc(frames);
        self.file.write(&left[..frames as usize], &right[..frames as usize])
    }
}

impl Renderer<'_> {
    fn say(&self, line: &str) {
        self.progress.suspend(|| eprintln!("{line}"));
    }

    /// No file is put in place until all of the song's files are complete.
    fn render(&self, job: &Job) -> Result<()> {
        let song = Song::open(&job.song).with_context(|| job.song.display().to_string())?;
        for warning in &song.warnings {
            self.say(&format!("warning: {}: {warning}", job.song.display()));
        }
        for late in self.moves.iter().filter(|one| one.is_too_late(&song, self.rate)) {
            self.say(&format!(
                "warning: {}: the move of {} at {} s is not applied: the song ends at {:.4} s",
                job.song.display(),
                late.parameter.id(),
                late.seconds.unwrap_or_default(),
                song.end_seconds,
            ));
        }
        let folder = plan::fills_folder(self.options).then_some(&self.options.output);
        for folder in folder.into_iter().chain(&job.stems) {
            let failure = || format!("{}: cannot make the folder", folder.display());
            fs::create_dir_all(folder).with_context(failure)?;
        }

        let mut logs = Logs::new(self.options)?;
        let (mix, played) = self.record(&song, &self.moves, &job.output, None, &mut logs)?;
        let mut files = vec![mix];
        for part in Part::all().filter(|part| logs.sounded[part.index()]) {
            if let Some(path) = job.stem(part) {
                files.push(
                    self.record(&song, &self.isolate(part), &path, Some(played.frames), &mut ())?.0,
                );
            }
        }
        for refusal in &logs.refusals {
            self.say(&format!("warning: {}: {refusal}", job.song.display()));
        }
        let preset =
            Preset { state: played.state, sounds: self.sources.clone(), ..Preset::default() };
        files.extend(logs.finish(song.end_seconds, preset)?);
        files.into_iter().try_for_each(Staged::commit)
    }

    /// Plays the song into a file, of exactly `length` frames if that is given.
    fn record(
        &self,
        song: &Song,
        moves: &[Move],
        path: &Path,
        length: Option<u64>,
        listener: &mut impl Listener,
    ) -> Result<(Staged, Played)> {
        let file = AudioFile::create(path, self.options.rate, self.options.format)?;
        file.check_room(self.rate.frames(song.end_seconds))?;
        let bar = ProgressBar::new(self.rate.frames(song.end_seconds))
            .with_style(ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}")?)
            .with_message(path.display().to_string())
            .with_finish(ProgressFinish::AndClear);
        let mut take =
            Take { file, bar: self.progress.add(bar), frames_left: length.unwrap_or(u64::MAX) };

        let mut instrument = Instrument::new(self.rate, factory::all());
        instrument.set_collection(Arc::clone(&self.collection));
        instrument.load(&self.state);
        let player = Player::new(song, moves, self.rate);
        let played =
            player.play(&mut instrument, self.options.block as usize, listener, &mut take)?;
        write_silence(&mut take, length.map_or(0, |length| length.saturating_sub(played.frames)))?;
        Ok((take.file.finish()?, played))
    }

    /// The moves for one part's stem. The other parts are muted but still played, so that they
    /// take the same channels as in the mix.
    fn isolate(&self, part: Part) -> Vec<Move> {
        let others = Part::all().filter(|&other| other != part);
        let mutes: Vec<_> =
            others.map(|other| Parameter::Part(other, PartParameter::Mute)).collect();
        let kept = self.moves.iter().copied().filter(|one| !mutes.contains(&one.parameter));
        let muting = mutes.iter().map(|&parameter| Move {
            seconds: None,
            parameter,
            value: Switch::On.into(),
        });
        muting.chain(kept).collect()
    }
}
