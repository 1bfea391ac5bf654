//! Joining two edits of one graph, value by value. The result is always a valid graph.

mod lists;
mod locks;
mod markers;
mod merger;
mod nodes;
mod renames;
mod sections;
mod wiring;

use std::collections::HashSet;

use orogen_base::error::Diagnostic;

pub(super) use self::markers::first_marker;
pub use self::markers::{sides_of, with_markers};
use self::merger::Merger;
use super::Graph;
use crate::plan::{Assets, Plan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Ours,
    Theirs,
}

/// Two different changes to one thing.
#[derive(Clone, Debug, PartialEq)]
pub struct Conflict {
    /// Such as `hills.amplitude`. No other conflict of the same merge has it.
    pub what: String,
    pub ours: String,
    pub theirs: String,
}

#[derive(Debug)]
pub struct Merged {
    pub graph: Graph,
    pub conflicts: Vec<Conflict>,
    /// What else its user should know, in whole sentences.
    pub notes: Vec<String>,
}

/// Two edits, and the graph that both began from. With none, every difference is a conflict.
#[derive(Clone)]
pub struct Edits {
    pub base: Option<Graph>,
    pub ours: Graph,
    pub theirs: Graph,
}

impl Edits {
    /// A side that has taken up the new name of a preset's knob has not changed that knob.
    pub fn follow_renamed(&mut self, assets: &mut Assets) {
        for graph in self.base.iter_mut().chain([&mut self.ours, &mut self.theirs]) {
            graph.follow_renamed(assets);
        }
    }

    /// `winner` is given the [`Conflict::what`] of each conflict. Its answers may raise others, as
    /// when a node that is kept reads one that was deleted.
    pub fn merge(&self, winner: &dyn Fn(&str) -> Side) -> Merged {
        let mut merger = Merger::new(winner, self.base.is_some());
        let base = self.base.as_ref().unwrap_or(&self.ours);
        let mut all = [base, &self.ours, &self.theirs].map(Graph::clone);
        if self.base.is_some() {
            merger.follow_renames(&mut all);
            merger.part_namesakes(&mut all);
        }
        let all = all.each_ref();
        let mut graph = merger.sections(all);
        merger.mend_wiring(&mut graph, all);
        graph.layout = sections::layout(&graph, all);
        graph.forget_strays();
        Merged { graph, conflicts: merger.conflicts, notes: merger.notes }
    }

    /// The faults of a merged graph that only its presets, code, materials and variations show, and
    /// that neither side had.
    pub fn new_faults(&self, merged: &Graph, assets: &mut Assets) -> Vec<Diagnostic> {
        let [ours, theirs, merged] = [&self.ours, &self.theirs, merged]
            .map(|own| [Plan::new(own, assets).problems(), &own.stale_variations(assets)].concat());
        let known: HashSet<_> = ours.iter().chain(&theirs).map(|own| &own.message).collect();
        let new = merged.into_iter().filter(|own| !known.contains(&own.message));
        new.map(|own| own.at(self.ours.origin.label(), None)).collect()
    }
}
