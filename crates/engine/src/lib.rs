//! The library's handle on a device: an evaluator, and the back end that it runs on.

use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Refusal, Result};
use orogen_export::{Export, Exported, Sampling};
use orogen_gpu::{Gpu, GpuBackend};
use orogen_graph::document::Graph;
use orogen_graph::plan::Plan;
use orogen_runtime::cpu::CpuBackend;
use orogen_runtime::evaluate::{Backend, Evaluator, Field, Query, Request};
use orogen_runtime::paging::LevelChoice;

const DEVICE_VARIABLE: &str = "OROGEN_DEVICE";

#[derive(Debug, thiserror::Error)]
#[error("{DEVICE_VARIABLE} is {0:?}; it takes auto, cpu or gpu")]
struct UnknownDevice(std::ffi::OsString);

impl Refusal for UnknownDevice {}

/// Where an [`Engine`] evaluates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Device {
    /// A hardware GPU if there is one, and otherwise the CPU.
    #[default]
    Auto,
    /// The CPU, which needs no graphics driver and gives the same bits on every machine.
    Cpu,
    /// The best graphics adapter, even a software one.
    Gpu,
}

impl Device {
    #[doc(hidden)]
    pub const NAMES: [(&str, Self); 3] =
        [("auto", Self::Auto), ("cpu", Self::Cpu), ("gpu", Self::Gpu)];

    #[doc(hidden)]
    pub fn named(wanted: &str) -> Option<Self> {
        Self::NAMES
            .into_iter()
            .find(|(name, _)| wanted.eq_ignore_ascii_case(name))
            .map(|(_, device)| device)
    }

    #[doc(hidden)]
    pub fn of_environment() -> Result<Self> {
        let Some(wanted) = std::env::var_os(DEVICE_VARIABLE).filter(|wanted| !wanted.is_empty())
        else {
            return Ok(Self::Auto);
        };
        Self::named(&wanted.to_string_lossy()).ok_or_else(|| UnknownDevice(wanted).into())
    }
}

/// Evaluates graphs on a GPU or on the CPU.
///
/// Keep one for as long as you can: it caches compiled kernels and simulated grids, so evaluating
/// an edited graph redoes only what the edit affects. If its device is lost, the work in hand fails
/// and the next opens a new one.
///
/// It can be shared between threads. It spreads its work over rayon's pool, so do not call it from
/// that pool's own tasks: one could end up waiting for a simulation that it has itself interrupted.
pub struct Engine {
    #[doc(hidden)]
    pub evaluator: Evaluator,
    cpu: CpuBackend,
    gpu: Option<Arc<GpuBackend>>,
    /// Why a hardware GPU that is there is not used.
    #[doc(hidden)]
    pub gpu_failure: Option<String>,
}

/// Counts of the costly things that an [`Engine`] has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Shaders compiled.
    pub pipelines_built: u64,
    /// Runs of a node's preparation, such as an erosion or a blur.
    pub nodes_prepared: u64,
    /// Tiles of land that were eroded or weathered, and not found in a cache.
    pub tiles_made: u64,
    /// The memory that such tiles now take.
    pub tile_bytes: u64,
}

impl Engine {
    /// On the device that the environment variable `OROGEN_DEVICE` names, or else on
    /// [`Device::Auto`].
    pub fn new() -> Result<Self> {
        Self::on(Device::of_environment()?)
    }

    /// On this device, whatever the environment says.
    pub fn on(device: Device) -> Result<Self> {
        let (gpu, gpu_failure) = match device {
            Device::Auto => match Gpu::open_hardware() {
                Ok(gpu) => (Some(gpu), None),
                Err(Error::NoAdapter { .. }) => (None, None),
                Err(cause) => (None, Some(cause.to_string())),
            },
            Device::Cpu => (None, None),
            Device::Gpu => (Some(Gpu::open_best()?), None),
        };
        Ok(Self {
            gpu_failure,
            ..Self::with(CpuBackend::new()?, gpu.map(|gpu| Arc::new(GpuBackend::new(gpu))))
        })
    }

    #[doc(hidden)]
    pub fn with(cpu: CpuBackend, gpu: Option<Arc<GpuBackend>>) -> Self {
        let own: Arc<dyn Backend> =
            if let Some(gpu) = &gpu { gpu.clone() } else { Arc::new(cpu.clone()) };
        Self {
            evaluator: Evaluator::new(
                own,
                cpu.another(),
                Digest::of(env!("OROGEN_CODE").as_bytes()),
            ),
            cpu,
            gpu,
            gpu_failure: None,
        }
    }

