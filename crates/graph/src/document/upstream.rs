//! What some nodes read, directly or not.

use std::collections::HashSet;

use orogen_base::values::Wire;

use super::Graph;

impl Graph {
    /// These nodes and all that they read, by the wires that are `followed`.
    #[doc(hidden)]
    pub fn upstream_of<'a>(
        &'a self,
        nodes: impl Iterator<Item = &'a str>,
        followed: impl Fn(&Wire) -> bool,
    ) -> HashSet<&'a str> {
        let (mut pending, mut found) = (Vec::from_iter(nodes), HashSet::new());
        while let Some(name) = pending.pop() {
            if let Some(node) = self.nodes.get(name).filter(|_| found.insert(name)) {
                let wires = node.wires().map(|(_, wire)| wire).filter(|wire| followed(wire));
                pending.extend(wires.map(|wire| wire.node.as_str()));
            }
        }
        found
    }

    /// The nodes that some output is made with.
    #[doc(hidden)]
    pub fn used_nodes(&self) -> HashSet<&str> {
        self.upstream_of(self.outputs.values().map(|wire| wire.node.as_str()), |_| true)
    }
}
