//! Every node's sockets: what it takes, what it gives, and what it passes on when it is switched
//! off.
//!
//! They depend on no step, so they are known even for a node that is faulty or bypassed.

use std::collections::HashMap;

use orogen_base::names;
use orogen_base::values::{Invalid, Material, Signal, Wire};
use orogen_kinds::PARAMETER;
use orogen_nodes::{Bypass, Form, Input, InputType, Role};

use super::Assets;
use super::interface::{Interface, Interfaces, Traced};
use crate::document::{ARGUMENT_PREFIX, Graph, Node, find_output};

/// An entry that a node's `inputs` map can have.
#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    /// Where the node stores it, as the node itself spells it.
    pub key: String,
    pub input: Input,
}

/// One output of one node.
#[derive(Clone, Debug, PartialEq)]
pub struct Port {
    pub name: String,
    pub former_names: Vec<String>,
    pub help: &'static str,
    pub role: Role,
    /// An input is named by where the node stores it.
    pub bypass: Bypass<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ports {
    pub arguments: Vec<Argument>,
    pub outputs: Vec<Port>,
    /// Whether the node, or any in its preset, follows a route.
    pub has_route: bool,
}

impl Ports {
    /// The index of the output that `wire` names.
    pub fn find(&self, wire: &Wire) -> Result<usize, Invalid> {
        find_output(self.outputs.iter().map(|port| port.name.as_str()), wire).or_else(|unknown| {
            let former = self.outputs.iter().map(|port| &port.former_names);
            wire.output.as_ref().and_then(|name| formerly_called(name, former)).ok_or(unknown)
        })
    }

    pub fn output(&self, wire: &Wire) -> Option<&Port> {
        self.find(wire).ok().map(|index| &self.outputs[index])
    }

    /// The index of the argument that an entry of the `inputs` map means.
    pub fn find_argument(&self, written: &str) -> Option<usize> {
        names::position(self.arguments.iter().map(|argument| argument.input.name.as_str()), written)
            .or_else(|| {
                formerly_called(written, self.arguments.iter().map(|own| &own.input.former_names))
            })
    }

    fn with_arguments(node: &Node, inputs: Vec<Input>) -> Self {
        let argument =
            |input: Input| Argument { key: format!("{ARGUMENT_PREFIX}{}", input.name), input };
        let mut ports =
            Self { arguments: inputs.into_iter().map(argument).collect(), ..Self::default() };
        for (written, _) in node.arguments() {
            if let Some(index) = ports.find_argument(written)
                && !node.values.contains_key(&ports.arguments[index].key)
            {
                ports.arguments[index].key = format!("{ARGUMENT_PREFIX}{written}");
            }
        }
        ports
    }
}

fn formerly_called<'a>(
    name: &str,
    mut all: impl Iterator<Item = &'a Vec<String>>,
) -> Option<usize> {
    all.position(|former| former.iter().any(|own| names::same_keyword(own, name)))
}

impl Graph {
    pub(crate) fn all_ports(&self, assets: &mut Assets) -> HashMap<String, Ports> {
        of_graph(self, assets, &mut Interfaces::default())
    }
}

/// The ports of each of the graph's nodes. A Preset that cannot be read has none.
pub fn of_graph(
    graph: &Graph,
    assets: &mut Assets,
    interfaces: &mut Interfaces,
) -> HashMap<String, Ports> {
    let mut all: HashMap<String, Ports> = HashMap::with_capacity(graph.nodes.len());
    for (name, node) in graph.sorted().into_iter().filter_map(|index| graph.nodes.get_index(index))
    {
        let wired = |key: &str| {
            node.wire(key)
                .map(|wire| all[&wire.node].output(wire).map_or(Role::Height, |port| port.role))
        };
        // A measure that stands for the ground when it is switched off, as a lake's level does, is
        // a height too.
        let given = |key: &str| match node.wire(key).and_then(|wire| all[&wire.node].output(wire)) {
            Some(Port { role: Role::Measure, bypass: Bypass::Passes(_), .. }) => Some(Role::Height),
            _ => wired(key),
        };
        let ports = match node.kind.form {
            Form::Preset => match interfaces.of(&graph.origin, node, assets) {
                Some(interface) => of_preset(node, &interface, given),
                None => Ports::default(),
            },
            Form::Custom => {
                let inputs = assets
                    .custom(&graph.origin, node)
                    .map_or_else(|_| Vec::new(), |function| function.inputs());
                of_custom(node, inputs, given)
            }
            Form::Stack { .. } => Ports {
                outputs: declared_outputs(node, wired),
                ..Ports::with_arguments(node, masks_of(node.materials()))
            },
            _ => Ports {
                arguments: Vec::new(),
                outputs: declared_outputs(node, wired),
                has_route: node.kind.input_of_type(InputType::Route).is_some(),
            },
        };
        all.insert(name.clone(), ports);
    }
    all
}

