//! Writes one product, for any tile: its file, and what goes beside it.

use std::path::Path;
use std::sync::Mutex;

use glam::{DVec2, Vec2};
use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::files::PendingFile;
use orogen_base::grid::Window;
use orogen_base::values::Georeference;
use orogen_base::{files, grid};
use orogen_formats::{
    Format, MeshFormat, PointFormat, RasterFormat, Rows, Shape, SidecarPlace, sidecar_path,
};
use orogen_graph::plan::{Arg, Plan, Source};
use orogen_nodes::Role;
use orogen_runtime::evaluate::{Evaluator, PointSet, Program, Task};
use serde_json::json;

use super::content::{Content, Encoder};
use super::ownership::Descriptor;
use super::pass::BandReceiver;
use super::product::Product;
use super::raster::Stream;
use super::sidecar::{Sidecar, by_name, has_unreal_size, json_file, unreal_size_path};
use super::target::Footprint;
use super::unchanged::EarlierRange;
use super::weights::WeightMap;
use super::{Export, Target, lines, mesh, points, raster, tiles};

/// Called with the fraction of one file that is done; an error stops the work.
pub type Report<'a> = &'a (dyn Fn(f32) -> Result<()> + Sync);

pub struct Writer<'a> {
    plan: &'a Plan,
    export: &'a Export,
    pub product: &'a Product,
    /// All of the export's.
    products: &'a [Product],
    source: ProductSource<'a>,
    /// What 0 and 65535 stand for, where that is known before the file is evaluated.
    pub range: Option<[f64; 2]>,
    /// The base that the tiles of a solid stand on.
    underside: Option<f32>,
    method: Digest,
    pub device: String,
}

