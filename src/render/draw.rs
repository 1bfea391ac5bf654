//! Draws a scene into a texture.

use std::collections::HashMap;

use glam::{Mat4, Vec2, Vec3, Vec4};
use strum::{VariantArray, VariantNames};
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages, TextureView};

use super::{Camera, Scene};
use crate::compile::constants;
use crate::gpu::Gpu;
use crate::values::Choice;

const SOURCE: &str =
    concat!(include_str!("../../shaders/view/draw.wgsl"), include_str!("../../shaders/view/heights.wgsl"));
/// The shader encodes sRGB itself, as egui expects of its textures.
const COLOR: TextureFormat = TextureFormat::Rgba8Unorm;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;
/// The share of the mesh's lines that cross the zoomed-in layer.
const DETAIL_LINES: f32 = 0.62;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, VariantArray, VariantNames)]
pub enum Shading {
    #[default]
    Landscape,
    Clay,
    Height,
    Slope,
    Contours,
}

impl Shading {
    pub fn help(self) -> &'static str {
        match self {
            Self::Landscape => "Grass, rock and snow, or the graph's own colour",
            Self::Clay => "Plain, to judge the shape",
            Self::Height => "Coloured by height",
            Self::Slope => "Coloured by steepness: blue is level, green 20°, yellow 40° and red 60°",
            Self::Contours => "Contour lines",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Look {
    pub camera: Camera,
    pub shading: Shading,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quality {
    pub size: [u32; 2],
    /// Along a side of the mesh.
    pub mesh_cells: u32,
    pub antialiased: bool,
}

/// `View` in `draw.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct ViewUniform {
    clip_from_world: Mat4,
    forward_right_up_eye_sun: [Vec4; 5],
    world: [Vec2; 2],
    detail: [Vec2; 2],
    detail_lines: [[f32; 2]; 2],
    heights: [f32; 2],
    sea_level: f32,
    underside: f32,
    mesh_cells: f32,
    contour_step: f32,
    shading: u32,
    is_map: u32,
    is_ocean: u32,
    mask_opacity: f32,
    padding: [u32; 2],
}

/// What a set of pipelines is specialised for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant {
    samples: u32,
    has_detail: bool,
    is_study: bool,
}

struct Targets {
    quality: Quality,
    picture: TextureView,
    multisampled: Option<TextureView>,
    depth: TextureView,
}

pub struct Renderer {
    gpu: Gpu,
    module: wgpu::ShaderModule,
    layout: wgpu::BindGroupLayout,
    sampler: wgpu::Sampler,
    /// Ground, walls and backdrop.
    pipelines: HashMap<Variant, [wgpu::RenderPipeline; 3]>,
    /// By the number of cells along a side.
    indices: HashMap<u32, wgpu::Buffer>,
    targets: Option<Targets>,
}

impl Renderer {
    pub fn new(gpu: &Gpu) -> Self {
        let texture = |filterable| wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let layer = [false, true, true, true].map(texture);
        let types = [uniform, wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering)]
            .into_iter()
            .chain(layer)
            .chain(layer);
        let linear = wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        };
        Self {
            gpu: gpu.clone(),
            module: gpu.module(&(constants(Shading::names(), 0) + SOURCE)),
            layout: gpu.layout(wgpu::ShaderStages::VERTEX_FRAGMENT, types),
            sampler: gpu.device.create_sampler(&linear),
            pipelines: HashMap::new(),
            indices: HashMap::new(),
            targets: None,
        }
    }

    /// Submits the drawing and returns its texture, without waiting. The next call may reuse the texture.
    pub fn draw(&mut self, scene: &Scene, look: &Look, quality: Quality) -> TextureView {
        let gpu = &self.gpu;
        // Seen from straight above, the shape of the mesh does not show.
        let cells = if look.camera.is_map { 8 } else { quality.mesh_cells };
        let variant = Variant {
            samples: if quality.antialiased { 4 } else { 1 },
            has_detail: scene.detail.is_some(),
            is_study: look.shading != Shading::Landscape,
        };
        let [ground, walls, backdrop] =
            &*self.pipelines.entry(variant).or_insert_with(|| pipelines(gpu, &self.module, &self.layout, variant));
        let indices = &*self.indices.entry(cells).or_insert_with(|| {
            gpu.buffer_holding(
                &crate::mesh::surface::every_sample(glam::UVec2::splat(cells + 1)).1,
                BufferUsages::INDEX,
            )
        });
        let kept = self.targets.take().filter(|targets| targets.quality == quality);
        let targets = &*self.targets.insert(kept.unwrap_or_else(|| {
            Targets {
                quality,
                picture: gpu.texture(
                    quality.size,
                    COLOR,
                    1,
                    TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC,
                ),
                multisampled: quality
                    .antialiased
                    .then(|| gpu.texture(quality.size, COLOR, variant.samples, TextureUsages::RENDER_ATTACHMENT)),
                depth: gpu.texture(quality.size, DEPTH, variant.samples, TextureUsages::RENDER_ATTACHMENT),
            }
        }));

        let view = view_uniform(scene, look, quality.size[0] as f32 / quality.size[1] as f32, cells);
        let uniform = gpu.buffer_holding(&[view], BufferUsages::UNIFORM);
        let layers = [&scene.whole, scene.detail.as_ref().unwrap_or(&scene.whole)];
        let textures = layers
            .into_iter()
            .flat_map(|layer| layer.surface.textures.iter().chain([&layer.light]))
            .map(BindingResource::TextureView);
        let bindings = gpu.bind(
            &self.layout,
            [uniform.as_entire_binding(), BindingResource::Sampler(&self.sampler)].into_iter().chain(textures),
        );

        gpu.submit(|encoder| {
            let color = wgpu::RenderPassColorAttachment {
                view: targets.multisampled.as_ref().unwrap_or(&targets.picture),
                depth_slice: None,
                resolve_target: targets.multisampled.as_ref().map(|_| &targets.picture),
                ops: wgpu::Operations::default(),
            };
            let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard });
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(color)],
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: &targets.depth,
                    depth_ops,
                    stencil_ops: None,
                }),
                ..Default::default()
            });
            pass.set_bind_group(0, &bindings, &[]);
            pass.set_pipeline(ground);
            pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed(0..6 * cells * cells, 0, 0..1);
            if view.is_ocean == 0 && view.is_map == 0 {
                pass.set_pipeline(walls);
                pass.draw(0..2 * (cells + 1), 0..4);
            }
            pass.set_pipeline(backdrop);
            pass.draw(0..3, 0..1);
        });
        targets.picture.clone()
    }
}

