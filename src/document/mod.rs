//! The graph as data: load, save, validate and edit. No GPU and no UI.

mod built_in;
mod comments;
mod edit;
mod parse;
mod parse_value;
mod stroke;
mod syntax;
mod validate;
mod value;
mod write;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

pub use built_in::{BuiltIn, GRAPHS, PRESETS, STARTER};
#[cfg(feature = "editor")]
pub use edit::relative_path;
pub use stroke::{Brush, PATTERNS, Stroke, StrokePoint, Strokes, Tip};
pub use validate::{find_output, signal_mismatch};
pub use value::{Rgb, Value, Wire};
pub use write::value as value_text;

use crate::error::{Diagnostic, Error, Position, Result};
use crate::files;
use crate::nodes::NodeKind;

/// The newest file format that this release reads, and the one that it writes.
pub const FORMAT_VERSION: u32 = 1;

/// The output that is exported and previewed unless another is asked for.
pub const HEIGHT_OUTPUT: &str = "height";

/// The output that colours the terrain in the viewport and on meshes.
pub const COLOR_OUTPUT: &str = "color";
/// The output that holds the depth of lakes and rivers, which the viewport draws as water.
pub const WATER_OUTPUT: &str = "water";

/// Marks the keys of [`Node::values`] that belong to a Preset's or Custom's `inputs` map.
pub const ARGUMENT_PREFIX: &str = "inputs.";

/// A terrain graph: the contents of one `.ron` file.
///
/// Every edit is checked, and one that fails changes nothing. Clones are cheap.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(crate) world: World,
    pub(crate) nodes: IndexMap<String, Arc<Node>>,
    pub(crate) outputs: IndexMap<String, Wire>,
    pub(crate) layout: BTreeMap<String, [i32; 2]>,
    /// What the editor last exported with.
    pub(crate) export: Option<Arc<Node>>,
    /// Comments that belong to no node.
    pub(crate) comments: BTreeMap<Section, Vec<String>>,
    pub(crate) origin: Origin,
    places: Arc<HashMap<Place, Position>>,
}

/// Graphs are equal when they would save the same text, wherever they came from.
impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.has_same_terrain(other)
            && self.layout == other.layout
            && self.export == other.export
            && self.comments == other.comments
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct World {
    /// Metres from west to east and from north to south.
    pub size: [f64; 2],
    pub seed: u32,
    /// Where the viewport draws the sea. It never affects the terrain.
    pub sea_level: Option<f64>,
}

impl Default for World {
    fn default() -> Self {
        Self { size: [8000.0; 2], seed: 0, sea_level: None }
    }
}

impl World {
    pub fn longer_side(&self) -> f64 {
        self.size[0].max(self.size[1])
    }

    /// The vertex grid with `samples` along the longer side and cells as square as can be.
    pub fn grid_size(&self, samples: u32) -> [u32; 2] {
        self.size.map(|side| (f64::from(samples - 1) * side / self.longer_side()).round().max(2.0) as u32 + 1)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub kind: &'static NodeKind,
    /// The inputs that are set, by their declared names. The rest have their defaults.
    pub values: BTreeMap<String, Value>,
    /// A bypassed node passes its main input on unchanged.
    pub bypass: bool,
    /// Lines of comment, each without its `//`.
    pub comment: Vec<String>,
}

impl Node {
    pub fn new(kind: &'static NodeKind) -> Self {
        Self { kind, values: BTreeMap::new(), bypass: false, comment: Vec::new() }
    }

    /// The input's value, or its default.
    pub fn value(&self, input: &str) -> Option<&Value> {
        self.values.get(input).or_else(|| Some(&self.kind.input(input)?.default))
    }

    pub fn text(&self, input: &str) -> &str {
        self.value(input).and_then(Value::as_text).unwrap_or_default()
    }

    /// The input's number; zero if it is wired.
    pub fn number(&self, input: &str) -> f64 {
        self.value(input).and_then(Value::as_number).unwrap_or_default()
    }

    pub fn wires(&self) -> impl Iterator<Item = (&str, &Wire)> {
        self.values.iter().filter_map(|(input, value)| Some((input.as_str(), value.as_wire()?)))
    }

