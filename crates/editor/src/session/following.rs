//! Following the graph's file, and merging what is saved there with the unsaved work.

use std::collections::HashSet;
use std::path::Path;
use std::sync::atomic::Ordering;

use orogen_base::files;
use orogen_graph::document::Graph;
use orogen_graph::document::merge::{Conflict, Edits, Merged, Side, sides_of};

use super::{Notice, Session};
use crate::edits::prelude::*;

/// A merge that waits for the user's choices.
pub struct Dispute {
    /// The file's.
    text: String,
    edits: Edits,
    /// None if both sides are in the file, between git's markers. Otherwise ours is the window's.
    in_the_file: Option<Graph>,
    won_by_theirs: HashSet<String>,
    merged: Merged,
}

impl Dispute {
    fn new(text: String, edits: Edits, in_the_file: Option<Graph>) -> Self {
        let merged = edits.merge(&|_| Side::Ours);
        Self { text, edits, in_the_file, won_by_theirs: HashSet::new(), merged }
    }

    pub fn is_within_the_file(&self) -> bool {
        self.in_the_file.is_none()
    }

    pub fn conflicts(&self) -> &[Conflict] {
        &self.merged.conflicts
    }

    pub fn winner(&self, what: &str) -> Side {
        if self.won_by_theirs.contains(what) { Side::Theirs } else { Side::Ours }
    }

    pub fn choose(&mut self, what: &str, side: Side) {
        match side {
            Side::Ours => self.won_by_theirs.remove(what),
            Side::Theirs => self.won_by_theirs.insert(what.into()),
        };
        self.merged = self.edits.merge(&|what| self.winner(what));
    }

    pub fn choose_all(&mut self, side: Side) {
        self.merged = self.edits.merge(&|_| side);
        let all = self.conflicts().iter().map(|own| own.what.clone());
        self.won_by_theirs = all.filter(|_| side == Side::Theirs).collect();
    }

    /// Whether some unsaved work would give way.
    pub fn displaces_work(&self) -> bool {
        !self.is_within_the_file() && !self.won_by_theirs.is_empty()
    }
}

impl Session {
    /// Has the next [`Self::follow_files`] read them all again.
    pub fn expect_changed_files(&self) {
        self.files_changed.store(true, Ordering::Relaxed);
    }

    /// Takes in any change to the graph's file or to the files that it uses.
    pub fn follow_files(&mut self) {
        if self.files_changed.swap(false, Ordering::Relaxed) {
            self.assets.clear();
            let before = self.file_text.clone();
            self.read_file();
            if self.file_text == before && self.dispute.is_none() {
                self.follow_renamed();
            }
            self.replan();
        }
    }

    /// Takes up the new names of its presets' knobs and outputs, as one undo step.
    pub(super) fn follow_renamed(&mut self) {
        let mut graph = self.document.clone();
        let notes = graph.follow_renamed(&mut self.assets);
        if !notes.is_empty() {
            self.end_step();
            self.replace(graph);
            self.end_step();
            self.notice = Some(Notice::Done(notes.join(" ")));
        }
    }

    /// Whether saving would overwrite something that this session has not read.
    pub fn file_has_moved_on(&self) -> bool {
        self.path()
            .is_some_and(|path| path.exists() && files::read_text(path).ok() != self.file_text)
    }

    pub(super) fn read_file(&mut self) {
        let Some(path) = self.path().map(Path::to_owned) else { return };
        let parse = |text: &str| Graph::from_file_text(text, &path);
        let read = files::read_text(&path).and_then(|text| {
            if self.dispute.as_ref().is_some_and(|own| own.text == text) {
                return Ok(());
            }
            self.dispute = None;
            if self.file_text.as_ref() == Some(&text) {
                return Ok(());
            }
            let parsed = parse(&text);
            if parsed.is_err()
                && let Some([Ok(ours), Ok(theirs)]) =
                    sides_of(&text).map(|sides| sides.map(|own| parse(&own)))
            {
                let edits = Edits { base: None, ours, theirs };
                self.dispute = Some(Dispute::new(text.clone(), edits, None));
            }
            parsed.map(|graph| self.merge_in(text, graph))
        });
        self.notice.take_if(|notice| read.is_err() && matches!(notice, Notice::Done(_)));
        self.file_error = read.err().map(|error| error.to_string());
    }

    fn merge_in(&mut self, text: String, mut theirs: Graph) {
        // A file written by hand often has no layout; its nodes should not jump about with every
        // save.
        for (name, position) in &self.saved.layout {
            if theirs.nodes.contains_key(name) {
                theirs.layout.entry(name.clone()).or_insert(*position);
            }
        }
        theirs.place_the_rest();
        if self.document == self.saved {
            self.take_in(text, theirs.clone(), theirs);
            return self.notice = Some(Notice::Done(format!("Reloaded {}", self.title())));
        }
        let base = self.is_saved_the_base.then(|| self.saved.clone());
        let mut edits = Edits { base, ours: self.document.clone(), theirs: theirs.clone() };
        edits.follow_renamed(&mut self.assets);
        self.dispute = Some(Dispute::new(text, edits, Some(theirs)));
        if self.dispute.as_ref().is_some_and(|own| own.conflicts().is_empty()) {
            self.settle_dispute();
        }
    }

    /// With the choices as they stand.
    pub fn settle_dispute(&mut self) {
        let Some(Dispute { text, in_the_file, mut merged, .. }) = self.dispute.take() else {
            return;
        };
        let Some(in_the_file) = in_the_file else {
            self.file_error = None;
            self.merge_in(text, merged.graph);
            let advice = "Save, to take the conflict out of the file.";
            return self.notice = Some(Notice::Done(advice.into()));
        };
        merged.graph.settle_newcomers(&self.document);
        self.take_in(text, in_the_file, merged.graph);
        let done = format!("Merged {} with your unsaved work. ", self.title());
        self.notice = Some(Notice::Done((done + &merged.notes.join(" ")).trim_end().into()));
    }

    /// As one undo step.
    fn take_in(&mut self, text: String, in_the_file: Graph, graph: Graph) {
        self.is_file_marked = sides_of(&text).is_some() && Graph::parse(&text).is_err();
        (self.saved, self.file_text, self.is_saved_the_base) = (in_the_file, Some(text), true);
        self.end_step();
        self.replace(graph);
        self.end_step();
    }
}
