//! The command line's grammar and help.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use orogen_base::error::Result;
use orogen_base::values::Wire;
use orogen_engine::Device;
use orogen_export::{Levels, NormalConvention, Target};
use orogen_graph::compile::Language;
use orogen_graph::document::{Assignment, Graph, Variation};
use orogen_graph::plan::Source;
use orogen_runtime::evaluate::TileBudgets;

const EXAMPLES: &str = "\
Examples:
  orogen                                   Open the editor
  orogen export crags -o crags.png         Export a built-in graph as a 16-bit heightmap
  orogen new land.ron --from island        Start a graph file of your own
  orogen export land.ron -o land --target unity --size 2049";

/// Node-graph terrain authoring. With no command, opens the editor.
#[derive(Parser)]
#[command(name = "orogen", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
pub struct Arguments {
    /// A graph file to edit, or the name of a built-in graph
    pub graph: Option<PathBuf>,
    /// Open the editor without evaluating anything, to repair a graph that is too heavy
    #[arg(long)]
    pub paused: bool,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a heightmap, mesh or texture
    Export(Box<ExportArgs>),
    /// Write the exports that a graph lists, skipping those that are up to date
    Build(super::build::BuildArgs),
    /// Write the editor's 3D view as a picture, with no window
    Render(super::render::RenderArgs),
    /// Write a labelled contact sheet of other seeds or values
    Variations(super::variations::VariationsArgs),
    /// Validate graphs and the files that they use, with no GPU
    Check {
        /// Graph files, or names of built-in graphs
        #[arg(required = true, value_name = "GRAPH")]
        graphs: Vec<PathBuf>,
    },
    /// Move every node to its newest revision, rewrite the file, and say what will look
    /// different
    Upgrade {
        /// Graph files
        #[arg(required = true, value_name = "GRAPH")]
        graphs: Vec<PathBuf>,
    },
    /// Keep a place as it is now, through any later edit
    Lock(super::locks::LockArgs),
    /// Say what a lock holds back, and let that land follow the graph again
    Unlock(super::locks::UnlockArgs),
    /// Grow or crop the world on any side, and keep the land that is there
    Extend(super::locks::ExtendArgs),
    /// Scale a whole design to another size, with its heights, strokes, shapes and paths
    Resize(super::resize::ResizeArgs),
    /// Say what differs between the terrains of two graphs; exits with 0 for nothing, 1 for a
    /// difference and 2 for a failure
    Diff(super::diff::DiffArgs),
    /// Join two edits of a graph into OURS, as a merge driver for git; exits with 1 for a conflict
    /// and 2 for a failure
    Merge(super::merge::MergeArgs),
    /// Gather a graph, its presets and its imports into one folder that works anywhere
    Pack(super::pack::PackArgs),
    /// Print a graph's WGSL
    Shader(ShaderArgs),
    /// List the kinds of node, or describe one
    Nodes(NodesArgs),
    /// List the presets and the built-in graphs
    Presets,
    /// Create a graph file
    New {
        /// The file to create; an existing one is never replaced
        file: Option<PathBuf>,
        /// Copy this built-in graph or preset (see: orogen presets), import these elevation files
        /// at their real size, or make land for this GeoJSON or SVG map
        #[arg(long, value_name = "NAME|FILE", num_args = 1..)]
        from: Vec<PathBuf>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Write the man pages into a folder
    #[command(hide = true)]
    Manual { folder: PathBuf },
}

/// Which graph, with what changes, and which of its fields.
#[derive(Args)]
pub struct GraphArgs {
    /// A graph file, or the name of a built-in graph
    pub graph: PathBuf,
    /// Use this output of the graph [default: height]
    #[arg(long, value_name = "NAME", conflicts_with = "node")]
    output: Option<String>,
    /// Use this node's result instead of an output
    #[arg(long, value_name = "ID[.OUTPUT]")]
    node: Option<String>,
    /// Replace the world's seed
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Replace an input's value; may be repeated
    #[arg(long, value_name = "NODE.INPUT=VALUE")]
    set: Vec<Assignment>,
    /// Take the seed and the values of one of the graph's saved variations
    #[arg(long, value_name = "NAME")]
    variation: Option<String>,
}

impl GraphArgs {
    pub fn load(&self) -> Result<Graph> {
        self.adjust(Graph::open(&self.graph)?)
    }

    pub fn adjust(&self, graph: Graph) -> Result<Graph> {
        self.variation(&graph)?.applied_to(&graph)
    }

    pub fn variation(&self, graph: &Graph) -> Result<Variation> {
        let saved = self.variation.as_ref().map(|name| graph.variation(name)).transpose()?;
        let mut variation = saved.unwrap_or_default();
        variation.seed = self.seed.or(variation.seed);
        self.set.iter().for_each(|own| variation.set(own.clone()));
        Ok(variation)
    }

