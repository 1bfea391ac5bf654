//! Following a node's result through the Warps and Transforms between it and what is in view.

use std::collections::{HashSet, VecDeque};

use orogen_nodes::Form;

use super::{Arg, Link, Plan, Step, StepId};
use crate::catalogue;

/// A plan with further steps, which no node of the graph has.
pub struct Traced {
    pub plan: Plan,
    /// For each place in view, the place in the node's own coordinates that shows there.
    pub place: [Arg; 2],
    /// The node's result, moved as it is on its way.
    pub result: Arg,
}

impl Traced {
    /// Whether finding a place could start a simulation.
    pub fn is_slow(&self) -> bool {
        let steps = self.place.iter().filter_map(Arg::link).map(|own| own.step);
        let read = self.plan.reached_from(steps, |_| |_| true);
        let mut preparations =
            read.iter().filter_map(|id| self.plan[*id].kind.preparation.as_ref());
        preparations.any(|own| own.grid.is_some() || own.is_paged)
    }
}

impl Plan {
    /// The steps that move `node` on its way to `view`, the last first. Of several ways, it is the
    /// one with the fewest.
    fn movers(&self, node: &str, view: &[Arg]) -> Option<(StepId, Vec<StepId>)> {
        let starts = view.iter().filter_map(Arg::link).map(|own| (own.step, Vec::new()));
        let mut pending = VecDeque::from_iter(starts);
        let mut seen = HashSet::new();
        while let Some((id, movers)) = pending.pop_front() {
            if self[id].label == node {
                return Some((id, movers));
            } else if !seen.insert(id) {
                continue;
            }
            for (index, arg) in self[id].args.iter().enumerate() {
                let Some(link) = arg.link() else { continue };
                match self[id].kind.form {
                    Form::Moved { input } if input.0 == index => {
                        pending.push_back((link.step, [&movers[..], &[id]].concat()))
                    }
                    _ => pending.push_front((link.step, movers.clone())),
                }
            }
        }
        None
    }

    /// None if nothing moves it.
    pub fn traced(&self, node: &str, view: &[Arg]) -> Option<Traced> {
        let (own, movers) = self.movers(node, view).filter(|(_, movers)| !movers.is_empty())?;
        let mut plan = self.clone();
        let kind = catalogue::newest("Position").ok()?;
        let digest = self.world.digest().with(b"traced place");
        let position = Step {
            kind,
            args: Vec::new(),
            held: Vec::new(),
            digest,
            preparation_digest: digest,
            ..self[own].clone()
        };
        let position = plan.append(position);
        let mut carried = |step, output| {
            movers.iter().rev().fold(Arg::Link(Link { step, output }), |field, mover| {
                let mut copy = self[*mover].clone();
                copy.digest = copy.digest.and(plan.digest(&field));
                if let Form::Moved { input } = copy.kind.form {
                    copy.args[input.0] = field;
                }
                Arg::Link(Link { step: plan.append(copy), output: 0 })
            })
        };
        let (place, result) = ([carried(position, 0), carried(position, 1)], carried(own, 0));
        Some(Traced { plan, place, result })
    }

    fn append(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        StepId(self.steps.len() - 1)
    }
}
