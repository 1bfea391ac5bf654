//! The graph around a preset that is open in place.

use std::sync::Arc;

use orogen_base::values::Value;
use orogen_graph::document::{ARGUMENT_PREFIX, Face, Graph, Node, Origin};
use orogen_kinds::PARAMETER;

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
    /// The name of the Preset node in it, and that node with the values that it now gives.
    pub name: String,
    pub user: Arc<Node>,
    /// The preset that it names.
    pub origin: Origin,
}

impl Enclosure {
    /// `preset` as it works there: in that world, with that seed, and with its Input nodes given
    /// what that node has. The result is only for planning.
    pub fn around(&self, preset: &Graph) -> Graph {
        let mut whole = preset.clone();
        let outer = self.graph.rehomed(preset.origin.clone());
        whole.world = outer.world;
        whole.nodes.values_mut().for_each(|node| inherit(Arc::make_mut(node), &self.user));
        for (written, value) in self.user.arguments() {
            let knob =
                preset.present_name(Face::Knob, written).and_then(|own| whole.nodes.get_mut(own));
            if let Some(knob) = knob.filter(|own| !own.bypass) {
                let mut value = value.clone();
                from_outside(&mut value);
                Arc::make_mut(knob).store(PARAMETER.default, value);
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

    /// The whole graph, without any values for knobs that `preset` has lost.
    pub fn parent(&self, preset: &Graph) -> Graph {
        let mut user = Node::clone(&self.user);
        let is_known = |written: &str| preset.present_name(Face::Knob, written).is_some();
        user.values.retain(|key, _| key.strip_prefix(ARGUMENT_PREFIX).is_none_or(is_known));
        let mut parent = self.graph.clone();
        parent.nodes[&self.name] = user.into();
        parent
    }
}
