//! The rivers in a window, and the shapes that `nodes/river_channels.wgsl` cuts along them.

use glam::Vec2;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_land::landscape::line_table::LinePoint;

use super::source::Site;
use super::tuning::{
    ALTERNATE_BARS, BAR, BAR_RADIUS, BAR_SLOPES, BRAIDING, FLOODPLAIN, FLOODPLAIN_SLOPES,
    GREATEST_REACH, GREATEST_WIDTH, PINCH, SIDE_CHANNEL, SIDE_CHANNEL_SIZE, TAPERING_LINKS,
    WIDTH_VARIETY, depth_at, width_at,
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
    /// From -1 to 1: the side that has a bar, were the river straight and gentle.
    bar: f32,
    /// From -1 to 1: how far a side channel would stray, and to which side.
    braid: f32,
}

/// A river across one point of its line.
struct Section {
    main: LinePoint,
    /// The channel on the far side of an island. Where there is none, it lies in the main one.
    side: LinePoint,
    /// Metres between the two.
    strays: f32,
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
                bar: ALTERNATE_BARS * near.z,
                braid: {
                    let noise = seed.at_any_size(Purpose::Braids, 5.0 * usual, vertex.position).x;
                    grown * smoothstep(BRAIDING[0], BRAIDING[1], noise.abs()).copysign(noise)
                },
            }
        };
        self.streams.vertices().iter().zip(&self.sites).zip(links_run).map(size).collect()
    }

    /// They count their metres from `origin`. `cell` is the metres across one of its level.
    pub fn lines(&self, seed: Seed, origin: Point, cell: f32) -> Vec<Vec<LinePoint>> {
        let sizes = self.sizes(seed);
        // Its trace on a coarse map reaches a cell beyond the water.
        let traced = |point: LinePoint| LinePoint {
            reach: greater(point.reach, point.numbers[0] + cell),
            ..point
        };
        let mut lines = Vec::new();
        for stem in self.streams.stems() {
            let kept: Vec<_> = self.streams.thinned(&stem, |index| self.spacing(index)).collect();
            let section = |step: usize| {
                let around = [step.saturating_sub(1), step, (step + 1).min(kept.len() - 1)];
                self.section(around.map(|step| kept[step].0), kept[step].1, &sizes, origin)
            };
            let sections: Vec<_> = (0..kept.len()).map(section).collect();
            lines.push(sections.iter().map(|own| traced(own.main)).collect());
            for run in sections.chunk_by(|above, below| above.strays + below.strays > 0.0) {
                lines.push(run.iter().map(|own| own.side).collect());
            }
        }
        lines.retain(|line: &Vec<_>| line.len() > 1);
        lines
    }

    /// Metres between the points that a river needs at a vertex.
    fn spacing(&self, index: usize) -> f32 {
        /// Over the river's width.
        const SPACING: f32 = 0.3;
        SPACING * width_at(self.sites[index].width, self.streams.vertices()[index].area)
    }

    /// At the middle one of three vertices, with the size of the vertex `shaped`.
    fn section(&self, around: [usize; 3], shaped: usize, sizes: &[Size], origin: Point) -> Section {
        /// Metres that even the least river has to meet the ground in.
        const LEAST_BANK: f32 = 2.0;
        /// The run that a bank is given, over that which it needs where the land is level.
        const SPARE_RUN: f32 = 2.0;
        let [above, here, below] = around.map(|index| &self.streams.vertices()[index]);
        let Site { ground, bank, .. } = self.sites[around[1]];
        let Size { width, depth, floodplain, bar, braid } = sizes[shaped];
        let [before, after] =
            [[above, here], [here, below]].map(|[from, to]| from.position.to(to.position, METRES));
        let run = greater(1e-3, before.length() + after.length());
        let slope = (above.bed - below.bed) / run;
        let gentle = |[from, to]: [f32; 2]| 1.0 - smoothstep(from, to, slope);

        let turn = Vec2::perp_dot(before.normalize_or_zero(), after.normalize_or_zero());
        let bar =
            (bar + BAR_RADIUS * width * 2.0 * turn / run).clamp(-1.0, 1.0) * gentle(BAR_SLOPES);
        let floodplain = floodplain * gentle(FLOODPLAIN_SLOPES);
        let level_land = greater(floodplain, lesser(BAR[1], BAR[0] * 0.5 * width));
        let banks = LEAST_BANK + SPARE_RUN * ((ground - here.bed).abs() + depth) / bank;
        let reach = lesser(GREATEST_REACH, 0.5 * width + level_land + banks);
        let position = origin.to(here.position, METRES);
        let half_width = 0.5 * width * (1.0 + PINCH * (0.5 - bar.abs()));
        let main = LinePoint {
            position,
            numbers: [half_width, here.bed, depth, reach, bar, floodplain],
            reach,
        };

        // It has no room between bluffs, and must have joined the river again at any mouth.
        let is_open = f32::from(around[1] != around[2])
            * gentle(FLOODPLAIN_SLOPES)
            * smoothstep(6.0, 3.0, (ground - here.bed) / depth);
        let aside = braid * is_open * lesser(SIDE_CHANNEL[1], SIDE_CHANNEL[0] * width);
        let reach = lesser(reach, GREATEST_REACH - aside.abs());
        let [half_width, depth] = [half_width, depth].map(|own| SIDE_CHANNEL_SIZE * own);
        let side = LinePoint {
            position: position + aside * (before + after).perp().normalize_or_zero(),
            numbers: [half_width, here.bed, depth, reach, -braid, floodplain],
            reach,
        };
        Section { main, side, strays: aside.abs() }
    }
}
