//! Holding on to what one task has prepared, until the last step that reads it has run.
//!
//! Without that, a graph whose grids outgrow the cache would rerun all that is upstream at each
//! miss, and so take exponential time.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use orogen_graph::plan::{Arg, Plan, StepId};
use orogen_nodes::{Prepared, Reader};

pub struct Pins {
    /// The steps that the task reads in the end.
    wanted: Vec<StepId>,
    /// Every step that has been prepared, with its results while they are needed. One that is
    /// prepared on two devices has two.
    held: Mutex<HashMap<StepId, Vec<Arc<Prepared>>>>,
}

impl Pins {
    pub fn new(fields: &[Arg]) -> Self {
        let wanted = fields.iter().filter_map(Arg::link).map(|link| link.step).collect();
        Self { wanted, held: Mutex::default() }
    }

    pub fn hold(&self, id: StepId, prepared: &Arc<Prepared>) {
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        let results = held.entry(id).or_default();
        if !results.iter().any(|result| Arc::ptr_eq(result, prepared)) {
            results.push(prepared.clone());
        }
    }

    /// Lets go of what only finished preparations read.
    pub fn release_unread(&self, plan: &Plan) {
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        let needed = plan.reached_from(self.wanted.iter().copied(), |id| {
            if held.contains_key(&id) { |reader| reader != Reader::Preparation } else { |_| true }
        });
        held.iter_mut()
            .filter(|(id, _)| !needed.contains(id))
            .for_each(|(_, results)| results.clear());
    }
}
