//! Works out which files a render will write, and refuses a plan that would lose something.

use std::collections::HashMap;
use std::path::{self, Path, PathBuf};

use anyhow::{Result, bail, ensure};
use parlour_dsp::midi::Part;

use super::Options;

/// One song and its audio files.
pub struct Job {
    pub song: PathBuf,
    pub output: PathBuf,
    pub stems: Option<PathBuf>,
}

impl Job {
    pub fn stem(&self, part: Part) -> Option<PathBuf> {
        let name = PathBuf::from(format!("part{:02}", part.number()));
        Some(self.stems.as_ref()?.join(name.with_extension(self.output.extension()?)))
    }
}

/// Whether the output is a folder to fill.
pub fn fills_folder(options: &Options) -> bool {
    let output = &options.output;
    options.songs.len() > 1
        || output.is_dir()
        || output.to_string_lossy().ends_with(path::is_separator)
}

pub fn jobs(options: &Options) -> Result<Vec<Job>> {
    let several = options.songs.len() > 1;
    let logs = [&options.out1, &options.out2, &options.trace, &options.save_preset];
    if several {
        ensure!(
            logs.iter().all(|log| log.is_none()),
            "--out1, --out2, --trace and --save-preset take one song at a time"
        );
        let extension = options.output.extension().unwrap_or_default().to_ascii_lowercase();
        let is_audio = extension == "wav" || extension == "flac";
        ensure!(
            options.output.is_dir() || !(is_audio || options.output.exists()),
            "{}: several songs need a folder, not a file",
            options.output.display()
        );
    }
    let job = |song: &PathBuf| {
        let name = Path::new(song.file_stem().unwrap_or_default());
        let output = if fills_folder(options) {
            options.output.join(name.with_added_extension("wav"))
        } else {
            options.output.clone()
        };
        let stems =
            options.stems.clone().map(|folder| if several { folder.join(name) } else { folder });
        Job { song: song.clone(), output, stems }
    };
    let jobs: Vec<Job> = options.songs.iter().map(job).collect();

    let sounds = options.sounds.files().map(|(_, path)| path);
    let inputs = options
        .songs
        .iter()
        .chain(options.start.files())
        .chain(sounds)
        .filter(|input| input.exists());
    let mut taken: HashMap<_, _> =
        inputs.map(|input| (identity(input), "an input".to_owned())).collect();
    let audio = jobs.iter().flat_map(|job| {
        let files = Part::all().filter_map(|part| job.stem(part)).chain([job.output.clone()]);
        files.map(|file| (file, format!("the audio of {}", job.song.display())))
    });
    let logs = logs.into_iter().zip(["--out1", "--out2", "--trace", "--save-preset"]);
    let logs = logs.filter_map(|(file, flag)| Some((file.clone()?, format!("the {flag} file"))));
    for (file, purpose) in audio.chain(logs) {
        if let Some(other) = taken.insert(identity(&file), purpose.clone()) {
            bail!("{}: it would be both {other} and {purpose}", file.display());
        }
    }
    Ok(jobs)
}

fn identity(file: &Path) -> PathBuf {
    file.canonicalize().or_else(|_| path::absolute(file)).unwrap_or_else(|_| file.to_owned())
}
