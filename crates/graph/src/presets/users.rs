//! Finding the graphs that use a preset's knobs and outputs.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use orogen_base::files;
use orogen_nodes::FileUse;

use crate::document::{Face, Graph};

/// Files and folders that one search looks at, the nearest first.
const MOST_ENTRIES: usize = 20_000;

/// The folder of the project that a graph's file is part of.
pub fn project_of(file: &Path) -> &Path {
    let folder = files::folder_of(file);
    if folder.ends_with(super::FOLDER) { files::folder_of(folder) } else { folder }
}

/// Those in these folders, at any depth, and `others`, that may use the preset in `file`.
pub fn graphs_naming(file: &Path, folders: &[PathBuf], others: &[PathBuf]) -> Vec<Graph> {
    let mut pending = VecDeque::from_iter(folders.iter().cloned());
    let mut paths = BTreeSet::from_iter(others.iter().map(|own| files::resolved(own)));
    let mut budget = MOST_ENTRIES;
    while let Some(folder) = pending.pop_front() {
        for entry in std::fs::read_dir(folder).into_iter().flatten().flatten().take(budget) {
            budget -= 1;
            let path = entry.path();
            if files::extension(&path) == "ron" {
                paths.insert(files::resolved(&path));
            } else if entry.file_type().is_ok_and(|own| own.is_dir())
                && !files::name_of(&path).starts_with('.')
            {
                pending.push_back(path);
            }
        }
    }
    let name = files::name_of(file);
    let load = |path: &PathBuf| {
        let text = files::read_text(path).ok().filter(|text| text.contains(&name))?;
        Graph::from_file_text(&text, path).ok()
    };
    paths.iter().filter_map(load).collect()
}

/// The nodes of `user` that set that knob of `preset`, or whose output of that name is read.
pub fn nodes_using<'a>(user: &'a Graph, preset: &Graph, face: Face, name: &str) -> Vec<&'a str> {
    let file = preset.origin.path().map(files::resolved);
    let means_it = |written: &str| preset.present_name(face, written) == Some(name);
    let wires = || {
        let read = user.nodes.values().flat_map(|own| own.wires().map(|(_, wire)| wire));
        read.chain(user.outputs.values())
    };
    let is_main = preset.main_output().is_some_and(|(main, _)| main == name);
    let using = user.nodes.iter().filter(|(own, node)| {
        let is_the_preset = node.paths().any(|(_, leads_to, written)| {
            leads_to == FileUse::Preset
                && Some(files::resolved(&user.origin.resolve(written))) == file
        });
        is_the_preset
            && match face {
                Face::Knob => node.arguments().any(|(written, _)| means_it(written)),
                Face::Output => wires().any(|wire| {
                    wire.node == **own && wire.output.as_deref().map_or(is_main, means_it)
                }),
            }
    });
    using.map(|(name, _)| name.as_str()).collect()
}
