//! One window of a terrain as one mesh file.

use std::path::Path;

use glam::{DVec2, IVec2, UVec2};
use image::ImageEncoder;

use super::content::{color_bytes, patch};
use super::{Export, Levels, MeshStyle};
use crate::error::{Error, Result};
use crate::evaluate::Program;
use crate::files::PendingFile;
use crate::formats::{MeshExtras, MeshFormat};
use crate::grid::Window;
use crate::mesh::{Mesh, surface, terraced};
use crate::{grid, limits};

/// Says what is wrong with the export's mesh settings for a tile of `window`.
pub fn check(export: &Export, window: Window) -> Result<()> {
    if window.samples() as u64 > limits::MESH_SAMPLES || window.size.contains(&1) {
        return Err(Error::request("a mesh has from 2×2 to 4097×4097 samples; use --tiles for more"));
    }
    if export.tiling.is_some_and(|tiling| !tiling.shared_edges) {
        return Err(Error::request("mesh tiles must share their edges, or there would be gaps between them"));
    }
    let ascends = |heights: &[f64]| {
        heights.is_sorted_by(|a, b| (*a as f32) < (*b as f32))
            && heights.iter().all(|height| height.abs() <= limits::MAGNITUDE)
    };
    match &export.mesh {
        MeshStyle::Simplified { max_error } if !(0.0..=limits::MAGNITUDE).contains(max_error) => {
            Err(Error::request("the mesh's error must be 0 m or more"))
        }
        MeshStyle::Terraced { .. } if export.tiling.is_some() => Err(Error::request("a terraced mesh cannot be tiled")),
        MeshStyle::Terraced { sides: Some(sides), .. } if !(3..=10).contains(sides) => {
            Err(Error::Request(format!("a terraced mesh has from 3 to 10 sides, not {sides}")))
        }
        MeshStyle::Terraced { levels: Levels::Even(count), .. }
            if !(1..=limits::LIST_ITEMS).contains(&(*count as usize)) =>
        {
            Err(Error::Request(format!("a mesh has from 1 to {} terraces", limits::LIST_ITEMS)))
        }
        MeshStyle::Terraced { levels: Levels::Listed(heights), .. }
            if !(1..=limits::LIST_ITEMS).contains(&heights.len()) || !ascends(heights) =>
        {
            Err(Error::Request(format!("terrace heights must ascend, and number from 1 to {}", limits::LIST_ITEMS)))
        }
        _ => Ok(()),
    }
}

/// Returns the file and the range of the heights in it. `color` is draped over a glb.
pub fn write(
    export: &Export,
    heights: &Program,
    color: Option<&Program>,
    format: MeshFormat,
    shared_underside: Option<f32>,
    window: Window,
    path: &Path,
) -> Result<(PendingFile, [f32; 2])> {
    let file = PendingFile::create(path)?;
    let max_error = match &export.mesh {
        MeshStyle::Simplified { max_error } => Some(*max_error as f32),
        _ => None,
    };
    let mut extras = MeshExtras { color_map: None, south_edge: heights.task.plan.world.size[1] as f32 };
    let mesh = if let MeshStyle::Terraced { levels, sides } = &export.mesh {
        terraces(heights, window, levels, *sides)?
    } else {
        if let Some(color) = color {
            let (pixels, mut png) = (color_bytes(&color.read(window)?), Vec::new());
            let encoded = image::codecs::png::PngEncoder::new(&mut png).write_image(
                &pixels,
                window.size[0],
                window.size[1],
                image::ExtendedColorType::Rgb8,
            );
            encoded.map_err(std::io::Error::other).map_err(Error::io("write", path))?;
            extras.color_map = Some(png);
        }
        let options = surface::MeshOptions {
            max_error,
            keep_border: export.tiling.is_some(),
            solid: format == MeshFormat::Stl,
            shared_underside,
        };
        surface::mesh(&patch(window, heights.cell(window), heights.read(window.padded())?), options, heights.progress)?
    };
    format.write(file.file(), &mesh, &extras).map_err(Error::io("write", path))?;
    let ground: Vec<_> = mesh
        .positions
        .iter()
        .zip(&mesh.normals)
        .filter(|(_, normal)| normal.y > 0.0)
        .map(|(position, _)| position.y)
        .collect();
    Ok((file, grid::range(&ground)))
}

fn terraces(source: &Program, window: Window, levels: &Levels, sides: Option<u32>) -> Result<Mesh> {
    let (first, size) = (IVec2::from(window.first).as_dvec2(), UVec2::from(window.size));
    let corners =
        [first, first + (size - 1).as_dvec2()].map(|index| (index * DVec2::from(source.cell(window))).as_vec2());
    let base = match sides {
        Some(sides) => terraced::Base::polygon(corners, sides, size.min_element() / 2),
        None => terraced::Base::rectangle(corners, size),
    };
    let heights = source.read_at(bytemuck::cast_slice(&base.points))?;

    let [low, high] = grid::range(&heights);
    let mut levels: Vec<_> = match levels {
        Levels::Even(count) => (0..*count).map(|step| low + (high - low) * step as f32 / *count as f32).collect(),
        Levels::Listed(heights) => heights.iter().map(|height| *height as f32).collect(),
    };
    levels.dedup();
    terraced::mesh(&base, &heights, &levels)
}
