//! The files that a graph uses, each read once.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Refusal};
use orogen_base::files;
use orogen_base::values::Invalid;
use orogen_formats::read::dem::{Dem, ReadOptions};
use orogen_formats::read::{BareFile, ImportedFile, PictureFile, ReadError, dem};
use orogen_kinds::{CUSTOM, PRESET};
use orogen_nodes::{FileUse, Wanted};

use super::custom;
use super::custom::{CodeFault, CustomFunction};
use crate::document::{BuiltIn, GRAPHS, Graph, Node, Origin, PRESETS};

#[derive(Clone, Debug, thiserror::Error)]
pub enum AssetError {
    #[error(transparent)]
    BuiltIn(#[from] Invalid),
    #[error("only a built-in preset has revisions")]
    RevisionOfFile,
    /// A graph or a text that could not be read.
    #[error("{0}")]
    File(Arc<Error>),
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
    #[error("{} is a file that the graph imports; choose another name", .0.display())]
    InUse(PathBuf),
}

impl Refusal for FileError {}

type Loaded<T> = Result<Arc<T>, AssetError>;

fn unreadable(error: Error) -> AssetError {
    AssetError::File(error.into())
}

/// Holds what was read until it is dropped, so a new one sees changed files.
#[derive(Default)]
pub struct Assets {
    presets: HashMap<Origin, Loaded<Graph>>,
    texts: HashMap<PathBuf, Loaded<str>>,
    functions: HashMap<Digest, Result<Arc<CustomFunction>, CodeFault>>,
    /// By the folder that they were asked for from, and all that was asked.
    imports: HashMap<(PathBuf, String), Loaded<ImportedFile>>,
    files: BTreeSet<PathBuf>,
}

impl Assets {
    /// Every file that was asked for, whether or not it could be read.
    pub fn files(&self) -> &BTreeSet<PathBuf> {
        &self.files
    }

    /// The graph that a Preset node in a graph from `user` stands for.
    pub fn preset(&mut self, user: &Origin, node: &Node) -> Loaded<Graph> {
        let written = PRESET.path.of(node);
        if !FileUse::Preset.is_path(written) {
            let built_in = BuiltIn::find(written, node.revision, [PRESETS, GRAPHS])?;
            let load = || built_in.load().map(Arc::new).map_err(unreadable);
            return self
                .presets
                .entry(Origin::BuiltIn(built_in.full_name))
                .or_insert_with(load)
                .clone();
        }
        if node.revision > 1 {
            return Err(AssetError::RevisionOfFile);
        }
        let path = user.resolve(written);
        self.files.insert(path.clone());
        let load = || Graph::load(&path).map(Arc::new).map_err(unreadable);
        self.presets.entry(Origin::File(path.clone()).identity()).or_insert_with(load).clone()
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
            Wanted::Picture(path) | Wanted::Bare(path, _) => std::slice::from_ref(path),
        };
        if written.iter().any(String::is_empty) {
            return Err(AssetError::NothingToImport);
        }
        let paths: Vec<_> = written.iter().map(|written| user.resolve(written)).collect();
        self.files.extend(paths.iter().flat_map(|path| dem::files_read(path)));
        let found = match wanted {
            Wanted::Dem(_, options) => Dem::inspect(paths, options.clone())
                .map(ImportedFile::Dem)
                .map_err(|error| AssetError::Import(error.into())),
            Wanted::Picture(_) => PictureFile::inspect(&paths[0])
                .map(ImportedFile::Picture)
                .map_err(|error| AssetError::Import(error.into())),
            Wanted::Bare(_, width) => match (
                BareFile::inspect(&paths[0], *width),
                Dem::inspect(paths, ReadOptions { width: *width, ..ReadOptions::default() }),
            ) {
                (Ok(bare), newest) => Ok(ImportedFile::Bare(bare, newest.ok())),
                (Err(error), Ok(_)) => Err(AssetError::NeedsNewerRevision(error.into())),
                (Err(error), Err(_)) => Err(AssetError::Import(error.into())),
            },
        };
        self.imports.entry(key).or_insert(found.map(Arc::new)).clone()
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
