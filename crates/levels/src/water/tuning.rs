//! The numbers that give rivers their look. Lengths are in metres.

use orogen_base::extremes::{greater, lesser};

use crate::tuning::to_three_eighths;

/// Square kilometres that drain into the river whose width and depth the user gives.
pub const REFERENCE_AREA: f32 = 10.0;

/// The most that a river changes the ground from its middle. A page's halo must hold it.
pub const GREATEST_REACH: f32 = 320.0;
pub const GREATEST_WIDTH: f32 = 400.0;
pub const LEAST_WIDTH: f32 = 0.1;
/// How far the width differs along a river: over a few widths, and over a few dozen.
pub const WIDTH_VARIETY: [f32; 2] = [0.26, 0.32];
/// Links over which a river grows from its source.
pub const TAPERING_LINKS: usize = 8;

/// What the pool under a waterfall adds to the width, and to the depth.
pub const POOL: [f32; 2] = [1.3, 1.5];

/// From the land down to the water, over the depth: the least, and what `terraces` adds.
pub const FREEBOARD: [f32; 2] = [0.8, 1.8];
/// The slope that a tributary gains on its way down to a river that lies deeper.
pub const HANGING_SLOPE: f32 = 0.03;

/// Links over which a tributary does that.
pub const EASING_LINKS: usize = 8;
/// Links over which a dip in the ground keeps the water low, and a lake keeps it high.
pub const HEEDED_LINKS: usize = 4;
/// Links over which one level can move a fall upstream, and then downstream. The first is as many
/// as Erode's beds move.
pub const SETTLING_LINKS: [usize; 2] = [8, 6];

/// A bar's width over the river's half width, and the most that it is. `nodes/river_channels.wgsl`
/// has them too.
pub const BAR: [f32; 2] = [2.4, 60.0];
/// A river's slopes at which it begins to lose its bars, and has none.
pub const BAR_SLOPES: [f32; 2] = [0.03, 0.1];
/// The radius of a bend that has a full bar, over the river's width.
pub const BAR_RADIUS: f32 = 7.0;
/// How much of a bar lies now on one side and now on the other, even where a river is straight.
pub const ALTERNATE_BARS: f32 = 1.1;
/// The fraction of its width that a river loses beside a full bar.
pub const PINCH: f32 = 0.22;
/// How far a side channel strays from the river's middle: in widths, and in metres at most.
pub const SIDE_CHANNEL: [f32; 2] = [1.5, 90.0];
/// Its width and its depth, over the river's.
pub const SIDE_CHANNEL_SIZE: f32 = 0.5;
/// The noise along a river beyond which it has one, and at which that strays furthest.
pub const BRAIDING: [f32; 2] = [0.3, 0.75];
/// From the water to the back of the floodplain, over the half width.
pub const FLOODPLAIN: f32 = 4.0;
/// A river's slopes at which it begins to lose its floodplain, and has none.
pub const FLOODPLAIN_SLOPES: [f32; 2] = [0.02, 0.06];

/// Width and depth grow with the flow, as real rivers' do (Leopold and Maddock 1953). `area` is in
/// square kilometres.
pub fn width_at(reference_width: f32, area: f32) -> f32 {
    let width = reference_width * to_three_eighths(area / REFERENCE_AREA);
    greater(LEAST_WIDTH, lesser(GREATEST_WIDTH, width))
}

pub fn depth_at(reference_depth: f32, area: f32) -> f32 {
    reference_depth * (area / REFERENCE_AREA).sqrt().sqrt()
}
