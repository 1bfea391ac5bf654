//! The files that a graph uses, each read once.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Refusal};
use orogen_base::values::{Invalid, Shape};
use orogen_base::{files, limits, names};
use orogen_formats::read::dem::{Dem, ReadOptions};
use orogen_formats::read::map::MapFile;
use orogen_formats::read::{BareFile, ImportedFile, PictureFile, ReadError, dem};
use orogen_kinds::{CUSTOM, PRESET};
use orogen_nodes::{FileUse, Wanted};

use super::custom;
use super::custom::{CodeFault, CustomFunction};
use super::drawn_map::SettledMap;
use crate::document::{BuiltIn, GRAPHS, Graph, Lock, Node, Origin, PRESETS};

#[derive(Clone, Debug, thiserror::Error)]
pub enum AssetError {
    #[error(transparent)]
    BuiltIn(#[from] Invalid),
    #[error("only a built-in preset has revisions")]
    RevisionOfFile,
    /// A graph or a text that could not be read.
    #[error("{0}")]
    File(Arc<Error>),
    #[error("its file is being read…")]
    StillReading,
    #[error("choose a file to import")]
    NothingToImport,
    #[error("{0}")]
    Import(Arc<ReadError>),
    #[error("{0}. A later revision of this node reads it: run orogen upgrade")]
    NeedsNewerRevision(Arc<ReadError>),
    #[error("code line {}, column {}: {}", .0.line, .0.column, .0.message)]
    Code(CodeFault),
    #[error("{}:{}:{}: {}", .0.display(), .1.line, .1.column, .1.message)]
    CodeFile(PathBuf, CodeFault),
}

impl Refusal for AssetError {}

/// Why something cannot be done with one of a graph's files.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("{node:?} imports no elevations")]
    NoElevations { node: String },
    #[error("{} is a file that the graph uses; choose another name", .0.display())]
    InUse(PathBuf),
}

impl Refusal for FileError {}

/// How long a window may stand still for a file, rather than show that it is being read.
const UNNOTICED: Duration = Duration::from_millis(100);

type Loaded<T> = Result<Arc<T>, AssetError>;

fn unreadable(error: Error) -> AssetError {
    AssetError::File(error.into())
}

/// Holds what was read until it is dropped, so a new one sees changed files.
#[derive(Default)]
pub struct Assets {
    /// By the file, and the folder that its paths start from: links to one file may lie in
    /// several.
    presets: HashMap<(Origin, PathBuf), Loaded<Graph>>,
    /// The newest first.
    scaled: VecDeque<ScaledPreset>,
    /// The presets that are being scaled, the outermost first.
    scaling: Vec<Origin>,
    texts: HashMap<PathBuf, Loaded<str>>,
    functions: HashMap<Digest, Result<Arc<CustomFunction>, CodeFault>>,
    /// By the folder that they were asked for from, and all that was asked.
    imports: HashMap<ImportKey, Loaded<ImportedFile>>,
    files: BTreeSet<PathBuf>,
    /// Those of the last plan that had any.
    pub(super) maps: Vec<Arc<SettledMap>>,
    /// The presets of the lock that is being planned.
    copies: Option<HashMap<String, Arc<Graph>>>,
    /// A preset that is being edited, and the file or built-in one that it stands in for.
    stand_in: Option<(Origin, Arc<Graph>)>,
    /// With one, imports are read on another thread, which calls it when it is done.
    on_read: Option<Arc<dyn Fn() + Send + Sync>>,
    /// One at a time, so that dragging a crop does not start a hundred.
    reading: Option<(ImportKey, Receiver<Loaded<ImportedFile>>)>,
}

/// A preset, a scale, and the preset at that scale.
type ScaledPreset = (Arc<Graph>, f64, Loaded<Graph>);
type ImportKey = (PathBuf, String);

impl Assets {
    /// For a thread that draws a window. An import that takes long is a fault of its node until
    /// [`Self::take_in_read`] has it.
    pub fn unblocking(on_read: Arc<dyn Fn() + Send + Sync>) -> Self {
        Self { on_read: Some(on_read), ..Self::default() }
    }

    /// Forgets all that was read.
    pub fn clear(&mut self) {
        *self = Self { on_read: self.on_read.take(), ..Self::default() };
    }

