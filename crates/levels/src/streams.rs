//! The streams, as a forest of short straight links that gets finer with each level.

use std::ops::Range;

use glam::{IVec2, Vec2, vec2};
use orogen_base::extremes::{greater, lesser};

use crate::plane::Plane;
use crate::tuning::Rivers;
use crate::window::{Level, Point, Window};

/// Names a vertex in every window and every finer level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(u64);

impl VertexId {
    /// No map reaches these rows, nor do the deltas' lines.
    const DRAWN_ROWS: Range<u64> = 6 << 20..7 << 20;

    /// That of a vertex that is first found in a cell.
    pub(crate) fn of_cell(cell: IVec2, level: Level) -> Self {
        let bits = |coordinate: i32| u64::from(coordinate as u32 & 0xFF_FFFF);
        Self(bits(cell.y) << 40 | bits(cell.x) << 16 | u64::from(level.exponent()) << 12)
    }

    /// That of a vertex which is so many links of `level` along a numbered line. Every second one
    /// counts as being of the level above, and so on up.
    pub(crate) fn along(line: usize, links: usize, level: Level) -> Self {
        let first_level = (u32::from(level.exponent()) + links.trailing_zeros()).min(12);
        Self((line as u64) << 40 | (links as u64) << 16 | u64::from(first_level) << 12)
    }

    /// That of a vertex of the top level, so many links along a drawn river.
    pub(crate) fn of_drawn_river(river: usize, links: usize, top: Level) -> Self {
        Self::of_cell(IVec2::new(links as i32, (Self::DRAWN_ROWS.start + river as u64) as i32), top)
    }

    /// That of the vertex by which a locked stream, which is counted as a drawn river, flows on.
    pub(crate) fn below_drawn_river(river: usize, top: Level) -> Self {
        Self::of_cell(IVec2::new(0, (Self::DRAWN_ROWS.start - 1 - river as u64) as i32), top)
    }

    pub(crate) fn is_drawn(self) -> bool {
        Self::DRAWN_ROWS.contains(&(self.0 >> 40))
    }

    /// The drawn river that it is of, the link of the top level, and the fraction along that.
    pub(crate) fn on_drawn_river(self, top: Level) -> Option<(usize, usize, f32)> {
        self.is_drawn().then(|| {
            let river = (self.0 >> 40) - Self::DRAWN_ROWS.start;
            (
                river as usize,
                (self.0 >> 16 & 0xFF_FFFF) as usize,
                (self.0 & 0xFFF) as f32 / top.cell(),
            )
        })
    }

    /// That of the vertex which `level` puts halfway along the link from this one. The low twelve
    /// bits count along the link that was first found, so ids never collide.
    fn halfway(self, level: Level) -> Self {
        Self(self.0 | 1 << level.exponent())
    }

    pub(crate) fn to_words(self) -> [u32; 2] {
        [(self.0 >> 32) as u32, self.0 as u32]
    }

    /// The coarsest level that has it.
    pub(crate) fn first_level(self) -> Level {
        Level::of_exponent(self.0.trailing_zeros().min(self.found_on().exponent().into()) as u8)
    }

    /// The level that its link was first found on.
    pub(crate) fn found_on(self) -> Level {
        Level::of_exponent((self.0 >> 12 & 0xF) as u8)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    pub id: VertexId,
    /// The next one downstream. A mouth has none.
    pub next: Option<VertexId>,
    pub position: Point,
    /// Metres. It never rises downstream.
    pub bed: f32,
    /// Square kilometres that drain through it.
    pub area: f32,
}

impl Vertex {
    /// Stands for `next` at a mouth.
    const NONE: u64 = u64::MAX;

    pub(crate) fn to_words(self) -> [u32; 8] {
        let ids = [self.id, self.next.unwrap_or(VertexId(Self::NONE))];
        let [[a, b], [c, d]] = ids.map(VertexId::to_words);
        let [x, y] = self.position.to_words();
        [a, b, c, d, x, y, self.bed.to_bits(), self.area.to_bits()]
    }

