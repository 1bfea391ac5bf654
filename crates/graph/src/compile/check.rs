//! Finding all that an evaluation would refuse, without evaluating.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use orogen_base::error::{Error, Result};

use super::Kernel;
use crate::document::Graph;
use crate::plan::{Arg, Assets, Plan, Schedule, Source, StepId, Work, preparation_inputs};

/// Goes through the motions of evaluating a plan's fields.
pub struct DryRun<'a> {
    plan: &'a Plan,
    /// For each step rehearsed so far, what its table adds to a call.
    table_work: HashMap<StepId, u64>,
}

impl<'a> DryRun<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, table_work: HashMap::new() }
    }

    /// The kernel for `field`, and the work for one of its samples.
    pub fn kernel(&mut self, field: &Arg) -> Result<(Kernel, Work)> {
        let plan = self.plan;
        let fields = std::slice::from_ref(field);
        let schedule = Schedule::new(plan, fields)?;
        for id in schedule.calls(plan).into_keys() {
            if let Entry::Vacant(unknown) = self.table_work.entry(id) {
                let step = &plan[id];
                let work = match step
                    .kind
                    .preparation
                    .as_ref()
                    .and_then(|preparation| preparation.dry_run.as_ref())
                {
                    Some(rehearse) => {
                        rehearse(step, step.file.as_deref()).map_err(|cause| step.error(cause))?
                    }
                    None => 0,
                };
                unknown.insert(work);
            }
        }
        Ok((Kernel::new(plan, fields, &schedule)?, schedule.work(plan, |id| self.table_work[&id])?))
    }

    /// Rehearses `field`, and every input that a preparation upstream of it evaluates.
    fn all_for(&mut self, field: &Arg) -> Result<()> {
        let mut fields =
            preparation_inputs(self.plan, field).map(|(.., input)| input).chain([field]);
        fields.try_for_each(|field| self.kernel(field).map(drop))
    }
}

impl Graph {
    /// Checks what loading cannot: presets, custom code, imported files, strokes and the compiler's
    /// limits. Needs no GPU.
    pub fn check(&self) -> Result<()> {
        let plan = Plan::new(self, &mut Assets::default());
        let mut problems = plan.problems().to_vec();
        let mut dry_run = DryRun::new(&plan);
        for name in self.output_names() {
            let Err(error) =
                plan.field(&Source::Output(name.into())).and_then(|field| dry_run.all_for(&field))
            else {
                continue;
            };
            if error.diagnostics().is_empty() {
                return Err(error);
            }
            for problem in error.diagnostics() {
                if !problems.contains(problem) {
                    problems.push(problem.clone());
                }
            }
        }
        problems.sort_by_key(|problem| problem.position);
        if problems.is_empty() { Ok(()) } else { Err(Error::graph(problems)) }
    }
}
