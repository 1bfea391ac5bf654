//! The surface of lakes, rivers and the sea. It runs on under the shore, where the ground hides it.

use std::collections::HashMap;

use glam::{UVec2, Vec3};
use orogen_base::extremes::greater;

use super::surface::HeightPatch;
use super::{Mesh, Part};

/// `levels` are at or below `dry` where there is no water. The mesh is empty if there is none at
/// all.
pub fn mesh(levels: &HeightPatch, dry: f32, sea_level: Option<f32>) -> Mesh {
    let last = levels.size() - 1;
    let floor = sea_level.map_or(dry, |sea| sea.max(dry));
    // A dry corner of a wet cell takes the level beside it.
    let level = |at: UVec2| {
        let around = (0..9)
            .map(|step| levels.padded.at((at.x + step % 3) as usize, (at.y + step / 3) as usize));
        Some(levels.height(at))
            .filter(|own| *own > dry)
            .unwrap_or_else(|| around.fold(dry, greater))
    };
    let mut mesh = Mesh::default();
    let mut known = HashMap::new();
    let mut triangles = Vec::new();
    let mut add = |corners: [UVec2; 4], heights: [f32; 4]| {
        let [north_west, north_east, south_west, south_east] = std::array::from_fn(|index| {
            let position = levels.ground(corners[index]);
            let height = heights[index];
            *known.entry((corners[index], height.to_bits())).or_insert_with(|| {
                mesh.positions.push(Vec3::new(position.x, height, position.y));
                mesh.positions.len() as u32 - 1
            })
        });
        triangles
            .extend([[north_west, south_west, north_east], [north_east, south_west, south_east]]);
    };
    let corners = |from: UVec2, to: UVec2| [from, to.with_y(from.y), to.with_x(from.x), to];
    for y in 0..last.y {
        let cell = |x: u32| corners(UVec2::new(x, y), UVec2::new(x + 1, y + 1));
        let wet =
            (0..last.x).filter(|x| cell(*x).iter().any(|corner| levels.height(*corner) > floor));
        let wet: Vec<_> = wet.map(|x| (x, cell(x).map(level))).collect();
        // A row of level cells is one rectangle.
        for run in wet.chunk_by(|(x, own), (next_x, next)| {
            x + 1 == *next_x && own.iter().chain(next).all(|height| *height == own[0])
        }) {
            let (x, heights) = run[0];
            add(corners(UVec2::new(x, y), UVec2::new(x + run.len() as u32, y + 1)), heights);
        }
    }
    if let Some(sea) = sea_level {
        add(corners(UVec2::ZERO, last), [sea; 4]);
    }
    mesh.normals = vec![Vec3::Y; mesh.positions.len()];
    mesh.map_uvs([levels.ground(UVec2::ZERO), levels.ground(last)], levels.size());
    mesh.parts.push(Part {
        name: "water".into(),
        color: Vec3::new(0.02, 0.07, 0.09),
        roughness: 0.05,
        triangles,
    });
    mesh
}
