//! Loads sound files on a thread of their own, and hands them to the audio thread.
//!
//! The audio thread gets a weak reference, so a collection that it never took holds no memory.
//! This side keeps each one until no note plays from it, so the audio thread never frees one.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use nice_plug::nice_warn;
use parlour_dsp::Instrument;
use parlour_dsp::collection::Collection;
use parlour_presets::sounds::{self, Entry, Progress, Rack, Slot, Source, Sources};
use triple_buffer::{Input, Output, triple_buffer};

#[derive(Clone, Debug)]
pub enum Job {
    Open(Slot, PathBuf),
    Remove(Slot),
    /// Puts a preset's or a project's files in place of all.
    Restore(Sources),
}

/// What came of a job.
#[derive(Debug)]
pub enum News {
    /// A slot was filled or emptied.
    Changed(Slot),
    Warning(String),
}

/// What the editor shows.
#[derive(Clone, Default)]
pub struct Shown {
    pub rack: Arc<Rack>,
    pub collection: Arc<Collection>,
    /// The file being read, and the share of it that is done.
    pub loading: Option<(String, f32)>,
}

struct Desk {
    rack: Arc<Rack>,
    collection: Arc<Collection>,
    retired: Vec<Arc<Collection>>,
    to_audio: Input<Weak<Collection>>,
    /// The first is being worked on.
    jobs: VecDeque<Job>,
    progress: Arc<Progress>,
    reading: String,
    news: Vec<News>,
}

struct Shared {
    desk: Mutex<Desk>,
    /// Whether there are jobs. It changes under the lock, and is read without.
    is_busy: Arc<AtomicBool>,
}

pub struct Sounds {
    shared: Arc<Shared>,
    worker: Mutex<Option<JoinHandle<()>>>,
}

/// The audio thread's side.
pub struct SoundsLink {
    from_desk: Output<Weak<Collection>>,
    is_busy: Arc<AtomicBool>,
}

pub fn sounds() -> (Sounds, SoundsLink) {
    let (to_audio, from_desk) = triple_buffer(&Weak::new());
    let (rack, collection, retired, jobs, progress, reading, news) = Default::default();
    let desk = Desk { rack, collection, retired, to_audio, jobs, progress, reading, news };
    let is_busy = Arc::<AtomicBool>::default();
    let shared = Arc::new(Shared { desk: Mutex::new(desk), is_busy: Arc::clone(&is_busy) });
    (Sounds { shared, worker: Mutex::default() }, SoundsLink { from_desk, is_busy })
}

impl SoundsLink {
    /// Gives the instrument the latest collection, if it is new or the instrument is.
    pub fn catch_up(&mut self, instrument: &mut Instrument, is_new_instrument: bool) {
        if (self.from_desk.update() || is_new_instrument)
            && let Some(collection) = self.from_desk.peek_output_buffer().upgrade()
        {
            instrument.set_collection(collection);
        }
    }

    /// For an offline render only, which has no deadline and must miss no instrument.
    pub fn wait(&self) {
        wait(&self.is_busy);
    }
}

fn wait(is_busy: &AtomicBool) {
    while is_busy.load(Ordering::Acquire) {
        thread::sleep(Duration::from_millis(1));
    }
}

impl Sounds {
    pub fn request(&self, job: Job) {
        let mut desk = self.shared.desk();
        if let Job::Restore(sources) = &job {
            if desk.jobs.is_empty() && desk.is_complete() && desk.rack.sources() == *sources {
                return;
            }
            // What was asked for before no longer matters.
            desk.jobs.truncate(1);
            desk.progress.cancel();
            desk.news.clear();
        }
        desk.jobs.push_back(job);
        if !self.shared.is_busy.swap(true, Ordering::AcqRel) {
            let shared = Arc::clone(&self.shared);
            let spawned =
                thread::Builder::new().name("Parlour sounds".into()).spawn(move || shared.work());
            drop(desk);
            match spawned {
                Ok(worker) => self.replace_worker(Some(worker)),
                Err(_) => self.shared.work(),
            }
        }
    }

    pub fn wait(&self) {
        wait(&self.shared.is_busy);
    }

    /// What a project saves: the files in use, those that are missing, and those being restored.
    pub fn sources(&self) -> Sources {
        let desk = self.shared.desk();
        desk.jobs.iter().fold(desk.rack.sources(), |mut sources, job| {
            match job {
                Job::Restore(all) => sources.clone_from(all),
                Job::Remove(slot) => _ = sources.remove(slot),
                // It may yet fail, and must then not have pushed another file out.
                Job::Open(slot, path) => _ = sources.entry(*slot).or_insert(Source::at(path)),
            }
            sources
        })
    }

    pub fn shown(&self) -> Shown {
        let desk = self.shared.desk();
        let loading = desk.jobs.front().map(|_| (desk.reading.clone(), desk.progress.share()));
        Shown { rack: Arc::clone(&desk.rack), collection: Arc::clone(&desk.collection), loading }
    }

