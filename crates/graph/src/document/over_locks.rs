//! Nodes that act on top of locked land. The planner adds them to the end of every lock's graph.

use std::sync::Arc;

use orogen_base::values::{Value, Wire};
use orogen_nodes::Bypass;

use super::{Graph, Node, find_output};

/// The input that a node reworks to give a wire.
fn reworked_input(node: &Node, wire: &Wire) -> Option<&'static str> {
    let outputs = &node.kind.outputs;
    match outputs[find_output(outputs.iter().map(|own| own.name), wire).ok()?].bypass {
        Bypass::Passes(input) => Some(&node.kind.input(input).name),
        Bypass::Gives(_) => None,
    }
}

impl Graph {
    /// From an output's wire down: each that comes from a node over the locks, and then the one
    /// that the lowest of those reworks.
    fn over_locks_from<'a>(&'a self, wire: &'a Wire) -> Vec<&'a Wire> {
        let below = |wire: &&'a Wire| {
            let node = self.nodes.get(&wire.node).filter(|node| node.is_over_locks)?;
            node.wire(reworked_input(node, wire)?)
        };
        std::iter::successors(Some(wire), below).collect()
    }

    /// Whether a node acts on locked land: it is marked so, and only such nodes come after it.
    #[doc(hidden)]
    pub fn acts_over_locks(&self, name: &str) -> bool {
        self.outputs.values().any(|output| {
            self.over_locks_from(output).iter().rev().skip(1).any(|wire| wire.node == name)
        })
    }

    /// Whether an edit of a node shows on locked land: it acts there, or is part of one that does.
    #[doc(hidden)]
    pub fn shows_over_locks(&self, name: &str) -> bool {
        let chains = Vec::from_iter(self.outputs.values().map(|own| self.over_locks_from(own)));
        let is_base =
            |wire: &Wire| chains.iter().any(|own| self.is_same_wire(own[own.len() - 1], wire));
        let tops = chains.iter().filter(|own| own.len() > 1).map(|own| own[0].node.as_str());
        self.upstream_of(tops, |wire| !is_base(wire)).contains(name)
    }

    /// The graph without them.
    pub(super) fn under_locks(&self) -> Self {
        let mut graph = self.clone();
        for output in self.outputs.values() {
            let chain = self.over_locks_from(output);
            let base = chain[chain.len() - 1];
            for top in &chain[..chain.len() - 1] {
                let is_top = |wire: &Wire| self.is_same_wire(wire, top);
                graph
                    .rewire(&top.node, |wire| Some(if is_top(wire) { base } else { wire }.clone()));
            }
        }
        graph
    }

    fn is_same_wire(&self, a: &Wire, b: &Wire) -> bool {
        let output = |wire: &Wire| {
            let outputs = self.nodes.get(&wire.node)?.kind.outputs.iter().map(|own| own.name);
            find_output(outputs, wire).ok()
        };
        a == b || (a.node == b.node && output(a).is_some() && output(a) == output(b))
    }

    /// A lock's graph, with the nodes of `live` that are over the locks.
    pub(crate) fn with_those_over_locks(&self, live: &Self) -> Self {
        let mut graph = Self { origin: live.origin.clone(), ..self.clone() };
        // What the live wires under them stand for here.
        let mut bases: Vec<(&Wire, &Wire)> = Vec::new();
        let mut tops = Vec::new();
        for (name, top) in &live.outputs {
            let Some((name, own)) = self.output(name) else { continue };
            let chain = live.over_locks_from(top);
            bases.push((chain[chain.len() - 1], own));
            tops.extend((chain.len() > 1).then_some((name, top, own)));
        }
        let base_of = |wire: &Wire| bases.iter().find(|(base, _)| live.is_same_wire(base, wire));
        let added = live.upstream_of(tops.iter().map(|(_, top, _)| top.node.as_str()), |wire| {
            base_of(wire).is_none()
        });
        // No name in a file has a dot.
        let renamed = |name: &str| {
            if self.nodes.contains_key(name) { format!("{name}.live") } else { name.into() }
        };
        let translated = |wire: &Wire| match base_of(wire) {
            Some((_, own)) => (*own).clone(),
            None => Wire { node: renamed(&wire.node), ..wire.clone() },
        };
        for (name, node) in live.nodes.iter().filter(|(name, _)| added.contains(name.as_str())) {
            let mut node = Node::clone(node);
            for value in node.values.values_mut() {
                *value =
                    value.as_wire().map_or(value.clone(), |wire| Value::Wire(translated(wire)));
            }
            graph.nodes.insert(renamed(name), Arc::new(node));
        }
        for (name, top, own) in tops {
            let top = translated(top);
            // One that the new ground is made with would close a cycle.
            let read = graph.upstream_of([top.node.as_str()].into_iter(), |_| true);
            let is_standing = |(name, node): &(&String, &Arc<Node>)| {
                let ground = node.kind.main_input().and_then(|input| node.wire(&input.name));
                node.stands_on_its_ground()
                    && ground.is_some_and(|wire| self.is_same_wire(wire, own))
                    && !read.contains(name.as_str())
            };
            let standing = self.nodes.iter().filter(is_standing).map(|(name, _)| name);
            for name in Vec::from_iter(standing) {
                let node = Arc::make_mut(&mut graph.nodes[name]);
                node.values.insert(node.kind.inputs[0].name.clone(), Value::Wire(top.clone()));
            }
            graph.outputs[name] = top;
        }
        graph
    }
}
