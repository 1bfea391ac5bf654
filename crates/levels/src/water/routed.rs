//! A network for a ground that has none: it is found on one grid, and freed from it.

use glam::{DVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::extremes::greater;
use orogen_base::grid::{Grid, smoothstep};
use orogen_base::progress::Progress;
use orogen_hydrology::Drainage;
use orogen_land::landscape::meander::Meandering;
use orogen_land::landscape::stems::{self, Station, Stem};

use super::hollows::{Basin, Lakes};
use super::source::Network;
use super::tuning::width_at;
use crate::noise::Seed;
use crate::plane::Plane;
use crate::pyramid::{FINEST, Layout};
use crate::streams::{Streams, Vertex, VertexId};
use crate::window::{Level, METRES, Point, Window};

/// Cells that a river drains at least. One that drained fewer would follow the grid.
pub const LEAST_SOURCE_CELLS: f32 = 16.0;

pub struct Routed {
    layout: Layout,
    top: Streams,
}

/// What a network is found from. The planes are on the window of the basin.
pub struct Routing<'a> {
    pub basin: &'a Basin,
    pub drainage: &'a Drainage,
    pub lakes: &'a Lakes,
    /// Metres, for a river that drains [`REFERENCE_AREA`](super::REFERENCE_AREA).
    pub width: &'a Plane,
    /// From 0 to 1.
    pub meander: &'a Plane,
    /// Square kilometres.
    pub source_area: f32,
    pub seed: Seed,
}

impl Routing<'_> {
    /// `map` is as [`Layout::new`] takes it.
    pub fn network(&self, map: [DVec2; 2], progress: &Progress) -> Result<Routed> {
        /// Passes that take the grid's steps out of a line.
        const SMOOTHING: usize = 4;
        let level = self.basin.ground.window.level;
        let top = if level > FINEST { level.finer() } else { FINEST };
        let ground = Grid::from(self.basin.ground.clone());
        let cell_area = level.cell() * level.cell();
        let area = self.drainage.accumulate(Grid::filled(ground.size(), cell_area));
        let least = greater(1e6 * self.source_area, LEAST_SOURCE_CELLS * cell_area);
        let mut stems = stems::trace(self.drainage, &area, &ground, |cell| area[cell] >= least);
        stems::reshape(&mut stems, |_, stem| stem.smooth(SMOOTHING));
        stems::reshape(&mut stems, |index, stem| {
            if progress.check().is_ok() {
                self.wind(stem, index as u32);
                stem.respace(|_| top.cell());
                stem.smooth(2);
            }
        });
        progress.check()?;
        Ok(Routed { layout: Layout::with_top(map, top), top: self.linked(&stems, top) })
    }

    fn point(&self, station: &Station) -> Point {
        let window = self.basin.ground.window;
        Point::centre_of(window.start, window.level).moved(station.position, METRES)
    }

    /// Lets its bends grow, where its valley has room.
    fn wind(&self, stem: &mut Stem, number: u32) {
        /// Rounds of growth when `meander` is 1.
        const ROUNDS: f32 = 100.0;
        /// The least distance between stations: over the width, and in cells.
        const SPACING: [f32; 2] = [0.85, 0.3];
        /// The heights above its bed, over its width, that begin to hold it in, and do so fully.
        const BLUFF: [f32; 2] = [0.14, 0.32];
        let Basin { ground, sea_level, standing, .. } = self.basin;
        let width = |station: &Station| {
            width_at(self.width.sample(self.point(station)), 1e-6 * station.area)
        };
        let cell = ground.window.level.cell();
        let spacing = |station: &Station| greater(SPACING[0] * width(station), SPACING[1] * cell);
        let freedom = |station: &Station| {
            let point = self.point(station);
            let height = ground.sample(point);
            let nearest = |plane: &Plane| plane.nearest(point.cell(ground.window.level));
            let water = greater(nearest(sea_level), nearest(standing));
            let is_ashore = height > greater(water, self.lakes.level_at(point));
            let climb = (height - station.bed).abs() / width(station);
            (1.0 - smoothstep(BLUFF[0], BLUFF[1], climb))
                * f32::from(is_ashore)
                * smoothstep(0.0, 0.2, self.meander.sample(point))
        };
        let meandering = Meandering { spacing: &spacing, freedom: &freedom };
        meandering.unsettle(stem, self.seed.0 ^ number.wrapping_mul(0x9E37_79B9));
        meandering
            .migrate(stem, (ROUNDS * self.meander.sample(self.point(&stem.mouth()))) as usize);
    }

    /// A tributary ends at the nearest vertex of the river that it joins.
    fn linked(&self, stems: &[Stem], top: Level) -> Streams {
        let id = |stem: usize, station: usize| VertexId::along(stem, station, top);
        let mut vertices = Vec::new();
        // Where each stem ends, which is in an earlier one.
        let mut ends = Vec::<Option<VertexId>>::new();
        for (index, stem) in stems.iter().enumerate() {
            let own = stem.stations.len() - usize::from(stem.joins.is_some());
            let mouth: Vec2 = stem.mouth().position;
            ends.push(stem.joins.map(|main| {
                let nearest = stems[main].nearest(mouth);
                let is_its_mouth = nearest + 1 == stems[main].stations.len();
                ends[main].filter(|_| is_its_mouth).unwrap_or(id(main, nearest))
            }));
            vertices.extend(stem.stations[..own].iter().enumerate().map(|(step, station)| {
                Vertex {
                    id: id(index, step),
                    next: if step + 1 < own { Some(id(index, step + 1)) } else { ends[index] },
                    position: self.point(station),
                    bed: station.bed,
                    area: 1e-6 * station.area,
                }
            }));
        }
        Streams::new(vertices)
    }
}

impl Network for Routed {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn streams(
        &self,
        windows: &[Window],
        above: &[Streams],
        _: f32,
        _: &Progress,
    ) -> Result<Vec<Streams>> {
        let within = |(index, window): (usize, &Window)| {
            if window.level == self.layout.top {
                return Streams::new(self.top.inside(*window).collect());
            }
            let mut finer = above[index].subdivided(window.level);
            finer.smooth(window.level);
            Streams::new(finer.inside(*window).collect())
        };
        Ok(windows.iter().enumerate().map(within).collect())
    }
}
