//! Adding a node from the menu: wiring it in, giving the graph its outputs, and fitting it to what it reads.

use super::wireable_inputs;
use crate::document::{Graph, Node, output_for};
use crate::error::Result;
use crate::nodes::{Bypass, Fit, Role};
use crate::plan::{Assets, Plan, Source};
use crate::values::{Signal, Value, Wire};

/// How a new node joins the graph.
#[derive(Clone)]
pub enum Attachment {
    Free,
    /// It reads this wire.
    Reading(Wire, Signal),
    /// It feeds this node's input.
    Feeding(String, String),
    /// It goes into the wire that feeds this node's input.
    Within(String, String),
    /// It follows this node, and takes over its readers.
    After(String),
}

pub struct NewNode<'a> {
    pub title: &'a str,
    pub node: Node,
    pub corner: [i32; 2],
    pub attachment: &'a Attachment,
    /// The lowest and highest ground in the viewport.
    pub heights: Option<[f32; 2]>,
}

impl Graph {
    /// Adds the node, wires it in as far as its sockets allow, and returns its name.
    pub(crate) fn add(&mut self, new: NewNode, assets: &mut Assets) -> Result<String> {
        let name = self.place(&new.title.to_lowercase(), new.node, new.corner)?;
        let plan = Plan::new(self, assets);
        self.attach(&name, new.attachment, &plan)?;
        self.adopt_outputs(&name)?;
        self.fit(&name, &plan, new.heights)?;
        Ok(name)
    }

    fn attach(&mut self, name: &str, attachment: &Attachment, plan: &Plan) -> Result<()> {
        let inputs = wireable_inputs(name, self.node(name)?, plan);
        let socket = |signal| inputs.iter().find(|input| input.prominent && input.signal() == Some(signal));
        let role_of = |node: &str| plan.role(&Source::Node(Wire::to(node)));
        // A node that reworks the ground takes its place, even if that is not its first output.
        let ground = self.node(name)?.kind.outputs.iter().find(|output| output.usual_role() == Role::Height);
        let result = ground
            .filter(|_| role_of(name) == Role::Water)
            .map_or(Wire::to(name), |output| Wire::parse(&format!("{name}.{}", output.name)));
        let gives = plan.role(&Source::Node(result.clone()));
        match attachment {
            Attachment::Free => Ok(()),
            Attachment::Feeding(reader, input) => self.connect(name, reader, input),
            Attachment::Reading(wire, signal) => match socket(*signal) {
                Some(input) => self.set_value(name, &input.name, Value::Wire(wire.clone())),
                None => Ok(()),
            },
            Attachment::Within(reader, input) => match socket(gives.signal()) {
                Some(own) => self.insert_into_wire((&result, &own.name), (reader, input)),
                None => Ok(()),
            },
            Attachment::After(source) => {
                let takes = role_of(source);
                let Some(input) =
                    socket(takes.signal()).filter(|input| input.wants.is_none_or(|wanted| wanted == takes))
                else {
                    return Ok(());
                };
                // A mask or a colour made from the terrain branches off, rather than replacing it.
                if gives.signal() == takes.signal() && matches!(gives, Role::Height | Role::Color) {
                    let corner = self.make_room_after(source, 1);
                    self.layout.insert(name.into(), corner);
                    self.insert_after((&result, &input.name), &Wire::to(source), plan)
                } else {
                    self.connect(source, name, &input.name)
                }
            }
        }
    }

    /// The first water and the first colour become outputs, or they would vanish from view with the selection.
    fn adopt_outputs(&mut self, name: &str) -> Result<()> {
        let kind = self.node(name)?.kind;
        if self.node(name)?.wires().next().is_none() {
            return Ok(());
        }
        let with_role = |role| kind.outputs.iter().find(|output| output.usual_role() == role);
        let Some((output, graph_output)) = [Role::WaterLevel, Role::Water, Role::Color]
            .into_iter()
            .find_map(|role| with_role(role).zip(output_for(role)))
        else {
            return Ok(());
        };
        let own = format!("{name}.{}", output.name);
        match (self.output(graph_output).map(|(_, wire)| wire.to_string()), &output.bypass) {
            (None, _) => self.set_output(graph_output, &own),
            (Some(known), Bypass::Passes(input)) if output.usual_role() == Role::WaterLevel => {
                self.join_water((name, &kind.input(*input).name), &own, &known, graph_output)
            }
            _ => Ok(()),
        }
    }

    /// Puts a node's water, `own`, in the chain that ends in `known`: after it, or else before the nodes that read this one.
    fn join_water(&mut self, (name, input): (&str, &str), own: &str, known: &str, graph_output: &str) -> Result<()> {
        if self.connect(known, name, input).is_ok() {
            return self.set_output(graph_output, own);
        }
        let mut later = Wire::parse(known).node;
        while let Some(socket) =
            self.node(&later)?.kind.inputs.iter().find(|input| input.wants == Some(Role::WaterLevel))
        {
            let earlier = self.node(&later)?.wire(&socket.name).cloned();
            match earlier {
                Some(earlier) if self.connect(&earlier.to_string(), name, input).is_err() => later = earlier.node,
                _ => return self.connect(own, &later, &socket.name),
            }
        }
        Ok(())
    }

    /// Sets the inputs that declare a [`Fit`]. At its defaults, a Curve would flatten a terrain.
    fn fit(&mut self, name: &str, plan: &Plan, heights: Option<[f32; 2]>) -> Result<()> {
        let node = self.node(name)?;
        let Some(wire) = node.kind.main_input().and_then(|input| node.wire(&input.name)) else { return Ok(()) };
        let reads_heights = plan.role(&Source::Node(wire.clone())) == Role::Height;
        let range =
            if reads_heights { heights.map(|[low, high]| [low.floor(), high.ceil()]) } else { Some([0.0, 1.0]) };
        let Some([lowest, highest]) = range.filter(|[low, high]| low < high) else { return Ok(()) };
        for input in &node.kind.inputs {
            match input.fit {
                Some(Fit::Lowest) => self.set(name, &input.name, lowest.into())?,
                Some(Fit::Highest) => self.set(name, &input.name, highest.into())?,
                None => {}
            }
        }
        Ok(())
    }
}
