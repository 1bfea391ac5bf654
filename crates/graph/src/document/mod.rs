//! The graph as data: load, save, validate and edit. No GPU and no UI.

mod biomes;
mod built_in;
mod comments;
mod edit;
mod extend;
mod former_names;
mod furnishing;
mod listing;
mod lock;
pub mod merge;
mod node;
mod of_map;
mod origin;
mod outline;
mod over_locks;
mod parse;
mod parse_lists;
mod parse_shape;
mod parse_value;
mod remarks;
mod rename;
mod revisions;
mod syntax;
mod upstream;
mod validate;
mod variation;
mod write;
mod write_locks;
mod write_shape;

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

pub use biomes::{biome_stack, default_biome};
pub use built_in::{BuiltIn, GRAPHS, MAP_STARTER, PRESETS, STARTER, current_graphs};
pub use edit::relative_path;
pub use former_names::Face;
use indexmap::IndexMap;
pub use listing::{Listing, PLAIN_BUILD, socket_name};
pub use lock::{Lock, fingerprint};
pub use node::{ARGUMENT_PREFIX, Node};
pub use origin::Origin;
use orogen_base::error::{Diagnostic, Error, Position, Result};
use orogen_base::files;
use orogen_base::values::{Georeference, Signal, Wire, World};
use orogen_nodes::Role;
pub use parse_value::is_a_word;
pub use revisions::Upgraded;
pub use validate::find_output;
pub use variation::{Assignment, Variation};
pub use write::value as value_text;

/// The newest file format that this release reads. A graph is written in the oldest that can hold
/// it.
pub const FORMAT_VERSION: u32 = 3;

/// The one that let a world lie on the Earth.
const GEOREFERENCE_SINCE: u32 = 2;

/// The outputs that mean something by their names: the terrain itself, which is exported and
/// previewed unless another is asked for; its colour or its materials, in the viewport and on
/// meshes; and its water, as a depth or as a level.
const NAMED_OUTPUTS: [(Role, &str); 5] = [
    (Role::Height, HEIGHT_OUTPUT),
    (Role::Color, "color"),
    (Role::Layers, "layers"),
    (Role::Water, "water"),
    (Role::WaterLevel, "water_level"),
];
pub const HEIGHT_OUTPUT: &str = "height";

/// The name that gives a graph's output this role, if there is one.
pub fn output_for(role: Role) -> Option<&'static str> {
    NAMED_OUTPUTS.into_iter().find(|(each, _)| *each == role).map(|(_, name)| name)
}

/// The role that a graph's output has by its name, if any.
pub fn role_of_output(name: &str) -> Option<Role> {
    NAMED_OUTPUTS
        .into_iter()
        .find(|(_, each)| each.eq_ignore_ascii_case(name))
        .map(|(role, _)| role)
}

/// Which of a graph's outputs `wanted` means: the one spelt so, or else one that differs only in
/// case.
pub fn output_index<'a>(
    mut names: impl Iterator<Item = &'a str> + Clone,
    wanted: &str,
) -> Option<usize> {
    names
        .clone()
        .position(|name| name == wanted)
        .or_else(|| names.position(|name| name.eq_ignore_ascii_case(wanted)))
}

/// A terrain graph: the contents of one `.ron` file.
///
/// Every edit is checked, and one that fails changes nothing. Clones are cheap.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    #[doc(hidden)]
    pub world: World,
    /// Where on the Earth the world lies.
    #[doc(hidden)]
    pub georeference: Option<Georeference>,
    #[doc(hidden)]
    pub nodes: IndexMap<String, Arc<Node>>,
    /// From the earliest.
    #[doc(hidden)]
    pub locks: IndexMap<String, Arc<Lock>>,
    #[doc(hidden)]
    pub outputs: IndexMap<String, Wire>,
    #[doc(hidden)]
    pub layout: BTreeMap<String, [i32; 2]>,
    /// The one build that format version 1 could hold.
    #[doc(hidden)]
    pub export: Option<Arc<Node>>,
    listings: [listing::Listed; <Listing as strum::EnumCount>::COUNT],
    #[doc(hidden)]
    pub remarks: remarks::GraphRemarks,
    #[doc(hidden)]
    pub origin: Origin,
    positions: Arc<HashMap<Location, Position>>,
}

/// Graphs are equal when they would save the same text, wherever they came from.
impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.has_same_terrain(other)
            && self.layout == other.layout
            && self.export == other.export
            && self.listings == other.listings
            && self.remarks == other.remarks
    }
}

/// Something that a message can point at.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    Node(String),
    Input(String, String),
    Output(String),
    Lock(String),
}

impl Location {
    pub fn input(node: &str, input: &str) -> Self {
        Self::Input(node.into(), input.into())
    }
}

impl Graph {
    /// An empty graph on an 8 km world.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a graph from RON text. Paths in it are relative to the current folder.
    pub fn parse(text: &str) -> Result<Self> {
        parse::graph(&files::unify_line_ends(text.trim_start_matches('\u{feff}')), Origin::Memory)
    }

    /// Reads a whole graph, or bare `"name": Kind(…)` entries.
    #[doc(hidden)]
    pub fn parse_pasted(text: &str) -> Result<Self> {
        if outline::is_bare_nodes(text) {
            Self::parse(&format!("Terrain(version: {FORMAT_VERSION}, nodes: {{{text}\n}})"))
        } else {
            Self::parse(text)
        }
    }

