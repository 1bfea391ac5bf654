//! Writes one product, for any tile: its file, and what goes beside it.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, Vec2};
use serde_json::json;

use super::content::{Content, Encoder};
use super::product::Product;
use super::raster::Stream;
use super::sidecar::{Sidecar, has_unreal_size, json_file, unreal_size_path};
use super::target::Footprint;
use super::weights::{WeightMap, WeightSpool};
use super::{Export, Target, lines, mesh, points, tiles};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::evaluate::{Evaluator, PointSet, Program};
use crate::files::{self, PendingFile};
use crate::formats::{Format, MeshFormat, RasterFormat, Rows, Shape, SidecarPlace, sidecar_path};
use crate::grid::Window;
use crate::nodes::{DRY, Role};
use crate::plan::{Plan, Source};
use crate::progress::Progress;
use crate::values::Georeference;

/// Called with the share of one file that is done; an error stops the work.
pub type Report<'a> = &'a (dyn Fn(f32) -> Result<()> + Sync);

pub struct Writer<'a> {
    plan: &'a Plan,
    export: &'a Export,
    pub product: &'a Product,
    program: Program<'a>,
    /// To drape over a mesh.
    color: Option<Program<'a>>,
    /// What 0 and 65535 stand for, where that is known before the file is evaluated.
    pub range: Option<[f64; 2]>,
    /// The base that the tiles of a solid stand on.
    underside: Option<f32>,
    points: Option<PointSet<'a>>,
    /// Shared by the writers of one stack.
    pub weights: Arc<WeightSpool>,
}

struct Written {
    file: PendingFile,
    /// The least and greatest value.
    seen: [f32; 2],
    /// For a 16-bit file, what 0 and 65535 stand for; otherwise the same as `seen`.
    range: [f64; 2],
    clipped_samples: u64,
}

/// The files of one product for one tile, which have yet to be committed.
pub struct Finished {
    pub files: Vec<PendingFile>,
    pub sidecar: Sidecar,
    /// The least and greatest value.
    pub seen: [f32; 2],
}

impl<'a> Writer<'a> {
    pub fn new(evaluator: &'a Evaluator, plan: &'a Plan, export: &'a Export, product: &'a Product) -> Result<Self> {
        let progress = &export.request.progress;
        let range = match export.range {
            _ if !product.is_quantized() => None,
            Some(range) if product.is_main => Some(range),
            _ if product.is_water_level => Some(water_range(evaluator, plan, product, progress)?),
            _ if export.tiling.is_some() => {
                let probed = tiles::probed_range(evaluator, plan, &product.fields[0], progress)?;
                Some(mask_range(product, probed).unwrap_or(tiles::with_margin(probed)))
            }
            _ => None,
        };
        let mut underside = None;
        if export.tiling.is_some() && product.format == Format::Mesh(MeshFormat::Stl) {
            let [lowest, _] = tiles::with_margin(tiles::probed_range(evaluator, plan, &product.fields[0], progress)?);
            underside =
                Some(crate::mesh::underside(lowest as f32, [Vec2::ZERO, DVec2::from(plan.world.size).as_vec2()]));
        }
        let program = evaluator.program(plan, &product.fields, progress)?;
        let color = product
            .color
            .as_ref()
            .map(|color| evaluator.program(plan, std::slice::from_ref(color), progress))
            .transpose()?;
        let points = matches!(product.format, Format::Points(_))
            .then(|| PointSet::new(evaluator, plan, &product.fields[0], progress))
            .transpose()?;
        Ok(Self { plan, export, product, program, color, range, underside, points, weights: Arc::default() })
    }

    /// A digest of all that decides a tile's contents.
    pub fn recipe(&self, window: Window) -> String {
        let Self { product, export, .. } = self;
        let settings = (
            window,
            &self.plan.place,
            self.range,
            self.underside,
            product.content,
            product.format,
            export.target.map(|target| (target, materials(self.plan))),
            &export.mesh,
            self.points.as_ref().map(|_| points::area(export, &self.plan.world, window).ok()),
        );
        let fields = product.color.iter().chain(&product.fields);
        fields
            .fold(Digest::of(format!("{settings:?}").as_bytes()), |digest, field| digest.and(self.plan.digest(field)))
            .of_this_build()
            .to_string()
    }

