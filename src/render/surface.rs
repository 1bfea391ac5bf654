//! A kernel's output in, textures out. The samples stay on the GPU; only a copy of the heights comes back.

use std::sync::Arc;

use glam::Vec2;
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages, TextureView};

use super::{LitSurface, Subject, Sun};
use crate::compile::{Kernel, link};
use crate::engine::Engine;
use crate::error::Result;
use crate::gpu::{Gpu, Pipeline};
use crate::grid::{self, Grid, Window};
use crate::plan::Plan;
use crate::progress::Progress;
use crate::values::World;

/// Far below any ground, yet safe to do arithmetic with.
const NO_SEA: f32 = -1e12;
/// The work of lighting one texel, in noise octaves.
const LIGHT_COST: u64 = 60;

/// One window of a terrain, ready to be lit.
pub struct Surface {
    pub world: World,
    pub window: Window,
    pub heights: Grid,
    /// The lowest and highest ground in the whole world.
    pub range: [f32; 2],
    mask_range: [f32; 2],
    pub(super) has_mask: bool,
    /// Heights, shape and colour, as `surface.wgsl` writes them.
    pub(super) textures: [TextureView; 3],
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

    pub(super) fn sea_level(&self) -> f32 {
        self.world.sea_level.map_or(NO_SEA, |level| level as f32)
    }
}

/// `Surface` in `surface.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct SurfaceUniform {
    size: [u32; 2],
    corner: Vec2,
    cell: Vec2,
    heights: [f32; 2],
    mask_range: [f32; 2],
    color_channel: u32,
    water_channel: u32,
    mask_channel: u32,
    sea_level: f32,
    world_side: f32,
    level_channel: u32,
    padding: u32,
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
    surface: wgpu::ComputePipeline,
    light: Pipeline,
}

impl Surfacer {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let light =
            concat!(include_str!("../../shaders/view/light.wgsl"), include_str!("../../shaders/view/heights.wgsl"));
        let surface = link(include_str!("../../shaders/view/surface.wgsl"), &[]);
        Ok(Self {
            gpu: gpu.clone(),
            surface: gpu.compute_pipeline(&surface, "main", None)?,
            light: Pipeline::new(gpu.compute_pipeline(light, "main", None)?),
        })
    }

    /// `whole` is the world's own surface, when `window` is a zoomed-in part that must match it.
    pub fn evaluate(
        &self,
        engine: &Engine,
        plan: &Plan,
        subject: &Subject,
        window: Window,
        whole: Option<&Surface>,
        progress: &Progress,
    ) -> Result<Surface> {
        let task = engine.evaluator.task(plan, &subject.fields(), progress)?;
        let samples = engine.backend.sampler(&task)?.run(window, progress)?;
        let mut values = self.gpu.read(&samples, window.samples() * if subject.mask.is_some() { 2 } else { 1 })?;
        engine.evaluator.require_finite(&task, window, &values)?;
        let [low, high] = grid::range(&values.split_off(window.samples()));
        let mask_range =
            whole.map_or(if low >= 0.0 && high <= 1.0 { [0.0, 1.0] } else { [low, high] }, |whole| whole.mask_range);
        let heights = Grid { width: window.size[0] as usize, height: window.size[1] as usize, values };
        let range = whole.map_or_else(|| heights.range(), |whole| whole.range);
        let surface = Surface {
            world: plan.world,
            window,
            heights,
            range,
            mask_range,
            has_mask: subject.mask.is_some(),
            textures: self.textures(window),
        };
        self.fill(surface, &samples, subject.channels())
    }

    /// The surface of bare heights that span the world, such as a simulation's draft.
    #[cfg(feature = "editor")]
    pub fn of_heights(&self, world: World, heights: &Grid) -> Result<Surface> {
        let window = Window::whole(heights.size().map(|side| side as u32));
        let surface = Surface {
            world,
            window,
            heights: heights.clone(),
            range: heights.range(),
            mask_range: [0.0, 1.0],
            has_mask: false,
            textures: self.textures(window),
        };
        self.fill(surface, &self.gpu.buffer_holding(&heights.values, BufferUsages::STORAGE), [0; 4])
    }

    fn textures(&self, window: Window) -> [TextureView; 3] {
        [TextureFormat::Rg32Float, TextureFormat::Rgba16Float, TextureFormat::Rgba8Unorm]
            .map(|format| self.storage_texture(window.size, format))
    }

    fn storage_texture(&self, size: [u32; 2], format: TextureFormat) -> TextureView {
        self.gpu.texture(size, format, 1, TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING)
    }

    fn fill(
        &self,
        surface: Surface,
        samples: &wgpu::Buffer,
        [mask_channel, water_channel, level_channel, color_channel]: [u32; 4],
    ) -> Result<Surface> {
        let size = surface.window.size;
        let uniform = SurfaceUniform {
            size,
            corner: surface.area()[0],
            cell: surface.cell(),
            heights: surface.range,
            mask_range: surface.mask_range,
            color_channel,
            water_channel,
            mask_channel,
            sea_level: surface.sea_level(),
            world_side: surface.world.longer_side() as f32,
            level_channel,
            padding: 0,
        };
        let uniform = self.gpu.buffer_holding(&[uniform], BufferUsages::UNIFORM);
        let resources = [&uniform, samples]
            .map(wgpu::Buffer::as_entire_binding)
            .into_iter()
            .chain(surface.textures.iter().map(BindingResource::TextureView));
        let bindings = self.gpu.bind(&self.surface.get_bind_group_layout(0), resources);
        self.gpu.wait(self.gpu.dispatch(
            &self.surface,
            &bindings,
            [0, 1].map(|axis| size[axis].div_ceil(Kernel::WORKGROUP[axis])),
        ))?;
        Ok(surface)
    }

    /// Casts shadows on `surface`, from at most `side` samples a side. `whole` is the world's own surface.
    pub fn light(
        &self,
        surface: &Arc<Surface>,
        whole: &Surface,
        sun: Sun,
        side: u32,
        progress: &Progress,
    ) -> Result<LitSurface> {
        let [width, height] = surface.window.size.map(|own| own.min(side));
        let light = self.storage_texture([width, height], TextureFormat::Rgba8Unorm);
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
        let textures = [&surface.textures[0], &whole.textures[0], &light].map(BindingResource::TextureView);
        let bindings = self.gpu.bind(
            &self.light.compiled.get_bind_group_layout(0),
            [buffer.as_entire_binding()].into_iter().chain(textures),
        );
        let set_first_row = |first_row| {
            self.gpu.queue.write_buffer(&buffer, 0, bytemuck::bytes_of(&LightUniform { first_row, ..uniform }))
        };
        self.light.run_in_strips(&self.gpu, &bindings, [width, height], LIGHT_COST, set_first_row, progress)?;
        Ok(LitSurface { surface: surface.clone(), light, sun })
    }
}
