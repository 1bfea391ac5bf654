//! Noticing when a graph's files change.
//!
//! Editors save by renaming, by truncating, or by deleting and recreating, and each breaks a watch
//! on the file itself. So the folders are watched, events only prompt a look, and contents decide.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use notify::Watcher as _;
use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::{files, limits};

use crate::document::Graph;
use crate::plan::{Assets, Plan};

/// A save is over when its folder has been quiet for this long.
const QUIET: Duration = Duration::from_millis(60);
/// An empty or missing file is more likely half saved than meant, so it gets longer.
const PATIENCE: Duration = Duration::from_millis(500);

enum Message {
    Event(notify::Event),
    Stop,
}

/// Calls back, on a thread of its own, when the contents of any of a set of files change.
pub struct FileWatch {
    state: Arc<Mutex<Watched>>,
    messages: Sender<Message>,
}

struct Watched {
    watcher: notify::RecommendedWatcher,
    /// Each file's fingerprint, or `None` while it is missing.
    files: BTreeMap<PathBuf, Option<Digest>>,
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
    pub fn new(on_change: impl Fn() + Send + 'static) -> Result<Self, notify::Error> {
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
            state.files.extend(added.iter().map(|file| ((*file).clone(), None)));
            state.watch_folders();
            state.files.extend(
                added.iter().map(|file| {
                    ((*file).clone(), files::fingerprint(file, limits::IMAGE_BYTES).ok())
                }),
            );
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

fn follow(state: &Mutex<Watched>, inbox: &Receiver<Message>, on_change: impl Fn()) {
    // When the present burst of events began, and when to look at the files.
    let mut burst: Option<(Instant, Instant)> = None;
    loop {
        let wait =
            burst.map_or(Duration::MAX, |(_, due)| due.saturating_duration_since(Instant::now()));
        match inbox.recv_timeout(wait) {
            Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
            Ok(Message::Event(event)) => {
                if lock(state).concerns_us(&event) {
                    let began = burst.map_or_else(Instant::now, |(began, _)| began);
                    burst = Some((began, (Instant::now() + QUIET).min(began + 2 * PATIENCE)));
                }
            }
            Err(RecvTimeoutError::Timeout) => {
                let mut state = lock(state);
                state.watch_folders();
                let now: BTreeMap<_, _> = state
                    .files
                    .keys()
                    .map(|file| (file.clone(), files::fingerprint(file, limits::IMAGE_BYTES).ok()))
                    .collect();
                let half_saved = now.iter().any(|(file, seen)| {
                    *seen != state.files[file] && !file.metadata().is_ok_and(|file| file.len() > 0)
                });
                burst = burst
                    .filter(|(began, _)| half_saved && began.elapsed() < PATIENCE)
                    .map(|(began, _)| (began, began + PATIENCE));
                if burst.is_none() && now != state.files {
                    state.files = now;
                    drop(state);
                    on_change();
                }
            }
        }
    }
}

/// Reloads a graph whenever it, or any preset, image or WGSL file that it uses, is saved.
pub struct Watcher {
    path: PathBuf,
    watch: FileWatch,
    changes: Receiver<()>,
}

impl Watcher {
    /// Starts watching the graph file at `path`. The first [`poll`](Self::poll) gives the graph as
    /// it is now.
    pub fn new(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (changed, changes) = mpsc::channel();
        _ = changed.send(());
        let watch = FileWatch::new(move || _ = changed.send(()));
        let watch = watch.map_err(cannot_watch(path))?;
        watch.set_files(&BTreeSet::from([path.to_owned()])).map_err(cannot_watch(path))?;
        Ok(Self { path: path.to_owned(), watch, changes })
    }

    /// The graph if anything has changed since the last call, or `None`. It never waits for a
    /// change, so a game can call it every frame. After an error, keep the last good graph and keep
    /// polling.
    pub fn poll(&mut self) -> Option<Result<Graph>> {
        self.wait(Duration::ZERO)
    }

    /// As [`poll`](Self::poll), but waits up to `timeout` for a change.
    pub fn wait(&mut self, timeout: Duration) -> Option<Result<Graph>> {
        self.changes.recv_timeout(timeout).ok()?;
        while self.changes.try_recv().is_ok() {}
        Some(self.reload())
    }

    fn reload(&self) -> Result<Graph> {
        let graph = Graph::load(&self.path)?;
        // A file that was not yet watched may have changed while it was read, so read until none is
        // new.
        loop {
            let mut assets = Assets::default();
            let plan = Plan::new(&graph, &mut assets);
            let files = assets.files().iter().chain([&self.path]).cloned().collect();
            if !self.watch.set_files(&files).map_err(cannot_watch(&self.path))? {
                plan.require_every_output()?;
                return Ok(graph);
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
