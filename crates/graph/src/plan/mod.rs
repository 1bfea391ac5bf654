//! A graph in, a [`Plan`] out: presets inlined, defaults filled in, every wire resolved, and every
//! step after the steps that it reads. Any back end starts from here.

mod assets;
mod cautions;
mod cues;
mod custom;
mod custom_loops;
mod drawn_map;
mod inline;
mod interface;
mod joints;
mod knobs;
mod locks;
mod make_step;
mod planner;
mod ports;
mod real_size;
mod renamed;
mod schedule;
mod setters;
mod step;
mod taps;
mod tracing;
mod used_files;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Index;
use std::path::PathBuf;
use std::sync::Arc;

pub use assets::Assets;
use assets::FileError;
pub use inline::preset_seed_offset;
pub use locks::{LockPart, LockedField, PlannedLock};
use orogen_base::digest::Digest;
use orogen_base::error::{Diagnostic, Error, Result};
use orogen_base::names;
use orogen_base::values::{Georeference, Material, Signal, Wire, World};
use orogen_nodes::{Placement, Reader, Role};
pub use ports::{Port, Ports};
pub use schedule::{Handover, REPEATED_WORK, Schedule, Work, preparation_inputs};
pub use step::{Arg, Link, Step, StepId};
pub use taps::Taps;
pub use tracing::Traced;

use crate::document::{Graph, HEIGHT_OUTPUT, output_for, output_index};

/// An index into the plan's problems: the one that keeps a field from being evaluated.
#[derive(Clone, Copy, Debug)]
struct Blocked(usize);

/// A field, unless a fault upstream blocks it.
type Planned = Result<Arg, Blocked>;

#[derive(Clone, Debug)]
struct PlannedNode {
    ports: Ports,
    /// One for each output, unless a fault blocks the whole node.
    fields: Result<Vec<Planned>, Blocked>,
}

#[derive(Clone, Debug)]
struct PlannedOutput {
    name: String,
    former_names: Vec<String>,
    role: Role,
    field: Planned,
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
#[derive(Clone, Debug)]
pub struct Plan {
    pub world: World,
    /// Where on the Earth the whole map lies.
    pub georeference: Option<Georeference>,
    steps: Vec<Step>,
    nodes: HashMap<String, PlannedNode>,
    outputs: Vec<PlannedOutput>,
    problems: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    maps: Vec<Arc<drawn_map::SettledMap>>,
    locks: Vec<Arc<PlannedLock>>,
    file: Option<PathBuf>,
    used_files: BTreeSet<PathBuf>,
}

impl Plan {
    pub fn new(graph: &Graph, assets: &mut Assets) -> Self {
        locks::plan(graph, vec![graph.origin.identity()], assets)
    }

    /// For a graph that is not what its file holds, and so may use that file as a preset.
    pub fn of_substitute(graph: &Graph, assets: &mut Assets) -> Self {
        locks::plan(graph, vec![crate::document::Origin::Memory], assets)
    }

    /// The coordinates that exports are written in.
    pub fn frame(&self) -> Georeference {
        self.georeference
            .clone()
            .unwrap_or_else(|| Georeference::local(self.world.frame()).extended(&self.world))
    }

    pub fn problems(&self) -> &[Diagnostic] {
        &self.problems
    }

    /// What works, but probably not as well as the user hopes.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub fn steps(&self) -> impl Iterator<Item = (StepId, &Step)> {
        (0..).map(StepId).zip(&self.steps)
    }

    pub fn has_pages(&self) -> bool {
        self.steps.iter().any(|step| step.kind.is_paged())
            || self.locks.iter().any(|lock| lock.plan.has_pages())
    }

    /// These steps and all that they read, through the inputs whose readers `followed` picks
    /// for each.
    pub fn reached_from(
        &self,
        steps: impl IntoIterator<Item = StepId>,
        followed: impl Fn(StepId) -> fn(Reader) -> bool,
    ) -> HashSet<StepId> {
        let mut pending: Vec<_> = steps.into_iter().collect();
        let mut found = HashSet::new();
        while let Some(id) = pending.pop() {
            if found.insert(id) {
                let links = self[id].args_read_by(followed(id)).filter_map(Arg::link);
                pending.extend(links.map(|link| link.step));
            }
        }
        found
    }

    pub fn ports(&self, node: &str) -> Option<&Ports> {
        self.nodes.get(node).map(|planned| &planned.ports)
    }

