//! Noticing when a graph's files change.
//!
//! Editors save by renaming, by truncating, or by deleting and recreating, and each breaks a watch
//! on the file itself. So the folders are watched, and events only prompt a look. Some changes
//! raise no event there, such as a write through a hard link, so the files are also looked at every
//! second.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant, SystemTime};

use notify::Watcher as _;
use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::files::Stamp;
use orogen_base::{files, limits};

use crate::document::Graph;
use crate::plan::{Assets, Plan};

/// A save is over when its folder has been quiet for this long.
const QUIET: Duration = Duration::from_millis(60);
/// An empty or missing file is more likely half saved than meant, so it gets longer.
const PATIENCE: Duration = Duration::from_millis(500);

/// Between looks that no event has prompted.
const ROUND: Duration = Duration::from_secs(1);

/// What can be seen of a file without reading it. None while it is missing.
type Glance = Option<(Option<Stamp>, Option<SystemTime>)>;

fn glance(path: &Path) -> Glance {
    // Opening a pipe could block for ever.
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((File::open(path).ok().and_then(|file| Stamp::of(&file)), metadata.modified().ok()))
}

/// The glance tells of a file that was changed and put back, which may have been read meanwhile.
/// The contents tell of two writes within one tick of the clock.
#[derive(Clone, Copy, Default)]
struct Seen {
    glance: Glance,
    contents: Option<Digest>,
}

impl Seen {
    fn now(path: &Path) -> Self {
        Self { glance: glance(path), contents: files::fingerprint(path, limits::IMAGE_BYTES).ok() }
    }

    /// Without the contents of a large file, since the caller may be drawing a window.
    fn quickly(path: &Path) -> Self {
        Self { glance: glance(path), contents: files::fingerprint(path, limits::TEXT_BYTES).ok() }
    }

    fn differs_from(self, before: Self) -> bool {
        self.glance != before.glance
            || before.contents.is_some_and(|old| self.contents != Some(old))
    }
}

enum Message {
    Event(notify::Event),
    Stop,
}

/// Calls back, on a thread of its own, when any of a set of files is written.
pub struct FileWatch {
    state: Arc<Mutex<Watched>>,
    messages: Sender<Message>,
}

struct Watched {
    watcher: notify::RecommendedWatcher,
    files: BTreeMap<PathBuf, Seen>,
    folders: BTreeSet<PathBuf>,
    /// Every name on the way to a watched file. Events about other names are passed over.
    names: BTreeSet<OsString>,
    /// Why a folder that holds one of the files cannot be watched.
    failure: Option<notify::Error>,
}

fn lock(state: &Mutex<Watched>) -> MutexGuard<'_, Watched> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl FileWatch {
    pub fn new(on_change: impl Fn(Vec<PathBuf>) + Send + 'static) -> Result<Self, notify::Error> {
        let (messages, inbox) = mpsc::channel();
        let events = messages.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // After an error, events may have been lost.
            let event = event
                .unwrap_or_else(|_| notify::Event::default().set_flag(notify::event::Flag::Rescan));
            // Reading a file is an event too, and we read them.
            if !event.kind.is_access() {
                _ = events.send(Message::Event(event));
            }
        })?;
        let state = Arc::new(Mutex::new(Watched {
            watcher,
            files: BTreeMap::new(),
            folders: BTreeSet::new(),
            names: BTreeSet::new(),
            failure: None,
        }));
        let shared = state.clone();
        std::thread::spawn(move || follow(&shared, &inbox, on_change));
        Ok(Self { state, messages })
    }

    /// Replaces the set of files. Returns whether any of them is new to it, or why one cannot be
    /// watched.
    pub fn set_files(&self, files: &BTreeSet<PathBuf>) -> Result<bool, notify::Error> {
        let mut state = lock(&self.state);
        let added: Vec<_> = files.iter().filter(|file| !state.files.contains_key(*file)).collect();
        state.files.retain(|file, _| files.contains(file));
        if !added.is_empty() {
            // Watch first and look second, so that no change falls between the two.
            state.files.extend(added.iter().map(|file| ((*file).clone(), Seen::default())));
            state.watch_folders();
            state.files.extend(added.iter().map(|file| ((*file).clone(), Seen::quickly(file))));
        }
        state.failure.take().map_or(Ok(!added.is_empty()), Err)
    }
}

