//! A graph made ready to compile: presets inlined, defaults filled in, every wire resolved, and
//! every step after the steps that it reads.

use std::collections::HashMap;
use std::ops::Index;
use std::sync::Arc;

use super::custom::CustomFunction;
use super::import::ImportedFile;
use super::{Assets, Digest, planner};
use crate::document::{Graph, HEIGHT_OUTPUT, Value, Wire, World, find_output};
use crate::error::{Diagnostic, Error, Result};
use crate::names;
use crate::nodes::{Input, NodeKind, Output, Signal};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StepId(pub(super) usize);

/// One output of one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub step: StepId,
    pub output: usize,
}

/// What an input receives, and so also any field that can be evaluated.
#[derive(Clone, Debug, PartialEq)]
pub enum Arg {
    Fixed(Value),
    Link(Link),
}

impl Arg {
    pub fn link(&self) -> Option<Link> {
        match self {
            Self::Link(link) => Some(*link),
            Self::Fixed(_) => None,
        }
    }

    pub fn fixed(&self) -> Option<&Value> {
        match self {
            Self::Fixed(value) => Some(value),
            Self::Link(_) => None,
        }
    }
}

#[derive(Debug)]
pub struct Step {
    /// The node's name, after those of the presets that it is in: `mesa/top`.
    pub label: String,
    /// Points at the node in the user's own graph, with no message yet.
    pub(super) site: Diagnostic,
    pub kind: &'static NodeKind,
    /// One for each of the kind's inputs, then a Custom's arguments. Seeds are mixed with the world's.
    pub args: Vec<Arg>,
    pub(super) custom: Option<Arc<CustomFunction>>,
    pub file: Option<Arc<ImportedFile>>,
    /// Changes whenever the step's result can.
    pub digest: Digest,
    /// Changes only with what the step's preparation reads.
    pub preparation_digest: Digest,
}

impl Step {
    /// The named input's declaration and what it receives. The name must be one of the kind's.
    pub fn input(&self, name: &str) -> (&'static Input, &Arg) {
        let found = self.kind.inputs.iter().zip(&self.args).find(|(input, _)| input.name == name);
        found.unwrap_or_else(|| unreachable!("{} declares no input {name}", self.kind.name))
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        let inside = self.site.node.as_ref().filter(|node| **node != self.label);
        let message = inside.map_or_else(String::new, |_| format!("at {:?}: ", self.label)) + &message.into();
        Diagnostic { message, ..self.site.clone() }.into()
    }
}

/// A node's sockets beyond its kind's inputs. For a Preset or Custom they come from another file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ports {
    pub arguments: Vec<Input>,
    pub outputs: Vec<Output>,
    /// Whether a Preset holds a Path, and so has a use for `points`.
    pub has_path: bool,
}

/// An index into the plan's problems: the one that keeps a field from being evaluated.
#[derive(Clone, Copy, Debug)]
pub(super) struct Blocked(pub usize);

#[derive(Debug)]
pub(super) struct PlannedNode {
    pub ports: Ports,
    /// One for each output.
    pub fields: Result<Vec<Arg>, Blocked>,
}

/// Which field of a graph is meant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Source {
    /// The output called `height`, or else the first.
    #[default]
    Main,
    Output(String),
    Node(Wire),
}

/// A faulty node blocks only what is downstream of it, so the rest can still be previewed.
#[derive(Debug)]
pub struct Plan {
    pub world: World,
    pub(super) steps: Vec<Step>,
    pub(super) nodes: HashMap<String, PlannedNode>,
    pub(super) outputs: Vec<(String, Result<Arg, Blocked>)>,
    pub(super) problems: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) file: Option<std::path::PathBuf>,
}

impl Plan {
    pub fn new(graph: &Graph, assets: &mut Assets) -> Self {
        planner::plan(graph, assets)
    }

    pub fn problems(&self) -> &[Diagnostic] {
        &self.problems
    }

