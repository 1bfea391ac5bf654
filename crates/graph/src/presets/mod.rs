//! Finding presets: the built-in ones, the user's own, and those beside a graph.

mod users;

use std::path::{Path, PathBuf};

use orogen_base::files;
pub use users::{graphs_naming, nodes_using, project_of};

use crate::document::{Graph, PRESETS};

/// Of a project, and of the user's own.
pub const FOLDER: &str = "presets";
const MOST_FILES_PER_FOLDER: usize = 500;

pub struct ShelvedPreset {
    pub name: String,
    pub graph: Graph,
}

pub struct Shelf {
    pub title: String,
    pub presets: Vec<ShelvedPreset>,
}

/// Where settings, autosaves and the user's presets are kept. `OROGEN_HOME` overrides it.
pub fn home_folder() -> Option<PathBuf> {
    let standard = || {
        directories::ProjectDirs::from("", "", "orogen")
            .map(|folders| folders.data_dir().to_owned())
    };
    std::env::var_os("OROGEN_HOME").map(PathBuf::from).or_else(standard)
}

/// A project's presets are the graphs in its `presets` folder, and those beside it.
pub fn shelves(project: Option<&Path>, home: Option<&Path>) -> Vec<Shelf> {
    let built_in = PRESETS.iter().filter_map(|preset| {
        Some(ShelvedPreset { name: preset.name.into(), graph: preset.newest().load().ok()? })
    });
    let mut shelves = vec![Shelf { title: "Built-in presets".into(), presets: built_in.collect() }];
    shelves.extend(home.map(|home| home.join(FOLDER)).map(|folder| Shelf {
        title: format!("Your presets, in {}", folder.display()),
        presets: graphs_in(&folder),
    }));
    shelves.extend(project.map(|folder| {
        let beside = graphs_in(folder).into_iter();
        Shelf {
            title: "Project presets".into(),
            presets: beside.chain(graphs_in(&folder.join(FOLDER))).collect(),
        }
    }));
    shelves
}

/// Those that `graph` can use. Until it has a file, its project is taken to be `recent`.
pub fn shelves_for(graph: &Graph, home: Option<&Path>, recent: Option<&Path>) -> Vec<Shelf> {
    let mut shelves = shelves(graph.origin.path().map(files::folder_of).or(recent), home);
    // It may use some from anywhere, as one that was made before its first save.
    let used = graph
        .nodes
        .values()
        .flat_map(|node| node.paths())
        .filter(|(_, leads_to, _)| *leads_to == orogen_nodes::FileUse::Preset);
    let mut elsewhere = Vec::new();
    for preset in used.filter_map(|(.., written)| shelved(&graph.origin.resolve(written))) {
        let mut known = shelves.iter().flat_map(|shelf| &shelf.presets).chain(&elsewhere);
        if known.all(|known| known.graph.origin.identity() != preset.graph.origin.identity()) {
            elsewhere.push(preset);
        }
    }
    shelves.extend(
        (!elsewhere.is_empty())
            .then(|| Shelf { title: "Others in this graph".into(), presets: elsewhere }),
    );
    for shelf in &mut shelves {
        shelf.presets.retain(|preset| preset.graph.origin.identity() != graph.origin.identity());
    }
    shelves
}

fn shelved(path: &Path) -> Option<ShelvedPreset> {
    Some(ShelvedPreset {
        name: path.file_name()?.to_string_lossy().into_owned(),
        graph: Graph::load(path).ok()?,
    })
}

/// Other programs use `.ron` too, so a file that is no graph is passed over.
fn graphs_in(folder: &Path) -> Vec<ShelvedPreset> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> =
        entries.map(|entry| entry.path()).filter(|path| files::extension(path) == "ron").collect();
    paths.sort();

    paths.iter().take(MOST_FILES_PER_FOLDER).filter_map(|path| shelved(path)).collect()
}