impl Drop for FileWatch {
    fn drop(&mut self) {
        _ = self.messages.send(Message::Stop);
    }
}

impl Watched {
    /// Watches each file's folder and the one above, or the nearest that exist. A folder that was
    /// replaced has lost its watch, so this is repeated after every event.
    fn watch_folders(&mut self) {
        // A link's target can change without anything happening beside the link.
        let paths: Vec<_> = self
            .files
            .keys()
            .flat_map(|file| [std::path::absolute(file), file.canonicalize()])
            .flatten()
            .collect();
        let nearest = |path: &PathBuf| {
            path.ancestors()
                .skip(1)
                .filter_map(|folder| folder.canonicalize().ok())
                .take(2)
                .collect::<Vec<_>>()
        };
        let folders: BTreeSet<_> = paths.iter().flat_map(nearest).collect();
        // A folder can vanish at any moment, and the event for that brings us back here.
        for stale in self.folders.difference(&folders) {
            _ = self.watcher.unwatch(stale);
        }
        for folder in &folders {
            let failure = self.watcher.watch(folder, notify::RecursiveMode::NonRecursive).err();
            let matters =
                |_: &_| folder.is_dir() && paths.iter().any(|path| path.parent() == Some(folder));
            self.failure = self.failure.take().or(failure.filter(matters));
        }
        self.folders = folders;
        self.names = paths.iter().flatten().map(|name| name.to_ascii_lowercase()).collect();
    }

    fn concerns_us(&self, event: &notify::Event) -> bool {
        event.need_rescan()
            || event
                .paths
                .iter()
                .filter_map(|path| path.file_name())
                .any(|name| self.names.contains(&name.to_ascii_lowercase()))
    }
}

fn follow(state: &Mutex<Watched>, inbox: &Receiver<Message>, on_change: impl Fn(Vec<PathBuf>)) {
    // When the present burst of events began, and when to look at the files.
    let mut burst: Option<(Instant, Instant)> = None;
    let mut next_round = Instant::now() + ROUND;
    loop {
        let due = |burst: Option<(Instant, Instant)>| burst.map_or(next_round, |(_, due)| due);
        match inbox.recv_timeout(due(burst).saturating_duration_since(Instant::now())) {
            Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
            Ok(Message::Event(event)) if lock(state).concerns_us(&event) => {
                let began = burst.map_or_else(Instant::now, |(began, _)| began);
                burst = Some((began, (Instant::now() + QUIET).min(began + 2 * PATIENCE)));
            }
            Ok(Message::Event(_)) | Err(RecvTimeoutError::Timeout) => {}
        }
        // By the clock and not by the timeout, or a folder that is never quiet would put the look
        // off.
        if Instant::now() < due(burst) {
            continue;
        }
        let before = lock(state).files.clone();
        let Some((began, _)) = burst else {
            next_round = Instant::now() + ROUND;
            if before.iter().any(|(file, seen)| glance(file) != seen.glance) {
                burst = Some((Instant::now(), Instant::now() + QUIET));
            }
            continue;
        };

        lock(state).watch_folders();
        // Unlocked, since a large file takes long to read.
        let now: Vec<_> = before.keys().map(|file| (file, Seen::now(file))).collect();
        let changed: Vec<_> =
            now.iter().filter(|(file, seen)| seen.differs_from(before[*file])).collect();
        let is_half_saved =
            changed.iter().any(|(file, _)| !file.metadata().is_ok_and(|file| file.len() > 0));
        burst = (is_half_saved && began.elapsed() < PATIENCE).then_some((began, began + PATIENCE));
        if burst.is_none() {
            let mut state = lock(state);
            for (file, seen) in &now {
                state.files.entry((*file).clone()).and_modify(|known| *known = *seen);
            }
            drop(state);
            if !changed.is_empty() {
                on_change(changed.iter().map(|(file, _)| (*file).clone()).collect());
            }
        }
    }
}

