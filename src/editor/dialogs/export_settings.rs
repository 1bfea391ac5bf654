//! The graph's `export` section as the export dialog reads it: which settings apply, and the export that they describe.

use std::path::Path;

use crate::document::{Graph, Node};
use crate::evaluate::Request;
use crate::export::{Export, Levels, Map, MeshStyle, Target, Tiling};
use crate::formats::Format;
use crate::nodes::{EXPORT_SETTINGS as KEYS, InputId, Key, MapChoice, MeshChoice, TargetChoice};
use crate::values::Value;
use crate::{files, limits};

pub struct ExportSettings(pub Node);

impl ExportSettings {
    /// Those that the graph last exported with, or else a PNG named after it.
    pub fn of(graph: &Graph) -> Self {
        let mut settings = Self(graph.export.as_deref().cloned().unwrap_or_else(|| Node::new(&KEYS.kind)));
        if KEYS.file.of(&settings.0).is_empty() {
            let stem = graph.origin.label().map_or("terrain".into(), |label| files::stem_of(&label));
            settings.set_file(graph, &graph.origin.resolve(&format!("{stem}.png")));
        }
        settings
    }

    pub fn file(&self) -> &Path {
        Path::new(KEYS.file.of(&self.0))
    }

    pub fn set_file(&mut self, graph: &Graph, path: &Path) {
        self.store(KEYS.file, Value::Text(graph.path_to(path)));
    }

    /// Takes the value if the input accepts it. A new target or tiling brings a format and a size that suit it.
    pub fn set(&mut self, id: InputId, value: Value) {
        let input = KEYS.kind.input(id);
        if input.check(&value).is_ok() {
            self.0.values.insert(input.name.clone(), value);
            if [KEYS.target.id, KEYS.tiles.id, KEYS.separate_edges.id].contains(&id) {
                self.conform();
            }
        }
    }

    fn store<T>(&mut self, key: Key<T>, value: Value) {
        self.0.values.insert(self.0.name_of(key).into(), value);
    }

    fn conform(&mut self) {
        let Some(target) = self.target() else { return };
        if KEYS.map.of(&self.0) == MapChoice::Values
            && !target.extensions().contains(&files::extension(self.file()).as_str())
        {
            let file = self.file().with_extension(target.extensions()[0]);
            self.store(KEYS.file, Value::Text(file.to_string_lossy().into_owned()));
        }
        let nearest = self.good_sizes().into_iter().min_by_key(|side| side.abs_diff(KEYS.size.of(&self.0)));
        if let Some(side) = nearest.filter(|side| *side <= limits::MAP_SIDE) {
            self.store(KEYS.size, Value::Number(side.into()));
        }
    }

    fn target(&self) -> Option<Target> {
        match KEYS.target.of(&self.0) {
            TargetChoice::None => None,
            TargetChoice::Unity => Some(Target::Unity),
            TargetChoice::Unreal => Some(Target::Unreal),
            TargetChoice::Godot => Some(Target::Godot),
            TargetChoice::Blender => Some(Target::Blender),
        }
    }

    fn tiling(&self) -> Option<Tiling> {
        let per_side = KEYS.tiles.of(&self.0);
        (per_side > 1).then(|| Tiling { per_side, shared_edges: !KEYS.separate_edges.of(&self.0), shard: (1, 1) })
    }

    /// The mesh style, if the file is a mesh.
    fn mesh(&self) -> Option<MeshChoice> {
        matches!(Format::of(self.file()), Ok(Format::Mesh(_))).then(|| KEYS.mesh.of(&self.0))
    }

    fn is_quantized(&self) -> bool {
        let format = match (Format::of(self.file()), self.target()) {
            (Err(_), Some(target)) => Format::of(&self.file().with_added_extension(target.extensions()[0])),
            (format, _) => format,
        };
        KEYS.map.of(&self.0) == MapChoice::Values
            && matches!(format, Ok(Format::Raster(format)) if format.is_quantized())
    }

    fn has_fixed_range(&self) -> bool {
        self.is_quantized() && KEYS.fixed_range.of(&self.0)
    }

    pub fn applies(&self, id: InputId) -> bool {
        let is_splat = KEYS.map.of(&self.0) == MapChoice::Splat;
        let conditions = [
            (KEYS.output.id, !is_splat),
            (KEYS.masks.id, is_splat),
            (KEYS.fixed_range.id, self.is_quantized()),
            (KEYS.min.id, self.has_fixed_range()),
            (KEYS.max.id, self.has_fixed_range()),
            (KEYS.separate_edges.id, self.tiling().is_some()),
            (KEYS.mesh.id, self.mesh().is_some()),
            (KEYS.max_error.id, self.mesh() == Some(MeshChoice::Simplified)),
            (KEYS.terraces.id, self.mesh() == Some(MeshChoice::Terraced)),
            (KEYS.sides.id, self.mesh() == Some(MeshChoice::Terraced)),
        ];
        !conditions.contains(&(id, false))
    }

    /// The map sizes that suit the target and the tiling.
    pub fn good_sizes(&self) -> Vec<u32> {
        let own = self.target().map(Target::sides).filter(|sides| !sides.is_empty());
        let sides = own.unwrap_or((8..=13).map(|power| (1 << power) + 1).collect());
        sides
            .into_iter()
            .filter(|side| (250..9000).contains(side))
            .map(|side| self.tiling().map_or(side, |tiling| tiling.map_side(side)))
            .collect()
    }

    /// The same export that the command line would make of these settings.
    pub fn describe(&self, graph: &Graph) -> Export {
        let (node, target) = (&self.0, self.target());
        let [width, height] = Target::map_size(target, &graph.world, KEYS.size.of(node));
        let request = match KEYS.output.of(node) {
            "" => Request::new(width, height),
            output => Request::new(width, height).output(output),
        };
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
            range,
            target,
            map,
            tiling: self.tiling(),
            mesh,
            ..Export::new(graph.origin.resolve(KEYS.file.of(node)), request)
        };
        if KEYS.occlusion.of(node) { export.occlusion() } else { export }
    }
}
