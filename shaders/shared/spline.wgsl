// Sampling a node's grid with a cubic B-spline, which shows no trace of the grid however closely it
// is seen.

#import shared/grid

// Metres between samples.
fn grid_cell(grid: texture_2d_array<f32>) -> vec2f {
    return world_size() / vec2f(textureDimensions(grid) - 5u);
}

fn spline_weights(t: f32) -> vec4f {
    let s = 1.0 - t;
    return vec4f(s * s * s, 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t * t * t)
        * (1.0 / 6.0);
}

fn spline_slopes(t: f32) -> vec4f {
    let s = 1.0 - t;
    return 0.5 * vec4f(-s * s, t * (3.0 * t - 4.0), s * (4.0 - 3.0 * s), t * t);
}

fn spline_bends(t: f32) -> vec4f {
    return vec4f(1.0 - t, 3.0 * t - 2.0, 1.0 - 3.0 * t, t);
}

// The value among 4×4 samples, then its rise per metre east and south. `t` is how far it lies past
// the second column and row, in cells of `cell` metres.
fn spline_of(around: mat4x4f, t: vec2f, cell: vec2f) -> vec3f {
    let row = around * spline_weights(t.y);
    let gradient =
        vec2f(dot(row, spline_slopes(t.x)), dot(around * spline_slopes(t.y), spline_weights(t.x)));
    return vec3f(dot(row, spline_weights(t.x)), gradient / cell);
}

fn grid_spline(grid: texture_2d_array<f32>, layer: u32, p: vec2f) -> vec3f {
    let cells = grid_cells(grid, p);
    return spline_of(grid_patch(grid, layer, cells), cells - floor(cells), grid_cell(grid));
}

// A spline rounds off a sharp crest. The crest is the lower of the two slopes beside it, carried
// on.
struct Crest {
    // As `spline_of` gives it.
    ground: vec3f,
    // Metres to where each slope is measured.
    arm: vec2f,
    is_ridge: f32,
}

fn crest_of(around: mat4x4f, t: vec2f, cell: vec2f, arm_cells: f32) -> Crest {
    let ground = spline_of(around, t, cell);
    let row = around * spline_weights(t.y);
    // The way across the crest is that of the greatest bending.
    let bend = vec2f(
        dot(row - ground.x, spline_bends(t.x)),
        dot(around * spline_bends(t.y), spline_weights(t.x)),
    );
    let twice = vec2f(bend.y - bend.x, -2.0 * dot(around * spline_slopes(t.y), spline_slopes(t.x)));
    let unevenness = length(twice);
    let way = select(
        vec2f(twice.y, unevenness - twice.x), vec2f(unevenness + twice.x, twice.y), twice.x > 0.0,
    );
    // On a dome no way is across.
    let is_ridge = ease(1.5 * unevenness / (abs(bend.x + bend.y) + 0.01 * cell.x));
    return Crest(ground, arm_cells * cell * way / max(length(way), 1e-20), is_ridge);
}

// The ground, then how far the crest stands above it. The others are the splines an arm to each
// side.
fn with_crest(crest: Crest, ahead: vec3f, behind: vec3f) -> vec4f {
    let tent = min(ahead.x - dot(ahead.yz, crest.arm), behind.x + dot(behind.yz, crest.arm));
    return vec4f(crest.ground, crest.is_ridge * max(tent - crest.ground.x, 0.0));
}

fn grid_crest(grid: texture_2d_array<f32>, layer: u32, p: vec2f, arm_cells: f32) -> vec4f {
    let cells = grid_cells(grid, p);
    let crest =
        crest_of(grid_patch(grid, layer, cells), cells - floor(cells), grid_cell(grid), arm_cells);
    return with_crest(
        crest, grid_spline(grid, layer, p + crest.arm), grid_spline(grid, layer, p - crest.arm),
    );
}
