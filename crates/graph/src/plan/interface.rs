//! What a preset looks like from outside.

use std::collections::HashMap;
use std::sync::Arc;

use orogen_base::limits;
use orogen_base::values::{ANY, Rgb, Value, Wire};
use orogen_kinds::PARAMETER;
use orogen_nodes::{Bypass, Form, Growth, HasInputs, Input, InputType, Role, Unit};

use super::ports::Ports;
use super::{Assets, ports};
use crate::document::{Graph, Node, Origin, role_of_output};

pub struct Interface {
    /// What its Input nodes declare, in file order.
    pub inputs: Vec<Input>,
    /// The main one first.
    pub outputs: Vec<InterfaceOutput>,
    pub has_route: bool,
}

pub struct InterfaceOutput {
    pub name: String,
    pub role: Role,
    pub traced: Traced,
}

/// What an output comes to if every node in the preset is bypassed.
pub enum Traced {
    /// An index into [`Interface::inputs`].
    Input(usize),
    Nothing(Value),
}

/// Works each preset's interface out once.
#[derive(Default)]
pub struct Interfaces {
    /// `None` while it is being worked out, so that a preset that includes itself ends.
    known: HashMap<Origin, Option<Arc<Interface>>>,
    depth: usize,
}

impl Interfaces {
    /// That of a Preset node in a graph from `user`, if it can be read.
    pub fn of(
        &mut self,
        user: &Origin,
        node: &Node,
        assets: &mut Assets,
    ) -> Option<Arc<Interface>> {
        let preset = assets.preset(user, node).ok()?;
        if let Some(known) = self.known.get(&preset.origin) {
            return known.clone();
        }
        if self.depth > limits::PRESET_DEPTH {
            return None;
        }
        self.known.insert(preset.origin.clone(), None);
        self.depth += 1;
        let interface = Arc::new(Interface::new(&preset, &ports::of_graph(&preset, assets, self)));
        self.depth -= 1;
        self.known.insert(preset.origin.clone(), Some(interface.clone()));
        Some(interface)
    }
}

impl Interface {
    fn new(preset: &Graph, ports: &HashMap<String, Ports>) -> Self {
        let parameters = preset.nodes.iter().filter(|(_, node)| node.kind.form == Form::Parameter);
        let inputs: Vec<_> = parameters
            .map(|(name, node)| like_its_readers(declared_input(name, node, &ports[name]), preset))
            .collect();
        let main = preset.main_output().map(|(name, _)| name);
        let mut outputs: Vec<_> = preset.outputs.iter().collect();
        outputs.sort_by_key(|(name, _)| Some(*name) != main);
        let describe = |(name, wire): (&String, &Wire)| {
            let own = ports[&wire.node].output(wire).map_or(Role::Height, |port| port.role);
            // Arithmetic could give anything, so there the name says more. A height that is called
            // water_level stays a height, as it was before there were levels.
            let named = role_of_output(name).filter(|named| {
                own == Role::Height && named.signal() == own.signal() && *named != Role::WaterLevel
            });
            let role = named.unwrap_or(own);
            InterfaceOutput {
                name: name.clone(),
                role,
                traced: trace(preset, ports, &inputs, wire, role),
            }
        };
        let outputs = outputs.into_iter().map(describe).collect();
        Self { inputs, outputs, has_route: ports.values().any(|ports| ports.has_route) }
    }
}

fn trace(
    preset: &Graph,
    ports: &HashMap<String, Ports>,
    inputs: &[Input],
    start: &Wire,
    role: Role,
) -> Traced {
    let bypass = |wire: &Wire| ports[&wire.node].output(wire).map(|port| &port.bypass);
    if let Some(Bypass::Gives(value)) = bypass(start) {
        return Traced::Nothing(value.clone());
    }
    let upstream = |wire: &&Wire| match bypass(wire)? {
        Bypass::Passes(key) => preset.nodes[&wire.node].wire(key),
        Bypass::Gives(_) => None,
    };
    let parameter = std::iter::successors(Some(start), upstream)
        .find(|wire| preset.nodes[&wire.node].kind.form == Form::Parameter);
    match parameter.and_then(|wire| inputs.iter().position(|input| input.name == wire.node)) {
        Some(index) => Traced::Input(index),
        None => Traced::Nothing(role.nothing()),
    }
}

/// A knob that sets a whole number is one, and one that sets a distance over the ground grows with
/// the world as that does.
fn like_its_readers(mut knob: Input, preset: &Graph) -> Input {
    for node in preset.nodes.values() {
        for (key, _) in node.wires().filter(|(_, wire)| wire.node == knob.name) {
            let reader = node.input_at(key);
            if reader.takes_only_a_knob() && knob.ty == InputType::Number {
                knob.ty = InputType::Count;
            } else if reader.guidance.growth == Growth::Across && knob.unit == Unit::Metres {
                knob.guidance.growth = Growth::Across;
            }
        }
    }
    knob
}

/// The bounds that an Input node declares.
pub fn bounds(node: &Node) -> (f64, f64) {
    (PARAMETER.min.of(node).unwrap_or(ANY.0), PARAMETER.max.of(node).unwrap_or(ANY.1))
}

fn declared_input(name: &str, node: &Node, ports: &Ports) -> Input {
    if ports.outputs[0].role == Role::Color {
        let input = Input::color(name, Rgb::hex(0x80_8080), PARAMETER.help.of(node)).build();
        return Input {
            default: node.fixed(PARAMETER.default.id).cloned().unwrap_or(input.default.clone()),
            ..input
        };
    }
    let default = PARAMETER.default.of(node).unwrap_or(0.0);
    let (min, max) = bounds(node);
    let max = max.max(min);
    let span = 4.0 * default.abs().max(0.25);
    let first = if min > ANY.0 { min } else { (-span).min(max - span) };
    let last = if max < ANY.1 { max } else { span.max(min + span) };
    let mut input = Input::number(name, default, PARAMETER.help.of(node))
        .range(min, max)
        .slider(first, last)
        .unit(PARAMETER.unit.of(node))
        .build();
    input.ranges.logarithmic = min > 0.0 && max > 50.0 * min;
    // An input with no range is meant to be given a field.
    input.prominent = (min, max) == ANY;
    input
}
