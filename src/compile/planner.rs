//! A [`Graph`] in, a [`Plan`] out.

use std::collections::HashMap;
use std::sync::Arc;

use super::assets::identity;
use super::import::ImportedFile;
use super::plan::{self, Arg, Blocked, Link, Plan, PlannedNode, Ports, Step, StepId};
use super::{Assets, Digest};
use crate::document::{
    ARGUMENT_PREFIX, Graph, HEIGHT_OUTPUT, Node, Origin, Place, Value, Wire, find_output, signal_mismatch,
};
use crate::error::Diagnostic;
use crate::nodes::{ANY, Form, Input, InputType, Output, Preparation, Reader, Signal, Unit};
use crate::{limits, names};

pub fn plan(graph: &Graph, assets: &mut Assets) -> Plan {
    let mut planner = Planner {
        assets,
        root: graph,
        steps: Vec::new(),
        depths: Vec::new(),
        problems: Vec::new(),
        warnings: Vec::new(),
        including: vec![identity(&graph.origin)],
        nodes_seen: 0,
    };
    let mut scope = Scope::new(graph);
    planner.plan_nodes(&mut scope);
    let outputs = graph
        .outputs
        .iter()
        .map(|(name, wire)| (name.clone(), planner.follow(&scope, wire, &Place::Output(name.clone()))))
        .collect();
    Plan {
        world: graph.world,
        steps: planner.steps,
        nodes: scope.nodes,
        outputs,
        problems: planner.problems,
        warnings: planner.warnings,
        file: graph.origin.label(),
    }
}

/// One graph being planned: the user's own, or one use of a preset.
struct Scope<'a> {
    graph: &'a Graph,
    nodes: HashMap<String, PlannedNode>,
    /// For a preset: the node in the user's own graph that brought it in.
    owner: Option<&'a str>,
    label_prefix: String,
    arguments: HashMap<String, Arg>,
    seed: u32,
    route: Option<Value>,
}

impl<'a> Scope<'a> {
    fn new(graph: &'a Graph) -> Self {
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

/// The longest chains of moves and of preparations that end at a step.
#[derive(Clone, Copy, Default)]
struct Depth {
    moves: u32,
    prepares: u32,
}

struct Planner<'a> {
    assets: &'a mut Assets,
    root: &'a Graph,
    steps: Vec<Step>,
    depths: Vec<Depth>,
    problems: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// The chain of graphs that leads to the one being planned.
    including: Vec<Origin>,
    nodes_seen: usize,
}

impl Planner<'_> {
    fn plan_nodes(&mut self, scope: &mut Scope) {
        let graph = scope.graph;
        for (name, node) in graph.sorted().into_iter().filter_map(|index| graph.nodes.get_index(index)) {
            let mut ports = Ports { outputs: node.kind.outputs.clone(), ..Ports::default() };
            let fields = match node.kind.form {
                Form::Preset => self.preset(scope, name, node, &mut ports),
                Form::Parameter => self.parameter(scope, name, node),
                _ => self.step(scope, name, node, &mut ports),
            };
            scope.nodes.insert(name.clone(), PlannedNode { ports, fields });
        }
    }

    /// Records a problem. One inside a preset is blamed on the node that uses the preset.
    fn fail(&mut self, scope: &Scope, place: &Place, message: impl Into<String>) -> Blocked {
        let mut problem = scope.graph.diagnostic(place, message);
        if let Some(owner) = scope.owner {
            problem = self.root.diagnostic(&Place::Node(owner.into()), format!("in preset {problem}"));
        }
        let known = self.problems.iter().position(|known| *known == problem);
        if known.is_none() && self.problems.len() < limits::DIAGNOSTICS {
            self.problems.push(problem);
        }
        Blocked(known.unwrap_or(self.problems.len() - 1))
    }

    fn follow(&mut self, scope: &Scope, wire: &Wire, place: &Place) -> Result<Arg, Blocked> {
        let source = &scope.nodes[&wire.node];
        let fields = source.fields.as_ref().map_err(|blocked| *blocked)?;
        let output = find_output(&source.ports.outputs, wire).map_err(|message| self.fail(scope, place, message))?;
        Ok(fields[output].clone())
    }

