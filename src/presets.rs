//! Finding presets: the built-in ones, the user's own, and those beside a graph.

use std::path::{Path, PathBuf};

use crate::document::{Graph, PRESETS};
use crate::files;
use crate::nodes::Form;

const MOST_FILES_PER_FOLDER: usize = 500;

pub struct ShelvedPreset {
    pub name: String,
    pub graph: Graph,
}

impl ShelvedPreset {
    pub fn input_names(&self) -> impl Iterator<Item = &str> {
        self.graph.nodes.iter().filter(|(_, node)| node.kind.form == Form::Parameter).map(|(name, _)| name.as_str())
    }
}

pub struct Shelf {
    pub title: String,
    pub presets: Vec<ShelvedPreset>,
}

/// Where settings, autosaves and the user's presets are kept. `OROGEN_HOME` overrides it.
pub fn home_folder() -> Option<PathBuf> {
    let standard = || directories::ProjectDirs::from("", "", "orogen").map(|folders| folders.data_dir().to_owned());
    std::env::var_os("OROGEN_HOME").map(PathBuf::from).or_else(standard)
}

/// A project's presets are the graphs in its `presets` folder, and those beside it that declare an input.
pub fn shelves(project: Option<&Path>, home: Option<&Path>) -> Vec<Shelf> {
    let built_in = PRESETS
        .iter()
        .filter_map(|preset| Some(ShelvedPreset { name: preset.name.into(), graph: preset.newest().load().ok()? }));
    let mut shelves = vec![Shelf { title: "Built-in presets".into(), presets: built_in.collect() }];
    shelves.extend(
        home.map(|home| home.join("presets")).map(|folder| Shelf {
            title: format!("Your presets, in {}", folder.display()),
            presets: graphs_in(&folder),
        }),
    );
    shelves.extend(project.map(|folder| {
        let beside = graphs_in(folder).into_iter().filter(|preset| preset.input_names().next().is_some());
        Shelf { title: "Project presets".into(), presets: beside.chain(graphs_in(&folder.join("presets"))).collect() }
    }));
    shelves
}

/// Other programs use `.ron` too, so a file that is no graph is passed over.
fn graphs_in(folder: &Path) -> Vec<ShelvedPreset> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).filter(|path| files::extension(path) == "ron").collect();
    paths.sort();
    let load = |path: &PathBuf| {
        Some(ShelvedPreset { name: path.file_name()?.to_string_lossy().into_owned(), graph: Graph::load(path).ok()? })
    };
    paths.iter().take(MOST_FILES_PER_FOLDER).filter_map(load).collect()
}
