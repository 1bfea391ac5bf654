//! Adding a node from the menu: wiring it in, giving the graph its outputs, and fitting it to what
//! it reads.

use easy_ext::ext;
use orogen_base::error::Result;
use orogen_base::values::{Signal, Value, Wire};
use orogen_graph::document::{Graph, Node, output_for};
use orogen_graph::plan::{Assets, Plan, Source};
use orogen_nodes::{Bypass, Form, Input, InputType, Role};

use super::prelude::*;
use super::{COLUMN_SPACING, Viewed, wireable_inputs};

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
    /// It follows this output, or with none named, this node. If it reworks that, it takes over its
    /// readers.
    After(Wire),
}

impl Attachment {
    /// Whether the node has a socket for the wire that the user is holding. What a preset or code
    /// takes and gives is not known until it is added.
    pub fn fits(&self, node: &Node, graph: &Graph, plan: &Plan) -> bool {
        let kind = node.kind;
        let is_open = matches!(kind.form, Form::Preset | Form::Custom);
        let takes = |signal| {
            is_open || kind.inputs.iter().any(|input| input.prominent && input.takes(signal))
        };
        let wanted = |reader: &str, key: &str| {
            let inputs = wireable_inputs(reader, graph.node(reader).ok()?, plan);
            inputs.into_iter().find(|input| input.name == key)
        };
        let gives = kind.outputs.first().map_or(Signal::Number, |output| output.signal());
        let passes_color = kind.main_input().is_some_and(|input| input.takes_color);
        let feeds = |input: Input| {
            is_open
                || input.takes(gives)
                || (passes_color && input.takes(Signal::Color))
                || (input.takes_only_a_knob() && kind.form == Form::Parameter)
        };
        match self {
            Self::Free | Self::After(_) => true,
            Self::Reading(_, signal) => takes(*signal),
            Self::Feeding(reader, key) => wanted(reader, key).is_none_or(feeds),
            Self::Within(reader, key) => wanted(reader, key).is_none_or(feeds) && takes(gives),
        }
    }
}

pub struct NewNode<'a> {
    pub title: &'a str,
    pub node: Node,
    pub corner: [i32; 2],
    pub attachment: &'a Attachment,
    pub viewed: Option<Viewed>,
}

#[ext(GraphAdding)]
pub impl Graph {
    /// Adds the node, wires it in as far as its sockets allow, and returns its name.
    fn add(&mut self, new: NewNode, assets: &mut Assets) -> Result<String> {
        let name = self.place(new.title, new.node, new.corner)?;
        let plan = Plan::new(self, assets);
        self.attach(&name, new.attachment, &plan)?;
        self.stand_on_ground(&name)?;
        self.adopt_outputs(&name)?;
        self.name_points(&name, &plan)?;
        self.scatter_elsewhere(&name)?;
        self.fit(&name, new.viewed, assets)?;
        Ok(name)
    }