    pub fn source(&self) -> Source {
        match (&self.node, &self.output) {
            (Some(node), _) => Source::Node(Wire::parse(node)),
            (_, Some(output)) => Source::Output(output.clone()),
            _ => Source::Main,
        }
    }
}

#[derive(Args)]
pub struct ExportArgs {
    /// The file to write; its extension picks the format: png r16 raw r32 exr tif glb obj stl
    /// geojson csv json
    #[arg(short = 'o', value_name = "FILE")]
    pub file: PathBuf,
    #[command(flatten)]
    pub graph: GraphArgs,
    /// Samples across the whole map; one number is the longer side [default: 1025, or the target's
    /// usual]
    #[arg(long, value_name = "N|WxH", value_parser = size)]
    pub size: Option<Size>,
    /// The metres that 0 and 65535 stand for in a 16-bit file [default: the map's own]
    #[arg(long, value_name = "MIN,MAX", value_parser = range, allow_hyphen_values = true)]
    pub range: Option<[f64; 2]>,
    /// Write only this rectangle of the map, in samples from its north-west corner
    #[arg(long, value_name = "X,Y,W,H", value_parser = numbers::<u32, 4>)]
    pub region: Option<[u32; 4]>,
    /// In a world of over 16 km, erode the finest levels too, even for a coarse map; far slower
    #[arg(long)]
    pub all_levels: bool,
    /// Export again whenever the graph, or a file that it uses, is saved
    #[arg(long)]
    pub watch: bool,
    /// Follow an engine's conventions, write the other outputs too, and print what to type into it
    #[arg(long, ignore_case = true, value_parser = targets())]
    pub target: Option<Target>,

    /// Write a normal map of the heights [default: the target's convention, or opengl]
    #[arg(
        long,
        value_name = "CONVENTION",
        value_parser = conventions(),
        help_heading = "Textures",
        conflicts_with = "splat"
    )]
    pub normals: Option<Option<NormalConvention>>,
    /// Write up to four outputs or nodes as RGBA weights that sum to 1
    #[arg(
        long,
        value_name = "A,B,C,D",
        value_delimiter = ',',
        help_heading = "Textures",
        conflicts_with_all = ["output", "node"]
    )]
    pub splat: Vec<String>,

    /// Write a tif as 16-bit steps of its range, rather than as floats
    #[arg(long = "16-bit")]
    pub is_16_bit: bool,

    /// Bake ambient occlusion too, into STEM_ao.png
    #[arg(long, help_heading = "Textures")]
    pub occlusion: bool,

    /// Use as few triangles as keep every sample within this many metres of the mesh
    #[arg(long, value_name = "METRES", help_heading = "Meshes", conflicts_with = "terraces")]
    pub max_error: Option<f64>,
    /// Cut the mesh into N even terraces, or terraces at the listed heights
    #[arg(
        long,
        value_name = "N|H1,H2,…",
        value_parser = levels,
        allow_hyphen_values = true,
        help_heading = "Meshes"
    )]
    pub terraces: Option<Levels>,
    /// Give a terraced mesh the outline of a regular polygon, with 3 to 10 sides
    #[arg(long, value_name = "N", requires = "terraces", help_heading = "Meshes")]
    pub sides: Option<u32>,

    /// Write N×N tiles and a manifest; a build that was interrupted carries on where it stopped
    #[arg(long, value_name = "N", help_heading = "Tiled builds")]
    pub tiles: Option<u32>,
    /// Put each sample in one tile only, rather than repeating the edge between neighbours
    #[arg(long, requires = "tiles", help_heading = "Tiled builds")]
    pub no_shared_edges: bool,
    /// Repeat the edge between neighbours even for a target that lays tiles side by side, so that
    /// each is a terrain of its own
    #[arg(
        long,
        requires = "tiles",
        conflicts_with = "no_shared_edges",
        help_heading = "Tiled builds"
    )]
    pub shared_edges: bool,
    /// Build only share K of N of the tiles; K counts from 1
    #[arg(
        long,
        value_name = "K/N",
        value_parser = shard,
        requires = "tiles",
        help_heading = "Tiled builds"
    )]
    pub shard: Option<(u32, u32)>,
    #[command(flatten)]
    pub device: DeviceArgs,
    #[command(flatten)]
    pub caches: CacheArgs,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Caches")]
pub struct CacheArgs {
    /// Keep simulations in this folder, to share them between runs and machines
    #[arg(long, value_name = "DIR")]
    pub cache: Option<PathBuf>,
    /// The most megabytes of eroded tiles to keep in that folder
    #[arg(long, value_name = "MB", default_value_t = TileBudgets::USUAL.folder_megabytes)]
    pub cache_size: u32,
    /// The most megabytes of eroded tiles to keep in memory, besides those in use
    #[arg(long, value_name = "MB", default_value_t = TileBudgets::USUAL.memory_megabytes)]
    pub tile_memory: u32,
}

