//! Gathering a graph and all that it uses into one folder.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::path::{Component, Path, PathBuf};

use indexmap::IndexMap;
use orogen_base::error::{Error, Refusal, Result};
use orogen_base::files::{self, PendingFile};
use orogen_base::limits;
use orogen_formats::read::dem::files_read;
use orogen_nodes::FileUse;

use crate::document::{Graph, Origin};
use crate::presets;

const IMPORTS: &str = "imports";

#[derive(Debug, thiserror::Error)]
enum PackError {
    #[error("{} is there already, and differs; use a new folder, or --force", .0.display())]
    Differs(PathBuf),
    #[error("{} is one of the files to pack; choose another folder", .0.display())]
    OntoItself(PathBuf),
    #[error(
        "{} names {} by its full path, so a copy would not work elsewhere; make that path relative",
        .0.display(), .1.display()
    )]
    Anchored(PathBuf, PathBuf),
    #[error("its presets are nested more than {} deep", limits::PRESET_DEPTH)]
    TooDeep,
}

impl Refusal for PackError {}

enum Contents {
    Of(PathBuf),
    Text(String),
}

impl Contents {
    fn is_in(&self, path: &Path) -> bool {
        match self {
            Self::Of(source) => {
                let [own, other] = [source, path].map(|own| files::fingerprint(own, u64::MAX).ok());
                own.is_some() && own == other
            }
            Self::Text(text) => files::read_text(path).is_ok_and(|own| own == *text),
        }
    }

    fn write(&self, path: &Path) -> Result<()> {
        files::create_folder_for(path)?;
        let source = match self {
            Self::Text(text) => return files::write_atomically(path, text.as_bytes()),
            Self::Of(source) => source,
        };
        let (mut from, to) =
            (File::open(source).map_err(Error::io("read", source))?, PendingFile::create(path)?);
        std::io::copy(&mut from, &mut to.file()).map_err(Error::io("write", path))?;
        to.commit()
    }
}

/// The files of a pack, by their paths within it. A file comes after those that it uses.
pub struct Pack {
    files: IndexMap<PathBuf, Contents>,
    sources: HashSet<PathBuf>,
    /// Where each preset and each import has gone.
    places: HashMap<PathBuf, PathBuf>,
    /// What each path is for. They are in lower case, since some file systems ignore it.
    taken: HashMap<String, PathBuf>,
    /// The graph's own folder.
    root: PathBuf,
    pub notes: Vec<String>,
}

/// From the root and with no `..`, but with the last link kept, since a preset's paths start beside
/// it.
fn whereabouts(path: &Path) -> PathBuf {
    files::resolved(files::folder_of(path)).join(path.file_name().unwrap_or_default())
}

/// Of one path within the pack, from the file at another.
fn written(path: &Path, from: &Path) -> String {
    let folder = from.parent().unwrap_or(Path::new(""));
    let shared = path.iter().zip(folder).take_while(|(a, b)| a == b).count();
    let steps = folder.iter().skip(shared).map(|_| "..".into());
    Vec::from_iter(steps.chain(path.iter().skip(shared).map(|own| own.to_string_lossy()))).join("/")
}

impl Pack {
    pub fn of(graph: &Graph) -> Result<Self> {
        let source = graph.origin.label().unwrap_or_default();
        let name = PathBuf::from(files::name_of(&source));
        let name = if graph.origin.path().is_some() { name } else { name.with_extension("ron") };
        let mut pack = Self {
            files: IndexMap::new(),
            sources: HashSet::new(),
            places: HashMap::new(),
            taken: HashMap::new(),
            root: files::absolute(files::folder_of(&source)),
            notes: Vec::new(),
        };
        pack.claim(&[(name.clone(), whereabouts(&source))]);
        pack.add_graph(graph, name, 0)?;
        Ok(pack)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.keys().map(PathBuf::as_path)
    }

    /// Takes all of these places for these sources, or none if one is for something else.
    fn claim(&mut self, wanted: &[(PathBuf, PathBuf)]) -> bool {
        let key = |path: &Path| written(path, Path::new("")).to_lowercase();
        let is_free = wanted
            .iter()
            .all(|(place, source)| self.taken.get(&key(place)).is_none_or(|own| own == source));
        self.taken.extend(
            wanted.iter().filter(|_| is_free).map(|(place, source)| (key(place), source.clone())),
        );
        is_free
    }