    pub(crate) fn from_words(&[a, b, c, d, x, y, bed, area]: &[u32; 8]) -> Self {
        let [id, next] = [[a, b], [c, d]].map(|[high, low]| u64::from(high) << 32 | u64::from(low));
        Self {
            id: VertexId(id),
            next: (next != Self::NONE).then_some(VertexId(next)),
            position: Point::from_words([x, y]),
            bed: f32::from_bits(bed),
            area: f32::from_bits(area),
        }
    }
}

/// The straight piece of a stream between two vertices.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    pub upper: &'a Vertex,
    pub lower: &'a Vertex,
    /// The places of the two among [`Streams::vertices`].
    pub indices: [usize; 2],
}

impl Link<'_> {
    /// Metres.
    pub fn length(self) -> f32 {
        self.upper.position.to(self.lower.position, Level::of_exponent(0)).length()
    }

    /// Metres.
    pub fn fall(self) -> f32 {
        self.upper.bed - self.lower.bed
    }

    pub fn slope(self) -> f32 {
        self.fall() / greater(1e-3, self.length())
    }

    /// `along` is from 0 to 1.
    #[inline]
    pub fn bed_at(self, along: f32) -> f32 {
        self.upper.bed - along * self.fall()
    }
}

/// The vertices in a window. A link that leaves the window has only its upper end there.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Streams {
    /// By id, so that they are visited in one order whatever the window.
    vertices: Vec<Vertex>,
    /// The index of each one's `next`, if that is here.
    downstream: Vec<Option<u32>>,
}

impl Streams {
    pub(crate) fn new(mut vertices: Vec<Vertex>) -> Self {
        vertices.sort_by_key(|vertex| vertex.id);
        // Most links end at a vertex that a finer level has put next to theirs.
        let find = |index: usize, id| match vertices.get(index + 1) {
            Some(following) if following.id == id => Some(index + 1),
            _ => vertices.binary_search_by_key(&id, |vertex| vertex.id).ok(),
        };
        let below = |(index, vertex): (usize, &Vertex)| Some(find(index, vertex.next?)? as u32);
        let downstream = vertices.iter().enumerate().map(below).collect();
        Self { vertices, downstream }
    }

    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    pub(crate) fn find(&self, id: VertexId) -> Option<&Vertex> {
        Some(&self.vertices[self.vertices.binary_search_by_key(&id, |vertex| vertex.id).ok()?])
    }

    /// The index of the vertex below one, if that is here.
    pub(crate) fn next_of(&self, index: usize) -> Option<usize> {
        self.downstream[index].map(|next| next as usize)
    }

    /// Every index, each before that of its `next`.
    pub(crate) fn upstream_first(&self) -> Vec<usize> {
        let mut donors = vec![0u32; self.vertices.len()];
        self.downstream.iter().flatten().for_each(|next| donors[*next as usize] += 1);
        let mut order: Vec<_> = (0..donors.len()).filter(|index| donors[*index] == 0).collect();
        let mut visited = 0;
        while let Some(index) = order.get(visited).copied() {
            if let Some(next) = self.next_of(index) {
                donors[next] -= 1;
                order.extend((donors[next] == 0).then_some(next));
            }
            visited += 1;
        }
        order
    }

    /// One for each vertex.
    pub(crate) fn set_beds(&mut self, beds: &[f32]) {
        self.vertices.iter_mut().zip(beds).for_each(|(vertex, bed)| vertex.bed = *bed);
    }

    /// Gives a position and a bed to each vertex that `station` has them for.
    pub(crate) fn place(&mut self, station: impl Fn(VertexId) -> Option<(Point, f32)>) {
        for vertex in &mut self.vertices {
            (vertex.position, vertex.bed) =
                station(vertex.id).unwrap_or((vertex.position, vertex.bed));
        }
    }

    /// `area` is given each vertex's own.
    pub(crate) fn set_areas(&mut self, area: impl Fn(VertexId, f32) -> f32) {
        self.vertices.iter_mut().for_each(|vertex| vertex.area = area(vertex.id, vertex.area));
    }

    /// Leaves no vertex with a smaller area than one that flows into it.
    pub(crate) fn raise_areas_downstream(&mut self) {
        for index in self.upstream_first() {
            if let Some(next) = self.next_of(index) {
                self.vertices[next].area =
                    greater(self.vertices[next].area, self.vertices[index].area);
            }
        }
    }

