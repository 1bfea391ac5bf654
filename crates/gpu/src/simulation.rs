//! Local simulations on the GPU, as double-buffered gathers: each pass reads one texture and
//! writes the other, so the result does not depend on the order of the threads.

use std::sync::Arc;

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_graph::compile::link_simulation;
use orogen_nodes::{Shader, Simulation, SimulationSetup};
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages, TextureView};

use super::Pipeline;
use super::backend::Resources;

/// The work of one cell in one pass, in noise octaves.
const CELL_COST: u64 = 10;

/// `Step` in `frame.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct StepUniform {
    cell: [f32; 2],
    number: u32,
    first_row: u32,
}

pub struct GpuSimulation {
    resources: Arc<Resources>,
    shader: Shader,
    size: [u32; 2],
    /// The current state, then the next.
    states: [TextureView; 2],
    constants: TextureView,
    step: StepUniform,
    uniform: wgpu::Buffer,
}

impl GpuSimulation {
    pub(super) fn new(resources: Arc<Resources>, setup: &SimulationSetup) -> Result<Self> {
        let gpu = &resources.gpu;
        let SimulationSetup { shader, size, cell, state, constants } = *setup;
        let usage = TextureUsages::TEXTURE_BINDING
            | TextureUsages::STORAGE_BINDING
            | TextureUsages::COPY_SRC
            | TextureUsages::COPY_DST;
        let [first, second, fixed] = [(); 3].map(|()| {
            gpu.texture(size.map(|side| side as u32), TextureFormat::Rgba32Float, 1, usage)
        });
        for (view, texel) in [(&first, state), (&fixed, constants)] {
            gpu.write_texels(view.texture(), 0, |rows| {
                (rows.start as usize * size[0]..rows.end as usize * size[0]).map(texel).collect()
            })?;
        }
        let step = StepUniform { cell, number: 0, first_row: 0 };
        let uniform = gpu.buffer(size_of::<StepUniform>(), BufferUsages::UNIFORM);
        Ok(Self {
            resources,
            shader,
            size: size.map(|side| side as u32),
            states: [first, second],
            constants: fixed,
            step,
            uniform,
        })
    }

    fn pipeline(&self, entry: &str) -> Result<Arc<Pipeline>> {
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let view_dimension = wgpu::TextureViewDimension::D2;
        let read = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension,
            multisampled: false,
        };
        let write = wgpu::BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::WriteOnly,
            format: TextureFormat::Rgba32Float,
            view_dimension,
        };
        let digest = Digest::of(self.shader.name.as_bytes());
        self.resources.pipeline(digest, entry, [uniform, read, read, write].into_iter(), || {
            link_simulation(self.shader)
        })
    }
}

impl Simulation for GpuSimulation {
    fn pass(&mut self, entry: &str, progress: &Progress) -> Result<()> {
        let gpu = &self.resources.gpu;
        let pipeline = self.pipeline(entry)?;
        let textures =
            [&self.states[0], &self.constants, &self.states[1]].map(BindingResource::TextureView);
        let bindings = gpu.bind(
            &pipeline.compiled.get_bind_group_layout(0),
            [self.uniform.as_entire_binding()].into_iter().chain(textures),
        );
        let set_first_row = |first_row| {
            gpu.queue.write_buffer(
                &self.uniform,
                0,
                bytemuck::bytes_of(&StepUniform { first_row, ..self.step }),
            )
        };
        pipeline.run_in_strips(gpu, &bindings, self.size, CELL_COST, set_first_row, progress)?;
        self.states.swap(0, 1);
        self.step.number += 1;
        Ok(())
    }

    fn state(&self) -> Result<Vec<[f32; 4]>> {
        self.resources.gpu.read_texels(self.states[0].texture())
    }
}
