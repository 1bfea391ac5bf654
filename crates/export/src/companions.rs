//! The files that go beside the main one, and their names.

use std::collections::HashSet;
use std::path::PathBuf;

use orogen_base::error::Result;
use orogen_base::names;
use orogen_base::values::{Signal, Value};
use orogen_formats::{Format, MeshFormat, PointFormat, RasterFormat};
use orogen_graph::plan::{Arg, Plan, Source};
use orogen_nodes::{DRY, Role};

use super::content::Content;
use super::product::{Product, with_suffix};
use super::weights::WeightMap;
use super::{Export, Target, lines, mesh, scene};

pub struct CompanionFiles<'a> {
    plan: &'a Plan,
    export: &'a Export,
    /// What every name starts from.
    stem: PathBuf,
    taken: HashSet<String>,
    pub products: Vec<Product>,
}

impl<'a> CompanionFiles<'a> {
    pub fn new(plan: &'a Plan, export: &'a Export, stem: PathBuf) -> Self {
        Self { plan, export, stem, taken: HashSet::new(), products: Vec::new() }
    }

    /// A name is the user's text: it must not steer the path, nor collide on a file system that
    /// ignores case.
    fn suffix(&mut self, prefix: &str, name: &str) -> String {
        let slug = Some(names::slug(name).to_lowercase())
            .filter(|slug| !slug.is_empty())
            .unwrap_or("output".into());
        let mut unique = format!("_{prefix}{slug}");
        let mut number = 1;
        while !self.taken.insert(unique.clone()) {
            number += 1;
            unique = format!("_{prefix}{slug}{number}");
        }
        unique
    }

    fn add(&mut self, suffix: &str, format: Format, content: Content, fields: &[Arg], name: &str) {
        let path = with_suffix(&self.stem, suffix).with_extension(format.extension());
        let is_water_level = matches!(content, Content::Values { .. })
            && self.plan.role(&Source::Output(name.into())) == Role::WaterLevel;
        self.products.push(Product {
            is_water_level,
            ..Product::new(path, format, content, fields.to_vec(), name)
        });
    }

    /// All that an engine needs besides `main`, its heightmap.
    pub fn for_target(&mut self, target: Target, main: &Product) -> Result<()> {
        let plan = self.plan;
        let suffix = self.suffix("", "normal");
        self.add(
            &suffix,
            Format::Raster(RasterFormat::Png),
            Content::Normals(target.normal_convention()),
            &main.fields,
            "normal",
        );
        let has_scene = scene::script_path(self.export, main).is_some();
        for name in plan
            .output_names()
            .filter(|name| Some(*name) != plan.output_name(&self.export.request.source))
        {
            self.output(name)?;
        }
        if self.export.is_whole() && lines::exist(plan, &main.fields)? {
            let suffix = self.suffix("", "lines");
            self.add(&suffix, Format::GeoJson, Content::Shapes, &main.fields, "lines");
        }
        if has_scene {
            self.for_scene(main)?;
        }
        if (has_scene || target == Target::Blender) && main.is_height && !main.is_water_level {
            self.water()?;
        }
        Ok(())
    }

    /// What Godot's script reads. A game has no reader for EXR, nor for 16 bits of PNG.
    fn for_scene(&mut self, main: &Product) -> Result<()> {
        let plan = self.plan;
        let png = Format::Raster(RasterFormat::Png);
        let suffix = self.suffix("", "heights");
        self.add(
            &suffix,
            Format::Raster(RasterFormat::Raw32),
            Content::Values { copies: 1 },
            &main.fields,
            "heights",
        );
        if let Some(color) = plan.color()? {
            let index = self
                .products
                .iter()
                .position(|product| product.fields[0] == color)
                .unwrap_or(self.products.len());
            if index == self.products.len() {
                let suffix = self.suffix("", "color");
                self.add(&suffix, png, Content::Color, &[color], "color");
            }
            self.products[index].is_ground_color = true;
        }
        if let Some(layers) =
            plan.output_for(Role::Layers).map(|source| plan.field(&source)).transpose()?
        {
            self.weights("", &layers, Some(Target::Unity));
        }
        Ok(())
    }

