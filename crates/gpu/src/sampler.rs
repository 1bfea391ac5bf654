//! A kernel with its values, its table and its grids bound.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use orogen_base::digest::Digest;
use orogen_base::error::{Refusal, Result};
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_base::values::Row;
use orogen_graph::compile::Kernel;
use orogen_graph::plan::{StepId, Work};
use orogen_runtime::evaluate::{CUT_SHORT, KernelData, Lattice, Sampler, Task};
use orogen_runtime::paging::{Miss, PageSet, Pager, Scattered};
use wgpu::BufferUsages;

use super::Pipeline;
use super::backend::Resources;

/// What every adapter can bind as one storage buffer.
const MOST_BINDING_BYTES: usize = 128 << 20;
const BATCH_POSITIONS: usize = 1 << 19;
/// The entry points of `kernel.wgsl`.
const AT_SAMPLES: &str = "at_samples";
const AT_POSITIONS: &str = "at_positions";

#[derive(Debug, thiserror::Error)]
#[error(
    "the graph's strokes, paths and streams need more than 128 MiB on the GPU; lower the \
     resolution of some Erode nodes"
)]
struct TableTooLarge;

impl Refusal for TableTooLarge {}

/// `Tile` in `kernel.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct TileUniform {
    first: [i32; 2],
    size: [u32; 2],
    last: [f32; 2],
    offset: u32,
    row_stride: u32,
    channel_stride: u32,
    listed: u32,
    trial_rounds: u32,
    cut_short_mark: u32,
}

/// Some of a window's samples, for one entry point to write to their places in `output`.
#[derive(Clone, Copy)]
struct Dispatch<'a> {
    entry: &'a str,
    output: &'a wgpu::Buffer,
    window: Window,
    /// The first of them, counted from the window's.
    corner: [u32; 2],
    size: [u32; 2],
}

impl<'a> Dispatch<'a> {
    fn all(entry: &'a str, output: &'a wgpu::Buffer, window: Window) -> Self {
        Self { entry, output, window, corner: [0, 0], size: window.size }
    }
}

pub struct GpuSampler {
    resources: Arc<Resources>,
    kernel: Kernel,
    digest: Digest,
    work: Work,
    values: wgpu::Buffer,
    table: wgpu::Buffer,
    /// The row where each step's own table starts.
    table_starts: HashMap<StepId, usize>,
    grids: Vec<wgpu::TextureView>,
    pager: Option<Pager>,
    /// Metres.
    world: [f32; 2],
    /// The last band's output and staging buffers. Fresh ones cost more than a cheap kernel does.
    spare: Mutex<Option<[wgpu::Buffer; 2]>>,
}

impl GpuSampler {
    pub(super) fn new(resources: Arc<Resources>, task: &Task) -> Result<Self> {
        let plan = task.plan;
        let gpu = &resources.gpu;
        let kernel = Kernel::new(plan, &task.fields, &task.schedule)?;
        let most_grids = gpu.device.limits().max_sampled_textures_per_shader_stage as usize;
        if let Some(extra) = kernel.grids.get(most_grids) {
            return Err(plan[*extra].error(format!(
                "this adapter can read at most {most_grids} grid nodes in one kernel"
            )));
        }
        let grids = kernel
            .grids
            .iter()
            .map(|id| resources.texture(&plan[*id], &task.prepared[id]))
            .collect::<Result<_>>()?;

        let KernelData { values, table, table_starts } = task.data(&kernel);
        if size_of_val(&table[..]) > MOST_BINDING_BYTES {
            return Err(TableTooLarge.into());
        }

        let values = gpu.buffer_holding(&values, BufferUsages::STORAGE);
        let table = gpu.buffer_holding(&table, BufferUsages::STORAGE);
        // It may run on another thread, which would not hear of these failing.
        gpu.check()?;
        Ok(Self {
            digest: kernel.digest(),
            pager: Pager::new(task, &kernel),
            world: plan.world.size.map(|side| side as f32),
            kernel,
            work: task.work,
            values,
            table,
            table_starts,
            grids,
            spare: Mutex::default(),
            resources,
        })
    }

    /// Evaluates a window that fits one binding, and leaves the result on the GPU.
    pub fn run(&self, window: Window, progress: &Progress) -> Result<wgpu::Buffer> {
        let output = self.resources.gpu.buffer(
            window.samples() * self.kernel.channels * size_of::<f32>(),
            BufferUsages::STORAGE,
        );
        self.fill(&output, window, progress)?;
        Ok(output)
    }

