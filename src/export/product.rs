//! The files that an export makes for each tile: the main one, and those that go alongside.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::content::Content;
use super::{Export, Map, MeshStyle, NormalConvention, Target};

use crate::error::{Error, Result};
use crate::formats::{Format, MeshFormat, RasterFormat};
use crate::nodes::Role;
use crate::plan::{Arg, Plan, Source};
use crate::values::{Signal, Wire};
use crate::{files, names};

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
    /// The main product follows the target and `--range`. The others are plain PNGs, north row first.
    pub is_main: bool,
    /// Where that is dry it is far below the land, which a 16-bit file has no steps to spare for.
    pub is_water_level: bool,
}

impl Product {
    pub fn is_heightmap(&self) -> bool {
        matches!(self.content, Content::Values { .. }) && self.format != Format::GeoJson
    }

    pub fn is_quantized(&self) -> bool {
        matches!((self.content, self.format), (Content::Values { .. }, Format::Raster(format)) if format.is_quantized())
    }
}

pub fn products(plan: &Plan, export: &Export) -> Result<Vec<Product>> {
    let main = main_product(plan, export)?;
    let mut products = Vec::new();
    if let (Some(target), Content::Values { .. }) = (export.target, main.content) {
        let mut taken = HashSet::new();
        let mut alongside = |name: &str, content, fields| {
            // An output's name is the user's text: it must not steer the path, nor collide on a file system that ignores case.
            let slug =
                Some(names::slug(name).to_lowercase()).filter(|slug| !slug.is_empty()).unwrap_or("output".into());
            let (mut unique, mut number) = (slug.clone(), 1);
            while !taken.insert(unique.clone()) {
                number += 1;
                unique = format!("{slug}{number}");
            }
            let path = with_suffix(&main.path, &format!("_{unique}")).with_extension("png");
            products.push(Product {
                path,
                format: Format::Raster(RasterFormat::Png),
                content,
                fields,
                color: None,
                name: name.into(),
                is_main: false,
                is_water_level: content != Content::Normals(target.normal_convention())
                    && plan.role(&Source::Output(name.into())) == Role::WaterLevel,
            });
        };
        alongside("normal", Content::Normals(target.normal_convention()), main.fields.clone());
        for name in plan.output_names().filter(|name| Some(*name) != plan.output_name(&export.request.source)) {
            let field = plan.field(&Source::Output(name.into()))?;
            alongside(name, content_of(plan, &field, 1), vec![field]);
        }
    }
    products.insert(0, main);
    Ok(products)
}

fn main_product(plan: &Plan, export: &Export) -> Result<Product> {
    if export.path.to_string_lossy().ends_with(std::path::is_separator) {
        let example = export.path.join("land.png");
        return Err(Error::Request(format!(
            "{} is a folder; name a file, such as {}",
            export.path.display(),
            example.display()
        )));
    }
    let source = &export.request.source;
    let number = |source: &Source| {
        let field = plan.field(source)?;
        if plan.signal(&field) == Signal::Color {
            Err(Error::Request("normal and splat maps are made from numbers, not from a colour".into()))
        } else {
            Ok(field)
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
            (content_of(plan, &field, if export.target == Some(Target::Godot) { 3 } else { 1 }), vec![field], name)
        }
        Map::Normals(convention) => {
            let convention =
                convention.or(export.target.map(Target::normal_convention)).unwrap_or(NormalConvention::OpenGl);
            (Content::Normals(convention), vec![number(source)?], "normal".into())
        }
        Map::Splat(masks) if !(1..=4).contains(&masks.len()) => {
            return Err(Error::Request("a splat map takes from one to four masks".into()));
        }
        Map::Splat(masks) => {
            let is_output = |name: &String| {
                plan.output_name(&Source::Output(name.clone())).is_some()
                    || plan.ports(&Wire::parse(name).node).is_none()
            };
            let source = |name: &String| {
                if is_output(name) { Source::Output(name.clone()) } else { Source::Node(Wire::parse(name)) }
            };
            (Content::Splat, masks.iter().map(|name| number(&source(name))).collect::<Result<_>>()?, masks.join(","))
        }
    };
    if let Ok(format @ Format::GeoJson) = Format::of(&export.path) {
        super::rivers::check(plan, export, &fields)?;
        return Ok(Product {
            path: export.path.clone(),
            format,
            content,
            fields,
            color: None,
            name,
            is_main: true,
            is_water_level: false,
        });
    }
    let is_heightmap = matches!(content, Content::Values { .. });
    let path = match export.target {
        Some(target) if is_heightmap => path_for(target, &export.path)?,
        Some(_) if Format::of(&export.path).is_err() => export.path.with_added_extension("png"),
        _ => export.path.clone(),
    };
    let format = Format::of(&path).map_err(|message| Error::Request(format!("{}: {message}", path.display())))?;
    match format {
        Format::Raster(RasterFormat::Raw16 | RasterFormat::Raw32) | Format::Mesh(_) if !is_heightmap => {
            Err(Error::Request("a colour, normal or splat map needs a png, exr or tif file".into()))
        }
        Format::Raster(_) if export.mesh != MeshStyle::Regular => {
            Err(Error::Request("simplifying and terracing need a mesh file: glb, obj or stl".into()))
        }
        _ => {
            let color = match color_source(plan, export, format) {
                Some(source) => Some(plan.field(&source)?).filter(|color| plan.signal(color) == Signal::Color),
                None => None,
            };
            Ok(Product {
                path,
                format,
                content,
                fields,
                color,
                name,
                is_main: true,
                is_water_level: is_heightmap && plan.role(source) == Role::WaterLevel,
            })
        }
    }
}

/// The output that is draped over the main file, if that is a mesh with a texture.
pub fn color_source(plan: &Plan, export: &Export, format: Format) -> Option<Source> {
    let is_textured = format == Format::Mesh(MeshFormat::Glb) && !matches!(export.mesh, MeshStyle::Terraced { .. });
    if is_textured { plan.output_for(Role::Color) } else { None }
}

fn content_of(plan: &Plan, field: &Arg, copies: usize) -> Content {
    if plan.signal(field) == Signal::Color { Content::Color } else { Content::Values { copies } }
}

fn path_for(target: Target, path: &Path) -> Result<PathBuf> {
    let (extension, allowed) = (files::extension(path), target.extensions());
    if allowed.contains(&extension.as_str()) {
        Ok(path.to_owned())
    } else if Format::of(path).is_err() {
        Ok(path.with_added_extension(allowed[0]))
    } else {
        Err(Error::Request(format!(
            "{} takes a heightmap as .{}, not .{extension}",
            target.name(),
            allowed.join(" or .")
        )))
    }
}

/// `land.png` with `_x0_y0` is `land_x0_y0.png`.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(suffix);
    path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
}
