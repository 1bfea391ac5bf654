//! Finds the streams that a level has cut, and joins them to those of the levels above.

use std::f32::consts::SQRT_2;

use glam::Vec2;
use orogen_base::extremes::{greater, lesser};

use crate::banks::CHANNEL_CELLS;
use crate::land::Land;
use crate::plane::Plane;
use crate::stamp::Beside;
use crate::stencil::{NEARNESS, NEIGHBOURS, strides};
use crate::streams::{Streams, Vertex, VertexId};
use crate::tuning::Tuning;
use crate::window::Point;

/// The fewest and the most links from a new stream's source to an older stream or the sea. A longer
/// one grows on in finer levels.
const LINKS: [usize; 2] = [3, 20];
/// How far tracing reads: along a new stream, and then along a link of the one that it joins.
pub const RADIUS_CELLS: i32 = LINKS[1] as i32 + 6;

/// The streams of `land`, and those that its level has cut.
pub fn with_tributaries(land: &Land, tuning: &Tuning) -> Streams {
    let tracer = Tracer::new(land, tuning);
    let cell = land.window().level.cell();
    let [metres, cells] = tuning.tracing.source_area;
    let least = metres / (cell * cell) + cells;
    let around = tracer.water.blurred(&[1]);
    let is_source = |index: &usize| {
        tracer.water[*index] >= greater(least, tuning.tracing.concentration * around[*index])
    };
    let mut found = Found { places: vec![NOWHERE; land.window().cells()], reaches: Vec::new() };
    let mut receivers = vec![UNKNOWN; land.window().cells()];
    let mut path = Vec::new();
    for source in (0..land.window().cells()).filter(is_source) {
        if tracer.follow(source, &mut receivers, &mut path) {
            tracer.record(&path, &mut found);
        }
    }
    let new = found.in_order().map(|(index, reach)| tracer.vertex(index, reach, &found));
    Streams::new(land.streams.vertices().iter().copied().chain(new).collect())
}

/// False if no stream that this level has cut drains `area` km².
pub fn may_find(land: &Land, area: f32, tuning: &Tuning) -> bool {
    let cell_area = land.window().level.cell_area();
    let is_enough =
        |cells: &f32| tuning.tracing.whole_catchment * greater(1.0, *cells) * cell_area >= area;
    land.catchment.values.iter().any(is_enough)
}

/// A cell of a new stream.
struct Reach {
    receiver: usize,
    /// Metres.
    bed: f32,
    /// Square kilometres.
    area: f32,
}

/// In place of an index.
const NOWHERE: u32 = u32::MAX;
const UNKNOWN: u32 = u32::MAX - 1;

/// The cells of the new streams.
struct Found {
    /// For each cell, its place among `reaches`.
    places: Vec<u32>,
    reaches: Vec<Reach>,
}

impl Found {
    fn has(&self, index: usize) -> bool {
        self.places[index] != NOWHERE
    }

    fn add_if_new(&mut self, index: usize, reach: Reach) {
        if !self.has(index) {
            self.places[index] = self.reaches.len() as u32;
            self.reaches.push(reach);
        }
    }

    fn get_mut(&mut self, index: usize) -> Option<&mut Reach> {
        self.reaches.get_mut(self.places[index] as usize)
    }

    /// That of their ids.
    fn in_order(&self) -> impl Iterator<Item = (usize, &Reach)> {
        let places = self.places.iter().enumerate();
        places.filter_map(|(index, place)| Some((index, self.reaches.get(*place as usize)?)))
    }
}

struct Tracer<'a> {
    land: &'a Land,
    tuning: &'a Tuning,
    surface: Plane,
    /// The catchment in cells. What runs over the rock under a plain does not count.
    water: Plane,
    /// For each cell of an older stream, the vertex below it.
    older: Vec<Option<&'a Vertex>>,
}

impl<'a> Tracer<'a> {
    fn new(land: &'a Land, tuning: &'a Tuning) -> Self {
        let window = land.window();
        let mut older = vec![None; window.cells()];
        let mut distances = Plane::filled(window, CHANNEL_CELLS);
        for link in land.streams.links() {
            link.visit_cells(CHANNEL_CELLS, window, |index, Beside { distance, .. }| {
                if distance < distances[index] {
                    distances[index] = distance;
                    older[index] = Some(link.lower);
                }
            });
        }
        let planes = [&land.catchment, &land.bedrock, &land.alluvium];
        let water =
            Plane::combine(planes, |[cells, rock, top]| if rock < top { 1.0 } else { cells });
        Self { land, tuning, surface: land.surface(), water, older }
    }

