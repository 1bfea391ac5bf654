//! Finding what the nodes that made a ground know about it.

use orogen_nodes::{Bypass, Cue, Reader};

use super::{Arg, Link, Plan, Step, StepId};

/// `ground`, and then the input that each node reworks. It ends at a node that moves the ground.
pub(super) fn reworked(steps: &[Step], ground: &Arg) -> impl Iterator<Item = Link> {
    std::iter::successors(ground.link(), |link| {
        let step = &steps[link.step.0];
        match step.kind.outputs[link.output].bypass {
            Bypass::Passes(input) if step.kind.reader(input.0) != Reader::Elsewhere => {
                step.args[input.0].link()
            }
            _ => None,
        }
    })
}

/// The nearest output that gives `cue`, going up from `ground`. Past a node that moves the ground,
/// a mask would be in the wrong place.
pub(super) fn find(steps: &[Step], ground: &Arg, cue: Cue) -> Option<Arg> {
    reworked(steps, ground).find_map(|link| {
        let output =
            steps[link.step.0].kind.outputs.iter().position(|output| output.cue == Some(cue))?;
        Some(Arg::Link(Link { output, ..link }))
    })
}

impl Plan {
    pub fn cue(&self, ground: &Arg, cue: Cue) -> Option<Arg> {
        self.derived(ground, &|plan, ground| find(&plan.steps, ground, cue))
    }

    /// The steps that have built roads on `ground`, the latest first.
    pub fn road_builders(&self, ground: &Arg) -> Vec<StepId> {
        let builds = |link: &Link| self[link.step].kind.outputs[link.output].is_new_ground;
        reworked(&self.steps, ground).filter(builds).map(|link| link.step).collect()
    }
}
