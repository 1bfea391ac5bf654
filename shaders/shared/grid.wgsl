// Sampling a node's own grid. Its texture has an apron of two extrapolated cells on each side.

#import shared/common

// p in cells. Past the edge the grid is mirrored, from almost a cell out so that slopes measured
// on the edge itself stay true.
fn grid_cells(grid: texture_2d_array<f32>, p: vec2f) -> vec2f {
    let last = vec2f(textureDimensions(grid) - 5u);
    return folded_cells(p / world_size() * last, last);
}

fn folded_cells(cells: vec2f, last: vec2f) -> vec2f {
    let span = last + 1.98;
    let folded = span - abs(fract((cells + 0.99) / (2.0 * span)) * 2.0 - 1.0) * span - 0.99;
    let inside = select(folded, cells, abs(cells - 0.5 * last) <= 0.5 * span);
    // A map of the grid's own size must read back its very samples, despite rounding in p.
    let snapped = select(inside, round(inside), abs(inside - round(inside)) < 4e-7 * last);
    return clamp(snapped, vec2f(-0.995), last + 0.995);
}

fn catmull_rom_weights(t: f32) -> vec4f {
    return 0.5
        * vec4f(
            t * (t * (2.0 - t) - 1.0), t * t * (3.0 * t - 5.0) + 2.0,
            t * (t * (4.0 - 3.0 * t) + 1.0), t * t * (t - 1.0),
        );
}

fn grid_row(grid: texture_2d_array<f32>, layer: u32, first: vec2i) -> vec4f {
    return vec4f(
        textureLoad(grid, first, layer, 0).x,
        textureLoad(grid, first + vec2i(1, 0), layer, 0).x,
        textureLoad(grid, first + vec2i(2, 0), layer, 0).x,
        textureLoad(grid, first + vec2i(3, 0), layer, 0).x,
    );
}

// The 4×4 samples around a position, a row of the grid to each column of the matrix.
fn grid_patch(grid: texture_2d_array<f32>, layer: u32, cells: vec2f) -> mat4x4f {
    let first = vec2i(floor(cells)) + 1;
    return mat4x4f(
        grid_row(grid, layer, first),
        grid_row(grid, layer, first + vec2i(0, 1)),
        grid_row(grid, layer, first + vec2i(0, 2)),
        grid_row(grid, layer, first + vec2i(0, 3)),
    );
}

// The bicubic (Catmull-Rom) value of one layer.
fn grid_value(grid: texture_2d_array<f32>, layer: u32, p: vec2f) -> f32 {
    let cells = grid_cells(grid, p);
    let t = cells - floor(cells);
    return dot(grid_patch(grid, layer, cells) * catmull_rom_weights(t.y), catmull_rom_weights(t.x));
}

// The bilinear value of one layer, which never overshoots its samples.
fn grid_linear(grid: texture_2d_array<f32>, layer: u32, p: vec2f) -> f32 {
    let cells = grid_cells(grid, p);
    let t = cells - floor(cells);
    let first = vec2i(floor(cells)) + 2;
    let north = lerp(
        textureLoad(grid, first, layer, 0).x, textureLoad(grid, first + vec2i(1, 0), layer, 0).x,
        t.x,
    );
    let south = lerp(
        textureLoad(grid, first + vec2i(0, 1), layer, 0).x,
        textureLoad(grid, first + 1, layer, 0).x, t.x,
    );
    return lerp(north, south, t.y);
}

fn beyond_map(p: vec2f) -> f32 {
    return length(max(abs(p - 0.5 * world_size()) - 0.5 * world_size(), vec2f(0.0)));
}

// How much of a grid node's effect holds at p, which moves took `strayed` metres beyond the map:
// all of it up to one rim, and none past two. `rim` is a fraction of the map.
fn grid_hold(grid: texture_2d_array<f32>, p: vec2f, strayed: f32, rim: f32) -> f32 {
    let world = world_size();
    let reach = 0.5 * world + 0.99 * world / vec2f(textureDimensions(grid) - 5u);
    return hold_within(reach, p, strayed, rim);
}

// The same for a node whose own land goes `reach` metres from the map's centre.
fn hold_within(reach: vec2f, p: vec2f, strayed: f32, rim: f32) -> f32 {
    let world = world_size();
    let outside = min(length(max(abs(p - 0.5 * world) - reach, vec2f(0.0))), strayed);
    let width = rim * max(world.x, world.y);
    return 1.0 - ease((outside - width) / max(width, 1e-20));
}
