//! The way from one stop to the next. It is found on a coarse grid, and then again and again in a
//! narrowing corridor, so that a long leg has bends as fine as a short one's.

use glam::{UVec2, Vec2};
use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::extremes::{greater, lesser};
use orogen_base::polyline::distances;

use crate::Land;
use crate::network::{Network, StationId};
use crate::search::{Search, Step};

/// Cells across the first grid.
const FIRST_CELLS: f32 = 72.0;
/// How many times smaller each grid's cells are than those of the one before, at most.
const REFINEMENT: f32 = 3.5;
/// The finest cell, in widths of the road, and the least in metres.
const FINEST_CELL: [f32; 2] = [1.8, 0.01];
/// Cells that a finer way may stray from the coarser one.
const CORRIDOR: f32 = 11.0;
/// Cells of a coarser way that one search looks ahead, and the share of its result that is kept.
const HORIZON: f32 = 70.0;
const KEPT: f32 = 0.75;
/// How far from its own best way a leg may go to share a road: a share of its length, and the least
/// in widths. With no limit, no road would ever close a ring.
const SHARING: [f32; 2] = [0.15, 12.0];

#[derive(Clone, Copy)]
pub struct Leg {
    pub ends: [Vec2; 2],
    /// The directions to leave and to arrive in, or zero.
    pub headings: [Vec2; 2],
    pub width: f32,
    /// Metres per metre.
    pub max_grade: f32,
}

/// It has both ends, and every station of any road that it takes.
pub fn way(leg: &Leg, network: &Network, land: &dyn Land) -> Result<Vec<Step>> {
    let leg = Leg { max_grade: leg.max_grade.max(0.005), ..*leg };
    let bounds = room(&leg, land)?;
    let nearby = network.within(bounds[0].midpoint(bounds[1]), 0.5 * bounds[0].distance(bounds[1]));
    // Moving one point leaves the legs elsewhere as they are.
    let places = leg.ends.into_iter().chain(leg.headings);
    let places = places.chain(nearby.iter().map(|id| network[*id].position));
    let numbers = places.flat_map(<[f32; 2]>::from).chain([leg.width, leg.max_grade]);
    let key = Digest::default().with_numbers(numbers.map(f64::from));
    let rows = land.remember(key, &|| {
        let way = Router { leg, network, land, bounds, shareable: nearby.clone() }.find()?;
        let row =
            |Step { position, is_shared }| [position.x, position.y, f32::from(is_shared), 0.0];
        Ok(way.into_iter().map(row).collect())
    })?;
    let step =
        |[x, y, shared, _]: [f32; 4]| Step { position: Vec2::new(x, y), is_shared: shared > 0.0 };
    Ok(rows.into_iter().map(step).collect())
}

/// The corners of the land that a leg may use. It keeps to the map, unless an end is off it.
fn room(leg: &Leg, land: &dyn Land) -> Result<[Vec2; 2]> {
    let [from, to] = leg.ends;
    let (low, high, straight) = (from.min(to), from.max(to), from.distance(to));
    let sites = land.read(&leg.ends, straight / FIRST_CELLS)?;
    // A climb needs room for its length, or it would be cut short to save a hairpin.
    let climb = (sites[1].ground - sites[0].ground).abs() / leg.max_grade;
    let room = 0.6 * climb.clamp(straight, 4.0 * straight);
    let margin = Vec2::splat(2.0 * leg.width);
    Ok([(low - room).max(low.min(margin)), (high + room).min(high.max(land.size() - margin))])
}

struct Router<'a> {
    leg: Leg,
    network: &'a Network,
    land: &'a dyn Land,
    bounds: [Vec2; 2],
    shareable: Vec<StationId>,
}

