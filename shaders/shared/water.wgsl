// Standing water.

#import shared/grid

// `DRY` in crates/nodes/src/output.rs.
const DRY_LEVEL = -100000.0;

// The highest lake among the four samples around p, so that the shore is where the ground itself
// meets the water.
fn lake_near(grid: texture_2d_array<f32>, layer: u32, p: vec2f) -> f32 {
    let last = vec2f(textureDimensions(grid) - 5u);
    let low = vec2i(clamp(floor(grid_cells(grid, p)), vec2f(0.0), last - 1.0)) + 2;
    let north =
        max(textureLoad(grid, low, layer, 0).x, textureLoad(grid, low + vec2i(1, 0), layer, 0).x);
    let south = max(
        textureLoad(grid, low + vec2i(0, 1), layer, 0).x, textureLoad(grid, low + 1, layer, 0).x,
    );
    return max(max(north, south), DRY_LEVEL);
}

struct LakeShore {
    // `DRY_LEVEL` beyond the lake.
    level: f32,
    ground: f32,
}

// From the four cells around a position, north row first, as `Shores` in
// crates/hydrology/src/lakes.rs has them. The water ends at the centres of the dry cells. Those are
// above it, and wherever the ground between them is not, a rim is raised.
fn lake_shore(levels: vec4f, is_flooded: vec4f, t: vec2f, ground: f32) -> LakeShore {
    // Metres above the water.
    const RIM = 0.05;
    let level = max(max(max(levels.x, levels.y), max(levels.z, levels.w)), DRY_LEVEL);
    let weights = vec4f(1.0 - t.x, t.x, 1.0 - t.x, t.x) * vec4f(1.0 - t.y, 1.0 - t.y, t.y, t.y);
    let flooded = dot(weights, is_flooded);
    let near = dot(weights, select(vec4f(0.0), vec4f(1.0), levels > vec4f(DRY_LEVEL)));
    let rim = ease(near / 0.9) * ease((0.3 - flooded) / 0.27);
    return LakeShore(
        select(DRY_LEVEL, level, flooded > 0.0), ground + rim * max(level + RIM - ground, 0.0),
    );
}