    /// What `input` receives; `key` is where the node stores it.
    fn receive(
        &mut self,
        scope: &Scope,
        (name, node): (&str, &Node),
        key: &str,
        input: &Input,
    ) -> Result<Arg, Blocked> {
        let wire = match node.values.get(key).unwrap_or(&input.default) {
            Value::Wire(wire) => wire,
            Value::Number(seed) if input.ty == InputType::Seed => {
                return Ok(Arg::Fixed(Value::Number((*seed as u32).wrapping_add(scope.seed).into())));
            }
            value if input.ty == InputType::Route => {
                return Ok(Arg::Fixed(scope.route.as_ref().unwrap_or(value).clone()));
            }
            value => return Ok(Arg::Fixed(value.clone())),
        };
        let place = Place::input(name, key);
        let field = self.follow(scope, wire, &place)?;
        match (plan::signal(&self.steps, &field), input.signal(), &field) {
            (gives, Some(takes), _) if gives != takes => {
                Err(self.fail(scope, &place, signal_mismatch(wire, gives, takes)))
            }
            (.., Arg::Fixed(Value::Number(number))) if key == input.name => {
                Ok(Arg::Fixed(Value::Number(input.clamp(*number))))
            }
            _ => Ok(field),
        }
    }

    /// What each of the `declared` entries of the node's `inputs` map receives, if the node sets it.
    fn arguments(
        &mut self,
        scope: &Scope,
        (name, node): (&str, &Node),
        declared: &[Input],
    ) -> Result<Vec<Option<Arg>>, Blocked> {
        let mut received = vec![None; declared.len()];
        let mut blocked = None;
        for (argument, value) in node.arguments() {
            let key = format!("{ARGUMENT_PREFIX}{argument}");
            let exact = declared.iter().position(|input| input.name == argument);
            let found = exact.or_else(|| declared.iter().position(|input| names::same_keyword(&input.name, argument)));
            let checked = match found {
                None => Err(names::unknown("input", argument, declared.iter().map(|input| input.name.as_str()))),
                Some(index) if received[index].is_some() => Err(format!("{} is given twice", declared[index].name)),
                Some(index) => declared[index].check(value).map(|()| index),
            };
            let result =
                checked.map_err(|message| self.fail(scope, &Place::input(name, &key), message)).and_then(|index| {
                    received[index] = Some(self.receive(scope, (name, node), &key, &declared[index])?);
                    Ok(())
                });
            blocked = blocked.or(result.err());
        }
        blocked.map_or(Ok(received), Err)
    }

    fn parameter(&mut self, scope: &Scope, name: &str, node: &Node) -> Result<Vec<Arg>, Blocked> {
        if node.number("min") > node.number("max") {
            return Err(self.fail(scope, &Place::input(name, "min"), "min is above max"));
        }
        match scope.arguments.get(name) {
            Some(given) if !node.bypass => Ok(vec![given.clone()]),
            _ => Ok(vec![self.receive(scope, (name, node), "default", &node.kind.inputs[0])?]),
        }
    }

    fn preset(&mut self, scope: &Scope, name: &str, node: &Node, ports: &mut Ports) -> Result<Vec<Arg>, Blocked> {
        let place = Place::input(name, "path");
        let preset = self
            .assets
            .preset(&scope.graph.origin, node.text("path"))
            .map_err(|message| self.fail(scope, &place, message))?;
        let mut outputs: Vec<_> = preset.outputs.iter().collect();
        outputs.sort_by_key(|(output, _)| *output != HEIGHT_OUTPUT);
        ports.arguments = declared_inputs(&preset);
        ports.outputs = outputs
            .iter()
            .map(|(name, _)| Output { name: (*name).clone(), help: "", signal: Signal::Number })
            .collect();

        let received = self.arguments(scope, (name, node), &ports.arguments)?;
        if node.bypass {
            return Ok(bypassed(main_argument(received), &ports.outputs));
        }
        self.check_nesting(&preset).map_err(|message| self.fail(scope, &place, message))?;
        let own_route = node.values.get("points").filter(|points| **points != Value::Points(Vec::new()));
        let mut inner = Scope {
            owner: Some(scope.owner.unwrap_or(name)),
            label_prefix: format!("{}{name}/", scope.label_prefix),
            arguments: ports
                .arguments
                .iter()
                .zip(received)
                .filter_map(|(input, arg)| Some((input.name.clone(), arg?)))
                .collect(),
            seed: scope.seed.wrapping_add(preset_seed_offset(node)),
            route: scope.route.clone().or(own_route.cloned()),
            ..Scope::new(&preset)
        };
        self.including.push(identity(&preset.origin));
        self.plan_nodes(&mut inner);
        self.including.pop();

        ports.has_path = preset.nodes.values().any(|node| node.kind.name == "Path")
            || inner.nodes.values().any(|node| node.ports.has_path);
        let fields = outputs.iter().map(|(output, wire)| self.follow(&inner, wire, &Place::Output((*output).clone())));
        let fields = fields.collect::<Result<Vec<_>, _>>()?;
        for (output, field) in ports.outputs.iter_mut().zip(&fields) {
            output.signal = plan::signal(&self.steps, field);
        }
        Ok(fields)
    }

