//! Draws a scene into a texture: the props' shadows, what the water reflects, and then the picture.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;

use glam::Vec2;
use orogen_gpu::Gpu;
use orogen_mesh::{Instance, Model};
use strum::{VariantArray, VariantNames};
use wgpu::{BindingResource, BufferUsages, TextureUsages, TextureView};

use super::batches::Models;
use super::camera::Projection;
use super::ground_mesh::GroundMesh;
use super::pipelines::{COLOR, DEPTH, Drawing, Pipelines, Variant};
use super::shadows::{SHADOW_SIDE, ShadowMaps};
use super::view_uniform::ViewUniform;
use super::{Camera, Scene, grains, shadows};

/// As in `props.wgsl`.
const BLADES_A_SIDE: u32 = 320;
const LAWNS: u32 = 4;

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
            Self::Landscape => {
                "The graph's own materials and colour, or else a biome that suits it"
            }
            Self::Clay => "Plain, to judge the shape",
            Self::Height => "Coloured by height",
            Self::Slope => {
                "Coloured by steepness: blue is level, green 20°, yellow 40° and red 60°"
            }
            Self::Contours => "Contour lines",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Look {
    pub camera: Camera,
    pub shading: Shading,
    /// Where a person stands, for scale, in metres.
    pub figure: Option<Vec2>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quality {
    pub size: [u32; 2],
    /// Along a side of the mesh.
    pub mesh_cells: u32,
    /// The most to spend on props.
    pub triangles: u32,
    /// A draft has no antialiasing, grain, grass, shadows of props or reflections.
    pub is_draft: bool,
}

struct Targets {
    size: [u32; 2],
    picture: TextureView,
    multisampled: Option<TextureView>,
    depth: TextureView,
}

impl Targets {
    /// `kept`, if that fits.
    fn reusing(kept: Option<Self>, gpu: &Gpu, size: [u32; 2], variant: Variant) -> Self {
        kept.filter(|kept| {
            kept.size == size && kept.multisampled.is_some() == variant.is_antialiased
        })
        .unwrap_or_else(|| Self {
            size,
            picture: gpu.texture(
                size,
                COLOR,
                1,
                TextureUsages::RENDER_ATTACHMENT
                    | TextureUsages::TEXTURE_BINDING
                    | TextureUsages::COPY_SRC,
            ),
            multisampled: variant.is_antialiased.then(|| {
                gpu.texture(size, COLOR, variant.samples(), TextureUsages::RENDER_ATTACHMENT)
            }),
            depth: gpu.texture(size, DEPTH, variant.samples(), TextureUsages::RENDER_ATTACHMENT),
        })
    }
}

pub struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    /// Smooth, tiling and comparing.
    samplers: [wgpu::Sampler; 3],
    /// What is bound in place of the grains, the shadows and the reflection, in a pass that has
    /// none.
    blanks: [TextureView; 3],
    grains: OnceCell<TextureView>,
    models: OnceCell<Models>,
    shadow_maps: OnceCell<ShadowMaps>,
    /// By the number of cells along a side.
    indices: RefCell<HashMap<u32, wgpu::Buffer>>,
    targets: Option<Targets>,
    /// Those of a picture that is still to be seen.
    other_targets: Option<Targets>,
    reflection: Option<Targets>,
}

/// One pass over a scene.
#[derive(Clone, Copy)]
struct Shot<'a> {
    scene: &'a Scene,
    look: &'a Look,
    quality: Quality,
    variant: Variant,
    view: ViewUniform,
    /// The grains, the shadows and the reflection.
    maps: [&'a TextureView; 3],
}

