//! A plan's fields in, the functions that compute them out. Dead nodes never enter.
//!
//! Everything that is read at one position shares one function, so a shared node is computed once
//! there. An input that is read elsewhere gets a function of its own, which all its readers call.

use std::collections::{HashMap, HashSet};

use super::{Arg, Kernel, Link, Plan, Step, StepId};
use crate::error::Result;
use crate::limits;
use crate::nodes::{Form, Reader};

pub struct Schedule {
    /// The functions for inputs read elsewhere, each after those that it calls.
    pub helpers: Vec<(Link, Vec<StepId>)>,
    pub main: Vec<StepId>,
    /// Work per sample in noise octaves, counting every repeated evaluation.
    pub cost: u64,
}

impl Schedule {
    pub fn new(plan: &Plan, fields: &[Arg]) -> Result<Self> {
        let mut scheduler = Scheduler { plan, helpers: Vec::new(), costs: HashMap::new() };
        let (main, cost) = scheduler.function(fields.iter().filter_map(Arg::link))?;
        Ok(Self { helpers: scheduler.helpers, main, cost: cost.max(1) })
    }
}

struct Scheduler<'a> {
    plan: &'a Plan,
    helpers: Vec<(Link, Vec<StepId>)>,
    costs: HashMap<Link, u64>,
}

impl Scheduler<'_> {
    /// The steps of the function that gives `results`, in order, and the cost of one call.
    fn function(&mut self, results: impl Iterator<Item = Link>) -> Result<(Vec<StepId>, u64)> {
        let body = upstream(self.plan, results, Reader::is_argument);
        let mut cost = 0;
        for step in body.iter().map(|id| &self.plan[*id]) {
            cost += own_cost(step);
            if let Some(link) = moved_input(step).and_then(Arg::link) {
                let calls = if let Form::Stencil { taps } = step.kind.form { taps } else { 1 };
                cost += u64::from(calls) * self.helper(link)?;
            }
            if cost > limits::SAMPLE_COST {
                return Err(step.error(format!(
                    "one sample would cost more than {} noise octaves. Nodes such as Warp and Slope evaluate all \
                     that is upstream again, so nesting them multiplies the work; a Blur between them stores it instead",
                    limits::SAMPLE_COST
                )));
            }
        }
        Ok((body, cost))
    }

    fn helper(&mut self, link: Link) -> Result<u64> {
        if let Some(cost) = self.costs.get(&link) {
            return Ok(*cost);
        }
        let (body, cost) = self.function(std::iter::once(link))?;
        self.helpers.push((link, body));
        self.costs.insert(link, cost);
        Ok(cost)
    }
}

/// The steps of `links` and all that they reach through inputs whose reader is `followed`, in order.
fn upstream(plan: &Plan, links: impl Iterator<Item = Link>, followed: fn(Reader) -> bool) -> Vec<StepId> {
    let mut pending: Vec<_> = links.map(|link| link.step).collect();
    let mut found = HashSet::new();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.extend(inputs_read_by(&plan[id], followed).filter_map(Arg::link).map(|link| link.step));
        }
    }
    let mut steps: Vec<_> = found.into_iter().collect();
    steps.sort_unstable();
    steps
}

fn inputs_read_by(step: &Step, wanted: fn(Reader) -> bool) -> impl Iterator<Item = &Arg> {
    step.args.iter().enumerate().filter(move |(index, _)| wanted(step.kind.reader(*index))).map(|(_, arg)| arg)
}

pub fn moved_input(step: &Step) -> Option<&Arg> {
    inputs_read_by(step, |reader| reader == Reader::Elsewhere).next()
}

fn own_cost(step: &Step) -> u64 {
    let octaves = step.kind.input("octaves").and_then(|_| step.input("octaves").1.fixed()?.as_number());
    let each = step.custom.as_ref().map_or(step.kind.cost, |custom| custom.cost);
    u64::from(each) * octaves.unwrap_or(1.0) as u64
}

/// Every wired input that a preparation upstream of `field` evaluates, with its step and its name.
pub fn preparation_inputs<'a>(
    plan: &'a Plan,
    field: &Arg,
) -> impl Iterator<Item = (&'a Step, &'a str, &'a Arg)> + use<'a> {
    upstream(plan, field.link().into_iter(), |_| true).into_iter().map(|id| &plan[id]).flat_map(|step| {
        let read = step
            .kind
            .inputs
            .iter()
            .zip(&step.args)
            .filter(|(input, arg)| input.reader.feeds_preparation() && arg.link().is_some());
        read.map(move |(input, arg)| (step, input.name.as_str(), arg))
    })
}

/// Generates every kernel that evaluating `field` would need, to see that each is within the limits.
pub fn check_limits(plan: &Plan, field: &Arg) -> Result<()> {
    let mut fields = preparation_inputs(plan, field).map(|(.., input)| input).chain([field]);
    fields.try_for_each(|field| Kernel::new(plan, std::slice::from_ref(field)).map(drop))
}