    /// Whether a frame that showed `shown` needs another after it.
    pub fn has_more_to_show(&self, shown: &Shown) -> bool {
        let desk = self.shared.desk();
        shown.loading.is_some() || !desk.jobs.is_empty() || !desk.news.is_empty()
    }

    pub fn take_news(&self) -> Vec<News> {
        std::mem::take(&mut self.shared.desk().news)
    }

    fn replace_worker(&self, worker: Option<JoinHandle<()>>) {
        let mut own = self.worker.lock().unwrap_or_else(PoisonError::into_inner);
        _ = std::mem::replace(&mut *own, worker).map(JoinHandle::join);
    }
}

/// The thread must be gone before the host unloads the code that it runs.
impl Drop for Sounds {
    fn drop(&mut self) {
        self.request(Job::Restore(Sources::default()));
        self.replace_worker(None);
    }
}

impl Desk {
    fn is_complete(&self) -> bool {
        self.rack.entries.values().all(|entry| matches!(entry, Entry::Ready(_)))
    }

    fn install(&mut self, rack: Rack) {
        let collection = Arc::new(rack.collection());
        self.to_audio.write(Arc::downgrade(&collection));
        self.retired.push(std::mem::replace(&mut self.collection, collection));
        self.rack = Arc::new(rack);
    }
}

impl Shared {
    /// Every visit also frees the collections that have fallen silent.
    fn desk(&self) -> MutexGuard<'_, Desk> {
        let mut desk = self.desk.lock().unwrap_or_else(PoisonError::into_inner);
        let retired = std::mem::take(&mut desk.retired).into_iter();
        desk.retired = retired.filter_map(|old| Arc::try_unwrap(old).err()).collect();
        desk
    }

    fn work(&self) {
        loop {
            let mut desk = self.desk();
            let Some(job) = desk.jobs.front().cloned() else {
                return self.is_busy.store(false, Ordering::Release);
            };
            // A job that another has overtaken before it began is not worth beginning.
            let is_overtaken =
                |desk: &Desk| desk.jobs.iter().skip(1).any(|job| matches!(job, Job::Restore(_)));
            if !is_overtaken(&desk) {
                desk.progress = Arc::default();
                let (mut rack, progress) = (Rack::clone(&desk.rack), Arc::clone(&desk.progress));
                drop(desk);
                let run = std::panic::AssertUnwindSafe(|| self.run(job, &mut rack, &progress));
                // A fault in a reader must not leave a bounce waiting for ever.
                let news = std::panic::catch_unwind(run).unwrap_or_else(|_| {
                    vec![News::Warning("A sound file could not be read.".into())]
                });
                desk = self.desk();
                if !is_overtaken(&desk) {
                    desk.install(rack);
                    desk.news.extend(news);
                }
            }
            desk.jobs.pop_front();
        }
    }

    fn run(&self, job: Job, rack: &mut Rack, progress: &Progress) -> Vec<News> {
        match job {
            Job::Remove(slot) => {
                rack.entries.remove(&slot).map(|_| News::Changed(slot)).into_iter().collect()
            }
            Job::Open(slot, path) => {
                let name = Source::at(&path).name();
                self.desk().reading.clone_from(&name);
                let loaded = match sounds::open(slot, &path, progress) {
                    Ok(loaded) => loaded,
                    Err(error) => {
                        return vec![News::Warning(format!(
                            "{} was not loaded: {error}",
                            path.display()
                        ))];
                    }
                };
                let mut lines = loaded.warnings.clone();
                let hash = loaded.source.hash;
                if let Some(Entry::Failed(missing, _)) =
                    rack.entries.insert(slot, Entry::Ready(loaded))
                    && missing.hash.is_some_and(|wanted| Some(wanted) != hash)
                {
                    lines
                        .insert(0, format!("it is not the same as the missing {}", missing.name()));
                }
                let warnings = lines.iter().map(|line| News::Warning(format!("{name}: {line}")));
                warnings.chain([News::Changed(slot)]).collect()
            }
            Job::Restore(sources) => {
                let before =
                    std::mem::replace(&mut rack.entries, sources.iter().map(waiting).collect());
                let mut news = Vec::new();
                for (slot, source) in &sources {
                    self.desk().reading = source.name();
                    let (entry, lines) = match before.get(slot) {
                        // Its file may have gone since, but its sound is still here.
                        Some(same @ Entry::Ready(loaded)) if loaded.source == *source => {
                            (same.clone(), Vec::new())
                        }
                        _ => Entry::restore(*slot, source, progress),
                    };
                    rack.entries.insert(*slot, entry);
                    // The editor may be closed.
                    lines.iter().for_each(|line| nice_warn!("{line}"));
                    news.extend(
                        lines
                            .iter()
                            .map(|line| News::Warning(format!("{line}. See the Sounds page."))),
                    );
                }
                news
            }
        }
    }
}

fn waiting((slot, source): (&Slot, &Source)) -> (Slot, Entry) {
    (*slot, Entry::Failed(source.clone(), "it could not be read".to_owned()))
}
