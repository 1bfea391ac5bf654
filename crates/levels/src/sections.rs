//! The shape of each stream across its line, which `shared/streams.wgsl` cuts at any size.
//!
//! A vertex's shape depends on a few links upstream and no more, so two pages agree on it.

use glam::{Vec2, Vec4};
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_land::landscape::line_table::LinePoint;
use orogen_land::landscape::{CREASE_CELLS, Section};

use crate::noise::{Purpose, Seed};
use crate::source::Mantle;
use crate::streams::{Streams, Vertex};
use crate::tuning::{Channels, to_three_eighths};
use crate::weathering::Ground;
use crate::window::{Level, METRES, Point};

pub struct Surveyor<'a> {
    pub ground: &'a Ground,
    pub streams: &'a Streams,
    pub mantle: &'a Mantle,
    pub seed: Seed,
    pub tuning: &'a Channels,
    /// The lines count their metres from here.
    pub origin: Point,
}

/// What lies at a vertex.
struct Station {
    /// Metres.
    hill: f32,
    /// Metres: the alluvium or the scree, whichever is higher.
    cover: f32,
    /// Metres over which soil rounds the ground.
    rounding: f32,
    /// Noises that change over 128, 32 and 16 m, or over more beside a wide river.
    slow: Vec4,
    brisk: Vec4,
    quick: Vec4,
}

