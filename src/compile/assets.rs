//! The files that a graph uses, each read once.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Digest;
use super::custom::{self, CustomFunction};
use super::import::ImportedFile;
use crate::document::{BuiltIn, GRAPHS, Graph, Node, Origin, PRESETS};
use crate::files;

/// Holds what was read until it is dropped, so a new one sees changed files.
#[derive(Default)]
pub struct Assets {
    presets: HashMap<Origin, Result<Arc<Graph>, String>>,
    texts: HashMap<PathBuf, Result<Arc<str>, String>>,
    functions: HashMap<Digest, Result<Arc<CustomFunction>, custom::Fault>>,
    imports: HashMap<(PathBuf, usize), Result<Arc<ImportedFile>, String>>,
    files: BTreeSet<PathBuf>,
}

impl Assets {
    /// Every file that was asked for, whether or not it could be read.
    pub fn files(&self) -> &BTreeSet<PathBuf> {
        &self.files
    }

    /// The preset that `written` names in a graph from `user`.
    pub fn preset(&mut self, user: &Origin, written: &str) -> Result<Arc<Graph>, String> {
        if Path::new(written).extension().is_none() {
            let built_in = BuiltIn::find(written, [PRESETS, GRAPHS])?;
            let load = || built_in.load().map(Arc::new).map_err(|error| error.to_string());
            return self.presets.entry(Origin::BuiltIn(built_in.full_name)).or_insert_with(load).clone();
        }
        let path = user.resolve(written);
        self.files.insert(path.clone());
        let load = || Graph::load(&path).map(Arc::new).map_err(|error| error.to_string());
        self.presets.entry(identity(&Origin::File(path.clone()))).or_insert_with(load).clone()
    }

    /// The function of a Custom node. An error comes with the input that it concerns.
    pub fn custom(&mut self, user: &Origin, node: &Node) -> Result<Arc<CustomFunction>, (&'static str, String)> {
        let path = Some(node.text("path")).filter(|written| !written.is_empty()).map(|written| user.resolve(written));
        let code = match &path {
            Some(path) => self.text(path).map_err(|message| ("path", message))?,
            None => node.text("code").into(),
        };
        let compiled =
            self.functions.entry(Digest::of(code.as_bytes())).or_insert_with(|| custom::compile(&code).map(Arc::new));
        compiled.clone().map_err(|fault| match path {
            Some(path) => ("path", format!("{}:{}:{}: {}", path.display(), fault.line, fault.column, fault.message)),
            None => ("code", format!("code line {}, column {}: {}", fault.line, fault.column, fault.message)),
        })
    }

    /// The file of an Import node.
    pub fn import(&mut self, user: &Origin, node: &Node) -> Result<Arc<ImportedFile>, String> {
        if node.text("path").is_empty() {
            return Err("choose a file to import".into());
        }
        let (path, width) = (user.resolve(node.text("path")), node.number("width") as usize);
        self.files.extend([crate::formats::sidecar_path(&path), path.clone()]);
        self.imports
            .entry((path.clone(), width))
            .or_insert_with(|| ImportedFile::inspect(&path, width).map(Arc::new))
            .clone()
    }

    fn text(&mut self, path: &Path) -> Result<Arc<str>, String> {
        self.files.insert(path.to_owned());
        let read = || files::read_text(path).map(Arc::from).map_err(|error| error.to_string());
        self.texts.entry(path.to_owned()).or_insert_with(read).clone()
    }
}

/// The same for every spelling of one file's path.
pub fn identity(origin: &Origin) -> Origin {
    origin.path().and_then(|path| path.canonicalize().ok()).map_or_else(|| origin.clone(), Origin::File)
}
