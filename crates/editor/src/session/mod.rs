//! The open document: its graph, its history, and its file on disk.

mod following;
mod in_place;
mod open_lock;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use orogen_base::error::Result;
use orogen_graph::document::{Graph, Origin};
use orogen_graph::plan::{Assets, Plan};
use orogen_graph::watch::FileWatch;

pub use self::following::Dispute;
use self::open_lock::OpenLock;
use super::autosave::Unsaved;
use super::edits::{Enclosure, History};
use crate::edits::prelude::*;

pub type Wake = Arc<dyn Fn() + Send + Sync>;

/// The outcome of the last thing that the user asked for.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    Done(String),
    Refused(String),
}

fn cannot_watch(error: &notify::Error) -> Notice {
    Notice::Refused(format!("Changed files will not be reloaded: {error}"))
}

/// A change that needs to know what an imported file holds. It returns a node to select.
type ImportEdit = dyn Fn(&mut Graph, &mut Assets) -> Result<Option<String>>;

pub struct Session {
    document: Graph,
    open_lock: Option<OpenLock>,
    pub history: History,
    /// For a preset that is open in place.
    enclosure: Option<Enclosure>,
    /// That of the graph around it, while the viewport shows that.
    pub plan_of_parent: Option<Arc<Plan>>,
    /// The graph as last opened or saved.
    saved: Graph,
    /// The file's text at that time. Any other text in it is someone else's work.
    file_text: Option<String>,
    /// Whether that text has a merge's markers, which only a save takes out.
    is_file_marked: bool,
    /// False for recovered work whose beginning is not known.
    is_saved_the_base: bool,
    pub plan: Arc<Plan>,
    assets: Assets,
    /// It is tried again when the file that it needs has been read.
    waiting_edit: Option<Box<ImportEdit>>,

    /// Counts changes to the graph and to its plan.
    pub generation: u64,
    watch: Option<FileWatch>,
    files_changed: Arc<AtomicBool>,
    /// Why the file on disk cannot be read just now.
    pub file_error: Option<String>,
    pub dispute: Option<Dispute>,
    pub notice: Option<Notice>,
}

impl Session {
    pub fn new(mut graph: Graph, wake: &Wake) -> Self {
        graph.place_the_rest();
        let files_changed = Arc::new(AtomicBool::new(false));
        let flag = files_changed.clone();
        let mut assets = Assets::unblocking(wake.clone());
        let wake = wake.clone();
        let watch = FileWatch::new(move |_| {
            flag.store(true, Ordering::Relaxed);
            wake();
        });

        let mut session = Self {
            history: History::new(&graph, None),
            enclosure: None,
            plan_of_parent: None,
            saved: graph.clone(),
            file_text: None,
            is_file_marked: false,
            is_saved_the_base: true,
            plan: Arc::new(Plan::new(&graph, &mut assets)),
            document: graph,
            open_lock: None,
            assets,
            waiting_edit: None,

            generation: 0,
            notice: watch.as_ref().err().map(cannot_watch),
            watch: watch.ok(),
            files_changed,
            file_error: None,
            dispute: None,
        };
        session.watch_files();
        session
    }

    /// A file that cannot be read gives an empty graph with `file_error` set, and is loaded once it
    /// is mended.
    pub fn open(path: &Path, wake: &Wake) -> Self {
        let mut empty = Graph::new();
        empty.origin = Origin::File(orogen_base::files::absolute(path));
        let mut session = Self::new(empty, wake);
        session.read_file();
        session.notice.take_if(|notice| matches!(notice, Notice::Done(_)));
        session.history = History::new(&session.document, None);
        session
    }

    /// Takes up unsaved work. If its file has changed since, the two are merged.
    pub fn recover(unsaved: &Unsaved, wake: &Wake) -> Self {
        let mut session = unsaved
            .graph
            .origin
            .path()
            .map_or_else(|| Self::new(Graph::new(), wake), |path| Self::open(path, wake));
        session.replace(unsaved.graph.clone());
        if session.file_digest() != unsaved.file_digest {
            (session.file_text, session.is_saved_the_base) = (None, unsaved.base.is_some());
            session.saved = unsaved.base.clone().unwrap_or(session.saved);
            session.read_file();
        }
        session
    }

