//! Where along its ground a graph meets its locks, and what each of them has at that stage.
//!
//! Erosion and roads are held to the lock's own. Any other ground is bent to meet it by a step that
//! the planner adds, before water or roads are laid on it.

use std::collections::HashMap;
use std::sync::Arc;

use orogen_base::values::Signal;
use orogen_nodes::{Bypass, Cue};

use super::locks::{LockPart, PlannedLock};
use super::{Arg, Link, Plan, Source, Step, cues};

#[derive(Default)]
pub(super) struct Joints {
    /// By the label of a step that is held.
    pub held: HashMap<String, Vec<LockPart>>,
    /// By the label of a step, and which of its outputs is bent.
    pub bent: HashMap<(String, usize), Vec<LockPart>>,
}

fn is_held(step: &Step) -> bool {
    step.kind.preparation.as_ref().is_some_and(|own| own.meets_locks)
}

/// Whether bending the ground after it would tilt its water or its roads.
fn is_rigid(step: &Step) -> bool {
    is_held(step)
        || step.has_polylines()
        || step.kind.outputs.iter().any(|output| output.cue == Some(Cue::Water))
}

impl Plan {
    /// The terrain, and then the ground that each step of it reworks.
    fn stages(&self) -> Vec<Link> {
        let ground = self.field(&Source::Main).ok();
        let ground = ground.filter(|own| self.signal(own) == Signal::Number);
        ground.iter().flat_map(|own| cues::reworked(&self.steps, own)).collect()
    }

    fn ground_under(&self, stage: Link) -> Option<Arg> {
        let step = &self[stage.step];
        match step.kind.outputs[stage.output].bypass {
            Bypass::Passes(input) => Some(step.args[input.0].clone()),
            Bypass::Gives(_) => None,
        }
    }

    /// Its stage that stands for a step of `live`: the one with that name, or else one that has
    /// been renamed.
    fn counterpart(&self, step: &Step, live: &Self) -> Option<Link> {
        let mut stages = self.stages();
        stages.retain(|stage| self[stage.step].kind.name == step.kind.name);
        let label = |stage: &&Link| &self[stage.step].label;
        let is_gone = |stage: &&Link| live.steps.iter().all(|own| own.label != *label(stage));
        let named = stages.iter().find(|stage| *label(stage) == step.label);
        named.or(stages.iter().find(is_gone)).copied()
    }
}

impl Joints {
    /// `live` has been planned without its locks.
    pub fn of(live: &Plan, locks: &[Arc<PlannedLock>]) -> Self {
        let parts = |find: &dyn Fn(&Plan) -> Option<Arg>| -> Vec<_> {
            let part = |lock: &Arc<PlannedLock>| {
                let whole = || lock.plan.field(&Source::Main).ok().map(|own| own.live().clone());
                let field = find(&lock.plan).or_else(whole)?;
                (lock.plan.signal(&field) == Signal::Number)
                    .then(|| LockPart { lock: lock.clone(), field })
            };
            locks.iter().filter_map(part).collect()
        };
        let mut joints = Self::default();
        let mut above = None::<&Step>;
        for stage in live.stages() {
            let step = &live[stage.step];
            if is_held(step) {
                let own = parts(&|plan| plan.counterpart(step, live).map(Arg::Link));
                joints.held.insert(step.label.clone(), own);
            }
            if !is_rigid(step) && above.is_none_or(is_rigid) {
                let own = parts(&|plan| plan.ground_under(plan.counterpart(above?, live)?));
                joints.bent.insert((step.label.clone(), stage.output), own);
            }
            above = Some(step);
        }
        joints
    }
}