/// What a product is made from.
enum ProductSource<'a> {
    /// A pass. `ground` gives a level of water its range, if that is not known before.
    Image {
        format: RasterFormat,
        ground: Option<Arg>,
    },
    Mesh {
        format: MeshFormat,
        heights: Program<'a>,
        color: Option<Box<Program<'a>>>,
    },
    Points(PointFormat, Box<PointSet<'a>>),
    Lines(&'a Evaluator, Task<'a>),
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
    pub fn new(
        evaluator: &'a Evaluator,
        plan: &'a Plan,
        export: &'a Export,
        product: &'a Product,
        products: &'a [Product],
        earlier: EarlierRange,
    ) -> Result<Self> {
        let progress = &export.request.progress;
        let range = match export.range {
            _ if !product.is_quantized() => None,
            Some(range) if product.is_main => Some(range),
            _ if product.is_water_level && export.is_whole() => None,
            _ if let Some(range) = earlier.trusted() => Some(range),
            _ if product.is_water_level => {
                let probed =
                    tiles::probed_range(evaluator, plan, &ground_under(plan, product)?, progress)?;
                Some(earlier.or(water_range(plan, probed), with_the_sea(plan, probed)))
            }
            _ if export.tiling.is_some() => {
                let probed = tiles::probed_range(evaluator, plan, &product.fields[0], progress)?;
                Some(
                    mask_range(product, probed)
                        .unwrap_or(earlier.or(tiles::with_margin(probed), probed)),
                )
            }
            _ => None,
        };
        let mut underside = None;
        if export.tiling.is_some() && product.format == Format::Mesh(MeshFormat::Stl) {
            let [lowest, _] = tiles::with_margin(tiles::probed_range(
                evaluator,
                plan,
                &product.fields[0],
                progress,
            )?);
            underside = Some(orogen_mesh::underside(
                lowest as f32,
                [Vec2::ZERO, DVec2::from(plan.world.size).as_vec2()],
            ));
        }
        let program = |field| evaluator.program(plan, std::slice::from_ref(field), progress);
        let source = match product.format {
            Format::Raster(format) => {
                let needs_ground =
                    product.is_water_level && product.is_quantized() && range.is_none();
                ProductSource::Image {
                    format,
                    ground: needs_ground.then(|| ground_under(plan, product)).transpose()?,
                }
            }
            Format::Mesh(format) => {
                let color = product.color.as_ref().map(program).transpose()?.map(Box::new);
                ProductSource::Mesh { format, heights: program(&product.fields[0])?, color }
            }
            Format::Points(format) => ProductSource::Points(
                format,
                PointSet::new(evaluator, plan, &product.fields[0], progress)?.into(),
            ),
            Format::GeoJson => {
                ProductSource::Lines(evaluator, evaluator.task(plan, &product.fields, progress)?)
            }
        };
        Ok(Self {
            plan,
            export,
            product,
            products,
            source,
            range,
            underside,
            method: evaluator.method(),
            device: evaluator.device(),
        })
    }

    /// What it needs of a pass, if it is an image.
    pub fn fed_fields(&self) -> Option<impl Iterator<Item = Arg>> {
        let ProductSource::Image { ground, .. } = &self.source else { return None };
        Some(self.product.fields.iter().chain(ground).cloned())
    }

    /// A digest of all that decides a tile's contents.
    pub fn recipe(&self, window: Window) -> String {
        let Self { product, export, .. } = self;
        let points = matches!(self.source, ProductSource::Points(..));
        let points = points.then(|| points::area(export, &self.plan.world, window).ok()).flatten();
        let settings = (
            window,
            &self.plan.georeference,
            self.range,
            self.underside,
            product.content,
            product.format,
            export.target.map(|target| {
                (
                    target,
                    materials(self.plan),
                    export.tiling.map(|tiling| tiling.shares_edges()),
                    export.request.region,
                )
            }),
            product.is_water_level.then_some(self.plan.world.sea_level),
            &export.mesh,
            (points, self.plan.world.size, self.plan.world.margins),
        );
        // A lock keeps its land for a little beyond its outline, which is more than any rounding.
        let size = self.plan.world.size;
        let is_padded = matches!(product.format, Format::Mesh(_));
        let read = if is_padded { window.padded() } else { product.content.evaluated(window) };
        let [low, high] = read.bounds(size);
        let slack = 1e-12 * DVec2::from(size);
        let area = [low + slack, points.map_or(high, |own| own.high) - slack];
        let fields = product.color.iter().chain(&product.fields);
        fields
            .fold(Digest::of(format!("{settings:?}").as_bytes()), |digest, field| {
                digest.and(self.plan.digest_within(field, area))
            })
            .and(self.method)
            .to_string()
    }

    /// `recipe` is for a tile, and `receiver` for an image.
    pub fn write(
        &self,
        window: Window,
        path: &Path,
        recipe: Option<String>,
        receiver: Option<BandReceiver>,
        report: Report,
    ) -> Result<Finished> {
        let product = self.product;
        let world = self.plan.world;
        let is_heightmap = product.is_heightmap();
        let target = if product.is_main && is_heightmap { self.export.target } else { None };
        let south_row_first = target == Some(Target::Unity);
        let mut point_count = None;
        let mut companions = Vec::new();
        let Written { file, seen, range, clipped_samples } = match (&self.source, receiver) {
            (ProductSource::Points(format, set), _) => {
                let (file, seen, count) = points::write(
                    self.plan,
                    set,
                    points::area(self.export, &world, window)?,
                    *format,
                    path,
                    report,
                )?;
                point_count = Some(count);
                Written { file, seen, range: seen.map(f64::from), clipped_samples: 0 }
            }
            (ProductSource::Image { format, .. }, Some(receiver))
                if let Content::Weights(map) = product.content =>
            {
                self.write_weights(*format, map, window, path, receiver)?
            }
            (ProductSource::Image { format, ground }, Some(receiver)) => {
                let bands = receiver.bands.clone();
                let stream = Stream {
                    path,
                    format: *format,
                    shape: self.shape(*format, window),
                    bands: &bands,
                    south_first: south_row_first,
                    report,
                };
                self.write_raster(&stream, window, receiver, ground.as_ref())?
            }
            (ProductSource::Image { .. }, None) => {
                return Err(Error::internal("an image has no pass"));
            }
            (ProductSource::Mesh { format, heights, color }, _) => {
                let surface = mesh::MeshSource {
                    heights,
                    color: color.as_deref(),
                    underside: self.underside,
                    is_water: product.is_water_mesh(self.plan, self.export),
                };
                let (file, seen) =
                    mesh::write(self.export, &surface, *format, window, path, &mut companions)?;
                Written { file, seen, range: seen.map(f64::from), clipped_samples: 0 }
            }
            (ProductSource::Lines(evaluator, task), _) => {
                let (rivers, seen) =
                    lines::collection(evaluator, task, &self.export.request.progress)?;
                Written {
                    file: PendingFile::holding(path, rivers.to_string().as_bytes())?,
                    seen,
                    range: seen.map(f64::from),
                    clipped_samples: 0,
                }
            }
        };

        let cell = window.cell(world.size);
        let footprint = Footprint { window, world, range };
        let whole = self.export.request.window()?;
        let settings = target
            .map(|target| target.settings(product.format, &footprint, whole, self.export.tiling));
        let listed = self
            .products
            .iter()
            .skip(1)
            .filter(|_| target.is_some() && self.export.tiling.is_none());
        let checksum = match recipe {
            Some(_) => {
                Some(files::digest_of(file.file()).map_err(Error::io("write", path))?.to_string())
            }
            None => None,
        };
        let ends = Some(range).filter(|[min, max]| is_heightmap && min <= max);
        let sidecar = Sidecar {
            min: ends.map(|[min, _]| min),
            max: ends.map(|[_, max]| max),
            world_size: world.size,
            corner: world.is_extended().then(|| world.corner().into()),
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
            settings: by_name(settings.unwrap_or_default()),
            alongside: listed.map(Product::listing).collect(),
            points: point_count,
            place: self
                .plan
                .georeference
                .as_ref()
                .map(|georeference| place_of(georeference, window)),
            layers: if target.is_some() { materials(self.plan) } else { Vec::new() },
            checksum,
            device: recipe.as_ref().map(|_| self.device.clone()),
            recipe,
        };
        let mut files: Vec<_> = std::iter::once(file).chain(companions).collect();
        // What lies beside an earlier file of this name would now be wrong, so it is written again.
        if product.has_sidecar(self.plan, self.export)
            || Descriptor::Sidecar.is_at(&sidecar_path(path))
        {
            files.push(json_file(&sidecar_path(path), &sidecar)?);
        }
        if product.format == Format::Raster(RasterFormat::Raw16)
            && (target == Some(Target::Unreal) || has_unreal_size(path))
        {
            // Unreal reads a raw file's size from STEM.json, as `bpp`; its manual spells that
            // `bbp`.
            files.push(json_file(
                &unreal_size_path(path),
                &json!({"width": window.size[0], "height": window.size[1], "bpp": 16, "bbp": 16}),
            )?);
        }
        Ok(Finished { files, sidecar, seen })
    }

    fn shape(&self, format: RasterFormat, window: Window) -> Shape<'_> {
        let content = self.product.content;
        let georeference = self.plan.georeference.as_ref();
        let SidecarPlace { origin, cell, .. } = place_of(&self.plan.frame(), window);
        Shape {
            size: window.size,
            channels: content.channels(),
            sample: content.sample_type(format),
            origin,
            cell,
            crs: georeference.and_then(|georeference| georeference.crs.as_ref()),
            height_unit: georeference
                .filter(|_| self.product.is_height)
                .map(Georeference::height_unit),
            range: [0.0; 2],
        }
    }

    fn write_weights(
        &self,
        format: RasterFormat,
        map: WeightMap,
        window: Window,
        path: &Path,
        receiver: BandReceiver,
    ) -> Result<Written> {
        let file = PendingFile::create(path)?;
        let mut is_empty = matches!(map, WeightMap::Single(_));
        let stack = &self.product.fields[0];
        let so_far = &mut is_empty;
        let bands = (0..receiver.bands.len()).map(move |_| {
            let rows = receiver
                .weights(&receiver.next()?, stack)
                .map(|(weights, count)| map.rows(weights, count))?;
            *so_far &= matches!(&rows, Rows::U8(weights) if weights.iter().max() == Some(&0));
            Ok(rows)
        });
        raster::write(format, file.file(), path, self.shape(format, window), bands)?;
        Ok(Written {
            file,
            seen: [0.0, f32::from(!is_empty)],
            range: [0.0, 1.0],
            clipped_samples: 0,
        })
    }

    fn write_raster(
        &self,
        stream: &Stream,
        window: Window,
        receiver: BandReceiver,
        ground: Option<&Arg>,
    ) -> Result<Written> {
        let content = self.product.content;
        let cell = window.cell(self.plan.world.size);
        let ground_ends = &Mutex::new(Vec::new());
        let ends = || ground_ends.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let next = move || {
            let band = receiver.next()?;
            if let Some(ground) = ground {
                ends().extend(grid::range(&receiver.values(
                    band.clone(),
                    std::slice::from_ref(ground),
                    band.rows,
                )?));
            }
            let evaluated = content.evaluated(band.rows);
            receiver.values(band, &self.product.fields, evaluated)
        };
        let own_range = |seen: [f32; 2]| {
            if ground.is_some() {
                return water_range(self.plan, grid::range(&ends()));
            }
            // An engine cannot scale a terrain to no height at all.
            let flat = seen[0] == seen[1] && self.export.target.is_some();
            mask_range(self.product, seen)
                .unwrap_or([f64::from(seen[0]), f64::from(seen[1]) + f64::from(flat)])
        };
        let needs_range = self.product.is_quantized() && self.range.is_none();
        let mut encoder = Encoder {
            content,
            sample: stream.shape.sample,
            cell,
            range: self.range.unwrap_or([0.0; 2]),
            ends: None,
            clipped: 0,
            has_dry_land: self.product.is_water_level,
        };
        let (file, seen) = stream.write(next, &mut encoder, needs_range.then_some(&own_range))?;
        let range = if self.product.is_quantized() { encoder.range } else { seen.map(f64::from) };
        Ok(Written { file, seen, range, clipped_samples: encoder.clipped })
    }
}

