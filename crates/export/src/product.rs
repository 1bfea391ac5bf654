//! The files that an export makes for each tile: the main one, and those that go alongside.

use std::path::{Path, PathBuf};

use orogen_base::error::Result;
use orogen_base::files;
use orogen_base::values::{Signal, Wire};
use orogen_formats::{Format, MeshFormat, PointFormat, RasterFormat};
use orogen_graph::plan::{Arg, Plan, Source};
use orogen_nodes::Role;

use super::companions::CompanionFiles;
use super::content::Content;
use super::weights::WeightMap;
use super::{Export, Map, MeshStyle, NormalConvention, Target, lines};
use crate::ExportError;

pub struct Product {
    /// Before a tile's suffix is added.
    pub path: PathBuf,
    pub format: Format,
    pub content: Content,
    pub fields: Vec<Arg>,
    /// To drape over a mesh.
    pub color: Option<Arg>,
    /// What it shows, for the sidecar and the manifest.
    pub name: String,
    /// The main product follows the target and `--range`. The others are plain PNGs, north row
    /// first.
    pub is_main: bool,
    /// Where that is dry it is far below the land, which a 16-bit file has no steps to spare for.
    pub is_water_level: bool,
    /// Whether it is the main product, and is a ground or a level of water.
    pub is_height: bool,
    /// Whether a scene shows it on the ground.
    pub is_ground_color: bool,
}

impl Product {
    pub fn new(
        path: PathBuf,
        format: Format,
        content: Content,
        fields: Vec<Arg>,
        name: &str,
    ) -> Self {
        Self {
            path,
            format,
            content,
            fields,
            color: None,
            name: name.into(),
            is_main: false,
            is_water_level: false,
            is_height: false,
            is_ground_color: false,
        }
    }

    pub fn is_heightmap(&self) -> bool {
        matches!(self.content, Content::Values { .. })
    }

    /// Whether it is a mesh of only the water. A plain number that is called `water_level` has no
    /// dry land to leave out.
    pub fn is_water_mesh(&self, plan: &Plan, export: &Export) -> bool {
        let is_surface = matches!(self.format, Format::Mesh(MeshFormat::Glb | MeshFormat::Obj))
            && export.mesh == MeshStyle::Regular;
        let own = self.fields[0].live();
        let is_from_water = || plan.sibling(own, Role::WaterLevel).as_ref() == Some(own);
        self.is_water_level
            && matches!(self.format, Format::Mesh(_))
            && (!self.is_main || (is_surface && is_from_water()))
    }

    pub fn has_sidecar(&self, plan: &Plan, export: &Export) -> bool {
        (self.is_heightmap() && !self.is_water_mesh(plan, export))
            || export.tiling.is_some()
            || (matches!(self.format, Format::Points(_)) && plan.georeference.is_some())
    }

    /// Its entry in the main file's sidecar, by which a program finds it.
    pub fn listing(&self) -> serde_json::Value {
        let holds = match (self.content, self.format) {
            (_, Format::Mesh(_)) => "water",
            (_, Format::GeoJson) => "lines",
            (_, Format::Points(PointFormat::Glb)) => "instances",
            (Content::Shapes, _) => "points",
            (_, Format::Raster(RasterFormat::Raw32)) => "heights",
            (Content::Values { .. }, _) => "values",
            (Content::Color, _) if self.is_ground_color => "ground_color",
            (Content::Color, _) => "color",
            (Content::Normals(_), _) => "normals",
            (Content::Weights(WeightMap::Control), _) => "control",
            (Content::Weights(WeightMap::Single(_)), _) => "layer",
            (Content::Weights(WeightMap::Four(_)) | Content::Splat, _) => "splat",
        };
        serde_json::json!({"file": files::name_of(&self.path), "holds": holds, "shows": self.name})
    }

    pub fn is_quantized(&self) -> bool {
        matches!((self.content, self.format), (Content::Values { .. }, Format::Raster(format)) if format.is_quantized())
    }
}

pub fn products(plan: &Plan, export: &Export) -> Result<Vec<Product>> {
    if export.path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(ExportError::IsFolder(export.path.clone()).into());
    }
    if let (Map::Field, Ok(field)) = (&export.map, plan.field(&export.request.source))
        && plan.signal(&field) == Signal::Layers
    {
        return weight_maps(plan, export, &field);
    }
    let main = main_product(plan, export)?;
    let mut companions = CompanionFiles::new(plan, export, main.path.clone());
    match (export.target, &export.occlusion) {
        (Some(target), _) if main.is_heightmap() => companions.for_target(target, &main)?,
        (_, Some(output)) if plan.output_names().any(|name| name == output) => {
            companions.output(output)?
        }
        _ => {}
    }
    Ok(std::iter::once(main).chain(companions.products).collect())
}

/// Layers on their own take several files, which are named after the one that was asked for.
fn weight_maps(plan: &Plan, export: &Export, field: &Arg) -> Result<Vec<Product>> {
    let default =
        if export.target == Some(Target::Godot) { RasterFormat::Exr } else { RasterFormat::Png };
    let stem = match Format::of(&export.path) {
        Err(_) => export.path.with_added_extension("png"),
        Ok(format) if format == Format::Raster(default) && export.mesh == MeshStyle::Regular => {
            export.path.clone()
        }
        Ok(_) => {
            return Err(ExportError::LayersFormat {
                path: export.path.clone(),
                extension: Format::Raster(default).extension(),
            }
            .into());
        }
    };
    let mut companions = CompanionFiles::new(plan, export, stem);
    companions.layers("", field);
    Ok(companions.products)
}

