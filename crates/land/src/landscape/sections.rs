//! The shape of a stream across each point of its line, which a shader cuts at any size.

use glam::Vec2;
use orogen_base::extremes::greater;
use orogen_base::grid::{Grid, smoothstep};

use super::channels::Surfaces;
use super::line_table::LinePoint;
use super::noise::reseeded;
use super::sampling::spline_at;
use super::stems::{Station, Stem};
use super::{Site, noise, pow_sixteenths};

/// How far a crease reaches to each side, in cells: as far as interpolation rounds it off.
pub const CREASE_CELLS: f32 = 1.8;

pub struct Surveyor<'a> {
    pub surfaces: &'a Surfaces,
    pub site: &'a Site,
    pub rounding: &'a Grid,
    /// The area at which a gully starts.
    pub source: &'a Grid,
    /// From 0 to 1.
    pub gullied: &'a Grid,
}

/// In metres, unless it says otherwise.
#[derive(Default)]
pub struct Section {
    pub half_width: f32,
    /// Of the bed, below the banks.
    pub depth: f32,
    /// From the bed's edge to the top of the bank.
    pub bank: f32,
    /// What a sharp valley bottom lies below the smooth one of the grid.
    pub crease: f32,
    /// From 0 to 1: how much water it carries. A terrace has none.
    pub water: f32,
    /// From 0 for a stream's straight banks to 1 for a gully's round shoulders.
    pub flare: f32,
}

impl Section {
    /// `crease_reach` is in metres.
    pub fn at(&self, position: Vec2, crease_reach: f32) -> LinePoint {
        // The shader makes banks ragged, by up to this factor.
        const RAGGED: f32 = 1.45;
        let Self { half_width, depth, bank, crease, water, flare } = *self;
        let leaning = 1.0 + 2.0 * water.min(1.0 - flare).max(0.0);
        let reach = (RAGGED * (half_width + leaning * bank)).max(crease_reach);
        LinePoint { position, numbers: [half_width, depth, bank, crease, water, flare], reach }
    }
}

impl Surveyor<'_> {
    pub fn half_width(&self, station: &Station) -> f32 {
        self.site.scale * (0.15 + 0.75 * self.site.catchment(station.area).min(1e3).sqrt())
    }

    fn point(&self, position: Vec2, section: Section) -> LinePoint {
        section.at(position, CREASE_CELLS * self.site.cell.x)
    }

    /// `number` tells one stem's unevenness from another's.
    pub fn bed(&self, stem: &Stem, number: u32) -> Vec<LinePoint> {
        let Surfaces { bedrock, alluvium, scree } = self.surfaces;
        let site = self.site;
        let mut floor = f32::INFINITY;
        let mut gone = 0.0;
        let mut grown = 0.0f32;
        let point = |(index, station): (usize, &Station)| {
            let position = station.position;
            let catchment = site.catchment(station.area);
            let step = position.distance(stem.stations[index.saturating_sub(1)].position);
            gone += step;
            grown = greater(
                grown,
                f32::from(index > 0)
                    * smoothstep(0.7, 8.0, station.area / site.at(self.source, position)),
            );
            let varied = |metres: f32| {
                noise::along(
                    gone / (metres * site.scale),
                    reseeded(site.seed ^ number, metres as u32),
                )
            };
            let [rock, alluvium, scree] =
                [bedrock, alluvium, scree].map(|grid| spline_at(grid, position / site.cell));
            let heading = stem.heading(index);
            let arm = 1.5 * site.cell.x;
            let [left, right, above, below] = [heading.perp(), -heading.perp(), -heading, heading]
                .map(|way| site.at(bedrock, position + way * arm));
            let side_slope = ((0.5 * (left + right) - rock) / arm).clamp(0.0, 1.2);
            let fall = (0.5 * (above - below) / arm).clamp(0.0, 0.55);

            // Deep soil fills the bottom of a small hollow.
            let filled = smoothstep(4.0, 14.0, site.at(self.rounding, position) / site.scale)
                * (0.7 + 0.3 * varied(90.0));
            let crease = grown
                * 0.85
                * side_slope
                * site.cell.x
                * (1.0 - filled * (5.0 * site.scale / site.cell.x).min(1.0));
            let cover = alluvium.max(scree);
            let surface = cover.max(rock - crease);

            // A small stream is trenched in some reaches and all but lost in others, and a gully
            // ends on a fan.
            let lasting = smoothstep(0.01, 0.25, catchment);
            let trenched = 0.15
                + smoothstep(
                    -0.5,
                    0.5,
                    varied(110.0) + 0.4 * varied(37.0) + 0.7 * catchment.min(2.0),
                );
            let stream = 1.6 * lasting * pow_sixteenths::<3>(catchment).min(1.3) * trenched;
            let loose = 1.0 - 0.85 * smoothstep(0.5, 3.0, (cover - rock) / site.scale);
            let gully = 12.0
                * site.at(self.gullied, position)
                * loose
                * (0.45 + fall)
                * pow_sixteenths::<4>(catchment.min(0.04));
            let usual = grown
                * site.scale
                * stream.max(gully)
                * (1.0 + 0.25 * varied(19.0) + 0.3 * varied(61.0));
            // The bed never rises, if it can help it.
            floor = (floor - 0.001 * step).min(surface - usual);
            let depth = (surface - floor).min(1.5 * usual + 3.0 * site.scale * lasting);
            floor = surface - depth;

            let flare = gully / (gully + stream + 1e-6);
            let section = Section {
                half_width: self.half_width(station)
                    * (1.0 + 0.3 * varied(21.0) + 0.4 * varied(79.0)),
                bank: 0.7 * site.scale
                    + depth
                        * (1.0 + 3.2 * flare)
                        * (1.0 + 0.45 * varied(29.0) + 0.25 * varied(11.0)),
                water: (grown * smoothstep(0.0, 1.0, 1.6 * pow_sixteenths::<4>(catchment)))
                    .max(1e-3),
                depth,
                crease,
                flare,
            };
            self.point(position, section)
        };
        stem.stations.iter().enumerate().map(point).collect()
    }

    /// The broad, shallow bed that a river left when it ran this way.
    pub fn terrace(&self, stem: &Stem, number: u32) -> Vec<Vec<LinePoint>> {
        let site = self.site;
        let last = stem.stations.len() - 1;
        let point = |(index, station): (usize, &Station)| {
            let varied = |stations: f32| {
                noise::along(
                    index as f32 / stations,
                    reseeded(!site.seed ^ number, stations as u32),
                )
            };
            let depth = 0.7
                * site.scale
                * smoothstep(0.15, 1.2, site.catchment(station.area))
                * (1.0 + 0.4 * varied(31.0));
            let bank = self.half_width(station) * (8.0 + 5.0 * varied(9.0));
            let turn =
                stem.heading(index.saturating_sub(3)).perp_dot(stem.heading((index + 3).min(last)));
            let flare = (1.2 * varied(23.0) - 1.5 * turn).clamp(-1.0, 1.0);
            (depth > 0.0).then(|| {
                self.point(station.position, Section { depth, bank, flare, ..Section::default() })
            })
        };
        let points: Vec<_> = stem.stations.iter().enumerate().step_by(2).map(point).collect();
        points.split(Option::is_none).map(|run| run.iter().flatten().copied().collect()).collect()
    }
}