fn pipelines(
    gpu: &Gpu,
    module: &wgpu::ShaderModule,
    layout: &wgpu::BindGroupLayout,
    variant: Variant,
) -> [wgpu::RenderPipeline; 3] {
    let layout = gpu.pipeline_layout(layout);
    let overrides = [("HAS_DETAIL", f64::from(variant.has_detail)), ("IS_STUDY", f64::from(variant.is_study))];
    let options = || wgpu::PipelineCompilationOptions { constants: &overrides, ..Default::default() };
    let (list, strip) = (wgpu::PrimitiveTopology::TriangleList, wgpu::PrimitiveTopology::TriangleStrip);
    [("ground", list, Some(wgpu::Face::Back)), ("wall", strip, None), ("backdrop", list, None)].map(
        |(name, topology, cull_mode)| {
            gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(name),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(&format!("{name}_vertex")),
                    compilation_options: options(),
                    buffers: &[],
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(&format!("{name}_fragment")),
                    compilation_options: options(),
                    targets: &[Some(COLOR.into())],
                }),
                primitive: wgpu::PrimitiveState { topology, cull_mode, ..Default::default() },
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH,
                    depth_write_enabled: Some(true),
                    depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: wgpu::MultisampleState { count: variant.samples, ..Default::default() },
                multiview_mask: None,
                cache: None,
            })
        },
    )
}

fn view_uniform(scene: &Scene, look: &Look, aspect: f32, cells: u32) -> ViewUniform {
    let (surface, size, cells) = (&scene.whole.surface, scene.world_size(), cells as f32);
    let projection = look.camera.projection(scene, aspect);
    let detail = scene.detail.as_ref().map_or([Vec2::ZERO; 2], |layer| layer.surface.area());
    let detail_lines = [0, 1].map(|axis| {
        let outside = (cells * (1.0 - DETAIL_LINES)).round();
        let before = detail[0][axis] / (size[axis] - detail[1][axis]);
        let first = if before < 1e-4 {
            0.0
        } else if before > 0.9999 {
            outside
        } else {
            (outside * before).round().clamp(1.0, outside - 1.0)
        };
        [first, first + cells - outside]
    });
    ViewUniform {
        clip_from_world: projection.clip_from_world,
        forward_right_up_eye_sun: [
            projection.forward,
            projection.right,
            projection.up,
            projection.eye,
            scene.whole.sun.direction(),
        ]
        .map(|v: Vec3| v.extend(0.0)),
        world: surface.area(),
        detail,
        detail_lines,
        heights: surface.range,
        sea_level: if look.shading == Shading::Landscape {
            surface.sea_level()
        } else {
            surface.sea_level().min(surface.range[0])
        },
        underside: surface.range[0] - 0.02 * size.max_element(),
        mesh_cells: cells,
        contour_step: contour_step(surface.range),
        shading: look.shading as u32,
        is_map: look.camera.is_map.into(),
        is_ocean: (look.shading == Shading::Landscape && scene.is_island()).into(),
        mask_opacity: if surface.has_mask { 0.6 } else { 0.0 },
        padding: [0; 2],
    }
}

/// Metres between contour lines.
pub fn contour_step([low, high]: [f32; 2]) -> f32 {
    round_number(((high - low) / 20.0).max(1e-3))
}

/// The largest of 1, 2 or 5 times a power of ten that is at most `limit`.
pub fn round_number(limit: f32) -> f32 {
    let power = 10f32.powf(limit.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * power).find(|number| *number <= limit).unwrap_or(power)
}
