//! The sun's views of the props, for their shadows. The ground's own shadows are part of its light.

use glam::camera::rh::proj::directx;
use glam::camera::rh::view;
use glam::{Mat4, Vec3};
use orogen_gpu::Gpu;
use wgpu::{TextureUsages, TextureView};

use super::Scene;
use super::camera::Projection;
use super::pipelines::DEPTH;

pub const SHADOW_SIDE: u32 = 2048;

pub struct ShadowMaps {
    pub all: TextureView,
    pub each: [TextureView; 3],
}

impl ShadowMaps {
    pub fn new(gpu: &Gpu, side: u32) -> Self {
        let texture = gpu.layered_texture(
            [side, side, 3],
            DEPTH,
            1,
            TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
        );
        let layer = |base_array_layer| {
            let dimension = Some(wgpu::TextureViewDimension::D2);
            let array_layer_count = Some(1);
            texture.create_view(&wgpu::TextureViewDescriptor {
                dimension,
                base_array_layer,
                array_layer_count,
                ..Default::default()
            })
        };
        Self { all: texture.create_view(&Default::default()), each: [0, 1, 2].map(layer) }
    }
}

/// From the nearest to the widest.
pub fn views(scene: &Scene, camera: &Projection, is_on_foot: bool) -> [Mat4; 3] {
    let to_sun = view::look_to_mat4(
        Vec3::ZERO,
        -scene.whole.sun.direction(),
        Vec3::new(0.01, 1.0, 0.02).normalize(),
    );
    let distance = camera.eye.distance(camera.target);
    let seen = camera.up.length().max(camera.right.length())
        * if camera.forward == Vec3::NEG_Y { 1.0 } else { distance };
    let radii = if is_on_foot {
        [1.0, 5.5, 35.0].map(|times| times * distance.clamp(32.0, 300.0))
    } else {
        [0.6, 1.3, 3.0].map(|times| times * seen)
    };
    radii.map(|radius| {
        // Powers of a step, and whole texels, keep the shadows' edges still while the camera moves.
        let radius = 1.25f32.powf(radius.log(1.25).ceil());
        let centre = to_sun.transform_point3(if is_on_foot {
            camera.eye + 0.7 * radius * camera.forward
        } else {
            camera.target
        });
        let texel = 2.0 * radius / SHADOW_SIDE as f32;
        let centre = (centre / texel).round() * texel;
        let depth = 3.0 * radius + 60.0;
        // Near and far swap places, since depth runs backward.
        directx::orthographic(
            centre.x - radius,
            centre.x + radius,
            centre.y - radius,
            centre.y + radius,
            depth - centre.z,
            -depth - centre.z,
        ) * to_sun
    })
}
