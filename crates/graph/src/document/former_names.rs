//! The names that a preset's knobs and outputs once had, which its users may still go by.

use std::sync::Arc;

use orogen_base::values::Value;
use orogen_nodes::holds::Text;
use orogen_nodes::{FORMER_NAME, Form, Key};

use super::{Graph, Listing, Node};

/// One of the two things that a preset's users name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Face {
    Knob,
    Output,
}

impl Face {
    pub const BOTH: [Self; 2] = [Self::Knob, Self::Output];

    fn key(self) -> Key<Text> {
        if self == Self::Knob { FORMER_NAME.input } else { FORMER_NAME.output }
    }

    pub fn noun(self) -> &'static str {
        if self == Self::Knob { "knob" } else { "output" }
    }
}

#[doc(hidden)]
impl Graph {
    /// Its Input nodes, in order.
    pub fn knobs(&self) -> impl Iterator<Item = (&str, &Node)> + Clone {
        let nodes = self.nodes.iter().map(|(name, node)| (name.as_str(), &**node));
        nodes.filter(|(_, node)| node.kind.form == Form::Parameter)
    }

    pub fn names_of(&self, face: Face) -> Vec<&str> {
        match face {
            Face::Knob => self.knobs().map(|(name, _)| name).collect(),
            Face::Output => self.output_names().collect(),
        }
    }

    /// Each with the name that it has now.
    pub fn former_names(&self, face: Face) -> impl Iterator<Item = (&str, &str)> + Clone {
        let entries = self.listed(Listing::FormerNames).iter();
        let pairs = entries.map(move |(old, entry)| (old.as_str(), face.key().of(&**entry)));
        pairs.filter(|(_, new)| !new.is_empty())
    }

    pub fn former_names_of(&self, face: Face, name: &str) -> Vec<String> {
        self.former_names(face).filter(|(_, new)| *new == name).map(|(old, _)| old.into()).collect()
    }

    /// What a user of the preset means by `written`.
    pub fn present_name(&self, face: Face, written: &str) -> Option<&str> {
        let names = self.names_of(face);
        let present = names.iter().map(|name| (*name, *name));
        let all = Vec::from_iter(
            present.chain(self.former_names(face).filter(|(_, new)| names.contains(new))),
        );
        Some(all[orogen_base::names::position(all.iter().map(|own| own.0), written)?].1)
    }

    /// Keeps only the former names that `is_kept` passes.
    pub fn retain_former_names(&mut self, is_kept: impl Fn(&Self, Face, [&str; 2]) -> bool) {
        for face in Face::BOTH {
            let lost =
                self.former_names(face).filter(|(old, new)| !is_kept(self, face, [old, new]));
            for old in Vec::from_iter(lost.map(|(old, _)| old.to_owned())) {
                let entry = Arc::make_mut(&mut self.listed_mut(Listing::FormerNames)[&old]);
                entry.values.remove(entry.name_of(face.key()));
            }
        }
        self.listed_mut(Listing::FormerNames).retain(|_, entry| !entry.values.is_empty());
    }

    pub(super) fn set_former_name(&mut self, face: Face, old: &str, new: &str) {
        let entry = self.listed_mut(Listing::FormerNames).entry(old.into());
        let entry = entry.or_insert_with(|| Node::new(&FORMER_NAME.kind).into());
        Arc::make_mut(entry).store(face.key(), Value::Text(new.into()));
    }

    /// Has those that led to `old` lead to `new`.
    pub(super) fn redirect_former_names(&mut self, face: Face, old: &str, new: &str) {
        for older in self.former_names_of(face, old) {
            self.set_former_name(face, &older, new);
        }
    }

    /// A sentence for each that leads nowhere.
    pub fn dangling_former_names(&self) -> Vec<String> {
        let of = |face: Face| {
            let lost =
                self.former_names(face).filter(move |(_, new)| !self.names_of(face).contains(new));
            lost.map(move |(old, new)| {
                let cause = orogen_base::names::unknown(face.noun(), new, self.names_of(face));
                format!("{}: the former name {old:?} leads nowhere: {cause}", self.origin.title())
            })
        };
        Face::BOTH.into_iter().flat_map(of).collect()
    }

    /// Those that lead nowhere, or are in use again.
    pub(super) fn forget_stray_names(&mut self) {
        self.retain_former_names(|graph, face, [old, new]| {
            let names = graph.names_of(face);
            names.contains(&new) && !names.contains(&old)
        });
    }
}
