//! The stated limits. Input past one is refused before it costs time or memory.
//!
//! `docs/limits.md` lists them for users. A later release may raise a limit but never lower it.

/// Size of a graph or WGSL file.
pub const TEXT_BYTES: u64 = 16 << 20;
/// Nodes in one file, and in a graph once its presets are inlined.
pub const NODES: usize = 10_000;
/// Characters in the name of a node or an output.
pub const NAME_CHARS: usize = 200;
/// Presets within presets.
pub const PRESET_DEPTH: usize = 16;
/// Nodes in a chain that each evaluate their input at another position.
pub const NESTED_MOVES: u32 = 64;
/// Nodes in a chain that each prepare a grid or a table.
pub const NESTED_PREPARES: u32 = 128;
/// Work for one sample, in noise octaves, before strokes and spans are counted.
pub const SAMPLE_COST: u64 = 30_000;
/// The same with every stroke and span that can reach one spot. Past this, one sample alone could
/// make Windows reset the GPU.
pub const SAMPLE_WORK: u64 = 4_000_000;
/// Operations for one sample on the CPU, with every call written out.
pub const CPU_OPERATIONS: usize = 1 << 22;
/// Numbers in one kernel: every adapter binds 64 KiB of uniforms.
pub const KERNEL_VALUES: usize = 16_000;
/// Strokes in one node.
pub const STROKES: usize = 100_000;
/// Dabs in one node, over all its strokes.
pub const DABS: usize = 1_000_000;
/// Dabs that may reach one spot.
pub const DABS_PER_SPOT: usize = 20_000;
/// Shapes on one map, and their points in all.
pub const SHAPES: usize = 5000;
pub const SHAPE_POINTS: usize = 100_000;
/// Entries in a curve, gradient, path or list of heights.
pub const LIST_ITEMS: usize = 256;
/// Samples along a side of a node's own grid.
pub const GRID_SIDE: u32 = 4097;
/// Samples along a side of a map. Sample indices must be exact in an `f32`.
pub const MAP_SIDE: u32 = (1 << 20) + 1;
/// Samples held in memory by one evaluation.
pub const FIELD_SAMPLES: u64 = 16_385 * 16_385;
/// Metres along a side of the world.
pub const WORLD_METRES: (f64, f64) = (0.01, 1e7);
/// The longest side of a world that is eroded in levels. Positions are then exact to 6 cm.
pub const ERODED_WORLD_METRES: f64 = 1_024_000.0;
/// The longest side of a world in which every request reads the finest level of erosion.
pub const ALL_LEVELS_METRES: f64 = 16_384.0;
/// The size of any number in a graph.
pub const MAGNITUDE: f64 = 1e9;
/// Problems listed for one file.
pub const DIAGNOSTICS: usize = 200;
/// Samples in one mesh, which is built in memory.
pub const MESH_SAMPLES: u64 = 4097 * 4097;
/// Tiles along a side of a tiled build.
pub const TILES_PER_SIDE: u32 = 256;
/// Samples along a side of an imported file. With its apron it fits a texture of 16,384.
pub const IMAGE_SIDE: u32 = 16_380;
/// Along one side of an imported file, in all of it, and in all that is kept of several.
pub const DEM_SIDE: u32 = 65_537;
pub const DEM_SAMPLES: u64 = 16_385 * 16_385;
pub const DEM_FILES: usize = 4096;
pub const UNPACKED_BYTES: u64 = 1 << 30;
/// Size of an imported file.
pub const IMAGE_BYTES: u64 = 4 << 30;
/// Materials in one stack. Godot's Terrain3D takes no more.
pub const MATERIALS: usize = 32;
/// Places that one export of points tries: the area over the square of the spacing. About half
/// become points at full density.
pub const SCATTER_PLACES: u64 = 1 << 28;
/// The same for a mask made from points, which covers the whole world at once.
pub const MASKED_PLACES: u64 = 1 << 24;
/// Points that one node stamps a shape at.
pub const STAMPS: usize = 100_000;
/// Scatter nodes that one set of points joins or keeps clear of, each counted as often as it is
/// reached.
pub const LINKED_SCATTERS: usize = 32;
/// How many times its own spacing a Scatter's points may be kept clear of, over a whole chain.
pub const CLEARANCE_SPACINGS: f64 = 500.0;
/// Pixels along a side of an imported picture.
pub const PICTURE_SIDE: u32 = 8192;
/// In one graph, with any that were unlocked and that later ones still need.
pub const LOCKS: usize = 256;