    fn attach(&mut self, name: &str, attachment: &Attachment, plan: &Plan) -> Result<()> {
        let inputs = wireable_inputs(name, self.node(name)?, plan);
        let socket = |signal| inputs.iter().find(|input| input.prominent && input.takes(signal));

        // A node that reworks the ground takes its place, even if that is not its first output.
        let ground = self.node(name)?.kind.outputs.iter().find(|output| output.is_new_ground);
        let result =
            ground.map_or(Wire::to(name), |output| Wire::parse(&format!("{name}.{}", output.name)));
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
                let reads_ground = source.output.is_none()
                    && self.nodes[name]
                        .kind
                        .main_input()
                        .is_some_and(|input| input.wants.is_none());
                let ground = self
                    .node(&source.node)?
                    .kind
                    .outputs
                    .iter()
                    .find(|output| output.is_new_ground && reads_ground);
                let source = &ground.map_or(source.clone(), |output| Wire {
                    output: Some(output.name.into()),
                    ..source.clone()
                });
                let takes = plan.role(&Source::Node(source.clone()));
                // What stands on the ground takes a mask as its density.
                let wanting = inputs.iter().find(|input| {
                    input.prominent
                        && input.wants == Some(takes)
                        && self.nodes[name].kind.form.reads_slope()
                });
                // Arithmetic on masks counts as a height, and may still be painted on.
                let suits = |wanted| {
                    wanted == takes || (wanted == Role::Mask && self.is_mask(source, plan))
                };
                let Some(input) = wanting
                    .or(socket(takes.signal()).filter(|input| input.wants.is_none_or(suits)))
                else {
                    return Ok(());
                };
                let port = plan.ports(name).and_then(|ports| ports.output(&result));
                let reworks_mask = self.is_mask(source, plan)
                    && port.is_some_and(|port| port.bypass == Bypass::Passes(input.name.clone()));
                let gives = if takes == Role::Color && input.takes_color { takes } else { gives };
                // A mask or a colour made from the terrain branches off, rather than replacing it.
                if gives.signal() == takes.signal()
                    && (reworks_mask || matches!(gives, Role::Height | Role::Color))
                {
                    let corner = self.make_room_after(&source.node, 1);
                    self.layout.insert(name.into(), corner);
                    self.insert_after((&result, &input.name), source, plan)
                } else {
                    let [x, y] = self.position_of(&source.node);
                    self.layout.insert(name.into(), [x + COLUMN_SPACING, y]);
                    self.connect(&source.to_string(), name, &input.name)
                }
            }
        }
    }

    /// Whether the wire carries a mask, or a number that is made from one and stands in for it.
    fn is_mask(&self, wire: &Wire, plan: &Plan) -> bool {
        let is_read_as_mask = |node: &std::sync::Arc<Node>| {
            node.wires().any(|(key, own)| {
                own == wire
                    && node.kind.input_named(key).map_or(!node.materials().is_empty(), |input| {
                        input.wants == Some(Role::Mask)
                    })
            })
        };
        match plan.role(&Source::Node(wire.clone())) {
            Role::Mask => true,
            Role::Height => self.nodes.values().any(is_read_as_mask),
            _ => false,
        }
    }

    /// Materials and plants need a ground, and that is nearly always the finished terrain.
    fn stand_on_ground(&mut self, name: &str) -> Result<()> {
        let node = self.node(name)?;
        if let (true, Some(input), Some((_, ground))) =
            (node.kind.form.reads_slope(), node.kind.main_input(), self.main_output())
            && node.wire(&input.name).is_none()
        {
            // It may feed that terrain, or the terrain may be no number.
            _ = self.connect(&ground.to_string(), name, &input.name);
        }
        Ok(())
    }

    /// Points become an output under their node's name, unless they take over one that they are
    /// joined with.
    fn name_points(&mut self, name: &str, plan: &Plan) -> Result<()> {
        let node = self.node(name)?;
        if plan.role(&Source::Node(Wire::to(name))) != Role::Points {
            return Ok(());
        }
        let joined = node
            .kind
            .main_input()
            .and_then(|input| node.wire(&input.name))
            .filter(|_| !node.kind.form.reads_slope());
        let taken = self
            .outputs
            .iter()
            .find(|(_, wire)| Some(*wire) == joined)
            .map(|(output, _)| output.clone());
        match taken.or(self.output(name).is_none().then(|| name.into())) {
            Some(output) => self.set_output(&output, name),
            None => Ok(()),
        }
    }

    /// Two scatters with one seed would stand on the same spots.
    fn scatter_elsewhere(&mut self, name: &str) -> Result<()> {
        let kind = self.node(name)?.kind;
        let Some(seed) = kind.input_of_type(InputType::Seed).filter(|_| kind.placement.is_some())
        else {
            return Ok(());
        };
        let others = self.nodes.iter().filter(|(other, node)| *other != name && node.kind == kind);
        let taken: Vec<_> = others.filter_map(|(_, node)| node.value(seed).as_number()).collect();
        match (0..).map(f64::from).find(|seed| !taken.contains(seed)) {
            Some(free) if !taken.is_empty() => self.set(name, &seed.name, free),
            _ => Ok(()),
        }
    }

    /// The first water and the first colour become outputs, or they would vanish from view with the
    /// selection.
    fn adopt_outputs(&mut self, name: &str) -> Result<()> {
        let kind = self.node(name)?.kind;
        if self.node(name)?.wires().next().is_none() {
            return Ok(());
        }
        let with_role = |role| kind.outputs.iter().find(|output| output.default_role() == role);
        let Some((output, graph_output)) =
            [Role::WaterLevel, Role::Water, Role::Layers, Role::Color]
                .into_iter()
                .find_map(|role| with_role(role).zip(output_for(role)))
        else {
            return Ok(());
        };
        let own = format!("{name}.{}", output.name);
        match (self.output(graph_output).map(|(_, wire)| wire.to_string()), &output.bypass) {
            (None, _) if output.default_role() == Role::Layers => {
                // Its colour is the one that its weights stand for, so it replaces any other.
                let color = with_role(Role::Color).zip(output_for(Role::Color));
                self.set_output(graph_output, name)?;
                color.map_or(Ok(()), |(own, output)| {
                    self.set_output(
                        self.output(output).map_or(output, |(spelt, _)| spelt).to_owned().as_str(),
                        &format!("{name}.{}", own.name),
                    )
                })
            }
            (None, _) => self.set_output(graph_output, &own),
            (Some(known), Bypass::Passes(input)) if output.default_role() == Role::WaterLevel => {
                self.join_water((name, &kind.input(*input).name), &own, &known, graph_output)
            }
            _ => Ok(()),
        }
    }

    /// Puts a node's water, `own`, in the chain that ends in `known`: after it, or else before the
    /// nodes that read this one.
    fn join_water(
        &mut self,
        (name, input): (&str, &str),
        own: &str,
        known: &str,
        graph_output: &str,
    ) -> Result<()> {
        if self.connect(known, name, input).is_ok() {
            return self.set_output(graph_output, own);
        }
        let mut later = Wire::parse(known).node;
        while let Some(socket) = self
            .node(&later)?
            .kind
            .inputs
            .iter()
            .find(|input| input.wants == Some(Role::WaterLevel))
        {
            let earlier = self.node(&later)?.wire(&socket.name).cloned();
            match earlier {
                Some(earlier) if self.connect(&earlier.to_string(), name, input).is_err() => {
                    later = earlier.node
                }
                _ => return self.connect(own, &later, &socket.name),
            }
        }
        Ok(())
    }
}
