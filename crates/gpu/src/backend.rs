//! The GPU as a [`Backend`], with the pipelines and textures that it keeps.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_graph::plan::Step;
use orogen_nodes::{Prepared, Simulation, SimulationSetup};
use orogen_runtime::evaluate::{APRON, Backend, Cache, GridCopies, Sampler, Task};

use super::atlas::GpuAtlas;
use super::sampler::GpuSampler;
use super::simulation::GpuSimulation;
use super::{Gpu, Pipeline};

const PIPELINES_KEPT: usize = 256;

pub struct GpuBackend {
    current: Mutex<Current>,
    /// Whether a lost device is replaced for the next piece of work.
    reopens: bool,
    pipelines_built: Arc<AtomicU64>,
}

struct Current {
    adapter: wgpu::AdapterInfo,
    /// None after a lost device could not be replaced.
    resources: Option<Arc<Resources>>,
}

impl GpuBackend {
    pub fn new(gpu: Gpu) -> Self {
        let pipelines_built = Arc::<AtomicU64>::default();
        let adapter = gpu.adapter.get_info();
        let resources = Some(Resources::new(gpu, pipelines_built.clone()));
        Self { current: Mutex::new(Current { adapter, resources }), reopens: true, pipelines_built }
    }

    /// On a window's device, which cannot be replaced: its results are drawn there.
    pub fn for_window(gpu: Gpu) -> Self {
        Self { reopens: false, ..Self::new(gpu) }
    }

    fn lock(&self) -> MutexGuard<'_, Current> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The resources for new work.
    fn resources(&self) -> Result<Arc<Resources>> {
        let mut current = self.lock();
        // DirectX 12 hands out the lost device again for as long as it or its adapter is held.
        drop(current.resources.take_if(|resources| self.reopens && resources.gpu.is_lost()));
        if let Some(resources) = &current.resources {
            return Ok(resources.clone());
        }
        let is_the_same = |adapter: &wgpu::Adapter| {
            let info = adapter.get_info();
            (&info.name, info.backend) == (&current.adapter.name, current.adapter.backend)
        };
        // After a reset or an update of its driver, the adapter itself may be gone.
        let gpu = Gpu::open_first(is_the_same).or_else(|_| Gpu::open_best())?;
        current.adapter = gpu.adapter.get_info();
        Ok(current.resources.insert(Resources::new(gpu, self.pipelines_built.clone())).clone())
    }

    pub fn gpu(&self) -> Result<Gpu> {
        Ok(self.resources()?.gpu.clone())
    }

    /// The adapter's name and graphics API.
    pub fn name(&self) -> String {
        let adapter = &self.lock().adapter;
        format!("{} on {:?}", adapter.name, adapter.backend)
    }

    pub fn is_software(&self) -> bool {
        self.lock().adapter.device_type == wgpu::DeviceType::Cpu
    }

    pub fn pipelines_built(&self) -> u64 {
        self.pipelines_built.load(Ordering::Relaxed)
    }

    /// As [`Backend::load`], for a caller that keeps the results on the GPU.
    pub fn sampler(&self, task: &Task) -> Result<GpuSampler> {
        GpuSampler::new(self.resources()?, task)
    }
}

impl Backend for GpuBackend {
    fn device(&self) -> String {
        let name = self.name();
        format!("{name}, {}", self.lock().adapter.driver_info)
    }

    fn load(&self, task: &Task) -> Result<Box<dyn Sampler>> {
        Ok(Box::new(self.sampler(task)?))
    }

    fn simulate(&self, setup: &SimulationSetup) -> Result<Box<dyn Simulation>> {
        Ok(Box::new(GpuSimulation::new(self.resources()?, setup)?))
    }
}

/// A device, and what has been made on it.
pub(super) struct Resources {
    pub gpu: Gpu,
    pub atlas: GpuAtlas,
    pipelines: Cache<Arc<Pipeline>>,
    textures: GridCopies<wgpu::TextureView>,
    pipelines_built: Arc<AtomicU64>,
}

impl Resources {
    fn new(gpu: Gpu, pipelines_built: Arc<AtomicU64>) -> Arc<Self> {
        Arc::new(Self {
            gpu,
            atlas: GpuAtlas::default(),
            pipelines: Cache::new(PIPELINES_KEPT),
            textures: GridCopies::default(),
            pipelines_built,
        })
    }

    /// One entry point of the shader that `digest` names. `types` are its bindings, in order.
    pub fn pipeline(
        &self,
        digest: Digest,
        entry: &str,
        types: impl Iterator<Item = wgpu::BindingType>,
        source: impl FnOnce() -> String,
    ) -> Result<Arc<Pipeline>> {
        self.pipelines.get_or_make(
            digest.with(entry.as_bytes()),
            || Ok(()),
            || {
                self.pipelines_built.fetch_add(1, Ordering::Relaxed);
                let layout =
                    self.gpu.pipeline_layout(&self.gpu.layout(wgpu::ShaderStages::COMPUTE, types));
                Ok((
                    Arc::new(Pipeline::new(self.gpu.compute_pipeline(
                        &source(),
                        entry,
                        Some(&layout),
                    )?)),
                    1,
                ))
            },
        )
    }

    /// The channels of a step's grid, with their apron.
    pub fn texture(&self, step: &Step, prepared: &Arc<Prepared>) -> Result<wgpu::TextureView> {
        let channels = &prepared.channels;
        self.textures.get_or_make(step, prepared, || {
            let size = channels[0].size().map(|side| side + 2 * APRON);
            let most = self.gpu.device.limits().max_texture_dimension_2d as usize;
            if size.iter().any(|side| *side > most) {
                return Err(step.error(format!(
                    "this adapter holds grids of at most {} samples a side",
                    most - 2 * APRON
                )));
            }
            let with_apron = |channel: usize, rows: std::ops::Range<u32>| {
                let inside = |index: usize| index as isize - APRON as isize;
                Grid::from_fn([size[0], rows.len()], |x, y| {
                    channels[channel].extrapolated(inside(x), inside(rows.start as usize + y))
                })
                .values
            };
            let view = self.gpu.texture_holding(
                [size[0], size[1], channels.len()].map(|side| side as u32),
                with_apron,
            )?;
            Ok((view, size[0] * size[1] * channels.len() * size_of::<f32>()))
        })
    }
}
