//! A camera that orbits, looks straight down as a map, or is an eye that walks or flies.

use glam::camera::rh::proj::directx;
use glam::camera::rh::view;
use glam::{Mat4, Vec2, Vec3};
use orogen_base::grid::Window;
use orogen_base::values::World;

use super::{Scene, rings};

/// The tangent of half the vertical field of view.
const HALF_VIEW: f32 = 0.30;

/// The unit vector at a compass bearing and a height above the horizon, both in degrees.
pub(super) fn direction(bearing: f32, elevation: f32) -> Vec3 {
    let (east, north) = bearing.to_radians().sin_cos();
    let (up, level) = elevation.to_radians().sin_cos();
    Vec3::new(east * level, up, -north * level)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Eye {
    /// Metres above the ground, or above the water on it.
    pub height: f32,
    /// Degrees from the left edge to the right.
    pub field_of_view: f32,
    pub flies: bool,
}

impl Default for Eye {
    fn default() -> Self {
        Self { height: 1.7, field_of_view: 75.0, flies: false }
    }
}

impl Eye {
    pub const FIELDS_OF_VIEW: std::ops::RangeInclusive<f32> = 10.0..=130.0;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The point looked at, as fractions of the world's size, so that it survives a change of size.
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
    /// With this, the camera stands at `target` itself. One that flies keeps to `target_height`.
    pub eye: Option<Eye>,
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
            eye: None,
        }
    }
}

/// A camera placed in a scene, for a picture of a given shape.
#[derive(Clone, Copy)]
pub struct Projection {
    pub clip_from_world: Mat4,
    pub eye: Vec3,
    pub target: Vec3,
    pub forward: Vec3,
    /// From the middle of the picture to its right and top edges: one metre ahead, or for a map at
    /// any distance.
    pub right: Vec3,
    pub up: Vec3,
}

impl Projection {
    /// As seen in water at this height.
    pub(super) fn mirrored(&self, level: f32) -> Self {
        let mirror = Mat4::from_translation(2.0 * level * Vec3::Y)
            * Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0));
        let [forward, right, up] =
            [self.forward, self.right, self.up].map(|way| mirror.transform_vector3(way));
        let [eye, target] = [self.eye, self.target].map(|point| mirror.transform_point3(point));
        Self { clip_from_world: self.clip_from_world * mirror, eye, target, forward, right, up }
    }
}

impl Camera {
    pub const ZOOMS: std::ops::RangeInclusive<f32> = 0.25..=6400.0;

    /// The greatest zoom that is of use in a world.
    pub fn closest_zoom(world: &World) -> f32 {
        /// Metres across the narrowest view of a large world.
        const NARROWEST: f32 = 160.0;
        (world.longer_side() as f32 / NARROWEST).clamp(400.0, *Self::ZOOMS.end())
    }

    /// Whether the ground gets finer toward it in rings. Around one window, the whole map of a
    /// large world would be a blur.
    pub fn has_rings(&self, world: &World) -> bool {
        self.on_foot().is_some()
            || (world.has_coarse_levels() && !self.is_map && self.orbit_rings() > 0)
    }

    fn orbit_rings(&self) -> u32 {
        (self.zoom / 1.1).log2() as u32
    }

    pub fn on_foot(&self) -> Option<Eye> {
        self.eye.filter(|_| !self.is_map)
    }

    fn at_eye(&self, eye: Eye, scene: &Scene, aspect: f32) -> Projection {
        const CLEARANCE: f32 = 0.5;
        let ground = scene.top(self.target * scene.world_size());
        let position = match self.target_height.filter(|_| eye.flies) {
            Some(height) => ground.with_y(height.max(ground.y + CLEARANCE)),
            None => ground + eye.height * Vec3::Y,
        };
        let forward = direction(self.bearing, -self.pitch);
        let right = direction(self.bearing + 90.0, 0.0);
        let up = right.cross(forward);
        let half_width = (0.5 * eye.field_of_view).to_radians().tan();
        let lens = directx::perspective_infinite_reverse(
            2.0 * (half_width / aspect).atan(),
            aspect,
            0.1 * eye.height.min(1.0),
        );
        Projection {
            clip_from_world: lens * view::look_to_mat4(position, forward, up),
            eye: position,
            target: position + 20.0 * (position.y - ground.y) * forward,
            forward,
            right: right * half_width,
            up: up * half_width / aspect,
        }
    }

