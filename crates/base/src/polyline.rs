//! A river or a path as a line, for export and for the editor to show.

use glam::Vec2;

use crate::values::Row;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: Vec2,
    /// The height of the water, or of the roadway.
    pub level: f32,
    pub width: f32,
}

#[derive(Clone, Copy)]
pub struct Footing {
    /// The height of the ground before the path.
    pub ground: f32,
    pub is_bridge: bool,
    /// Whether a bank is steeper here than was asked, since the hillside is or water is near.
    pub is_walled: bool,
}

#[derive(Clone)]
pub struct Polyline {
    /// From the source down, or from the first point on.
    pub vertices: Vec<Vertex>,
    /// The river that a river flows into.
    pub joins: Option<usize>,
    /// For a path, one for each vertex. A river has none.
    pub footings: Vec<Footing>,
}

impl Polyline {
    /// Each has a row of its counts, then its vertices and its footings. The last row says how many
    /// there were before it.
    pub fn rows(polylines: &[Self]) -> Vec<Row> {
        let mut rows = Vec::new();
        for Self { vertices, joins, footings } in polylines {
            rows.push(
                [vertices.len(), footings.len(), joins.map_or(0, |river| river + 1), 0]
                    .map(|count| count as f32),
            );
            rows.extend(
                vertices.iter().map(|Vertex { position, level, width }| {
                    [position.x, position.y, *level, *width]
                }),
            );
            rows.extend(footings.iter().map(|Footing { ground, is_bridge, is_walled }| {
                [*ground, f32::from(*is_bridge), f32::from(*is_walled), 0.0]
            }));
        }
        rows.push([rows.len() as f32, 0.0, 0.0, 0.0]);
        rows
    }

    pub fn at_end_of(table: &[Row]) -> Vec<Self> {
        let Some(([count, ..], before)) = table.split_last() else { return Vec::new() };
        let mut rows = before[before.len() - *count as usize..].iter().copied();
        let vertex = |[x, y, level, width]: Row| Vertex { position: Vec2::new(x, y), level, width };
        let footing = |[ground, is_bridge, is_walled, _]: Row| Footing {
            ground,
            is_bridge: is_bridge > 0.0,
            is_walled: is_walled > 0.0,
        };
        let polyline = || {
            let [vertices, footings, joins, _] = rows.next()?.map(|count| count as usize);
            Some(Self {
                vertices: rows.by_ref().take(vertices).map(vertex).collect(),
                footings: rows.by_ref().take(footings).map(footing).collect(),
                joins: joins.checked_sub(1),
            })
        };
        std::iter::from_fn(polyline).collect()
    }

    pub fn shift(&mut self, metres: glam::DVec2) {
        for Vertex { position, .. } in &mut self.vertices {
            *position = (position.as_dvec2() + metres).as_vec2();
        }
    }

    /// Metres from the start to each vertex.
    pub fn distances(&self) -> Vec<f32> {
        distances(self.vertices.iter().map(|vertex| vertex.position))
    }

    /// The rise of each piece, in percent.
    pub fn grades(&self) -> impl Iterator<Item = f32> {
        self.vertices.windows(2).map(|pair| {
            100.0 * (pair[1].level - pair[0].level)
                / pair[0].position.distance(pair[1].position).max(1e-9)
        })
    }
}

/// Metres along a line to each of its places.
pub fn distances(positions: impl Iterator<Item = Vec2>) -> Vec<f32> {
    let mut gone = 0.0;
    let mut last = None;
    let step = |position: Vec2| {
        gone += f64::from(last.replace(position).map_or(0.0, |last| last.distance(position)));
        gone as f32
    };
    positions.map(step).collect()
}