    /// `recipe` is for a tile.
    pub fn write(&self, window: Window, path: &Path, recipe: Option<String>, report: Report) -> Result<Finished> {
        let (product, world) = (self.product, self.plan.world);
        let is_heightmap = product.is_heightmap();
        let target = if product.is_main && is_heightmap { self.export.target } else { None };
        let south_row_first = target == Some(Target::Unity);
        let mut point_count = None;
        let Written { file, seen, range, clipped_samples } = match product.format {
            Format::Points(format) => {
                let set = self.points.as_ref().ok_or_else(|| Error::Internal("points were not made ready".into()))?;
                let (file, seen, count) =
                    points::write(self.plan, set, points::area(self.export, &world, window)?, format, path, report)?;
                point_count = Some(count);
                Written { file, seen, range: seen.map(f64::from), clipped_samples: 0 }
            }
            Format::Raster(format) if let Content::Weights(map) = product.content => {
                self.write_weights(format, map, window, path, report)?
            }
            Format::Mesh(format) => {
                let (file, seen) =
                    mesh::write(self.export, &self.program, self.color.as_ref(), format, self.underside, window, path)?;
                Written { file, seen, range: seen.map(f64::from), clipped_samples: 0 }
            }
            Format::GeoJson => {
                let (rivers, seen) = lines::collection(&self.program.task);
                Written {
                    file: PendingFile::holding(path, rivers.to_string().as_bytes())?,
                    seen,
                    range: seen.map(f64::from),
                    clipped_samples: 0,
                }
            }
            Format::Raster(format) => self.write_raster(format, window, path, south_row_first, report)?,
        };

        let cell = window.cell(world.size);
        let placement =
            Footprint { samples: window.size, corner: window.corner(world.size), cell, world: world.size, range };
        let settings = target.iter().flat_map(|target| target.settings(product.format, &placement));
        let checksum = match recipe {
            Some(_) => Some(files::digest_of(file.file()).map_err(Error::io("write", path))?.to_string()),
            None => None,
        };
        let sidecar = Sidecar {
            min: is_heightmap.then_some(range[0]),
            max: is_heightmap.then_some(range[1]),
            world_size: world.size,
            width: window.size[0],
            height: window.size[1],
            cell_size: cell,
            map_size: window.map,
            first_sample: window.first,
            south_row_first,
            shows: product.name.clone(),
            seed: world.seed,
            clipped_samples,
            target: target.map(|target| target.name().to_lowercase()),
            settings: settings.map(|(name, value)| (name.to_owned(), value)).collect(),
            points: point_count,
            place: self.plan.place.as_ref().map(|place| place_of(place, window)),
            layers: if target.is_some() { materials(self.plan) } else { Vec::new() },
            checksum,
            recipe,
        };
        let mut files = vec![file];
        // What lies beside an earlier file of this name would now be wrong, so it is written again.
        if is_heightmap
            || sidecar.recipe.is_some()
            || (point_count.is_some() && sidecar.place.is_some())
            || sidecar_path(path).is_file()
        {
            files.push(json_file(&sidecar_path(path), &sidecar)?);
        }
        if product.format == Format::Raster(RasterFormat::Raw16)
            && (target == Some(Target::Unreal) || has_unreal_size(path))
        {
            // Unreal reads a raw file's size from STEM.json, and spells the key so.
            files.push(json_file(
                &unreal_size_path(path),
                &json!({"width": window.size[0], "height": window.size[1], "bbp": 16}),
            )?);
        }
        Ok(Finished { files, sidecar, seen })
    }

