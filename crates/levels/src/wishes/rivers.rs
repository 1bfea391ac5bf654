//! Drawn rivers as streams, which the others flow into.

use std::collections::HashMap;

use orogen_base::digest::Digest;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_base::values::Setting;
use orogen_drawing::{Outlet, River, Waterfall};

use super::{Near, Wishes, lattice, point};
use crate::banks::CHANNEL_CELLS;
use crate::plane::Plane;
use crate::streams::{Streams, Vertex, VertexId};
use crate::window::{Level, Point, Window};

/// Square kilometres that a drawn river is taken to drain at its source.
const SPRING_AREA: f32 = 0.25;

/// Metres into a lake at which a stream ends.
const INSHORE: f32 = 20.0;

/// For each river, the metres along it of its vertices: a cell apart at most, and at each junction.
pub fn knots(rivers: &[River], top: Level) -> Vec<Vec<f32>> {
    let of_river = |(own, river): (usize, &River)| {
        let junction = |other: &River| match other.outlet {
            Outlet::River { index, along } if index == own => Some(along),
            _ => None,
        };
        let mut stops: Vec<_> =
            rivers.iter().filter_map(junction).chain([river.line.length()]).collect();
        stops.sort_by(f32::total_cmp);
        let mut knots = vec![0.0];
        for stop in stops {
            let from = knots[knots.len() - 1];
            let links = ((stop - from) / top.cell()).ceil() as usize;
            knots.extend((1..links).map(|step| from + (stop - from) * step as f32 / links as f32));
            knots.extend((links > 0).then_some(stop));
        }
        knots
    };
    rivers.iter().enumerate().map(of_river).collect()
}

impl Wishes {
    /// The number of the drawn river that a vertex is of, and the metres along it.
    pub(super) fn place_of(&self, id: VertexId) -> Option<(usize, f32)> {
        let (river, link, fraction) = id.on_drawn_river(self.top)?;
        let knots = &self.knots[river];
        let [from, to] = [knots[link], knots[(link + 1).min(knots.len() - 1)]];
        Some((river, from + fraction * (to - from)))
    }

    /// Its position and its bed.
    fn station(&self, river: usize, along: f32) -> (Point, f32) {
        let line = &self.design.rivers[river].line;
        (point(line.at(along)), line.value_at(&self.heights.beds[river], along))
    }

    /// Puts the vertices of the drawn rivers on their courses.
    pub(crate) fn pin(&self, streams: &mut Streams) {
        streams.place(|id| self.place_of(id).map(|(river, along)| self.station(river, along)));
        self.refine_locked_areas(streams);
    }

    /// Of those whose vertices may be in a window.
    pub(super) fn digest_of_rivers(&self, window: Window) -> Digest {
        let mut digest = Digest::default();
        for (index, River { line, .. }) in self.design.rivers.iter().enumerate() {
            if lattice(window).touches(line.bounds(), 8.0 * window.level.cell()) {
                digest = digest
                    .with(bytemuck::cast_slice(&line.stations))
                    .with(bytemuck::cast_slice(&self.heights.beds[index]))
                    .with(bytemuck::cast_slice(&self.knots[index]))
                    .with(bytemuck::cast_slice(&self.locked_areas[index]));
            }
        }
        digest
    }

    /// At a vertex of a drawn river: any width that it was given, in metres, and from 0 to 1 how
    /// far it is in the pool of a waterfall.
    pub(crate) fn water_at(&self, id: VertexId) -> Option<(Option<f32>, f32)> {
        /// Widths over which a river grows from its source, and what it has of its width there.
        const GROWTH: [f32; 2] = [60.0, 0.35];
        /// The length of a pool, in widths and in drops.
        const POOL: [f32; 2] = [2.5, 0.3];
        let (index, along) = self.place_of(id)?;
        let river = &self.design.rivers[index];
        let run = lesser(0.3 * river.line.length(), GROWTH[0] * river.width());
        let grown = if river.is_fed {
            1.0
        } else {
            GROWTH[1] + (1.0 - GROWTH[1]) * smoothstep(0.0, run, along)
        };
        let pool = |fall: &Waterfall| {
            let below = (along - river.line.along[fall.lip])
                / (POOL[0] * river.width() + POOL[1] * fall.drop);
            smoothstep(0.0, 0.3, below) * smoothstep(1.1, 0.5, below)
        };
        let pool = river.waterfalls.iter().map(pool).fold(0.0, greater);
        Some((river.shape.setting(Setting::Width).map(|width| grown * width), pool))
    }

    /// Those of the top level, each river from its source down. They drain nothing yet.
    fn vertices(&self) -> Vec<Vertex> {
        let mut vertices = Vec::new();
        for (index, (river, knots)) in self.design.rivers.iter().zip(&self.knots).enumerate() {
            let id = |river, step| VertexId::of_drawn_river(river, step, self.top);
            // A tributary's last vertex is that of the river which it joins.
            let joined = match river.outlet {
                Outlet::River { index, along } => Some(self.junction(index, along)),
                _ => None,
            };
            let count = knots.len() - usize::from(joined.is_some());
            vertices.extend(knots[..count].iter().enumerate().map(|(step, along)| {
                let (position, bed) = self.station(index, *along);
                let next = if step + 1 < count { Some(id(index, step + 1)) } else { joined };
                Vertex { id: id(index, step), next, position, bed, area: 0.0 }
            }));
        }
        vertices
    }

