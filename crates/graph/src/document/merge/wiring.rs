//! Changes that are each sound, and break the wiring together. Those are conflicts too.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use orogen_base::limits;
use orogen_base::values::{Value, Wire};

use super::Side;
use super::merger::{Merger, Three};
use super::nodes::{DELETED, title};
use crate::document::{Graph, validate, value_text};

/// What a wire may lead into.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Socket {
    Input(String, String),
    Output(String),
}

impl fmt::Display for Socket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(node, key) => write!(f, "{node}.{key}"),
            Self::Output(name) => write!(f, "the output {name:?}"),
        }
    }
}

impl Socket {
    /// Those that have a wire or a colour, which is what decides the signals.
    fn all_of(graph: &Graph) -> impl Iterator<Item = Self> {
        let inputs = graph.nodes.iter().flat_map(|(name, node)| {
            let set = node
                .values
                .iter()
                .filter(|(_, own)| matches!(own, Value::Wire(_) | Value::Color(_)));
            set.map(move |(key, _)| Self::Input(name.clone(), key.clone()))
        });
        inputs.chain(graph.outputs.keys().cloned().map(Self::Output))
    }

    fn get(&self, graph: &Graph) -> Option<Value> {
        match self {
            Self::Input(node, key) => graph.nodes.get(node)?.values.get(key).cloned(),
            Self::Output(name) => graph.outputs.get(name).cloned().map(Value::Wire),
        }
    }

    /// It is left empty if that is a wire from a node that is not there, or does not fit it.
    fn set(&self, graph: &mut Graph, value: Option<Value>) {
        let value =
            value.filter(|own| own.as_wire().is_none_or(|own| graph.nodes.contains_key(&own.node)));
        match (self, value) {
            (Self::Input(node, key), value) if let Some(node) = graph.nodes.get_mut(node) => {
                let fits = |own: &Value| node.input_at(key).check(own).is_ok();
                match value.filter(fits) {
                    Some(value) => Arc::make_mut(node).values.insert(key.clone(), value),
                    None => Arc::make_mut(node).values.remove(key),
                };
            }
            (Self::Output(name), Some(Value::Wire(wire))) => {
                drop(graph.outputs.insert(name.clone(), wire))
            }
            (Self::Output(name), _) => drop(graph.outputs.shift_remove(name)),
            (Self::Input(..), _) => {}
        }
    }
}

fn is_sound(graph: &Graph) -> bool {
    graph.nodes.len() <= limits::NODES && validate::wiring(graph, &HashSet::new()).is_empty()
}

/// `merged` with the wires of `winner`, and as many of the others as still fit. Also those that do
/// not.
fn wired_like(merged: &Graph, winner: &Graph) -> (Graph, Vec<String>) {
    let mut sockets = Vec::from_iter(Socket::all_of(merged).chain(Socket::all_of(winner)));
    sockets.sort();
    sockets.dedup();
    sockets.retain(|own| own.get(merged) != own.get(winner));
    let mut graph = merged.clone();
    sockets.iter().for_each(|own| own.set(&mut graph, own.get(winner)));
    if !is_sound(&graph) {
        (graph.nodes, graph.outputs) = (winner.nodes.clone(), winner.outputs.clone());
        return (graph, vec!["all the nodes".into()]);
    }
    let mut refused = Vec::new();
    for socket in sockets {
        let (before, wanted) = (socket.get(&graph), socket.get(merged));
        socket.set(&mut graph, wanted.clone());
        if !is_sound(&graph) {
            socket.set(&mut graph, before);
            refused.push(format!(
                "{socket}: {}",
                wanted.as_ref().map_or("not set".into(), value_text)
            ));
        }
    }
    (graph, refused)
}

impl Merger<'_> {
    pub fn mend_wiring(&mut self, graph: &mut Graph, all: Three<&Graph>) {
        let dangling = |graph: &Graph| {
            let broken = |socket: Socket| match socket.get(graph)? {
                Value::Wire(wire) if !graph.nodes.contains_key(&wire.node) => Some((socket, wire)),
                _ => None,
            };
            Socket::all_of(graph).find_map(broken)
        };
        while let Some((socket, Wire { node: name, .. })) = dangling(graph) {
            let keeper = if all[1].nodes.contains_key(&name) { Side::Ours } else { Side::Theirs };
            let mut texts = [format!("wired into {socket}"), DELETED.into()];
            texts.rotate_left(usize::from(keeper == Side::Theirs));
            let winner = self.ask(&title(&name), texts).of(all);
            match winner.nodes.get_full(&name) {
                Some((place, _, node)) => {
                    graph.nodes.shift_insert(place.min(graph.nodes.len()), name, node.clone());
                }
                None => socket.set(graph, socket.get(winner)),
            }
        }
        if !is_sound(graph) {
            let [(as_ours, theirs), (as_theirs, ours)] =
                [all[1], all[2]].map(|own| wired_like(graph, own));
            let texts = [ours, theirs].map(|own| own.join(", "));
            let winner = self.ask("the wiring, which cannot have both", texts);
            *graph = if winner == Side::Ours { as_ours } else { as_theirs };
        }
    }
}
