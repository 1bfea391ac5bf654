//! A kernel with its values bound, run in tiles short enough to keep the desktop alive.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use wgpu::BufferUsages;

use super::Gpu;
use crate::compile::{Kernel, Row};
use crate::error::Result;
use crate::progress::Progress;

/// What one submission should take. Windows resets a GPU that is busy for two seconds.
const SUBMISSION_TIME: Duration = Duration::from_millis(30);
/// Noise octaves in a pipeline's first submission: little, even for a software adapter.
const FIRST_WORK: u64 = 1 << 21;
/// Values read back at a time.
const BAND_VALUES: usize = 1 << 21;

/// A rectangle of the samples of a map that spans the world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// Samples across the whole map.
    pub map: [u32; 2],
    /// The first sample. It may lie outside the map: the terrain goes on.
    pub first: [i32; 2],
    pub size: [u32; 2],
}

impl Window {
    pub fn whole(map: [u32; 2]) -> Self {
        Self { map, first: [0, 0], size: map }
    }

    pub fn samples(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    /// Metres between samples, in a world of the given size.
    pub fn cell(&self, world: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| world[axis] / f64::from(self.map[axis] - 1))
    }

    /// With one more sample on each side.
    pub fn padded(self) -> Self {
        Self { first: self.first.map(|first| first - 1), size: self.size.map(|side| side + 2), ..self }
    }

    /// The window cut into runs of at most `rows` rows, from north to south.
    pub fn bands(self, rows: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        let rows = rows.clamp(1, self.size[1].max(1) as usize) as u32;
        (0..self.size[1].div_ceil(rows)).map(move |band| Self {
            first: [self.first[0], self.first[1] + (band * rows) as i32],
            size: [self.size[0], rows.min(self.size[1] - band * rows)],
            ..self
        })
    }
}

pub struct Pipeline {
    pub compiled: wgpu::ComputePipeline,
    /// Noise octaves that this pipeline gets through in one submission, as last measured.
    pace: AtomicU64,
}

impl Pipeline {
    pub fn new(compiled: wgpu::ComputePipeline) -> Self {
        Self { compiled, pace: AtomicU64::new(FIRST_WORK) }
    }

    pub fn for_kernel(gpu: &Gpu, kernel: &Kernel, entry: &str) -> Result<Self> {
        let buffer = |ty| wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let storage = |read_only| buffer(wgpu::BufferBindingType::Storage { read_only });
        let grid = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2Array,
            multisampled: false,
        };
        let uniform = buffer(wgpu::BufferBindingType::Uniform);
        let types =
            [uniform, uniform, storage(true), storage(false)].into_iter().chain(kernel.grids.iter().map(|_| grid));
        let layout = gpu.pipeline_layout(&gpu.layout(wgpu::ShaderStages::COMPUTE, types));
        gpu.compute_pipeline(&kernel.source, entry, Some(&layout)).map(Self::new)
    }

    /// How many units of `cost` each fit in the next submission.
    fn batch(&self, cost: u64) -> u64 {
        (self.pace.load(Ordering::Relaxed) / cost).max(1)
    }

    /// Covers an image with workgroups of [`Kernel::WORKGROUP`], a few rows at a time. `cost` is per texel.
    pub fn run_in_strips(
        &self,
        gpu: &Gpu,
        bindings: &wgpu::BindGroup,
        [width, height]: [u32; 2],
        cost: u64,
        set_first_row: impl Fn(u32),
        progress: &Progress,
    ) -> Result<()> {
        let [group_width, group_height] = Kernel::WORKGROUP;
        let strip_cost = cost * u64::from(width * group_height);
        let mut row = 0;
        while row < height {
            progress.check()?;
            let strips = self.batch(strip_cost).min((height - row).div_ceil(group_height).into());
            set_first_row(row);
            self.run_timed(gpu, bindings, [width.div_ceil(group_width), strips as u32], strips * strip_cost)?;
            row += strips as u32 * group_height;
        }
        Ok(())
    }

    /// Runs one submission of `work` noise octaves to its end, and learns from its time. The pace
    /// moves by steps, since a first run includes compiling.
    fn run_timed(&self, gpu: &Gpu, bindings: &wgpu::BindGroup, groups: [u32; 2], work: u64) -> Result<()> {
        let started = Instant::now();
        gpu.wait(gpu.dispatch(&self.compiled, bindings, groups))?;
        let took = started.elapsed();
        let pace = self.pace.load(Ordering::Relaxed);
        let measured = (work as f64 * SUBMISSION_TIME.as_secs_f64() / took.as_secs_f64().max(1e-6)) as u64;
        // A small, quick submission is mostly overhead and says nothing.
        if took > SUBMISSION_TIME || measured > pace {
            self.pace.store(measured.clamp(pace / 2, pace.saturating_mul(4)).max(FIRST_WORK >> 8), Ordering::Relaxed);
        }
        Ok(())
    }
}

/// `Tile` in `kernel.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Tile {
    first: [i32; 2],
    size: [u32; 2],
    last: [f32; 2],
    offset: u32,
    row_stride: u32,
    channel_stride: u32,
    listed: u32,
}

