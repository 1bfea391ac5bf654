//! The terrain's surface as a mesh: every sample, or as few as keep within an error.

use glam::{DVec2, UVec2, Vec3};
use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_base::progress::Progress;

use super::{Mesh, Part, simplify};

/// A rectangle of a map's heights.
pub struct HeightPatch {
    /// One sample more on each side, so that normals on the edge match the neighbouring tile's.
    pub padded: Grid,
    /// Whole-map index of the first sample inside the padding.
    pub first: UVec2,
    /// Metres between samples.
    pub cell: DVec2,
}

impl HeightPatch {
    pub fn size(&self) -> UVec2 {
        UVec2::new(self.padded.width as u32 - 2, self.padded.height as u32 - 2)
    }

    pub fn height(&self, at: UVec2) -> f32 {
        self.padded.at(at.x as usize + 1, at.y as usize + 1)
    }

    /// Metres of rise per metre eastward and southward.
    pub fn slope(&self, at: UVec2) -> glam::Vec2 {
        let x = at.x as usize + 1;
        let y = at.y as usize + 1;
        let heights = &self.padded;
        glam::vec2(
            heights.at(x + 1, y) - heights.at(x - 1, y),
            heights.at(x, y + 1) - heights.at(x, y - 1),
        ) / (2.0 * self.cell).as_vec2()
    }

    pub(super) fn ground(&self, at: UVec2) -> glam::Vec2 {
        ((self.first + at).as_dvec2() * self.cell).as_vec2()
    }
}

#[derive(Clone, Copy)]
pub struct MeshOptions {
    /// The furthest that any sample may lie from the mesh, vertically. `None` keeps every sample.
    pub max_error: Option<f32>,
    /// Keeps every sample on the edge, so that tiles meet without cracks.
    pub keep_border: bool,
    /// Adds walls and an underside.
    pub solid: bool,
    /// The height of that underside, where tiles must share one. Ground that lies lower still
    /// pushes it down.
    pub shared_underside: Option<f32>,
}

pub fn mesh(patch: &HeightPatch, options: MeshOptions, progress: &Progress) -> Result<Mesh> {
    let (vertices, triangles) = match options.max_error {
        Some(max_error) => simplify::triangulate(patch, max_error, options.keep_border, progress)?,
        None => every_sample(patch.size()),
    };
    let position =
        |at: &UVec2| Vec3::new(patch.ground(*at).x, patch.height(*at), patch.ground(*at).y);
    let normal =
        |at: &UVec2| Vec3::new(-patch.slope(*at).x, 1.0, -patch.slope(*at).y).normalize_or(Vec3::Y);
    let mut mesh = Mesh {
        positions: vertices.iter().map(position).collect(),
        normals: vertices.iter().map(normal).collect(),
        uvs: Vec::new(),
        parts: vec![Part {
            name: "terrain".into(),
            color: Vec3::new(0.36, 0.33, 0.28),
            roughness: 1.0,
            triangles,
        }],
    };
    let last = patch.size() - 1;
    let corners = [patch.ground(UVec2::ZERO), patch.ground(last)];
    if options.solid {
        let on_one_side = |[a, b]: [UVec2; 2]| {
            (0..2).any(|axis| a[axis] == b[axis] && (a[axis] == 0 || a[axis] == last[axis]))
        };
        let edges =
            mesh.parts[0].triangles.iter().flat_map(|[a, b, c]| [[*a, *b], [*b, *c], [*c, *a]]);
        let outline = edges.filter(|edge| on_one_side(edge.map(|index| vertices[index as usize])));
        let outline: Vec<_> =
            outline.map(|edge| edge.map(|index| mesh.positions[index as usize])).collect();
        let bottom = match options.shared_underside {
            Some(shared) if mesh.positions.iter().all(|position| position.y > shared) => shared,
            _ => super::underside(patch.padded.range()[0], corners),
        };
        for edge in &outline {
            mesh.add_wall(0, *edge, bottom);
        }
        mesh.add_underside(0, &outline, bottom);
    }
    mesh.map_uvs(corners, patch.size());
    Ok(mesh)
}

pub fn every_sample(size: UVec2) -> (Vec<UVec2>, Vec<[u32; 3]>) {
    let samples =
        |size: UVec2| (0..size.y).flat_map(move |y| (0..size.x).map(move |x| UVec2::new(x, y)));
    let quad = |at: UVec2| {
        let (north, south) = (at.y * size.x + at.x, (at.y + 1) * size.x + at.x);
        [[north, south, north + 1], [north + 1, south, south + 1]]
    };
    (samples(size).collect(), samples(size - 1).flat_map(quad).collect())
}
