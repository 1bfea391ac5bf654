//! The CPU as a [`Backend`], with the routines and grids that it keeps.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Refusal, Result};
use orogen_base::memory;
use orogen_graph::plan::Step;
use orogen_nodes::{Prepared, Simulation, SimulationSetup};
use orogen_simd::{Dataflow, FETCHED, InstructionSet, Routine, SimdError, Value};
use rayon::prelude::*;

use super::atlas::CpuAtlas;
use super::sampler::CpuSampler;
use super::simulation::CpuSimulation;
use crate::evaluate::{APRON, Backend, Cache, GridCopies, Sampler, Task};

const MODULES_KEPT: usize = 64;
const INSTRUCTIONS_KEPT: usize = 4 << 20;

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
    instruction_set: InstructionSet,
    modules: Cache<Arc<naga::Module>>,
    routines: Cache<Arc<Routine>>,
    grids: GridCopies<Arc<PaddedGrid>>,
    atlas: CpuAtlas,
    modules_parsed: AtomicU64,
}

/// A step's channels as its shader reads them.
pub(super) struct PaddedGrid {
    pub size: [u32; 2],
    pub numbers: Vec<f32>,
}

impl CpuBackend {
    pub fn new() -> Result<Self> {
        let available = InstructionSet::available();
        let wanted = std::env::var(CHOICE).unwrap_or_default();
        let plain = |name: &str| name.to_lowercase().replace('-', "");
        let chosen =
            available.iter().find(|own| wanted.is_empty() || plain(own.name()) == plain(&wanted));
        chosen.map(|instruction_set| Self::with(*instruction_set)).ok_or_else(|| {
            let offered = available.iter().map(|own| own.name()).collect();
            UnknownInstructionSet { wanted, offered }.into()
        })
    }

    /// One that has kept nothing yet.
    pub fn another(&self) -> Self {
        Self::with(self.0.instruction_set)
    }

    fn with(instruction_set: InstructionSet) -> Self {
        Self(Arc::new(Kept {
            instruction_set,
            modules: Cache::new(MODULES_KEPT),
            routines: Cache::new(INSTRUCTIONS_KEPT),
            grids: GridCopies::default(),
            atlas: CpuAtlas::default(),
            modules_parsed: AtomicU64::new(0),
        }))
    }

    pub fn name(&self) -> String {
        format!("the CPU with {}", self.0.instruction_set.name())
    }

    pub fn modules_parsed(&self) -> u64 {
        self.0.modules_parsed.load(Ordering::Relaxed)
    }

    /// As [`Backend::load`], for a caller that has its own memory to fill.
    pub fn sampler(&self, task: &Task) -> Result<CpuSampler> {
        CpuSampler::new(self.clone(), task)
    }

    /// The shader that `digest` names.
    pub(super) fn module(
        &self,
        digest: Digest,
        source: impl FnOnce() -> String,
    ) -> Result<Arc<naga::Module>> {
        let parse = || {
            self.0.modules_parsed.fetch_add(1, Ordering::Relaxed);
            let source = source();
            let parsed = orogen_base::stack::with_large_stack(|| {
                naga::front::wgsl::parse_str(&source).map_err(|error| error.emit_to_string(&source))
            });
            Ok((
                Arc::new(
                    parsed.map_err(|error| error.to_string()).flatten().map_err(Error::internal)?,
                ),
                1,
            ))
        };
        self.0.modules.get_or_make(digest, || Ok(()), parse)
    }

    /// The routine that `key` names. `define` gives its results, and `blame` says whose fault a
    /// failure is.
    pub(super) fn routine(
        &self,
        key: Digest,
        define: impl FnOnce(&mut Dataflow) -> Result<Vec<Value>, SimdError> + Send,
        blame: impl FnOnce(SimdError) -> Error,
    ) -> Result<Arc<Routine>> {
        let compile = || {
            let mut flow = Dataflow::default();
            let results = define(&mut flow)?;
            Routine::new(flow, &results, self.0.instruction_set)
        };
        let make = || {
            let routine = orogen_base::stack::with_large_stack(compile)
                .map_err(Error::internal)?
                .map_err(blame)?;
            let instructions = routine.instructions;
            Ok((Arc::new(routine), instructions.max(1000)))
        };
        self.0.routines.get_or_make(key, || Ok(()), make)
    }

    pub(super) fn atlas(&self) -> &CpuAtlas {
        &self.0.atlas
    }

    pub(super) fn grid(&self, step: &Step, prepared: &Arc<Prepared>) -> Result<Arc<PaddedGrid>> {
        let channels = &prepared.channels;
        let make = || {
            let [width, height] = channels[0].size().map(|side| side + 2 * APRON);
            let count = width * height * channels.len() + FETCHED;
            memory::require_for::<f32>(count)
                .map_err(|shortage| step.error(format!("reading its grid {shortage}")))?;
            let mut numbers = vec![0.0; count];
            numbers[..width * height * channels.len()].par_chunks_mut(width).enumerate().for_each(
                |(index, row)| {
                    let channel = &channels[index / height];
                    let y = (index % height) as isize - APRON as isize;
                    row.iter_mut()
                        .zip(-(APRON as isize)..)
                        .for_each(|(number, x)| *number = channel.extrapolated(x, y));
                },
            );
            let bytes = size_of_val(&numbers[..]);
            Ok((Arc::new(PaddedGrid { size: [width as u32, height as u32], numbers }), bytes))
        };
        self.0.grids.get_or_make(step, prepared, make)
    }
}

impl Backend for CpuBackend {
    fn device(&self) -> String {
        "CPU".into()
    }

    fn load(&self, task: &Task) -> Result<Box<dyn Sampler>> {
        Ok(Box::new(self.sampler(task)?))
    }

    fn simulate(&self, setup: &SimulationSetup) -> Result<Box<dyn Simulation>> {
        Ok(Box::new(CpuSimulation::new(self.clone(), setup)?))
    }
}
