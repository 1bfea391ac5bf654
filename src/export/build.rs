//! Carries out an export: every product, for every tile that is this process's to make.

use std::path::Path;

use serde_json::{Value, json};

use super::content::{Content, Encoder};
use super::product::{self, Product};
use super::raster::Stream;
use super::sidecar::{self, Sidecar, json_file};
use super::target::Placement;
use super::tiles::{self, Tile};
use super::{Export, Exported, Target, mesh};
use crate::compile::{self, Arg, Digest, Plan};
use crate::document::COLOR_OUTPUT;
use crate::error::{Error, Result};
use crate::files::PendingFile;
use crate::formats::{Format, MeshFormat, RasterFormat, Shape, sidecar_path};
use crate::gpu::{Engine, Program, Window};
use crate::nodes::Signal;
use crate::progress::Progress;

/// Some of a plan's fields, compiled.
pub struct Source<'a> {
    engine: &'a Engine,
    plan: &'a Plan,
    fields: Vec<Arg>,
    pub program: Program,
    pub progress: &'a Progress,
}

impl Source<'_> {
    pub fn read(&self, window: Window) -> Result<Vec<f32>> {
        let values = self.program.read(window, self.progress)?;
        self.engine.require_finite(self.plan, &self.fields, window, &values).map(|()| values)
    }

    /// The first field at any positions.
    pub fn read_at(&self, positions: &[[f32; 2]]) -> Result<Vec<f32>> {
        self.engine.probe(self.plan, &self.fields[0], None, self.progress)?.read(positions, self.progress)
    }

    pub fn cell(&self, window: Window) -> [f64; 2] {
        window.cell(self.plan.world.size)
    }
}

pub struct Build<'a> {
    plan: &'a Plan,
    export: &'a Export,
    whole: Window,
    products: Vec<Product>,
    tiles: Vec<Tile>,
}

/// One product, ready to be written for any tile.
struct Run<'a> {
    product: &'a Product,
    source: Source<'a>,
    /// To drape over a mesh.
    color: Option<Source<'a>>,
    /// What 0 and 65535 stand for, where that is known before the file is evaluated.
    range: Option<[f64; 2]>,
}

struct Written {
    file: PendingFile,
    /// The least and greatest value.
    seen: [f32; 2],
    /// For a 16-bit file, what 0 and 65535 stand for; otherwise the same as `seen`.
    range: [f64; 2],
    clipped_samples: u64,
}

impl<'a> Build<'a> {
    pub fn new(plan: &'a Plan, export: &'a Export) -> Result<Self> {
        let whole = export.request.window()?;
        let products = product::products(plan, export)?;
        let tiles = export.tiling.map_or(Ok(vec![Tile { place: None, window: whole }]), |tiling| tiling.cut(whole))?;
        if export.range.is_some_and(|[min, max]| !(min < max && (max - min).is_finite())) {
            return Err(Error::Request("the range's min must be below its max".into()));
        }
        for tile in &tiles {
            if let Some(target) = export.target {
                let map_side = |side| export.tiling.map_or(side, |tiling| tiling.map_side(side));
                target.check_size(tile.window.size, whole.cell(plan.world.size), map_side).map_err(Error::Request)?;
            }
            if let Format::Mesh(_) = products[0].format {
                mesh::check(export, tile.window).map_err(Error::Request)?;
            }
        }
        refuse_replacing_imports(plan, &products, &tiles)?;
        Ok(Self { plan, export, whole, products, tiles })
    }

    pub fn run(&self, engine: &Engine) -> Result<Exported> {
        // A folder that cannot be written should not wait for a simulation to be found out.
        PendingFile::create(&self.tiles[0].path(&self.products[0].path))?;
        let runs = self.products.iter().map(|product| self.start(engine, product)).collect::<Result<Vec<_>>>()?;
        let mut exported = Exported {
            warnings: self.plan.warnings().iter().map(ToString::to_string).collect(),
            ..Exported::default()
        };
        let mut clipped = vec![0; runs.len()];
        let mine = self
            .tiles
            .iter()
            .enumerate()
            .filter(|(index, _)| self.export.tiling.is_none_or(|tiling| tiling.is_mine(*index)));
        let mine: Vec<_> = mine.map(|(_, tile)| tile).collect();
        for (tiles_done, tile) in mine.iter().enumerate() {
            let mut pending = Vec::new();
            for (index, run) in runs.iter().enumerate() {
                let path = tile.path(&run.product.path);
                let done =
                    |share: f32| ((tiles_done * runs.len() + index) as f32 + share) / (mine.len() * runs.len()) as f32;
                let report = |share| self.export.request.progress.report("Exporting", done(share));
                report(0.0)?;
                let recipe = tile.place.map(|_| self.recipe(run, tile));
                let sidecar = if let Some(finished) =
                    recipe.as_ref().and_then(|recipe| Sidecar::of_finished(&path, recipe))
                {
                    exported.files_kept += 1;
                    finished
                } else {
                    exported.files.push(path.clone());
                    let (sidecar, [low, high]) = self.write(run, tile.window, &path, recipe, &report, &mut pending)?;
                    if low == high && run.product.is_main && tile.window == self.whole {
                        exported.warnings.push(format!("{} is flat: it is {low} everywhere", path.display()));
                    }
                    sidecar
                };
                clipped[index] += sidecar.clipped_samples;
                if run.product.is_main {
                    note_main_file(&mut exported, &sidecar);
                }
            }
            self.export.request.progress.check()?;
            PendingFile::commit_all(pending)?;
        }
        if self.export.tiling.is_some() {
            json_file(&self.products[0].path.with_extension("tiles.json"), &self.manifest(&runs))?.commit()?;
        }
        for (run, count) in runs.iter().zip(clipped).filter(|(_, count)| *count > 0) {
            let [min, max] = run.range.unwrap_or_default();
            exported.warnings.push(format!(
                "{count} samples of {} lie outside the range {min} to {max}, and were clipped",
                run.product.name
            ));
        }
        Ok(exported)
    }

