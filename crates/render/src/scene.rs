//! What the view draws, and where its ground is.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::camera::Projection;
use super::{Props, Surface};

/// Degrees: the compass direction of the sun, and its height above the horizon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sun {
    pub bearing: f32,
    pub elevation: f32,
}

impl Default for Sun {
    /// From the west: it rakes across the first view, and lights a map the way that the eye
    /// expects.
    fn default() -> Self {
        Self { bearing: 290.0, elevation: 28.0 }
    }
}

impl Sun {
    pub fn direction(self) -> Vec3 {
        super::camera::direction(self.bearing, self.elevation.clamp(1.0, 90.0))
    }
}

/// A surface with its shadows.
#[derive(Clone)]
pub struct LitSurface {
    pub surface: Arc<Surface>,
    pub(super) light: wgpu::TextureView,
    pub sun: Sun,
}

#[derive(Clone)]
pub struct Scene {
    pub whole: LitSurface,
    /// The parts around the camera, evaluated again more finely, from the coarsest in.
    pub finer: Vec<LitSurface>,
    /// Whether those are rings, rather than the one part that a camera looks at.
    pub is_ringed: bool,
    pub props: Arc<Props>,
}

impl Scene {
    pub fn bare(whole: LitSurface) -> Self {
        Self { whole, finer: Vec::new(), is_ringed: false, props: Arc::default() }
    }

    pub fn world_size(&self) -> Vec2 {
        self.whole.surface.area()[1]
    }

    /// The finest layer that covers `p`.
    fn surface_at(&self, p: Vec2) -> &Surface {
        let covers = |surface: &&Arc<Surface>| {
            p.cmpge(surface.area()[0]).all()
                && (p - surface.area()[0]).cmple(surface.area()[1]).all()
        };
        self.finer.iter().map(|layer| &layer.surface).rfind(covers).unwrap_or(&self.whole.surface)
    }

    /// Metres between the samples of the finest layer that covers `p`.
    pub fn cell_at(&self, p: Vec2) -> f32 {
        self.surface_at(p).cell().x
    }

    pub fn ground(&self, p: Vec2) -> f32 {
        self.surface_at(p).ground(p)
    }

    /// The point on the ground at `p`, or on the water above it.
    pub fn top(&self, p: Vec2) -> Vec3 {
        Vec3::new(p.x, self.surface_at(p).top(p), p.y)
    }

    /// The level of the water that fills most of the picture, if there is any.
    pub(super) fn main_water(&self, view: &Projection) -> Option<f32> {
        let ray = |index: u16| {
            view.forward
                + (f32::from(index % 12) / 5.5 - 1.0) * view.right
                + (f32::from(index / 12) / 11.5 - 1.0) * view.up
        };
        let hits = (0..12 * 24).filter_map(|index| self.hit(view.eye, ray(index).normalize()));
        let mut levels: Vec<_> = hits
            .filter(|hit| hit.y > self.ground(Vec2::new(hit.x, hit.z)) + 0.05)
            .map(|hit| hit.y)
            .collect();
        levels.sort_by(f32::total_cmp);
        levels.get(levels.len() / 2).copied()
    }

    /// Whether the sea covers the whole edge of the map.
    pub(super) fn is_island(&self) -> bool {
        let heights = &self.whole.surface.heights;
        let sea = self.whole.surface.sea_level();
        let across = (0..heights.width).flat_map(|x| [(x, 0), (x, heights.height - 1)]);
        let down = (0..heights.height).flat_map(|y| [(0, y), (heights.width - 1, y)]);
        across.chain(down).all(|(x, y)| heights.at(x, y) < sea)
    }

    /// Where a ray first meets the ground or the water, if it does so within the world.
    pub fn hit(&self, origin: Vec3, direction: Vec3) -> Option<Vec3> {
        const STEPS: usize = 600;
        const REFINEMENTS: usize = 20;
        let surface = &self.whole.surface;
        let size = self.world_size();
        let margin = 1e-3 * size.max_element();
        let low = Vec3::new(0.0, surface.range[0] - margin, 0.0);
        let high = Vec3::new(size.x, surface.range[1].max(surface.sea_level()) + margin, size.y);
        let per_metre = direction.map(|part| 1.0 / if part == 0.0 { 1e-12 } else { part });
        let (a, b) = ((low - origin) * per_metre, (high - origin) * per_metre);
        let enter = a.min(b).max_element().max(0.0);
        let leave = a.max(b).min_element();
        let is_below = |distance: &f32| {
            let point = origin + *distance * direction;
            point.y <= self.top(Vec2::new(point.x, point.z)).y
        };
        if enter >= leave {
            return None;
        }
        // From within the world, what is near matters most.
        let at = |step: usize| {
            enter
                + (leave - enter)
                    * (step as f32 / STEPS as f32).powi(if enter > 0.0 { 1 } else { 2 })
        };
        let step = (0..=STEPS).find(|step| is_below(&at(*step)))?;
        let (mut above, mut below) = (at(step.saturating_sub(1)), at(step));
        for _ in 0..REFINEMENTS {
            let middle = above.midpoint(below);
            *(if is_below(&middle) { &mut below } else { &mut above }) = middle;
        }
        let point = origin + below * direction;
        Some(self.top(Vec2::new(point.x, point.z)))
    }
}