    fn check_nesting(&mut self, preset: &Graph) -> Result<(), String> {
        let origin = identity(&preset.origin);
        if let Some(first) = self.including.iter().position(|including| *including == origin) {
            let file_name = |origin: &Origin| {
                origin.label().unwrap_or_default().file_name().unwrap_or_default().to_string_lossy().into_owned()
            };
            let chain: Vec<_> = self.including[first..].iter().chain([&origin]).map(file_name).collect();
            return Err(format!("the preset includes itself: {}", chain.join(" -> ")));
        }
        if self.including.len() > limits::PRESET_DEPTH {
            return Err(format!("presets are nested more than {} deep", limits::PRESET_DEPTH));
        }
        self.nodes_seen += preset.nodes.len();
        if self.root.nodes.len() + self.nodes_seen > limits::NODES {
            return Err(format!("with its presets inlined, the graph has more than {} nodes", limits::NODES));
        }
        Ok(())
    }

    fn step(&mut self, scope: &Scope, name: &str, node: &Node, ports: &mut Ports) -> Result<Vec<Arg>, Blocked> {
        let kind = node.kind;
        let mut custom = None;
        let mut arguments = Vec::new();
        if kind.form == Form::Custom {
            let function = self.assets.custom(&scope.graph.origin, node);
            let function =
                function.map_err(|(input, message)| self.fail(scope, &Place::input(name, input), message))?;
            ports.arguments = function.inputs();
            arguments = self.arguments(scope, (name, node), &ports.arguments)?;
            custom = Some(function);
        }
        if node.bypass {
            let main =
                kind.main_input().map(|input| self.receive(scope, (name, node), &input.name, input)).transpose()?;
            return Ok(bypassed(main.or(main_argument(arguments)), &kind.outputs));
        }

        let mut args = Vec::with_capacity(kind.inputs.len() + arguments.len());
        for input in &kind.inputs {
            args.push(match self.receive(scope, (name, node), &input.name, input)? {
                Arg::Fixed(Value::Number(seed)) if input.ty == InputType::Seed => {
                    Arg::Fixed(Value::Number(mixed_seed(self.root.world.seed, seed as u32).into()))
                }
                arg => arg,
            });
        }
        args.extend(arguments.into_iter().map(|arg| arg.unwrap_or(Arg::Fixed(Value::Number(0.0)))));

        let file = (kind.preparation == Some(Preparation::Import))
            .then(|| self.import(scope, name, node, &mut args))
            .transpose()?;

        let site = self.root.diagnostic(&Place::Node(scope.owner.unwrap_or(name).into()), "");
        let label = format!("{}{name}", scope.label_prefix);
        let step = Step {
            label,
            site,
            kind,
            args,
            custom,
            file,
            digest: Digest::default(),
            preparation_digest: Digest::default(),
        };
        let id = self.push(step).map_err(|message| self.fail(scope, &Place::Node(name.into()), message))?;
        Ok((0..kind.outputs.len()).map(|output| Arg::Link(Link { step: id, output })).collect())
    }

    /// Finds an Import's file, and settles what its `min` and `max` receive.
    fn import(
        &mut self,
        scope: &Scope,
        name: &str,
        node: &Node,
        args: &mut [Arg],
    ) -> Result<Arc<ImportedFile>, Blocked> {
        let place = Place::input(name, "path");
        let file =
            self.assets.import(&scope.graph.origin, node).map_err(|message| self.fail(scope, &place, message))?;
        let is_metres = file.is_metres(node.text("units"));
        for (input, arg) in node.kind.inputs.iter().zip(args) {
            let (unscaled, recorded) = match input.name.as_str() {
                "min" => (0.0, file.sidecar.min),
                "max" => (1.0, file.sidecar.max),
                _ => continue,
            };
            let recorded =
                recorded.filter(|_| file.header.full_scale.is_some() && !node.values.contains_key(&input.name));
            if let Some(number) = if is_metres { Some(unscaled) } else { recorded } {
                *arg = Arg::Fixed(Value::Number(input.clamp(number)));
            }
        }
        let mut warn = |message: &str| {
            self.warnings.push(scope.graph.diagnostic(&place, format!("{} {message}", file.path.display())))
        };
        if file.header.full_scale == Some(255.0) {
            warn("is 8-bit: it has only 256 heights, which will show as steps. Use a 16-bit file, or add a Blur");
        }
        if is_metres && (node.values.contains_key("min") || node.values.contains_key("max")) {
            warn("holds metres, so min and max are not used; set units to Range to use them");
        }
        Ok(file)
    }

