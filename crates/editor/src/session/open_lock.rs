//! Editing a lock's own graph. Each edit goes straight into the document, so that saving, autosave
//! and undo need not know that a lock is open.

use orogen_base::error::Result;
use orogen_graph::document::{Graph, Listing};
use orogen_graph::plan::{Assets, Plan};
use strum::VariantArray;

use super::Session;
use crate::edits::EditError;
use crate::edits::prelude::*;

pub struct OpenLock {
    name: String,
    /// With a layout, which the lock does not keep.
    pub graph: Graph,
}

impl Session {
    pub fn open_lock(&self) -> Option<&str> {
        self.open_lock.as_ref().map(|own| own.name.as_str())
    }

    /// With none, the document is shown again.
    pub fn show_lock(&mut self, name: Option<String>) {
        self.open_lock = name.map(|name| OpenLock { name, graph: Graph::new() });
        self.waiting_edit = None;
        self.replan();
    }

    /// Takes the open lock's graph from the document, or closes it if it is gone.
    pub(super) fn follow_open_lock(&mut self) {
        self.open_lock.take_if(|open| self.document.lock_names().all(|own| own != open.name));
        let Some(OpenLock { name, graph }) = &mut self.open_lock else { return };
        let mut own = self.document.locks[&*name].graph.clone();
        own.origin = self.document.origin.clone();
        own.layout = std::mem::take(&mut graph.layout);
        own.layout.retain(|name, _| own.nodes.contains_key(name));
        own.place_the_rest();
        *graph = own;
    }

    /// Returns the document with an edit of the graph that is shown. An open lock takes it too.
    pub(super) fn taken_into_document(&mut self, edited: Graph) -> Result<Graph> {
        let Some(name) = self.open_lock().map(str::to_owned) else { return Ok(edited) };
        let document = self.document_with(&name, &edited)?;
        self.open_lock = Some(OpenLock { name, graph: edited });
        self.generation += 1;
        Ok(document)
    }

    /// The document, with `shown` for the graph of that lock.
    fn document_with(&mut self, name: &str, shown: &Graph) -> Result<Graph> {
        let has_lists = Listing::VARIANTS.iter().any(|own| !shown.listed(*own).is_empty());
        if has_lists
            || shown.export.is_some()
            || !shown.locks.is_empty()
            || !shown.description().is_empty()
        {
            return Err(EditError::NotInALock.into());
        }
        let mut document = self.document.clone();
        document.set_lock_graph(name, shown, &mut self.assets)?;
        Ok(document)
    }

    pub(super) fn plan_of_open_lock(&mut self, shown: &Graph) -> Option<Plan> {
        let name = self.open_lock()?.to_owned();
        let document = self.document_with(&name, shown).unwrap_or_else(|_| self.document.clone());
        Plan::of_lock(&document, &name, &mut self.assets)
    }

    /// In an open lock, presets are that lock's copies.
    pub(super) fn with_assets<T>(&mut self, work: impl FnOnce(&mut Assets) -> T) -> T {
        match self.open_lock.as_ref().and_then(|own| self.document.locks.get(&own.name)) {
            Some(lock) => self.assets.within(lock, &self.document.origin, work),
            None => work(&mut self.assets),
        }
    }
}