    /// Keeps simulated grids in `folder`, which is created if need be. Any number of processes and
    /// machines can share it at once, and all then use the very same grids.
    pub fn with_cache_folder(self, folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { evaluator: self.evaluator.with_folder(folder.as_ref())?, ..self })
    }

    /// Keeps at most so many megabytes of eroded tiles in memory, besides those in use. The default
    /// is 400.
    #[must_use]
    pub fn with_tile_memory(self, megabytes: u32) -> Self {
        self.evaluator.tiles.set_memory_budget(megabytes);
        self
    }

    /// Keeps at most so many megabytes of eroded tiles in the cache folder, and removes those that
    /// have gone unused for longest. The default is 20,000.
    #[must_use]
    pub fn with_cache_size(self, megabytes: u32) -> Self {
        self.evaluator.tiles.set_folder_budget(megabytes);
        self
    }

    /// Evaluates a graph. Every value of the result is finite.
    pub fn evaluate(&self, graph: &Graph, request: &Request) -> Result<Field> {
        self.evaluator.evaluate(graph, request)
    }

    /// Evaluates a graph into files. Each appears whole or not at all, and for an image, memory
    /// does not grow with the map.
    pub fn export(&self, graph: &Graph, export: &Export) -> Result<Exported> {
        orogen_export::run(&self.evaluator, graph, export)
    }

    #[doc(hidden)]
    pub fn forewarnings(&self, plan: &Plan, export: &Export) -> Vec<String> {
        let sampling = if self.is_software() { Sampling::OnTheCpu } else { Sampling::OnHardware };
        export.forewarnings(plan, &self.evaluator, sampling)
    }

    /// Runs a graph's simulations, and makes it ready to answer for single positions.
    pub fn query(&self, graph: &Graph) -> Result<Query> {
        Query::new(&self.evaluator, graph)
    }

    /// The adapter's name and graphics API, or the CPU's instruction set.
    pub fn adapter_name(&self) -> String {
        self.gpu.as_ref().map_or_else(|| self.cpu.name(), |backend| backend.name())
    }

    /// Whether it runs on the CPU, by itself or through a software adapter.
    pub fn is_software(&self) -> bool {
        self.gpu.as_ref().is_none_or(|backend| backend.is_software())
    }

    /// What this engine has done so far.
    pub fn statistics(&self) -> Statistics {
        Statistics {
            pipelines_built: self
                .gpu
                .as_ref()
                .map_or_else(|| self.cpu.modules_parsed(), |gpu| gpu.pipelines_built()),
            nodes_prepared: self.evaluator.nodes_prepared(),
            tiles_made: self.evaluator.tiles.tiles_made(),
            tile_bytes: self.evaluator.tiles.bytes() as u64,
        }
    }

    /// None if it runs on the CPU.
    #[doc(hidden)]
    pub fn on_its_adapter(&self) -> Option<GpuEngine> {
        let engine = Self {
            evaluator: self.evaluator.clone(),
            cpu: self.cpu.clone(),
            gpu: self.gpu.clone(),
            gpu_failure: None,
        };
        let backend = self.gpu.clone()?;
        Some(GpuEngine { gpu: backend.gpu().ok()?, backend, engine })
    }
}

/// An engine that has an adapter, and so can draw.
pub struct GpuEngine {
    engine: Engine,
    pub backend: Arc<GpuBackend>,
    /// The device that it began with, and draws on.
    pub gpu: Gpu,
}

impl GpuEngine {
    pub fn new(backend: GpuBackend) -> Result<Self> {
        let backend = Arc::new(backend);
        Ok(Self {
            gpu: backend.gpu()?,
            engine: Engine::with(CpuBackend::new()?, Some(backend.clone())),
            backend,
        })
    }

    /// The same, for pictures that are to be quick rather than exact.
    pub fn drafting(&self) -> Self {
        let engine = Engine {
            evaluator: self.evaluator.choosing_levels(Some(LevelChoice::Draft)),
            cpu: self.cpu.clone(),
            gpu: self.engine.gpu.clone(),
            gpu_failure: None,
        };
        Self { engine, backend: self.backend.clone(), gpu: self.gpu.clone() }
    }

    /// One on a second device of the same adapter, which shares this one's prepared grids.
    pub fn sibling(&self) -> Result<Self> {
        let backend = Arc::new(GpuBackend::new(self.gpu.open_another()?));
        let engine = Engine {
            evaluator: self.evaluator.sibling(backend.clone()),
            cpu: self.cpu.clone(),
            gpu: Some(backend.clone()),
            gpu_failure: None,
        };
        Ok(Self { gpu: backend.gpu()?, engine, backend })
    }
}

impl Deref for GpuEngine {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        &self.engine
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Engine").field("adapter", &self.adapter_name()).finish_non_exhaustive()
    }
}
