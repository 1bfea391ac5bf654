//! The meshes that a scene's layers are drawn with. A mesh is only lines: the shader gives them
//! their places.

use std::ops::Range;

use glam::{UVec2, Vec2};
use orogen_base::grid::Window;

use super::{LitSurface, Scene};

/// The fraction of the mesh's lines that cross the zoomed-in layer.
const DETAIL_LINES: f32 = 0.62;

/// `Layer` in `frame.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct LayerUniform {
    outer: [Vec2; 2],
    own: [Vec2; 2],
    lines: [[f32; 2]; 2],
    mesh_cells: f32,
    padding: [f32; 3],
}

pub struct GroundMesh<'a> {
    pub outer: &'a LitSurface,
    pub own: Option<&'a LitSurface>,
    pub cells: u32,
    lines: [[f32; 2]; 2],
    /// The first cell that a finer ring covers, and the one after its last.
    hole: [UVec2; 2],
    /// For the north, south, west and east edge of the world: whether it reaches that, and whether
    /// the finer ring does.
    edges: [[bool; 2]; 4],
}

impl<'a> GroundMesh<'a> {
    /// From the finest out, which is also from near to far. Each has about `cells` along a side at
    /// most.
    pub fn all(scene: &'a Scene, cells: u32) -> Vec<Self> {
        if !scene.is_ringed {
            return vec![Self::drawn_together(scene, cells)];
        }
        let layers: Vec<_> = std::iter::once(&scene.whole).chain(&scene.finer).collect();
        // In samples. A ring's lines must take in those around it, and its edges lie on every 16th
        // sample of the layer around it.
        let mut strides = Vec::new();
        for layer in &layers {
            let wanted = (UVec2::from(layer.surface.window.size).max_element() - 1)
                .div_ceil(cells)
                .next_power_of_two();
            strides.push(wanted.min(16).min(strides.last().map_or(16, |outer| 2 * outer)));
        }
        let step = |index: usize| layers[index].surface.cell() * strides[index] as f32;
        let ring = |index: usize| {
            let window = layers[index].surface.window;
            let stride = strides[index];
            let line = |finer_sample: [i32; 2]| {
                UVec2::from([0, 1].map(|axis| {
                    ((finer_sample[axis] / 2 - window.first[axis]) as u32).div_ceil(stride) + 1
                }))
            };
            let hole = layers.get(index + 1).map(|finer| finer.surface.window).map_or(
                [UVec2::ZERO; 2],
                |finer| {
                    [
                        line(finer.first),
                        line([0, 1].map(|axis| finer.first[axis] + finer.size[axis] as i32 - 1)),
                    ]
                },
            );
            Self {
                outer: layers[index.saturating_sub(1)],
                own: (index > 0).then_some(layers[index]),
                // With the lip on each side.
                cells: (UVec2::from(window.size).max_element() - 1).div_ceil(stride) + 2,
                lines: [step(index).into(), step(index.saturating_sub(1)).into()],
                hole,
                edges: [0, 1, 2, 3].map(|side| {
                    [index, index + 1]
                        .map(|own| layers.get(own).is_some_and(|own| reaches(own, side)))
                }),
            }
        };
        (0..layers.len()).rev().map(ring).collect()
    }

    /// One mesh for the world, with most of its lines over any zoomed-in layer.
    fn drawn_together(scene: &'a Scene, cells: u32) -> Self {
        let detail = scene.finer.first().map_or([Vec2::ZERO; 2], |layer| layer.surface.area());
        let lines = [0, 1].map(|axis| {
            let outside = (cells as f32 * (1.0 - DETAIL_LINES)).round();
            let first = match detail[0][axis] / (scene.world_size()[axis] - detail[1][axis]) {
                ..1e-4 => 0.0,
                0.9999.. => outside,
                before => (outside * before).round().clamp(1.0, outside - 1.0),
            };
            [first, first + cells as f32 - outside]
        });
        Self {
            outer: &scene.whole,
            own: scene.finer.first(),
            cells,
            lines,
            hole: [UVec2::ZERO; 2],
            edges: [[true, false]; 4],
        }
    }

    pub fn uniform(&self) -> LayerUniform {
        let own = self.own.unwrap_or(self.outer).surface.area();
        LayerUniform {
            outer: self.outer.surface.area(),
            own,
            lines: self.lines,
            mesh_cells: self.cells as f32,
            padding: [0.0; 3],
        }
    }

    /// The runs of indices to draw: all but the hole.
    pub fn runs(&self) -> impl Iterator<Item = Range<u32>> {
        let [first, end] = self.hole;
        let cells = self.cells;
        let starts = std::iter::once(0).chain((first.y..end.y).map(move |row| row * cells + end.x));
        let ends = (first.y..end.y).map(move |row| row * cells + first.x).chain([cells * cells]);
        starts.zip(ends).map(|(start, end)| 6 * start..6 * end)
    }

    /// The runs of vertices for its part of the walls, each with its side of the world.
    pub fn walls(&self) -> impl Iterator<Item = (u32, Range<u32>)> {
        let sides = (0..).zip(self.edges).filter(|(_, [own, _])| *own);
        sides.flat_map(|(side, [_, finer])| {
            let [first, end] = self.hole.map(|line| line[side as usize / 2]);
            let lines =
                if finer { [(0, first), (end, self.cells)] } else { [(0, self.cells), (0, 0)] };
            let lines = lines.into_iter().filter(|(first, last)| first < last);
            lines.map(move |(first, last)| (side, 2 * first..2 * (last + 1)))
        })
    }
}

fn reaches(layer: &LitSurface, side: usize) -> bool {
    let Window { map, first, size } = layer.surface.window;
    let axis = 1 - side / 2;
    if side.is_multiple_of(2) {
        first[axis] == 0
    } else {
        first[axis] as u32 + size[axis] == map[axis]
    }
}
