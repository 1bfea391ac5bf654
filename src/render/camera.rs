//! An orbiting camera that can also look straight down as a map.

use glam::camera::rh::{proj::directx, view};
use glam::{Mat4, Vec2, Vec3};

use super::Scene;
use crate::grid::Window;
use crate::values::World;

/// The tangent of half the vertical field of view.
const HALF_VIEW: f32 = 0.30;

/// The unit vector at a compass bearing and a height above the horizon, both in degrees.
pub(super) fn direction(bearing: f32, elevation: f32) -> Vec3 {
    let ((east, north), (up, level)) = (bearing.to_radians().sin_cos(), elevation.to_radians().sin_cos());
    Vec3::new(east * level, up, -north * level)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The point looked at, as shares of the world's size, so that it survives a change of size.
    pub target: Vec2,
    /// Its height in metres; `None` follows the middle of the terrain's range.
    pub target_height: Option<f32>,
    /// The range of heights that the view is fitted to; `None` is the scene's own.
    pub framed: Option<[f32; 2]>,
    /// Compass direction of the gaze, in degrees.
    pub bearing: f32,
    /// Degrees below the horizon.
    pub pitch: f32,
    /// 1 frames the whole world.
    pub zoom: f32,
    pub is_map: bool,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            target: Vec2::splat(0.5),
            target_height: None,
            framed: None,
            bearing: 28.0,
            pitch: 30.0,
            zoom: 1.0,
            is_map: false,
        }
    }
}

/// A camera placed in a scene, for a picture of a given shape.
#[derive(Clone, Copy)]
pub struct Projection {
    pub clip_from_world: Mat4,
    pub eye: Vec3,
    #[cfg_attr(not(feature = "editor"), expect(dead_code))]
    pub target: Vec3,
    pub forward: Vec3,
    /// From the middle of the picture to its right and top edges: one metre ahead, or for a map at any distance.
    pub right: Vec3,
    pub up: Vec3,
}

impl Camera {
    pub const ZOOMS: std::ops::RangeInclusive<f32> = 0.25..=400.0;

    pub fn projection(&self, scene: &Scene, aspect: f32) -> Projection {
        let (size, [low, high]) = (scene.world_size(), scene.whole.surface.range);
        let spot = self.target * size;
        if self.is_map {
            let half = 0.52 * (size.y.max(size.x / aspect)) / self.zoom;
            let clearance = size.max_element() + high - low;
            let eye = Vec3::new(spot.x, high.max(scene.whole.surface.sea_level()) + clearance, spot.y);
            // Near and far swap places, since depth runs backward.
            let lens = directx::orthographic(-half * aspect, half * aspect, -half, half, eye.y - low + clearance, 0.0);
            let clip_from_world = lens * view::look_to_mat4(eye, Vec3::NEG_Y, Vec3::NEG_Z);
            return Projection {
                clip_from_world,
                eye,
                target: scene.top(spot),
                forward: Vec3::NEG_Y,
                right: Vec3::X * half * aspect,
                up: Vec3::NEG_Z * half,
            };
        }
        let [low, high] = self.framed.unwrap_or([low, high]);
        let low = low.max(scene.whole.surface.sea_level());
        let relief = (high - low).max(0.0);
        let framed = (0.47 * size.length() / aspect).max(0.27 * size.length() + 0.3 * relief);
        let distance = 1.2 * framed / HALF_VIEW / self.zoom;
        let target =
            Vec3::new(spot.x, self.target_height.unwrap_or(low + 0.4 * relief - 0.055 * size.length()), spot.y);
        let mut eye = target - distance * direction(self.bearing, -self.pitch);
        let over = Vec2::new(eye.x, eye.z);
        if over.cmpge(Vec2::ZERO).all() && over.cmple(size).all() {
            eye.y = eye.y.max(scene.top(over).y + 0.04 * distance);
        }
        let forward = (target - eye).normalize_or(Vec3::NEG_Z);
        let right = direction(self.bearing + 90.0, 0.0);
        let up = right.cross(forward);
        let lens = directx::perspective_infinite_reverse(2.0 * HALF_VIEW.atan(), aspect, 0.005 * distance);
        Projection {
            clip_from_world: lens * view::look_to_mat4(eye, forward, up),
            eye,
            target,
            forward,
            right: right * HALF_VIEW * aspect,
            up: up * HALF_VIEW,
        }
    }

    /// The part of the world worth evaluating again, with as many samples as the whole had; `None` when zoomed out.
    pub fn detail_window(&self, world: &World, side: u32, aspect: f32) -> Option<Window> {
        const FACTORS: [u32; 14] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256];
        let worthwhile = self.zoom / if self.is_map { 1.1 * aspect.max(1.0 / aspect) } else { 1.3 };
        let factor = FACTORS.into_iter().rfind(|factor| *factor as f32 <= worthwhile)?;
        let size = world.grid_size(side);
        let map = size.map(|side| (side - 1) * factor + 1);
        // Moving in steps lets a small pan keep the layer that it has.
        let first = [0, 1].map(|axis| {
            let (step, wanted) =
                ((size[axis] / 16).max(1) as f32, self.target[axis] * (map[axis] - 1) as f32 - 0.5 * size[axis] as f32);
            (((wanted / step).round() * step) as i32).clamp(0, (map[axis] - size[axis]) as i32)
        });
        Some(Window { map, first, size })
    }
}