    /// Passes down the drawn rivers the areas that their vertices take in, and raises any bed that
    /// is lower than the water it flows into.
    pub(crate) fn settle_on_drawn_rivers(&mut self, least_area: f32) {
        let order = self.upstream_first();
        for index in order.iter().copied() {
            let Vertex { id, area, .. } = self.vertices[index];
            if id.is_drawn() {
                self.vertices[index].area = area + least_area;
                // The land below a locked stream has been given its water already.
                let next = self.next_of(index).filter(|next| self.vertices[*next].id.is_drawn());
                next.into_iter().for_each(|next| self.vertices[next].area += area);
            }
        }
        for index in order.into_iter().rev() {
            let lowest = self.next_of(index).map_or(f32::MIN, |next| self.vertices[next].bed);
            self.vertices[index].bed = greater(self.vertices[index].bed, lowest);
        }
    }

    pub fn inside(&self, window: Window) -> impl Iterator<Item = Vertex> {
        let is_inside = move |vertex: &Vertex| window.contains(vertex.position.cell(window.level));
        self.vertices.iter().copied().filter(is_inside)
    }

    pub fn links(&self) -> impl Iterator<Item = Link<'_>> {
        self.downstream.iter().enumerate().filter_map(|(upper, lower)| {
            let indices = [upper, (*lower)? as usize];
            let [upper, lower] = indices.map(|index| &self.vertices[index]);
            Some(Link { upper, lower, indices })
        })
    }

    /// For each vertex, the index of the one upstream that brings it the most water.
    pub(crate) fn main_donors(&self) -> Vec<Option<usize>> {
        let mut donors = vec![None; self.vertices.len()];
        for Link { upper, indices: [donor, lower], .. } in self.links() {
            if donors[lower].is_none_or(|other: usize| self.vertices[other].area < upper.area) {
                donors[lower] = Some(donor);
            }
        }
        donors
    }

    /// The indices along each stream, from its source. At a confluence the larger branch runs on,
    /// and the other ends with the vertex that it joins.
    pub(crate) fn stems(&self) -> Vec<Vec<usize>> {
        let donors = self.main_donors();
        let stem = |source: usize| {
            let mut stem = vec![source];
            let mut last = source;
            while let Some(next) = self.downstream[last].map(|next| next as usize) {
                stem.push(next);
                if donors[next] != Some(last) {
                    break;
                }
                last = next;
            }
            stem
        };
        (0..donors.len()).filter(|index| donors[*index].is_none()).map(stem).collect()
    }

    /// The indices along a stem that are about `spacing` metres apart, each with that of the vertex
    /// whose shape it takes. A tributary keeps its own shape up to the river that it joins.
    pub(crate) fn thinned(
        &self,
        stem: &[usize],
        spacing: impl Fn(usize) -> f32,
    ) -> impl Iterator<Item = (usize, usize)> {
        let last = stem.len() - 1;
        let is_kept = move |(step, index): &(usize, &usize)| {
            let is_end = *step == 0 || *step == last;
            is_end || self.vertices[**index].id.first_level().cell() >= spacing(**index)
        };
        let shaped = move |step: usize| stem[step.min(last.saturating_sub(1))];
        stem.iter().enumerate().filter(is_kept).map(move |(step, index)| (*index, shaped(step)))
    }

    /// Carries a number for each vertex so many links downstream. `merge` is given a vertex's own,
    /// and one from just above it.
    pub(crate) fn carry(&self, values: &mut [f32], links: usize, merge: impl Fn(f32, f32) -> f32) {
        for _ in 0..links {
            let before = values.to_vec();
            for (above, lower) in before.into_iter().zip(&self.downstream) {
                if let Some(lower) = lower {
                    values[*lower as usize] = merge(values[*lower as usize], above);
                }
            }
        }
    }

    /// As [`Self::carry`], the other way. `merge` is given the metres of the link too.
    pub(crate) fn carry_upstream(
        &self,
        values: &mut [f32],
        links: usize,
        merge: impl Fn(f32, f32, f32) -> f32,
    ) {
        let lengths: Vec<_> = self.links().map(|link| (link.indices, link.length())).collect();
        for _ in 0..links {
            let before = values.to_vec();
            for ([upper, lower], metres) in lengths.iter().copied() {
                values[upper] = merge(before[upper], before[lower], metres);
            }
        }
    }

    /// With each link halved, for the next finer `level`.
    pub(crate) fn subdivided(&self, level: Level) -> Self {
        let mut vertices = Vec::with_capacity(2 * self.vertices.len());
        for (from, to) in self.vertices.iter().zip(&self.downstream) {
            let Some(to) = to.map(|to| &self.vertices[to as usize]) else {
                vertices.push(*from);
                continue;
            };
            let id = from.id.halfway(level);
            let position = from.position.moved(0.5 * from.position.to(to.position, level), level);
            vertices.push(Vertex { next: Some(id), ..*from });
            vertices.push(Vertex { id, position, bed: 0.5 * (from.bed + to.bed), ..*from });
        }
        Self::new(vertices)
    }

    /// Rounds the corners. At a confluence each branch pulls by its area, so the main stream runs
    /// on.
    pub(crate) fn smooth(&mut self, level: Level) {
        let way = |link: Link| link.upper.position.to(link.lower.position, level);
        let mut inflows = vec![(Vec2::ZERO, 0.0); self.vertices.len()];
        for link in self.links() {
            let (heading, area) = &mut inflows[link.indices[1]];
            *heading += link.upper.area * way(link);
            *area += link.upper.area;
        }
        let shift = |link: Link| {
            let (heading, area) = inflows[link.indices[0]];
            (area > 0.0).then(|| (link.indices[0], 0.25 * (way(link) - heading / area)))
        };
        let shifts: Vec<_> = self.links().filter_map(shift).collect();
        for (index, shift) in shifts {
            let position = &mut self.vertices[index].position;
            *position = position.moved(shift, level);
        }
    }

    /// `shifts` are in cells, one for each vertex.
    pub(crate) fn move_by(&mut self, shifts: &[Vec2], level: Level) {
        for (vertex, shift) in self.vertices.iter_mut().zip(shifts) {
            vertex.position = vertex.position.moved(*shift, level);
        }
    }

    /// Moves them as [`Plane::shifted`] moves the ground. One field moves all, so none cross.
    pub(crate) fn shift(&mut self, [east, south]: &[Plane; 2]) {
        for Vertex { position, .. } in &mut self.vertices {
            // The ground's shift is read where it arrives, which takes a second guess to find.
            let shifted = |read: Point| {
                position.moved(vec2(east.sample(read), south.sample(read)), east.window.level)
            };
            *position = shifted(shifted(*position));
        }
    }

    /// Lowers the beds: to `ground` where that is below them, and where they are steep a little
    /// more. Each pass reads one link further downstream, and no link ever comes to rise.
    pub(crate) fn sink(&mut self, ground: &Plane, sea_level: &Plane, tuning: &Rivers) {
        /// Metres above the sea up to which a stream has no fall.
        const AWASH: f32 = 0.05;
        struct Sinking {
            indices: [usize; 2],
            /// Metres: the least and the most that the link will fall.
            falls: [f32; 2],
            ground: f32,
            sea_level: f32,
        }
        let sinking = |link: Link| {
            let fall = link.fall();
            let needed = lesser(fall, tuning.fan_slope(link.upper.area) * link.length());
            let least = greater(tuning.kept_fall * fall, needed);
            let [ground, sea_level] =
                [ground, sea_level].map(|own| own.sample(link.upper.position));
            let is_ashore = f32::from(ground > sea_level + AWASH);
            let falls = [least, fall - tuning.deepening * (fall - least)];
            Sinking {
                indices: link.indices,
                falls: falls.map(|fall| is_ashore * fall),
                ground,
                sea_level,
            }
        };
        let links: Vec<_> =
            self.links().filter(|link| !link.upper.id.is_drawn()).map(sinking).collect();
        for _ in 0..tuning.sinking_links {
            let beds: Vec<_> = self.vertices.iter().map(|vertex| vertex.bed).collect();
            for link in &links {
                let [upper, lower] = link.indices;
                let [lowest, highest] = link.falls.map(|fall| beds[lower] + fall);
                let wanted = greater(link.sea_level, lesser(highest, greater(lowest, link.ground)));
                self.vertices[upper].bed = lesser(beds[upper], wanted);
            }
        }
    }
}
