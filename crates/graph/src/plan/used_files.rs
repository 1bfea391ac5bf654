//! Every file that a graph names, whether or not its node is bypassed, faulty or wired to anything.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use orogen_base::error::Result;
use orogen_base::files;
use orogen_formats::read::dem::files_read;
use orogen_nodes::FileUse;

use super::{Assets, FileError, Plan};
use crate::document::Graph;

pub fn of(graph: &Graph, assets: &mut Assets) -> BTreeSet<PathBuf> {
    let mut files: BTreeSet<_> = graph.origin.path().map(Path::to_owned).into_iter().collect();
    let mut pending = Vec::new();
    let mut seen = HashSet::new();
    let mut visit = |graph: &Graph, pending: &mut Vec<_>| {
        for node in graph.nodes.values() {
            for (_, leads_to, written) in node.paths() {
                let path = graph.origin.resolve(written);
                match leads_to {
                    FileUse::Heightmap => files.extend(files_read(&path)),
                    FileUse::Preset => pending.extend(assets.preset(&graph.origin, node)),
                    FileUse::Picture | FileUse::Map | FileUse::Code | FileUse::Export => {}
                }
                files.insert(path);
            }
        }
    };
    visit(graph, &mut pending);
    while let Some(preset) = pending.pop() {
        if seen.insert(preset.origin.clone()) {
            visit(&preset, &mut pending);
        }
    }
    let imports = graph.locks.values().flat_map(|lock| lock.imports());
    files.extend(imports.flat_map(|written| files_read(&graph.origin.resolve(written))));
    files
}

impl Plan {
    /// Refuses to have any of `paths` written if the graph uses it.
    pub fn refuse_replacing(&self, paths: impl IntoIterator<Item = PathBuf>) -> Result<()> {
        let used: HashSet<_> =
            self.used_files.iter().filter_map(|path| path.canonicalize().ok()).collect();
        match paths
            .into_iter()
            .find(|path| path.canonicalize().is_ok_and(|path| used.contains(&path)))
        {
            Some(path) => Err(FileError::InUse(path).into()),
            None => Ok(()),
        }
    }
}

impl Graph {
    /// The other files that it names, such as presets and elevation data, and those that they name.
    pub fn used_files(&self) -> Vec<PathBuf> {
        let mut all = of(self, &mut Assets::default());
        all.retain(|file| Some(file.as_path()) != self.origin.path());
        all.into_iter().collect()
    }

    /// Refuses to have `path` written if the graph uses it, however that is spelt.
    #[doc(hidden)]
    pub fn refuse_replacing(&self, path: &Path) -> Result<()> {
        let is_it = |file: &Path| files::resolved(file) == files::resolved(path);
        let is_used = path.exists()
            && !self.origin.path().is_some_and(is_it)
            && self.used_files().iter().any(|file| is_it(file));
        if is_used { Err(FileError::InUse(path.to_owned()).into()) } else { Ok(()) }
    }
}
