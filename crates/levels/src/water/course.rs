//! The rivers in a window, and the shapes that `nodes/river_channels.wgsl` cuts along them.

use glam::Vec2;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_land::landscape::line_table::LinePoint;

use super::source::Site;
use super::tuning::{
    BAR, BAR_RADIUS, BAR_SLOPES, FLOODPLAIN, FLOODPLAIN_SLOPES, GREATEST_REACH, GREATEST_WIDTH,
    TAPERING_LINKS, WIDTH_VARIETY, depth_at, width_at,
};
use crate::noise::{Purpose, Seed};
use crate::streams::{Streams, Vertex};
use crate::window::{METRES, Point};

#[derive(Clone, Default)]
pub struct Course {
    /// A vertex's `bed` is the level of the water.
    pub streams: Streams,
    /// One for each vertex.
    pub sites: Vec<Site>,
}

/// A river's size at a vertex, in metres.
#[derive(Clone, Copy)]
pub struct Size {
    pub width: f32,
    pub depth: f32,
    /// From the water to the back of the floodplain, were the river gentle.
    floodplain: f32,
}

impl Course {
    /// One for each vertex.
    pub fn sizes(&self, seed: Seed) -> Vec<Size> {
        let mut links_run = vec![0.0; self.sites.len()];
        self.streams.carry(&mut links_run, TAPERING_LINKS, |own, above| greater(own, above + 1.0));
        let size = |((vertex, site), links_run): ((&Vertex, &Site), f32)| {
            let usual = width_at(site.width, vertex.area);
            let [near, far] = [3.0, 12.0]
                .map(|widths| seed.at_any_size(Purpose::Widths, widths * usual, vertex.position));
            let grown = smoothstep(-2.0, TAPERING_LINKS as f32, links_run);
            let varied = 1.0 + WIDTH_VARIETY[0] * near.x + WIDTH_VARIETY[1] * far.x;
            let width = lesser(GREATEST_WIDTH, grown * usual * varied);
            Size {
                width,
                depth: lesser(width, grown * depth_at(site.depth, vertex.area)),
                floodplain: 0.5 * width * FLOODPLAIN * (1.0 + 0.6 * far.y + 0.3 * near.y),
            }
        };
        self.streams.vertices().iter().zip(&self.sites).zip(links_run).map(size).collect()
    }

    /// They count their metres from `origin`. `cell` is the metres across one of its level.
    pub fn lines(&self, seed: Seed, origin: Point, cell: f32) -> Vec<Vec<LinePoint>> {
        let sizes = self.sizes(seed);
        let line = |stem: &Vec<usize>| {
            let kept: Vec<_> = self.streams.thinned(stem, |index| self.spacing(index)).collect();
            let point = |step: usize| {
                let around = [step.saturating_sub(1), step, (step + 1).min(kept.len() - 1)];
                let point =
                    self.point(around.map(|step| kept[step].0), kept[step].1, &sizes, origin);
                // Its trace on a coarse map reaches a cell beyond the water.
                LinePoint { reach: greater(point.reach, point.numbers[0] + cell), ..point }
            };
            (0..kept.len()).map(point).collect()
        };
        self.streams.stems().iter().map(line).collect()
    }

    /// Metres between the points that a river needs at a vertex.
    fn spacing(&self, index: usize) -> f32 {
        /// Over the river's width.
        const SPACING: f32 = 0.3;
        SPACING * width_at(self.sites[index].width, self.streams.vertices()[index].area)
    }

    /// At the middle one of three vertices, with the size of the vertex `shaped`.
    fn point(&self, around: [usize; 3], shaped: usize, sizes: &[Size], origin: Point) -> LinePoint {
        /// Metres that even the least river has to meet the ground in.
        const LEAST_BANK: f32 = 2.0;
        /// The run that a bank is given, over that which it needs where the land is level.
        const SPARE_RUN: f32 = 2.0;
        let [above, here, below] = around.map(|index| &self.streams.vertices()[index]);
        let Site { ground, bank, .. } = self.sites[around[1]];
        let Size { width, depth, floodplain } = sizes[shaped];
        let [before, after] =
            [[above, here], [here, below]].map(|[from, to]| from.position.to(to.position, METRES));
        let run = greater(1e-3, before.length() + after.length());
        let slope = (above.bed - below.bed) / run;
        let gentle = |[from, to]: [f32; 2]| 1.0 - smoothstep(from, to, slope);

        let turn = Vec2::perp_dot(before.normalize_or_zero(), after.normalize_or_zero());
        let bar = (BAR_RADIUS * width * 2.0 * turn / run).clamp(-1.0, 1.0) * gentle(BAR_SLOPES);
        let floodplain = floodplain * gentle(FLOODPLAIN_SLOPES);
        let level_land = greater(floodplain, lesser(BAR[1], BAR[0] * 0.5 * width));
        let banks = LEAST_BANK + SPARE_RUN * ((ground - here.bed).abs() + depth) / bank;
        let reach = lesser(GREATEST_REACH, 0.5 * width + level_land + banks);
        LinePoint {
            position: origin.to(here.position, METRES),
            numbers: [0.5 * width, here.bed, depth, reach, bar, floodplain],
            reach,
        }
    }
}
