//! One node of a plan, with all that it receives settled.

use std::fmt::Display;
use std::sync::Arc;

use orogen_base::digest::Digest;
use orogen_base::error::{Diagnostic, Error};
use orogen_base::values::{Material, Signal, Value};
use orogen_formats::read::ImportedFile;
use orogen_kinds::{CONSTANT, LAYERS};
use orogen_nodes::{Form, HasInputs, Input, InputId, NodeKind, Reader};

use super::custom::CustomFunction;
use super::locks::{LockPart, LockedField};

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
    /// Never what an input receives. A kernel computes only its live part.
    Locked(Arc<LockedField>),
}

impl Arg {
    /// Without its locks.
    pub fn live(&self) -> &Self {
        if let Self::Locked(own) = self { &own.live } else { self }
    }

    pub fn lock_parts(&self) -> &[LockPart] {
        if let Self::Locked(own) = self { &own.parts } else { &[] }
    }

    pub fn link(&self) -> Option<Link> {
        match self.live() {
            Self::Link(link) => Some(*link),
            _ => None,
        }
    }

    pub(super) fn signal(&self, steps: &[Step]) -> Signal {
        match self {
            Self::Link(link) => {
                let step = &steps[link.step.0];
                match step.kind.form {
                    Form::Moved { input } => step.args[input.0].signal(steps),
                    _ => step.kind.outputs[link.output].signal(),
                }
            }
            Self::Fixed(value) => value.signal(),
            Self::Locked(own) => own.live.signal(steps),
        }
    }

    /// The stack that a field of layers has the weights of.
    pub(super) fn materials<'a>(&'a self, steps: &'a [Step]) -> &'a [Material] {
        match self {
            _ if self.signal(steps) != Signal::Layers => &[],
            Self::Link(link) => match &steps[link.step.0] {
                Step { blended: Some(materials), .. } => materials,
                step => LAYERS.stack.of(step),
            },
            Self::Fixed(Value::Materials(materials)) => materials,
            Self::Fixed(_) => &[],
            Self::Locked(own) => &own.materials,
        }
    }

    pub(super) fn digest(&self, steps: &[Step]) -> Digest {
        match self {
            Self::Link(link) => steps[link.step.0].digest.and(Digest(link.output as u128)),
            Self::Fixed(value) => value.digest(),
            Self::Locked(own) => own.digest,
        }
    }

    pub fn fixed(&self) -> Option<&Value> {
        match self {
            Self::Fixed(value) => Some(value),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Step {
    /// The node's name, after those of the presets that it is in: `mesa/top`.
    pub label: String,
    /// Points at the node in the user's own graph, with no message yet.
    pub(super) site: Diagnostic,
    pub kind: &'static NodeKind,
    /// One for each of the kind's inputs, then a Custom's arguments or a stack's masks. Seeds are
    /// mixed with the world's.
    pub args: Vec<Arg>,
    pub custom: Option<Arc<CustomFunction>>,
    pub file: Option<Arc<ImportedFile>>,
    /// If it blends stacks: the materials of them all, each name once.
    pub(super) blended: Option<Vec<Material>>,
    /// What the locks have at this stage of the ground, for its preparation to meet.
    pub held: Vec<LockPart>,
    /// Changes whenever the step's result can.
    pub digest: Digest,
    /// Changes only with what the step's preparation reads.
    pub preparation_digest: Digest,
    /// Whether it or a step upstream prepares from the CPU's bits, so that no file of version 1 can
    /// hold it.
    pub is_portable: bool,
    /// The same, counting only what its own preparation reads.
    pub prepares_portably: bool,
}

impl Step {
    /// The node of the user's own graph that it comes from.
    pub fn node(&self) -> &str {
        self.site.node.as_deref().unwrap_or(&self.label)
    }

    /// The number of a Constant node that has no wire in.
    pub fn constant(&self) -> Option<f64> {
        if *self.kind == CONSTANT.kind { CONSTANT.keys.of(self) } else { None }
    }

    /// What the inputs whose reader is `wanted` receive.
    pub fn args_read_by(&self, wanted: fn(Reader) -> bool) -> impl Iterator<Item = &Arg> {
        self.args
            .iter()
            .enumerate()
            .filter(move |(index, _)| wanted(self.kind.reader(*index)))
            .map(|(_, arg)| arg)
    }

    /// The input that is read at other positions, and how many times for each sample.
    pub fn moved_arg(&self) -> Option<(&Arg, u32)> {
        self.kind.form.moved_input().map(|(input, reads)| (&self.args[input.0], reads))
    }

    /// Whether it acts in full everywhere.
    pub fn is_unmasked(&self) -> bool {
        let Some(mask) = self.kind.mask_input() else { return true };
        let is_full = |(input, arg): (&Input, &Arg)| {
            input.name == mask.name && arg.fixed() == Some(&Value::Number(1.0))
        };
        self.kind.inputs.iter().zip(&self.args).any(is_full)
    }

    pub fn has_polylines(&self) -> bool {
        self.kind.preparation.as_ref().is_some_and(|preparation| preparation.has_polylines)
    }

    /// Work per sample in noise octaves, without its inputs or its table.
    pub fn cost(&self) -> u64 {
        self.custom.as_ref().map_or_else(|| self.kind.cost(self), |custom| custom.cost).into()
    }

    /// What its work is called in a report of progress.
    pub fn stage(&self) -> String {
        format!("{} {:?}", self.kind.name, self.label)
    }

    /// Points at the node. A cause goes at the end of its message.
    pub fn diagnostic(&self) -> Diagnostic {
        let is_in_a_preset = self.site.node.as_ref().is_some_and(|node| *node != self.label);
        let place = if is_in_a_preset { format!("at {:?}: ", self.label) } else { String::new() };
        self.site.clone().with_message(place)
    }

    pub fn error(&self, cause: impl Display) -> Error {
        let site = self.diagnostic();
        let message = format!("{}{cause}", site.message);
        site.with_message(message).into()
    }
}

impl HasInputs for Step {
    fn fixed(&self, input: InputId) -> Option<&Value> {
        self.args[input.0].fixed()
    }
}
