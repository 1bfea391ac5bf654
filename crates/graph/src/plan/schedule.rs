//! A plan's fields in, the functions that compute them out. Dead nodes never enter.
//!
//! Everything that is read at one position shares one function, so a shared node is computed once
//! there. An input that is read elsewhere gets a function of its own, which all its readers call.

use std::collections::{BTreeMap, HashMap, HashSet};

use indexmap::IndexSet;
use orogen_base::error::Result;
use orogen_base::limits;
use orogen_base::values::Signal;
use orogen_nodes::Reader;

use super::{Arg, Link, Plan, Step, StepId, Taps};

pub const REPEATED_WORK: &str = "Nodes such as Warp and Slope evaluate all that is upstream \
                                 again, so nesting them multiplies the work; a Blur between them \
                                 stores it instead";

pub struct Schedule {
    /// The functions for inputs read elsewhere, each after those that it calls.
    pub helpers: Vec<(Link, Vec<StepId>)>,
    pub main: Vec<StepId>,
    /// Work per sample in noise octaves, counting every repeated evaluation.
    pub cost: u64,
    pub handover: Handover,
}

/// What passes from the kernel of a picture's ground to that of its colours, so that the first can
/// be kept while the second is edited.
#[derive(Clone, Debug, Default)]
pub enum Handover {
    #[default]
    None,
    /// After its fields, two channels for the taps of each of these steps.
    Gives(Vec<StepId>),
    /// A channel for each link, and then those taps.
    Takes(Vec<Link>, Vec<StepId>),
}

impl Handover {
    pub fn given_taps(&self) -> &[StepId] {
        if let Self::Takes(_, taps) = self { taps } else { &[] }
    }

