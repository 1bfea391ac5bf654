//! Carries out an export: every product, for every tile that is this process's to make.

use std::path::PathBuf;

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::files::PendingFile;
use orogen_base::grid::Window;
use orogen_base::{files, limits};
use orogen_formats::{Format, RasterFormat, sidecar_path};
use orogen_graph::plan::{Plan, Source};
use orogen_nodes::Role;
use orogen_runtime::evaluate::{Evaluator, PointSet};

use super::batches::{Batches, TileOutcome};
use super::content::Content;
use super::product::Product;
use super::sidecar::{Sidecar, has_unreal_size, json_file, unreal_size_path};
use super::stamp::BuildStamp;
use super::target::Footprint;
use super::tiles::Tile;
use super::writer::{Finished, Writer};
use super::{Export, Exported, Rerun, Target, manifest, mesh, points, product, scene, sidecar};
use crate::ExportError;

pub struct Build<'a> {
    plan: &'a Plan,
    /// With its target's own tiling.
    export: Export,
    whole: Window,
    /// The main one first.
    products: Vec<Product>,
    tiles: Vec<Tile>,
    /// A warning, if that tiling changed the size.
    resized: Option<String>,
}

impl<'a> Build<'a> {
    /// Refuses any mistake in the settings.
    pub fn new(plan: &'a Plan, asked: &Export) -> Result<Self> {
        let products = product::products(plan, asked)?;
        let target = asked.target.filter(|_| products[0].content != Content::Shapes);
        let (export, resized) =
            target.map_or(Ok((asked.clone(), None)), |target| target.fitted(asked))?;
        let whole = export.request.window()?;
        let for_unity = export.target == Some(Target::Unity);
        let tiles = export
            .tiling
            .map_or(Ok(vec![Tile::whole(whole)]), |tiling| tiling.cut(whole, for_unity))?;
        if export.range.is_some_and(|[min, max]| !(min < max && (max - min).is_finite())) {
            return Err(ExportError::EmptyRange.into());
        }
        for tile in &tiles {
            for product in
                products.iter().filter(|product| matches!(product.format, Format::Points(_)))
            {
                let area = points::area(&export, &plan.world, tile.window)?;
                PointSet::check(plan, &product.fields[0], area, limits::SCATTER_PLACES)
                    .map_err(|cause| ExportError::Points(tile.path(&product.path), cause))?;
            }
            if let Some(target) = target {
                target.check_file(tile.window.size, whole, export.tiling)?;
                target.check_cell(whole.cell(plan.world.size))?;
            }
            if let Format::Mesh(_) = products[0].format {
                mesh::check(&export, tile.window)?;
            }
        }
        let build = Self { plan, export, whole, products, tiles, resized };
        plan.refuse_replacing(build.paths_with_companions())?;
        Ok(build)
    }

