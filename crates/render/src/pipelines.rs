//! The view's pipelines, each compiled when it is first needed.

use std::cell::RefCell;
use std::collections::HashMap;

use orogen_base::values::Choice;
use orogen_gpu::Gpu;
use orogen_graph::compile::constants;
use orogen_mesh::Instance;
use orogen_mesh::stand_in::Corner;
use wgpu::{
    BindingType, SamplerBindingType, TextureFormat, TextureSampleType, TextureViewDimension,
};

use super::Shading;

const SOURCE: &str = concat!(
    include_str!("../../../shaders/view/frame.wgsl"),
    include_str!("../../../shaders/view/ground.wgsl"),
    include_str!("../../../shaders/view/heights.wgsl"),
    include_str!("../../../shaders/view/sky.wgsl"),
    include_str!("../../../shaders/view/props.wgsl"),
    include_str!("../../../shaders/view/water.wgsl"),
);
/// The shader encodes sRGB itself, as egui expects of its textures.
pub const COLOR: TextureFormat = TextureFormat::Rgba8Unorm;
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Drawing {
    Ground,
    Ring,
    Walls,
    RingWalls,
    Backdrop,
    Props,
    Shadows,
    Grass,
}

/// What a pipeline is specialised for.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Variant {
    pub is_antialiased: bool,
    pub has_detail: bool,
    pub is_study: bool,
    pub is_finished: bool,
    pub is_mirrored: bool,
}

impl Variant {
    pub fn samples(self) -> u32 {
        if self.is_antialiased { 4 } else { 1 }
    }
}

pub struct Pipelines {
    gpu: Gpu,
    module: wgpu::ShaderModule,
    /// The two groups of `frame.wgsl`.
    pub frame: wgpu::BindGroupLayout,
    pub layer: wgpu::BindGroupLayout,
    made: RefCell<HashMap<(Drawing, Variant), wgpu::RenderPipeline>>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let texture = |sample_type, view_dimension| BindingType::Texture {
            sample_type,
            view_dimension,
            multisampled: false,
        };
        let flat =
            |filterable| texture(TextureSampleType::Float { filterable }, TextureViewDimension::D2);
        let uniform = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let samplers = [
            SamplerBindingType::Filtering,
            SamplerBindingType::Filtering,
            SamplerBindingType::Comparison,
        ]
        .map(BindingType::Sampler);
        let arrays = [TextureSampleType::Float { filterable: true }, TextureSampleType::Depth]
            .map(|ty| texture(ty, TextureViewDimension::D2Array));
        let layer = [false, true, true, true, true].map(flat);
        let stages = wgpu::ShaderStages::VERTEX_FRAGMENT;
        Self {
            gpu: gpu.clone(),
            module: gpu.module(&(constants(Shading::names(), 0) + SOURCE)),
            frame: gpu.layout(
                stages,
                [uniform].into_iter().chain(samplers).chain(arrays).chain([flat(true)]),
            ),
            layer: gpu.layout(stages, [uniform].into_iter().chain(layer).chain(layer)),
            made: RefCell::default(),
        }
    }

    pub fn get(&self, drawing: Drawing, variant: Variant) -> wgpu::RenderPipeline {
        let variant = match drawing {
            Drawing::Ground
            | Drawing::Ring
            | Drawing::Walls
            | Drawing::RingWalls
            | Drawing::Grass => variant,
            Drawing::Backdrop | Drawing::Props | Drawing::Shadows => {
                Variant { has_detail: false, is_study: false, ..variant }
            }
        };
        self.made
            .borrow_mut()
            .entry((drawing, variant))
            .or_insert_with(|| self.compile(drawing, variant))
            .clone()
    }

    fn compile(&self, drawing: Drawing, variant: Variant) -> wgpu::RenderPipeline {
        let (vertex, fragment) = match drawing {
            Drawing::Ground => ("ground_vertex", Some("ground_fragment")),
            Drawing::Ring => ("ring_vertex", Some("ground_fragment")),
            Drawing::Walls => ("wall_vertex", Some("wall_fragment")),
            Drawing::RingWalls => ("ring_wall_vertex", Some("wall_fragment")),
            Drawing::Backdrop => ("backdrop_vertex", Some("backdrop_fragment")),
            Drawing::Props => ("thing_vertex", Some("thing_fragment")),
            Drawing::Shadows => ("shadow_vertex", None),
            Drawing::Grass => ("blade_vertex", Some("thing_fragment")),
        };
        let overrides = [
            ("HAS_DETAIL", variant.has_detail),
            ("IS_STUDY", variant.is_study),
            ("IS_FINISHED", variant.is_finished),
            ("IS_MIRRORED", variant.is_mirrored),
        ]
        .map(|(name, flag)| (name, f64::from(flag)));
        let options =
            || wgpu::PipelineCompilationOptions { constants: &overrides, ..Default::default() };
        let corner =
            wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32];
        let instance = wgpu::vertex_attr_array![4 => Float32x3, 5 => Float32x2];
        let buffers = [
            wgpu::VertexBufferLayout {
                array_stride: size_of::<Corner>() as u64,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &corner,
            },
            wgpu::VertexBufferLayout {
                array_stride: size_of::<Instance>() as u64,
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &instance,
            },
        ];
        let hidden = if variant.is_mirrored { wgpu::Face::Front } else { wgpu::Face::Back };
        let layout = wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&self.frame), Some(&self.layer)],
            immediate_size: 0,
        };
        let targets = [Some(COLOR.into())];
        self.gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(vertex),
            layout: Some(&self.gpu.device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some(vertex),
                compilation_options: options(),
                buffers: if matches!(drawing, Drawing::Props | Drawing::Shadows) {
                    &buffers
                } else {
                    &[]
                },
            },
            fragment: fragment.map(|entry| wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(entry),
                compilation_options: options(),
                targets: &targets,
            }),
            primitive: wgpu::PrimitiveState {
                topology: if matches!(drawing, Drawing::Walls | Drawing::RingWalls) {
                    wgpu::PrimitiveTopology::TriangleStrip
                } else {
                    wgpu::PrimitiveTopology::TriangleList
                },
                cull_mode: matches!(drawing, Drawing::Ground | Drawing::Ring).then_some(hidden),
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: variant.samples(), ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }
}
