//! Finding what the nodes that made a ground know about it.

use orogen_nodes::{Bypass, Cue, Reader};

use super::{Arg, Link, Plan, Step};

/// The nearest output that gives `cue`, going up from `ground` through the inputs that each node
/// reworks. Past a node that moves the ground, a mask would be in the wrong place.
pub(super) fn find(steps: &[Step], ground: &Arg, cue: Cue) -> Option<Arg> {
    let reworked = |link: &Link| {
        let step = &steps[link.step.0];
        match step.kind.outputs[link.output].bypass {
            Bypass::Passes(input) if step.kind.reader(input.0) != Reader::Elsewhere => {
                step.args[input.0].link()
            }
            _ => None,
        }
    };
    std::iter::successors(ground.link(), reworked).find_map(|link| {
        let output =
            steps[link.step.0].kind.outputs.iter().position(|output| output.cue == Some(cue))?;
        Some(Arg::Link(Link { output, ..link }))
    })
}

impl Plan {
    pub fn cue(&self, ground: &Arg, cue: Cue) -> Option<Arg> {
        find(&self.steps, ground, cue)
    }
}
