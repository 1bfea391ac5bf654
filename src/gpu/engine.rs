//! Turns a plan's fields into programs, reusing pipelines and prepared grids.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::program::Pipeline;
use super::{Cache, Gpu, Probe, Program};
use crate::compile::{Arg, Digest, Kernel, Plan, Row, Slot, StepId, list_rows};
use crate::error::{Error, Result};
use crate::grid::Grid;
use crate::prepare::{self, Job, Prepared, SharedFolder};
use crate::progress::Progress;

const PIPELINES_KEPT: usize = 256;
const PREPARED_BYTES: usize = 1 << 30;
const TEXTURE_BYTES: usize = 512 << 20;
/// Cells around a grid's texture, as `grid.wgsl` expects.
const APRON: usize = 2;

/// Evaluates graphs on a GPU, or on a software adapter where there is none.
///
/// Keep one for as long as you can: it caches compiled kernels and simulated grids, so evaluating
/// an edited graph redoes only what the edit affects. It can be shared between threads.
pub struct Engine {
    pub(crate) gpu: Gpu,
    pipelines: Cache<Arc<Pipeline>>,
    textures: Cache<wgpu::TextureView>,
    prepared: Arc<Cache<Arc<Prepared>>>,
    folder: Option<SharedFolder>,
    pipelines_built: AtomicU64,
    nodes_prepared: AtomicU64,
}

/// Counts of the costly things that an [`Engine`] has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Shaders compiled.
    pub pipelines_built: u64,
    /// Runs of a node's preparation, such as an erosion or a blur.
    pub nodes_prepared: u64,
}

impl Engine {
    /// Opens the best adapter there is, falling back to a software one.
    pub fn new() -> Result<Self> {
        Gpu::open_best().map(Self::on)
    }

    pub(crate) fn on(gpu: Gpu) -> Self {
        Self {
            gpu,
            pipelines: Cache::new(PIPELINES_KEPT),
            textures: Cache::new(TEXTURE_BYTES),
            prepared: Arc::new(Cache::new(PREPARED_BYTES)),
            folder: None,
            pipelines_built: AtomicU64::new(0),
            nodes_prepared: AtomicU64::new(0),
        }
    }

    /// An engine on a second device of the same adapter, which shares this one's prepared grids.
    #[cfg(feature = "editor")]
    pub(crate) fn sibling(&self) -> Result<Self> {
        Ok(Self { prepared: self.prepared.clone(), ..Self::on(Gpu::open(&self.gpu.adapter)?) })
    }

    /// Keeps simulated grids in `folder`, which is created if need be. Any number of processes and
    /// machines can share it at once, and all then use the very same grids.
    pub fn with_cache_folder(self, folder: impl AsRef<std::path::Path>) -> Result<Self> {
        Ok(Self { folder: Some(SharedFolder::open(folder.as_ref())?), ..self })
    }

    /// The adapter's name and graphics API.
    pub fn adapter_name(&self) -> String {
        let info = self.gpu.adapter.get_info();
        format!("{} on {:?}", info.name, info.backend)
    }

    /// Whether the adapter runs on the CPU.
    pub fn is_software(&self) -> bool {
        self.gpu.is_software()
    }

    /// What this engine has done so far.
    pub fn statistics(&self) -> Statistics {
        Statistics {
            pipelines_built: self.pipelines_built.load(Ordering::Relaxed),
            nodes_prepared: self.nodes_prepared.load(Ordering::Relaxed),
        }
    }

    /// Compiles `fields` into one program, first preparing whatever is upstream and not cached.
    pub(crate) fn program(&self, plan: &Plan, fields: &[Arg], progress: &Progress) -> Result<Program> {
        self.program_for("at_samples", plan, fields, None, progress)
    }

    /// As [`Self::program`], for any positions. `stand_in` replaces one step's own preparation, and its table comes first.
    pub(crate) fn probe(
        &self,
        plan: &Plan,
        field: &Arg,
        stand_in: Option<(StepId, &[Row])>,
        progress: &Progress,
    ) -> Result<Probe> {
        self.program_for("at_positions", plan, std::slice::from_ref(field), stand_in, progress).map(Probe)
    }

