//! A kernel's output in, textures out. The samples stay on the GPU; only a copy of the heights and
//! the water comes back.

use std::sync::Arc;

use glam::Vec2;
use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::grid::{Grid, Window};
use orogen_base::progress::Progress;
use orogen_base::values::{Value, World};
use orogen_engine::GpuEngine;
use orogen_gpu::{Gpu, Pipeline};
use orogen_graph::compile::Kernel;
use orogen_graph::document::{biome_stack, default_biome};
use orogen_graph::plan::Plan;
use orogen_runtime::evaluate::Cache;
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages, TextureView};

use super::ground_cache::{GroundCache, PreviewSampler};
use super::materials::Materials;
use super::{LitSurface, PreviewTarget, Sun, materials};

/// Far below any ground, yet safe to do arithmetic with.
const NO_SEA: f32 = -1e12;
/// The work of lighting one texel, in noise octaves.
const LIGHT_COST: u64 = 60;
/// Half of what every adapter can bind as one buffer.
const STRIP_VALUES: usize = 16 << 20;

const PIPELINES_KEPT: usize = 64;
const LIGHT_BYTES: usize = 64 << 20;

/// One window of a terrain, ready to be lit.
pub struct Surface {
    pub world: World,
    pub window: Window,
    pub heights: Grid,
    /// The ground or the water on it, if there is any but the sea.
    tops: Option<Grid>,
    /// The lowest and highest ground in the whole world.
    pub range: [f32; 2],
    mask_range: [f32; 2],
    pub(super) has_mask: bool,
    /// Of its ground and water, unless it is a simulation's draft.
    shape: Option<Digest>,
    /// Heights, shape, colour and grains, as `surface.wgsl` writes them.
    pub(super) textures: [TextureView; 4],
}

impl Surface {
    pub fn cell(&self) -> Vec2 {
        glam::DVec2::from(self.window.cell(self.world.size)).as_vec2()
    }

    /// The first sample's position, and the distance to the last.
    pub fn area(&self) -> [Vec2; 2] {
        [
            glam::IVec2::from(self.window.first).as_vec2() * self.cell(),
            (glam::UVec2::from(self.window.size) - 1).as_vec2() * self.cell(),
        ]
    }

    pub(super) fn ground(&self, p: Vec2) -> f32 {
        self.heights.linear_at(p - self.area()[0], self.cell())
    }

    pub(super) fn top(&self, p: Vec2) -> f32 {
        self.tops
            .as_ref()
            .unwrap_or(&self.heights)
            .linear_at(p - self.area()[0], self.cell())
            .max(self.sea_level())
    }

    pub(super) fn sea_level(&self) -> f32 {
        self.world.sea_level.map_or(NO_SEA, |level| level as f32)
    }
}

/// `Surface` in `surface.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct SurfaceUniform {
    channels: [u32; 16],
    size: [u32; 2],
    first: [i32; 2],
    samples_size: [u32; 2],
    samples_first: [i32; 2],
    texture_first: [i32; 2],
    cell: Vec2,
    heights: [f32; 2],
    mask_range: [f32; 2],
    sea_level: f32,
    world_side: f32,
    seed: u32,
    solo: i32,
}

/// Some rows of a window, evaluated with the samples around them.
struct Strip {
    rows: Window,
    evaluated: Window,
    samples: wgpu::Buffer,
}

/// `Light` in `light.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct LightUniform {
    area: [Vec2; 2],
    world: [Vec2; 2],
    toward_sun: Vec2,
    sun_rise: f32,
    highest: f32,
    sea_level: f32,
    first_row: u32,
}

/// Makes surfaces and lights them.
pub struct Surfacer {
    gpu: Gpu,
    /// For each dressing.
    surfaces: Cache<wgpu::ComputePipeline>,
    light: Pipeline,
    grounds: GroundCache,
    /// By the shape that they fall on, which outlasts its colours.
    lights: Cache<TextureView>,
}

impl Surfacer {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let light = concat!(
            include_str!("../../../shaders/view/light.wgsl"),
            include_str!("../../../shaders/view/heights.wgsl")
        );

