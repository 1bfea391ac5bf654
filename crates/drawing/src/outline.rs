//! An area with any holes, and the distance to its edge.

use glam::{IVec2, Vec2};
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_base::values::Shape;
use orogen_land::landscape::noise;

use crate::lattice::Lattice;
use crate::line::{Line, as_drawn};

/// How an edge strays from what was drawn. Lengths are in metres.
#[derive(Clone, Copy)]
pub struct Wobble {
    /// The furthest that it strays, about.
    pub amplitude: f32,
    /// Of its largest bays.
    pub wavelength: f32,
    /// How far outward it is moved besides.
    pub margin: f32,
    /// How much further inward its few coves reach.
    pub coves: f32,
}

impl Wobble {
    pub fn scaled(self, scale: f32) -> Self {
        let Self { amplitude, wavelength, margin, coves } = self;
        let [amplitude, wavelength, margin, coves] =
            [amplitude, wavelength, margin, coves].map(|metres| metres * scale);
        Self { amplitude, wavelength, margin, coves }
    }
}

#[derive(Clone, Debug)]
pub struct Outline {
    /// The outer one first. Each ends on its first station, and has the area on its right.
    pub rings: Vec<Line>,
    pub bounds: [Vec2; 2],
}

impl Outline {
    /// It keeps to what was drawn near each of `anchors`.
    pub fn new(shape: &Shape, wobble: Wobble, anchors: &[Vec2]) -> Self {
        /// Stations along a wavelength.
        const STATIONS: f32 = 32.0;
        let ring = |(index, mut stations): (usize, Vec<Vec2>)| {
            if (twice_the_area(&stations) > 0.0) != (index == 0) {
                stations.reverse();
            }
            Line::new(stations)
        };
        let drawn = as_drawn(shape, wobble.wavelength / STATIONS);
        let drawn: Vec<_> =
            drawn.into_iter().filter(|ring| ring.len() > 1).enumerate().map(ring).collect();
        let rings: Vec<_> =
            drawn.iter().map(|ring| wobbled(ring, &drawn, wobble, anchors)).collect();
        Self { bounds: crate::line::bounds(rings.iter().flat_map(Line::bounds)), rings }
    }

    fn pieces(&self) -> impl Iterator<Item = [Vec2; 2]> {
        self.rings.iter().flat_map(Line::pieces)
    }

    /// Those of its edge, with some left out so that they are about `spacing` metres apart.
    pub fn stations(&self, spacing: f32) -> impl Iterator<Item = Vec2> {
        self.rings.iter().flat_map(move |ring| {
            let count = ((ring.length() / spacing) as usize).clamp(4, 16 * ring.stations.len());
            (0..count).map(move |step| ring.at(ring.length() * step as f32 / count as f32))
        })
    }

    pub fn contains(&self, place: Vec2) -> bool {
        let is_near = place.cmpge(self.bounds[0]).all() && place.cmple(self.bounds[1]).all();
        let turn = |piece| passing(piece, place.y).filter(|(x, _)| *x < place.x);
        let pieces = self.rings.iter().flat_map(|ring| ring.pieces_near_row(place.y));
        is_near && pieces.filter_map(turn).map(|(_, turns)| turns).sum::<i32>() > 0
    }

    /// The metres from a place to its edge, and the spot that is so many metres outside it there.
    pub fn across_edge(&self, place: Vec2, metres: f32) -> Option<(f32, Vec2)> {
        let each = self.rings.iter().map(|ring| (ring, ring.nearest(place)));
        let (ring, nearest) = each.min_by(|a, b| a.1.distance.total_cmp(&b.1.distance))?;
        let outward = -ring.heading(nearest.along, metres.abs()).perp();
        Some((nearest.distance, nearest.position + metres * outward))
    }

    /// Metres inside its edge for each sample, and less than 0 outside, up to `reach` either way.
    pub fn depths(&self, lattice: &Lattice, reach: f32) -> Vec<f32> {
        let mut depths = vec![-reach; lattice.samples()];
        self.deepen(&mut depths, lattice, reach);
        depths
    }

