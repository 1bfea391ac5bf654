//! Adding a node from the menu: wiring it in, giving the graph its outputs, and fitting it to what it reads.

use super::wireable_inputs;
use crate::document::{Graph, Node, output_for};
use crate::error::Result;
use crate::nodes::{Fit, Role};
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
        let gives = role_of(name);
        match attachment {
            Attachment::Free => Ok(()),
            Attachment::Feeding(reader, input) => self.connect(name, reader, input),
            Attachment::Reading(wire, signal) => match socket(*signal) {
                Some(input) => self.set_value(name, &input.name, Value::Wire(wire.clone())),
                None => Ok(()),
            },
            Attachment::Within(reader, input) => match socket(gives.signal()) {
                Some(own) => self.insert_into_wire((name, &own.name), (reader, input)),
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
                    self.insert_after((name, &input.name), &Wire::to(source), plan)
                } else {
                    self.connect(source, name, &input.name)
                }
            }
        }
    }

    /// The first water and the first colour become outputs, or they would vanish from view with the selection.
    fn adopt_outputs(&mut self, name: &str) -> Result<()> {
        let node = self.node(name)?;
        if node.wires().next().is_none() {
            return Ok(());
        }
        for output in node.kind.outputs.iter().filter(|output| output.usual_role() != Role::Height) {
            if let Some(graph_output) = output_for(output.usual_role())
                && self.output(graph_output).is_none()
            {
                self.set_output(graph_output, &format!("{name}.{}", output.name))?;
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
