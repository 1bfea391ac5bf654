//! The small gullies of a hillside. No level's cells can hold them, so they are only lines. Each
//! runs down from a random place, and they join where the ground, or its lumps, lead them together.

use glam::{Vec2, Vec4};
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_land::landscape::Section;
use orogen_land::landscape::line_table::LinePoint;

use crate::FINEST;
use crate::noise::{Purpose, Seed};
use crate::plane::Plane;
use crate::source::Mantle;
use crate::weathering::Ground;
use crate::window::{Level, METRES, Point};

/// At most one begins in each of its cells.
const LATTICE: Level = Level::of_exponent(5);
/// Metres from one point to the next.
const STEP: f32 = 11.0;
/// The most of those that one runs for. A page's halo must hold them.
const MOST_STEPS: usize = 16;
/// Metres of depth, for each root of the steps that it has run.
const DEPTH: f32 = 1.0;
/// The most depth that it loses, over the fall of the ground. With more, its bed would be level.
const SHOALING: f32 = 0.6;
/// Its bank's run, over its depth: on bare ground, and what each metre of rounding adds.
const FLARE: [f32; 2] = [3.0, 0.35];
/// How far lumps turn it from the fall line, over the slope.
const WANDER: f32 = 0.55;
/// The slopes at which it begins to cut, and cuts in full.
const SLOPES: [f32; 2] = [0.08, 0.4];

pub struct Rills<'a> {
    pub ground: &'a Ground,
    pub mantle: &'a Mantle,
    pub seed: Seed,
    /// The lines count their metres from here.
    pub origin: Point,
}

struct Station {
    position: Point,
    /// Metres.
    height: f32,
    depth: f32,
}

impl Rills<'_> {
    pub fn lines(&self) -> Vec<Vec<LinePoint>> {
        let window = self.ground.hill.window;
        if window.level != FINEST {
            return Vec::new();
        }
        let lumps = self.seed.smooth(Purpose::Swales, FINEST, window);
        let cells = window.at(LATTICE);
        let rill = |index| {
            let cell = cells.cell_at(index);
            let draw = self.seed.fractions(Purpose::Rills, LATTICE, cell);
            let head = Point::corner_of(cell, LATTICE).moved(Vec2::new(draw.x, draw.y), LATTICE);
            self.rill(head, draw, &lumps)
        };
        (0..cells.cells()).filter_map(rill).collect()
    }

    /// It fades in as its land gets more gullied, so that a small edit makes a small change.
    fn rill(&self, head: Point, draw: Vec4, lumps: &Plane) -> Option<Vec<LinePoint>> {
        let gullied = self.mantle.gullied_at(head, self.seed);
        let chance = gullied * self.mantle.gullies.sample(head);
        let vigour = smoothstep(0.0, 0.1, chance - draw.z) * (0.4 + 1.4 * draw.w * draw.w);
        if vigour == 0.0 {
            return None;
        }
        let mut stations = self.course(head, vigour, lumps);
        let mut below: Option<&Station> = None;
        for station in stations.iter_mut().rev() {
            let deepest = |below: &Station| {
                below.depth + SHOALING * greater(0.0, station.height - below.height)
            };
            station.depth = lesser(station.depth, below.map_or(0.0, deepest));
            below = Some(station);
        }
        let is_cut = stations.iter().any(|station| station.depth > 0.0);
        is_cut.then(|| stations.iter().map(|station| self.point(station)).collect())
    }

    fn course(&self, head: Point, mut vigour: f32, lumps: &Plane) -> Vec<Station> {
        let Ground { hill, alluvium, scree, calm, .. } = self.ground;
        let mut stations = vec![Station { position: head, height: hill.sample(head), depth: 0.0 }];
        let mut heading = Vec2::ZERO;
        while let [.., last] = &stations[..]
            && stations.len() <= MOST_STEPS
            && vigour > 0.0
        {
            let ahead = last.position.moved(0.5 * STEP * heading, METRES);
            let fall = hill.fall(ahead, 0.5 * STEP);
            let way = fall.normalize_or_zero() + WANDER * STEP * lumps.fall(ahead, 0.5 * STEP);
            heading = (0.35 * heading + way).normalize_or_zero();
            let position = last.position.moved(STEP * heading, METRES);
            let height = hill.sample(position);
            let cover = greater(alluvium.sample(position), scree.sample(position) - 2.0);
            let freedom = 1.0 - calm.as_ref().map_or(0.0, |calm| calm.sample(position));
            let slope = (last.height - height) / STEP;
            vigour *=
                freedom * smoothstep(0.0, SLOPES[0], slope) * smoothstep(1.0, -1.0, cover - height);
            let softness = 1.0 + 0.35 * self.seed.at(Purpose::Rills, FINEST.coarser(), position).x;
            let steep = 0.3 + 0.7 * smoothstep(SLOPES[0], SLOPES[1], slope);
            let depth = vigour * DEPTH * (stations.len() as f32).sqrt() * softness * steep;
            stations.push(Station { position, height, depth });
        }
        stations
    }

    fn point(&self, &Station { position, depth, .. }: &Station) -> LinePoint {
        let flare = FLARE[0] + FLARE[1] * self.ground.rounding.sample(position);
        let section = Section {
            half_width: 0.15,
            depth,
            bank: lesser(20.0, 1.5 + flare * depth),
            crease: 0.0,
            // It is dry, but a line with no water at all is a terrace.
            water: 1e-9,
            flare: 1.0,
        };
        section.at(self.origin.to(position, METRES), 0.0)
    }
}