    /// Reads a graph file. Paths in it are relative to the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_file_text(&files::read_text(path)?, path)
    }

    #[doc(hidden)]
    pub fn from_file_text(text: &str, path: &Path) -> Result<Self> {
        parse::graph(text, Origin::File(path.to_owned()))
    }

    /// One of the graphs or presets that ship with Orogen, such as `"crags"`.
    pub fn built_in(name: &str) -> Result<Self> {
        BuiltIn::find(name, 1, [GRAPHS, PRESETS])?.load()
    }

    /// Reads the file at `source`, or if there is none, the built-in graph of that name.
    #[doc(hidden)]
    pub fn open(source: &Path) -> Result<Self> {
        let bare_name = source.extension().is_none()
            && (source.components().count() == 1 || source.starts_with("presets"));
        if bare_name && !source.is_file() {
            Self::built_in(&source.to_string_lossy())
        } else {
            Self::load(source)
        }
    }

    /// The graph as RON text. The same graph always gives the same text.
    pub fn to_ron(&self) -> String {
        write::graph(self)
    }

    /// Writes the graph to `path`. The file is replaced whole or not at all, and never if a newer
    /// format is in it or the graph uses it.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if files::read_text(path).is_ok_and(|existing| outline::is_newer_format(&existing)) {
            return Err(Error::io("write", path)(std::io::Error::other(
                "it was saved by a newer Orogen; choose another name",
            )));
        }
        self.refuse_replacing(path)?;
        let text = self.moved_to(path).to_ron();
        if text.len() as u64 > orogen_base::limits::TEXT_BYTES {
            let cause = std::io::Error::other(
                "the graph is too large to be opened again; delete some strokes",
            );
            return Err(Error::io("write", path)(cause));
        }
        files::write_atomically(path, text.as_bytes())
    }

    /// The world's extent in metres: west to east, then north to south.
    pub fn world_size(&self) -> [f64; 2] {
        self.world.size
    }

    /// The map's north-west corner, in metres east and south. It is (0, 0) until the world is
    /// extended or cropped on those sides.
    pub fn world_corner(&self) -> [f64; 2] {
        self.world.corner().into()
    }

    /// The world's seed.
    pub fn seed(&self) -> u32 {
        self.world.seed
    }

    /// The names of the nodes, in file order.
    pub fn node_names(&self) -> impl Iterator<Item = &str> {
        self.nodes.keys().map(String::as_str)
    }

    /// The names of the outputs, in file order.
    pub fn output_names(&self) -> impl Iterator<Item = &str> {
        self.outputs.keys().map(String::as_str)
    }

    /// The output that `wanted` means, under its own spelling.
    #[doc(hidden)]
    pub fn output(&self, wanted: &str) -> Option<(&String, &Wire)> {
        self.outputs.get_index(output_index(self.outputs.keys().map(String::as_str), wanted)?)
    }

    /// The output that is or was called `height`, or else the first.
    #[doc(hidden)]
    pub fn main_output(&self) -> Option<(&String, &Wire)> {
        let mut former = self.former_names(Face::Output).filter(|(old, _)| *old == HEIGHT_OUTPUT);
        let renamed = || self.output(former.next()?.1);
        self.output(HEIGHT_OUTPUT).or_else(renamed).or(self.outputs.first())
    }

    /// The oldest file format that can hold the graph.
    pub(crate) fn format_version(&self) -> u32 {
        let passes_color = |node: &Arc<Node>| {
            node.wires().any(|(key, wire)| {
                node.kind.input_named(key).is_none_or(|input| input.takes_color)
                    && validate::signal(self, wire) == Some(Signal::Color)
            })
        };
        let listed = <Listing as strum::VariantArray>::VARIANTS
            .iter()
            .zip(&self.listings)
            .filter(|(_, listed)| **listed != listing::Listed::default())
            .flat_map(|(listing, listed)| {
                listed.entries.values().map(|own| own.format_version()).chain([listing.since()])
            });
        let own = self
            .nodes
            .values()
            .chain(&self.export)
            .map(|node| node.format_version())
            .chain(listed)
            .chain(self.georeference.as_ref().map(|_| GEOREFERENCE_SINCE))
            .chain(
                (!self.locks.is_empty() || self.world.is_extended()).then_some(lock::LOCKS_SINCE),
            )
            .max()
            .unwrap_or(1);
        if self.nodes.values().any(passes_color) { own.max(node::COLOR_PASSES_SINCE) } else { own }
    }

    /// Whether the two have the same world, nodes, locks and outputs.
    #[doc(hidden)]
    pub fn has_same_terrain(&self, other: &Self) -> bool {
        // Comparing pointers first makes unchanged nodes free, however many strokes they hold.
        let same_node = |a: &Arc<Node>, b: &Arc<Node>| Arc::ptr_eq(a, b) || a == b;
        self.world == other.world
            && self.georeference == other.georeference
            && self.nodes.len() == other.nodes.len()
            && self.nodes.iter().zip(&other.nodes).all(|(a, b)| a.0 == b.0 && same_node(a.1, b.1))
            && self.outputs.iter().eq(&other.outputs)
            && self.locks.keys().eq(other.locks.keys())
            && self
                .locks
                .values()
                .zip(other.locks.values())
                .all(|(a, b)| Arc::ptr_eq(a, b) || a == b)
    }

    /// The comment at the top of the file, as one paragraph.
    #[doc(hidden)]
    pub fn description(&self) -> String {
        self.remarks
            .heading
            .iter()
            .map(|line| line.trim())
            .take_while(|line| !line.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// A message about `location`, with its position in the file as it was loaded.
    pub(crate) fn diagnostic(&self, location: &Location, message: impl Display) -> Diagnostic {
        let node = match location {
            Location::Node(node) | Location::Input(node, _) => Some(node.clone()),
            Location::Output(_) | Location::Lock(_) => None,
        };
        let position = self
            .positions
            .get(location)
            .or_else(|| self.positions.get(&Location::Node(node.clone()?)))
            .copied();
        Diagnostic::new(message).at(self.origin.label(), position).of_node(node)
    }
}