    /// The lakes, the rivers and the sea as a mesh, if there are any.
    fn water(&mut self) -> Result<()> {
        let level = self
            .plan
            .output_for(Role::WaterLevel)
            .map(|source| self.plan.field(&source))
            .transpose()?;
        let level = level.filter(|level| self.plan.signal(level) == Signal::Number);
        let level = level.or(self.plan.world.sea_level.map(|_| Arg::Fixed(Value::Number(DRY))));
        if let Some(level) = level.filter(|_| mesh::can_hold_a_file_of(self.export)) {
            let suffix = self.suffix("", "water");
            let format = Format::Mesh(MeshFormat::Glb);
            let path = with_suffix(&self.stem, &suffix).with_extension(format.extension());
            let water =
                Product::new(path, format, Content::Values { copies: 1 }, vec![level], "water");
            self.products.push(Product { is_water_level: true, ..water });
        }
        Ok(())
    }

    pub fn output(&mut self, name: &str) -> Result<()> {
        let fields = [self.plan.field(&Source::Output(name.into()))?];
        let signal = self.plan.signal(&fields[0]);
        if signal == Signal::Shapes {
            return Ok(());
        }
        if signal == Signal::Layers {
            let is_default = self
                .plan
                .output_for(Role::Layers)
                .is_some_and(|default| self.plan.output_name(&default) == Some(name));
            let prefix = if is_default {
                String::new()
            } else {
                format!("{}_", &self.suffix("", name)[1..])
            };
            self.layers(&prefix, &fields[0]);
            return Ok(());
        }
        let suffix = self.suffix("", name);
        if signal == Signal::Lines {
            if self.export.is_whole() {
                self.add(&suffix, Format::GeoJson, Content::Shapes, &fields, name);
            }
            return Ok(());
        }
        if signal != Signal::Points {
            let content = if signal == Signal::Color {
                Content::Color
            } else {
                Content::Values { copies: 1 }
            };
            self.add(&suffix, Format::Raster(RasterFormat::Png), content, &fields, name);
            return Ok(());
        }
        self.add(&suffix, Format::Points(PointFormat::Csv), Content::Shapes, &fields, name);
        if self.export.target == Some(Target::Blender) || scene::is_wanted(self.export) {
            self.add(&suffix, Format::Points(PointFormat::Glb), Content::Shapes, &fields, name);
        }
        Ok(())
    }

    /// A stack's weights, as the target takes them.
    pub fn layers(&mut self, prefix: &str, field: &Arg) {
        self.weights(prefix, field, self.export.target);
    }

    fn weights(&mut self, prefix: &str, field: &Arg, target: Option<Target>) {
        let plan = self.plan;
        let png = Format::Raster(RasterFormat::Png);
        let names: Vec<_> =
            plan.materials(field).iter().map(|material| material.name.as_str()).collect();
        let mut add = |part: &str, name: &str, format, map, shows: &[&str]| {
            let suffix = self.suffix(&format!("{prefix}{part}"), name);
            self.add(
                &suffix,
                format,
                Content::Weights(map),
                std::slice::from_ref(field),
                &shows.join(","),
            );
        };
        match target {
            Some(Target::Unity) => names.chunks(4).enumerate().for_each(|(index, four)| {
                add("splat_", &index.to_string(), png, WeightMap::Four(4 * index), four)
            }),
            Some(Target::Godot) => {
                add("", "control", Format::Raster(RasterFormat::Exr), WeightMap::Control, &names)
            }
            _ => names.iter().enumerate().for_each(|(index, name)| {
                add("layer_", name, png, WeightMap::Single(index), &[name])
            }),
        }
    }
}
