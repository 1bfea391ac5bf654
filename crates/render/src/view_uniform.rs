//! What the shaders are told of the camera and the scene.

use glam::{Mat4, Vec2, Vec4};

use super::camera::Projection;
use super::{Look, Scene, Shading};

/// `View` in `frame.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct ViewUniform {
    pub clip_from_world: Mat4,
    pub shadow_from_world: [Mat4; 3],
    forward_right_up_eye_sun: [Vec4; 5],
    world: Vec2,
    pixels: [f32; 2],
    heights: [f32; 2],
    sea_level: f32,
    underside: f32,
    contour_step: f32,
    shading: u32,
    is_map: u32,
    pub is_ocean: u32,
    mask_opacity: f32,
    pub mirror_level: f32,
    is_on_foot: u32,
    pub has_shadows: u32,
}

impl ViewUniform {
    /// With no shadows and no mirror.
    pub fn new(scene: &Scene, look: &Look, projection: &Projection, pixels: [u32; 2]) -> Self {
        let surface = &scene.whole.surface;
        let is_landscape = look.shading == Shading::Landscape;
        let Projection { clip_from_world, forward, right, up, eye, .. } = *projection;
        Self {
            clip_from_world,
            shadow_from_world: [Mat4::ZERO; 3],
            forward_right_up_eye_sun: [forward, right, up, eye, scene.whole.sun.direction()]
                .map(|way| way.extend(0.0)),
            world: scene.world_size(),
            pixels: pixels.map(|side| side as f32),
            heights: surface.range,
            sea_level: if is_landscape {
                surface.sea_level()
            } else {
                surface.sea_level().min(surface.range[0])
            },
            underside: surface.range[0] - 0.02 * scene.world_size().max_element(),
            contour_step: contour_step(surface.range),
            shading: look.shading as u32,
            is_map: look.camera.is_map.into(),
            is_ocean: (is_landscape && scene.is_island()).into(),
            mask_opacity: if surface.has_mask { 0.6 } else { 0.0 },
            mirror_level: -1e20,
            is_on_foot: look.camera.on_foot().is_some().into(),
            has_shadows: 0,
        }
    }
}

/// Metres between contour lines.
pub fn contour_step([low, high]: [f32; 2]) -> f32 {
    round_number(((high - low) / 20.0).max(1e-3))
}

/// The largest of 1, 2 or 5 times a power of ten that is at most `limit`.
pub fn round_number(limit: f32) -> f32 {
    let power = 10f32.powf(limit.log10().floor());
    [5.0, 2.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|number| *number <= limit)
        .unwrap_or(power)
}