    pub fn is_reading(&self) -> bool {
        self.reading.is_some()
    }

    /// Returns whether an import has come in from its thread.
    pub fn take_in_read(&mut self) -> bool {
        self.wait_for_read(Duration::ZERO)
    }

    fn wait_for_read(&mut self, patience: Duration) -> bool {
        let Some((key, result)) = self.reading.take() else { return false };
        match result.recv_timeout(patience) {
            Ok(found) => self.imports.insert(key, found),
            Err(RecvTimeoutError::Disconnected) => self
                .imports
                .insert(key, Err(unreadable(Error::internal("the reading of a file broke off")))),
            Err(RecvTimeoutError::Timeout) => {
                self.reading = Some((key, result));
                return false;
            }
        };
        true
    }

    /// Every file that was asked for, whether or not it could be read.
    pub fn files(&self) -> &BTreeSet<PathBuf> {
        &self.files
    }

    /// Works on a lock of a graph from `user`, whose presets are its own.
    pub fn within<T>(
        &mut self,
        lock: &Lock,
        user: &Origin,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let copy = |(number, (name, preset)): (usize, (&String, &Arc<Graph>))| {
            let mut preset = Graph::clone(preset);
            // It is no file, but its paths start in that folder.
            preset.origin = Origin::File(user.resolve(&format!("{} {number}", names::slug(name))));
            (name.clone(), Arc::new(preset))
        };
        let outer = self.copies.replace(lock.presets.iter().enumerate().map(copy).collect());
        let result = work(self);
        self.copies = outer;
        result
    }

    /// Works as if the preset from `origin` were `preset`.
    pub fn standing_in<T>(
        &mut self,
        origin: &Origin,
        preset: Graph,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.stand_in = Some((origin.identity(), preset.into()));
        let result = work(self);
        self.stand_in = None;
        result
    }

    pub(super) fn is_within_a_lock(&self) -> bool {
        self.copies.is_some()
    }

    /// The shapes of a map's file on the world of `root`, and its warnings.
    pub(crate) fn shapes_in(
        &mut self,
        user: &Origin,
        written: &str,
        root: &Graph,
    ) -> Result<(Vec<Arc<Shape>>, Vec<String>), AssetError> {
        let file = self.import(user, &Wanted::Map(written.into()))?;
        let ImportedFile::Map(map) = &*file else { return Ok(Default::default()) };
        let placed = map.shapes_in(&root.world.unextended(), root.georeference.as_ref());
        let warning = |own| format!("in {}, {own}", map.path.display());
        Ok((placed.into_iter().map(Arc::new).collect(), map.warnings.iter().map(warning).collect()))
    }

    /// The graph that a Preset node in a graph from `user` stands for.
    pub fn preset(&mut self, user: &Origin, node: &Node) -> Loaded<Graph> {
        const MOST_SCALED: usize = 256;
        let preset = self.unscaled_preset(user, node)?;
        let scale = PRESET.scale.of(node).unwrap_or(1.0);
        // The planner refuses one that includes itself, or lies too deep.
        if scale == 1.0
            || self.scaling.contains(&preset.origin)
            || self.scaling.len() > limits::PRESET_DEPTH
        {
            return Ok(preset);
        }
        let is_it = |own: &&ScaledPreset| Arc::ptr_eq(&own.0, &preset) && own.1 == scale;
        if let Some((.., known)) = self.scaled.iter().find(is_it) {
            return known.clone();
        }
        self.scaling.push(preset.origin.clone());
        let scaled = preset.scaled(scale, self).map(Arc::new).map_err(unreadable);
        self.scaling.pop();
        self.scaled.truncate(MOST_SCALED);
        self.scaled.push_front((preset, scale, scaled.clone()));
        scaled
    }

    pub fn unscaled_preset(&mut self, user: &Origin, node: &Node) -> Loaded<Graph> {
        let saved = self.saved_preset(user, node)?;
        Ok(match &self.stand_in {
            Some((origin, edited)) if *origin == saved.origin.identity() => edited.clone(),
            _ => saved,
        })
    }