    fn start<'r>(&'r self, engine: &'r Engine, product: &'r Product) -> Result<Run<'r>> {
        let (plan, progress) = (self.plan, &self.export.request.progress);
        let source = |fields: Vec<Arg>| {
            Ok::<_, Error>(Source { engine, plan, program: engine.program(plan, &fields, progress)?, fields, progress })
        };
        let color = plan.field(&compile::Source::Output(COLOR_OUTPUT.into())).ok();
        let color = color
            .filter(|color| product.format == Format::Mesh(MeshFormat::Glb) && plan.signal(color) == Signal::Color);
        let mut range = self.export.range.filter(|_| product.is_main && product.is_quantized());
        if range.is_none() && product.is_quantized() && self.export.tiling.is_some() {
            let probed = tiles::probed_range(engine, plan, product, progress)?;
            range = Some(mask_range(product, probed).unwrap_or(tiles::with_margin(probed)));
        }
        Ok(Run {
            product,
            source: source(product.fields.clone())?,
            color: color.map(|color| source(vec![color])).transpose()?,
            range,
        })
    }

    /// Adds one file and what goes beside it to `pending`. Returns its sidecar and the range of its values.
    fn write(
        &self,
        run: &Run,
        window: Window,
        path: &Path,
        recipe: Option<String>,
        report: &(dyn Fn(f32) -> Result<()> + Sync),
        pending: &mut Vec<PendingFile>,
    ) -> Result<(Sidecar, [f32; 2])> {
        let (product, world) = (run.product, self.plan.world);
        let is_heightmap = matches!(product.content, Content::Values { .. });
        let target = self.export.target.filter(|_| product.is_main && is_heightmap);
        let south_row_first = target == Some(Target::Unity);
        let Written { file, seen, range, clipped_samples } = match product.format {
            Format::Mesh(format) => {
                let (file, seen) = mesh::write(self.export, &run.source, run.color.as_ref(), format, window, path)?;
                Written { file, seen, range: seen.map(f64::from), clipped_samples: 0 }
            }
            Format::Raster(format) => self.write_raster(run, format, window, path, south_row_first, report)?,
        };

        let cell = window.cell(world.size);
        let corner = [0, 1].map(|axis| f64::from(window.first[axis]) * cell[axis]);
        let placement = Placement { samples: window.size, corner, cell, world: world.size, range };
        let settings = target.iter().flat_map(|target| target.settings(product.format, &placement));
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
            checksum: recipe
                .as_ref()
                .map(|_| sidecar::checksum(file.file()))
                .transpose()
                .map_err(Error::io("write", path))?,
            recipe,
        };
        pending.push(file);
        if is_heightmap || sidecar.recipe.is_some() {
            pending.push(json_file(&sidecar_path(path), &sidecar)?);
        }
        if target == Some(Target::Unreal) && product.format == Format::Raster(RasterFormat::Raw16) {
            // Unreal reads a raw file's size from STEM.json, and spells the key so.
            pending.push(json_file(
                &path.with_extension("json"),
                &json!({"width": window.size[0], "height": window.size[1], "bbp": 16}),
            )?);
        }
        Ok((sidecar, seen))
    }

    fn write_raster(
        &self,
        run: &Run,
        format: RasterFormat,
        window: Window,
        path: &Path,
        south_first: bool,
        report: &(dyn Fn(f32) -> Result<()> + Sync),
    ) -> Result<Written> {
        let (content, cell) = (run.product.content, run.source.cell(window));
        let sample = content.sample_type(format);
        let origin =
            [f64::from(window.first[0]) * cell[0], self.plan.world.size[1] - f64::from(window.first[1]) * cell[1]];
        let shape = Shape { size: window.size, channels: content.channels(), sample, origin, cell };
        let mut bands: Vec<_> = window.bands(run.source.program.band_rows(window)).collect();
        if south_first {
            bands.reverse();
        }
        let evaluate = |band| run.source.read(content.evaluated(band));
        let stream = Stream { path, format, shape, bands, south_first, evaluate: &evaluate, report };

        let own_range = |seen: [f32; 2]| {
            // An engine cannot scale a terrain to no height at all.
            let flat = seen[0] == seen[1] && self.export.target.is_some();
            mask_range(run.product, seen).unwrap_or([f64::from(seen[0]), f64::from(seen[1]) + f64::from(flat)])
        };
        let needs_range = run.product.is_quantized() && run.range.is_none();
        let mut encoder = Encoder { content, sample, cell, range: run.range.unwrap_or_default(), clipped: 0 };
        let (file, seen) = stream.write(&mut encoder, needs_range.then_some(&own_range))?;
        let range = if run.product.is_quantized() { encoder.range } else { seen.map(f64::from) };
        Ok(Written { file, seen, range, clipped_samples: encoder.clipped })
    }

    /// A digest of all that decides a tile's contents.
    fn recipe(&self, run: &Run, tile: &Tile) -> String {
        let (product, export) = (run.product, self.export);
        let settings = format!(
            "{:?}",
            (
                env!("CARGO_PKG_VERSION"),
                tile.window,
                run.range,
                product.content,
                product.format,
                export.target,
                &export.mesh
            )
        );
        let fields = run.color.iter().chain([&run.source]).flat_map(|source| &source.fields);
        fields.fold(Digest::of(settings.as_bytes()), |digest, field| digest.and(self.plan.digest(field))).to_string()
    }

    /// The same from every shard.
    fn manifest(&self, runs: &[Run]) -> Value {
        let name = |tile: &Tile, run: &Run| {
            tile.path(&run.product.path).file_name().unwrap_or_default().to_string_lossy().into_owned()
        };
        let entry = |tile: &Tile| {
            let [x, y] = tile.place.unwrap_or_default();
            let alongside: Vec<_> = runs[1..].iter().map(|run| name(tile, run)).collect();
            let [width, height] = tile.window.size;
            json!({"x": x, "y": y, "file": name(tile, &runs[0]), "first_sample": tile.window.first, "width": width, "height": height, "alongside": alongside})
        };
        json!({
            "min": runs[0].range.map(|range| range[0]),
            "max": runs[0].range.map(|range| range[1]),
            "world_size": self.plan.world.size,
            "map_size": self.whole.map,
            "tiles_per_side": self.export.tiling.map(|tiling| tiling.per_side),
            "shared_edges": self.export.tiling.map(|tiling| tiling.shared_edges),
            "tiles": self.tiles.iter().map(entry).collect::<Vec<_>>(),
        })
    }
}

