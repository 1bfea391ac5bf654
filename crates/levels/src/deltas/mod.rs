//! The land that great rivers build out into the sea.
//!
//! A delta is a few lobes, which every level takes for a part of its input, and the branches of the
//! river that run out along them.

mod channels;
mod layout;

use glam::{IVec2, Vec2};
use orogen_base::extremes::greater;
use orogen_base::grid::smoothstep;

use self::channels::Channels;
use self::layout::Shore;
use crate::land::Land;
use crate::noise::{Purpose, Seed};
use crate::plane::Plane;
use crate::source::Samples;
use crate::streams::{Link, Vertex};
use crate::window::{Level, METRES, Point, Window};

/// Square kilometres at which a river begins to build one, and builds it in full.
const AREAS: [f32; 2] = [100.0, 250.0];
/// Metres from its apex to its front, for each kilometre of the root of that area. It then covers
/// about a hundredth of what its river drains.
const RADIUS: f32 = 95.0;
/// Metres that its plain is above the sea, and the fraction of the radius that it takes to rise
/// halfway.
const PLAIN: [f32; 2] = [4.5, 0.04];
/// The slope of its front, and the metres over which that doubles.
const FRONT: [f32; 2] = [0.006, 250.0];
/// Metres beyond its lobes that its front can reach.
const FOOT: f32 = 6000.0;
/// How far its shore wanders, over the radius.
const RAGGEDNESS: f32 = 0.09;

#[derive(Default)]
pub struct Deltas(Vec<Delta>);

struct Delta {
    /// The last of its river on the old land.
    apex: Vertex,
    /// Metres.
    radius: f32,
    sea_level: f32,
    branches: Vec<Branch>,
    /// The branch that takes the most of the river.
    heir: usize,
    seed: Seed,
}

/// It runs from one fork to the next.
#[derive(Clone, Copy)]
struct Branch {
    /// Metres from the apex.
    ends: [Vec2; 2],
    /// Square kilometres whose water it takes.
    area: f32,
    /// Metres to each side that it has built land.
    lobe: f32,
    /// The one that takes the most of its water. With none, it runs on into the sea.
    heir: Option<usize>,
}

impl Deltas {
    /// Adds them to a top level, which was made from `samples`. `size` is 1 for the usual.
    pub fn build(top: &mut Land, samples: &Samples, size: f32, seed: Seed) -> Self {
        let Samples { sea_level, .. } = samples;
        let level = top.window().level;
        let above_sea = |form| Plane::combine([form, sea_level], |[form, sea]| form - sea);
        let before = above_sea(&top.form);
        let is_land = |vertex: &Vertex| before.nearest(vertex.position.cell(level)) >= 0.0;
        let is_mouth = |Link { upper, lower, .. }: &Link| {
            upper.area > AREAS[0] && is_land(upper) && !is_land(lower)
        };
        let mut mouths: Vec<_> =
            top.streams.links().filter(is_mouth).map(|own| *own.upper).collect();
        mouths.sort_by(|a, b| b.area.total_cmp(&a.area));

        let presence = samples.presence();
        let mut deltas = Self::default();
        for apex in mouths {
            let Vertex { position, area, .. } = apex;
            let grown = size * smoothstep(AREAS[0], AREAS[1], area) * presence.sample(position);
            let shore =
                Shore { above_sea: &before, apex, radius: grown * RADIUS * area.sqrt(), seed };
            let is_clear = |other: &Delta| other.offset_of(position).length() > other.radius;
            if deltas.0.iter().all(is_clear) {
                deltas.0.extend(shore.delta(sea_level.sample(position)));
            }
        }
        if let Some(surface) = deltas.surface(top.window()) {
            let form = raised(&top.form, &surface, &presence);
            for plane in [&mut top.bedrock, &mut top.alluvium] {
                *plane = Plane::combine([plane, &top.form, &form], |[own, before, after]| {
                    if after > before { greater(own, after) } else { own }
                });
            }
            top.streams = Channels::new(&top.streams, [&before, &above_sea(&form)]).with(&deltas.0);
            top.form = form;
        }
        deltas
    }

    /// Metres: the surface of any that reach `window`. Away from them it is far below any ground.
    pub fn surface(&self, window: Window) -> Option<Plane> {
        let all = self.0.iter().map(|delta| (delta, delta.bounds(window.level)));
        let near: Vec<_> = all.filter(|(_, bounds)| bounds.overlaps(window)).collect();
        let highest = |cell: IVec2| {
            let mut highest = -1e6;
            for (delta, _) in near.iter().filter(|(_, bounds)| bounds.contains(cell)) {
                highest = greater(highest, delta.height(Point::centre_of(cell, window.level)));
            }
            highest
        };
        (!near.is_empty()).then(|| Plane::from_fn(window, highest))
    }

    pub fn raise(&self, samples: &mut Samples) {
        if let Some(surface) = self.surface(samples.height.window) {
            samples.height = raised(&samples.height, &surface, &samples.presence());
        }
    }
}

/// Ground that erosion leaves alone gets no delta.
fn raised(ground: &Plane, surface: &Plane, presence: &Plane) -> Plane {
    Plane::combine([ground, surface, presence], |[ground, surface, presence]| {
        ground + presence * greater(0.0, surface - ground)
    })
}

/// From 0 to 1: how surely the ground, whose broad form is `form`, is a delta with this `surface`.
pub fn built(form: &Plane, surface: &Plane) -> Plane {
    /// Metres from it at which other land has taken over, and begins to.
    const APART: [f32; 2] = [1.5, 0.3];
    Plane::combine([form, surface], |[form, surface]| {
        smoothstep(APART[0], APART[1], (form - surface).abs())
    })
}

impl Delta {
    /// Metres from the apex.
    fn offset_of(&self, point: Point) -> Vec2 {
        self.apex.position.to(point, METRES)
    }

    fn bounds(&self, level: Level) -> Window {
        let middle = self.apex.position.metres();
        let reach = f64::from(1.5 * self.radius + FOOT);
        Window::covering(level, middle - reach, middle + reach)
    }

    /// Metres.
    fn height(&self, point: Point) -> f32 {
        const OCTAVES: u8 = 5;
        let offset = self.offset_of(point);
        let mut inland = f32::MIN;
        for Branch { ends: [from, to], lobe, .. } in &self.branches {
            let along = (offset - from).dot(to - from) / from.distance_squared(*to);
            let nearest = from + along.clamp(0.0, 1.0) * (to - from);
            inland = greater(inland, lobe - offset.distance(nearest));
        }
        // Most of what it reaches is deep water, where the noise is not worth its time.
        let raggedness = RAGGEDNESS * smoothstep(-0.6, -0.2, inland / self.radius);
        let sizes = (0..OCTAVES).map(|octave| self.radius / f32::from(1u8 << octave));
        for size in sizes.take_while(|_| raggedness > 0.0) {
            inland +=
                raggedness * size * self.seed.at_any_size(Purpose::Deltas, 0.2 * size, point).x;
        }
        let above_sea = match inland > 0.0 {
            true => PLAIN[0] * inland / (inland + PLAIN[1] * self.radius),
            false => FRONT[0] * inland * (1.0 - inland / FRONT[1]),
        };
        self.sea_level + above_sea
    }
}