    /// As [`Self::run`], for a kernel that takes over the channels of an earlier one.
    pub fn run_after(
        &self,
        earlier: &wgpu::Buffer,
        window: Window,
        progress: &Progress,
    ) -> Result<wgpu::Buffer> {
        let gpu = &self.resources.gpu;
        let own_bytes = window.samples() * self.kernel.channels * size_of::<f32>();
        let output = gpu.buffer(own_bytes + earlier.size() as usize, BufferUsages::STORAGE);
        gpu.copy(|encoder| {
            encoder.copy_buffer_to_buffer(earlier, 0, &output, own_bytes as u64, earlier.size())
        })?;
        self.fill(&output, window, progress)?;
        Ok(output)
    }

    /// Evaluates a window into the start of `output`.
    pub fn fill(&self, output: &wgpu::Buffer, window: Window, progress: &Progress) -> Result<()> {
        let whole = Dispatch::all(AT_SAMPLES, output, window);
        let Some(pager) = &self.pager else { return self.dispatch(whole, &[], progress) };
        let lattice = Lattice::of_window(window, self.world);
        let mut run = |part: &Lattice, pages: &PageSet| {
            let [corner, size] =
                [lattice.offset_of(part), part.size].map(|pair| pair.map(|count| count as u32));
            self.resources.atlas.with_pages(&self.resources.gpu, pages, |paging| {
                self.dispatch(Dispatch { corner, size, ..whole }, paging, progress)
            })
        };
        pager.cover_lattice(lattice, progress, &mut self.scout(progress), &mut run)
    }

    fn scout(&self, progress: &Progress) -> impl FnMut(&Scattered, &PageSet) -> Result<Vec<Miss>> {
        |scouts, pages| {
            self.resources.atlas.with_pages(&self.resources.gpu, pages, |paging| {
                self.run_positions(&scouts.positions, paging, progress).map(drop)
            })
        }
    }

    fn read_band(&self, window: Window, progress: &Progress) -> Result<Vec<f32>> {
        let count = window.samples() * self.kernel.channels;
        let bytes = count * size_of::<f32>();
        let mut spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let [output, staging] = (spare.take().filter(|[output, _]| output.size() >= bytes as u64))
            .unwrap_or_else(|| {
                [
                    self.resources.gpu.buffer(bytes, BufferUsages::STORAGE),
                    self.resources.gpu.staging_buffer(bytes),
                ]
            });
        self.fill(&output, window, progress)?;
        let values = self.resources.gpu.read_through(&staging, &output, count)?;
        *spare = Some([output, staging]);
        Ok(values)
    }

    fn run_positions(
        &self,
        positions: &[[f32; 2]],
        paging: &[&wgpu::Buffer],
        progress: &Progress,
    ) -> Result<Vec<f32>> {
        let gpu = &self.resources.gpu;
        let mut channels = vec![Vec::with_capacity(positions.len()); self.kernel.channels];
        for batch in positions.chunks(BATCH_POSITIONS) {
            let width = Kernel::WORKGROUP[0];
            let window = Window {
                map: [2, 2],
                first: [0, 0],
                size: [width, (batch.len() as u32).div_ceil(width)],
            };
            let listed = window.samples() * self.kernel.channels;
            let output = gpu
                .buffer((listed + 2 * window.samples()) * size_of::<f32>(), BufferUsages::STORAGE);
            // The last row is filled up with a position that needs no other page.
            let mut filled = batch.to_vec();
            filled.resize(window.samples(), batch[0]);
            gpu.queue.write_buffer(
                &output,
                (listed * size_of::<f32>()) as u64,
                bytemuck::cast_slice(&filled),
            );
            self.dispatch(Dispatch::all(AT_POSITIONS, &output, window), paging, progress)?;
            for (channel, values) in
                channels.iter_mut().zip(gpu.read::<f32>(&output, listed)?.chunks(window.samples()))
            {
                channel.extend(&values[..batch.len()]);
            }
        }
        Ok(channels.concat())
    }

