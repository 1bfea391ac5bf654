//! Terraced meshes by "meandering triangles", after the Terraced Terrain Generator: each triangle
//! is cut along every level that crosses it, into flat floors and vertical walls.

use std::collections::{HashMap, HashSet};

use glam::{UVec2, Vec2, Vec3};
use orogen_base::error::Result;
use orogen_base::limits;

use super::{Mesh, MeshError, Part, surface};

/// A flat, convex triangulation, counter-clockwise seen from above.
pub struct Base {
    pub points: Vec<Vec2>,
    triangles: Vec<[u32; 3]>,
    corners: [Vec2; 2],
    samples: UVec2,
}

impl Base {
    pub fn rectangle(corners: [Vec2; 2], samples: UVec2) -> Self {
        let (vertices, triangles) = surface::every_sample(samples);
        let position = |at: &UVec2| {
            corners[0] + at.as_vec2() / (samples - 1).as_vec2() * (corners[1] - corners[0])
        };
        Self { points: vertices.iter().map(position).collect(), triangles, corners, samples }
    }

    /// The regular polygon inside the rectangle's inner circle, with one corner to the north.
    pub fn polygon(corners: [Vec2; 2], samples: UVec2, sides: u32) -> Self {
        let rings = samples.min_element() / 2;
        let centre = corners[0].midpoint(corners[1]);
        let radius = 0.5 * (corners[1] - corners[0]).min_element();
        let spoke = |side: u32| {
            Vec2::from_angle(-(side as f32) / sides as f32 * std::f32::consts::TAU)
                .rotate(Vec2::NEG_Y)
                * radius
                / rings as f32
        };
        let mut base = Self { points: Vec::new(), triangles: Vec::new(), corners, samples };
        let mut known = HashMap::new();
        let mut index = |ring: u32, around: u32| {
            let around = around % (ring * sides).max(1);
            *known.entry((ring, around)).or_insert_with(|| {
                let side = around / ring.max(1);
                let step = around % ring.max(1);
                base.points.push(
                    centre + (ring - step) as f32 * spoke(side) + step as f32 * spoke(side + 1),
                );
                base.points.len() as u32 - 1
            })
        };
        let mut triangles = Vec::new();
        for (ring, side) in (0..rings).flat_map(|ring| (0..sides).map(move |side| (ring, side))) {
            for step in 0..=ring {
                let (inner, outer) = (side * ring + step, side * (ring + 1) + step);
                triangles.push([
                    index(ring, inner),
                    index(ring + 1, outer),
                    index(ring + 1, outer + 1),
                ]);
                if step < ring {
                    triangles.push([
                        index(ring, inner),
                        index(ring + 1, outer + 1),
                        index(ring, inner + 1),
                    ]);
                }
            }
        }
        Self { triangles, ..base }
    }
}

/// A corner of a triangle's outline once the levels have cut it.
#[derive(Clone, Copy)]
struct Mark {
    at: Vec2,
    /// The terraces on either side of it; the same twice for a triangle's own corner.
    lower: usize,
    upper: usize,
}

/// The closed, terraced solid. Ground below the first of the ascending `levels` joins that terrace.
pub fn mesh(base: &Base, heights: &[f32], levels: &[f32]) -> Result<Mesh> {
    let part = |terrace: usize| {
        let color = Vec3::new(0.1, 0.25, 0.06)
            .lerp(Vec3::new(0.75, 0.62, 0.45), terrace as f32 / levels.len().max(2) as f32);
        Part { name: format!("terrace_{terrace}"), color, roughness: 1.0, triangles: Vec::new() }
    };
    let mut mesh = Mesh { parts: (0..levels.len()).map(part).collect(), ..Mesh::default() };
    let bottom = super::underside(levels[0], base.corners);
    let below = |terrace: usize| terrace.checked_sub(1).map_or(bottom, |lower| levels[lower]);
    let raised = |mark: &Mark, terrace: usize| Vec3::new(mark.at.x, levels[terrace], mark.at.y);
    let edges_of = |[a, b, c]: [u32; 3]| [[a, b], [b, c], [c, a]];
    let edges: HashSet<_> = base.triangles.iter().copied().flat_map(edges_of).collect();
    let mut outline = Vec::new();

    for triangle in &base.triangles {
        let mut ring = Vec::new();
        for [from, to] in edges_of(*triangle) {
            let marks = cut_edge(base, heights, levels, [from, to]);
            if !edges.contains(&[to, from]) {
                // The outer wall is built a terrace at a time, so that its corners meet the
                // floors'.
                for piece in marks.windows(2) {
                    let top = piece[0].upper.min(piece[1].upper);
                    for terrace in 0..=top {
                        mesh.add_wall(
                            terrace,
                            [raised(&piece[0], terrace), raised(&piece[1], terrace)],
                            below(terrace),
                        );
                    }
                    outline.push([raised(&piece[0], 0), raised(&piece[1], 0)]);
                }
            }
            ring.extend(&marks[..marks.len() - 1]);
        }
        let (lowest, highest) = ring.iter().fold((usize::MAX, 0), |(low, high), mark: &Mark| {
            (low.min(mark.lower), high.max(mark.upper))
        });
        for terrace in lowest..=highest {
            let floor: Vec<_> =
                ring.iter().filter(|mark| mark.lower == terrace || mark.upper == terrace).collect();
            mesh.add_face(
                terrace,
                &floor.iter().map(|mark| raised(mark, terrace)).collect::<Vec<_>>(),
                Vec3::Y,
            );
            for (from, to) in floor
                .iter()
                .zip(floor.iter().cycle().skip(1))
                .filter(|(from, to)| from.lower < terrace && to.lower < terrace)
            {
                mesh.add_wall(
                    terrace,
                    [raised(from, terrace), raised(to, terrace)],
                    below(terrace),
                );
            }
        }
        if mesh.positions.len() as u64 > 2 * limits::MESH_SAMPLES {
            return Err(MeshError::TooManyTerraces.into());
        }
    }
    mesh.add_underside(0, &outline, bottom);
    mesh.parts.retain(|part| !part.triangles.is_empty());
    mesh.map_uvs(base.corners, base.samples);
    Ok(mesh)
}

/// An edge's two ends and every level's crossing between them. Both triangles on an edge get the
/// same points.
fn cut_edge(base: &Base, heights: &[f32], levels: &[f32], ends: [u32; 2]) -> Vec<Mark> {
    /// Keeps a crossing off the corner, where its faces would have no area.
    const CLEARANCE: f32 = 0.002;
    let ends = ends.map(|end| end as usize);
    let descends = heights[ends[0]] > heights[ends[1]];
    let [low, high] = if descends { [ends[1], ends[0]] } else { ends };
    let corner = |point: usize| {
        let terrace = levels.partition_point(|level| *level <= heights[point]).saturating_sub(1);
        Mark { at: base.points[point], lower: terrace, upper: terrace }
    };
    let crossing = |upper: usize| {
        let fraction = (levels[upper] - heights[low]) / (heights[high] - heights[low]);
        Mark {
            at: base.points[low]
                .lerp(base.points[high], CLEARANCE + fraction * (1.0 - 2.0 * CLEARANCE)),
            lower: upper - 1,
            upper,
        }
    };
    let (first, last) = (corner(low), corner(high));
    let mut marks: Vec<_> = [first]
        .into_iter()
        .chain((first.upper + 1..=last.upper).map(crossing))
        .chain([last])
        .collect();
    if descends {
        marks.reverse();
    }
    marks
}
