//! A back end's own copies of prepared grids.

use std::sync::{Arc, Weak};

use orogen_base::error::Result;
use orogen_graph::plan::Step;
use orogen_nodes::Prepared;

use super::cache::{Cache, Demand};

const BUDGET_BYTES: usize = 512 << 20;

/// Each is kept for as long as its original is in use, and goes when its original has gone.
pub struct GridCopies<T>(Cache<(Weak<Prepared>, T)>);

impl<T: Clone> Default for GridCopies<T> {
    fn default() -> Self {
        Self(Cache::with_demand(BUDGET_BYTES, |(original, _)| match original.strong_count() {
            0 => Demand::Orphaned,
            // The evaluator's cache holds that one.
            1 => Demand::Spare,
            _ => Demand::Pinned,
        }))
    }
}

impl<T: Clone> GridCopies<T> {
    /// `copy` returns the copy and its bytes.
    pub fn get_or_make(
        &self,
        step: &Step,
        original: &Arc<Prepared>,
        copy: impl FnOnce() -> Result<(T, usize)>,
    ) -> Result<T> {
        let make = || copy().map(|(copy, bytes)| ((Arc::downgrade(original), copy), bytes));
        Ok(self.0.get_or_make(step.preparation_digest, || Ok(()), make)?.1)
    }
}