    pub fn output_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.outputs.iter().map(|output| output.name.as_str())
    }

    fn output(&self, source: &Source) -> Option<&PlannedOutput> {
        let named = |wanted: &str| {
            let renamed =
                || self.outputs.iter().find(|own| own.former_names.iter().any(|own| own == wanted));
            output_index(self.output_names(), wanted)
                .map(|index| &self.outputs[index])
                .or_else(renamed)
        };
        match source {
            Source::Main => named(HEIGHT_OUTPUT).or(self.outputs.first()),
            Source::Output(name) => named(name),
            Source::Node(_) => None,
        }
    }

    /// The name of the output that `source` means; `None` for a node, or if there is no such
    /// output.
    pub fn output_name(&self, source: &Source) -> Option<&str> {
        self.output(source).map(|output| output.name.as_str())
    }

    /// The graph's output that has this role by its name, if it has one.
    pub fn output_for(&self, role: Role) -> Option<Source> {
        let name = output_for(role)?;
        output_index(self.output_names(), name).map(|_| Source::Output(name.into()))
    }

    pub fn field(&self, source: &Source) -> Result<Arg> {
        let refuse = |cause: &dyn std::fmt::Display| {
            Error::from(Diagnostic::new(cause).at(self.file.clone(), None))
        };
        let blocked = |Blocked(index)| Error::from(self.problems[index].clone());
        match (source, self.output(source)) {
            (_, Some(output)) => output.field.clone().map_err(blocked),
            (Source::Main, None) => Err(refuse(
                &"the graph has no outputs; add one, as in outputs: {\"height\": \"NODE\"}",
            )),
            (Source::Output(name), None) => {
                Err(refuse(&names::unknown("output", name, self.output_names())))
            }
            (Source::Node(wire), None) => {
                let Some(node) = self.nodes.get(&wire.node) else {
                    let mut known: Vec<_> = self.nodes.keys().map(String::as_str).collect();
                    known.sort_unstable();
                    return Err(refuse(&names::unknown("node", &wire.node, known)));
                };
                let fields = node.fields.as_ref().map_err(|whole| blocked(*whole))?;
                let output = node.ports.find(wire).map_err(|invalid| refuse(&invalid))?;
                let live = fields[output].clone().map_err(blocked)?;
                // A node that gives an output shows its locks too.
                let outputs = self.outputs.iter().filter_map(|own| own.field.as_ref().ok());
                let mut same = outputs.filter(|own| own.link().is_some() && *own.live() == live);
                Ok(same.next().cloned().unwrap_or(live))
            }
        }
    }

    /// The terrain's colour: the output called `color`, or else that of the one called `layers`.
    pub fn color(&self) -> Result<Option<Arg>> {
        let output = |role: Role| {
            Ok::<_, Error>(
                self.output_for(role)
                    .map(|source| self.field(&source))
                    .transpose()?
                    .filter(|field| self.signal(field) == role.signal()),
            )
        };
        match output(Role::Color)? {
            None => Ok(output(Role::Layers)?.and_then(|layers| self.sibling(&layers, Role::Color))),
            color => Ok(color),
        }
    }

    /// The seed of a node that has none of its own.
    pub fn default_seed(&self) -> u32 {
        make_step::mixed_seed(self.world.seed, 0)
    }

    /// Fails if any of the graph's outputs is blocked.
    pub fn require_every_output(&self) -> Result<()> {
        self.output_names().try_for_each(|name| self.field(&Source::Output(name.into())).map(drop))
    }

    /// What the field means. One that cannot be found counts as a height.
    pub fn role(&self, source: &Source) -> Role {
        match source {
            Source::Node(wire) => {
                self.ports(&wire.node).and_then(|own| own.output(wire)).map(|port| port.role)
            }
            _ => self.output(source).map(|output| output.role),
        }
        .unwrap_or(Role::Height)
    }

    /// The output with this role of the node that `field` comes from.
    pub fn sibling(&self, field: &Arg, role: Role) -> Option<Arg> {
        self.derived(field, &|plan, field| {
            let link = field.link()?;
            let outputs = &plan[link.step].kind.outputs;
            let output = outputs.iter().position(|output| output.default_role() == role)?;
            Some(Arg::Link(Link { output, ..link }))
        })
    }

    pub fn signal(&self, field: &Arg) -> Signal {
        field.signal(&self.steps)
    }

    /// The stack that a field of layers has the weights of; none for any other field.
    pub fn materials<'a>(&'a self, field: &'a Arg) -> &'a [Material] {
        field.materials(&self.steps)
    }

    /// Numbers per sample: three for a colour, one for each material of layers, and one for any
    /// other field.
    pub fn channels(&self, fields: &[Arg]) -> usize {
        let channels = |field| match self.signal(field) {
            Signal::Color => 3,
            Signal::Layers => self.materials(field).len(),
            Signal::Number | Signal::Points | Signal::Lines | Signal::Shapes => 1,
        };
        fields.iter().map(channels).sum()
    }

    /// Whether `part` is `points`, or is joined into them.
    pub fn includes_points(&self, points: &Arg, part: &Arg) -> bool {
        let mut pending = vec![points];
        let mut budget = 0..2 * orogen_base::limits::LINKED_SCATTERS;
        while let Some((field, _)) = pending.pop().zip(budget.next()) {
            match field.link().map(|link| (&self[link.step], &self[link.step].kind.placement)) {
                _ if field.live() == part.live() => return true,
                Some((step, Some(Placement::Joins(both)))) => {
                    pending.extend(both.iter().map(|key| &step.args[key.id.0]))
                }
                _ => {}
            }
        }
        false
    }

    /// The outputs that give points, with their names. A faulty one is left out.
    pub fn point_outputs(&self) -> impl Iterator<Item = (&str, &Arg)> {
        let fields = self
            .outputs
            .iter()
            .filter_map(|output| Some((output.name.as_str(), output.field.as_ref().ok()?)));
        fields.filter(|(_, field)| self.signal(field) == Signal::Points)
    }

    /// Equal digests mean equal values everywhere.
    pub fn digest(&self, field: &Arg) -> Digest {
        field.digest(&self.steps).and(self.world.digest())
    }
}

impl Index<StepId> for Plan {
    type Output = Step;

    fn index(&self, id: StepId) -> &Step {
        &self.steps[id.0]
    }
}