/// Reloads a graph whenever it, or any preset, image or WGSL file that it uses, is saved.
pub struct Watcher {
    path: PathBuf,
    watch: FileWatch,
    changes: Receiver<Vec<PathBuf>>,
    /// Of the graph's file, as it was last read.
    text: Option<String>,
}

impl Watcher {
    /// Starts watching the graph file at `path`. The first [`poll`](Self::poll) gives the graph as
    /// it is now.
    pub fn new(path: impl AsRef<Path>) -> Result<Self> {
        // The current folder may be removed and made again.
        let path = files::absolute(path.as_ref());
        let (changed, changes) = mpsc::channel();
        _ = changed.send(Vec::new());
        let watch = FileWatch::new(move |files| _ = changed.send(files));
        let watch = watch.map_err(cannot_watch(&path))?;
        watch.set_files(&BTreeSet::from([path.clone()])).map_err(cannot_watch(&path))?;
        Ok(Self { path, watch, changes, text: None })
    }

    /// The graph if anything has changed since the last call, or `None`. It never waits for a
    /// change, so a game can call it every frame. After an error, keep the last good graph and keep
    /// polling.
    pub fn poll(&mut self) -> Option<Result<Graph>> {
        self.wait(Duration::ZERO)
    }

    /// As [`poll`](Self::poll), but waits up to `timeout` for a change.
    pub fn wait(&mut self, timeout: Duration) -> Option<Result<Graph>> {
        let started = Instant::now();
        loop {
            let saved = self.saved_files(timeout.saturating_sub(started.elapsed()))?;
            let is_as_it_was = saved.iter().all(|file| *file == self.path)
                && self.text.is_some()
                && files::read_text(&self.path).ok() == self.text;
            if !is_as_it_was {
                return Some(
                    self.reload(Ok)
                        .and_then(|(graph, plan)| plan.require_every_output().map(|()| graph)),
                );
            }
        }
    }

    /// As [`wait`](Self::wait), but every save counts and faulty outputs pass. It is the graph that
    /// `adjust` gives whose files are watched.
    #[doc(hidden)]
    pub fn wait_for_save(
        &mut self,
        timeout: Duration,
        adjust: impl FnOnce(Graph) -> Result<Graph>,
    ) -> Option<Result<Graph>> {
        self.saved_files(timeout)?;
        Some(self.reload(adjust).map(|(graph, _)| graph))
    }

    fn saved_files(&self, timeout: Duration) -> Option<Vec<PathBuf>> {
        let first = self.changes.recv_timeout(timeout).ok()?;
        Some(first.into_iter().chain(self.changes.try_iter().flatten()).collect())
    }

    fn reload(&mut self, adjust: impl FnOnce(Graph) -> Result<Graph>) -> Result<(Graph, Plan)> {
        self.text = None;
        let text = self.text.insert(files::read_text(&self.path)?);
        let graph = adjust(Graph::from_file_text(text, &self.path)?)?;
        // A file that was not yet watched may have changed while it was read, so read until none is
        // new.
        loop {
            let mut assets = Assets::default();
            let plan = Plan::new(&graph, &mut assets);
            let files = assets.files().iter().chain([&self.path]).cloned().collect();
            if !self.watch.set_files(&files).map_err(cannot_watch(&self.path))? {
                return Ok((graph, plan));
            }
        }
    }
}

fn cannot_watch(path: &Path) -> impl Fn(notify::Error) -> Error {
    move |error| Error::io("watch", path)(std::io::Error::other(error))
}

impl std::fmt::Debug for Watcher {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Watcher").field("path", &self.path).finish_non_exhaustive()
    }
}