impl Surveyor<'_> {
    /// The beds of the streams, and then their terraces.
    pub fn lines(&self) -> Vec<Vec<LinePoint>> {
        let vertices = self.streams.vertices();
        let sections = self.sections();
        let stems = self.streams.stems();
        let bed = |stem: &Vec<usize>| {
            let spacing = |index: usize| self.tuning.half_width(vertices[index].area);
            let point = |(index, shaped): (usize, usize)| {
                self.point(vertices[index].position, &sections[shaped])
            };
            self.streams.thinned(stem, spacing).map(point).collect()
        };
        let mut lines: Vec<_> = stems.iter().map(bed).collect();
        lines.extend(stems.iter().map(|stem| self.terrace(stem)));
        lines
    }

    fn cell(&self) -> f32 {
        self.ground.hill.window.level.cell()
    }

    fn point(&self, position: Point, section: &Section) -> LinePoint {
        section.at(self.origin.to(position, METRES), CREASE_CELLS * self.cell())
    }

    fn station(&self, vertex: &Vertex) -> Station {
        let Ground { hill, alluvium, scree, rounding, .. } = self.ground;
        let position = vertex.position;
        let width = 2.0 * self.tuning.half_width(vertex.area);
        // Two sizes of noise are blended, so that a river's shape never jumps as it grows.
        let is_wide = smoothstep(8.0, 40.0, width);
        let [slow, brisk, quick] = [7, 5, 4].map(|exponent| {
            let noise =
                |exponent| self.seed.at(Purpose::Sections, Level::of_exponent(exponent), position);
            let own = noise(exponent);
            if is_wide > 0.0 { own + is_wide * (noise(exponent + 4) - own) } else { own }
        });
        Station {
            hill: hill.spline(position),
            cover: greater(alluvium.spline(position), scree.spline(position)),
            rounding: rounding.sample(position),
            slow,
            brisk,
            quick,
        }
    }

    /// From 0 to 1: how much of the land at each vertex, or a little above it, is gullied.
    fn gullied(&self) -> Vec<f32> {
        let own = |vertex: &Vertex| self.mantle.gullied_at(vertex.position, self.seed);
        let mut gullied: Vec<_> = self.streams.vertices().iter().map(own).collect();
        let Channels { carried_links, gully_persistence, .. } = *self.tuning;
        self.streams.carry(&mut gullied, carried_links, |own, above| {
            greater(own, gully_persistence * above)
        });
        gullied
    }

    /// From 0 at a source to 1 where a stream has the water to cut its bed in full.
    fn maturity(&self, stations: &[Station], gullied: &[f32]) -> Vec<f32> {
        let Channels { source_area: [bare, for_soil, for_cover], tapering_links, .. } =
            *self.tuning;
        let mut links_run = vec![0.0; stations.len()];
        self.streams.carry(&mut links_run, tapering_links, |own, above| greater(own, above + 1.0));
        let own = |(index, vertex): (usize, &Vertex)| {
            let Station { hill, cover, rounding, .. } = stations[index];
            let reach = rounding * (1.0 - 0.8 * gullied[index]);
            let source =
                bare + for_soil * reach * reach + for_cover * smoothstep(0.0, 1.0, cover - hill);
            smoothstep(0.7, 8.0, 1e6 * vertex.area / source) * links_run[index]
                / tapering_links as f32
        };
        let mut maturity: Vec<_> = self.streams.vertices().iter().enumerate().map(own).collect();
        self.streams.carry(&mut maturity, self.tuning.carried_links, greater);
        maturity
    }

    /// The slope of the valley's sides at each vertex, and that of the ground along it.
    fn slopes(&self) -> Vec<[f32; 2]> {
        /// Cells to each side that are measured.
        const ARM: f32 = 1.5;
        let hill = &self.ground.hill;
        let level = hill.window.level;
        let mut headings = vec![Vec2::ZERO; self.streams.vertices().len()];
        for link in self.streams.links() {
            let way = link.upper.area * link.upper.position.to(link.lower.position, level);
            link.indices.into_iter().for_each(|index| headings[index] += way);
        }
        let slopes = |(vertex, heading): (&Vertex, Vec2)| {
            let ahead = ARM * heading.normalize_or_zero();
            let [left, right, above, below] = [ahead.perp(), -ahead.perp(), -ahead, ahead]
                .map(|way| hill.sample(vertex.position.moved(way, level)));
            let rises =
                [0.5 * (left + right) - hill.spline(vertex.position), 0.5 * (above - below)];
            rises.map(|rise| greater(0.0, rise / (ARM * level.cell())))
        };
        self.streams.vertices().iter().zip(headings).map(slopes).collect()
    }

    fn sections(&self) -> Vec<Section> {
        let tuning = self.tuning;
        let vertices = self.streams.vertices();
        let stations: Vec<_> = vertices.iter().map(|vertex| self.station(vertex)).collect();
        let gullied = self.gullied();
        let maturity = self.maturity(&stations, &gullied);
        let slopes = self.slopes();
        let usual = |index: usize| {
            self.usual_section(
                vertices[index].area,
                &stations[index],
                slopes[index],
                gullied[index],
                maturity[index],
            )
        };
        let mut sections: Vec<_> = (0..vertices.len()).map(usual).collect();

        // The bed never rises, if it can help it.
        let surface = |index: usize| {
            greater(stations[index].cover, stations[index].hill - sections[index].crease)
        };
        let surfaces: Vec<_> = (0..vertices.len()).map(surface).collect();
        let mut floors: Vec<_> = surfaces
            .iter()
            .zip(&sections)
            .map(|(surface, section)| surface - section.depth)
            .collect();
        self.streams.carry(&mut floors, tuning.carried_links, lesser);
        for (index, section) in sections.iter_mut().enumerate() {
            let Station { brisk, quick, .. } = stations[index];
            let deepest =
                1.5 * section.depth + tuning.deepest_notch * tuning.lasting(vertices[index].area);
            section.depth = lesser(deepest, surfaces[index] - floors[index]);
            if let Some(calm) = &self.ground.calm {
                let freedom = 1.0 - calm.sample(vertices[index].position);
                section.depth *= freedom;
                section.crease *= freedom;
                section.water = greater(1e-3, freedom * section.water);
            }
            let run = 1.0 + tuning.gully_flare * section.flare;
            section.bank =
                tuning.least_bank + section.depth * run * (1.0 + 0.45 * brisk.z + 0.25 * quick.z);
        }
        sections
    }

    /// All but its banks, which follow from its final depth.
    fn usual_section(
        &self,
        area: f32,
        &Station { hill, cover, rounding, slow, brisk, quick }: &Station,
        [side_slope, fall]: [f32; 2],
        gullied: f32,
        maturity: f32,
    ) -> Section {
        /// Square kilometres beyond which a gully gets no deeper.
        const LARGEST_GULLY: f32 = 0.04;
        let tuning = self.tuning;
        let fourth_root = |number: f32| number.sqrt().sqrt();
        // Deep soil fills the bottom of a small hollow.
        let filled = smoothstep(4.0, 14.0, rounding) * (0.7 + 0.3 * slow.x);
        let crease =
            tuning.crease * lesser(1.2, side_slope) * (self.cell() - filled * tuning.filled_crease);
        // A small stream is trenched in some reaches and all but lost in others, and a gully ends
        // on a fan.
        let trenched =
            0.15 + smoothstep(-0.5, 0.5, slow.y + 0.4 * brisk.x + 0.7 * lesser(2.0, area));
        let stream = tuning.lasting(area)
            * lesser(tuning.greatest_depth, tuning.depth * to_three_eighths(area).sqrt())
            * trenched;
        let loose = 1.0 - 0.85 * smoothstep(0.5, 3.0, cover - hill);
        let gully = tuning.gully_depth
            * gullied
            * loose
            * (0.45 + lesser(0.55, fall))
            * fourth_root(lesser(LARGEST_GULLY, area));
        Section {
            half_width: tuning.half_width(area) * (1.0 + 0.2 * quick.y + 0.35 * slow.z),
            depth: maturity * greater(stream, gully) * (1.0 + 0.25 * quick.x + 0.3 * brisk.y),
            bank: 0.0,
            crease: maturity * crease,
            water: greater(1e-3, maturity * smoothstep(0.0, 1.0, 1.6 * fourth_root(area))),
            flare: gully / (gully + stream + 1e-6),
        }
    }

    /// The broad, shallow bed that a river left when it ran a little to one side.
    fn terrace(&self, stem: &[usize]) -> Vec<LinePoint> {
        let Channels {
            terrace_areas: [least, full],
            terrace_depth,
            terrace_width,
            widest_terrace,
            ..
        } = *self.tuning;
        let vertices = self.streams.vertices();
        let width = |vertex: &Vertex| {
            lesser(widest_terrace, terrace_width * self.tuning.half_width(vertex.area))
        };
        let point = |(index, shaped): (usize, usize)| {
            let vertex = &vertices[shaped];
            let position = vertices[index].position;
            let [near, far] = [7, 9].map(|exponent| {
                self.seed.at(Purpose::Terraces, Level::of_exponent(exponent), position)
            });
            let noise = near + smoothstep(20.0, 80.0, width(vertex)) * (far - near);
            let section = Section {
                depth: terrace_depth * smoothstep(least, full, vertex.area) * (1.0 + 0.4 * noise.x),
                bank: width(vertex) * (1.0 + 0.5 * noise.y),
                flare: lesser(1.0, greater(-1.0, 2.0 * (noise.z + noise.w))),
                ..Section::default()
            };
            let aside = 0.6 * width(vertex) * Vec2::new(noise.z, noise.w);
            self.point(position.moved(aside, METRES), &section)
        };
        let first = stem.partition_point(|index| vertices[*index].area <= least);
        if stem.len() - first < 2 {
            return Vec::new();
        }
        self.streams
            .thinned(&stem[first..], |index| 0.4 * width(&vertices[index]))
            .map(point)
            .collect()
    }
}
