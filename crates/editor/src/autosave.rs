//! A copy of unsaved work that outlives a crash.
//!
//! Each editor keeps one file, and holds a lock beside it while it runs. So a file whose lock is
//! free was left by an editor that died.

use std::fs;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::JoinHandle;
use std::time::SystemTime;

use orogen_base::error::{Cause, Error, Result};
use orogen_base::files;
use orogen_graph::document::Graph;
use serde::{Deserialize, Serialize};

pub fn folder(home: &Path) -> PathBuf {
    home.join("autosave")
}

#[derive(Serialize, Deserialize)]
struct Record {
    /// The graph's own file, if it has one.
    file: Option<PathBuf>,
    graph: String,
    base: Option<String>,
    file_digest: Option<u64>,
}

pub struct Unsaved {
    pub graph: Graph,
    /// The saved graph that the work began from, and a digest of the file's text then.
    pub base: Option<Graph>,
    pub file_digest: Option<u64>,
}

struct Update {
    /// The latest unsaved graph, or `None` once there is nothing to keep.
    unsaved: Option<Unsaved>,
    /// Earlier work that this takes over. Its file goes only once ours is written.
    recovered: Option<Recovery>,
}

pub struct Autosave {
    updates: Option<Sender<Update>>,
    writer: Option<JoinHandle<()>>,
    failure: Arc<Mutex<Option<String>>>,
}

impl Autosave {
    pub fn start(folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
        let lock = tempfile::Builder::new()
            .prefix("unsaved-")
            .suffix(".lock")
            .tempfile_in(folder)
            .map_err(Error::io("write in", folder))?;
        // Without locks, a second editor would offer this one's work for recovery, which harms
        // nothing.
        _ = lock.as_file().try_lock();
        let (updates, inbox) = mpsc::channel::<Update>();
        let failure = Arc::new(Mutex::new(None));
        let reported = failure.clone();
        let writer = std::thread::spawn(move || {
            let path = lock.path().with_extension("json");
            while let Ok(first) = inbox.recv() {
                let latest = inbox.try_iter().fold(first, |earlier, later| Update {
                    recovered: later.recovered.or(earlier.recovered),
                    ..later
                });
                let written = match latest.unsaved {
                    Some(unsaved) => orogen_base::panics::caught(|| write(&path, &unsaved)),
                    None => {
                        // There may be none to remove.
                        _ = fs::remove_file(&path);
                        Ok(())
                    }
                };
                if written.is_ok()
                    && let Some(recovered) = latest.recovered
                {
                    recovered.discard();
                }
                *reported.lock().unwrap_or_else(PoisonError::into_inner) =
                    written.err().map(|error| error.to_string());
            }
        });
        Ok(Self { updates: Some(updates), writer: Some(writer), failure })
    }

    pub fn update(&self, unsaved: Option<Unsaved>, recovered: Option<Recovery>) {
        if let Some(updates) = &self.updates {
            _ = updates.send(Update { unsaved, recovered });
        }
    }

    pub fn failure(&self) -> Option<String> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// Finishes the last write, even while a panic unwinds.
impl Drop for Autosave {
    fn drop(&mut self) {
        self.updates = None;
        if let Some(writer) = self.writer.take() {
            _ = writer.join();
        }
    }
}

fn write(path: &Path, Unsaved { graph, base, file_digest }: &Unsaved) -> Result<()> {
    // A path that is not UTF-8 cannot go in JSON; the graph is then recovered as untitled.
    let file = graph.origin.path().filter(|file| file.to_str().is_some()).map(Path::to_owned);
    let json = serde_json::to_vec(&Record {
        file,
        graph: graph.to_ron(),
        base: base.as_ref().map(Graph::to_ron),
        file_digest: *file_digest,
    })
    .map_err(std::io::Error::other)
    .map_err(Error::io("write", path))?;
    files::write_atomically(path, &json)
}

/// Work that an editor left behind.
pub struct Recovery {
    pub unsaved: Unsaved,
    pub written: SystemTime,
    path: PathBuf,
}

impl Recovery {
    /// Newest first, and then those that cannot be recovered.
    pub fn find_all(folder: &Path) -> (Vec<Self>, Vec<Unreadable>) {
        let is_in_use = |path: &PathBuf| {
            File::open(path.with_extension("lock"))
                .is_ok_and(|lock| matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)))
        };
        let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut found = Vec::new();
        let mut unreadable = Vec::new();
        for path in paths.filter(|path| files::extension(path) == "json" && !is_in_use(path)) {
            match Self::read(&path) {
                Ok(recovery) => found.push(recovery),
                Err(cause) => unreadable.push(Unreadable { path, cause: cause.to_string() }),
            }
        }
        found.sort_by_key(|recovery| std::cmp::Reverse(recovery.written));
        (found, unreadable)
    }

    fn read(path: &Path) -> Result<Self, Cause> {
        let record: Record = serde_json::from_slice(&fs::read(path)?)?;
        let parse = |text: &str| match &record.file {
            Some(file) => Graph::from_file_text(text, file),
            None => Graph::parse(text),
        };
        let (graph, base) = (parse(&record.graph)?, record.base.and_then(|own| parse(&own).ok()));
        Ok(Self {
            unsaved: Unsaved { graph, base, file_digest: record.file_digest },
            written: path.metadata()?.modified()?,
            path: path.to_owned(),
        })
    }

    pub fn discard(self) {
        _ = fs::remove_file(self.path.with_extension("lock"));
        _ = fs::remove_file(&self.path);
    }
}

/// Work that was left behind damaged, or by a newer Orogen.
pub struct Unreadable {
    pub path: PathBuf,
    pub cause: String,
}

impl Unreadable {
    /// Keeps what there is of the graph in a file that is not offered again, and returns its path.
    pub fn set_aside(&self) -> Result<PathBuf> {
        let bytes = fs::read(&self.path).map_err(Error::io("read", &self.path))?;
        let text = serde_json::from_slice(&bytes).map(|record: Record| record.graph.into_bytes());
        let aside = self.path.with_extension("ron");
        files::write_atomically(&aside, &text.unwrap_or(bytes))?;
        fs::remove_file(&self.path).map_err(Error::io("remove", &self.path))?;
        _ = fs::remove_file(self.path.with_extension("lock"));
        Ok(aside)
    }
}