/// Results come a channel at a time, and within a channel a row at a time.
pub struct Program {
    pub(super) gpu: Gpu,
    pipeline: Arc<Pipeline>,
    values: wgpu::Buffer,
    pub(super) table: wgpu::Buffer,
    /// The last band's output and staging buffers. Fresh ones cost more than a cheap kernel does.
    spare: Mutex<Option<[wgpu::Buffer; 2]>>,
    grids: Vec<wgpu::TextureView>,
    cost: u64,
    pub channels: usize,
}

impl Program {
    /// What every adapter can bind as one storage buffer.
    pub const MOST_BINDING_BYTES: usize = 128 << 20;

    pub(super) fn new(
        gpu: Gpu,
        pipeline: Arc<Pipeline>,
        kernel: &Kernel,
        values: &[u32],
        table: &[Row],
        grids: Vec<wgpu::TextureView>,
    ) -> Self {
        let values = gpu.buffer_holding(values, BufferUsages::UNIFORM);
        let table = gpu.buffer_holding(if table.is_empty() { &[[0.0; 4]] } else { table }, BufferUsages::STORAGE);
        Self {
            gpu,
            pipeline,
            values,
            table,
            spare: Mutex::default(),
            grids,
            cost: kernel.cost,
            channels: kernel.channels,
        }
    }

    /// Evaluates a window that fits one binding, and leaves the result on the GPU.
    pub fn run(&self, window: Window, progress: &Progress) -> Result<wgpu::Buffer> {
        let output = self.gpu.buffer(window.samples() * self.channels * size_of::<f32>(), BufferUsages::STORAGE);
        self.fill(&output, window, progress)?;
        Ok(output)
    }

    /// Evaluates any window into memory.
    pub fn read(&self, window: Window, progress: &Progress) -> Result<Vec<f32>> {
        let rows = self.band_rows(window);
        if rows >= window.size[1] as usize {
            return self.read_band(window, progress);
        }
        let mut values = vec![0.0; window.samples() * self.channels];
        let mut done = 0;
        for band in window.bands(rows) {
            let band_values = self.read(band, progress)?;
            for (channel, part) in values.chunks_mut(window.samples()).zip(band_values.chunks(band.samples())) {
                channel[done..done + part.len()].copy_from_slice(part);
            }
            done += band.samples();
        }
        Ok(values)
    }

    fn read_band(&self, window: Window, progress: &Progress) -> Result<Vec<f32>> {
        let count = window.samples() * self.channels;
        let bytes = count * size_of::<f32>();
        let mut spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let [output, staging] = (spare.take().filter(|[output, _]| output.size() >= bytes as u64))
            .unwrap_or_else(|| [self.gpu.buffer(bytes, BufferUsages::STORAGE), self.gpu.staging_buffer(bytes)]);
        self.fill(&output, window, progress)?;
        let values = self.gpu.read_through(&staging, &output, count)?;
        *spare = Some([output, staging]);
        Ok(values)
    }

    /// How many of the window's rows are best read at a time.
    pub fn band_rows(&self, window: Window) -> usize {
        let rows = (BAND_VALUES / self.channels / window.size[0] as usize).max(1);
        if rows > Kernel::WORKGROUP[1] as usize { rows - rows % Kernel::WORKGROUP[1] as usize } else { rows }
    }

    /// Evaluates a window into the start of `output`.
    pub fn fill(&self, output: &wgpu::Buffer, window: Window, progress: &Progress) -> Result<()> {
        let tile_buffer = self.gpu.buffer(size_of::<Tile>().next_multiple_of(16), BufferUsages::UNIFORM);
        let buffers = [&tile_buffer, &self.values, &self.table, output].map(wgpu::Buffer::as_entire_binding);
        let resources = buffers.into_iter().chain(self.grids.iter().map(wgpu::BindingResource::TextureView));
        let bindings = self.gpu.bind(&self.pipeline.compiled.get_bind_group_layout(0), resources);

        let ([width, height], [group_width, group_height]) = (window.size, Kernel::WORKGROUP);
        let (mut x, mut y) = (0, 0);
        while y < height {
            progress.check()?;
            // Whole rows of workgroups if at least one fits, or else part of one.
            let groups = self.pipeline.batch(self.cost * u64::from(group_width * group_height)).min(1 << 15) as u32;
            let rows = if x == 0 { (groups / width.div_ceil(group_width)).max(1) } else { 1 };
            let size = [(groups * group_width).min(width - x), (rows * group_height).min(height - y)];
            let tile = Tile {
                first: [window.first[0] + x as i32, window.first[1] + y as i32],
                size,
                last: window.map.map(|side| (side - 1) as f32),
                offset: y * width + x,
                row_stride: width,
                channel_stride: width * height,
                listed: width * height * self.channels as u32,
            };
            self.gpu.queue.write_buffer(&tile_buffer, 0, bytemuck::bytes_of(&tile));
            let groups = [size[0].div_ceil(group_width), size[1].div_ceil(group_height)];
            self.pipeline.run_timed(&self.gpu, &bindings, groups, self.cost * u64::from(size[0] * size[1]))?;
            (x, y) = if x + size[0] < width { (x + size[0], y) } else { (0, y + size[1]) };
        }
        Ok(())
    }
}