    /// Places for some files, which keep their way to each other. Those under the graph's folder
    /// stay where they are in it, and others go into `shelf`.
    fn place(&mut self, group: &[PathBuf], shelf: &str) -> Vec<PathBuf> {
        let real = Vec::from_iter(group.iter().map(|own| whereabouts(own)));
        let plain = |path: &Path, root: &Path| {
            let own = path.strip_prefix(root).ok()?;
            own.components().all(|own| matches!(own, Component::Normal(_))).then(|| own.to_owned())
        };
        // Through any link, as it is spelt, or failing that as it really lies.
        let as_spelt: Option<Vec<_>> =
            group.iter().map(|own| plain(&files::absolute(own), &self.root)).collect();
        let root = files::resolved(&self.root);
        let inside = as_spelt.or_else(|| real.iter().map(|own| plain(own, &root)).collect());
        let mut common = files::folder_of(&real[0]).ancestors();
        let common = common
            .find(|folder| real.iter().all(|own| own.starts_with(folder)))
            .unwrap_or(Path::new(""));
        let shelved = (1..).map(|number| {
            let folder =
                Path::new(shelf).join(if number > 1 { number.to_string() } else { String::new() });
            let steps = |path: &PathBuf| {
                PathBuf::from_iter(
                    path.iter()
                        .skip(common.iter().count())
                        .filter(|own| Path::new(own).is_relative()),
                )
            };
            Vec::from_iter(real.iter().map(|own| folder.join(steps(own))))
        });
        let mut choices = inside.into_iter().chain(shelved);
        let found = choices
            .find(|places| self.claim(&Vec::from_iter(places.iter().cloned().zip(real.clone()))));
        found.unwrap_or_default()
    }

    fn add(&mut self, place: PathBuf, contents: Contents) {
        self.files.entry(place).or_insert(contents);
    }

    /// Returns its place.
    fn add_file(&mut self, source: &Path, leads_to: FileUse, depth: usize) -> Result<PathBuf> {
        if let Some(place) = self.places.get(&whereabouts(source)) {
            return Ok(place.clone());
        }
        files::check_size(source, u64::MAX)?;
        let mut group = vec![source.to_owned()];
        if leads_to == FileUse::Heightmap {
            group.extend(
                files_read(source).into_iter().filter(|own| own != source && own.is_file()),
            );
            let lists_parts = ["vrt", "json"].contains(&files::extension(source).as_str());
            let text = if lists_parts { files::read_text(source)? } else { String::new() };
            let is_anchored = |own: &&PathBuf| {
                own.is_absolute() && *own != source && text.contains(&*own.to_string_lossy())
            };
            if let Some(part) = group.iter().find(is_anchored) {
                return Err(PackError::Anchored(source.to_owned(), part.clone()).into());
            }
        }
        let shelf = if leads_to == FileUse::Preset { presets::FOLDER } else { IMPORTS };
        let places = self.place(&group, shelf);
        self.places.insert(whereabouts(source), places[0].clone());
        if leads_to == FileUse::Preset {
            self.add_graph(&Graph::load(source)?, places[0].clone(), depth + 1)?;
        } else {
            for (place, source) in places.iter().zip(group) {
                self.sources.insert(files::resolved(&source));
                self.add(place.clone(), Contents::Of(source));
            }
        }
        Ok(places[0].clone())
    }

    fn add_graph(&mut self, graph: &Graph, place: PathBuf, depth: usize) -> Result<()> {
        if depth > limits::PRESET_DEPTH {
            return Err(PackError::TooDeep.into());
        }
        let copies = graph.locks.values().flat_map(|own| own.graphs());
        let nodes = std::iter::once(graph).chain(copies).flat_map(|own| own.nodes.values());
        let mut paths = HashMap::new();
        for (_, leads_to, old) in nodes.flat_map(|own| own.paths()) {
            let new = self.add_file(&graph.origin.resolve(old), leads_to, depth)?;
            paths.insert(old, written(&new, &place));
        }
        for (name, build) in graph.builds().filter(|_| depth == 0) {
            for (.., old) in build.paths() {
                let path = PathBuf::from(old.replace('\\', "/"));
                if path
                    .components()
                    .any(|own| !matches!(own, Component::Normal(_) | Component::CurDir))
                    || old.contains(':')
                {
                    let new = format!(
                        "builds/{}/{}",
                        orogen_base::names::slug(name),
                        files::name_of(&path)
                    );
                    self.notes.push(format!(
                        "The build {name:?} wrote to {old}, outside the folder; it now writes \
                         to {new}."
                    ));
                    paths.insert(old, new);
                }
            }
        }
        let moved = graph.with_paths(|old| paths.get(old).filter(|new| *new != old).cloned());
        self.sources.extend(graph.origin.path().map(files::resolved));
        let contents = match &graph.origin {
            Origin::File(source) if moved == *graph => Contents::Of(source.clone()),
            _ => Contents::Text(moved.to_ron()),
        };
        self.add(place, contents);
        Ok(())
    }

    /// Nothing is written if anything would be lost, unless that is `forced`.
    pub fn write(&self, folder: &Path, is_forced: bool) -> Result<()> {
        let mut wanted = Vec::new();
        for (place, contents) in &self.files {
            let path = folder.join(place);
            if self.sources.contains(&files::resolved(&path)) {
                return Err(PackError::OntoItself(path).into());
            } else if !contents.is_in(&path) {
                if path.exists() && !is_forced {
                    return Err(PackError::Differs(path).into());
                }
                wanted.push((path, contents));
            }
        }
        wanted.into_iter().try_for_each(|(path, contents)| contents.write(&path))
    }
}