    /// The entries of the `inputs` map.
    pub fn arguments(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.values.iter().filter_map(|(key, value)| Some((key.strip_prefix(ARGUMENT_PREFIX)?, value)))
    }
}

/// A part of the file that comments stand above.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Top,
    World,
    Nodes,
    Outputs,
    Export,
    Layout,
    End,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Origin {
    #[default]
    Memory,
    BuiltIn(&'static str),
    File(PathBuf),
}

impl Origin {
    /// How messages name the graph.
    pub fn label(&self) -> Option<PathBuf> {
        match self {
            Self::Memory => None,
            Self::BuiltIn(name) => Some(name.into()),
            Self::File(path) => Some(path.clone()),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            _ => None,
        }
    }

    /// Where a path written in the graph leads. Either kind of slash separates folders.
    pub fn resolve(&self, written: &str) -> PathBuf {
        let folder = self.path().and_then(Path::parent).unwrap_or(Path::new(""));
        folder.join(written.replace('\\', "/"))
    }
}

/// Something that a message can point at.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Node(String),
    Input(String, String),
    Output(String),
}

impl Place {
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

    /// Reads a graph file. Paths in it are relative to the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_file_text(&files::read_text(path)?, path)
    }

    pub(crate) fn from_file_text(text: &str, path: &Path) -> Result<Self> {
        parse::graph(text, Origin::File(path.to_owned()))
    }

    /// One of the graphs or presets that ship with Orogen, such as `"alpine"`.
    pub fn built_in(name: &str) -> Result<Self> {
        BuiltIn::find(name, [GRAPHS, PRESETS]).map_err(Error::Request)?.load()
    }

    /// Reads the file at `source`, or if there is none, the built-in graph of that name.
    pub(crate) fn open(source: &Path) -> Result<Self> {
        let bare_name =
            source.extension().is_none() && (source.components().count() == 1 || source.starts_with("presets"));
        if bare_name && !source.is_file() { Self::built_in(&source.to_string_lossy()) } else { Self::load(source) }
    }

    /// The graph as RON text. The same graph always gives the same text.
    pub fn to_ron(&self) -> String {
        write::graph(self)
    }

    /// Writes the graph to `path`. The file is replaced whole or not at all, and never if a newer format is in it.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if files::read_text(path).is_ok_and(|existing| parse::is_newer_format(&existing)) {
            return Err(Error::io("write", path)(std::io::Error::other(
                "it was saved by a newer Orogen; choose another name",
            )));
        }
        let text = self.moved_to(path).to_ron();
        if text.len() as u64 > crate::limits::TEXT_BYTES {
            let cause = std::io::Error::other("the graph is too large to be opened again; delete some strokes");
            return Err(Error::io("write", path)(cause));
        }
        files::write_atomically(path, text.as_bytes())
    }

    /// The world's extent in metres: west to east, then north to south.
    pub fn world_size(&self) -> [f64; 2] {
        self.world.size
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

    /// Whether the two have the same world, nodes and outputs.
    pub(crate) fn has_same_terrain(&self, other: &Self) -> bool {
        // Comparing pointers first makes unchanged nodes free, however many strokes they hold.
        let same_node = |a: &Arc<Node>, b: &Arc<Node>| Arc::ptr_eq(a, b) || a == b;
        self.world == other.world
            && self.nodes.len() == other.nodes.len()
            && self.nodes.iter().zip(&other.nodes).all(|(a, b)| a.0 == b.0 && same_node(a.1, b.1))
            && self.outputs.iter().eq(&other.outputs)
    }

    /// The comment at the top of the file, as one paragraph.
    pub(crate) fn description(&self) -> String {
        let lines = self.comments.get(&Section::Top).into_iter().flatten();
        lines.map(|line| line.trim()).take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// A message about `place`, with its position in the file as it was loaded.
    pub(crate) fn diagnostic(&self, place: &Place, message: impl Into<String>) -> Diagnostic {
        let node = match place {
            Place::Node(node) | Place::Input(node, _) => Some(node.clone()),
            Place::Output(_) => None,
        };
        let position = self.places.get(place).or_else(|| self.places.get(&Place::Node(node.clone()?))).copied();
        Diagnostic { file: self.origin.label(), position, node, message: message.into() }
    }
}
