//! Automatic layout: columns by distance from the end of the graph, each node level with its readers.

use petgraph::graph::NodeIndex;

use crate::document::{Graph, Node};

pub const CARD_WIDTH: f32 = 150.0;
pub const COLUMN_SPACING: i32 = 195;
const GAP: i32 = 18;

/// The height on the canvas of a node with this many sockets.
pub fn card_height(sockets: usize) -> f32 {
    103.0 + 16.0 * sockets as f32
}

fn height_of(node: &Node) -> i32 {
    let unwired =
        node.kind.inputs.iter().filter(|input| {
            input.prominent && node.values.get(&input.name).is_none_or(|value| value.as_wire().is_none())
        });
    // A preset's sockets are in another file, so it is given room for a few.
    let unknown = if node.kind.takes_arguments() {
        node.materials().len().saturating_sub(node.arguments().count()).max(3)
    } else {
        0
    };
    card_height(unwired.count() + node.wires().count() + node.kind.outputs.len() + unknown) as i32
}

impl Graph {
    /// Where a node is on the canvas; the origin for one that has no place yet.
    pub(crate) fn position_of(&self, name: &str) -> [i32; 2] {
        self.layout.get(name).copied().unwrap_or([0, 0])
    }

    pub(crate) fn arrange(&mut self) {
        let (flow, order) = (self.flow(), self.sorted());
        let readers = |node: usize| flow.neighbors(NodeIndex::new(node)).map(NodeIndex::index);
        let mut depths = vec![0; order.len()];
        let mut columns: Vec<Vec<usize>> = Vec::new();
        for node in order.into_iter().rev() {
            depths[node] = readers(node).map(|reader| depths[reader] + 1).max().unwrap_or(0);
            columns.resize(columns.len().max(depths[node] + 1), Vec::new());
            columns[depths[node]].push(node);
        }
        let mut tops = vec![0; depths.len()];
        for (depth, column) in columns.iter().enumerate() {
            let wanted = |node: &usize| {
                (readers(*node).map(|reader| i64::from(tops[reader])).sum::<i64>()
                    / readers(*node).count().max(1) as i64) as i32
            };
            let mut column: Vec<_> = column.iter().map(|node| (wanted(node), *node)).collect();
            column.sort_unstable();
            let (mut free, mut pushed_down) = (i32::MIN, 0);
            for (wanted, node) in &column {
                tops[*node] = free.max(*wanted);
                pushed_down += i64::from(tops[*node] - wanted);
                free = tops[*node] + height_of(&self.nodes[*node]) + GAP;
            }
            for (_, node) in &column {
                tops[*node] -= (pushed_down / column.len() as i64) as i32;
                let name = self.nodes.keys()[*node].clone();
                self.layout.insert(name, [(columns.len() - 1 - depth) as i32 * COLUMN_SPACING, tops[*node]]);
            }
        }
    }

    /// Gives a position to each node that has none, below those that have.
    pub(crate) fn place_the_rest(&mut self) {
        if self.layout.len() == self.nodes.len() {
            return;
        }
        let unplaced: Vec<_> = self.nodes.keys().filter(|name| !self.layout.contains_key(*name)).cloned().collect();
        let mut rest = if self.layout.is_empty() { self.clone() } else { self.excerpt(&unplaced) };
        rest.arrange();
        let bottom = self
            .layout
            .iter()
            .map(|(name, position)| position[1] + height_of(&self.nodes[name]) + GAP)
            .max()
            .unwrap_or(0);
        let shift = [self.corner()[0], bottom - rest.corner()[1]];
        self.layout.extend(rest.layout.into_iter().map(|(name, [x, y])| (name, [x + shift[0], y + shift[1]])));
    }

    /// Opens `count` free columns to the right of a node, and returns the first one's position.
    pub(crate) fn make_room_after(&mut self, name: &str, count: i32) -> [i32; 2] {
        let [x, y] = self.position_of(name);
        for position in self.layout.values_mut().filter(|position| position[0] > x + COLUMN_SPACING / 2) {
            position[0] += count * COLUMN_SPACING;
        }
        [x + COLUMN_SPACING, y]
    }
}
