//! What each node costs, so that a slow graph can be understood.

use std::time::Duration;

use indexmap::IndexMap;
use orogen_graph::plan::{Plan, Schedule, Source};
use orogen_runtime::evaluate::Evaluator;

#[derive(Clone, Copy, Default)]
pub struct NodeCost {
    /// Its fraction of the work for each sample of all the outputs.
    pub fraction: f64,
    /// How often it is evaluated for one sample.
    pub calls: u64,
    /// What its simulation last took.
    pub time: Duration,
}

impl NodeCost {
    pub fn is_heavy(&self) -> bool {
        self.fraction > 0.2 || self.time.as_secs_f32() > 1.0
    }

    pub fn percent(&self) -> String {
        if self.fraction > 0.0 && self.fraction < 0.005 {
            "<1%".into()
        } else {
            format!("{:.0}%", 100.0 * self.fraction)
        }
    }

    /// Empty if it is too short to mention.
    pub fn seconds(&self) -> String {
        if self.time.as_millis() < 50 {
            String::new()
        } else {
            format!("{:.1} s", self.time.as_secs_f32())
        }
    }

    pub fn in_brief(&self) -> String {
        format!("{}  {}", self.percent(), self.seconds()).trim_end().into()
    }
}

#[derive(Default)]
pub struct Costs {
    /// The slowest simulation first, and then by share. A preset has those of all its nodes.
    pub nodes: IndexMap<String, NodeCost>,
    /// For each sample, in noise octaves.
    pub work: u64,
}

impl Costs {
    pub fn new(plan: &Plan, evaluator: &Evaluator) -> Self {
        let fields: Vec<_> = plan
            .output_names()
            .filter_map(|name| plan.field(&Source::Output(name.into())).ok())
            .collect();
        let (calls, work) = Schedule::new(plan, &fields)
            .map_or(Default::default(), |schedule| (schedule.calls(plan), schedule.cost));
        let mut nodes: IndexMap<String, NodeCost> = IndexMap::new();
        for (id, step) in plan.steps() {
            let cost = nodes.entry(step.node().into()).or_default();
            let calls = calls.get(&id).copied().unwrap_or(0);
            cost.fraction += (calls * step.cost()) as f64 / work.max(1) as f64;
            cost.calls = cost.calls.max(calls);
            cost.time += evaluator.time_preparing(step).unwrap_or_default();
        }
        nodes.sort_by(|_, a, _, b| {
            (b.time.as_millis() / 100)
                .cmp(&(a.time.as_millis() / 100))
                .then(b.fraction.total_cmp(&a.fraction))
        });
        Self { nodes, work }
    }

    pub fn of(&self, node: &str) -> Option<&NodeCost> {
        self.nodes.get(node)
    }
}
