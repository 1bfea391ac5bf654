//! Locks: a place, and the graph as it was when that place was finished.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use orogen_base::error::{Refusal, Result};
use orogen_base::values::{Invalid, Value, Zone, check_name, check_range};
use orogen_base::{files, limits, names};
use orogen_formats::read::dem::files_read;
use orogen_kinds::{CUSTOM, PRESET};
use orogen_nodes::Form;

use super::remarks::Remarks;
use super::{Graph, Node, Origin};
use crate::plan::{Assets, Plan};

/// The format version that brought them.
pub(super) const LOCKS_SINCE: u32 = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Lock {
    pub zone: Zone,
    /// Metres outside it over which its land gives way to the live land.
    pub rim: f64,
    /// Its world, its nodes and its outputs. Its paths start where the live graph's do.
    pub graph: Graph,
    /// The preset files that it used, under the names that its nodes now give for them.
    pub presets: IndexMap<String, Arc<Graph>>,
    /// The fingerprint of each file that it imports, by its path as that is written.
    pub files: BTreeMap<String, String>,
    /// The earlier locks that its land was joined to.
    pub after: Vec<String>,
    /// Whether it is kept only for a later lock's sake.
    pub is_unlocked: bool,
}

#[derive(Debug, thiserror::Error)]
enum LockError {
    #[error("there is already a lock called {0:?}")]
    Taken(String),
    #[error("that place is off the map, so there is nothing to lock")]
    OffTheMap,
    #[error("the graph has no outputs, so there is nothing to lock")]
    NoOutputs,
    #[error(
        "locking would move the output {0:?}, since it reads the ground from under a node that is \
         over_locks; wire it to the last such node"
    )]
    WouldMove(String),
}

impl Refusal for LockError {}

impl Lock {
    /// Metres: the rim of a lock in a world that is `side` metres across.
    pub fn usual_rim(side: f64) -> f64 {
        (side / 20.0).min(100.0)
    }

    pub fn check_rim(rim: f64) -> Result<(), Invalid> {
        check_range("a lock's rim", rim, (1e-4, 1e5))
    }

    pub(crate) fn graphs(&self) -> impl Iterator<Item = &Graph> {
        std::iter::once(&self.graph).chain(self.presets.values().map(|own| &**own))
    }

    /// The paths of the files that it imports, as they are written.
    pub fn imports(&self) -> impl Iterator<Item = &str> {
        let nodes = self.graphs().flat_map(|graph| graph.nodes.values());
        nodes.flat_map(|node| node.paths()).map(|(.., written)| written)
    }

    pub(super) fn with_paths(&self, rewrite: &dyn Fn(&str) -> Option<String>) -> Self {
        let preset =
            |(name, own): (&String, &Arc<Graph>)| (name.clone(), own.with_paths_by(rewrite).into());
        let file =
            |(path, own): (&String, &String)| (rewrite(path).unwrap_or(path.clone()), own.clone());
        Self {
            graph: self.graph.with_paths_by(rewrite),
            presets: self.presets.iter().map(preset).collect(),
            files: self.files.iter().map(file).collect(),
            ..self.clone()
        }
    }

    /// `graph`, with no file left in it but those that are too large to copy.
    fn copy_of(&mut self, graph: &Graph, home: &Origin, assets: &mut Assets) -> Result<Graph> {
        // A copy has no former names.
        let graph = &mut graph.clone();
        graph.follow_renamed(assets);
        let main = graph.main_output().and_then(|(name, _)| graph.outputs.get_index_of(name));
        if let Some(main) = main.filter(|_| graph.output(super::HEIGHT_OUTPUT).is_none()) {
            graph.outputs.move_index(main, 0);
        }
        let mut copy = Graph {
            world: graph.world,
            georeference: graph.georeference.clone(),
            outputs: graph.outputs.clone(),
            origin: graph.origin.clone(),
            ..Graph::default()
        };
        let used = graph.used_nodes();
        for (name, node) in graph.nodes.iter().filter(|(name, _)| used.contains(name.as_str())) {
            let [input_remarks, argument_remarks] = [(); 2].map(|()| Remarks::default());
            let comment = Vec::new();
            let mut own = Node {
                comment,
                input_remarks,
                argument_remarks,
                is_wireless: false,
                ..Node::clone(node)
            };
            self.take_in_files(&mut own, graph, home, assets)?;
            copy.nodes.insert(name.into(), own.into());
        }
        Ok(Graph { origin: Origin::Memory, ..copy.rehomed(home.clone()) })
    }

