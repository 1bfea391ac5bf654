//! The CPU as a [`Backend`], with the routines and grids that it keeps.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Refusal, Result};
use orogen_base::grid::Grid;
use orogen_graph::plan::Step;
use orogen_nodes::{Simulation, SimulationSetup};
use orogen_simd::{Dataflow, FETCHED, InstructionSet, Routine, SimdError, Term};
use rayon::prelude::*;

use super::sampler::CpuSampler;
use super::simulation::CpuSimulation;
use crate::evaluate::{APRON, Backend, Cache, Sampler, Task};

const MODULES_KEPT: usize = 64;
const ORDERS_KEPT: usize = 4 << 20;
const GRID_BYTES: usize = 512 << 20;
/// Names one of the instruction sets that the processor has.
const CHOICE: &str = "OROGEN_SIMD";

#[derive(Debug, thiserror::Error)]
#[error("{CHOICE} is {wanted:?}, but this processor offers {}", .offered.join(", "))]
struct UnknownInstructionSet {
    wanted: String,
    offered: Vec<&'static str>,
}

impl Refusal for UnknownInstructionSet {}

#[derive(Clone)]
pub struct CpuBackend(Arc<Kept>);

struct Kept {
    instructions: InstructionSet,
    modules: Cache<Arc<naga::Module>>,
    routines: Cache<Arc<Routine>>,
    grids: Cache<Arc<PaddedGrid>>,
    modules_parsed: AtomicU64,
}

/// A step's layers as its shader reads them.
pub(super) struct PaddedGrid {
    pub size: [u32; 2],
    pub numbers: Vec<f32>,
}

impl CpuBackend {
    pub fn new() -> Result<Self> {
        let (available, wanted) = (InstructionSet::available(), std::env::var(CHOICE).unwrap_or_default());
        let plain = |name: &str| name.to_lowercase().replace('-', "");
        let chosen = available.iter().find(|own| wanted.is_empty() || plain(own.name()) == plain(&wanted));
        chosen.map(|instructions| Self::with(*instructions)).ok_or_else(|| {
            let offered = available.iter().map(|own| own.name()).collect();
            UnknownInstructionSet { wanted, offered }.into()
        })
    }

    /// One that has kept nothing yet.
    pub fn another(&self) -> Self {
        Self::with(self.0.instructions)
    }

    fn with(instructions: InstructionSet) -> Self {
        Self(Arc::new(Kept {
            instructions,
            modules: Cache::new(MODULES_KEPT),
            routines: Cache::new(ORDERS_KEPT),
            grids: Cache::new(GRID_BYTES),
            modules_parsed: AtomicU64::new(0),
        }))
    }

    pub fn name(&self) -> String {
        format!("the CPU with {}", self.0.instructions.name())
    }

    pub fn modules_parsed(&self) -> u64 {
        self.0.modules_parsed.load(Ordering::Relaxed)
    }

    /// As [`Backend::load`], for a caller that has its own memory to fill.
    pub fn sampler(&self, task: &Task) -> Result<CpuSampler> {
        CpuSampler::new(self.clone(), task)
    }

    /// The shader that `digest` names.
    pub(super) fn module(&self, digest: Digest, source: impl FnOnce() -> String) -> Result<Arc<naga::Module>> {
        let parse = || {
            self.0.modules_parsed.fetch_add(1, Ordering::Relaxed);
            let source = source();
            let parsed = orogen_base::stack::with_room(|| {
                naga::front::wgsl::parse_str(&source).map_err(|error| error.emit_to_string(&source))
            });
            Ok((Arc::new(parsed.map_err(|error| error.to_string()).flatten().map_err(Error::internal)?), 1))
        };
        self.0.modules.get_or_make(digest, || Ok(()), parse)
    }

    /// The routine that `key` names. `define` gives its results, and `blame` says whose fault a failure is.
    pub(super) fn routine(
        &self,
        key: Digest,
        define: impl FnOnce(&mut Dataflow) -> Result<Vec<Term>, SimdError> + Send,
        blame: impl FnOnce(SimdError) -> Error,
    ) -> Result<Arc<Routine>> {
        let compile = || {
            let mut flow = Dataflow::default();
            let results = define(&mut flow)?;
            Routine::new(flow, &results, self.0.instructions)
        };
        let make = || {
            let routine = orogen_base::stack::with_room(compile).map_err(Error::internal)?.map_err(blame)?;
            let orders = routine.orders;
            Ok((Arc::new(routine), orders.max(1000)))
        };
        self.0.routines.get_or_make(key, || Ok(()), make)
    }

    pub(super) fn grid(&self, step: &Step, layers: &[Grid]) -> Result<Arc<PaddedGrid>> {
        let make = || {
            let [width, height] = layers[0].size().map(|side| side + 2 * APRON);
            let mut numbers = vec![0.0; width * height * layers.len() + FETCHED];
            numbers[..width * height * layers.len()].par_chunks_mut(width).enumerate().for_each(|(index, row)| {
                let (layer, y) = (&layers[index / height], (index % height) as isize - APRON as isize);
                row.iter_mut().zip(-(APRON as isize)..).for_each(|(number, x)| *number = layer.extrapolated(x, y));
            });
            let bytes = size_of_val(&numbers[..]);
            Ok((Arc::new(PaddedGrid { size: [width as u32, height as u32], numbers }), bytes))
        };
        self.0.grids.get_or_make(step.preparation_digest, || Ok(()), make)
    }
}

impl Backend for CpuBackend {
    fn load(&self, task: &Task) -> Result<Box<dyn Sampler>> {
        Ok(Box::new(self.sampler(task)?))
    }

    fn simulate(&self, setup: &SimulationSetup) -> Result<Box<dyn Simulation>> {
        Ok(Box::new(CpuSimulation::new(self.clone(), setup)?))
    }
}
