//! Triangle meshes of a terrain. Metres; x east, y up, z south, from the world's north-west corner.

mod simplify;
pub mod stand_in;
pub mod surface;
pub mod terraced;
pub mod water;

use glam::{UVec2, Vec2, Vec3};
use orogen_base::error::Refusal;
pub use stand_in::Model;

#[derive(Debug, thiserror::Error)]
enum MeshError {
    #[error("the terraced mesh is too large; use a smaller size or fewer terraces")]
    TooManyTerraces,
    #[error("{0}")]
    Triangulation(spade::InsertionError),
}

impl Refusal for MeshError {}

/// Where one thing stands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
#[derive(bytemuck::Pod, bytemuck::Zeroable)]
pub struct Instance {
    pub position: Vec2,
    pub height: f32,
    /// Degrees, clockwise on the map.
    pub angle: f32,
    pub scale: f32,
    /// An index into the kinds of its set.
    pub kind: u32,
}

#[derive(Default)]
pub struct Mesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// (0, 0) is the north-west corner of an image with a texel for each sample.
    pub uvs: Vec<Vec2>,
    pub parts: Vec<Part>,
}

/// Triangles that share a material. They wind counter-clockwise seen from outside.
pub struct Part {
    pub name: String,
    /// Linear RGB.
    pub color: Vec3,
    pub roughness: f32,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub fn name(&self) -> &str {
        if let [only] = &self.parts[..] { &only.name } else { "terrain" }
    }

    /// Adds a flat convex face with hard edges, as a fan from its first corner.
    fn add_face(&mut self, part: usize, corners: &[Vec3], normal: Vec3) {
        let first = self.positions.len() as u32;
        self.positions.extend(corners);
        self.normals.extend(corners.iter().map(|_| normal));
        self.parts[part].triangles.extend(
            (2..corners.len() as u32).map(|corner| [first, first + corner - 1, first + corner]),
        );
    }

    /// Adds a wall from the edge `from`–`to` down to `bottom`. It faces right of that edge, seen
    /// from above.
    fn add_wall(&mut self, part: usize, [from, to]: [Vec3; 2], bottom: f32) {
        let normal = (to - from).cross(Vec3::Y).try_normalize().unwrap_or(Vec3::X);
        self.add_face(part, &[from, from.with_y(bottom), to.with_y(bottom), to], normal);
    }

    /// Adds the underside below a convex outline, given as edges that run counter-clockwise seen
    /// from above.
    fn add_underside(&mut self, part: usize, outline: &[[Vec3; 2]], bottom: f32) {
        let centre = (outline.iter().map(|edge| edge[0].as_dvec3()).sum::<glam::DVec3>()
            / outline.len() as f64)
            .as_vec3();
        for [from, to] in outline {
            self.add_face(
                part,
                &[centre, *to, *from].map(|corner| corner.with_y(bottom)),
                Vec3::NEG_Y,
            );
        }
    }

    /// Projects the UVs from above. Each of the `samples` between two corners lands on the middle
    /// of its texel.
    fn map_uvs(&mut self, [north_west, south_east]: [Vec2; 2], samples: UVec2) {
        let cells = (samples - 1).as_vec2();
        let texels = samples.as_vec2();
        let uv = |position: &Vec3| {
            ((Vec2::new(position.x, position.z) - north_west) / (south_east - north_west) * cells
                + 0.5)
                / texels
        };
        self.uvs = self.positions.iter().map(uv).collect();
    }
}

/// The height of a solid's underside: a little below its lowest ground.
pub fn underside(lowest: f32, [north_west, south_east]: [Vec2; 2]) -> f32 {
    lowest - (0.01 * (south_east - north_west).max_element()).max(1e-3 * lowest.abs())
}