    /// `entry` is one of those in `kernel.wgsl`.
    fn program_for(
        &self,
        entry: &str,
        plan: &Plan,
        fields: &[Arg],
        stand_in: Option<(StepId, &[Row])>,
        progress: &Progress,
    ) -> Result<Program> {
        let kernel = Kernel::new(plan, fields)?;
        let most_grids = self.gpu.device.limits().max_sampled_textures_per_shader_stage as usize;
        if let Some(extra) = kernel.grids.get(most_grids) {
            return Err(
                plan[*extra].error(format!("this adapter can read at most {most_grids} grid nodes in one kernel"))
            );
        }
        let grids = kernel.grids.iter().map(|step| self.texture(plan, *step, progress)).collect::<Result<_>>()?;

        let mut table: Vec<Row> = stand_in.map_or_else(Vec::new, |(_, rows)| rows.to_vec());
        let mut values = Vec::with_capacity(kernel.slots.len());
        for slot in &kernel.slots {
            let start = table.len() as u32;
            values.push(match *slot {
                Slot::Number(number) => number.to_bits(),
                Slot::Whole(whole) => whole,
                Slot::GridLayers(step) => self.prepare(plan, step, progress)?.layers.len() as u32,
                Slot::List(step, input) => {
                    table.extend(plan[step].args[input].fixed().map(list_rows).unwrap_or_default());
                    start
                }
                Slot::PreparedTable(step) if stand_in.is_some_and(|(replaced, _)| replaced == step) => 0,
                Slot::PreparedTable(step) => {
                    self.prepare(plan, step, progress)?.append_table(&mut table);
                    start
                }
            });
        }
        if size_of_val(&table[..]) > Program::MOST_BINDING_BYTES {
            return Err(Error::Request("the graph's strokes and paths need more than 128 MiB on the GPU".into()));
        }
        progress.check()?;
        let pipeline =
            self.pipeline(&[entry, &kernel.source].concat(), || Pipeline::for_kernel(&self.gpu, &kernel, entry))?;
        Ok(Program::new(self.gpu.clone(), pipeline, &kernel, &values, &table, grids))
    }

    pub(super) fn pipeline(&self, key: &str, build: impl FnOnce() -> Result<Pipeline>) -> Result<Arc<Pipeline>> {
        self.pipelines.get_or_make(Digest::of(key.as_bytes()), || {
            self.pipelines_built.fetch_add(1, Ordering::Relaxed);
            Ok((Arc::new(build()?), 1))
        })
    }

    fn prepare(&self, plan: &Plan, id: StepId, progress: &Progress) -> Result<Arc<Prepared>> {
        let step = &plan[id];
        let run = || {
            let prepared = prepare::run(&Job { engine: self, plan, id, progress })?;
            self.nodes_prepared.fetch_add(1, Ordering::Relaxed);
            Ok(prepared)
        };
        let is_shared = step.kind.preparation.is_some_and(crate::nodes::Preparation::is_worth_sharing);
        if is_shared { self.shared(step.preparation_digest, run) } else { self.cached(step.preparation_digest, run) }
    }

    /// The result that `key` names, from memory if it is there.
    pub(crate) fn cached(&self, key: Digest, make: impl FnOnce() -> Result<Prepared>) -> Result<Arc<Prepared>> {
        self.prepared.get_or_make(key, || {
            let prepared = make()?;
            let bytes = prepared.bytes();
            Ok((Arc::new(prepared), bytes))
        })
    }

    /// As [`Self::cached`], and through the cache folder if there is one.
    pub(crate) fn shared(&self, key: Digest, make: impl FnOnce() -> Result<Prepared>) -> Result<Arc<Prepared>> {
        self.cached(key, || match &self.folder {
            Some(folder) => folder.get_or_make(key, make),
            None => make(),
        })
    }

    fn texture(&self, plan: &Plan, id: StepId, progress: &Progress) -> Result<wgpu::TextureView> {
        self.textures.get_or_make(plan[id].preparation_digest, || {
            let layers = &self.prepare(plan, id, progress)?.layers;
            let size = layers[0].size().map(|side| side + 2 * APRON);
            let most = self.gpu.device.limits().max_texture_dimension_2d as usize;
            if size.iter().any(|side| *side > most) {
                return Err(
                    plan[id].error(format!("this adapter holds grids of at most {} samples a side", most - 2 * APRON))
                );
            }
            let with_apron = |layer: usize, rows: std::ops::Range<u32>| {
                let inside = |index: usize| index as isize - APRON as isize;
                Grid::from_fn([size[0], rows.len()], |x, y| {
                    layers[layer].extrapolated(inside(x), inside(rows.start as usize + y))
                })
                .values
            };
            let view =
                self.gpu.texture_holding([size[0], size[1], layers.len()].map(|side| side as u32), with_apron)?;
            Ok((view, size[0] * size[1] * layers.len() * size_of::<f32>()))
        })
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Engine").field("adapter", &self.adapter_name()).finish_non_exhaustive()
    }
}