    pub fn unsaved(&self) -> Option<Unsaved> {
        self.has_unsaved_changes().then(|| Unsaved {
            graph: self.document.clone(),
            base: (self.is_saved_the_base && self.path().is_some()).then(|| self.saved.clone()),
            file_digest: self.file_digest(),
        })
    }

    fn file_digest(&self) -> Option<u64> {
        self.file_text.as_ref().map(|text| xxhash_rust::xxh3::xxh3_64(text.as_bytes()))
    }

    /// The one that is shown and edited: the document, or the graph of its open lock.
    pub fn graph(&self) -> &Graph {
        self.open_lock.as_ref().map_or(&self.document, |own| &own.graph)
    }

    /// The one that is saved.
    pub fn document(&self) -> &Graph {
        &self.document
    }

    pub fn saved(&self) -> &Graph {
        &self.saved
    }

    pub fn path(&self) -> Option<&Path> {
        self.document.origin.path()
    }

    pub fn title(&self) -> String {
        self.document.origin.title()
    }

    /// True too while the file is gone or broken, since this is then the only good copy.
    pub fn has_unsaved_changes(&self) -> bool {
        self.document != self.saved
            || self.is_file_marked
            || (self.file_error.is_some() && self.file_text.is_some())
    }

    /// Applies a change whole. If it fails, nothing changes and the reason is shown.
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Graph) -> Result<T>) -> Option<T> {
        self.edit_with_assets(|graph, _| change(graph))
    }

    pub fn edit_with_assets<T>(
        &mut self,
        change: impl FnOnce(&mut Graph, &mut Assets) -> Result<T>,
    ) -> Option<T> {
        let mut edited = self.graph().clone();
        // In a preset, whatever is fitted to the world is fitted to the one that it is shown in.
        edited.world = self.plan.world;
        let result = self.with_assets(|assets| change(&mut edited, assets));
        if self.enclosure.is_some() {
            edited.world = self.document.world;
        }
        let sound = if edited.has_same_terrain(self.graph()) {
            Ok(())
        } else {
            edited.require_sound_wiring()
        };
        let value = self.accept(result.and_then(|value| sound.map(|()| value)))?;
        edited.forget_strays();
        // Nobody can be using a name that was never saved.
        edited.retain_former_names(|_, face, [old, _]| {
            self.open_lock.is_none() && self.saved.present_name(face, old).is_some()
        });
        edited.settle_newcomers(self.graph());
        if edited != *self.graph() {
            let document = self.taken_into_document(edited);
            let document = self.accept(document)?;
            self.notice = None;
            self.replace(document);
        }
        Some(value)
    }

    /// Applies the change now, or once its files are read. [`Self::follow_reading`] then
    /// returns its result.
    pub fn edit_import(
        &mut self,
        change: impl Fn(&mut Graph, &mut Assets) -> Result<Option<String>> + 'static,
    ) -> Option<String> {
        self.try_import_edit(Box::new(change))
    }

    fn try_import_edit(&mut self, change: Box<ImportEdit>) -> Option<String> {
        _ = change(&mut self.graph().clone(), &mut self.assets);
        if self.is_reading() {
            self.waiting_edit = Some(change);
            return None;
        }
        self.edit_with_assets(change).flatten()
    }

    pub fn is_reading(&self) -> bool {
        self.assets.is_reading()
    }

    /// Takes in an import that has been read, and returns any node to select.
    pub fn follow_reading(&mut self) -> Option<String> {
        if self.assets.take_in_read() {
            self.replan();
        }
        let change = self.waiting_edit.take_if(|_| !self.assets.is_reading())?;
        self.try_import_edit(change)
    }

    /// A new graph of these files. None while they are being read.
    pub fn graph_of_elevations(&mut self, paths: &[PathBuf]) -> Option<Result<Graph>> {
        let graph = Graph::of_elevations(paths, Origin::Memory, &mut self.assets);
        (!self.is_reading()).then_some(graph)
    }

    /// For a change that cannot fail.
    pub fn change(&mut self, change: impl FnOnce(&mut Graph)) {
        self.edit(|graph| {
            change(graph);
            Ok(())
        });
    }

    /// The plan that the graph would have after a change. The graph itself stays as it is.
    pub fn plan_if(&mut self, change: impl FnOnce(&mut Graph)) -> Plan {
        let mut graph = self.graph().clone();
        change(&mut graph);
        if let Some(plan) = self.plan_of_open_lock(&graph) {
            return plan;
        }
        match &self.enclosure {
            Some(enclosure) => Plan::of_substitute(&enclosure.around(&graph), &mut self.assets),
            None => Plan::new(&graph, &mut self.assets),
        }
    }

    /// The graph in the file that a Preset node names.
    pub fn preset_of(&mut self, node: &orogen_graph::document::Node) -> Option<Arc<Graph>> {
        let origin = self.document.origin.clone();
        (node.kind.form == orogen_nodes::Form::Preset)
            .then(|| self.with_assets(|assets| assets.preset(&origin, node).ok()))?
    }

    pub fn metadata_of(&mut self, name: &str) -> Option<Arc<orogen_formats::read::dem::Metadata>> {
        let graph = self.open_lock.as_ref().map_or(&self.document, |own| &own.graph);
        graph.metadata_of(name, &mut self.assets).ok()
    }

    /// Passes a value on, or shows why there is none.
    pub fn accept<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.notice = Some(Notice::Refused(error.to_string()))).ok()
    }

    fn replace(&mut self, graph: Graph) {
        if graph != self.document {
            let same_terrain = graph.has_same_terrain(&self.document);
            self.document = graph;
            self.generation += 1;
            if !same_terrain {
                self.replan();
            }
        }
    }

    fn replan(&mut self) {
        self.follow_open_lock();
        self.plan = Arc::new(self.plan_if(|_| {}));
        self.replan_parent();
        self.generation += 1;
        self.watch_files();
    }

    fn watch_files(&mut self) {
        let files =
            self.assets.files().iter().cloned().chain(self.path().map(Path::to_owned)).collect();
        if let Some(Err(error)) = self.watch.as_ref().map(|watch| watch.set_files(&files)) {
            self.notice = Some(cannot_watch(&error));
        }
    }

    /// Ends an undo step. The editor calls it whenever no button is held, so a drag is one step.
    pub fn end_step(&mut self) {
        self.history.commit(&self.document, self.enclosure.as_ref().map(|own| &own.user));
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo(&self.document)
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    pub fn undo(&mut self) {
        self.travel(-1);
    }

    pub fn redo(&mut self) {
        self.travel(1);
    }

    /// Redoes this many steps, or undoes them.
    pub fn travel(&mut self, steps: isize) {
        self.end_step();
        let step = self.history.travel(steps);
        self.notice = None;
        self.replace(step.graph);
        if let (Some(enclosure), Some(user)) = (&mut self.enclosure, step.user)
            && enclosure.user != user
        {
            enclosure.user = user;
            self.replan();
        }
    }

    /// Writes the graph to `path`, which becomes its file. Returns whether that worked.
    pub fn save_to(&mut self, path: &Path, home: Option<&Path>) -> bool {
        self.follow_renamed();
        let path = orogen_base::files::absolute(path);
        let moved = self.document.saved_at(&path, home);
        if self.accept(moved.save(&path)).is_none() {
            return false;
        }
        if self.path() != Some(&path) {
            self.document = moved;
            self.history.change_all(|graph| graph.saved_at(&path, home));
            self.replan();
        }
        (self.saved, self.file_text) = (self.document.clone(), Some(self.document.to_ron()));
        (self.file_error, self.dispute) = (None, None);
        (self.is_file_marked, self.is_saved_the_base) = (false, true);
        self.notice = Some(Notice::Done(format!("Saved {}", path.display())));
        true
    }
}
