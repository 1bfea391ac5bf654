//! Rivers as lines: where they run, how high their water stands, and the plains that they have
//! swept.

use glam::Vec2;
use orogen_base::error::Result;
use orogen_base::extremes::greater;
use orogen_base::grid::{Grid, smoothstep};
use orogen_base::polyline::{Polyline, Vertex};
use orogen_hydrology::lakes;

use super::line_table::LinePoint;
use super::meander::Meandering;
use super::noise::reseeded;
use super::routing::route;
use super::stems::{Station, Stem};
use super::{Reporter, noise, pow_sixteenths, stems};

/// Each grid is the size of `ground`.
pub struct Basin {
    pub ground: Grid,
    pub cell: Vec2,
    pub sea_level: Grid,
    /// The level of the water that is there already, or anything below the ground.
    pub standing: Grid,
    /// Hollows at least this deep hold a lake. Others are cut through.
    pub lake_depth: Grid,
    /// Square metres that must drain through a spot for a river to begin.
    pub source_area: Grid,
    /// Metres, for a river that drains a quarter of the map.
    pub width: Grid,
    pub depth: Grid,
    /// Metres per metre.
    pub bank: Grid,
    /// From 0 to 1.
    pub meander: Grid,
    pub terraces: Grid,
    pub seed: u32,
}

pub struct Waterways {
    pub rivers: Vec<Polyline>,
    /// Beds and plains, as `nodes/rivers.wgsl` reads them.
    pub lines: Vec<Vec<LinePoint>>,
    /// The level of the lakes, and far below the ground elsewhere.
    pub lakes: Grid,
}

/// Rounds of meandering after each of which a river leaves a plain, and that plain's height over
/// the water as a fraction of the banks'.
const PLAINS: [(f32, f32); 2] = [(42.0, 0.5), (60.0, 0.0)];

impl Basin {
    pub fn drain(&self, report: Reporter) -> Result<Waterways> {
        let ground = &self.ground;
        let is_sea: Vec<_> = ground
            .values
            .iter()
            .zip(&self.sea_level.values)
            .map(|(ground, sea)| ground < sea)
            .collect();
        let drainage = route(ground, self.cell, &is_sea, self.seed).drainage;
        let area = drainage.accumulate(Grid::filled(ground.size(), self.cell.x * self.cell.y));
        // A gorge narrower than the grid looks like a row of hollows, each about as deep as a cell
        // is wide. A hollow that has water already keeps the level that it was given.
        let least_depth = ground.each(|cell| {
            if self.standing[cell] > ground[cell] {
                f32::INFINITY
            } else {
                self.lake_depth[cell].max(0.7 * self.cell.x)
            }
        });
        let lakes =
            lakes::levels(ground, &drainage, &Grid::filled(ground.size(), 1.0), &least_depth);
        let water =
            lakes.each(|cell| lakes[cell].max(self.standing[cell]).max(self.sea_level[cell]));
        let least_area = 16.0 * self.cell.x * self.cell.y;
        let mut stems = stems::trace(&drainage, &area, ground, |cell| {
            area[cell] > self.source_area[cell].max(least_area)
        });
        stems::reshape(&mut stems, |_, stem| stem.smooth(4));
        report(0.5)?;

        let mut earlier = Vec::new();
        stems::reshape(&mut stems, |index, stem| {
            earlier.push(self.meander(stem, &water, reseeded(self.seed, index as u32)))
        });
        report(0.8)?;
        let mut rivers = Vec::<Polyline>::new();
        let mut lines = Vec::new();
        for (index, (stem, earlier)) in stems.iter().zip(earlier).enumerate() {
            report(0.8 + 0.2 * index as f32 / stems.len() as f32)?;
            let below = stem.joins.map(|main| {
                rivers[main].vertices[stems[main].nearest(stem.mouth().position)].level
            });
            let reaches = self.reaches(stem, &water, below, reseeded(!self.seed, index as u32));
            lines.push(self.bed(stem, &reaches));
            lines.extend(
                earlier
                    .iter()
                    .zip(PLAINS)
                    .map(|(polyline, (_, height))| self.plain(polyline, stem, &reaches, height)),
            );
            rivers.push(Polyline {
                footings: Vec::new(),
                vertices: reaches.iter().map(|reach| reach.vertex).collect(),
                joins: stem.joins,
            });
        }
        Ok(Waterways { rivers, lines, lakes })
    }

    fn at(&self, grid: &Grid, position: Vec2) -> f32 {
        grid.linear_at(position, self.cell)
    }

    /// The level of the lake or the sea at a place, if there is one.
    fn submerged(&self, water: &Grid, position: Vec2) -> Option<f32> {
        let nearest = (position / self.cell).round().as_uvec2();
        let cell = (nearest.y as usize).min(water.height - 1) * water.width
            + (nearest.x as usize).min(water.width - 1);
        (water[cell] > self.ground[cell]).then_some(water[cell])
    }