    /// Whether a field is best shown as a terrain of its own, rather than as a tint over one.
    pub fn is_height(&self, field: &Arg) -> bool {
        let Some(link) = field.link() else { return true };
        let step = &self[link.step];
        let is_small =
            |input| step.input(input).1.fixed().and_then(Value::as_number).is_some_and(|end| end.abs() <= 1.0);
        let is_unit_range =
            step.kind.preparation == Some(crate::nodes::Preparation::Range) && is_small("min") && is_small("max");
        step.kind.outputs[link.output].may_be_height() && !is_unit_range
    }

    pub fn imported_files(&self) -> impl Iterator<Item = &std::path::Path> {
        self.steps.iter().filter_map(|step| Some(step.file.as_ref()?.path.as_path()))
    }

    /// What works, but probably not as well as the user hopes.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub fn ports(&self, node: &str) -> Option<&Ports> {
        self.nodes.get(node).map(|planned| &planned.ports)
    }

    pub fn output_names(&self) -> impl Iterator<Item = &str> {
        self.outputs.iter().map(|(name, _)| name.as_str())
    }

    /// The name of the output that `source` means; `None` for a node, or if there is no such output.
    pub fn output_name(&self, source: &Source) -> Option<&str> {
        let named = |wanted: &str| {
            self.output_names()
                .find(|name| *name == wanted)
                .or_else(|| self.output_names().find(|name| name.eq_ignore_ascii_case(wanted)))
        };
        match source {
            Source::Main => named(HEIGHT_OUTPUT).or_else(|| self.output_names().next()),
            Source::Output(name) => named(name),
            Source::Node(_) => None,
        }
    }

    pub fn field(&self, source: &Source) -> Result<Arg> {
        let refuse = |message| Error::from(Diagnostic { file: self.file.clone(), ..Diagnostic::new(message) });
        let blocked = |Blocked(index): &Blocked| Error::from(self.problems[*index].clone());
        if let Source::Node(wire) = source {
            let node = self.nodes.get(&wire.node).ok_or_else(|| {
                let mut known: Vec<_> = self.nodes.keys().map(String::as_str).collect();
                known.sort_unstable();
                refuse(names::unknown("node", &wire.node, known))
            })?;
            let fields = node.fields.as_ref().map_err(blocked)?;
            return Ok(fields[find_output(&node.ports.outputs, wire).map_err(refuse)?].clone());
        }
        let name = self.output_name(source);
        match (self.outputs.iter().find(|(each, _)| Some(each.as_str()) == name), source) {
            (Some((_, field)), _) => field.as_ref().cloned().map_err(blocked),
            (None, Source::Output(name)) => Err(refuse(names::unknown("output", name, self.output_names()))),
            (None, _) => Err(refuse("the graph has no outputs; add one, as in outputs: {\"height\": \"NODE\"}".into())),
        }
    }

    pub fn signal(&self, field: &Arg) -> Signal {
        signal(&self.steps, field)
    }

    /// Equal digests mean equal values everywhere.
    pub fn digest(&self, field: &Arg) -> Digest {
        digest_with(Digest::default().with_numbers(self.world.size), &self.steps, field)
    }
}

impl Index<StepId> for Plan {
    type Output = Step;

    fn index(&self, id: StepId) -> &Step {
        &self.steps[id.0]
    }
}

pub(super) fn signal(steps: &[Step], field: &Arg) -> Signal {
    match field {
        Arg::Link(link) => steps[link.step.0].kind.outputs[link.output].signal,
        Arg::Fixed(Value::Color(_)) => Signal::Color,
        Arg::Fixed(_) => Signal::Number,
    }
}

pub(super) fn digest_with(digest: Digest, steps: &[Step], field: &Arg) -> Digest {
    match field {
        Arg::Link(link) => digest.and(steps[link.step.0].digest).and(Digest(link.output as u128)),
        Arg::Fixed(value) => digest.with_value(value),
    }
}
