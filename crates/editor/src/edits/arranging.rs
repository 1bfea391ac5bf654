//! Automatic layout: every wire runs rightward, the terrain's own chain is one straight row, and
//! groups stay together.

use std::collections::BTreeMap;

use easy_ext::ext;
use glam::{I64Vec2, i64vec2};
use orogen_graph::document::{Graph, Listing};
use orogen_nodes::GROUP;
use petgraph::graph::{DiGraph, NodeIndex};

use super::layout::{
    COLUMN_SPACING, CanvasArea, GAP, GROUP_MARGIN, GROUP_TITLE, nearest_outside, shift_clear,
    stored,
};
use super::prelude::*;

/// Nodes that move up and down as one: a group, or a node on its own.
struct Stack {
    /// Each with the top of its card.
    nodes: Vec<(usize, i64)>,
    /// Its top and its bottom, from the same zero.
    span: [i64; 2],
}

struct Arranger {
    flow: DiGraph<(), ()>,
    columns: Vec<usize>,
}

impl Arranger {
    /// Puts each stack in turn as level as it can be with the nodes before it that it is wired to.
    fn pack(&self, stacks: Vec<Stack>) -> Stack {
        let mut taken: BTreeMap<usize, Vec<[i64; 2]>> = BTreeMap::new();
        let mut tops = BTreeMap::new();
        let mut span = [i64::MAX, i64::MIN];
        for Stack { nodes, span: [top, bottom] } in stacks {
            let neighbours = |node: usize| {
                self.flow
                    .neighbors_undirected(NodeIndex::new(node))
                    .filter_map(|other| tops.get(&other.index()))
            };
            let level = nodes.iter().find_map(|(node, own)| {
                let (sum, count) =
                    neighbours(*node).fold((0, 0), |(sum, count), top| (sum + top, count + 1));
                (count > 0).then(|| sum / count - own)
            });
            let own_columns = || nodes.iter().map(|(node, _)| self.columns[*node]);
            let columns = own_columns().min().unwrap_or(0)..=own_columns().max().unwrap_or(0);
            let in_the_way = taken.range(columns.clone()).flat_map(|(_, spans)| spans);
            let shift = nearest_outside(
                in_the_way.map(|[from, to]| [from - bottom - GAP, to - top + GAP]).collect(),
                level.unwrap_or(0),
            );
            for column in columns {
                taken.entry(column).or_default().push([top + shift, bottom + shift]);
            }
            span = [span[0].min(top + shift), span[1].max(bottom + shift)];
            tops.extend(nodes.into_iter().map(|(node, own)| (node, own + shift)));
        }
        Stack { nodes: tops.into_iter().collect(), span }
    }
}

#[ext(GraphArranging)]
pub impl Graph {
    /// Reroutes go, since the canvas leads wires round nodes by itself.
    fn arrange(&mut self) {
        let before = self.footprints();
        self.arrange_nodes();
        self.listed_mut(Listing::Reroutes).clear();
        self.clear_notes(&before);
    }

    /// Moves each note as its nearest card has moved from `before`, and off anything that it then
    /// lies on.
    fn clear_notes(&mut self, before: &[CanvasArea]) {
        let after = self.footprints();
        let mut others: Vec<_> = self
            .frames(&after, |_| true)
            .into_iter()
            .map(|(_, frame)| frame)
            .chain(after.iter().copied())
            .collect();
        for (name, note) in self.listed(Listing::Notes).clone() {
            let CanvasArea { min, max } = note.note_footprint();
            let nearest = (0..before.len())
                .min_by_key(|index| (before[*index].min - min).abs().element_sum());
            let moved = nearest.map_or(I64Vec2::ZERO, |index| after[index].min - before[index].min);
            let moved = moved
                + i64vec2(
                    0,
                    shift_clear(&[CanvasArea { min: min + moved, max: max + moved }], &others),
                );
            self.move_item(Listing::Notes, &name, stored(min + moved));
            others.push(CanvasArea { min: min + moved, max: max + moved });
        }
    }

    fn arrange_nodes(&mut self) {
        let footprints = self.footprints();
        let order = self.spine_first();
        let arranger = Arranger { columns: self.columns(), flow: self.flow() };
        let alone = |node: usize| {
            let top = i64::from(self.position_of(&self.nodes.keys()[node])[1]);
            Stack {
                nodes: vec![(node, 0)],
                span: [footprints[node].min.y - top, footprints[node].max.y - top],
            }
        };
        let mut groups = vec![None; order.len()];
        for (group, entry) in self.listed(Listing::Groups).values().enumerate() {
            for member in GROUP
                .nodes
                .of(entry.as_ref())
                .iter()
                .filter_map(|name| self.nodes.get_index_of(name))
            {
                groups[member] = Some(group);
            }
        }
        let mut stacks = Vec::new();
        let mut is_stacked = vec![false; self.listed(Listing::Groups).len()];
        for node in &order {
            match groups[*node] {
                None => stacks.push(alone(*node)),
                Some(group) if !std::mem::replace(&mut is_stacked[group], true) => {
                    let members =
                        order.iter().copied().filter(|other| groups[*other] == Some(group));
                    let Stack { mut nodes, span } = arranger.pack(members.map(alone).collect());
                    nodes.sort_by_key(|(other, _)| other != node);
                    stacks.push(Stack {
                        nodes,
                        span: [span[0] - GROUP_TITLE - GAP, span[1] + GROUP_MARGIN],
                    });
                }
                Some(_) => {}
            }
        }
        for (node, top) in arranger.pack(stacks).nodes {
            let left = arranger.columns[node] as i64 * i64::from(COLUMN_SPACING);
            self.layout.insert(self.nodes.keys()[node].clone(), stored(i64vec2(left, top)));
        }
    }

    /// A node stands just before its first reader, or with none, just after its last source.
    fn columns(&self) -> Vec<usize> {
        let flow = self.flow();
        let order = self.sorted();
        let readers = |node: usize| flow.neighbors(NodeIndex::new(node)).map(NodeIndex::index);
        let mut columns = vec![0; order.len()];
        for node in &order {
            for reader in readers(*node) {
                columns[reader] = columns[reader].max(columns[*node] + 1);
            }
        }
        for node in order.into_iter().rev() {
            columns[node] =
                readers(node).map(|reader| columns[reader] - 1).min().unwrap_or(columns[node]);
        }
        columns
    }

    /// Up the wires from each output in turn, first inputs first, and then all the rest.
    fn spine_first(&self) -> Vec<usize> {
        let index = |wire: &orogen_base::values::Wire| self.nodes.get_index_of(&wire.node);
        let ends =
            self.main_output().into_iter().chain(&self.outputs).filter_map(|(_, wire)| index(wire));
        let mut pending: Vec<_> = ends.chain(self.sorted()).collect();
        pending.reverse();
        let mut order = Vec::new();
        let mut is_found = vec![false; self.nodes.len()];
        while let Some(found) = pending.pop() {
            if !std::mem::replace(&mut is_found[found], true) {
                order.push(found);
                let node = &self.nodes[found];
                let mut wires: Vec<_> = node.wires().collect();
                wires.sort_by_key(|(key, _)| {
                    node.kind
                        .inputs
                        .iter()
                        .position(|input| input.name == *key)
                        .unwrap_or(usize::MAX)
                });
                pending.extend(wires.into_iter().rev().filter_map(|(_, wire)| index(wire)));
            }
        }
        order
    }
}