    /// Width and depth. They grow with the flow as real rivers' do (Leopold and Maddock 1953).
    fn size(&self, station: &Station) -> [f32; 2] {
        let map = self.ground.values.len() as f32 * self.cell.x * self.cell.y;
        let flow = 4.0 * station.area / map;
        let width = (self.at(&self.width, station.position) * pow_sixteenths::<7>(flow))
            .min(0.05 * map.sqrt());
        [width, (self.at(&self.depth, station.position) * pow_sixteenths::<5>(flow)).min(width)]
    }

    /// Returns the courses that it has had.
    fn meander(&self, stem: &mut Stem, water: &Grid, seed: u32) -> Vec<Stem> {
        let spacing =
            |station: &Station| (0.85 * self.size(station)[0]).max(0.25 * self.cell.max_element());
        let freedom = |station: &Station| {
            let [width, depth] = self.size(station);
            let climb = (self.at(&self.ground, station.position) - station.bed).abs()
                / (1.5 * depth + 0.05 * width);
            (1.0 - smoothstep(0.7, 1.6, climb))
                * f32::from(self.submerged(water, station.position).is_none())
                * smoothstep(0.0, 0.2, self.at(&self.meander, station.position))
        };
        let meandering = Meandering { spacing: &spacing, freedom: &freedom };
        meandering.unsettle(stem, seed);
        let age = self.at(&self.meander, stem.mouth().position);
        let polylines = PLAINS.map(|(rounds, _)| {
            meandering.migrate(stem, (age * rounds) as usize);
            stem.clone()
        });
        // Twice the points, so that the banks curve.
        stem.respace(|station| 0.5 * spacing(station));
        stem.smooth(2);
        polylines.into()
    }

    /// `below` is the level of the river that this one joins.
    fn reaches(&self, stem: &Stem, water: &Grid, below: Option<f32>, seed: u32) -> Vec<RiverReach> {
        /// Stations over which a river cuts down from its source or a lake, and eases into the one
        /// that it joins.
        const EASING: f32 = 24.0;
        let mut level = f32::INFINITY;
        let mut since_still = 0.0;
        let reach = |(index, station): (usize, &Station)| {
            let [width, depth] = self.size(station);
            let lake = self.submerged(water, station.position);
            since_still = if lake.is_some() { 0.0 } else { since_still + 1.0 };
            let grown = smoothstep(0.0, EASING, index as f32 + 3.0);
            let sunk = depth
                * (0.7 + 3.0 * self.at(&self.terraces, station.position))
                * smoothstep(0.0, EASING, since_still);
            level = lake.unwrap_or(level.min(self.at(&self.ground, station.position) - sunk));
            let varied = 1.0
                + 0.18 * noise::along(index as f32 / 9.0, seed)
                + 0.2 * noise::along(index as f32 / 37.0, !seed);
            RiverReach {
                vertex: Vertex { position: station.position, level, width: width * grown * varied },
                depth: depth * grown,
                sunk,
                trench: 0.0,
                flows: lake.is_none(),
            }
        };
        let mut reaches: Vec<_> = stem.stations.iter().enumerate().map(reach).collect();
        let count = reaches.len();
        let mut floor = f32::MIN;
        let drop = below
            .filter(|_| reaches[count - 1].flows)
            .map_or(0.0, |below| reaches[count - 1].vertex.level - below);
        for (from_mouth, reach) in reaches.iter_mut().rev().enumerate() {
            let eased = if reach.flows {
                drop * (1.0 - smoothstep(2.0, EASING, from_mouth as f32))
            } else {
                0.0
            };
            floor = greater(floor, reach.vertex.level - eased);
            reach.vertex.level = floor;
        }
        // The grid's samples leave steps in the water.
        for index in (0..12).flat_map(|_| 1..count - 1) {
            if reaches[index].flows {
                reaches[index].vertex.level =
                    0.5 * (reaches[index - 1].vertex.level + reaches[index + 1].vertex.level);
            }
        }
        let mut trench = 0.0;
        for (index, reach) in reaches.iter_mut().enumerate() {
            let Vertex { position, level, width } = reach.vertex;
            let arm = stem.heading(index).perp() * (1.5 * width + 1.5 * self.cell.x);
            let land =
                self.at(&self.ground, position + arm).min(self.at(&self.ground, position - arm));
            trench += 0.1 * ((land - level - reach.sunk).clamp(0.0, 0.4 * width) - trench);
            reach.trench = trench;
        }
        reaches
    }