    pub fn further_taps(&self) -> &[StepId] {
        if let Self::Gives(taps) = self { taps } else { &[] }
    }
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
        Self::of_steps(
            plan,
            upstream(plan, fields.iter().filter_map(Arg::link), Reader::is_argument),
            Handover::None,
        )
    }

    fn of_steps(plan: &Plan, main: Vec<StepId>, handover: Handover) -> Result<Self> {
        let mut scheduler = Scheduler { plan, helpers: Vec::new(), costs: HashMap::new() };
        let cost = scheduler.cost(&main, &handover)?;
        Ok(Self { helpers: scheduler.helpers, main, cost: cost.max(1), handover })
    }

    /// `fields` in two kernels: one for all that `ground` is made from, with its own fields, and
    /// one for the rest. None if there is no rest, or if anything but numbers would have to pass
    /// between them.
    pub fn in_two(
        plan: &Plan,
        fields: &[Arg],
        ground: &[Arg],
    ) -> Result<Option<(Vec<Arg>, [Self; 2])>> {
        let all_for = |fields: &[Arg]| {
            upstream(plan, fields.iter().filter_map(Arg::link), Reader::is_argument)
        };
        let first = all_for(ground);
        let mut rest = all_for(fields);
        let is_ground = |link: &Link| first.binary_search(&link.step).is_ok();
        rest.retain(|id| first.binary_search(id).is_err());
        let arguments = rest.iter().flat_map(|id| plan[*id].args_read_by(Reader::is_argument));
        let links: IndexSet<_> =
            fields.iter().chain(arguments).filter_map(Arg::link).filter(is_ground).collect();
        let handed: Vec<_> = links.iter().copied().map(Arg::Link).collect();
        if rest.is_empty()
            || handed.is_empty()
            || handed.iter().any(|field| plan.signal(field) != Signal::Number)
        {
            return Ok(None);
        }
        let mut seen = HashSet::new();
        let takes_ground = |id: &StepId| {
            Taps::of(&plan[*id]).is_some_and(|own| is_ground(&own.of) && seen.insert(own))
        };
        let taps: Vec<_> = rest.iter().copied().filter(takes_ground).collect();
        let before = Self::of_steps(plan, all_for(&handed), Handover::Gives(taps.clone()))?;
        let after = Self::of_steps(plan, rest, Handover::Takes(links.into_iter().collect(), taps))?;
        Ok(Some((handed, [before, after])))
    }

    /// Each step, in order, with how often it is evaluated for one sample.
    pub fn calls(&self, plan: &Plan) -> BTreeMap<StepId, u64> {
        let mut steps = BTreeMap::new();
        let mut helpers = HashMap::new();
        let callers_first =
            self.helpers.iter().rev().map(|(link, body)| (Some(link), body, &Handover::None));
        for (link, body, handover) in
            [(None, &self.main, &self.handover)].into_iter().chain(callers_first)
        {
            let calls = link.map_or(1, |link| helpers[link]);
            body.iter().for_each(|id| *steps.entry(*id).or_insert(0) += calls);
            for (_, link, reads) in moved_reads(plan, body, handover) {
                *helpers.entry(link).or_insert(0) += calls * u64::from(reads);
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
        let tables: u64 =
            self.calls(plan).into_iter().map(|(id, calls)| calls * table_work(id)).sum();
        let work = Work { certain: self.cost, most: self.cost + tables };
        if work.most > limits::SAMPLE_WORK
            && let Some(heaviest) = self.heaviest(plan, table_work)
        {
            return Err(plan[heaviest].error(format!(
                "where its strokes are densest, one sample would cost more than {} noise octaves. \
                 {REPEATED_WORK}",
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
    /// Of one call of the function that has these steps.
    fn cost(&mut self, body: &[StepId], handover: &Handover) -> Result<u64> {
        let plan = self.plan;
        let reads: HashMap<_, _> = moved_reads(plan, body, handover)
            .map(|(id, link, reads)| (id, (link, reads)))
            .collect();
        let mut cost = 0;
        for id in body.iter().chain(handover.further_taps()) {
            cost += plan[*id].cost();
            if let Some((link, reads)) = reads.get(id) {
                cost += u64::from(*reads) * self.helper(*link)?;
            }
            if cost > limits::SAMPLE_COST {
                return Err(plan[*id].error(format!(
                    "one sample would cost more than {} noise octaves. {REPEATED_WORK}",
                    limits::SAMPLE_COST
                )));
            }
        }
        Ok(cost)
    }

    fn helper(&mut self, link: Link) -> Result<u64> {
        if let Some(cost) = self.costs.get(&link) {
            return Ok(*cost);
        }
        let body = upstream(self.plan, std::iter::once(link), Reader::is_argument);
        let cost = self.cost(&body, &Handover::None)?;
        self.helpers.push((link, body));
        self.costs.insert(link, cost);
        Ok(cost)
    }
}

/// Each step of a function that reads a wire at other positions itself, with the wire and how many
/// times.
fn moved_reads<'a>(
    plan: &'a Plan,
    body: &'a [StepId],
    handover: &'a Handover,
) -> impl Iterator<Item = (StepId, Link, u32)> + 'a {
    let steps = [body, handover.further_taps()].concat();
    let shared = Taps::shared(plan, handover.given_taps(), &steps);
    steps.into_iter().filter(move |id| !shared.contains_key(id)).filter_map(|id| {
        let (input, reads) = plan[id].moved_arg()?;
        Some((id, input.link()?, reads))
    })
}

/// The steps of `links` and all that they reach through inputs whose reader is `followed`, in
/// order.
fn upstream(
    plan: &Plan,
    links: impl Iterator<Item = Link>,
    followed: fn(Reader) -> bool,
) -> Vec<StepId> {
    let found = plan.reached_from(links.map(|link| link.step), |_| followed);
    let mut steps: Vec<_> = found.into_iter().collect();
    steps.sort_unstable();
    steps
}

/// Every wired input that a preparation upstream of `field` evaluates, with its step and its name.
pub fn preparation_inputs<'a>(
    plan: &'a Plan,
    field: &Arg,
) -> impl Iterator<Item = (&'a Step, &'a str, &'a Arg)> + use<'a> {
    upstream(plan, field.link().into_iter(), |_| true).into_iter().map(|id| &plan[id]).flat_map(
        |step| {
            let read =
                step.kind.inputs.iter().zip(&step.args).filter(|(input, arg)| {
                    input.reader.feeds_preparation() && arg.link().is_some()
                });
            read.map(move |(input, arg)| (step, input.name.as_str(), arg))
        },
    )
}

impl Plan {
    /// What one cell costs in each of the pages that `fields` are made with, in noise octaves.
    pub fn cell_works(&self, fields: &[Arg]) -> Vec<u32> {
        let steps = upstream(self, fields.iter().filter_map(Arg::link), |_| true);
        let preparations = steps.into_iter().filter_map(|id| self[id].kind.preparation.as_ref());
        preparations.map(|preparation| preparation.cell_work).filter(|work| *work > 0).collect()
    }

    /// The names of the rivers and paths that `field` is made with.
    pub fn labels_of_polylines(&self, field: &Arg) -> Vec<&str> {
        let steps =
            upstream(self, field.link().into_iter(), |_| true).into_iter().map(|id| &self[id]);
        steps.filter(|step| step.has_polylines()).map(|step| step.label.as_str()).collect()
    }
}