    fn saved_preset(&mut self, user: &Origin, node: &Node) -> Loaded<Graph> {
        let written = PRESET.path.of(node);
        if let Some(copy) = self.copies.as_ref().and_then(|copies| copies.get(written)) {
            return Ok(copy.clone());
        }
        if !FileUse::Preset.is_path(written) {
            let built_in = BuiltIn::find(written, node.revision, [PRESETS, GRAPHS])?;
            let load = || built_in.load().map(Arc::new).map_err(unreadable);
            return self
                .presets
                .entry((Origin::BuiltIn(built_in.full_name), PathBuf::new()))
                .or_insert_with(load)
                .clone();
        }
        if node.revision > 1 {
            return Err(AssetError::RevisionOfFile);
        }
        let path = user.resolve(written);
        self.files.insert(path.clone());
        let load = || Graph::load(&path).map(Arc::new).map_err(unreadable);
        let key = (Origin::File(path.clone()).identity(), files::resolved(files::folder_of(&path)));
        self.presets.entry(key).or_insert_with(load).clone()
    }

    /// The function of a Custom node.
    pub fn custom(&mut self, user: &Origin, node: &Node) -> Loaded<CustomFunction> {
        match CUSTOM.path.of(node) {
            "" => self.function(CUSTOM.code.of(node)).map_err(AssetError::Code),
            written => {
                let path = user.resolve(written);
                let code = self.text(&path)?;
                self.function(&code).map_err(|fault| AssetError::CodeFile(path, fault))
            }
        }
    }

    pub fn import(&mut self, user: &Origin, wanted: &Wanted) -> Loaded<ImportedFile> {
        let key = (user.resolve(""), format!("{wanted:?}"));
        if let Some(known) = self.imports.get(&key) {
            return known.clone();
        }
        let written = match wanted {
            Wanted::Dem(paths, _) => &paths[..],
            Wanted::Picture(path) | Wanted::Map(path) | Wanted::Bare(path, _) => {
                std::slice::from_ref(path)
            }
        };
        if written.iter().any(String::is_empty) {
            return Err(AssetError::NothingToImport);
        }
        let paths: Vec<_> = written.iter().map(|written| user.resolve(written)).collect();
        self.files.extend(paths.iter().flat_map(|path| dem::files_read(path)));
        let Some(on_read) = self.on_read.clone() else {
            return self.imports.entry(key).or_insert(inspect(wanted, paths)).clone();
        };
        if !self.is_reading() {
            let (sender, result) = mpsc::channel();
            let wanted = wanted.clone();
            std::thread::spawn(move || {
                _ = sender.send(inspect(&wanted, paths));
                on_read();
            });
            self.reading = Some((key.clone(), result));
            self.wait_for_read(UNNOTICED);
        }
        self.imports.get(&key).cloned().unwrap_or(Err(AssetError::StillReading))
    }

    fn function(&mut self, code: &str) -> Result<Arc<CustomFunction>, CodeFault> {
        self.functions
            .entry(Digest::of(code.as_bytes()))
            .or_insert_with(|| custom::compile(code).map(Arc::new))
            .clone()
    }

    fn text(&mut self, path: &Path) -> Loaded<str> {
        self.files.insert(path.to_owned());
        let read = || files::read_text(path).map(Arc::from).map_err(unreadable);
        self.texts.entry(path.to_owned()).or_insert_with(read).clone()
    }
}

fn inspect(wanted: &Wanted, paths: Vec<PathBuf>) -> Loaded<ImportedFile> {
    let found = match wanted {
        Wanted::Dem(_, options) => Dem::inspect(paths, options.clone()).map(ImportedFile::Dem),
        Wanted::Picture(_) => PictureFile::inspect(&paths[0]).map(ImportedFile::Picture),
        Wanted::Map(_) => MapFile::read(&paths[0]).map(ImportedFile::Map),
        Wanted::Bare(_, width) => {
            let bare = BareFile::inspect(&paths[0], *width);
            let options = ReadOptions { width: *width, ..ReadOptions::default() };
            match (bare, Dem::inspect(paths, options)) {
                (Err(error), Ok(_)) => return Err(AssetError::NeedsNewerRevision(error.into())),
                (bare, newest) => bare.map(|bare| ImportedFile::Bare(bare, newest.ok())),
            }
        }
    };
    found.map(Arc::new).map_err(|error| AssetError::Import(error.into()))
}
