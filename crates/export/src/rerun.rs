//! An export that knows of its last run: it can skip its work, and it removes what it no longer
//! writes.

use std::path::{Path, PathBuf};

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::{files, names};
use orogen_formats::Format;
use orogen_graph::plan::Source;
use orogen_runtime::evaluate::Evaluator;

use super::build::Build;
use super::product::Product;
use super::stamp::BuildStamp;
use super::{ExportError, Exported, Ledger, Rerun, scene};

impl Build<'_> {
    /// A digest of all that decides what is written.
    fn recipe(&self, method: Digest) -> String {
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
        recipe.and(method).to_string()
    }

    fn folder(&self) -> &Path {
        files::folder_of(&self.products[0].path)
    }

    /// Its own, and then any that an earlier release left for it.
    fn stamp_paths(&self) -> Vec<PathBuf> {
        let first = &self.products[0];
        let beside_first = BuildStamp::path_beside(&first.path);
        if first.is_main {
            return vec![beside_first];
        }
        // Weight maps are named after their materials, which may change.
        let output = self.plan.output_name(&self.export.request.source).unwrap_or_default();
        let target = self.export.target.map_or("", |target| target.name());
        let which = names::slug(&format!("{output} {target}")).to_lowercase();
        vec![BuildStamp::path_beside(&self.export.path.with_added_extension(which)), beside_first]
    }

    pub fn run_and_stamp(&self, evaluator: &Evaluator) -> Result<Exported> {
        let recipe = self.recipe(evaluator.method());
        let stamps = self.stamp_paths();
        if self.export.rerun == Rerun::IfStale
            && let Some(stamp) = BuildStamp::read(&stamps[0])
            && let Some(earlier) = stamp.if_up_to_date(&recipe, self.folder())
        {
            self.script().as_deref().map(scene::write_if_missing).transpose()?;
            return Ok(Exported { files_kept: self.paths().count(), ..earlier });
        }
        let mut earlier = Ledger::default();
        for stamp in stamps.iter().rev().filter_map(|path| BuildStamp::read(path)) {
            earlier.extend(stamp.checksums);
        }
        let mut exported = self.run(evaluator)?;
        let removal = self.remove_left_over(&earlier, &stamps)?;
        for outdated in &stamps[1..] {
            // There is seldom one.
            _ = std::fs::remove_file(outdated);
        }
        BuildStamp::write(&stamps[0], recipe, &exported)?;
        if let Some(changed) = exported.ledger.first_changed(self.folder()) {
            return Err(ExportError::Overtaken(changed).into());
        }
        exported.warnings.extend(removal);
        Ok(exported)
    }

    /// Removes the files of `earlier` that nothing writes or reads any more, and says so. `stamps`
    /// are its own.
    pub fn remove_left_over(&self, earlier: &Ledger, stamps: &[PathBuf]) -> Result<Option<String>> {
        let mut wanted = BuildStamp::claimed_by_others(self.folder(), stamps);
        wanted.extend(self.paths_with_companions().map(|path| files::name_of(&path)));
        let mut left_over = earlier.left_over(self.folder(), &wanted);
        left_over.retain(|path| {
            !scene::is_script(path) && self.plan.refuse_replacing([path.clone()]).is_ok()
        });
        for path in &left_over {
            std::fs::remove_file(path).map_err(Error::io("remove", path))?;
        }
        Ok(left_over.first().map(|first| {
            format!(
                "removed {} files that this export no longer writes, such as {}",
                left_over.len(),
                files::name_of(first)
            )
        }))
    }
}