    fn take_in_files(
        &mut self,
        node: &mut Node,
        graph: &Graph,
        home: &Origin,
        assets: &mut Assets,
    ) -> Result<()> {
        let Some(written) = node.paths().next().map(|(.., written)| written.to_owned()) else {
            return Ok(());
        };
        match node.kind.form {
            Form::Preset => {
                let preset = assets.unscaled_preset(&graph.origin, node)?;
                let copy = Arc::new(self.copy_of(&preset, home, assets)?);
                let stem = names::slug(&files::stem_of(Path::new(&written)));
                let names = (1..).map(|number| format!("{stem} copy {number}"));
                let mut free =
                    names.filter(|own| self.presets.get(own).is_none_or(|own| *own == copy));
                let name = free.next().unwrap_or_default();
                node.store(PRESET.path, Value::Text(name.clone()));
                self.presets.insert(name, copy);
            }
            Form::Custom => {
                node.store(
                    CUSTOM.code,
                    Value::Text(files::read_text(&graph.origin.resolve(&written))?),
                );
                node.values.remove(node.name_of(CUSTOM.path));
            }
            // In the root graph's frame, which is how the planner reads them.
            Form::Map => {
                node.take_in_shapes(assets.shapes_in(&graph.origin, &written, &self.graph)?.0)
            }
            _ => {}
        }
        Ok(())
    }
}

/// For a lock that is kept only for a later one's sake.
pub(super) fn retired_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let stem: String = name.chars().take(limits::NAME_CHARS / 2).collect();
    let mut names = (1..).map(|number| format!("{stem}, as it was {number}"));
    names.find(|own| !is_taken(own)).unwrap_or_default()
}

/// Of an imported file, with any that are read along with it.
pub fn fingerprint(path: &Path) -> Result<String> {
    let mut digest = files::fingerprint(path, u64::MAX)?;
    for other in files_read(path).into_iter().filter(|own| own != path && own.is_file()) {
        // Git may change the line ends of a header, but never those of the samples.
        digest = match files::read_text(&other) {
            Ok(text) => digest.with(text.as_bytes()),
            Err(_) => digest.and(files::fingerprint(&other, u64::MAX)?),
        };
    }
    Ok(digest.to_string()[..16].into())
}

impl Graph {
    /// The names of the locks, from the earliest, which lies over the others.
    pub fn lock_names(&self) -> impl Iterator<Item = &str> {
        self.locks.iter().filter(|(_, lock)| !lock.is_unlocked).map(|(name, _)| name.as_str())
    }

    /// Keeps a box of land as it is now, through any later edit. `area` is its north-west corner in
    /// metres east and south, then its width and its length.
    pub fn lock(&mut self, name: &str, area: [f64; 4]) -> Result<()> {
        self.lock_zone(name, Zone::of_box(area, false)?, None, &mut Assets::default())
    }

    /// As [`lock`](Self::lock), for all the land outside the box.
    pub fn lock_all_but(&mut self, name: &str, area: [f64; 4]) -> Result<()> {
        self.lock_zone(name, Zone::of_box(area, true)?, None, &mut Assets::default())
    }

    #[doc(hidden)]
    pub fn lock_zone(
        &mut self,
        name: &str,
        zone: Zone,
        rim: Option<f64>,
        assets: &mut Assets,
    ) -> Result<()> {
        check_name(name)?;
        rim.map_or(Ok(()), Lock::check_rim)?;
        check_range(
            "the number of locks",
            self.locks.len() as f64 + 1.0,
            (0.0, limits::LOCKS as f64),
        )?;
        if self.lock_names().any(|own| own == name) {
            return Err(LockError::Taken(name.into()).into());
        } else if zone.moved(-self.world.corner()).is_off(self.world.size.into()) {
            return Err(LockError::OffTheMap.into());
        }
        let before = Plan::new(self, assets);
        before.require_every_output()?;
        if before.output_names().next().is_none() {
            return Err(LockError::NoOutputs.into());
        }
        let frame = Graph {
            world: self.world,
            georeference: self.georeference.clone(),
            ..Graph::default()
        };
        let mut lock = Lock {
            zone,
            rim: rim.unwrap_or(Lock::usual_rim(self.world.longer_side())),
            graph: frame,
            presets: IndexMap::new(),
            files: BTreeMap::new(),
            after: before.locks_in_effect().map(str::to_owned).collect(),
            is_unlocked: false,
        };
        lock.graph = lock.copy_of(&self.under_locks(), &self.origin, assets)?;
        let file =
            |written: &str| Ok((written.to_owned(), fingerprint(&self.origin.resolve(written))?));
        lock.files = lock.imports().map(file).collect::<Result<_>>()?;

        let mut locked = self.clone();
        locked.retire_lock(name);
        locked.locks.insert(name.into(), lock.into());
        if let Some(output) = Plan::new(&locked, assets).output_unlike(&before) {
            return Err(LockError::WouldMove(output.into()).into());
        }
        *self = locked;
        Ok(())
    }

