//! A plan's fields in, the functions that compute them out. Dead nodes never enter.
//!
//! Everything that is read at one position shares one function, so a shared node is computed once
//! there. An input that is read elsewhere gets a function of its own, which all its readers call.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Arg, Link, Plan, Step, StepId};
use crate::error::Result;
use crate::limits;
use crate::nodes::Reader;

pub const REPEATED_WORK: &str = "Nodes such as Warp and Slope evaluate all that is upstream again, so nesting them \
    multiplies the work; a Blur between them stores it instead";

pub struct Schedule {
    /// The functions for inputs read elsewhere, each after those that it calls.
    pub helpers: Vec<(Link, Vec<StepId>)>,
    pub main: Vec<StepId>,
    /// Work per sample in noise octaves, counting every repeated evaluation.
    pub cost: u64,
}

/// What something costs, in noise octaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Work {
    /// Anywhere on the map.
    pub certain: u64,
    /// Where the most strokes and spans come together.
    pub most: u64,
}

impl Work {
    pub fn even(octaves: u64) -> Self {
        Self { certain: octaves, most: octaves }
    }

    pub fn times(self, count: u64) -> Self {
        Self { certain: self.certain * count, most: self.most * count }
    }
}

impl Schedule {
    pub fn new(plan: &Plan, fields: &[Arg]) -> Result<Self> {
        let mut scheduler = Scheduler { plan, helpers: Vec::new(), costs: HashMap::new() };
        let (main, cost) = scheduler.function(fields.iter().filter_map(Arg::link))?;
        Ok(Self { helpers: scheduler.helpers, main, cost: cost.max(1) })
    }

    /// Each step, in order, with how often it is evaluated for one sample.
    pub fn calls(&self, plan: &Plan) -> BTreeMap<StepId, u64> {
        let (mut steps, mut helpers) = (BTreeMap::new(), HashMap::new());
        let callers_first = self.helpers.iter().rev().map(|(link, body)| (Some(link), body));
        for (link, body) in [(None, &self.main)].into_iter().chain(callers_first) {
            let calls = link.map_or(1, |link| helpers[link]);
            for id in body {
                *steps.entry(*id).or_insert(0) += calls;
                if let Some((Arg::Link(link), reads)) = plan[*id].moved_arg() {
                    *helpers.entry(*link).or_insert(0) += calls * u64::from(reads);
                }
            }
        }
        steps
    }

    /// The step that takes the most work. `table_work` gives what each step's table adds to a call.
    pub fn heaviest(&self, plan: &Plan, table_work: impl Fn(StepId) -> u64) -> Option<StepId> {
        self.calls(plan)
            .into_iter()
            .max_by_key(|(id, calls)| calls * (plan[*id].cost() + table_work(*id)))
            .map(|(id, _)| id)
    }

    /// The work for one sample, with the tables counted.
    pub fn work(&self, plan: &Plan, table_work: impl Fn(StepId) -> u64) -> Result<Work> {
        let tables: u64 = self.calls(plan).into_iter().map(|(id, calls)| calls * table_work(id)).sum();
        let work = Work { certain: self.cost, most: self.cost + tables };
        if work.most > limits::SAMPLE_WORK
            && let Some(heaviest) = self.heaviest(plan, table_work)
        {
            return Err(plan[heaviest].error(format!(
                "where its strokes are densest, one sample would cost more than {} noise octaves. {REPEATED_WORK}",
                limits::SAMPLE_WORK
            )));
        }
        Ok(work)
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
            cost += step.cost();
            if let Some((Arg::Link(link), reads)) = step.moved_arg() {
                cost += u64::from(reads) * self.helper(*link)?;
            }
            if cost > limits::SAMPLE_COST {
                return Err(step.error(format!(
                    "one sample would cost more than {} noise octaves. {REPEATED_WORK}",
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
            pending.extend(plan[id].args_read_by(followed).filter_map(Arg::link).map(|link| link.step));
        }
    }
    let mut steps: Vec<_> = found.into_iter().collect();
    steps.sort_unstable();
    steps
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

impl Plan {
    /// The names of the rivers and paths that `field` is made with.
    pub fn labels_of_courses(&self, field: &Arg) -> Vec<&str> {
        let steps = upstream(self, field.link().into_iter(), |_| true).into_iter().map(|id| &self[id]);
        steps.filter(|step| step.has_courses()).map(|step| step.label.as_str()).collect()
    }
}
