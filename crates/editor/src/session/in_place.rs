//! A preset that is open in place, and the values that this use of it gives.

use std::sync::Arc;

use orogen_base::values::Value;
use orogen_graph::document::{ARGUMENT_PREFIX, Face, Graph, Node};
use orogen_graph::plan::Plan;

use super::Session;
use crate::edits::{Enclosure, History};

impl Session {
    /// From now on it is previewed as it works in that graph.
    pub fn enclose(&mut self, enclosure: Enclosure) {
        self.history = History::new(&self.document, Some(&enclosure.user));
        self.enclosure = Some(enclosure);
        self.replan();
    }

    pub fn is_enclosed(&self) -> bool {
        self.enclosure.is_some()
    }

    /// The Preset node that was opened, with the values that it has been given since.
    pub fn user(&self) -> Option<&Arc<Node>> {
        self.enclosure.as_ref().map(|own| &own.user)
    }

    /// `graph` as it is previewed.
    pub fn in_place(&self, graph: &Graph) -> Graph {
        self.enclosure.as_ref().map_or_else(|| graph.clone(), |enclosure| enclosure.around(graph))
    }

    /// Where that node stores its value for a knob. None for a knob that is not saved yet, which
    /// only has its default.
    fn key_of(&self, knob: &str) -> Option<String> {
        let user = self.user()?;
        let means_it = |name: &&str| self.document.present_name(Face::Knob, name) == Some(knob);
        let saved = self.saved.names_of(Face::Knob).into_iter().find(means_it)?;
        let name = user.arguments().map(|(name, _)| name).find(means_it).unwrap_or(saved);
        Some(format!("{ARGUMENT_PREFIX}{name}"))
    }

    /// None unless this use can give the knob a value of its own.
    pub fn given(&self, knob: &str) -> Option<Option<&Value>> {
        Some(self.user()?.values.get(&self.key_of(knob)?))
    }

    /// With none, this use goes back to the default.
    pub fn give(&mut self, knob: &str, value: Option<Value>) {
        let (Some(key), Some(enclosure)) = (self.key_of(knob), &mut self.enclosure) else { return };
        let values = &mut Arc::make_mut(&mut enclosure.user).values;
        match value {
            Some(value) => values.insert(key, value),
            None => values.remove(&key),
        };
        self.replan();
    }

    pub fn shows_parent(&self) -> bool {
        self.plan_of_parent.is_some()
    }

    pub fn show_parent(&mut self, is_shown: bool) {
        self.plan_of_parent = is_shown.then(|| self.plan.clone());
        self.replan();
    }

    pub(super) fn replan_parent(&mut self) {
        if let (Some(plan), Some(enclosure)) = (&mut self.plan_of_parent, &self.enclosure) {
            let parent = enclosure.parent(&self.document);
            let make = |assets: &mut _| Plan::of_substitute(&parent, assets);
            *plan = self.assets.standing_in(&enclosure.origin, self.document.clone(), make).into();
        }
    }
}