impl Default for CacheArgs {
    fn default() -> Self {
        let TileBudgets { folder_megabytes, memory_megabytes } = TileBudgets::USUAL;
        Self { cache: None, cache_size: folder_megabytes, tile_memory: memory_megabytes }
    }
}

#[derive(Args)]
pub struct DeviceArgs {
    /// Where to evaluate; auto takes a hardware GPU if there is one, and otherwise the CPU
    /// [default: OROGEN_DEVICE, or auto]
    #[arg(long, ignore_case = true, value_parser = device())]
    pub device: Option<Device>,
}

fn device() -> impl TypedValueParser<Value = Device> {
    PossibleValuesParser::new(Device::NAMES.map(|(name, _)| name))
        .map(|wanted| Device::named(&wanted).unwrap_or_default())
}

#[derive(Args)]
pub struct ShaderArgs {
    #[command(flatten)]
    pub graph: GraphArgs,
    /// Print a self-contained terrain_height(position) with the values baked in, for a game's own
    /// shaders
    #[arg(long)]
    pub standalone: bool,
    /// The language of a standalone shader [default: wgsl]
    #[arg(long, requires = "standalone", ignore_case = true, value_parser = languages())]
    pub language: Option<Language>,
}

#[derive(Args)]
pub struct NodesArgs {
    /// Describe this kind's inputs and outputs
    pub kind: Option<String>,
    /// Print the catalogue as JSON
    #[arg(long)]
    pub json: bool,
    /// Include the superseded revisions, which old files use
    #[arg(long)]
    pub all: bool,
    /// Print the node reference as Markdown
    #[arg(long, conflicts_with_all = ["json", "kind", "all"])]
    pub markdown: bool,
}

#[derive(Clone, Copy)]
pub enum Size {
    LongerSide(u32),
    Exact([u32; 2]),
}

pub fn size(text: &str) -> Result<Size, String> {
    let side = |text: &str| match text.trim().parse() {
        Ok(side @ 2..=orogen_base::limits::MAP_SIDE) => Ok(side),
        _ => Err(format!("expected N or WxH, each from 2 to {}", orogen_base::limits::MAP_SIDE)),
    };
    match text.split_once(['x', 'X', '×']) {
        Some((width, height)) => Ok(Size::Exact([side(width)?, side(height)?])),
        None => side(text).map(Size::LongerSide),
    }
}

fn list<T: std::str::FromStr>(text: &str) -> Option<Vec<T>> {
    text.split(',').map(|item| item.trim().parse().ok()).collect()
}

pub fn numbers<T: std::str::FromStr, const N: usize>(text: &str) -> Result<[T; N], String> {
    list(text)
        .and_then(|items| items.try_into().ok())
        .ok_or(format!("expected {N} numbers with commas between them"))
}

fn range(text: &str) -> Result<[f64; 2], String> {
    let [min, max]: [f64; 2] = numbers(text)?;
    if min < max && (max - min).is_finite() {
        Ok([min, max])
    } else {
        Err("MIN must be below MAX".into())
    }
}

fn levels(text: &str) -> Result<Levels, String> {
    let listed = || list(text).filter(|heights| heights.len() > 1).map(Levels::Listed);
    text.parse()
        .ok()
        .map(Levels::Even)
        .or_else(listed)
        .ok_or("expected a count, or two or more heights with commas between them".into())
}

fn shard(text: &str) -> Result<(u32, u32), String> {
    let parsed = text
        .split_once('/')
        .and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
    parsed
        .filter(|(number, count)| (1..=*count).contains(number))
        .ok_or("expected K/N, with K from 1 to N".into())
}

/// One of `options`, each given with its name and its help. Deriving clap's trait instead would
/// bring clap into the library.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    options: Vec<(T, PossibleValue)>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(options.iter().map(|(_, option)| option.clone()).collect::<Vec<_>>())
        .try_map(move |name| {
            options
                .iter()
                .find(|(_, option)| option.matches(&name, true))
                .map(|(value, _)| *value)
                .ok_or("no such value")
        })
}

fn targets() -> impl TypedValueParser<Value = Target> {
    let targets = [
        (Target::Unity, "unity"),
        (Target::Unreal, "unreal"),
        (Target::Godot, "godot"),
        (Target::Blender, "blender"),
    ];
    one_of(targets.map(|(target, name)| (target, name.into())).into())
}

fn languages() -> impl TypedValueParser<Value = Language> {
    one_of(vec![
        (Language::Wgsl, "wgsl".into()),
        (Language::Glsl, "glsl".into()),
        (Language::Hlsl, "hlsl".into()),
    ])
}

fn conventions() -> impl TypedValueParser<Value = NormalConvention> {
    one_of(vec![
        (
            NormalConvention::OpenGl,
            PossibleValue::new("opengl").help("Green is north: Unity, Godot and Blender"),
        ),
        (NormalConvention::DirectX, PossibleValue::new("directx").help("Green is south: Unreal")),
    ])
}