    /// The vertex at a junction so many metres along a river. At its very end, that is another's.
    fn junction(&self, river: usize, along: f32) -> VertexId {
        let step = self.knots[river].partition_point(|own| *own < along);
        match self.design.rivers[river].outlet {
            Outlet::River { index, along } if step + 1 >= self.knots[river].len() => {
                self.junction(index, along)
            }
            _ => VertexId::of_drawn_river(river, step, self.top),
        }
    }
}

/// On the top level.
impl Near<'_> {
    /// For each cell of drawn water, its height. Nothing is routed out of such a cell.
    pub fn waters(&self) -> Vec<Option<f32>> {
        let window = self.freedom.window;
        let reach = CHANNEL_CELLS * window.level.cell();
        let of_river = |index| (self.river_distance[index] < reach).then(|| self.river_bed[index]);
        let mut waters: Vec<_> = (0..window.cells()).map(of_river).collect();
        self.in_lakes(CHANNEL_CELLS, |index, lake| _ = waters[index].get_or_insert(lake.level));
        waters
    }

    /// `streams`, with the drawn rivers in place of the vertices on them. `area` is the square
    /// kilometres that drain into each cell, and `onward` what the locked streams flow on to.
    pub fn with_rivers(
        &self,
        streams: &Streams,
        area: &Plane,
        onward: &HashMap<VertexId, VertexId>,
    ) -> Streams {
        let window = area.window;
        let level = window.level;
        let mut drawn = self.wishes.vertices();
        drawn.retain(|vertex| window.contains(vertex.position.cell(level)));
        let nearest = |drawn: &[Vertex], place: Point| {
            let distance = |index: &usize| place.to(drawn[*index].position, level).length_squared();
            (0..drawn.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let mut lakes = vec![None; window.cells()];
        self.in_lakes(CHANNEL_CELLS, |index, lake| lakes[index] = Some((lake.flat, lake.level)));
        // By the id that a cell's own vertex would have.
        let mut mouths = HashMap::new();
        let mut shores = HashMap::new();
        for (index, lake) in lakes.iter().enumerate() {
            let centre = Point::centre_of(window.cell_at(index), level);
            let id = VertexId::of_cell(window.cell_at(index), level);
            let is_on_river = self.river_distance[index] < CHANNEL_CELLS * level.cell();
            let own = (is_on_river || lake.is_some()).then(|| nearest(&drawn, centre)).flatten();
            let is_same_water =
                |own: &usize| lake.as_ref().is_some_and(|(_, level)| drawn[*own].bed == *level);
            if let Some(own) = own.filter(|own| is_on_river || is_same_water(own)) {
                drawn[own].area += area[index];
                mouths.extend(is_on_river.then_some((id, own)));
            }
            if let Some((lake, height)) = lake.as_ref().filter(|_| !is_on_river) {
                let place = centre.metres().as_vec2();
                let inside = lake.outline.across_edge(place, -INSHORE);
                let inside = inside.filter(|_| !lake.outline.contains(place));
                shores.insert(id, (inside.map_or(centre, |(_, own)| point(own)), *height));
            }
        }

        // Water that has left a lock must not be led back to where it came from.
        let lower = |Vertex { position, bed, .. }: Vertex| {
            let gap = |own: &&Vertex| position.to(own.position, level).length_squared().to_bits();
            drawn
                .iter()
                .filter(|own| own.bed < bed)
                .min_by_key(gap)
                .filter(|own| gap(own) < 9f32.to_bits())
        };
        let mut vertices = Vec::new();
        let mut links = Vec::new();
        for (index, last) in drawn.iter().enumerate() {
            let (Some(next), Some((river, along))) =
                (onward.get(&last.id), self.wishes.place_of(last.id))
            else {
                continue;
            };
            let next = if mouths.contains_key(next) {
                lower(*last).map(|own| own.id)
            } else {
                Some(*next)
            };
            // Unlike a drawn river's, its link is bent and halved as any other.
            let id = VertexId::below_drawn_river(river, level);
            let line = &self.wishes.design.rivers[river].line;
            let position =
                last.position.moved(0.1 * line.heading(along, 0.1 * level.cell()), level);
            let area = self.wishes.locked_area(river, along).unwrap_or(0.0);
            vertices.push(Vertex { id, next, position, bed: last.bed, area });
            links.push((index, id));
        }
        for mut vertex in streams.vertices().iter().copied() {
            if let Some((position, bed)) = shores.get(&vertex.id) {
                (vertex.position, vertex.bed) = (*position, *bed);
            }
            if let Some(mouth) = vertex.next.and_then(|next| mouths.get(&next)) {
                // One that is below a waterfall joins below it too.
                let Vertex { id, next, bed, .. } = drawn[*mouth];
                let below = || {
                    let locked = self.wishes.locked_area_at(id).and_then(|_| lower(vertex));
                    locked.map(|own| own.id).or(next)
                };
                vertex.next = if bed > vertex.bed { below().or(Some(id)) } else { Some(id) };
            }
            vertices.extend((!mouths.contains_key(&vertex.id)).then_some(vertex));
        }
        links.into_iter().for_each(|(index, id)| drawn[index].next = Some(id));
        let mut streams = Streams::new([vertices, drawn].concat());
        streams.settle_on_drawn_rivers(SPRING_AREA);
        self.wishes.give_locked_areas(&mut streams);
        streams
    }
}