        Ok(Self {
            gpu: gpu.clone(),
            surfaces: Cache::new(PIPELINES_KEPT),
            light: Pipeline::new(gpu.compute_pipeline(light, "main", None)?),
            grounds: GroundCache::default(),
            lights: Cache::new(LIGHT_BYTES),
        })
    }

    /// `whole` is the world's own surface, when `window` is a zoomed-in part that must match it.
    pub fn evaluate(
        &self,
        engine: &GpuEngine,
        plan: &Plan,
        preview_target: &PreviewTarget,
        window: Window,
        whole: Option<&Surface>,
        progress: &Progress,
    ) -> Result<Surface> {
        let sampler = PreviewSampler::new(engine, plan, preview_target, window, progress)?;
        let channels = preview_target.channels(plan);
        let [_, mask, water, level, ..] = channels.map(|channel| channel as usize);
        let mut strips = Vec::new();
        let mut read = vec![Vec::with_capacity(window.samples()); 1 + mask.max(water).max(level)];
        for rows in window.bands(STRIP_VALUES / sampler.channels / window.size[0] as usize) {
            let evaluated = rows.padded().within_map();
            let samples = sampler.run(&self.grounds, evaluated, progress)?;
            let values = self.gpu.read(&samples, evaluated.samples() * read.len())?;
            engine.evaluator.require_finite(&sampler.task, evaluated, &values)?;
            for (all, values) in read.iter_mut().zip(values.chunks(evaluated.samples())) {
                all.extend(evaluated.part(values, rows).flatten());
            }
            strips.push(Strip { rows, evaluated, samples });
        }

        let mut read = read.into_iter().map(|values| Grid {
            width: window.size[0] as usize,
            height: window.size[1] as usize,
            values,
        });
        let heights = read.next().unwrap_or_else(|| Grid::filled([2, 2], 0.0));
        let others = read.collect::<Vec<_>>();
        let [mask, water, level] =
            [mask, water, level].map(|channel| channel.checked_sub(1).map(|index| &others[index]));
        let top = |at: usize| {
            (heights[at] + water.map_or(0.0, |depth| depth[at].max(0.0)))
                .max(level.map_or(f32::MIN, |level| level[at]))
        };
        let tops = water.or(level).map(|_| heights.each(top));
        let [low, high] = mask.map_or([0.0, 1.0], Grid::range);
        let mask_range = whole
            .map_or(if low >= 0.0 && high <= 1.0 { [0.0, 1.0] } else { [low, high] }, |whole| {
                whole.mask_range
            });
        let range = whole.map_or_else(|| heights.range(), |whole| whole.range);
        let position = engine
            .evaluator
            .method_for(plan)
            .with(format!("{:?}", (window, plan.world, preview_target.water.is_some())).as_bytes());
        let surface = Surface {
            shape: Some(
                preview_target
                    .ground()
                    .iter()
                    .fold(position, |shape, field| shape.and(plan.digest(field))),
            ),
            world: plan.world,
            window,
            heights,
            tops,
            range,
            mask_range,
            has_mask: preview_target.mask.is_some(),
            textures: self.textures(window),
        };
        let materials =
            preview_target.layers.as_ref().map_or(&[][..], |layers| plan.materials(layers));
        let has_color = preview_target.color.is_some();
        self.fill(
            surface,
            &strips,
            &Materials {
                channels,
                has_color,
                materials,
                solo: preview_target.solo,
                seed: plan.default_seed(),
            },
        )
    }

    /// The surface of bare heights that span the world, such as a simulation's draft.
    pub fn of_heights(&self, world: World, heights: &Grid) -> Result<Surface> {
        let window = Window::whole(heights.size().map(|side| side as u32));
        let surface = Surface {
            world,
            window,
            heights: heights.clone(),
            tops: None,
            range: heights.range(),
            mask_range: [0.0, 1.0],
            has_mask: false,
            shape: None,
            textures: self.textures(window),
        };
        let samples = self.gpu.buffer_holding(&heights.values, BufferUsages::STORAGE);
        self.fill(
            surface,
            &[Strip { rows: window, evaluated: window, samples }],
            &Materials::default(),
        )
    }

    fn textures(&self, window: Window) -> [TextureView; 4] {
        [
            TextureFormat::Rg32Float,
            TextureFormat::Rgba16Float,
            TextureFormat::Rgba8Unorm,
            TextureFormat::Rgba8Unorm,
        ]
        .map(|format| self.storage_texture(window.size, format))
    }

    fn storage_texture(&self, size: [u32; 2], format: TextureFormat) -> TextureView {
        self.gpu.texture(
            size,
            format,
            1,
            TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING,
        )
    }

    fn fill(&self, surface: Surface, strips: &[Strip], materials: &Materials) -> Result<Surface> {
        let stack = match materials.materials {
            [] => biome_stack(default_biome(surface.range, surface.world.sea_level)),
            own => own,
        };
        let own = materials.own_wgsl(stack.len());
        let compile =
            || Ok((self.gpu.compute_pipeline(&materials::whole_wgsl(&own), "main", None)?, 1));
        let pipeline = self.surfaces.get_or_make(Digest::of(own.as_bytes()), || Ok(()), compile)?;
        let table = self
            .gpu
            .buffer_holding(&Value::Materials(stack.to_vec()).rows(), BufferUsages::STORAGE);
        for Strip { rows, evaluated, samples } in strips {
            let uniform = SurfaceUniform {
                channels: materials.channels,
                size: rows.size,
                first: rows.first,
                samples_size: evaluated.size,
                samples_first: evaluated.first,
                texture_first: surface.window.first,
                cell: surface.cell(),
                heights: surface.range,
                mask_range: surface.mask_range,
                sea_level: surface.sea_level(),
                world_side: surface.world.longer_side() as f32,
                seed: materials.seed,
                solo: materials.solo.map_or(-1, |index| index as i32),
            };
            let uniform = self.gpu.buffer_holding(&[uniform], BufferUsages::UNIFORM);
            let buffers = [&uniform, samples, &table].map(wgpu::Buffer::as_entire_binding);
            let resources = buffers
                .into_iter()
                .chain(surface.textures.iter().map(BindingResource::TextureView));
            let bindings = self.gpu.bind(&pipeline.get_bind_group_layout(0), resources);
            let groups = [0, 1].map(|axis| rows.size[axis].div_ceil(Kernel::WORKGROUP[axis]));
            self.gpu.dispatch(&pipeline, &bindings, groups)?;
        }
        Ok(surface)
    }

    /// Casts shadows on `surface`, from at most `side` samples a side. `whole` is the world's own,
    /// when this is a part of it.
    pub fn light(
        &self,
        surface: &Arc<Surface>,
        whole: Option<&LitSurface>,
        sun: Sun,
        side: u32,
        progress: &Progress,
    ) -> Result<LitSurface> {
        let size = surface.window.size.map(|own| own.min(side));
        let cast = || self.cast(surface, whole, sun, size, progress);
        let light = match surface
            .shape
            .zip(whole.map_or(Some(Digest::default()), |whole| whole.surface.shape))
        {
            Some((own, wider)) => {
                let wider_size = whole.map(|whole| whole.light.texture().size());
                let key = own.and(wider).with(format!("{:?}", (sun, size, wider_size)).as_bytes());
                self.lights.get_or_make(
                    key,
                    || progress.check(),
                    || Ok((cast()?, 4 * (size[0] * size[1]) as usize)),
                )
            }
            None => cast(),
        }?;
        Ok(LitSurface { surface: surface.clone(), light, sun })
    }

    fn cast(
        &self,
        surface: &Arc<Surface>,
        whole: Option<&LitSurface>,
        sun: Sun,
        [width, height]: [u32; 2],
        progress: &Progress,
    ) -> Result<TextureView> {
        let light = self.storage_texture([width, height], TextureFormat::Rgba8Unorm);
        let (whole, wider_light) =
            whole.map_or((surface, &surface.textures[2]), |whole| (&whole.surface, &whole.light));
        let toward = sun.direction();
        let level = Vec2::new(toward.x, toward.z);
        let uniform = LightUniform {
            area: surface.area(),
            world: whole.area(),
            toward_sun: level.normalize_or(Vec2::X),
            sun_rise: toward.y / level.length().max(1e-3),
            highest: whole.range[1],
            sea_level: surface.sea_level(),
            first_row: 0,
        };
        let buffer = self.gpu.buffer_holding(&[uniform], BufferUsages::UNIFORM);
        let textures = [&surface.textures[0], &whole.textures[0], wider_light, &light]
            .map(BindingResource::TextureView);
        let bindings = self.gpu.bind(
            &self.light.compiled.get_bind_group_layout(0),
            [buffer.as_entire_binding()].into_iter().chain(textures),
        );
        let set_first_row = |first_row| {
            self.gpu.queue.write_buffer(
                &buffer,
                0,
                bytemuck::bytes_of(&LightUniform { first_row, ..uniform }),
            )
        };
        self.light.run_in_strips(
            &self.gpu,
            &bindings,
            [width, height],
            LIGHT_COST,
            set_first_row,
            progress,
        )?;
        Ok(light)
    }
}
