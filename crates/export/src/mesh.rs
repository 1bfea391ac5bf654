//! One window of a terrain as one mesh file.

use std::path::{Path, PathBuf};

use glam::{DVec2, IVec2, UVec2};
use image::ImageEncoder;
use orogen_base::error::{Error, Result};
use orogen_base::files::PendingFile;
use orogen_base::grid::Window;
use orogen_base::{files, grid, limits};
use orogen_formats::{Format, MATERIALS_HEADING, MeshExtras, MeshFormat, obj_materials};
use orogen_mesh::{Mesh, surface, terraced, water};
use orogen_nodes::DRY;
use orogen_runtime::evaluate::Program;

use super::content::{color_bytes, patch};
use super::{Export, Levels, MeshStyle};
use crate::MeshSettingsError;

/// Says what is wrong with the export's mesh settings for a tile of `window`.
pub fn check(export: &Export, window: Window) -> Result<()> {
    if window.samples() as u64 > limits::MESH_SAMPLES || window.size.contains(&1) {
        return Err(MeshSettingsError::Size.into());
    }
    if export.tiling.is_some_and(|tiling| !tiling.shares_edges()) {
        return Err(MeshSettingsError::SeparateEdges.into());
    }
    let ascends = |heights: &[f64]| {
        heights.is_sorted_by(|a, b| (*a as f32) < (*b as f32))
            && heights.iter().all(|height| height.abs() <= limits::MAGNITUDE)
    };
    match &export.mesh {
        MeshStyle::Simplified { max_error } if !(0.0..=limits::MAGNITUDE).contains(max_error) => {
            Err(MeshSettingsError::MaxError.into())
        }
        MeshStyle::Terraced { .. } if export.tiling.is_some() => {
            Err(MeshSettingsError::TiledTerraces.into())
        }
        MeshStyle::Terraced { sides: Some(sides), .. } if !(3..=10).contains(sides) => {
            Err(MeshSettingsError::Sides(*sides).into())
        }
        MeshStyle::Terraced { levels: Levels::Even(count), .. }
            if !(1..=limits::LIST_ITEMS).contains(&(*count as usize)) =>
        {
            Err(MeshSettingsError::TerraceCount.into())
        }
        MeshStyle::Terraced { levels: Levels::Listed(heights), .. }
            if !(1..=limits::LIST_ITEMS).contains(&heights.len()) || !ascends(heights) =>
        {
            Err(MeshSettingsError::TerraceHeights.into())
        }
        _ => Ok(()),
    }
}

/// Whether each of the export's files has few enough samples to be a mesh.
pub fn can_hold_a_file_of(export: &Export) -> bool {
    let file_side = |side: u32| {
        u64::from((side - 1).div_ceil(export.tiling.map_or(1, |tiling| tiling.per_side.max(1)))) + 1
    };
    export.request.window().is_ok_and(|whole| {
        whole.size.map(file_side).iter().product::<u64>() <= limits::MESH_SAMPLES
    })
}

/// Where the materials of the mesh at `path` go, if it keeps them apart.
fn materials_path(export: &Export, path: &Path) -> Option<PathBuf> {
    let is_obj = matches!(Format::of(path), Ok(Format::Mesh(MeshFormat::Obj)));
    (is_obj && matches!(export.mesh, MeshStyle::Terraced { .. }))
        .then(|| path.with_extension("mtl"))
}

/// That file, unless one is there that the user has made.
pub fn materials_to_write(export: &Export, path: &Path) -> Option<PathBuf> {
    let is_ours =
        |path: &Path| files::read_text(path).is_ok_and(|text| text.starts_with(MATERIALS_HEADING));
    materials_path(export, path).filter(|path| !path.exists() || is_ours(path))
}

pub struct MeshSource<'a> {
    pub heights: &'a Program<'a>,
    /// To drape over a glb.
    pub color: Option<&'a Program<'a>>,
    /// The base that the tiles of a solid share.
    pub underside: Option<f32>,
    /// Whether the heights are a level of water, whose dry land is left out.
    pub is_water: bool,
}