    /// Lets that land follow the graph again.
    pub fn unlock(&mut self, name: &str) -> Result<()> {
        Arc::make_mut(self.lock_mut(name)?).is_unlocked = true;
        self.forget_unlocked();
        Ok(())
    }

    fn lock_mut(&mut self, name: &str) -> Result<&mut Arc<Lock>> {
        if !self.lock_names().any(|own| own == name) {
            return Err(Invalid::from(names::unknown(
                "lock",
                name,
                self.lock_names().collect::<Vec<_>>(),
            ))
            .into());
        }
        Ok(&mut self.locks[name])
    }

    #[doc(hidden)]
    pub fn rename_lock(&mut self, name: &str, new_name: &str) -> Result<()> {
        check_name(new_name)?;
        self.lock_mut(name)?;
        if self.lock_names().any(|own| own == new_name) {
            return Err(LockError::Taken(new_name.into()).into());
        }
        self.retire_lock(new_name);
        self.relabel_lock(name, new_name);
        Ok(())
    }

    /// Changes a lock on purpose. The later locks that were joined to it keep it as it was.
    #[doc(hidden)]
    pub fn change_lock(
        &mut self,
        name: &str,
        change: impl FnOnce(&mut Lock) -> Result<()>,
    ) -> Result<()> {
        let mut lock = Lock::clone(self.lock_mut(name)?);
        change(&mut lock)?;
        let imports = Vec::from_iter(lock.imports().map(str::to_owned));
        lock.files.retain(|written, _| imports.contains(written));
        for written in imports {
            // One that cannot be read is a fault of its node.
            let now = || fingerprint(&self.origin.resolve(&written)).unwrap_or_default();
            lock.files.entry(written.clone()).or_insert_with(now);
        }
        if lock == *self.locks[name] {
            return Ok(());
        }
        let place = self.locks.get_index_of(name).unwrap_or_default();
        Arc::make_mut(&mut self.locks[name]).is_unlocked = true;
        self.retire_lock(name);
        self.locks.shift_insert(place + 1, name.into(), lock.into());
        self.forget_unlocked();
        Ok(())
    }

    /// Gives a lock the world, the nodes and the outputs of `graph`. It copies any new file that it
    /// can.
    #[doc(hidden)]
    pub fn set_lock_graph(&mut self, name: &str, graph: &Self, assets: &mut Assets) -> Result<()> {
        let home = self.origin.clone();
        self.change_lock(name, |lock| {
            lock.graph.world = graph.world;
            lock.graph.georeference.clone_from(&graph.georeference);
            lock.graph.outputs.clone_from(&graph.outputs);
            let mut nodes = graph.nodes.clone();
            for node in nodes.values_mut().filter(|node| node.paths().next().is_some()) {
                lock.take_in_files(Arc::make_mut(node), graph, &home, assets)?;
            }
            lock.graph.nodes = nodes;
            Ok(())
        })
    }

    /// Frees the name of one that was unlocked.
    fn retire_lock(&mut self, name: &str) {
        let free = retired_name(name, |own| self.locks.contains_key(own));
        self.relabel_lock(name, &free);
    }

    pub(super) fn relabel_lock(&mut self, name: &str, new_name: &str) {
        let Some((place, _, lock)) = self.locks.shift_remove_full(name) else { return };
        self.locks.shift_insert(place, new_name.into(), lock);
        for lock in self.locks.values_mut().filter(|lock| lock.after.iter().any(|own| own == name))
        {
            let after = &mut Arc::make_mut(lock).after;
            after.iter_mut().filter(|own| *own == name).for_each(|own| *own = new_name.into());
        }
    }

    fn forget_unlocked(&mut self) {
        for place in (0..self.locks.len()).rev() {
            let Some((name, lock)) = self.locks.get_index(place) else { continue };
            if lock.is_unlocked && self.locks.values().all(|other| !other.after.contains(name)) {
                self.locks.shift_remove_index(place);
            }
        }
    }
}