fn masks_of(stack: &[Material]) -> Vec<Input> {
    let help = |index| {
        if index == 0 {
            "Where the base comes back through all the others."
        } else {
            "Where it lies, besides where its own rules put it."
        }
    };
    stack
        .iter()
        .enumerate()
        .map(|(index, material)| {
            Input::fraction(&material.name, 0.0, help(index)).prominent().wants(Role::Mask).build()
        })
        .collect()
}

/// `wired` gives the role of what an input reads, if it is wired.
fn declared_outputs(node: &Node, wired: impl Fn(&str) -> Option<Role>) -> Vec<Port> {
    let key = |input| &node.kind.input(input).name;
    let meant =
        (node.kind.form == Form::Parameter).then(|| PARAMETER.meaning.of(node).role()).flatten();
    let ports = node.kind.outputs.iter().map(|output| Port {
        name: output.name.into(),
        former_names: Vec::new(),
        help: output.help,
        role: meant.unwrap_or_else(|| output.role(node, |input| wired(key(input)))),
        bypass: match &output.bypass {
            Bypass::Passes(input) => Bypass::Passes(key(*input).clone()),
            Bypass::Gives(value) => Bypass::Gives(value.clone()),
        },
    });
    ports.collect()
}

/// Code cannot say what it reworks, so it passes on the first terrain that is wired in, or else the
/// first wire.
fn of_custom(node: &Node, inputs: Vec<Input>, wired: impl Fn(&str) -> Option<Role>) -> Ports {
    let mut ports =
        Ports { outputs: declared_outputs(node, &wired), ..Ports::with_arguments(node, inputs) };
    let keys = || ports.arguments.iter().map(|argument| &argument.key);
    let main = keys()
        .find(|key| wired(key) == Some(Role::Height))
        .or_else(|| keys().find(|key| wired(key).is_some()));
    if let Some(key) = main {
        ports.outputs[0].bypass = Bypass::Passes(key.clone());
    }
    ports
}

/// An output passes on the input that it reworks. An input with a range is a knob, so it is the
/// last resort.
fn of_preset(node: &Node, interface: &Interface, wired: impl Fn(&str) -> Option<Role>) -> Ports {
    let mut ports = Ports {
        has_route: interface.has_route,
        ..Ports::with_arguments(node, interface.inputs.clone())
    };
    let is_wired = |argument: &&Argument| wired(&argument.key).is_some();
    let has_height = |argument: &&Argument| wired(&argument.key) == Some(Role::Height);
    let ground =
        ports.arguments.iter().filter(has_height).find(|argument| argument.input.prominent);
    // A first input that can go below zero may be a ground, for all its range.
    let first =
        ports.arguments.first().filter(has_height).filter(|first| first.input.ranges.hard.0 < 0.0);
    for (index, output) in interface.outputs.iter().enumerate() {
        let (reworked, nothing) = match &output.traced {
            Traced::Input(input) => (Some(&ports.arguments[*input]), output.role.nothing()),
            Traced::Nothing(value) => (None, value.clone()),
        };
        let is_the_terrain =
            index == 0 && output.role.signal() == Signal::Number && output.role != Role::Mask;
        let (ground, first) = if is_the_terrain { (ground, first) } else { (None, None) };
        let socket = reworked
            .filter(|argument| argument.input.prominent && node.values.contains_key(&argument.key));
        let passed =
            socket.filter(is_wired).or(ground).or(socket).or(reworked.filter(is_wired)).or(first);
        let bypass =
            passed.map_or(Bypass::Gives(nothing), |argument| Bypass::Passes(argument.key.clone()));
        ports.outputs.push(Port {
            name: output.name.clone(),
            former_names: output.former_names.clone(),
            help: "",
            role: output.role,
            bypass,
        });
    }
    ports
}
