//! The handle for a program that evaluates only on the CPU.

use std::sync::Arc;

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_graph::document::Graph;

use crate::cpu::CpuBackend;
use crate::evaluate::{Evaluator, Field, Query, Request};

/// Evaluates graphs on the CPU, with the bits that `orogen export --device cpu` gives.
///
/// Keep one for as long as you can: it caches compiled kernels and simulated grids. It can be
/// shared between threads, but do not call it from rayon's own tasks: one could end up waiting for
/// a simulation that it has itself interrupted.
pub struct CpuEngine {
    evaluator: Evaluator,
    cpu: CpuBackend,
}

impl CpuEngine {
    /// With the processor's fastest instruction set, or the one that `OROGEN_SIMD` names.
    pub fn new() -> Result<Self> {
        let cpu = CpuBackend::new()?;
        // It writes no file, so nothing needs to know which code this is.
        let evaluator = Evaluator::new(Arc::new(cpu.clone()), cpu.another(), Digest::default());
        Ok(Self { evaluator, cpu })
    }

    /// Evaluates a graph. Every value of the result is finite.
    pub fn evaluate(&self, graph: &Graph, request: &Request) -> Result<Field> {
        self.evaluator.evaluate(graph, request)
    }

    /// Runs a graph's simulations, and makes it ready to answer for single positions.
    pub fn query(&self, graph: &Graph) -> Result<Query> {
        Query::new(&self.evaluator, graph)
    }
}

impl std::fmt::Debug for CpuEngine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CpuEngine").field("cpu", &self.cpu.name()).finish_non_exhaustive()
    }
}