    /// Every image, mesh and list that it writes.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.tiles
            .iter()
            .flat_map(|tile| self.products.iter().map(|product| tile.path(&product.path)))
    }

    /// Those, and all that may be written beside them.
    pub fn paths_with_companions(&self) -> impl Iterator<Item = PathBuf> {
        let each = self.paths().flat_map(|file| {
            let is_raw = matches!(Format::of(&file), Ok(Format::Raster(RasterFormat::Raw16)));
            let has_size =
                is_raw && (self.export.target == Some(Target::Unreal) || has_unreal_size(&file));
            let more = has_size
                .then(|| unreal_size_path(&file))
                .or(mesh::materials_to_write(&self.export, &file));
            more.into_iter().chain([sidecar_path(&file), file])
        });
        each.chain(self.export.tiling.map(|_| manifest::path(&self.products[0])))
            .chain(self.script())
    }

    fn script(&self) -> Option<PathBuf> {
        scene::script_path(&self.export, &self.products[0])
    }

    /// A digest of all that decides what is written.
    fn recipe(&self, code: Digest) -> String {
        let Self { plan, export, products, .. } = self;
        let settings = (
            plan.world,
            &plan.georeference,
            export.request.size,
            export.range,
            export.target,
            export.tiling,
            &export.mesh,
        );
        let mut recipe = Digest::of(format!("{settings:?}").as_bytes());
        for Product { format, content, fields, color, name, is_water_level, .. } in products {
            // A level of water is written in the range of the ground.
            let ground = plan.field(&Source::Main).ok().filter(|_| *is_water_level);
            recipe = recipe.with(format!("{:?}", (format, content, name)).as_bytes());
            for field in fields.iter().chain(color).chain(&ground) {
                // Lines and materials are written with their names, which change no sample.
                let lines = if *format == Format::GeoJson {
                    plan.labels_of_polylines(field)
                } else {
                    Vec::new()
                };
                recipe = recipe
                    .and(plan.digest(field))
                    .with(format!("{:?}", (lines, plan.materials(field))).as_bytes());
            }
        }
        recipe.and(code).to_string()
    }

    pub fn run_and_stamp(&self, evaluator: &Evaluator) -> Result<Exported> {
        let main = &self.products[0].path;
        let recipe = self.recipe(evaluator.code);
        let paths = self.paths_with_companions().collect::<Vec<_>>();
        if self.export.rerun == Rerun::IfStale
            && let Some(earlier) = BuildStamp::finished(main, &recipe, &paths)
        {
            self.script().as_deref().map(scene::write_if_missing).transpose()?;
            return Ok(Exported { files_kept: self.paths().count(), ..earlier });
        }
        let mut exported = self.run(evaluator)?;
        let mut left_over = BuildStamp::left_over(main, &paths);
        left_over.retain(|path| {
            !scene::is_script(path) && self.plan.refuse_replacing([path.clone()]).is_ok()
        });
        left_over
            .iter()
            .try_for_each(|path| std::fs::remove_file(path).map_err(Error::io("remove", path)))?;
        BuildStamp::write(main, recipe, &paths, &exported)?;
        exported.warnings.extend(left_over.first().map(|first| {
            format!(
                "removed {} files that this build no longer writes, such as {}",
                left_over.len(),
                files::name_of(first)
            )
        }));
        Ok(exported)
    }

    pub fn run(&self, evaluator: &Evaluator) -> Result<Exported> {
        let Self { plan, export, products, tiles, .. } = self;
        files::create_folder_for(&products[0].path)?;
        // A folder that cannot be written should not wait for a simulation to be found out.
        PendingFile::create(&tiles[0].path(&products[0].path))?;
        let writers = products
            .iter()
            .map(|product| Writer::new(evaluator, plan, export, product, products))
            .collect::<Result<Vec<_>>>()?;
        let mut batches = Batches::new(evaluator, plan, export, &writers);
        let mut exported = Exported { warnings: self.warnings(), ..Exported::default() };
        let mut clipped = vec![0; writers.len()];

        let is_mine =
            |(index, _): &(usize, &Tile)| export.tiling.is_none_or(|tiling| tiling.is_mine(*index));
        let mine: Vec<_> = tiles.iter().enumerate().filter(is_mine).map(|(_, tile)| tile).collect();
        for (tiles_done, tile) in mine.iter().enumerate() {
            let report = |fraction| {
                export
                    .request
                    .progress
                    .report("Exporting", (tiles_done as f32 + fraction) / mine.len() as f32)
            };
            let mut pending = Vec::new();
            for (index, (writer, outcome)) in
                writers.iter().zip(batches.write(tile, &report)?).enumerate()
            {
                let sidecar = self.note(writer, tile, outcome, &mut pending, &mut exported);
                clipped[index] += sidecar.clipped_samples;
                if writer.product.is_main {
                    exported.note_main_file(&sidecar);
                }
            }
            export.request.progress.check()?;
            PendingFile::commit_all(pending)?;
        }

        if let Some(tiling) = export.tiling {
            let settings = self.settings_for_tiles(writers[0].range.unwrap_or_default());
            let contents = manifest::contents(
                &plan.world,
                tiling,
                tiles,
                products,
                writers[0].range,
                settings.as_ref(),
            );
            exported.settings = settings.as_ref().map_or(exported.settings, sidecar::to_type);
            json_file(&manifest::path(&products[0]), &contents)?.commit()?;
        }
        self.script().as_deref().map(scene::write).transpose()?;
        for (writer, count) in writers.iter().zip(clipped) {
            if let (Some([min, max]), 1..) = (writer.range, count) {
                let name = &writer.product.name;
                exported.warnings.push(format!(
                    "{count} samples of {name} lie outside the range {min} to {max}, and were \
                     clipped"
                ));
            }
        }
        Ok(exported)
    }

    /// The target, if the main file is a terrain for it.
    fn engine(&self) -> Option<Target> {
        self.export.target.filter(|_| self.products[0].is_main && self.products[0].is_heightmap())
    }

    fn footprint(&self, range: [f64; 2]) -> Footprint {
        Footprint { window: self.whole, world: self.plan.world.size, range }
    }

    fn settings_for_tiles(
        &self,
        range: [f64; 2],
    ) -> Option<serde_json::Map<String, serde_json::Value>> {
        self.engine()?
            .settings_for_tiles(&self.footprint(range), self.export.tiling?)
            .map(sidecar::by_name)
    }

    /// Adds what follows from the settings alone.
    pub fn describe(&self, exported: &mut Exported) {
        exported.size = self.whole.size;
        exported.settings.extend(
            self.script().map(|script| ("scene".into(), files::name_of(&scene::path(&script)))),
        );
        exported.is_for_first_tile =
            self.export.tiling.is_some() && self.settings_for_tiles([0.0; 2]).is_none();
    }

    /// A warning, if weight maps of other materials lie among this export's. With them, the weights
    /// would not sum to 255.
    pub fn stray_weights(&self) -> Option<String> {
        let main = &self.products[0].path;
        let own: Vec<_> = self.paths_with_companions().map(|path| files::name_of(&path)).collect();
        let starts = ["layer", "splat"].map(|kind| format!("{}_{kind}_", files::stem_of(main)));
        let start = starts.iter().find(|start| own.iter().any(|name| name.starts_with(*start)))?;
        let names = std::fs::read_dir(files::folder_of(main))
            .ok()?
            .flatten()
            .map(|entry| files::name_of(&entry.path()));
        let mut strays: Vec<_> = names
            .filter(|name| name.starts_with(start) && name.ends_with(".png") && !own.contains(name))
            .collect();
        strays.sort();
        let first = strays.first()?;
        Some(format!(
            "{} weight maps here are left from another export, such as {first}; do not import \
             them with these",
            strays.len()
        ))
    }

    /// The plan's own, and one for each thing that was asked for but has no effect.
    fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<_> = self.plan.warnings().iter().map(ToString::to_string).collect();
        let main = &self.products[0];
        let name = self.products[0].path.display();
        warnings.extend(self.resized.clone());
        let of_engine = |target: Target| {
            target.warnings(self.tiles[0].window, &self.footprint([0.0; 2]), self.export.tiling)
        };
        warnings.extend(self.engine().into_iter().flat_map(of_engine));
        if self.export.range.is_some() && !main.is_quantized() {
            warnings.push(format!(
                "the range is not used: it is for 16-bit heights, and {name} holds none"
            ));
        }
        if main.color.is_none()
            && product::is_textured(&self.export, main.format)
            && self.plan.output_for(Role::Color).is_some()
        {
            warnings.push(format!(
                "the output \"color\" is a number, not a colour, so {name} has no texture"
            ));
        }
        warnings
    }

    /// Adds one product's files for one tile to `pending`, and what there is to say of them to
    /// `exported`.
    fn note(
        &self,
        writer: &Writer,
        tile: &Tile,
        outcome: TileOutcome,
        pending: &mut Vec<PendingFile>,
        exported: &mut Exported,
    ) -> Sidecar {
        let path = tile.path(&writer.product.path);
        let Finished { files, sidecar, seen: [low, high] } = match outcome {
            TileOutcome::Written(finished) => finished,
            TileOutcome::Kept(sidecar) => {
                exported.files_kept += 1;
                return sidecar;
            }
        };
        if sidecar.points == Some(0) && self.tiles.len() == 1 {
            exported.warnings.push(format!(
                "{} holds no points; check the node's density, max_slope and max_height",
                path.display()
            ));
        } else if low > high && writer.product.format == Format::GeoJson {
            exported.warnings.push(format!(
                "{} holds no rivers or paths; lower the catchment of Rivers, or give Path some \
                 points",
                path.display()
            ));
        } else if high == 0.0
            && matches!(writer.product.content, Content::Weights(_))
            && self.tiles.len() == 1
        {
            exported.warnings.push(format!(
                "{} is empty, since its material covers no ground",
                files::name_of(&path)
            ));
        } else if low == high
            && writer.product.content != Content::Shapes
            && writer.product.is_main
            && self.tiles.len() == 1
        {
            exported.warnings.push(format!("{} is flat: it is {low} everywhere", path.display()));
        }
        pending.extend(files);
        exported.files.push(path);
        sidecar
    }
}

impl Exported {
    /// Widens the reported range to this file's, and takes the settings of the first.
    fn note_main_file(&mut self, sidecar: &Sidecar) {
        if let Some((min, max)) = sidecar.min.zip(sidecar.max) {
            self.range =
                Some(self.range.map_or([min, max], |[low, high]| [low.min(min), high.max(max)]));
        }
        if self.settings.is_empty() {
            self.settings = sidecar::to_type(&sidecar.settings);
        }
    }
}