    /// How far from `position` a bank must go to meet the ground, if it starts `half_width` out at
    /// `level`.
    fn bank_reach(
        &self,
        position: Vec2,
        across: Vec2,
        half_width: f32,
        level: f32,
        slope: f32,
    ) -> f32 {
        let mut run = half_width + 0.5 * self.cell.x;
        let is_met = |run: f32| {
            [1.0, -1.0].iter().all(|side| {
                self.at(&self.ground, position + across * side * (half_width + run))
                    < level + 0.8 * slope * run
            })
        };
        while run < 3.0 * half_width + 6.0 * self.cell.x && !is_met(run) {
            run *= 1.3;
        }
        half_width + 1.5 * run
    }

    fn bed(&self, stem: &Stem, reaches: &[RiverReach]) -> Vec<LinePoint> {
        let point = |(index, reach): (usize, &RiverReach)| {
            let Vertex { position, level, width } = reach.vertex;
            let (before, after) = (index.saturating_sub(3), (index + 3).min(reaches.len() - 1));
            let [above, below] = [before, after].map(|index| reaches[index].vertex);
            let fall =
                (above.level - below.level) / above.position.distance(below.position).max(1e-9);
            // Banks that were gentler than the river itself would not hold it.
            let bank = self.at(&self.bank, position).max(1.5 * fall);
            // At the foot of a steeper hill, it would plane off the whole hillside.
            let across = stem.heading(index).perp();
            let run = width + 3.0 * self.cell.x;
            let [left, right] = [1.0, -1.0]
                .map(|side| self.at(&self.ground, position + across * side * (0.5 * width + run)));
            let bank = bank.max(1.3 * (left.max(right) - level) / run);
            // Gravel gathers inside a bend, just downstream of it.
            let turn = stem
                .heading(before.saturating_sub(2))
                .perp_dot(stem.heading(after.saturating_sub(2)));
            let bar = (1.6 * turn).clamp(-1.0, 1.0) * (1.0 - smoothstep(0.01, 0.04, fall));
            let extent = self.bank_reach(position, across, 0.5 * width, level, bank) + width;
            let depth = reach.depth.max(1e-6);
            LinePoint {
                position,
                numbers: [0.5 * width, level, bank, extent, depth, bar],
                reach: extent,
            }
        };
        reaches.iter().enumerate().map(point).collect()
    }

    /// The strip that the river swept on an earlier `polyline`. `height` is from 0 for its
    /// floodplain to 1 for the land around.
    fn plain(
        &self,
        polyline: &Stem,
        now: &Stem,
        reaches: &[RiverReach],
        height: f32,
    ) -> Vec<LinePoint> {
        const SCARP: f32 = 0.6;
        let mut beside = 0;
        let mut room = 0.0;
        let point = |(index, station): (usize, &Station)| {
            // Both courses run the same way, so the nearest part of the river is a little further
            // on each time.
            let ahead = now.stations.iter().enumerate().skip(beside).take(60);
            beside = ahead
                .min_by(|a, b| {
                    a.1.position
                        .distance_squared(station.position)
                        .total_cmp(&b.1.position.distance_squared(station.position))
                })
                .map_or(beside, |(index, _)| index);
            let RiverReach { vertex, depth, sunk, trench, flows } = reaches[beside];
            let fall = (reaches[beside.saturating_sub(8)].vertex.level - vertex.level)
                / (3.4 * vertex.width + 2.0 * self.cell.x);
            // A river that lay in a trench already keeps that depth below its plain.
            let bankfull = 0.6 * depth;
            let floor = vertex.level + trench + bankfull + height * (sunk - bankfull).max(0.0);
            // A torrent has no plain.
            let spread = f32::from(flows)
                * (1.0 - smoothstep(0.02, 0.07, fall))
                * (0.9 + 0.6 * noise::along(index as f32 / 13.0, self.seed ^ height.to_bits()));
            // Were it level across, each stretch of plain would cut a step into the one above.
            let cross_fall = 0.004 + 1.6 * fall;
            // It stops at the foot of the hills.
            let is_low =
                |way: Vec2| self.at(&self.ground, station.position + way) < floor + sunk + depth;
            let across = polyline.heading(index).perp();
            let mut wanted = vertex.width * (2.2 + 4.0 * height);
            while wanted > vertex.width && !(is_low(across * wanted) && is_low(-across * wanted)) {
                wanted *= 0.85;
            }
            room = if index == 0 { wanted } else { room + 0.25 * (wanted - room) };
            let half_width = spread * room;
            let extent = half_width + 2.5 * (sunk + depth) / SCARP;
            LinePoint {
                position: station.position,
                numbers: [half_width, floor, SCARP, extent * spread.min(1.0), 0.0, cross_fall],
                reach: extent,
            }
        };
        polyline.stations.iter().enumerate().map(point).collect()
    }
}

#[derive(Clone, Copy)]
struct RiverReach {
    vertex: Vertex,
    depth: f32,
    /// Metres from the land around down to the water.
    sunk: f32,
    /// Metres that it lay below that land before it cut down.
    trench: f32,
    /// Not if it is in a lake or the sea.
    flows: bool,
}
