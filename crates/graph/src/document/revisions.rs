//! Moving old nodes to their newest revisions.

use std::path::PathBuf;
use std::sync::Arc;

use orogen_base::error::{Diagnostic, Result};
use orogen_base::files;
use orogen_base::values::{Value, World};
use orogen_kinds::PRESET;
use orogen_nodes::{Form, NodeKind};

use super::{BuiltIn, GRAPHS, Graph, Location, Node, PRESETS, value_text};
use crate::catalogue;

impl Node {
    /// The built-in preset that the node names, at the node's own revision.
    pub fn built_in_preset(&self) -> Option<&'static BuiltIn> {
        if self.kind.form == Form::Preset {
            BuiltIn::find(PRESET.path.of(self), self.revision, [PRESETS, GRAPHS]).ok()
        } else {
            None
        }
    }

    pub fn newest_revision(&self) -> u32 {
        self.built_in_preset()
            .map_or(catalogue::newest_of(self.kind).revision, |preset| preset.newest().revision)
    }

    pub fn is_superseded(&self) -> bool {
        self.revision < self.newest_revision()
    }
}

/// What upgrading one node did.
#[derive(Debug)]
pub struct Upgraded {
    /// The node, its kind and the two revisions.
    pub title: String,
    /// What will look different, and each input that was touched, in whole sentences.
    pub notes: Vec<String>,
}

impl Graph {
    /// Moves a node to its newest revision. None if it is there already.
    #[doc(hidden)]
    pub fn upgrade(&mut self, name: &str) -> Result<Option<Upgraded>> {
        if !self.node(name)?.is_superseded() {
            return Ok(None);
        }
        let world = self.world;
        let node = self.node_mut(name)?;
        let newest = node.newest_revision();
        let what = node.built_in_preset().map_or(node.kind.name, |preset| preset.name);
        let title = format!("{name:?} ({what}), from revision {} to {newest}", node.revision);
        let mut notes = Vec::new();
        if node.built_in_preset().is_some() {
            notes.push("The landform is made anew, so it changes shape.".into());
        } else {
            for revision in node.revision + 1..=newest {
                let later = catalogue::find(node.kind.name, revision)?;
                notes.extend(step_up(node, later, &world));
            }
        }
        node.revision = newest;
        Ok(Some(Upgraded { title, notes }))
    }

    #[doc(hidden)]
    pub fn upgrade_all(&mut self) -> Result<Vec<Upgraded>> {
        self.upgrade_each(&Vec::from_iter(self.nodes.keys().cloned()))
    }

    #[doc(hidden)]
    pub fn upgrade_each(&mut self, names: &[String]) -> Result<Vec<Upgraded>> {
        names.iter().filter_map(|name| self.upgrade(name).transpose()).collect()
    }

    /// The preset files that it uses, at any depth, which have nodes to upgrade.
    #[doc(hidden)]
    pub fn superseded_preset_files(&self) -> Vec<PathBuf> {
        let has_old_nodes = |graph: Graph| graph.nodes.values().any(|node| node.is_superseded());
        let mut used = self.used_files();
        used.retain(|path| {
            files::extension(path) == "ron" && Graph::load(path).is_ok_and(has_old_nodes)
        });
        used
    }

    /// A warning for each node that is old only because its file gives it no revision.
    #[doc(hidden)]
    pub fn unstated_revisions(&self) -> Vec<Diagnostic> {
        let is_unstated = |(name, node): &(&String, &Arc<Node>)| {
            node.is_superseded()
                && self.origin.path().is_some()
                && !self.positions.contains_key(&Location::input(name, "revision"))
        };
        let warning = |(name, node): (&String, &Arc<Node>)| {
            let message = format!(
                "it names no revision, so it is revision 1, and the newest is {}; orogen upgrade \
                 moves it there, which changes the terrain",
                node.newest_revision()
            );
            self.diagnostic(&Location::Node(name.clone()), message)
        };
        self.nodes.iter().filter(is_unstated).map(warning).collect()
    }
}

/// Moves a node to the kind that follows its own, and returns the notes for that.
fn step_up(node: &mut Node, later: &'static NodeKind, world: &World) -> Vec<String> {
    let earlier = std::mem::replace(&mut node.kind, later);
    let before = node.values.clone();
    let mut notes = Vec::new();
    if let Some(change) = later.change {
        notes.push(change.looks.into());
        for input in change.kept_defaults.iter().filter_map(|name| earlier.input_named(name)) {
            node.values.entry(input.name.clone()).or_insert_with(|| input.default.clone());
        }
        (change.convert)(&mut node.values, world);
    }
    let is_lost = |key: &String, value: &mut Value| {
        earlier.input_named(key).is_some()
            && later.input_named(key).is_none_or(|input| input.check(value).is_err())
    };
    let lost: Vec<_> = node.values.extract_if(.., is_lost).collect();
    notes.extend(
        lost.iter().map(|(key, value)| format!("It has no place for {key}: {}.", brief(value))),
    );
    // An input that a revision further on drops is no news.
    let newest = catalogue::newest_of(later);
    for input in later.inputs.iter().filter(|input| newest.input_named(&input.name).is_some()) {
        let name = &input.name;
        notes.extend(match (node.values.get(name), earlier.input_named(name)) {
            (Some(value), _) if before.get(name) != Some(value) => {
                Some(format!("Its {name} is set to {}, to keep what it did.", brief(value)))
            }
            (None, Some(old)) if old.default != input.default => Some(format!(
                "Its {name} was {}, and is now {}.",
                brief(&old.default),
                brief(&input.default)
            )),
            (None, None) if input.follows_sea && world.sea_level.is_some() => {
                Some("It now heeds the world's sea.".into())
            }
            _ => None,
        });
    }
    notes
}

fn brief(value: &Value) -> String {
    const MOST_CHARS: usize = 40;
    value_text(value).chars().take(MOST_CHARS).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_that_has_no_place_is_dropped_and_named() {
        let graph =
            Graph::parse_pasted(r#""n": Erode(revision: 2, resolution: 65, soil: 1)"#).unwrap();
        let mut node = Node::clone(graph.node("n").unwrap());
        let notes = step_up(&mut node, catalogue::newest("Erode").unwrap(), &graph.world);
        assert_eq!(notes[1..], ["It has no place for resolution: 65."]);
        assert_eq!(node.values.keys().collect::<Vec<_>>(), ["soil"]);
    }
}
