//! Making each name mean one thing on every side, before the sides are compared.

use std::collections::{HashMap, HashSet};

use orogen_base::names;
use orogen_base::values::{Value, Wire};
use orogen_nodes::Form;
use strum::VariantArray;

use super::merger::{Merger, Three};
use crate::document::rename::{free_name, without_number};
use crate::document::{Graph, Listing, Node};

/// Each input that reads a node, as its node's name and its key. An output has no node's name.
type Readers<'a> = HashMap<&'a str, HashSet<(&'a str, &'a str)>>;

fn readers(graph: &Graph) -> Readers<'_> {
    let inputs = graph
        .nodes
        .iter()
        .flat_map(|(name, node)| node.wires().map(move |(key, wire)| (wire, (name.as_str(), key))));
    let outputs = graph.outputs.iter().map(|(name, wire)| (wire, ("", name.as_str())));
    let mut all = Readers::new();
    for (wire, reader) in inputs.chain(outputs) {
        all.entry(&wire.node).or_default().insert(reader);
    }
    all
}

/// None if either is not read at all.
fn share_a_reader(nodes: [(&Readers, &str); 2]) -> Option<bool> {
    let [one, other] = nodes.map(|(readers, name)| readers.get(name));
    Some(!one?.is_disjoint(other?))
}

/// The new name of each node that `side` has renamed: one of the same kind that has come, and has
/// the same values or the same reader.
fn renamed_nodes(base: &Graph, side: &Graph) -> HashMap<String, String> {
    let mut come =
        Vec::from_iter(side.nodes.iter().filter(|(own, _)| !base.nodes.contains_key(*own)));
    let [old_readers, new_readers] = [base, side].map(readers);
    let mut renamed: HashMap<String, String> = HashMap::new();
    for (old, node) in base.sorted().into_iter().filter_map(|index| base.nodes.get_index(index)) {
        if side.nodes.contains_key(old) {
            continue;
        }
        let mut expected = node.values.clone();
        for (key, wire) in node.wires() {
            let node = renamed.get(&wire.node).unwrap_or(&wire.node).clone();
            expected.insert(key.into(), Value::Wire(Wire { node, ..wire.clone() }));
        }
        let find = |is_it: &dyn Fn(&str, &Node) -> bool| {
            come.iter().position(|(name, own)| own.kind == node.kind && is_it(name, own))
        };
        let by_reader = find(&|new, _| {
            share_a_reader([(&old_readers, old), (&new_readers, new)]) == Some(true)
        });
        if let Some(place) = by_reader.or_else(|| find(&|_, own| own.values == expected)) {
            renamed.insert(old.clone(), come.remove(place).0.clone());
        }
    }
    renamed
}

/// The same for outputs, by their wires.
fn renamed_outputs(base: &Graph, side: &Graph) -> HashMap<String, String> {
    let mut come =
        Vec::from_iter(side.outputs.iter().filter(|(own, _)| !base.outputs.contains_key(*own)));
    let gone = base.outputs.iter().filter(|(own, _)| !side.outputs.contains_key(*own));
    let new_name = |(old, wire): (&String, &Wire)| {
        let place = come.iter().position(|(_, own)| *own == wire)?;
        Some((old.clone(), come.remove(place).0.clone()))
    };
    gone.filter_map(new_name).collect()
}

/// Nodes, or outputs.
struct Named {
    noun: &'static str,
    renamed: fn(&Graph, &Graph) -> HashMap<String, String>,
    names: fn(&Graph) -> Vec<String>,
    rename: fn(&mut Graph, &str, &str),
}

const NAMED: [Named; 2] = [
    Named {
        noun: "node",
        renamed: renamed_nodes,
        names: |graph| graph.nodes.keys().cloned().collect(),
        rename: Graph::relabel,
    },
    Named {
        noun: "output",
        renamed: renamed_outputs,
        names: |graph| graph.outputs.keys().cloned().collect(),
        rename: |graph, old, new| _ = graph.relabel_output(old, new),
    },
];

