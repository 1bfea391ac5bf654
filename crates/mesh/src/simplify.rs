//! Greedy Delaunay insertion (Garland and Heckbert 1995), a round at a time.

use std::collections::HashSet;

use glam::{I64Vec2, UVec2};
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use rayon::prelude::*;
use spade::{DelaunayTriangulation, Point2, Triangulation};

use super::MeshError;
use super::surface::HeightPatch;

/// Samples and triangles such that no sample of the patch is more than `max_error` off the mesh.
pub fn triangulate(
    patch: &HeightPatch,
    max_error: f32,
    keep_border: bool,
    progress: &Progress,
) -> Result<(Vec<UVec2>, Vec<[u32; 3]>)> {
    let last = patch.size() - 1;
    let step = if keep_border { UVec2::ONE } else { last };
    let across = (0..=last.x)
        .step_by(step.x as usize)
        .flat_map(|x| [UVec2::new(x, 0), UVec2::new(x, last.y)]);
    let down = (0..=last.y)
        .step_by(step.y as usize)
        .flat_map(|y| [UVec2::new(0, y), UVec2::new(last.x, y)]);
    let mut additions: Vec<_> = across.chain(down).collect();

    let mut delaunay = DelaunayTriangulation::<Point2<f64>>::new();
    let mut close_enough = HashSet::new();
    loop {
        // Each insertion starts its search at the one before, so near ones go together.
        additions.sort_unstable_by_key(|at| (at.y / 32, at.x, at.y));
        for at in additions {
            delaunay
                .insert(Point2::new(at.x.into(), at.y.into()))
                .map_err(MeshError::Triangulation)?;
        }
        let vertices: Vec<_> = delaunay
            .vertices()
            .map(|vertex| UVec2::new(vertex.position().x as u32, vertex.position().y as u32))
            .collect();
        // Counter-clockwise with y up the page is clockwise seen from above, so two corners swap.
        let triangles = delaunay
            .inner_faces()
            .map(|face| face.vertices().map(|vertex| vertex.fix().index() as u32));
        let triangles: Vec<_> = triangles.map(|[a, b, c]| [a, c, b]).collect();

        let unchecked = triangles.par_iter().filter(|triangle| !close_enough.contains(*triangle));
        let worst = |triangle: &[u32; 3]| {
            (
                *triangle,
                worst_sample(patch, triangle.map(|index| vertices[index as usize]), max_error),
            )
        };
        let checked: Vec<_> = unchecked.map(worst).collect();
        close_enough.extend(
            checked.iter().filter(|(_, worst)| worst.is_none()).map(|(triangle, _)| *triangle),
        );
        additions = checked.into_iter().filter_map(|(_, worst)| worst).collect();
        if additions.is_empty() {
            return Ok((vertices, triangles));
        }
        progress.report("Simplifying", 1.0 - additions.len() as f32 / triangles.len() as f32)?;
    }
}

/// The sample under the triangle that is furthest from it, if that is further than `max_error`.
fn worst_sample(patch: &HeightPatch, corners: [UVec2; 3], max_error: f32) -> Option<UVec2> {
    let [a, b, c] = corners.map(|corner| corner.as_i64vec2());
    let heights = corners.map(|corner| f64::from(patch.height(corner)));
    let area = (b - a).perp_dot(c - a);
    let mut worst = (f64::from(max_error), None);
    for y in a.y.min(b.y).min(c.y)..=a.y.max(b.y).max(c.y) {
        for x in a.x.min(b.x).min(c.x)..=a.x.max(b.x).max(c.x) {
            let at = I64Vec2::new(x, y);
            let weights = [(b, c), (c, a), (a, b)].map(|(from, to)| (from - at).perp_dot(to - at));
            if weights.iter().all(|weight| weight * area.signum() >= 0) && !weights.contains(&area)
            {
                let on_mesh =
                    (0..3).map(|corner| weights[corner] as f64 * heights[corner]).sum::<f64>()
                        / area as f64;
                let error = (on_mesh - f64::from(patch.height(at.as_uvec2()))).abs();
                if error > worst.0 {
                    worst = (error, Some(at.as_uvec2()));
                }
            }
        }
    }
    worst.1
}