    fn shape(&self, format: RasterFormat, window: Window) -> Shape<'_> {
        let (content, place) = (self.product.content, self.plan.place.as_ref());
        let SidecarPlace { origin, cell, .. } = place_of(&self.plan.frame(), window);
        Shape {
            size: window.size,
            channels: content.channels(),
            sample: content.sample_type(format),
            origin,
            cell,
            crs: place.and_then(|place| place.crs.as_ref()),
            height_unit: place.filter(|_| self.product.is_height).map(Georeference::height_unit),
            range: [0.0; 2],
        }
    }

    fn write_weights(
        &self,
        format: RasterFormat,
        map: WeightMap,
        window: Window,
        path: &Path,
        report: Report,
    ) -> Result<Written> {
        let (file, count, mut failure) = (PendingFile::create(path)?, self.program.channels(), None);
        self.weights.fill(&self.program, window, path, report)?;
        let mut is_empty = matches!(map, WeightMap::Single(_));
        let rows = window.bands(window.band_rows(count)).map_while(|band| {
            self.weights
                .read(band, count)
                .map(|weights| map.rows(&weights, count))
                .map_err(|error| failure = Some(error))
                .ok()
        });
        let mut rows = rows
            .inspect(|rows| is_empty &= matches!(rows, Rows::U8(weights) if weights.iter().all(|weight| *weight == 0)));
        let written = format.write(file.file(), self.shape(format, window), &mut rows);
        failure.map_or(written, Err).map_err(Error::io("write", path))?;
        Ok(Written { file, seen: [0.0, f32::from(!is_empty)], range: [0.0, 1.0], clipped_samples: 0 })
    }

    fn write_raster(
        &self,
        format: RasterFormat,
        window: Window,
        path: &Path,
        south_first: bool,
        report: Report,
    ) -> Result<Written> {
        let (content, shape @ Shape { sample, .. }, cell) =
            (self.product.content, self.shape(format, window), self.program.cell(window));
        let mut bands: Vec<_> = window.bands(window.band_rows(self.program.channels())).collect();
        if south_first {
            bands.reverse();
        }
        // Dry land is no fault, so it is raised to the bottom of the range rather than counted as clipped.
        let bottom = self.range.filter(|_| self.product.is_water_level).map(|[min, _]| (min as f32).next_up());
        let evaluate = |band| {
            let mut values = self.program.read(content.evaluated(band))?;
            if let Some(bottom) = bottom {
                values.iter_mut().filter(|level| f64::from(**level) <= DRY).for_each(|level| *level = bottom);
            }
            Ok(values)
        };
        let stream = Stream { path, format, shape, bands, south_first, evaluate: &evaluate, report };

        let own_range = |seen: [f32; 2]| {
            // An engine cannot scale a terrain to no height at all.
            let flat = seen[0] == seen[1] && self.export.target.is_some();
            mask_range(self.product, seen).unwrap_or([f64::from(seen[0]), f64::from(seen[1]) + f64::from(flat)])
        };
        let needs_range = self.product.is_quantized() && self.range.is_none();
        let mut encoder = Encoder { content, sample, cell, range: self.range.unwrap_or([0.0; 2]), clipped: 0 };
        let (file, seen) = stream.write(&mut encoder, needs_range.then_some(&own_range))?;
        let range = if self.product.is_quantized() { encoder.range } else { seen.map(f64::from) };
        Ok(Written { file, seen, range, clipped_samples: encoder.clipped })
    }
}

fn place_of(whole: &Georeference, window: Window) -> SidecarPlace {
    let cell = whole.cell(window.map.map(|side| side as usize));
    let origin = whole.origin + glam::IVec2::from(window.first).as_dvec2() * cell * glam::dvec2(1.0, -1.0);
    SidecarPlace { crs: whole.crs.as_ref().map(ToString::to_string), origin: origin.into(), cell: cell.into() }
}

fn materials(plan: &Plan) -> Vec<serde_json::Value> {
    let field = plan.output_for(Role::Layers).and_then(|source| plan.field(&source).ok());
    let stack = field.iter().flat_map(|field| plan.materials(field));
    stack.map(|material| json!({"name": material.name, "color": material.color.to_string()})).collect()
}

/// A mask that goes alongside keeps its meaning: 0 is black and 1 is white.
fn mask_range(product: &Product, [low, high]: [f32; 2]) -> Option<[f64; 2]> {
    (!product.is_main && low >= 0.0 && high <= 1.0).then_some([0.0, 1.0])
}

/// From below the lowest ground to above the highest, so that the bottom of the range is dry everywhere.
fn water_range(evaluator: &Evaluator, plan: &Plan, product: &Product, progress: &Progress) -> Result<[f64; 2]> {
    let own_ground = product.fields[0].link().and_then(|link| plan.sibling(link, Role::Height));
    let ground = if plan.role(&Source::Main) == Role::Height { Some(plan.field(&Source::Main)?) } else { own_ground };
    let [low, high] = tiles::probed_range(evaluator, plan, ground.as_ref().unwrap_or(&product.fields[0]), progress)?;
    Ok(tiles::with_margin([low, plan.world.sea_level.map_or(high, |sea| high.max(sea as f32))]))
}