    /// Land that is kept as it is has no network to join, so a stream may end anywhere.
    fn is_open_ended(&self) -> bool {
        self.tuning.kept.is_some()
    }

    fn is_end(&self, index: usize) -> bool {
        self.older[index].is_some() || self.land.catchment[index] == 0.0
    }

    /// The steeper and the wetter a neighbour is, the likelier.
    fn receiver(&self, index: usize) -> Option<usize> {
        let window = self.land.window();
        if !window.grown(-1).contains(window.cell_at(index)) {
            return None;
        }
        let mut best = (0.0, None);
        for (stride, nearness) in strides(window).into_iter().zip(NEARNESS) {
            let next = index.wrapping_add_signed(stride);
            let fall = (self.surface[index] - self.surface[next]) * nearness;
            let pull = fall * greater(1.0, self.water[next]).sqrt();
            if pull > best.0 {
                best = (pull, Some(next));
            }
        }
        best.1
    }

    /// Leaves in `path` the cells from a source down to an end, and says whether it gets there soon
    /// and falls into it. Paths share most of their cells, so `receivers` keeps what is known.
    fn follow(&self, source: usize, receivers: &mut [u32], path: &mut Vec<usize>) -> bool {
        path.clear();
        path.push(source);
        let mut last = source;
        while !self.is_end(last) {
            if receivers[last] == UNKNOWN {
                receivers[last] = self.receiver(last).map_or(NOWHERE, |next| next as u32);
            }
            if path.len() > LINKS[1] || receivers[last] == NOWHERE {
                return self.is_open_ended() && path.len() > LINKS[0];
            }
            last = receivers[last] as usize;
            path.push(last);
        }
        let falls_in =
            || self.older[last].is_none_or(|older| older.bed <= self.surface[path[path.len() - 2]]);
        path.len() > LINKS[0] && falls_in()
    }

    /// A bed depends only on what is downstream, so all sources agree on it.
    fn record(&self, path: &[usize], found: &mut Found) {
        let tuning = &self.tuning.tracing;
        let window = self.land.window();
        let level = window.level;
        let end = path[path.len() - 1];
        let fan_slope = self.tuning.rivers.fan_slope(tuning.fan_cells * level.cell_area());
        // A fan starts from the end of a path, on which open-ended ones would not agree.
        let fan_fall = if self.is_open_ended() { 0.0 } else { level.cell() * fan_slope };
        let mut bed = self.surface[end];
        for &[index, receiver] in path.array_windows().rev() {
            let is_straight = [1, window.width()].contains(&receiver.abs_diff(index));
            let run = if is_straight { 1.0 } else { SQRT_2 };
            let ground = self.surface[index];
            bed = greater(
                ground,
                lesser(bed + fan_fall * run, ground + tuning.fan_thickness * fan_fall),
            );
            found.add_if_new(index, Reach { receiver, bed, area: 0.0 });
        }
        let greatest_area = self.older[end].map_or(f32::MAX, |older| older.area);
        let mut area = 0.0;
        for index in path {
            area = greater(area, tuning.whole_catchment * self.water[*index] * level.cell_area());
            if let Some(reach) = found.get_mut(*index) {
                reach.area = greater(reach.area, lesser(area, greatest_area));
            }
        }
    }

    fn vertex(&self, index: usize, reach: &Reach, found: &Found) -> Vertex {
        /// Cells. Less than a half, so that a vertex stays in its cell.
        const FURTHEST_ASIDE: f32 = 0.45;
        let window = self.land.window();
        let cell = window.cell_at(index);
        let weight = |index: usize| self.water[index] * self.water[index];
        // Where the water is shared between two cells, the stream runs between them.
        let mut pull = Vec2::ZERO;
        let mut weights = weight(index) + f32::MIN_POSITIVE;
        for (stride, step) in strides(window).into_iter().zip(NEIGHBOURS) {
            let beside = index.wrapping_add_signed(stride);
            if !self.is_end(beside) {
                pull += weight(beside) * step.as_vec2();
                weights += weight(beside);
            }
        }
        let below = window.cell_at(reach.receiver);
        let aside = (pull / weights).reject_from((below - cell).as_vec2());
        Vertex {
            id: VertexId::of_cell(cell, window.level),
            next: match self.is_end(reach.receiver) {
                true => self.older[reach.receiver].map(|older| older.id),
                false => found.has(reach.receiver).then(|| VertexId::of_cell(below, window.level)),
            },
            position: Point::centre_of(cell, window.level)
                .moved(aside.clamp_length_max(FURTHEST_ASIDE), window.level),
            bed: reach.bed,
            area: reach.area,
        }
    }
}
