//! Between the screen and the ground, and moving the camera with the mouse.

use eframe::egui::{Pos2, Rect, Vec2 as ScreenVec, pos2};
use glam::{DVec2, Vec2, Vec3, Vec3Swizzles};
use orogen_render::{Camera, Projection, Scene};

/// A scene as one camera shows it in one rectangle of the screen. Its places are in the graph's
/// metres, where the scene's and the camera's count from the corner of the map.
#[derive(Clone)]
pub struct Lens {
    pub scene: Scene,
    pub rect: Rect,
    projection: Projection,
    is_map: bool,
}

impl Lens {
    pub fn new(scene: &Scene, camera: &Camera, rect: Rect) -> Self {
        Self {
            scene: scene.clone(),
            rect,
            projection: camera.projection(scene, rect.aspect_ratio()),
            is_map: camera.is_map,
        }
    }

    /// The map's north-west and south-east corner.
    pub fn bounds(&self) -> [Vec2; 2] {
        let corner = self.scene.whole.surface.world.corner().as_vec2();
        [corner, corner + self.scene.world_size()]
    }

    /// The same place as the scene has it.
    pub fn on_map(&self, p: Vec2) -> Vec2 {
        p - self.bounds()[0]
    }

    pub fn height(&self, p: Vec2) -> f32 {
        self.scene.ground(self.on_map(p))
    }

    /// The size of the world before it was extended.
    pub fn frame(&self) -> Vec2 {
        DVec2::from(self.scene.whole.surface.world.frame()).as_vec2()
    }

    /// Where the ground at `p` is on screen, unless it is behind the camera.
    pub fn on_screen(&self, p: Vec2) -> Option<Pos2> {
        let clip = self.projection.clip_from_world * self.scene.top(self.on_map(p)).extend(1.0);
        (clip.w > 0.0).then(|| {
            self.rect.center()
                + 0.5 * self.rect.size() * pos2(clip.x / clip.w, -clip.y / clip.w).to_vec2()
        })
    }

    /// Whether the ground at `place` is within so many points of the pointer.
    pub fn is_within(&self, place: DVec2, pointer: Pos2, points: f32) -> bool {
        self.on_screen(place.as_vec2()).is_some_and(|own| own.distance(pointer) < points)
    }

    /// Whether no hill hides the ground at `p`, roughly.
    pub fn sees(&self, p: Vec2) -> bool {
        const STEPS: u8 = 16;
        let from = self.scene.top(self.on_map(p));
        let to_eye = self.projection.eye - from;
        let highest = self.scene.whole.surface.range[1];
        let way =
            to_eye * if to_eye.y > 0.0 { ((highest - from.y) / to_eye.y).min(1.0) } else { 1.0 };
        let is_clear = |step: u8| {
            let point = from + way * f32::from(step) / f32::from(STEPS);
            let is_on_map = point.xz().clamp(Vec2::ZERO, self.scene.world_size()) == point.xz();
            !is_on_map || self.scene.top(point.xz()).y < point.y + self.metres_per_point()
        };
        self.is_map || (1..STEPS).all(is_clear)
    }

    fn ray(&self, pointer: Pos2) -> (Vec3, Vec3) {
        let Projection { eye, forward, right, up, .. } = self.projection;
        let offset = 2.0 * (pointer - self.rect.center()) / self.rect.size();
        let aside = offset.x * right - offset.y * up;
        if self.is_map { (eye + aside, forward) } else { (eye, (forward + aside).normalize()) }
    }

    /// The scene's point on the ground under the pointer, if there is any.
    pub fn ground(&self, pointer: Pos2) -> Option<Vec3> {
        let (origin, direction) = self.ray(pointer);
        self.scene.hit(origin, direction)
    }

    /// The place under the pointer. Beyond the map's edge the ground is taken to go on level.
    pub fn position(&self, pointer: Pos2) -> Option<Vec2> {
        let (origin, direction) = self.ray(pointer);
        let level = self.scene.top(self.projection.target.xz()).y;
        let beyond = Some((level - origin.y) / direction.y)
            .filter(|distance| *distance > 0.0)
            .map(|distance| origin + distance * direction);
        let size = self.scene.world_size();
        self.ground(pointer)
            .or(beyond)
            .map(|point| point.xz().clamp(-size, 2.0 * size) + self.bounds()[0])
    }

    /// As [`Self::position`], but never off the map.
    pub fn position_within(&self, pointer: Pos2) -> Option<Vec2> {
        let [low, high] = self.bounds();
        Some(self.position(pointer)?.clamp(low, high))
    }

    /// At the camera's target.
    pub fn metres_per_point(&self) -> f32 {
        let depth =
            if self.is_map { 1.0 } else { self.projection.eye.distance(self.projection.target) };
        2.0 * self.projection.up.length() * depth / self.rect.height()
    }

    pub fn orbit(&self, camera: &mut Camera, drag: ScreenVec) {
        const DEGREES_PER_POINT: f32 = 0.3;
        camera.bearing = (camera.bearing + DEGREES_PER_POINT * drag.x).rem_euclid(360.0);
        camera.pitch = (camera.pitch + DEGREES_PER_POINT * drag.y).clamp(2.0, 89.0);
    }

    pub fn pan(&self, camera: &mut Camera, drag: ScreenVec) {
        let right = self.projection.right.xz().normalize_or(Vec2::X);
        let foreshortening = (-self.projection.forward.y).max(0.35);
        let shift =
            self.metres_per_point() * (-drag.x * right - drag.y / foreshortening * right.perp());
        let target = self.projection.target.xz() + shift;
        // Close up, the target eases onto the ground, so that orbiting stays about what is in view.
        let height =
            camera.target_height.map(|height| height + 0.1 * (self.scene.top(target).y - height));
        self.aim(camera, target, height);
    }

    /// Keeps the ground under the pointer where it is.
    pub fn zoom(&self, camera: &mut Camera, pointer: Pos2, factor: f32) {
        let closest = Camera::closest_zoom(&self.scene.whole.surface.world);
        let zoom = (camera.zoom * factor).clamp(*Camera::ZOOMS.start(), closest);
        let target = self.projection.target;
        let pivot = self.ground(pointer).unwrap_or(target);
        let moved = pivot + (target - pivot) * camera.zoom / zoom;
        camera.zoom = zoom;
        self.aim(camera, moved.xz(), Some(moved.y));
    }

    fn aim(&self, camera: &mut Camera, target: Vec2, height: Option<f32>) {
        camera.target = (target / self.scene.world_size()).clamp(Vec2::ZERO, Vec2::ONE);
        let height = if self.is_map { Some(self.scene.top(target).y) } else { height };
        camera.target_height = if camera.zoom > 1.0 { height } else { None };
    }
}
