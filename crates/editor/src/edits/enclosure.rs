//! The graph around a preset that is open in place.

use std::sync::Arc;

use orogen_base::names;
use orogen_base::values::Value;
use orogen_graph::document::{Graph, Node};
use orogen_kinds::PARAMETER;
use orogen_nodes::Form;

use super::presets::inherit;

/// No name may have a dot, so these never meet the preset's own.
fn outer_name(name: &str) -> String {
    format!("../{name}")
}

fn from_outside(value: &mut Value) {
    if let Value::Wire(wire) = value {
        wire.node = outer_name(&wire.node);
    }
}

#[derive(Clone)]
pub struct Enclosure {
    pub graph: Graph,
    /// The Preset node in it.
    pub user: Arc<Node>,
}

impl Enclosure {
    /// `preset` as it works there: in that world, with that seed, and with its Input nodes given
    /// what that node has. The result is only for planning.
    pub fn around(&self, preset: &Graph) -> Graph {
        let mut whole = preset.clone();
        let outer = self.graph.rehomed(preset.origin.clone());
        whole.world = outer.world;
        let given: Vec<_> = self.user.arguments().collect();
        for (name, node) in &mut whole.nodes {
            let node = Arc::make_mut(node);
            inherit(node, &self.user);
            let index = names::position(given.iter().map(|(written, _)| *written), name);
            if let Some(index) = index.filter(|_| node.kind.form == Form::Parameter && !node.bypass)
            {
                let mut value = given[index].1.clone();
                from_outside(&mut value);
                node.store(PARAMETER.default, value);
            }
        }
        let read =
            outer.upstream_of(self.user.wires().map(|(_, wire)| wire.node.as_str()), |_| true);
        for (name, source) in outer.nodes.iter().filter(|(name, _)| read.contains(name.as_str())) {
            let mut node = Node::clone(source);
            node.values.values_mut().for_each(from_outside);
            whole.nodes.insert(outer_name(name), Arc::new(node));
        }
        whole
    }
}
