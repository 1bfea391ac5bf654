//! The samples that a mask takes around a position. Steps that would take the same ones share them.

use std::collections::HashMap;

use orogen_base::digest::Digest;
use orogen_base::values::Value;

use super::{Arg, Link, Plan, Step, StepId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Taps {
    pattern: &'static str,
    pub of: Link,
    /// The bits of a number.
    distance: u64,
}

impl Taps {
    /// None unless it reads a wire at a typed distance.
    pub fn of(step: &Step) -> Option<Self> {
        let ((pattern, distance), (input, _)) = step.kind.form.pattern().zip(step.moved_arg())?;
        let distance = step.args[distance.0].fixed().and_then(Value::as_number)?.to_bits();
        Some(Self { pattern, of: input.link()?, distance })
    }

    /// Changes whenever their values can.
    pub fn digest(self, plan: &Plan) -> Digest {
        plan.digest(&Arg::Link(self.of))
            .with(self.pattern.as_bytes())
            .and(Digest(self.distance.into()))
    }

    /// For each of one function's steps that need not take its own: the one whose taps it uses.
    /// Those of the steps in `given` are there from the start.
    pub fn shared(plan: &Plan, given: &[StepId], body: &[StepId]) -> HashMap<StepId, StepId> {
        let of = |id: &StepId| Some((Self::of(&plan[*id])?, *id));
        let mut takers: HashMap<_, _> = given.iter().filter_map(of).collect();
        let mut shared = HashMap::new();
        for (taps, id) in body.iter().filter_map(of) {
            match takers.get(&taps) {
                Some(taker) => _ = shared.insert(id, *taker),
                None => _ = takers.insert(taps, id),
            }
        }
        shared
    }
}
