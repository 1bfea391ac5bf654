//! Going through a graph's nodes, sources first, and settling what each input receives.

use std::collections::HashMap;
use std::fmt::Display;
use std::sync::Arc;

use orogen_base::error::Diagnostic;
use orogen_base::values::{Invalid, Value, Wire};
use orogen_base::{limits, names};
use orogen_kinds::PARAMETER;
use orogen_nodes::{Bypass, Form, Input, InputType, Role, knob_number};

use super::drawn_map::SettledMap;
use super::interface::Interfaces;
use super::joints::Joints;
use super::make_step::Depth;
use super::{
    Arg, Assets, Blocked, Plan, Planned, PlannedNode, PlannedOutput, Ports, Step, cues, ports,
    used_files,
};
use crate::document::{ARGUMENT_PREFIX, Face, Graph, Location, Node, Origin};

pub fn plan(graph: &Graph, including: Vec<Origin>, joints: Joints, assets: &mut Assets) -> Plan {
    let mut planner = Planner {
        assets,
        interfaces: Interfaces::default(),
        root: graph,
        steps: Vec::new(),
        depths: Vec::new(),
        problems: Vec::new(),
        warnings: Vec::new(),
        maps: Vec::new(),
        including,
        joints,
        nodes_seen: 0,
    };
    let mut scope = Scope::new(graph);
    planner.plan_nodes(&mut scope);
    let output = |(name, wire): (&String, &Wire)| PlannedOutput {
        name: name.clone(),
        former_names: graph.former_names_of(Face::Output, name),
        role: scope.nodes[&wire.node].ports.output(wire).map_or(Role::Height, |port| port.role),
        field: planner.follow(&scope, wire, &Location::Output(name.clone())),
    };
    let outputs = graph.outputs.iter().map(output).collect();
    if !planner.maps.is_empty() {
        planner.assets.maps.clone_from(&planner.maps);
    }
    let mut plan = Plan {
        world: graph.world,
        georeference: graph.georeference.as_ref().map(|own| own.extended(&graph.world)),
        steps: planner.steps,
        nodes: scope.nodes,
        outputs,
        problems: planner.problems,
        warnings: planner.warnings,
        maps: planner.maps,
        locks: Vec::new(),
        file: graph.origin.label(),
        used_files: used_files::of(graph, planner.assets),
    };
    plan.warnings.extend(plan.cautions());
    plan
}

/// One graph being planned: the user's own, or one use of a preset.
pub(super) struct Scope<'a> {
    pub graph: &'a Graph,
    nodes: HashMap<String, PlannedNode>,
    /// For a preset: the node in the user's own graph that brought it in.
    pub owner: Option<&'a str>,
    pub label_prefix: String,
    pub arguments: HashMap<String, Planned>,
    pub seed: u32,
    pub route: Option<Value>,
}

impl<'a> Scope<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            nodes: HashMap::new(),
            owner: None,
            label_prefix: String::new(),
            arguments: HashMap::new(),
            seed: 0,
            route: None,
        }
    }
}

/// The node being planned.
#[derive(Clone, Copy)]
pub(super) struct Current<'a> {
    pub scope: &'a Scope<'a>,
    pub name: &'a str,
    pub node: &'a Node,
    pub ports: &'a Ports,
}

pub(super) struct Planner<'a> {
    pub assets: &'a mut Assets,
    interfaces: Interfaces,
    pub root: &'a Graph,
    pub steps: Vec<Step>,
    pub depths: Vec<Depth>,
    problems: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub maps: Vec<Arc<SettledMap>>,
    /// The chain of graphs that leads to the one being planned.
    pub including: Vec<Origin>,
    pub nodes_seen: usize,
    pub joints: Joints,
}