/// Returns the file and the range of the heights in it. Any file that belongs with it is added to
/// `companions`.
pub fn write(
    export: &Export,
    source: &MeshSource,
    format: MeshFormat,
    window: Window,
    path: &Path,
    companions: &mut Vec<PendingFile>,
) -> Result<(PendingFile, [f32; 2])> {
    let file = PendingFile::create(path)?;
    let heights = source.heights;
    let world = source.heights.task.plan.world;
    let mut extras = MeshExtras {
        color_map: None,
        south_edge: world.frame()[1] as f32,
        materials_file: materials_path(export, path).as_deref().map(files::name_of),
    };
    let samples =
        || heights.read(window.padded()).map(|values| patch(window, heights.cell(window), values));
    let mut mesh = match &export.mesh {
        _ if source.is_water => {
            water::mesh(&samples()?, DRY as f32, world.sea_level.map(|level| level as f32))
        }
        MeshStyle::Terraced { levels, sides } => terraces(heights, window, levels, *sides)?,
        style => {
            extras.color_map =
                source.color.map(|color| color_map(color, window, path)).transpose()?;
            let options = surface::MeshOptions {
                max_error: if let MeshStyle::Simplified { max_error } = style {
                    Some(*max_error as f32)
                } else {
                    None
                },
                keep_border: export.tiling.is_some(),
                solid: format == MeshFormat::Stl,
                shared_underside: source.underside,
            };
            surface::mesh(&samples()?, options, heights.progress)?
        }
    };
    if world.is_extended() {
        let corner = world.corner().as_vec2();
        mesh.positions.iter_mut().for_each(|own| *own += glam::Vec3::new(corner.x, 0.0, corner.y));
    }
    format.write(file.file(), &mesh, &extras).map_err(Error::io("write", path))?;
    let materials = materials_to_write(export, path);
    companions.extend(
        materials
            .map(|path| PendingFile::holding(&path, obj_materials(&mesh).as_bytes()))
            .transpose()?,
    );
    let facing_up = mesh.positions.iter().zip(&mesh.normals).filter(|(_, normal)| normal.y > 0.0);
    Ok((file, grid::range(&facing_up.map(|(position, _)| position.y).collect::<Vec<_>>())))
}

fn color_map(color: &Program, window: Window, path: &Path) -> Result<Vec<u8>> {
    let pixels = color_bytes(&color.read(window)?);
    let mut png = Vec::new();
    let encoded = image::codecs::png::PngEncoder::new(&mut png).write_image(
        &pixels,
        window.size[0],
        window.size[1],
        image::ExtendedColorType::Rgb8,
    );
    encoded.map(|()| png).map_err(std::io::Error::other).map_err(Error::io("write", path))
}

fn terraces(source: &Program, window: Window, levels: &Levels, sides: Option<u32>) -> Result<Mesh> {
    let first = IVec2::from(window.first).as_dvec2();
    let size = UVec2::from(window.size);
    let corners = [first, first + (size - 1).as_dvec2()]
        .map(|index| (index * DVec2::from(source.cell(window))).as_vec2());
    let base = match sides {
        Some(sides) => terraced::Base::polygon(corners, size, sides),
        None => terraced::Base::rectangle(corners, size),
    };
    let spacing = window.spacing(source.task.plan.world.size);
    let heights = source.read_spaced(bytemuck::cast_slice(&base.points), spacing)?;

    let [low, high] = grid::range(&heights);
    let mut levels: Vec<_> = match levels {
        Levels::Even(count) => {
            (0..*count).map(|step| low + (high - low) * step as f32 / *count as f32).collect()
        }
        Levels::Listed(heights) => heights.iter().map(|height| *height as f32).collect(),
    };
    levels.dedup();
    terraced::mesh(&base, &heights, &levels)
}
