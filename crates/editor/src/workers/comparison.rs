//! Comparing two terrains while the editing goes on.

use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_engine::GpuEngine;
use orogen_export::diff::{Difference, compare};
use orogen_graph::document::Graph;

use super::running::Running;
use crate::session::Wake;

/// Samples along the longer side.
const SIDE: u32 = 513;

pub type RunningComparison = Running<Result<Difference>>;

impl RunningComparison {
    pub fn start(engine: &GpuEngine, graphs: [Graph; 2], wake: Wake) -> Self {
        let evaluator = super::quickest(engine);
        Self::spawn(Progress::default(), wake, move |progress| {
            orogen_base::panics::caught(|| compare(&evaluator, graphs.each_ref(), SIDE, progress))
        })
    }
}