impl Router<'_> {
    fn find(mut self) -> Result<Vec<Step>> {
        let Leg { ends, width, .. } = self.leg;
        let finest = greater(FINEST_CELL[0] * width, FINEST_CELL[1]);
        let mut cell =
            greater((self.bounds[1] - self.bounds[0]).max_element() / FIRST_CELLS, finest);
        let mut search = self.search(self.bounds, cell, None)?;
        let mut way = search.way(&self.leg, self.network, &[]);
        let band = greater(SHARING[0] * ends[0].distance(ends[1]), SHARING[1] * width);
        self.shareable.retain(|id| distance_to(&way, self.network[*id].position) < band);
        if !self.shareable.is_empty() {
            way = search.way(&self.leg, self.network, &self.shareable);
        }
        // A cell that is hardly finer would find nothing new.
        while cell > 1.3 * finest {
            cell = greater(cell / REFINEMENT, finest);
            way = self.refined(&way, cell)?;
        }
        Ok(rounded(&way))
    }

    fn refined(&self, coarse: &[Step], cell: f32) -> Result<Vec<Step>> {
        let along = distances(coarse.iter().map(|step| step.position));
        let last = coarse.len() - 1;
        let ahead = |from: usize, cells: f32| {
            along.partition_point(|own| *own <= along[from] + cells * cell).clamp(from + 1, last)
        };
        let mut way = vec![coarse[0]];
        let mut from = 0;
        loop {
            let to = ahead(from, HORIZON);
            let start = way[way.len() - 1].position;
            let leaving = match way[..] {
                [.., before, _] => (start - before.position).normalize_or_zero(),
                _ => self.leg.headings[0],
            };
            let headings = [leaving, f32::from(to == last) * self.leg.headings[1]];
            let leg = Leg { ends: [start, coarse[to].position], headings, ..self.leg };
            let guide = [&way[way.len() - 1..], &coarse[from..=to]].concat();
            let part = self.along(&guide, cell)?.way(&leg, self.network, &self.shareable);
            // Its start may have turned out to be on a road.
            way.pop();
            if to == last {
                way.extend(part);
                return Ok(way);
            }
            let gone = distances(part.iter().map(|step| step.position));
            let kept = gone.partition_point(|own| *own <= KEPT * gone[gone.len() - 1]);
            way.extend(&part[..kept.max(1)]);
            from = ahead(from, KEPT * HORIZON).min(last - 1);
        }
    }

    /// In the corridor round a coarser way.
    fn along(&self, guide: &[Step], cell: f32) -> Result<Search> {
        let positions = || guide.iter().map(|step| step.position);
        let low = positions().fold(Vec2::MAX, Vec2::min) - CORRIDOR * cell;
        let high = positions().fold(Vec2::MIN, Vec2::max) + CORRIDOR * cell;
        self.search([low.max(self.bounds[0]), high.min(self.bounds[1])], cell, Some(guide))
    }

    fn search(&self, [low, high]: [Vec2; 2], cell: f32, guide: Option<&[Step]>) -> Result<Search> {
        let size = (((high - low) / cell).as_uvec2() + 1).max(UVec2::splat(2));
        let cells = (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y)));
        let positions: Vec<_> = cells.map(|own| low + cell * own.as_vec2()).collect();
        let mut sparse = guide.unwrap_or_default().to_vec();
        sparse.dedup_by(|own, kept| own.position.distance(kept.position) < 3.0 * cell);
        sparse.extend(guide.and_then(<[Step]>::last));
        let is_open = |own: &Vec2| guide.is_none() || distance_to(&sparse, *own) < CORRIDOR * cell;
        let is_open = positions.iter().map(is_open).collect();
        Ok(Search::new(low, cell, size, &self.land.read(&positions, cell)?, is_open))
    }
}

fn distance_to(way: &[Step], position: Vec2) -> f32 {
    let to_piece = |[from, to]: &[Step; 2]| {
        let (axis, offset) = (to.position - from.position, position - from.position);
        let fraction = offset.dot(axis) / (axis.length_squared() + f32::MIN_POSITIVE);
        offset.distance_squared(fraction.clamp(0.0, 1.0) * axis)
    };
    way.array_windows().map(to_piece).fold(f32::MAX, lesser).sqrt()
}

/// Without the jogs that a grid leaves.
fn rounded(way: &[Step]) -> Vec<Step> {
    let eased = |[before, own, after]: &[Step; 3]| match own.is_shared {
        true => *own,
        false => {
            Step { position: 0.6 * own.position + 0.2 * (before.position + after.position), ..*own }
        }
    };
    let between = way.array_windows().map(eased);
    way.first().copied().into_iter().chain(between).chain(way.last().copied()).collect()
}