fn refuse_replacing_imports(plan: &Plan, products: &[Product], tiles: &[Tile]) -> Result<()> {
    let imports: Vec<_> = plan.imported_files().filter_map(|path| path.canonicalize().ok()).collect();
    if imports.is_empty() {
        return Ok(());
    }
    let mut paths = tiles.iter().flat_map(|tile| products.iter().map(|product| tile.path(&product.path)));
    paths.find(|path| path.canonicalize().is_ok_and(|path| imports.contains(&path))).map_or(Ok(()), |path| {
        Err(Error::Request(format!("{} is a file that the graph imports; export under another name", path.display())))
    })
}

/// A mask that goes alongside keeps its meaning: 0 is black and 1 is white.
fn mask_range(product: &Product, [low, high]: [f32; 2]) -> Option<[f64; 2]> {
    (!product.is_main && low >= 0.0 && high <= 1.0).then_some([0.0, 1.0])
}

/// Widens the reported range to this file's, and takes the settings of the first.
fn note_main_file(exported: &mut Exported, sidecar: &Sidecar) {
    if let Some((min, max)) = sidecar.min.zip(sidecar.max) {
        exported.range = Some(exported.range.map_or([min, max], |[low, high]| [low.min(min), high.max(max)]));
    }
    if exported.settings.is_empty() {
        // Engines hold these as 32-bit numbers, so more digits would only be more to type.
        let plain = |value: &Value| {
            value
                .as_str()
                .map(str::to_owned)
                .or(value.as_f64().map(|number| (number as f32).to_string()))
                .unwrap_or(value.to_string())
        };
        exported.settings =
            sidecar.settings.iter().map(|(name, value)| (name.replace('_', " "), plain(value))).collect();
    }
}
