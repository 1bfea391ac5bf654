//! Why an export is refused.

use std::path::PathBuf;

use orogen_base::error::{Error, Refusal};
use orogen_base::limits;
use orogen_base::names::Unknown;
use orogen_base::values::Signal;
use orogen_formats::BadExtension;
use orogen_runtime::evaluate::TooManyPoints;

use super::Target;

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("{} is a folder; name a file, such as {}", .0.display(), .0.join("land.png").display())]
    IsFolder(PathBuf),
    #[error("{}: layers are written as .{extension}", .path.display())]
    LayersFormat { path: PathBuf, extension: &'static str },
    #[error("normal and splat maps are made from numbers, not from {}", .0.noun())]
    MapNeedsNumbers(Signal),
    #[error("a splat map takes from one to four masks")]
    SplatCount,
    #[error("{}: {}", .0.display(), .1)]
    Extension(PathBuf, BadExtension),
    #[error("{}: 16 bits are for heights or masks in a tif, png or raw file", .0.display())]
    NotSixteenBit(PathBuf),
    #[error("a colour, normal or splat map needs a png, exr or tif file")]
    NeedsImage,
    #[error(
        "{} is for points, and {output} gives none; choose them with --output or --node",
        .path.display()
    )]
    NoPoints { path: PathBuf, output: String },
    #[error("simplifying and terracing need a mesh file: glb, obj or stl")]
    NeedsMesh,
    #[error("{}: points are written as csv, json or glb, with no mesh options", .0.display())]
    PointsFormat(PathBuf),
    #[error("{}: lines are written as geojson", .0.display())]
    LinesFormat(PathBuf),
    #[error(
        "{} takes a heightmap as .{}, not .{extension}",
        .target.name(), .target.extensions().join(" or .")
    )]
    TargetFormat { target: Target, extension: String },
    #[error(
        "rivers and paths are written whole, with no tiles, region, target, or texture or mesh \
         options"
    )]
    LinesInParts,
    #[error(
        "{} needs a Path or a Rivers node of revision 2 or later upstream, with no Warp or \
         Transform after it",
        .0.display()
    )]
    NoLines(PathBuf),
    #[error("a map's shapes cannot be exported; export the land that is made from them")]
    Shapes,
    #[error("occlusion is baked from heights, not from {}", .0.noun())]
    OcclusionNeedsHeights(Signal),
    #[error("the range's min must be below its max")]
    EmptyRange,
    #[error(
        "{} would be replaced, and Orogen did not write it; move it, or export under another name",
        .0.display()
    )]
    NotOurs(PathBuf),
    #[error(
        "another program changed {} during this export, so its files do not belong together; \
         export again",
        .0.display()
    )]
    Overtaken(PathBuf),
    #[error("{}: {}", .0.display(), .1)]
    Points(PathBuf, TooManyPoints),
    #[error("a map of this size can have from 1 to {most} tiles a side, not {count}")]
    TileCount { most: u32, count: u32 },
    #[error("there is no shard {shard} of {shards}; shards count from 1")]
    Shard { shard: u32, shards: u32 },
}

impl Refusal for ExportError {}

/// A heightmap that an engine would not take.
#[derive(Debug, thiserror::Error)]
pub enum TargetError {
    #[error(
        "{} does not take a heightmap of {side} samples a side; the nearest valid size is \
         {nearest}",
        .target.name()
    )]
    Side { target: Target, side: u32, nearest: String },
    #[error("Unity takes only square heightmaps, not {width}×{height}")]
    UnityNotSquare { width: u32, height: u32 },
    #[error("Godot has one vertex spacing, so the map must have the world's proportions")]
    GodotCellsNotSquare,
    #[error(
        "Unreal does not take a heightmap of {own} samples a side; the nearest valid size is \
         {near}, and Epic recommends {recommended}"
    )]
    UnrealSize { own: String, near: String, recommended: String },
    #[error(
        "Unreal cannot make a landscape of {own} samples a side from {tiles}×{tiles} equal tiles; \
         the nearest valid size is {near}"
    )]
    UnrealTiles { own: String, near: String, tiles: u32 },
}

impl Refusal for TargetError {}

#[derive(Debug, thiserror::Error)]
pub enum MeshSettingsError {
    #[error("a mesh has from 2×2 to 4097×4097 samples; use --tiles for more")]
    Size,
    #[error("mesh tiles must share their edges, or there would be gaps between them")]
    SeparateEdges,
    #[error("the mesh's error must be 0 m or more")]
    MaxError,
    #[error("a terraced mesh cannot be tiled")]
    TiledTerraces,
    #[error("a terraced mesh has from 3 to 10 sides, not {0}")]
    Sides(u32),
    #[error("a mesh has from 1 to {} terraces", limits::LIST_ITEMS)]
    TerraceCount,
    #[error("terrace heights must ascend, and number from 1 to {}", limits::LIST_ITEMS)]
    TerraceHeights,
}

impl Refusal for MeshSettingsError {}

/// A fault in a graph's list of builds.
#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    #[error(
        "{file} has no builds; add some in the editor's Export dialog, or as in builds: \
         {{\"unity\": (target: Unity, file: \"land.raw\")}}"
    )]
    NoBuilds { file: String },
    #[error("{file}: {cause}")]
    Unknown { file: String, cause: Unknown },
    #[error("{file}, build {name:?}: {cause}")]
    Faulty { file: String, name: String, cause: Box<Error> },
    #[error("build {other:?} writes {} too; give one of them another file", .path.display())]
    SameFile { other: String, path: PathBuf },
}

impl Refusal for BuildError {}