/// Whether two nodes that were each added as `name` are meant as one.
fn is_one_node(name: &str, nodes: [&Node; 2], [ours, theirs]: &[Readers; 2]) -> bool {
    let kind = nodes[0].kind;
    let is_named_by_hand = !names::same_keyword(without_number(name), kind.name);
    nodes[0] == nodes[1]
        || (kind.name == nodes[1].kind.name
            && (kind.form == Form::Parameter
                || share_a_reader([(ours, name), (theirs, name)]).unwrap_or(is_named_by_hand)))
}

impl Merger<'_> {
    /// Gives what either side has renamed its new name in all three.
    pub fn follow_renames(&mut self, all: &mut Three<Graph>) {
        for Named { noun, renamed, names, rename } in NAMED {
            let [ours, theirs] = [&all[1], &all[2]].map(|own| renamed(&all[0], own));
            let taken = all.each_ref().map(|own| HashSet::<_>::from_iter(names(own)));
            for old in names(&all[0]) {
                let now = [&old, ours.get(&old).unwrap_or(&old), theirs.get(&old).unwrap_or(&old)];
                // If the other side has something else of that name, it is no plain renaming.
                let is_clear = [(1, 2), (2, 1)].into_iter().all(|(own, other)| {
                    [&old, now[other]].contains(&now[own]) || !taken[other].contains(now[own])
                });
                if is_clear {
                    let what = format!("the name of the {noun} {old:?}");
                    let new = self.pick(&what, now, |name| format!("{name:?}"));
                    for (graph, own) in all.iter_mut().zip(now).filter(|(_, own)| *own != new) {
                        rename(graph, own, new);
                    }
                }
            }
        }
    }

    /// Where each side has added something of its own under one name, as the editor's names often
    /// have it, ours gets another. Theirs may be a file that is still open in a text editor.
    pub fn part_namesakes(&mut self, [base, ours, theirs]: &mut Three<Graph>) {
        let read = [&*ours, &*theirs].map(readers);
        let is_another = |(name, node): &(&String, &std::sync::Arc<Node>)| {
            !base.nodes.contains_key(*name)
                && theirs.nodes.get(*name).is_some_and(|own| !is_one_node(name, [node, own], &read))
        };
        let mut note = |noun: &str, old: &str, new: &str| {
            self.notes.push(format!("Each side added a {noun} {old:?}, so one is now {new:?}."))
        };
        for old in Vec::from_iter(ours.nodes.iter().filter(is_another).map(|(own, _)| own.clone()))
        {
            let is_taken =
                |own: &str| [&*base, ours, theirs].iter().any(|all| all.nodes.contains_key(own));
            let new = free_name(&old, is_taken);
            _ = ours.rename(&old, &new);
            note("node", &old, &new);
        }
        for listing in Listing::VARIANTS.iter().copied().filter(|own| own.has_names_by_chance()) {
            for (old, entry) in ours.listed(listing).clone() {
                let has = |graph: &Graph, name: &str| graph.listed(listing).contains_key(name);
                if has(base, &old)
                    || theirs.listed(listing).get(&old).is_none_or(|own| *own == entry)
                {
                    continue;
                }
                let new =
                    free_name(&old, |own| [&*base, ours, theirs].iter().any(|all| has(all, own)));
                let entries = ours.listed_mut(listing);
                _ = entries
                    .replace_index(entries.get_index_of(&old).unwrap_or_default(), new.clone());
                note(listing.noun(), &old, &new);
            }
        }
        for (old, lock) in ours.locks.clone().into_iter().filter(|(_, own)| !own.is_unlocked) {
            let is_live = |graph: &Graph| graph.lock_names().any(|own| own == old);
            if !is_live(base) && is_live(theirs) && theirs.locks[&old].zone != lock.zone {
                let is_taken = |own: &str| {
                    [&*base, ours, theirs].iter().any(|all| all.locks.contains_key(own))
                };
                let new = free_name(&old, is_taken);
                ours.relabel_lock(&old, &new);
                note("lock", &old, &new);
            }
        }
    }
}
