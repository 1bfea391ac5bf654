//! One chunk's meshes, from the graph.

use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

/// Along a chunk's side.
pub const CELLS: u32 = 48;
/// With a ring around them, which gives the edge its normals and then hangs down as a skirt.
const SIDE: u32 = CELLS + 3;
/// In cells. It hides the crack beside a coarser neighbour, even on a cliff.
const SKIRT_DEPTH: f32 = 8.0;
/// sRGB, for a graph with no colour.
const BARE: [f32; 3] = [0.5, 0.48, 0.42];

/// Their positions are from the area's north-west corner.
pub struct ChunkMeshes {
    pub ground: Mesh,
    pub water: Option<Mesh>,
}

pub fn build(query: &orogen::Query, area: Rect) -> orogen::Result<ChunkMeshes> {
    let cell = area.size() / CELLS as f32;
    let slot = |at: UVec2| (at.y * SIDE + at.x) as usize;
    let lattice =
        |side: u32| (0..side * side).map(move |index| UVec2::new(index % side, index / side));
    let offset = |at: UVec2| (at.as_vec2() - 1.0) / CELLS as f32 * area.size();
    let places: Vec<[f32; 2]> = lattice(SIDE).map(|at| (area.min + offset(at)).into()).collect();
    let heights = query.heights(&places)?;
    let colors = query.colors(&places)?;
    let levels = query.water_levels(&places)?;

    let inside = |at: UVec2| at.clamp(UVec2::ONE, UVec2::splat(CELLS + 1));
    let raised = |at: UVec2, height: f32| Vec3::new(offset(at).x, height, offset(at).y);
    let position = |at: UVec2| {
        let drop = if at == inside(at) { 0.0 } else { SKIRT_DEPTH * cell.max_element() };
        raised(inside(at), heights[slot(inside(at))] - drop)
    };
    let normal = |at: UVec2| {
        let [x, z] =
            [UVec2::X, UVec2::Y].map(|step| heights[slot(at - step)] - heights[slot(at + step)]);
        Vec3::new(x / cell.x, 2.0, z / cell.y).normalize_or(Vec3::Y)
    };
    let color = |at: UVec2| {
        LinearRgba::from(Srgba::from_f32_array_no_alpha(
            colors.as_ref().map_or(BARE, |colors| colors[slot(at)]),
        ))
        .to_f32_array()
    };
    let corners = |at: UVec2| [at, at + UVec2::X, at + UVec2::Y, at + UVec2::ONE];
    let quads = lattice(SIDE - 1).map(|at| corners(at).map(|corner| slot(corner) as u16));
    let ground = mesh(
        lattice(SIDE).map(position).collect(),
        lattice(SIDE).map(inside).map(normal).collect(),
        quads,
    )
    .with_inserted_attribute(
        Mesh::ATTRIBUTE_COLOR,
        lattice(SIDE).map(inside).map(color).collect::<Vec<_>>(),
    );

    // A dry corner of a wet cell takes the level beside it, so the water runs on under the shore.
    let level = |at: UVec2| {
        let around = lattice(3).filter_map(|step| levels[slot(at + step - 1)]);
        levels[slot(at)].or(around.max_by(f32::total_cmp)).unwrap_or(0.0)
    };
    let is_wet = |at: &UVec2| levels[slot(*at)].is_some_and(|level| level > heights[slot(*at)]);
    let wet_cells = lattice(CELLS).map(|at| corners(at + 1)).filter(|cell| cell.iter().any(is_wet));
    let surface: Vec<_> = wet_cells.flatten().map(|at| raised(at, level(at))).collect();
    let normals = vec![Vec3::Y; surface.len()];
    let quads =
        (0..surface.len() as u16).step_by(4).map(|first| [0, 1, 2, 3].map(|corner| first + corner));
    Ok(ChunkMeshes { ground, water: (!surface.is_empty()).then(|| mesh(surface, normals, quads)) })
}

/// A quad's corners are north-west, north-east, south-west and south-east.
fn mesh(positions: Vec<Vec3>, normals: Vec<Vec3>, quads: impl Iterator<Item = [u16; 4]>) -> Mesh {
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals)
        .with_inserted_indices(Indices::U16(
            quads.flat_map(|[a, b, c, d]| [a, c, b, b, c, d]).collect(),
        ))
}
