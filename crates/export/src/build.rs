//! Carries out an export: every product, for every tile that is this process's to make.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use orogen_base::error::Result;
use orogen_base::files::PendingFile;
use orogen_base::grid::Window;
use orogen_base::{files, limits};
use orogen_formats::{Format, RasterFormat, sidecar_path};
use orogen_graph::plan::{Arg, Plan, Source};
use orogen_nodes::Role;
use orogen_runtime::evaluate::{Evaluator, PointSet};

use super::batches::{Batches, TileOutcome};
use super::content::Content;
use super::ownership::{Descriptor, was_exported};
use super::product::Product;
use super::sidecar::{Sidecar, has_unreal_size, json_file, unreal_size_path};
use super::target::Footprint;
use super::tiles::Tile;
use super::unchanged::{EarlierRange, is_on_disk};
use super::writer::{Finished, Writer};
use super::{Export, Exported, Target, manifest, mesh, points, product, scene, sidecar};
use crate::ExportError;

pub struct Build<'a> {
    pub plan: &'a Plan,
    /// With its target's own tiling.
    pub export: Export,
    pub whole: Window,
    /// The main one first.
    pub products: Vec<Product>,
    pub tiles: Vec<Tile>,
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

    /// Whether the tile at `index` is this process's to make.
    fn is_own(&self, index: usize) -> bool {
        self.export.tiling.is_none_or(|tiling| tiling.is_mine(index))
    }

    pub fn own_tiles(&self) -> impl Iterator<Item = &Tile> {
        self.tiles.iter().enumerate().filter(|(index, _)| self.is_own(*index)).map(|(_, tile)| tile)
    }

    /// Every image, mesh and list that it writes.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.tiles
            .iter()
            .flat_map(|tile| self.products.iter().map(|product| tile.path(&product.path)))
    }

    /// Those, and all that may be written beside them.
    pub fn paths_with_companions(&self) -> impl Iterator<Item = PathBuf> {
        let each = self.paths().flat_map(|file| self.companions_of(&file).chain([file]));
        each.chain(self.export.tiling.map(|_| manifest::path(&self.products[0])))
            .chain(self.script())
    }

    fn companions_of(&self, file: &Path) -> impl Iterator<Item = PathBuf> + use<> {
        let more = self.unreal_size_of(file).or(mesh::materials_to_write(&self.export, file));
        more.into_iter().chain([sidecar_path(file)])
    }

    fn unreal_size_of(&self, file: &Path) -> Option<PathBuf> {
        let is_raw = matches!(Format::of(file), Ok(Format::Raster(RasterFormat::Raw16)));
        (is_raw && (self.export.target == Some(Target::Unreal) || has_unreal_size(file)))
            .then(|| unreal_size_path(file))
    }

    /// Of all that it writes, only the main file was named by the user, and may replace anything.
    pub fn refuse_replacing_others_files(&self) -> Result<()> {
        let main = &self.products[0];
        for (tile, product) in self
            .tiles
            .iter()
            .flat_map(|tile| self.products.iter().map(move |product| (tile, product)))
        {
            let file = tile.path(&product.path);
            if product.has_sidecar(self.plan, &self.export) {
                Descriptor::Sidecar.require_free(&sidecar_path(&file))?;
            }
            self.unreal_size_of(&file)
                .map(|path| Descriptor::UnrealSize.require_free(&path))
                .transpose()?;
            // An image bears no mark, so it goes by the company that it is in.
            let is_unasked = main.is_main && !product.is_main;
            if is_unasked
                && file.is_file()
                && !was_exported(&tile.path(&main.path))
                && !Descriptor::Sidecar.is_at(&sidecar_path(&file))
            {
                return Err(ExportError::NotOurs(file).into());
            }
        }
        if self.export.tiling.is_some() {
            Descriptor::Manifest.require_free(&manifest::path(main))?;
        }
        self.script().map_or(Ok(()), |script| Descriptor::GodotScript.require_free(&script))
    }

    pub fn script(&self) -> Option<PathBuf> {
        scene::script_path(&self.export, &self.products[0])
    }

    pub fn run(&self, evaluator: &Evaluator) -> Result<Exported> {
        self.refuse_replacing_others_files()?;
        let main = &self.products[0];
        files::create_folder_for(&main.path)?;
        // A folder that cannot be written should not wait for a simulation to be found out.
        PendingFile::create(&self.tiles[0].path(&main.path))?;
        // With locks, a look at the whole map could take far longer than the tiles that changed.
        let is_alone = self.export.tiling.is_some_and(|tiling| tiling.shard.1 == 1);
        let mut exported =
            match self.attempt(evaluator, is_alone && !self.plan.locks().is_empty())? {
                Some(exported) => exported,
                None => self.attempt(evaluator, false)?.unwrap_or_default(),
            };
        exported.warnings.extend(self.seams(evaluator)?);
        Ok(exported)
    }

    /// Where its land cannot meet a lock. Of several shards, the first says so.
    fn seams(&self, evaluator: &Evaluator) -> Result<Vec<String>> {
        let Self { plan, export, whole, .. } = self;
        let terrain = plan.field(&Source::Main).ok().map(|own| own.link().map(|link| link.step));
        let is_of_terrain = |field: &Arg| {
            !plan.locks().is_empty() && Some(field.link().map(|link| link.step)) == terrain
        };
        if !self.is_own(0) || !self.products[0].fields.iter().any(is_of_terrain) {
            return Ok(Vec::new());
        }
        let area = points::area(export, &plan.world, *whole)?;
        let seams = evaluator.seams(plan, area, &export.request.progress)?;
        Ok(seams.into_iter().map(|seam| seam.text).take(limits::DIAGNOSTICS).collect())
    }

    /// None if it trusted the range of the tiles that are there, and that has proved too narrow.
    fn attempt(&self, evaluator: &Evaluator, trusts_ranges: bool) -> Result<Option<Exported>> {
        let Self { plan, export, products, tiles, .. } = self;
        let is_rebuild = export.tiling.is_some() && export.keeps_unchanged_files();
        let earlier = |product: &Product| {
            let is_given = product.is_main && export.range.is_some();
            let own = || EarlierRange::of_tile(&tiles[0].path(&product.path), trusts_ranges);
            (is_rebuild && !is_given).then(own).unwrap_or_default()
        };
        let ranges = Vec::from_iter(products.iter().map(earlier));
        let writer = |(product, range): (_, &_)| {
            Writer::new(evaluator, plan, export, product, products, *range)
        };
        let writers = products.iter().zip(&ranges).map(writer).collect::<Result<Vec<_>>>()?;
        let mut batches = Batches::new(evaluator, plan, export, &writers);
        let mut exported = Exported { warnings: self.warnings(), ..Exported::default() };
        let mut clipped = vec![0; writers.len()];
        let settings = self.settings_for_tiles(writers[0].range.unwrap_or_default());
        let manifest = export.tiling.map(|tiling| {
            manifest::contents(
                &plan.world,
                tiling,
                tiles,
                products,
                writers[0].range,
                settings.as_ref(),
            )
        });
        let mut unmarked = manifest.as_ref();

        let mine: Vec<_> = self.own_tiles().collect();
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
                if sidecar.clipped_samples > 0 && ranges[index].is_trusted {
                    return Ok(None);
                }
                clipped[index] += sidecar.clipped_samples;
                if writer.product.is_main {
                    exported.note_main_file(&sidecar);
                }
            }
            export.request.progress.check()?;
            if let Some(contents) = unmarked.take_if(|_| !pending.is_empty()) {
                self.make_room_for_manifest(&mut exported)?;
                manifest::mark_unfinished(&products[0], contents)?;
            }
            self.commit(pending, &mut exported)?;
        }

        exported.settings = settings.as_ref().map_or(exported.settings, sidecar::to_type);
        if let Some(contents) = &manifest {
            self.finish_manifest(contents, &writers, &mut exported)?;
        }
        if let Some(script) = self.script() {
            self.commit(vec![scene::script_file(&script)?], &mut exported)?;
            scene::write_if_missing(&script)?;
        }
        for (writer, count) in writers.iter().zip(clipped) {
            if let (Some([min, max]), 1..) = (writer.range, count) {
                let name = &writer.product.name;
                exported.warnings.push(format!(
                    "{count} samples of {name} lie outside the range {min} to {max}, and were \
                     clipped"
                ));
            }
        }
        Ok(Some(exported))
    }

    fn commit(&self, mut files: Vec<PendingFile>, exported: &mut Exported) -> Result<()> {
        if self.export.keeps_a_ledger() {
            files.iter().try_for_each(|file| exported.ledger.record(file))?;
        }
        files.retain(|file| !(self.export.keeps_unchanged_files() && is_on_disk(file)));
        PendingFile::commit_all(files)
    }

    fn make_room_for_manifest(&self, exported: &mut Exported) -> Result<()> {
        exported.warnings.extend(manifest::make_room(&self.products[0])?.map(|aside| {
            format!(
                "the tiles of another format that are here are now listed in {}",
                aside.display()
            )
        }));
        Ok(())
    }

    /// Writes the manifest with no mark, if the tiles of every shard are done.
    fn finish_manifest(
        &self,
        contents: &serde_json::Value,
        writers: &[Writer],
        exported: &mut Exported,
    ) -> Result<()> {
        let mut devices = BTreeSet::new();
        for (index, tile) in self.tiles.iter().enumerate() {
            for writer in writers {
                let path = tile.path(&writer.product.path);
                match Sidecar::beside(&path) {
                    Some(sidecar) if sidecar.follows(&path, &writer.recipe(tile.window)) => {
                        devices.extend(sidecar.device)
                    }
                    _ if !self.is_own(index) => {
                        return Ok(());
                    }
                    _ => {
                        manifest::mark_unfinished(&self.products[0], contents)?;
                        return Err(ExportError::Overtaken(path).into());
                    }
                }
            }
        }
        if devices.len() > 1 {
            exported.warnings.push(format!(
                "the tiles come from several devices ({}), so their edges may differ in the last \
                 digits; give every shard --device cpu",
                Vec::from_iter(devices).join("; ")
            ));
        }
        self.make_room_for_manifest(exported)?;
        self.commit(vec![json_file(&manifest::path(&self.products[0]), contents)?], exported)
    }

    /// The target, if the main file is a terrain for it.
    fn engine(&self) -> Option<Target> {
        self.export.target.filter(|_| self.products[0].is_main && self.products[0].is_heightmap())
    }

    fn footprint(&self, range: [f64; 2]) -> Footprint {
        Footprint { window: self.whole, world: self.plan.world, range }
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
        if let Some(water) = self.products.iter().find(|product| product.is_water_level) {
            let [spacing, _] = self.tiles[0].window.cell(self.plan.world.size);
            let narrow = self.plan.narrow_water(&water.fields, spacing);
            warnings.extend(narrow.iter().map(ToString::to_string));
        }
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
                if self.export.keeps_a_ledger() {
                    exported.ledger.record_kept(&path, sidecar.checksum.clone());
                    self.companions_of(&path)
                        .for_each(|path| exported.ledger.record_kept(&path, None));
                }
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