    /// Raises each of `depths` to what [`Self::depths`] has there.
    pub fn deepen(&self, depths: &mut [f32], lattice: &Lattice, reach: f32) {
        let [first, last] = lattice.within([self.bounds[0] - reach, self.bounds[1] + reach]);
        if first.cmpgt(last).any() {
            return;
        }
        let near = Lattice { first, size: last - first + 1, ..*lattice };
        let mut distances = vec![reach; near.samples()];
        let mut passings = vec![Vec::new(); near.size.y as usize];
        for [from, to] in self.pieces() {
            near.visit_beside([from, to], reach, |index, distance, _| {
                distances[index] = lesser(distances[index], distance);
            });
            let [top, bottom] = near.within([from.min(to) - near.cell, from.max(to) + near.cell]);
            for y in top.y..=bottom.y {
                let row = &mut passings[(y - first.y) as usize];
                row.extend(passing([from, to], near.position(IVec2::new(0, y)).y));
            }
        }
        for (y, mut row) in (first.y..).zip(passings) {
            row.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut turns = 0;
            for cell in (first.x..=last.x).map(|x| IVec2::new(x, y)) {
                while let Some((_, own)) = row.pop_if(|(x, _)| *x < near.position(cell).x) {
                    turns += own;
                }
                let depth = distances[near.index_of(cell)] * if turns > 0 { 1.0 } else { -1.0 };
                let known = &mut depths[lattice.index_of(cell)];
                *known = greater(*known, depth);
            }
        }
    }
}

/// Where a piece passes a row, and what that adds to the turns around all that is east of it.
fn passing([from, to]: [Vec2; 2], y: f32) -> Option<(f32, i32)> {
    ((from.y > y) != (to.y > y)).then(|| {
        let x = from.x + (y - from.y) / (to.y - from.y) * (to.x - from.x);
        (x, if from.y > y { 1 } else { -1 })
    })
}

/// Over 0 for a ring that runs clockwise on the map.
fn twice_the_area(ring: &[Vec2]) -> f32 {
    ring.array_windows().map(|[from, to]| (from - ring[0]).perp_dot(to - ring[0])).sum()
}

/// `rings` are all of its outline's.
fn wobbled(ring: &Line, rings: &[Line], wobble: Wobble, anchors: &[Vec2]) -> Line {
    /// The most that an edge strays, over its own length, or an islet would turn inside out.
    const GREATEST: f32 = 0.06;
    /// Where the noise begins a cove, and where that has its full depth.
    const COVE: [f32; 2] = [-0.62, -0.9];
    /// Over the depth of a cove: how thick the land behind it must be.
    const BEHIND: f32 = 2.0;
    /// The most that it strays, over its distance from an anchor.
    const TOWARD_ANCHOR: f32 = 0.35;
    let Wobble { wavelength, margin, .. } = wobble;
    let reach = (wobble.amplitude + margin + wobble.coves) / TOWARD_ANCHOR;
    let anchors = Vec::from_iter(anchors.iter().filter(|own| ring.least_distance(**own) < reach));
    let length = ring.length();
    let amplitude = lesser(wobble.amplitude, GREATEST * length);
    let arm = lesser(0.1 * length, amplitude + margin + wobble.coves) + 1e-3;
    let moved = |(station, along): (&Vec2, &f32)| {
        let around = |metres: f32| ring.at((along + metres).rem_euclid(length));
        let outward = -(around(arm) - around(-arm)).normalize_or_zero().perp();
        let noise = ragged(station / wavelength, 0);
        let mut cove = wobble.coves * smoothstep(COVE[0], COVE[1], noise);
        if cove > 0.0 {
            let reach = BEHIND * wobble.coves;
            let room = rings.iter().map(|own| own.nearest(station - reach * outward).distance);
            cove *= smoothstep(0.6 * reach, 0.9 * reach, room.fold(f32::MAX, lesser));
        }
        let gaps = anchors.iter().map(|own| own.distance_squared(*station));
        let most = TOWARD_ANCHOR * gaps.fold(f32::MAX, lesser).sqrt();
        station + outward * (margin + amplitude * noise - cove).clamp(-most, most)
    };
    let mut stations: Vec<_> = ring.stations.iter().zip(&ring.along).map(moved).collect();
    let last = stations.len() - 1;
    stations[last] = stations[0];
    Line::new(stations)
}

/// From -1 to 1, with bays of every size from about 1 down.
pub fn ragged(position: Vec2, seed: u32) -> f32 {
    let sum = 1.4 * noise::octaves(0.5 * position, 5, 0.56, seed);
    sum / (1.0 + sum * sum).sqrt()
}
