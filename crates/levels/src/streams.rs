//! The streams, as a forest of short straight links that gets finer with each level.

use glam::{IVec2, Vec2, vec2};
use orogen_base::extremes::{greater, lesser};

use crate::plane::Plane;
use crate::tuning::Rivers;
use crate::window::{Level, Point, Window};

/// Names a vertex in every window and every finer level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(u64);

impl VertexId {
    /// That of a vertex that is first found in a cell.
    pub(crate) fn of_cell(cell: IVec2, level: Level) -> Self {
        let bits = |coordinate: i32| u64::from(coordinate as u32 & 0xFF_FFFF);
        Self(bits(cell.y) << 40 | bits(cell.x) << 16 | u64::from(level.exponent()) << 12)
    }

    /// That of the vertex which `level` puts halfway along the link from this one. The low twelve
    /// bits count along the link that was first found, so ids never collide.
    fn halfway(self, level: Level) -> Self {
        Self(self.0 | 1 << level.exponent())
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

    /// Calls `visit` for the cells within `radius` cells of it, and some beyond, with each one's
    /// index, its distance in cells, and how far along the link it is, from 0 to 1.
    #[inline]
    pub fn visit_cells(self, radius: f32, window: Window, mut visit: impl FnMut(usize, f32, f32)) {
        let (origin, start) = self.upper.position.between_centres(window.level);
        let way = self.upper.position.to(self.lower.position, window.level);
        let pace = way / greater(1e-12, way.length_squared());
        // Truncating is quicker than rounding down, and the same for what is positive.
        let floor = |cells: Vec2| (cells + 256.0).as_ivec2() - 256;
        let first = (floor(start.min(start + way) - radius) + 1).max(window.start - origin);
        let last = floor(start.max(start + way) + radius).min(window.end - 1 - origin);
        for y in first.y..=last.y {
            for x in first.x..=last.x {
                let step = IVec2::new(x, y);
                let offset = step.as_vec2() - start;
                let along = offset.dot(pace).clamp(0.0, 1.0);
                visit(window.index_of(origin + step), (offset - along * way).length(), along);
            }
        }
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
        let find = |id| vertices.binary_search_by_key(&id, |vertex| vertex.id).ok();
        let downstream = vertices.iter().map(|vertex| Some(find(vertex.next?)? as u32)).collect();
        Self { vertices, downstream }
    }

    /// The vertices that `parts` have in `window`. No two parts have the same one.
    pub(crate) fn joined<'a>(window: Window, parts: impl Iterator<Item = &'a Self>) -> Self {
        Self::new(parts.flat_map(|part| part.inside(window)).collect())
    }

    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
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
            Sinking {
                indices: link.indices,
                falls: [least, fall - tuning.deepening * (fall - least)],
                ground: ground.sample(link.upper.position),
                sea_level: sea_level.sample(link.upper.position),
            }
        };
        let links: Vec<_> = self.links().map(sinking).collect();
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
