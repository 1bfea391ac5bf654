//! What a preset looks like from outside.

use std::collections::HashMap;
use std::sync::Arc;

use orogen_base::limits;
use orogen_base::values::{Value, Wire};
use orogen_kinds::PRESET;
use orogen_nodes::{Bypass, Form, Input, Role};

use super::ports::Ports;
use super::{Assets, knobs, ports};
use crate::document::{Face, Graph, Node, Origin, role_of_output};

pub struct Interface {
    /// What its Input nodes declare, in file order.
    pub inputs: Vec<Input>,
    /// The main one first.
    pub outputs: Vec<InterfaceOutput>,
    pub has_route: bool,
}

pub struct InterfaceOutput {
    pub name: String,
    pub former_names: Vec<String>,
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
    /// By its file and its scale. `None` while it is being worked out, so that a preset that
    /// includes itself ends.
    known: HashMap<(Origin, u64), Option<Arc<Interface>>>,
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
        let key = (preset.origin.clone(), PRESET.scale.of(node).unwrap_or(1.0).to_bits());
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        if self.depth > limits::PRESET_DEPTH {
            return None;
        }
        self.known.insert(key.clone(), None);
        self.depth += 1;
        let interface = Arc::new(Interface::new(&preset, &ports::of_graph(&preset, assets, self)));
        self.depth -= 1;
        self.known.insert(key, Some(interface.clone()));
        Some(interface)
    }
}

impl Interface {
    fn new(preset: &Graph, ports: &HashMap<String, Ports>) -> Self {
        let declared = |(name, _)| knobs::declared(preset, name, ports[name].outputs[0].role);
        let inputs: Vec<_> = preset.knobs().map(declared).collect();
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
                former_names: preset.former_names_of(Face::Output, name),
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
