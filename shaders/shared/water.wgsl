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
