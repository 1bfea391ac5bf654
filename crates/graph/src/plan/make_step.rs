//! Turning a node into a step: its arguments, its file or its code, its digests, and the limits on
//! chains.

use std::sync::Arc;

use orogen_base::digest::Digest;
use orogen_base::values::{Material, Signal, Value, check_range};
use orogen_base::{limits, names};
use orogen_formats::read::ImportedFile;
use orogen_kinds::{BEND, COLOR_JOIN, COLOR_SPLIT, CUSTOM};
use orogen_nodes::{Form, Imported, InputType, NodeKind, Reader};

use super::assets::AssetError;
use super::custom::CustomFunction;
use super::locks::{LockPart, in_effect};
use super::planner::{Current, Planner};
use super::{Arg, Blocked, Link, Planned, Step, StepId};
use crate::document::Location;

/// The longest chains of moves and of preparations that end at a step.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth {
    moves: u32,
    prepares: u32,
}

#[derive(Debug, thiserror::Error)]
enum LongChain {
    #[error(
        "more than {} nodes in a row move their input, as Warp and Slope do",
        limits::NESTED_MOVES
    )]
    Moves,
    #[error("more than {} grid or brush nodes follow one another", limits::NESTED_PREPARES)]
    Prepares,
}

impl Planner<'_> {
    pub fn make_step(&mut self, current: Current) -> Result<Vec<Planned>, Blocked> {
        let Current { scope, node, ports, .. } = current;
        let mut custom = None;
        if node.kind.form == Form::Custom {
            custom = Some(self.assets.custom(&scope.graph.origin, node).map_err(|error| {
                let at_fault =
                    if matches!(error, AssetError::Code(_)) { CUSTOM.code } else { CUSTOM.path };
                self.fail_input(current, node.name_of(at_fault), error)
            })?);
        }
        if node.kind.takes_arguments() {
            self.check_arguments(current)?;
        }
        if node.bypass {
            return Ok(self.bypass(current));
        }

        let is_moved = self.root.world.is_extended() && node.kind.is_on_the_map();
        let mut args = Vec::with_capacity(node.kind.inputs.len() + ports.arguments.len());
        for input in &node.kind.inputs {
            args.push(match self.receive(current, &input.name, input)? {
                Arg::Fixed(Value::Number(seed)) if input.ty == InputType::Seed => {
                    Arg::Fixed(Value::Number(mixed_seed(self.root.world.seed, seed as u32).into()))
                }
                Arg::Fixed(value)
                    if is_moved && input.ty != InputType::Curve && !input.is_on_its_file =>
                {
                    Arg::Fixed(value.moved(-self.root.world.corner()))
                }
                arg => arg,
            });
        }
        for argument in &ports.arguments {
            args.push(self.receive(current, &argument.key, &argument.input)?);
        }
        let file = self.import(current, &mut args)?;
        self.check_material(current, &args)?;
        let colored =
            node.kind.inputs.iter().zip(&args).position(|(input, arg)| {
                input.takes_color && arg.signal(&self.steps) == Signal::Color
            });
        let id = match colored {
            Some(input) if !matches!(node.kind.form, Form::Moved { .. }) => {
                self.by_channel(current, args, input)?
            }
            _ => self.push(current, node.kind, args, custom, file)?,
        };
        let outputs = 0..node.kind.outputs.len();
        Ok(outputs.map(|output| self.bent(current, Link { step: id, output })).collect())
    }

    /// The output, bent to meet the locks if it is a ground that must be.
    fn bent(&mut self, current: Current, link: Link) -> Planned {
        let own = Arg::Link(link);
        let joint = (self.steps[link.step.0].label.clone(), link.output);
        let Some(parts) = self.joints.bent.remove(&joint) else { return Ok(own) };
        let id = self.push(current, &BEND, vec![own.clone()], None, None)?;
        self.hold(id, &parts, Some(&own));
        if self.steps[id.0].held.is_empty() {
            self.steps.pop();
            self.depths.pop();
            return Ok(own);
        }
        Ok(Arg::Link(Link { step: id, output: 0 }))
    }

    /// Makes the last step meet those of `parts` that differ from it. With none, it is `instead`.
    fn hold(&mut self, id: StepId, parts: &[LockPart], instead: Option<&Arg>) {
        let step = &self.steps[id.0];
        let free = [step.digest, step.preparation_digest];
        let add = |_, parts: &[LockPart]| {
            let held = |start| parts.iter().map(LockPart::digest).fold(start, Digest::and);
            (parts.to_vec(), free.map(held))
        };
        let is_the_same = |(held, [digest, _]): &(Vec<_>, [Digest; 2]), part: &LockPart| {
            let theirs = &part.lock.plan;
            match instead.filter(|_| held.is_empty()) {
                Some(own) => own.digest(&self.steps) == part.field.digest(&theirs.steps),
                None => part.field.link().is_some_and(|link| theirs[link.step].digest == *digest),
            }
        };
        let (held, digests) = in_effect((Vec::new(), free), parts, add, is_the_same);
        let step = &mut self.steps[id.0];
        (step.held, [step.digest, step.preparation_digest]) = (held, digests);
    }

    fn push(
        &mut self,
        current: Current,
        kind: &'static NodeKind,
        args: Vec<Arg>,
        custom: Option<Arc<CustomFunction>>,
        file: Option<Arc<ImportedFile>>,
    ) -> Result<StepId, Blocked> {
        let Current { scope, name, .. } = current;
        let is_new = kind.since > 1 && kind.preparation.is_some();
        let is_portable =
            |arg: &Arg| arg.link().is_some_and(|link| self.steps[link.step.0].is_portable);
        let mut prepared_from =
            args.iter().enumerate().filter(|(index, _)| kind.reader(*index).feeds_preparation());
        let prepares_portably = is_new || prepared_from.any(|(_, arg)| is_portable(arg));
        let is_portable = is_new || args.iter().any(is_portable);
        let blended = self.blended(current, kind, &args)?;
        let mut step = Step {
            blended,
            held: Vec::new(),
            label: format!("{}{name}", scope.label_prefix),
            site: self.root.diagnostic(&Location::Node(scope.owner.unwrap_or(name).into()), ""),
            kind,
            file,
            args,
            custom,
            digest: Digest::default(),
            preparation_digest: Digest::default(),
            is_portable,
            prepares_portably,
        };
        self.digest(&mut step);
        let depth = self
            .depth(&step)
            .map_err(|error| self.fail(scope, &Location::Node(name.into()), error))?;
        self.steps.push(step);
        self.depths.push(depth);
        let id = StepId(self.steps.len() - 1);
        if let Some(parts) = self.joints.held.remove(&self.steps[id.0].label) {
            self.hold(id, &parts, None);
        }
        Ok(id)
    }

    fn blended(
        &mut self,
        current: Current,
        kind: &NodeKind,
        args: &[Arg],
    ) -> Result<Option<Vec<Material>>, Blocked> {
        let Form::Blended { stacks, .. } = kind.form else { return Ok(None) };
        let all = Material::union(stacks.iter().map(|stack| args[stack.0].materials(&self.steps)));
        check_range("the number of materials", all.len() as f64, (0.0, limits::MATERIALS as f64))
            .map_err(|invalid| self.fail_input(current, &kind.input(stacks[1]).name, invalid))?;
        Ok(Some(all))
    }

    /// A node that works on numbers takes the colour in its `input` as three steps, one for each
    /// channel.
    fn by_channel(
        &mut self,
        current: Current,
        mut args: Vec<Arg>,
        input: usize,
    ) -> Result<StepId, Blocked> {
        let split = self.push(current, &COLOR_SPLIT.kind, vec![args[input].clone()], None, None)?;
        let mut channels = Vec::new();
        for output in 0..3 {
            args[input] = Arg::Link(Link { step: split, output });
            channels.push(Arg::Link(Link {
                step: self.push(current, current.node.kind, args.clone(), None, None)?,
                output: 0,
            }));
        }
        self.push(current, &COLOR_JOIN.kind, channels, None, None)
    }

    /// If the node picks a material: that its stack has it. One that is bypassed has none to pick.
    fn check_material(&mut self, current: Current, args: &[Arg]) -> Result<(), Blocked> {
        let Form::Weight { stack, name } = current.node.kind.form else { return Ok(()) };
        let materials = args[stack.0].materials(&self.steps);
        let wanted = args[name.0].fixed().and_then(Value::as_text).unwrap_or("");
        if args[stack.0].link().is_none() || Material::position(materials, wanted).is_some() {
            return Ok(());
        }
        let unknown = names::unknown(
            "material",
            wanted,
            materials.iter().map(|material| material.name.as_str()),
        );
        Err(self.fail_input(current, &current.node.kind.input(name).name, unknown))
    }

    /// Finds the node's file, if its kind imports one, and lets the declaration settle `args` by
    /// it.
    fn import(
        &mut self,
        current: Current,
        args: &mut [Arg],
    ) -> Result<Option<Arc<ImportedFile>>, Blocked> {
        let Current { scope, name, node, .. } = current;
        let Some(import) = &node.kind.import else { return Ok(None) };
        let found = self.assets.import(&scope.graph.origin, &(import.wanted)(node));
        let file =
            found.map_err(|error| self.fail_input(current, node.name_of(import.path), error))?;

        let is_set = |input| node.values.contains_key(&node.kind.input(input).name);
        let mut imported = Imported {
            file: &file,
            node,
            world: self.root.world.unextended(),
            georeference: self.root.georeference.as_ref(),
            is_set: &is_set,
            overrides: Vec::new(),
            warnings: Vec::new(),
        };
        (import.settle)(&mut imported);
        for (key, number) in imported.overrides {
            args[key.id.0] = Arg::Fixed(Value::Number(node.kind.input(key.id).clamp(number)));
        }
        for warning in imported.warnings {
            let location = Location::input(name, node.name_of(import.path));
            self.warnings.push(
                scope.graph.diagnostic(&location, format!("{} {warning}", file.path().display())),
            );
        }
        Ok(Some(file))
    }

    fn digest(&self, step: &mut Step) {
        let kind = step.kind;
        let mut own = Digest::of(kind.name.as_bytes())
            .and(Digest(kind.revision.into()))
            .and(self.root.world.digest());
        if let Some(custom) = &step.custom {
            own = own.with(custom.source.as_bytes());
        }
        if let Some(file) = &step.file {
            own = own.and(file.digest());
        }
        (step.digest, step.preparation_digest) = (own, own);
        // What was read counts, and not where from: a lock's copy has other paths, or none.
        let is_a_source = |index: usize| {
            let ty = kind.inputs.get(index).map(|input| input.ty);
            matches!(ty, Some(InputType::Code | InputType::File(_) | InputType::Files(_)))
        };
        for (index, arg) in step.args.iter().enumerate().filter(|(index, _)| !is_a_source(*index)) {
            let digest = arg.digest(&self.steps);
            step.digest = step.digest.and(digest);
            if kind.reader(index).feeds_preparation() {
                step.preparation_digest = step.preparation_digest.and(digest);
            }
        }
    }

    fn depth(&self, step: &Step) -> Result<Depth, LongChain> {
        let mut depth = Depth::default();
        for (index, arg) in step.args.iter().enumerate() {
            let Some(link) = arg.link() else { continue };
            let upstream = self.depths[link.step.0];
            let reader = step.kind.reader(index);
            let moves = if matches!(reader, Reader::Preparation | Reader::Placer) {
                0
            } else {
                upstream.moves
            };
            let is_moved = step.kind.form.moved_input().is_some_and(|(input, _)| input.0 == index);
            depth.moves = depth.moves.max(moves + u32::from(is_moved));
            depth.prepares =
                depth.prepares.max(upstream.prepares + u32::from(step.kind.preparation.is_some()));
        }
        if depth.moves > limits::NESTED_MOVES {
            Err(LongChain::Moves)
        } else if depth.prepares > limits::NESTED_PREPARES {
            Err(LongChain::Prepares)
        } else {
            Ok(depth)
        }
    }
}

/// The key that a node's noise starts from. Part of the file format.
pub(super) fn mixed_seed(world: u32, node: u32) -> u32 {
    fn mix(mut v: u32) -> u32 {
        v = (v ^ (v >> 16)).wrapping_mul(0x7FEB_352D);
        v = (v ^ (v >> 15)).wrapping_mul(0x846C_A68B);
        v ^ (v >> 16)
    }
    mix(mix(world).wrapping_add(node).wrapping_add(0x9E37_79B9))
}
