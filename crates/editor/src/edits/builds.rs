//! The list of builds. The first is kept as the `export` section, which format version 1 can hold,
//! until it is given a name.

use easy_ext::ext;
use orogen_base::error::Result;
use orogen_base::values::Value;
use orogen_base::{files, limits, names};
use orogen_export::{ExportSettings, Target};
use orogen_graph::document::{Graph, Listing};
use orogen_nodes::{EXPORT_SETTINGS as KEYS, InputId, MapChoice, MeshChoice};

use super::prelude::*;
use crate::edits::EditError;

#[ext(GraphBuilds)]
pub impl Graph {
    fn set_build(&mut self, name: &str, settings: ExportSettings) {
        match self.listed_mut(Listing::Builds).get_mut(name) {
            Some(listed) => *listed = settings.0.into(),
            None => self.export = Some(settings.0.into()),
        }
    }

    fn add_build(&mut self) -> Result<String> {
        let name = self.free_item_name(Listing::Builds, "build");
        self.add_item(Listing::Builds, &name, self.build_named(&name).0)
    }

    fn remove_build(&mut self, name: &str) {
        if self.listed_mut(Listing::Builds).shift_remove(name).is_none() {
            self.export = None;
        }
    }

    fn rename_build(&mut self, old: &str, new: &str) -> Result<()> {
        if self.builds().any(|(name, _)| name == new) {
            return Err(EditError::NameTaken(Listing::Builds, new.into()).into());
        }
        if !self.listed(Listing::Builds).contains_key(old) {
            let settings = self.build_named(old);
            self.listed_mut(Listing::Builds).shift_insert(0, old.into(), settings.0.into());
            self.export = None;
        }
        self.rename_item(Listing::Builds, old, new)?;
        // The folder that it was given follows it, until something is written there.
        let mut settings = self.build_named(new);
        let [was, is] = [old, new].map(|name| {
            self.default_build_file(name).with_file_name(files::name_of(settings.file()))
        });
        if settings.file() == was
            && !files::folder_of(&self.origin.resolve(&was.to_string_lossy())).exists()
        {
            settings.set_file(is.to_string_lossy().replace('\\', "/").as_ref());
            self.set_build(new, settings);
        }
        Ok(())
    }
}

#[ext(SettingsEdits)]
pub impl ExportSettings {
    fn set_extension(&mut self, extension: &str) {
        let file = self.file();
        let is_format = orogen_formats::Format::of(file).is_ok();
        self.set_file(&if is_format {
            file.with_extension(extension)
        } else {
            file.with_added_extension(extension)
        });
    }

    /// What the file's name ends in, so that it does not replace the heightmap.
    fn suffix(&self) -> String {
        match (KEYS.map.of(&self.0), KEYS.output.of(&self.0)) {
            (MapChoice::Splat, _) => "_splat".into(),
            (MapChoice::Normals, _) => "_normal".into(),
            (_, "" | orogen_graph::document::HEIGHT_OUTPUT) => String::new(),
            (_, output) => format!("_{}", names::slug(output)),
        }
    }

    /// An engine takes many files, which should not lie loose beside the graph.
    fn engine_folder(&self) -> String {
        self.target().map_or(String::new(), |target| target.name().to_lowercase() + "/")
    }

    /// Sets an input to a value that it accepts, or with none resets it. The file's name, its
    /// format and the size follow.
    fn set(&mut self, id: InputId, value: Option<Value>) {
        let input = KEYS.kind.input(id);
        let suffix = self.suffix();
        let folder = self.engine_folder();
        match value {
            Some(value) if input.check(&value).is_err() => return,
            Some(value) => self.0.values.insert(input.name.clone(), value),
            None => self.0.values.remove(&input.name),
        };
        if suffix != self.suffix() {
            let stem = files::stem_of(self.file());
            let extension = files::extension(self.file());
            let name = format!(
                "{}{}.{extension}",
                stem.strip_suffix(&suffix).unwrap_or(&stem),
                self.suffix()
            );
            self.set_file(&self.file().with_file_name(name.trim_end_matches('.')));
        }
        if id == KEYS.target.id && self.file().parent() == Some(folder.as_ref()) {
            self.set_file(
                format!("{}{}", self.engine_folder(), files::name_of(self.file())).as_ref(),
            );
        }
        if [KEYS.target.id, KEYS.tiles.id, KEYS.separate_edges.id, KEYS.shared_edges.id]
            .contains(&id)
        {
            self.conform();
        }
    }

    fn conform(&mut self) {
        let Some(target) = self.target() else { return };
        if KEYS.map.of(&self.0) == MapChoice::Values
            && !target.extensions().contains(&files::extension(self.file()).as_str())
        {
            self.set_extension(target.extensions()[0]);
        }
        let nearest =
            self.good_sizes().into_iter().min_by_key(|side| side.abs_diff(KEYS.size.of(&self.0)));
        if let Some(side) = nearest.filter(|side| *side <= limits::MAP_SIDE) {
            self.0.store(KEYS.size, Value::Number(side.into()));
        }
    }

    fn applies(&self, id: InputId) -> bool {
        let is_splat = KEYS.map.of(&self.0) == MapChoice::Splat;
        let may_join = matches!(self.target(), Some(Target::Unreal | Target::Godot));
        let conditions = [
            (KEYS.output.id, !is_splat),
            (KEYS.masks.id, is_splat),
            (KEYS.sixteen_bit.id, self.is_tiff_of_values()),
            (KEYS.fixed_range.id, self.is_quantized()),
            (KEYS.min.id, self.has_fixed_range()),
            (KEYS.max.id, self.has_fixed_range()),
            (KEYS.separate_edges.id, self.tiling().is_some()),
            (
                KEYS.shared_edges.id,
                self.tiling().is_some() && may_join && !KEYS.separate_edges.of(&self.0),
            ),
            (KEYS.mesh.id, self.mesh().is_some()),
            (KEYS.max_error.id, self.mesh() == Some(MeshChoice::Simplified)),
            (KEYS.terraces.id, self.mesh() == Some(MeshChoice::Terraced)),
            (KEYS.sides.id, self.mesh() == Some(MeshChoice::Terraced)),
        ];
        !conditions.contains(&(id, false))
    }

    /// The map sizes that suit the target and the tiling.
    fn good_sizes(&self) -> Vec<u32> {
        let own = self.target().map(Target::sides).filter(|sides| !sides.is_empty());
        let sides = own.unwrap_or((8..=13).map(|power| (1 << power) + 1).collect());
        sides
            .into_iter()
            .filter(|side| (250..9000).contains(side))
            .map(|side| match (self.target(), self.tiling()) {
                (Some(target), tiling) => target.map_side(side, tiling),
                (None, tiling) => tiling.map_or(side, |tiling| tiling.map_side(side)),
            })
            .collect()
    }
}