    pub fn projection(&self, scene: &Scene, aspect: f32) -> Projection {
        if let Some(eye) = self.on_foot() {
            return self.at_eye(eye, scene, aspect);
        }
        let size = scene.world_size();
        let [low, high] = scene.whole.surface.range;
        let spot = self.target * size;
        if self.is_map {
            let half = 0.52 * (size.y.max(size.x / aspect)) / self.zoom;
            let clearance = size.max_element() + high - low;
            let eye =
                Vec3::new(spot.x, high.max(scene.whole.surface.sea_level()) + clearance, spot.y);
            // Near and far swap places, since depth runs backward.
            let lens = directx::orthographic(
                -half * aspect,
                half * aspect,
                -half,
                half,
                eye.y - low + clearance,
                0.0,
            );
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
        let target = Vec3::new(
            spot.x,
            self.target_height.unwrap_or(low + 0.4 * relief - 0.055 * size.length()),
            spot.y,
        );
        let mut eye = target - distance * direction(self.bearing, -self.pitch);
        let over = Vec2::new(eye.x, eye.z);
        if over.cmpge(Vec2::ZERO).all() && over.cmple(size).all() {
            eye.y = eye.y.max(scene.top(over).y + 0.04 * distance);
        }
        let forward = (target - eye).normalize_or(Vec3::NEG_Z);
        let right = direction(self.bearing + 90.0, 0.0);
        let up = right.cross(forward);
        let lens =
            directx::perspective_infinite_reverse(2.0 * HALF_VIEW.atan(), aspect, 0.005 * distance);
        Projection {
            clip_from_world: lens * view::look_to_mat4(eye, forward, up),
            eye,
            target,
            forward,
            right: right * HALF_VIEW * aspect,
            up: up * HALF_VIEW,
        }
    }

    /// The windows to evaluate besides the whole map of `side` samples, from the coarsest in. An
    /// eye's ring has `ring_cells` along a side, a multiple of 64.
    pub fn finer_windows(
        &self,
        world: &World,
        side: u32,
        ring_cells: u32,
        aspect: f32,
    ) -> Vec<Window> {
        let whole = Window::whole(world.grid_size(side));
        match self.on_foot() {
            Some(eye) => {
                let cell = whole.cell(world.size)[0] as f32;
                let count = rings::count_for_eye(cell, ring_cells, eye.height);
                rings::around(self.target, whole, ring_cells, count)
            }
            None if self.has_rings(world) => {
                // The two innermost must fill most of the picture.
                let cells = (5 * (side - 1) / 8).next_multiple_of(64).max(ring_cells);
                rings::around(self.target, whole, cells, self.orbit_rings())
            }
            None => self.detail_window(world, side, aspect).into_iter().collect(),
        }
    }

    /// The part of the world worth evaluating again, with as many samples as the whole had; `None`
    /// when zoomed out.
    fn detail_window(&self, world: &World, side: u32, aspect: f32) -> Option<Window> {
        const FACTORS: [u32; 16] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256, 384, 512];
        let worthwhile = self.zoom / if self.is_map { 1.1 * aspect.max(1.0 / aspect) } else { 1.3 };
        let factor = FACTORS.into_iter().rfind(|factor| *factor as f32 <= worthwhile)?;
        let size = world.grid_size(side);
        let map = size.map(|side| (side - 1) * factor + 1);
        // Moving in steps lets a small pan keep the layer that it has.
        let first = [0, 1].map(|axis| {
            let step = (size[axis] / 16).max(1) as f32;
            let wanted = self.target[axis] * (map[axis] - 1) as f32 - 0.5 * size[axis] as f32;
            (((wanted / step).round() * step) as i32).clamp(0, (map[axis] - size[axis]) as i32)
        });
        Some(Window { map, first, size })
    }
}