fn main_product(plan: &Plan, export: &Export) -> Result<Product> {
    let source = &export.request.source;
    let number = |source: &Source| {
        let field = plan.field(source)?;
        match plan.signal(&field) {
            Signal::Number => Ok(field),
            other => Err(ExportError::MapNeedsNumbers(other).into()),
        }
    };
    let (content, fields, name) = match &export.map {
        Map::Field => {
            let field = plan.field(source)?;
            let name = if let Source::Node(wire) = source {
                wire.to_string()
            } else {
                plan.output_name(source).unwrap_or("").into()
            };
            (
                content_of(plan, &field, if export.target == Some(Target::Godot) { 3 } else { 1 }),
                vec![field],
                name,
            )
        }
        Map::Normals(convention) => {
            let convention = convention
                .or(export.target.map(Target::normal_convention))
                .unwrap_or(NormalConvention::OpenGl);
            (Content::Normals(convention), vec![number(source)?], "normal".into())
        }
        Map::Splat(masks) if !(1..=4).contains(&masks.len()) => {
            return Err(ExportError::SplatCount.into());
        }
        Map::Splat(masks) => {
            let is_output = |name: &String| {
                plan.output_name(&Source::Output(name.clone())).is_some()
                    || plan.ports(&Wire::parse(name).node).is_none()
            };
            let source = |name: &String| {
                if is_output(name) {
                    Source::Output(name.clone())
                } else {
                    Source::Node(Wire::parse(name))
                }
            };
            (
                Content::Splat,
                masks.iter().map(|name| number(&source(name))).collect::<Result<_>>()?,
                masks.join(","),
            )
        }
    };
    if let Some(format) = shapes_format(plan, export, &fields)? {
        return Ok(Product {
            is_main: true,
            ..Product::new(export.path.clone(), format, Content::Shapes, fields, &name)
        });
    }
    let is_heightmap = matches!(content, Content::Values { .. });
    let path = match export.target {
        Some(target) if is_heightmap => path_for(target, &export.path)?,
        Some(_) if Format::of(&export.path).is_err() => export.path.with_added_extension("png"),
        _ => export.path.clone(),
    };
    let format =
        Format::of(&path).map_err(|message| ExportError::Extension(path.clone(), message))?;
    let format = match format {
        Format::Raster(RasterFormat::GeoTiff) if export.is_16_bit && is_heightmap => {
            Format::Raster(RasterFormat::GeoTiff16)
        }
        _ if export.is_16_bit
            && !matches!(format, Format::Raster(format) if format.is_quantized() && is_heightmap) =>
        {
            return Err(ExportError::NotSixteenBit(path).into());
        }
        format => format,
    };
    match format {
        Format::Raster(RasterFormat::Raw16 | RasterFormat::Raw32) | Format::Mesh(_)
            if !is_heightmap =>
        {
            Err(ExportError::NeedsImage.into())
        }
        Format::Points(_) => Err(ExportError::NoPoints { path, output: name.to_string() }.into()),
        Format::Raster(_) if export.mesh != MeshStyle::Regular => {
            Err(ExportError::NeedsMesh.into())
        }
        _ => {
            let color = if is_textured(export, format) { plan.color()? } else { None };
            Ok(Product {
                path,
                format,
                content,
                fields,
                color,
                name,
                is_main: true,
                is_ground_color: false,
                is_height: is_heightmap
                    && matches!(plan.role(source), Role::Height | Role::WaterLevel),
                is_water_level: is_heightmap && plan.role(source) == Role::WaterLevel,
            })
        }
    }
}

/// The format, if the main file is one of points or of lines.
fn shapes_format(plan: &Plan, export: &Export, fields: &[Arg]) -> Result<Option<Format>> {
    let is_plain = export.mesh == MeshStyle::Regular;
    match (plan.signal(&fields[0]), Format::of(&export.path)) {
        (Signal::Points, Ok(format @ Format::Points(_))) if is_plain => Ok(Some(format)),
        (Signal::Points, Ok(Format::Mesh(MeshFormat::Glb))) if is_plain => {
            Ok(Some(Format::Points(PointFormat::Glb)))
        }
        (Signal::Shapes, _) => Err(ExportError::Shapes.into()),
        (Signal::Points, _) => Err(ExportError::PointsFormat(export.path.clone()).into()),
        (_, Ok(Format::GeoJson)) => {
            lines::check(plan, export, fields).map(|()| Some(Format::GeoJson))
        }
        (Signal::Lines, _) => Err(ExportError::LinesFormat(export.path.clone()).into()),
        _ => Ok(None),
    }
}

/// Whether the main file is a mesh with a texture.
pub fn is_textured(export: &Export, format: Format) -> bool {
    format == Format::Mesh(MeshFormat::Glb) && !matches!(export.mesh, MeshStyle::Terraced { .. })
}

fn content_of(plan: &Plan, field: &Arg, copies: usize) -> Content {
    if plan.signal(field) == Signal::Color { Content::Color } else { Content::Values { copies } }
}

fn path_for(target: Target, path: &Path) -> Result<PathBuf> {
    let extension = files::extension(path);
    let allowed = target.extensions();
    if allowed.contains(&extension.as_str()) {
        Ok(path.to_owned())
    } else if matches!(Format::of(path), Err(_) | Ok(Format::Points(_))) {
        Ok(path.with_added_extension(allowed[0]))
    } else {
        Err(ExportError::TargetFormat { target, extension }.into())
    }
}

/// `land.png` with `_x0_y0` is `land_x0_y0.png`.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(suffix);
    path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
}