fn place_of(whole: &Georeference, window: Window) -> SidecarPlace {
    let cell = whole.cell(window.map.map(|side| side as usize));
    let origin =
        whole.origin + glam::IVec2::from(window.first).as_dvec2() * cell * glam::dvec2(1.0, -1.0);
    SidecarPlace {
        crs: whole.crs.as_ref().map(ToString::to_string),
        origin: origin.into(),
        cell: cell.into(),
    }
}

fn materials(plan: &Plan) -> Vec<serde_json::Value> {
    let field = plan.output_for(Role::Layers).and_then(|source| plan.field(&source).ok());
    let stack = field.iter().flat_map(|field| plan.materials(field));
    stack
        .map(|material| json!({"name": material.name, "color": material.color.to_string()}))
        .collect()
}

/// A mask that goes alongside keeps its meaning: 0 is black and 1 is white.
fn mask_range(product: &Product, [low, high]: [f32; 2]) -> Option<[f64; 2]> {
    (!product.is_main && low >= 0.0 && high <= 1.0).then_some([0.0, 1.0])
}

/// From below the lowest ground to above the highest, so that the bottom of the range is dry
/// everywhere.
fn water_range(plan: &Plan, ground: [f32; 2]) -> [f64; 2] {
    tiles::with_margin(with_the_sea(plan, ground))
}

fn with_the_sea(plan: &Plan, [low, high]: [f32; 2]) -> [f32; 2] {
    [low, plan.world.sea_level.map_or(high, |sea| high.max(sea as f32))]
}

fn ground_under(plan: &Plan, water_level: &Product) -> Result<Arg> {
    if plan.role(&Source::Main) == Role::Height {
        return plan.field(&Source::Main);
    }
    let level = &water_level.fields[0];
    Ok(plan.sibling(level, Role::Height).unwrap_or_else(|| level.clone()))
}
