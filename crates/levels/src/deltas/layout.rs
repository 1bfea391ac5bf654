//! Fits a delta to the sea that it is built into.

use glam::{IVec2, Vec2};
use orogen_base::extremes::{greater, lesser};

use super::{Branch, Delta};
use crate::noise::{Purpose, Seed};
use crate::plane::Plane;
use crate::streams::Vertex;
use crate::window::METRES;

/// Metres of sea in which a delta is half as long.
const HALVING_DEPTH: f32 = 250.0;
/// The least fraction of the ground within its radius that must be sea.
const LEAST_SEA: f32 = 0.15;
/// What is left of its radius each time that it is found to have no room.
const SHRINKING: f32 = 0.85;
/// The tangent of the angle to each side at which its first branches part.
const SPREAD: f32 = 0.6;
/// The most forks from its apex to its front.
const FORKS: u32 = 3;
/// Metres above the sea of land that stops a branch.
const BLUFF: f32 = 5.0;

pub(super) struct Shore<'a> {
    /// Metres.
    pub above_sea: &'a Plane,
    pub apex: Vertex,
    /// Metres.
    pub radius: f32,
    pub seed: Seed,
}

impl Shore<'_> {
    /// None if the sea has no room for one that its level could show.
    pub fn delta(mut self, sea_level: f32) -> Option<Delta> {
        self.radius /= 1.0 + self.sea().map_or(0.0, |(_, depth)| depth) / HALVING_DEPTH;
        while self.radius > self.above_sea.window.level.cell() {
            let Self { apex, radius, seed, .. } = self;
            let mut branches = Vec::new();
            if let Some((seaward, _)) = self.sea()
                && let Some(heir) = self.fork(&mut branches, Vec2::ZERO, seaward, apex.area, 0)
                && branches.len() > FORKS as usize + 1
            {
                return Some(Delta { apex, radius, sea_level, branches, heir, seed });
            }
            self.radius *= SHRINKING;
        }
        None
    }

    /// The way to the sea within the radius, and its mean depth in metres.
    fn sea(&self) -> Option<(Vec2, f32)> {
        /// Places that are tried to each side.
        const STEPS: i32 = 8;
        let steps = || -STEPS..=STEPS;
        let square = steps().flat_map(|y| steps().map(move |x| IVec2::new(x, y)));
        let disc = square.filter(|step| step.length_squared() <= STEPS * STEPS);
        let offsets: Vec<_> =
            disc.map(|step| step.as_vec2() * self.radius / STEPS as f32).collect();
        let at_sea: Vec<_> = offsets.iter().filter(|offset| self.height(**offset) < 0.0).collect();
        let count = at_sea.len() as f32;
        let depth = -at_sea.iter().map(|offset| self.height(**offset)).sum::<f32>() / count;
        let seaward = at_sea.into_iter().sum::<Vec2>().try_normalize()?;
        (count >= LEAST_SEA * offsets.len() as f32).then_some((seaward, depth))
    }

    fn height(&self, offset: Vec2) -> f32 {
        self.above_sea.sample(self.apex.position.moved(offset, METRES))
    }

    /// Adds the two branches that part at `from`, and all below them, as far as they can reach the
    /// sea. Returns the greater.
    fn fork(
        &self,
        branches: &mut Vec<Branch>,
        from: Vec2,
        heading: Vec2,
        area: f32,
        forks: u32,
    ) -> Option<usize> {
        let luck = self.seed.at(Purpose::Deltas, METRES, self.apex.position.moved(from, METRES));
        let left = 0.5 + 0.3 * luck.x;
        let narrowing = 1.0 / (1.0 + 0.3 * forks as f32);
        let mut greatest = (0.0, None);
        for (side, share, chance) in [(-1.0, left, luck.y), (1.0, 1.0 - left, luck.z)] {
            // The lesser turns further aside, builds less, and may fork no more.
            let aside = side * SPREAD * narrowing * (1.5 - share);
            let way = (heading + aside * heading.perp()).normalize();
            let length = self.radius / FORKS as f32 * (0.55 + 0.7 * share + 0.3 * chance);
            let lobe = self.radius * lesser(0.22, 0.24 * narrowing * narrowing * (0.5 + share));
            let forks_again = forks + 1 < FORKS && (forks == 0 || share > 0.35);
            let to = from + length * way;
            // The apex lies in a cell of the old land, whose valley may be far below its mean.
            let highest = greater(BLUFF, self.height(from));
            if greater(self.height(to), self.height(from.midpoint(to))) > highest {
                continue;
            }
            let area = share * area;
            let heir = forks_again.then(|| self.fork(branches, to, way, area, forks + 1)).flatten();
            let is_sea_ahead = |lobes: &f32| self.height(to + lobes * lobe * way) < 0.0;
            if heir.is_none() && ![1.0, 2.0, 3.0].iter().all(is_sea_ahead) {
                continue;
            }
            if share > greatest.0 {
                greatest = (share, Some(branches.len()));
            }
            branches.push(Branch { ends: [from, to], area, lobe, heir });
        }
        greatest.1
    }
}
