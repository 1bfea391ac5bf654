//! Naming, renaming, inserting and dissolving nodes.

use easy_ext::ext;
use orogen_base::error::Result;
use orogen_base::values::{Signal, Value, Wire};
use orogen_graph::document::{Graph, HEIGHT_OUTPUT, Node};
use orogen_graph::plan::{Plan, Port, Source};
use orogen_nodes::{Bypass, Role};

use super::prelude::*;
use super::sockets::all_inputs;
use crate::edits::EditError;

#[ext(GraphWiring)]
pub impl Graph {
    /// Adds a node under a free name like `wanted`, and returns that name. In a graph with no
    /// outputs it becomes the height, so that there is always something to see and export.
    fn place(&mut self, wanted: &str, node: Node, position: [i32; 2]) -> Result<String> {
        let name = self.free_name(wanted);
        let gives_number =
            node.kind.outputs.first().is_none_or(|output| output.signal() == Signal::Number);
        self.insert_node(&name, node)?;
        self.layout.insert(name.clone(), position);
        if self.outputs.is_empty() && gives_number {
            self.set_output(HEIGHT_OUTPUT, &name)?;
        }
        Ok(name)
    }

    /// Sets a wire that the user has drawn. If it carries on from the end of the terrain, the
    /// reader becomes that end.
    fn wire_by_hand(
        &mut self,
        wire: &Wire,
        (reader, input): (&str, &str),
        plan: &Plan,
    ) -> Result<()> {
        let is_read = |name: &str| {
            self.nodes.values().any(|node| node.wires().any(|(_, own)| own.node == name))
        };
        let is_height = |wire: &Wire| plan.role(&Source::Node(wire.clone())) == Role::Height;
        let takes_terrain = all_inputs(reader, self.node(reader)?, plan).iter().any(|own| {
            own.name == input && own.prominent && own.wants.is_none_or(|role| role == Role::Height)
        });
        let result = Wire::to(reader);
        let carries_on = takes_terrain
            && !is_read(&wire.node)
            && !is_read(reader)
            && is_height(wire)
            && is_height(&result)
            && self.outputs.values().all(|own| own.node != reader);
        let output = self
            .main_output()
            .filter(|(_, end)| carries_on && *end == wire)
            .map(|(name, _)| name.clone());
        self.set_value(reader, input, Value::Wire(wire.clone()))?;
        output.map_or(Ok(()), |output| self.set_output(&output, reader))
    }

    /// Puts the node that gives `result`, through its `input`, into the wire that feeds `reader`'s
    /// `reader_input`.
    fn insert_into_wire(
        &mut self,
        (result, input): (&Wire, &str),
        (reader, reader_input): (&str, &str),
    ) -> Result<()> {
        let wire = self
            .node(reader)?
            .values
            .get(reader_input)
            .filter(|value| value.as_wire().is_some())
            .cloned();
        self.set_value(&result.node, input, wire.ok_or(EditError::NoWire)?)?;
        self.connect(&result.to_string(), reader, reader_input)
    }

    /// Feeds `source` into the node that gives `result`, and gives that to all that read `source`,
    /// outputs included.
    fn insert_after(
        &mut self,
        (result, input): (&Wire, &str),
        source: &Wire,
        plan: &Plan,
    ) -> Result<()> {
        let node = &result.node;
        // With wires of its own it could end up reading itself.
        if self.node(node)?.wires().next().is_some() {
            return Err(EditError::AlreadyWired(node.clone()).into());
        }
        let output = |wire: &Wire| plan.ports(&source.node)?.find(wire).ok();
        let is_source = |wire: &Wire| {
            wire == source || output(wire).is_some_and(|index| Some(index) == output(source))
        };
        // A whole number can only be wired straight from its knob.
        let mut counts = Vec::new();
        for (reader, own) in &self.nodes {
            let inputs = all_inputs(reader, own, plan).into_iter();
            counts.extend(
                inputs
                    .filter(|input| {
                        input.takes_only_a_knob() && own.wire(&input.name).is_some_and(is_source)
                    })
                    .map(|input| (reader.clone(), input.name)),
            );
        }
        self.rewire(&source.node, |wire| {
            Some(if is_source(wire) { result.clone() } else { wire.clone() })
        });
        counts.into_iter().try_for_each(|(reader, key)| {
            self.set_value(&reader, &key, Value::Wire(source.clone()))
        })?;
        self.set_value(node, input, Value::Wire(source.clone()))
    }

    /// Removes a node. What read an output that passes on a wire reads that wire instead. What read
    /// a mask gets 0, since an unwired mask is 1 and would act everywhere. The rest is unwired.
    fn dissolve(&mut self, name: &str, plan: &Plan) -> Result<()> {
        if let Some((_, value)) = self.knob_behind(&Value::Wire(Wire::to(name))) {
            self.hand_down(name, &value.clone(), |_, _| true);
        }
        let node = self.node(name)?.clone();
        let port = |wire: &Wire| plan.ports(name)?.output(wire).filter(|_| wire.node == name);
        let passed = |port: &Port| match &port.bypass {
            Bypass::Passes(key) => node.wire(key).cloned(),
            Bypass::Gives(_) => None,
        };
        let is_lost_mask = |wire: &Wire| {
            port(wire).is_some_and(|port| port.role == Role::Mask && passed(port).is_none())
        };
        let mut masked = Vec::new();
        for (reader, other) in &self.nodes {
            let mask = other
                .kind
                .mask_input()
                .filter(|input| other.wire(&input.name).is_some_and(is_lost_mask));
            masked.extend(mask.map(|input| (reader.clone(), &input.name)));
        }
        for (reader, input) in masked {
            self.set(&reader, input, 0.0)?;
        }
        self.rewire(name, |wire| passed(port(wire)?));
        self.remove_node(name)
    }
}