impl Renderer {
    pub fn new(gpu: &Gpu) -> Self {
        let linear = wgpu::FilterMode::Linear;
        let repeat = wgpu::AddressMode::Repeat;
        let smooth = wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            ..Default::default()
        };
        let anisotropy_clamp = if gpu.is_software() { 1 } else { 8 };
        let tiling = wgpu::SamplerDescriptor {
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            address_mode_u: repeat,
            address_mode_v: repeat,
            anisotropy_clamp,
            ..smooth.clone()
        };
        let comparing = wgpu::SamplerDescriptor {
            compare: Some(wgpu::CompareFunction::GreaterEqual),
            ..smooth.clone()
        };
        Self {
            gpu: gpu.clone(),
            pipelines: Pipelines::new(gpu),
            samplers: [smooth, tiling, comparing]
                .map(|sampler| gpu.device.create_sampler(&sampler)),
            blanks: [
                grains::texture(gpu, false),
                ShadowMaps::new(gpu, 1).all,
                gpu.texture([1, 1], COLOR, 1, TextureUsages::TEXTURE_BINDING),
            ],
            grains: OnceCell::new(),
            models: OnceCell::new(),
            shadow_maps: OnceCell::new(),
            indices: RefCell::default(),
            targets: None,
            other_targets: None,
            reflection: None,
        }
    }

    /// Submits the drawing and returns its texture, without waiting. The next call may reuse the
    /// texture.
    pub fn draw(&mut self, scene: &Scene, look: &Look, quality: Quality) -> TextureView {
        let projection =
            look.camera.projection(scene, quality.size[0] as f32 / quality.size[1] as f32);
        let is_study = look.shading != Shading::Landscape;
        let is_close = look.camera.on_foot().is_some()
            || look.camera.zoom > 2.5
            || !scene.props.instances.is_empty();
        let variant = Variant {
            is_antialiased: !quality.is_draft,
            is_study,
            is_finished: is_close && !is_study && !quality.is_draft,
            ..Variant::default()
        };
        let kept = self.targets.take();
        let kept_reflection = self.reflection.take();
        let mut shot = Shot {
            scene,
            look,
            quality,
            variant,
            view: ViewUniform::new(scene, look, &projection, quality.size),
            maps: self.blanks.each_ref(),
        };
        let mut reflection = None;
        if variant.is_finished {
            shot.maps[0] = self.grains.get_or_init(|| grains::texture(&self.gpu, true));
            self.cast_shadows(&mut shot, &projection);
            if let Some(level) =
                (!look.camera.is_map).then(|| scene.main_water(&projection)).flatten()
            {
                shot.view.mirror_level = level;
                shot.maps[2] =
                    &reflection.insert(self.reflect(shot, &projection, kept_reflection)).picture;
            }
        }
        let targets = Targets::reusing(kept, &self.gpu, quality.size, variant);
        self.shoot(shot, &targets);
        self.reflection = reflection;
        self.targets.insert(targets).picture.clone()
    }

    /// Has the next drawing go to a second texture, or back to the first.
    pub fn swap_pictures(&mut self) {
        std::mem::swap(&mut self.targets, &mut self.other_targets);
    }

    fn cast_shadows<'a>(&'a self, shot: &mut Shot<'a>, camera: &Projection) {
        let props = &shot.scene.props;
        let figure = shot.figure();
        if props.instances.is_empty() && props.bridges.is_empty() && figure.is_none() {
            return;
        }
        let maps = self.shadow_maps.get_or_init(|| ShadowMaps::new(&self.gpu, SHADOW_SIDE));
        let views = shadows::views(shot.scene, camera, shot.look.camera.on_foot().is_some());
        let layer = self.bind_layer(&GroundMesh::all(shot.scene, 8)[0]);
        for (map, clip_from_world) in maps.each.iter().zip(views) {
            let mut seen = *shot;
            seen.view.clip_from_world = clip_from_world;
            let batches = self.models().choose(
                &self.gpu,
                props,
                figure.as_slice(),
                clip_from_world,
                0.4 * SHADOW_SIDE as f32,
                shot.quality.triangles / 2,
            );
            self.pass(None, map, |pass| {
                pass.set_bind_group(0, &self.bind_frame(&seen), &[]);
                pass.set_bind_group(1, &layer, &[]);
                pass.set_pipeline(&self.pipelines.get(Drawing::Shadows, Variant::default()));
                self.models().draw(pass, &batches);
            });
        }
        (shot.maps[1], shot.view.shadow_from_world, shot.view.has_shadows) = (&maps.all, views, 1);
    }

    /// The scene as the water at the shot's mirror level sees it.
    fn reflect(&self, shot: Shot, camera: &Projection, kept: Option<Targets>) -> Targets {
        let Quality { size, mesh_cells, triangles, .. } = shot.quality;
        let quality = Quality {
            size: size.map(|side| side.div_ceil(2)),
            mesh_cells: mesh_cells / 2,
            triangles: triangles / 2,
            ..shot.quality
        };
        let variant = Variant { is_antialiased: false, is_mirrored: true, ..shot.variant };
        let mut view = ViewUniform::new(
            shot.scene,
            shot.look,
            &camera.mirrored(shot.view.mirror_level),
            quality.size,
        );
        (view.mirror_level, view.shadow_from_world, view.has_shadows) =
            (shot.view.mirror_level, shot.view.shadow_from_world, shot.view.has_shadows);
        let targets = Targets::reusing(kept, &self.gpu, quality.size, variant);
        self.shoot(Shot { quality, variant, view, ..shot }, &targets);
        targets
    }

    fn shoot(&self, shot: Shot, targets: &Targets) {
        let Shot { scene, look, quality, variant, view, .. } = shot;
        // Seen from straight above, the shape of the mesh does not show.
        let meshes =
            GroundMesh::all(scene, if look.camera.is_map { 8 } else { quality.mesh_cells });
        let layers: Vec<_> = meshes.iter().map(|mesh| self.bind_layer(mesh)).collect();
        let figure = shot.figure();
        let has_things = !scene.props.instances.is_empty()
            || !scene.props.bridges.is_empty()
            || figure.is_some();
        let batches = (has_things && !variant.is_study).then(|| {
            self.models().choose(
                &self.gpu,
                &scene.props,
                figure.as_slice(),
                view.clip_from_world,
                quality.size[1] as f32,
                quality.triangles,
            )
        });
        let color = wgpu::RenderPassColorAttachment {
            view: targets.multisampled.as_ref().unwrap_or(&targets.picture),
            depth_slice: None,
            resolve_target: targets.multisampled.as_ref().map(|_| &targets.picture),
            ops: wgpu::Operations::default(),
        };
        self.pass(Some(color), &targets.depth, |pass| {
            pass.set_bind_group(0, &self.bind_frame(&shot), &[]);
            let start =
                |pass: &mut wgpu::RenderPass, drawing, layer: usize| {
                    pass.set_pipeline(&self.pipelines.get(
                        drawing,
                        Variant { has_detail: meshes[layer].own.is_some(), ..variant },
                    ));
                    pass.set_bind_group(1, &layers[layer], &[]);
                };
            if let Some(batches) = &batches {
                start(pass, Drawing::Props, meshes.len() - 1);
                self.models().draw(pass, batches);
            }
            for (index, mesh) in meshes.iter().enumerate() {
                start(pass, if scene.is_ringed { Drawing::Ring } else { Drawing::Ground }, index);
                pass.set_index_buffer(
                    self.indices(mesh.cells).slice(..),
                    wgpu::IndexFormat::Uint32,
                );
                mesh.runs().for_each(|run| pass.draw_indexed(run, 0, 0..1));
            }
            let is_on_foot = scene.is_ringed && look.camera.on_foot().is_some();
            if is_on_foot && variant.is_finished && !variant.is_mirrored {
                start(pass, Drawing::Grass, 0);
                pass.draw(0..3 * BLADES_A_SIDE * BLADES_A_SIDE, 0..LAWNS);
            }
            if !is_on_foot && !variant.is_mirrored && !look.camera.is_map && view.is_ocean == 0 {
                let walls = if scene.is_ringed { Drawing::RingWalls } else { Drawing::Walls };
                for (index, mesh) in meshes.iter().enumerate() {
                    start(pass, walls, index);
                    mesh.walls().for_each(|(side, run)| pass.draw(run, side..side + 1));
                }
            }
            start(pass, Drawing::Backdrop, 0);
            pass.draw(0..3, 0..1);
        });
    }

    fn pass(
        &self,
        color: Option<wgpu::RenderPassColorAttachment>,
        depth: &TextureView,
        record: impl FnOnce(&mut wgpu::RenderPass),
    ) {
        let store = if color.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
        let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store });
        let colors: Vec<_> = color.into_iter().map(Some).collect();
        self.gpu.submit(|encoder| {
            record(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &colors,
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: depth,
                    depth_ops,
                    stencil_ops: None,
                }),
                ..Default::default()
            }));
        });
    }

    fn models(&self) -> &Models {
        self.models.get_or_init(|| Models::new(&self.gpu))
    }

    fn indices(&self, cells: u32) -> wgpu::Buffer {
        const KEPT: usize = 24;
        let mut known = self.indices.borrow_mut();
        if known.len() > KEPT {
            known.clear();
        }
        let triangles = || orogen_mesh::surface::every_sample(glam::UVec2::splat(cells + 1)).1;
        known
            .entry(cells)
            .or_insert_with(|| self.gpu.buffer_holding(&triangles(), BufferUsages::INDEX))
            .clone()
    }

    fn bind_frame(&self, shot: &Shot) -> wgpu::BindGroup {
        let uniform = self.gpu.buffer_holding(&[shot.view], BufferUsages::UNIFORM);
        let resources = self
            .samplers
            .iter()
            .map(BindingResource::Sampler)
            .chain(shot.maps.map(BindingResource::TextureView));
        self.gpu
            .bind(&self.pipelines.frame, [uniform.as_entire_binding()].into_iter().chain(resources))
    }

    fn bind_layer(&self, mesh: &GroundMesh) -> wgpu::BindGroup {
        let uniform = self.gpu.buffer_holding(&[mesh.uniform()], BufferUsages::UNIFORM);
        let textures = [mesh.outer, mesh.own.unwrap_or(mesh.outer)]
            .into_iter()
            .flat_map(|layer| layer.surface.textures.iter().chain([&layer.light]));
        self.gpu.bind(
            &self.pipelines.layer,
            [uniform.as_entire_binding()]
                .into_iter()
                .chain(textures.map(BindingResource::TextureView)),
        )
    }
}

impl Shot<'_> {
    fn figure(&self) -> Option<Instance> {
        self.look.figure.map(|position| Instance {
            position,
            height: self.scene.top(position).y,
            angle: self.look.camera.bearing.round(),
            scale: 1.0,
            kind: Model::Person as u32,
        })
    }
}