impl Planner<'_> {
    pub fn plan_nodes(&mut self, scope: &mut Scope) {
        let graph = scope.graph;
        let mut all_ports = ports::of_graph(graph, self.assets, &mut self.interfaces);
        for (name, node) in
            graph.sorted().into_iter().filter_map(|index| graph.nodes.get_index(index))
        {
            let Some(ports) = all_ports.remove(name) else { continue };
            let current = Current { scope, name, node, ports: &ports };
            let fields = match node.kind.form {
                Form::Preset => self.inline(current),
                Form::Parameter => self.parameter(current),
                Form::Map => self.drawn_map(current),
                _ => self.make_step(current),
            };
            scope.nodes.insert(name.clone(), PlannedNode { ports, fields });
        }
    }

    /// Records a problem. One inside a preset is blamed on the node that uses the preset.
    pub fn fail(&mut self, scope: &Scope, location: &Location, cause: impl Display) -> Blocked {
        let mut problem = scope.graph.diagnostic(location, cause);
        if let Some(owner) = scope.owner {
            problem =
                self.root.diagnostic(&Location::Node(owner.into()), format!("in preset {problem}"));
        }
        let known = self.problems.iter().position(|known| *known == problem);
        if known.is_none() && self.problems.len() < limits::DIAGNOSTICS {
            self.problems.push(problem);
        }
        Blocked(known.unwrap_or(self.problems.len() - 1))
    }

    /// Records a problem with the input that the node stores under `key`.
    pub fn fail_input(&mut self, current: Current, key: &str, cause: impl Display) -> Blocked {
        self.fail(current.scope, &Location::input(current.name, key), cause)
    }

    pub fn follow(&mut self, scope: &Scope, wire: &Wire, location: &Location) -> Planned {
        let source = &scope.nodes[&wire.node];
        let fields = source.fields.as_ref().map_err(|blocked| *blocked)?;
        let output =
            source.ports.find(wire).map_err(|invalid| self.fail(scope, location, invalid))?;
        fields[output].clone()
    }

    /// What `input` receives; `key` is where the node stores it.
    pub fn receive(&mut self, current: Current, key: &str, input: &Input) -> Planned {
        let scope = current.scope;
        let wire = match current.node.values.get(key).unwrap_or(&input.default) {
            Value::Wire(wire) => wire,
            Value::Number(seed) if input.ty == InputType::Seed => {
                return Ok(Arg::Fixed(Value::Number(
                    (*seed as u32).wrapping_add(scope.seed).into(),
                )));
            }
            value if input.ty == InputType::Route => {
                return Ok(Arg::Fixed(scope.route.as_ref().unwrap_or(value).clone()));
            }
            _ if input.ty == InputType::Materials => {
                return Ok(Arg::Fixed(Value::Materials(current.node.materials().to_vec())));
            }
            _ if let Some(cued) = self.cued(current, key, input)? => return Ok(cued),
            value if input.follows_sea && !current.node.values.contains_key(key) => {
                return Ok(Arg::Fixed(
                    self.root.world.sea_level.map_or(value.clone(), Value::Number),
                ));
            }
            value => return Ok(Arg::Fixed(value.clone())),
        };
        let field = self.follow(scope, wire, &Location::input(current.name, key))?;
        match (field.signal(&self.steps), input.signal(), &field) {
            (.., Arg::Fixed(Value::Number(number))) if input.takes_only_a_knob() => {
                let source = &*scope.graph.nodes[&wire.node];
                let is_a_knob = source.kind.form == Form::Parameter;
                let options = if is_a_knob { PARAMETER.options.of(source) } else { &[] };
                let value = input.set_by_knob(*number, options);
                let value = value.map_err(|invalid| self.fail_input(current, key, invalid))?;
                // What a preset is given may be what it gives when it is bypassed.
                let number = knob_number(&value, &input.options).ok().flatten();
                Ok(Arg::Fixed(number.filter(|_| key != input.name).map_or(value, Value::Number)))
            }
            _ if input.takes_only_a_knob() => {
                Err(self.fail_input(current, key, input.not_wireable()))
            }
            (gives, Some(takes), _) if !input.takes(gives) => Err(self.fail_input(
                current,
                key,
                Invalid::WrongSignal { wire: wire.clone(), gives, takes },
            )),
            (.., Arg::Fixed(Value::Number(number))) if key == input.name => {
                Ok(Arg::Fixed(Value::Number(input.clamp(*number))))
            }
            (.., Arg::Fixed(Value::Shapes(shapes))) if let InputType::Shapes(kinds) = input.ty => {
                let read = shapes.iter().filter(|shape| kinds.contains(&shape.kind)).cloned();
                Ok(Arg::Fixed(Value::Shapes(Arc::new(read.collect()))))
            }
            _ => Ok(field),
        }
    }

    /// What an input that takes a cue receives from along the node's ground, if it is not set.
    fn cued(&mut self, current: Current, key: &str, input: &Input) -> Result<Option<Arg>, Blocked> {
        let (Some(cue), Some(main), false) =
            (input.cue, current.node.kind.main_input(), current.node.values.contains_key(key))
        else {
            return Ok(None);
        };
        let ground = self.receive(current, &main.name, main)?;
        Ok(cues::find(&self.steps, &ground, cue))
    }

    /// Checks each entry of the node's `inputs` map against what its preset, its code or its stack
    /// declares.
    pub fn check_arguments(&mut self, current: Current) -> Result<(), Blocked> {
        let declared = &current.ports.arguments;
        let mut checked = Ok(());
        for (written, value) in current.node.arguments() {
            let key = format!("{ARGUMENT_PREFIX}{written}");
            let verdict = match current.ports.find_argument(written).map(|index| &declared[index]) {
                None => Err(names::unknown(
                    if current.node.materials().is_empty() { "input" } else { "material" },
                    written,
                    declared.iter().map(|each| each.input.name.as_str()),
                )
                .into()),
                Some(argument) if argument.key != key => {
                    Err(Invalid::Repeated(argument.input.name.clone()))
                }
                Some(argument) => argument.input.check(value),
            };
            checked =
                checked.and(verdict.map_err(|invalid| self.fail_input(current, &key, invalid)));
        }
        checked
    }

    /// What each output gives while the node is bypassed.
    pub fn bypass(&mut self, current: Current) -> Vec<Planned> {
        let declared = current.node.kind.inputs.iter().map(|input| (&input.name, input));
        let inputs = declared
            .chain(current.ports.arguments.iter().map(|argument| (&argument.key, &argument.input)));
        let field = |bypass: &Bypass<String>| match bypass {
            Bypass::Gives(value) => Ok(Arg::Fixed(value.clone())),
            Bypass::Passes(key) => match inputs.clone().find(|(each, _)| *each == key) {
                Some((_, input)) => self.receive(current, key, input),
                None => unreachable!("a port passes on one of its node's own inputs"),
            },
        };
        current.ports.outputs.iter().map(|port| &port.bypass).map(field).collect()
    }
}