    /// `paging` are the buffers that are bound after the grids.
    fn dispatch(
        &self,
        Dispatch { entry, output, window, corner, size }: Dispatch,
        paging: &[&wgpu::Buffer],
        progress: &Progress,
    ) -> Result<()> {
        progress.check()?;
        let pipeline = self.pipeline(entry)?;
        let tile_buffer = self
            .resources
            .gpu
            .buffer(size_of::<TileUniform>().next_multiple_of(16), BufferUsages::UNIFORM);
        let buffers =
            [&tile_buffer, &self.values, &self.table, output].map(wgpu::Buffer::as_entire_binding);
        let resources = buffers
            .into_iter()
            .chain(self.grids.iter().map(wgpu::BindingResource::TextureView))
            .chain(paging.iter().map(|buffer| buffer.as_entire_binding()));
        let bindings =
            self.resources.gpu.bind(&pipeline.compiled.get_bind_group_layout(0), resources);

        let [width, height] = size;
        let [group_width, group_height] = Kernel::WORKGROUP;
        let (mut x, mut y) = (0, 0);
        while y < height {
            progress.check()?;
            // Whole rows of workgroups if at least one fits, or else part of one.
            let groups = pipeline
                .pace()
                .batch(
                    self.work.times(u64::from(group_width * group_height)),
                    self.resources.gpu.has_watchdog(),
                )
                .min(1 << 15) as u32;
            let rows = if x == 0 { (groups / width.div_ceil(group_width)).max(1) } else { 1 };
            let size =
                [(groups * group_width).min(width - x), (rows * group_height).min(height - y)];
            let [column, row] = [corner[0] + x, corner[1] + y];
            let tile = TileUniform {
                first: [window.first[0] + column as i32, window.first[1] + row as i32],
                size,
                last: window.map.map(|side| (side - 1) as f32),
                offset: row * window.size[0] + column,
                row_stride: window.size[0],
                channel_stride: window.samples() as u32,
                listed: (window.samples() * self.kernel.channels) as u32,
                trial_rounds: 2,
                cut_short_mark: CUT_SHORT,
            };
            self.resources.gpu.queue.write_buffer(&tile_buffer, 0, bytemuck::bytes_of(&tile));
            let groups = [size[0].div_ceil(group_width), size[1].div_ceil(group_height)];
            pipeline.run_timed(
                &self.resources.gpu,
                &bindings,
                groups,
                self.work.times(u64::from(size[0] * size[1])),
            )?;
            (x, y) = if x + size[0] < width { (x + size[0], y) } else { (0, y + size[1]) };
        }
        Ok(())
    }

    fn pipeline(&self, entry: &str) -> Result<Arc<Pipeline>> {
        let buffer = |ty| wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let storage = |read_only| buffer(wgpu::BufferBindingType::Storage { read_only });
        let grid = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2Array,
            multisampled: false,
        };
        let uniform = buffer(wgpu::BufferBindingType::Uniform);
        let types = [uniform, storage(true), storage(true), storage(false)]
            .into_iter()
            .chain(self.grids.iter().map(|_| grid))
            .chain(self.pager.iter().flat_map(|_| [true, true, false].map(storage)));
        self.resources.pipeline(self.digest, entry, types, || self.kernel.wgsl())
    }
}

impl Sampler for GpuSampler {
    fn read(&self, window: Window, progress: &Progress) -> Result<Vec<f32>> {
        let rows = window.band_rows(self.kernel.channels);
        if rows >= window.size[1] as usize {
            return self.read_band(window, progress);
        }
        let mut values = vec![0.0; window.samples() * self.kernel.channels];
        let mut done = 0;
        for band in window.bands(rows) {
            let band_values = self.read_band(band, progress)?;
            for (channel, part) in
                values.chunks_mut(window.samples()).zip(band_values.chunks(band.samples()))
            {
                channel[done..done + part.len()].copy_from_slice(part);
            }
            done += band.samples();
        }
        Ok(values)
    }

    fn read_on_level(
        &self,
        positions: &[[f32; 2]],
        cell: f64,
        progress: &Progress,
    ) -> Result<Vec<f32>> {
        let Some(pager) = &self.pager else { return self.run_positions(positions, &[], progress) };
        let mut values = vec![0.0; positions.len() * self.kernel.channels];
        let mut run = |part: &Scattered, pages: &PageSet| {
            self.resources.atlas.with_pages(&self.resources.gpu, pages, |paging| {
                part.store(&self.run_positions(&part.positions, paging, progress)?, &mut values);
                Ok(())
            })
        };
        pager.cover_positions(positions, cell, progress, &mut self.scout(progress), &mut run)?;
        Ok(values)
    }

    fn write_rows(&self, step: StepId, first: usize, rows: &[Row]) {
        let offset = (self.table_starts[&step] + first) * size_of::<Row>();
        self.resources.gpu.queue.write_buffer(
            &self.table,
            offset as u64,
            bytemuck::cast_slice(rows),
        );
    }
}
