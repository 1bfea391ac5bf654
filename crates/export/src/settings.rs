//! One of a graph's builds, as the export that it describes.

use std::path::{Path, PathBuf};

use easy_ext::ext;
use orogen_base::values::Value;
use orogen_base::{files, names};
use orogen_formats::Format;
use orogen_graph::document::{Graph, Node, PLAIN_BUILD, Variation};
use orogen_nodes::{EXPORT_SETTINGS as KEYS, MapChoice, MeshChoice, TargetChoice};
use orogen_runtime::evaluate::Request;

use super::{Edges, Export, Levels, Map, MeshStyle, Target, Tiling};

#[derive(Clone, PartialEq)]
pub struct ExportSettings(pub Node);

#[ext(BuildSettings)]
pub impl Graph {
    /// That build; or if the graph lacks it, the one that it would start as.
    fn build_named(&self, name: &str) -> ExportSettings {
        let own = self.builds().find(|(own, _)| *own == name);
        let mut settings = ExportSettings(
            own.map_or_else(|| Node::new(&KEYS.kind), |(_, build)| build.as_ref().clone()),
        );
        if settings.file().as_os_str().is_empty() {
            settings.set_file(&self.default_build_file(name));
        }
        settings
    }

    /// A PNG that is named after the graph. A named build has a folder, since two engines' files
    /// would have the same names.
    fn default_build_file(&self, name: &str) -> PathBuf {
        let stem = self.origin.label().map_or("terrain".into(), |label| files::stem_of(&label));
        let folder =
            Some(names::slug(name)).filter(|folder| name != PLAIN_BUILD && !folder.is_empty());
        format!("{}{stem}.png", folder.map_or(String::new(), |folder| folder + "/")).into()
    }
}

impl ExportSettings {
    pub fn set_file(&mut self, written: &Path) {
        self.0.store(KEYS.file, Value::Text(written.to_string_lossy().into_owned()));
    }

    pub fn file(&self) -> &Path {
        Path::new(KEYS.file.of(&self.0))
    }

    pub fn target(&self) -> Option<Target> {
        match KEYS.target.of(&self.0) {
            TargetChoice::None => None,
            TargetChoice::Unity => Some(Target::Unity),
            TargetChoice::Unreal => Some(Target::Unreal),
            TargetChoice::Godot => Some(Target::Godot),
            TargetChoice::Blender => Some(Target::Blender),
        }
    }

    pub fn tiling(&self) -> Option<Tiling> {
        let per_side = KEYS.tiles.of(&self.0);
        let edges = match (KEYS.separate_edges.of(&self.0), KEYS.shared_edges.of(&self.0)) {
            (true, _) => Edges::Separate,
            (_, true) => Edges::Shared,
            _ => Edges::Default,
        };
        (per_side > 1).then_some(Tiling { per_side, edges, shard: (1, 1) })
    }

    /// The mesh style, if the file is a mesh.
    pub fn mesh(&self) -> Option<MeshChoice> {
        matches!(Format::of(self.file()), Ok(Format::Mesh(_))).then(|| KEYS.mesh.of(&self.0))
    }

    pub fn is_tiff_of_values(&self) -> bool {
        KEYS.map.of(&self.0) == MapChoice::Values
            && matches!(
                Format::of(self.file()),
                Ok(Format::Raster(orogen_formats::RasterFormat::GeoTiff))
            )
    }

    fn is_16_bit_tiff(&self) -> bool {
        self.is_tiff_of_values() && KEYS.sixteen_bit.of(&self.0)
    }

    pub fn is_quantized(&self) -> bool {
        let format = match (Format::of(self.file()), self.target()) {
            (Err(_), Some(target)) => {
                Format::of(&self.file().with_added_extension(target.extensions()[0]))
            }
            (format, _) => format,
        };
        KEYS.map.of(&self.0) == MapChoice::Values
            && (self.is_16_bit_tiff()
                || matches!(format, Ok(Format::Raster(format)) if format.is_quantized()))
    }

    pub fn has_fixed_range(&self) -> bool {
        self.is_quantized() && KEYS.fixed_range.of(&self.0)
    }

    /// The same export that the command line would make of these settings.
    pub fn describe(&self, graph: &Graph) -> Export {
        let node = &self.0;
        let target = self.target();
        let [width, height] = Target::map_size(target, &graph.world, KEYS.size.of(node));
        let request = match KEYS.output.of(node) {
            "" => Request::new(width, height),
            output => Request::new(width, height).output(output),
        };
        let request = Request { has_all_levels: KEYS.all_levels.of(node), ..request };
        let masks = KEYS.masks.of(node).split(',').map(str::trim).filter(|mask| !mask.is_empty());
        let map = match KEYS.map.of(node) {
            MapChoice::Values => Map::Field,
            MapChoice::Normals => Map::Normals(None),
            MapChoice::Splat => Map::Splat(masks.map(str::to_owned).collect()),
        };
        let mesh = match (self.mesh(), KEYS.max_error.of(node)) {
            (Some(MeshChoice::Simplified), Some(max_error)) => MeshStyle::Simplified { max_error },
            (Some(MeshChoice::Terraced), _) => MeshStyle::Terraced {
                levels: Levels::Even(KEYS.terraces.of(node)),
                sides: Some(KEYS.sides.of(node)).filter(|sides| *sides > 0),
            },
            _ => MeshStyle::Regular,
        };
        let range = match (KEYS.min.of(node), KEYS.max.of(node)) {
            (Some(min), Some(max)) if self.has_fixed_range() => Some([min, max]),
            _ => None,
        };
        let export = Export {
            is_16_bit: self.is_16_bit_tiff(),
            range,
            target,
            map,
            tiling: self.tiling(),
            mesh,
            variation: Variation::of(node),
            ..Export::new(graph.origin.resolve(KEYS.file.of(node)), request)
        };
        if KEYS.occlusion.of(node) { export.occlusion() } else { export }
    }
}
