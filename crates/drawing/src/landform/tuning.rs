//! The numbers that give invented land its look. Lengths are in metres, on a map 8 km wide.

/// The height of the hills, and the distance from one to the next.
pub const HILLS: [f32; 2] = [330.0, 2300.0];
/// Over that distance: how far inland they reach half their height.
pub const HILLS_INLAND: f32 = 0.16;
/// Over that distance: how far inland they seem to be on a headland.
pub const HEADLAND: f32 = 0.1;
/// The least of their height that the hollows between them have.
pub const LOWEST_HILL: f32 = 0.2;
/// Hills from one plain to the next, where a map has room, and how much lower they are there.
pub const PLAINS: [f32; 2] = [5.0, 0.85];

/// The mean slope from a crest to the foot of its mountain. It is gentler on a larger map.
pub const FLANK_SLOPE: f32 = 0.36;
/// How much of a flank's height lies between its spurs and its hollows, and from how far below the
/// crest.
pub const SPURS: [f32; 2] = [0.42, 650.0];

/// The valley on each side of a pass: its length over the design's dominance, the most of the
/// pass's height that it loses, and the slope of its sides.
pub const PASS_VALLEY: [f32; 3] = [4.0, 0.9, 0.7];

/// Over the height of the hills: that of the swells on a tableland.
pub const TABLE_SWELL: f32 = 0.25;
/// Over that of its border: the width of its scarp.
pub const SCARP: f32 = 2.2;

/// Over a valley's side: the slope of a plateau's skirt, and that of the land behind it.
pub const PLATEAU_SLOPES: [f32; 2] = [0.8, 0.6];
/// The distance between the spurs of that skirt, and the most of its slope that they lose.
pub const SKIRT_SPURS: [f32; 2] = [260.0, 0.85];
/// The least that the land rises from the water.
pub const BANK_SLOPE: f32 = 0.12;
/// The steepest side of a valley, and the half width over which that is reached.
pub const VALLEY: [f32; 2] = [0.85, 170.0];
/// Over the size of the hills: how far from a river they are half their height.
pub const VALE: f32 = 0.13;
/// The steepest that a river falls, and the least that it lies below a plateau beside it.
pub const STEEPEST_RIVER: f32 = 0.12;
pub const UNDER_PLATEAU: f32 = 12.0;

pub const CLIFF_SLOPE: f32 = 1.1;
/// The height that the lowest land comes to, and how far inland it has half of it.
pub const LOWEST_SHORE: [f32; 2] = [5.0, 120.0];
/// The depth of the open sea, and how far out it is reached.
pub const SEA_DEPTH: f32 = 110.0;
pub const DEEP_SEA: f32 = 650.0;
/// What the shelf adds to that depth, over it, and how far out it has half of that.
pub const SHELF: f32 = 0.1;
pub const SHELF_WIDTH: f32 = 160.0;