    fn push(&mut self, mut step: Step) -> Result<StepId, String> {
        let kind = step.kind;
        let mut depth = Depth::default();
        step.digest = Digest::of(kind.name.as_bytes()).with_numbers(self.root.world.size);
        step.digest = step.custom.iter().fold(step.digest, |digest, custom| digest.with(custom.source.as_bytes()));
        step.digest = step.file.iter().fold(step.digest, |digest, file| digest.and(file.digest));
        step.preparation_digest = step.digest;
        for (index, arg) in step.args.iter().enumerate() {
            let reader = kind.reader(index);
            let digest = plan::digest_with(Digest::default(), &self.steps, arg);
            step.digest = step.digest.and(digest);
            if reader.feeds_preparation() {
                step.preparation_digest = step.preparation_digest.and(digest);
            }
            if let Some(upstream) = arg.link().map(|link| self.depths[link.step.0]) {
                let moves = if reader == Reader::Preparation { 0 } else { upstream.moves };
                depth.moves = depth.moves.max(moves + u32::from(reader == Reader::Elsewhere));
                depth.prepares = depth.prepares.max(upstream.prepares + u32::from(kind.preparation.is_some()));
            }
        }
        if depth.moves > limits::NESTED_MOVES {
            return Err(format!(
                "more than {} nodes in a row move their input, as Warp and Slope do",
                limits::NESTED_MOVES
            ));
        }
        if depth.prepares > limits::NESTED_PREPARES {
            return Err(format!("more than {} grid or brush nodes follow one another", limits::NESTED_PREPARES));
        }
        self.steps.push(step);
        self.depths.push(depth);
        Ok(StepId(self.steps.len() - 1))
    }
}

/// What a bypassed node gives: its main input from its first output, and nothing from the others.
fn bypassed(mut main: Option<Arg>, outputs: &[Output]) -> Vec<Arg> {
    outputs.iter().map(|_| main.take().unwrap_or(Arg::Fixed(Value::Number(0.0)))).collect()
}

/// A Preset's or Custom's main input is the first that is wired.
fn main_argument(received: Vec<Option<Arg>>) -> Option<Arg> {
    received.into_iter().flatten().find(|arg| arg.link().is_some())
}

/// What a Preset node adds to the seed of every node in it.
pub fn preset_seed_offset(node: &Node) -> u32 {
    (node.number("seed") as u32).wrapping_mul(1009)
}

/// The inputs that a graph's Input nodes declare, in file order.
fn declared_inputs(preset: &Graph) -> Vec<Input> {
    let parameters = preset.nodes.iter().filter(|(_, node)| node.kind.form == Form::Parameter);
    let declare = |(name, node): (&String, &Arc<Node>)| {
        let (default, min) = (node.number("default"), node.number("min"));
        let max = node.number("max").max(min);
        let span = 4.0 * default.abs().max(0.25);
        let slider = (
            if min > ANY.0 { min } else { (-span).min(max - span) },
            if max < ANY.1 { max } else { span.max(min + span) },
        );
        let input = Input::number(name, default, node.text("help")).range(min, max).slider(slider.0, slider.1);
        let input = if min > 0.0 && max > 50.0 * min { input.logarithmic() } else { input };
        // An input with no range is meant to be given a field.
        Input { prominent: (min, max) == ANY, ..input.unit(Unit::named(node.text("unit"))) }
    };
    parameters.map(declare).collect()
}

/// The key that a node's noise starts from. Part of the file format.
fn mixed_seed(world: u32, node: u32) -> u32 {
    fn mix(mut v: u32) -> u32 {
        v = (v ^ (v >> 16)).wrapping_mul(0x7FEB_352D);
        v = (v ^ (v >> 15)).wrapping_mul(0x846C_A68B);
        v ^ (v >> 16)
    }
    mix(mix(world).wrapping_add(node).wrapping_add(0x9E37_79B9))
}
