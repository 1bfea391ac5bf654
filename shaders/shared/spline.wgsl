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

// The value of one layer, then its rise per metre east and south.
fn grid_spline(grid: texture_2d_array<f32>, layer: u32, p: vec2f) -> vec3f {
    let cells = grid_cells(grid, p);
    let t = cells - floor(cells);
    let around = grid_patch(grid, layer, cells);
    let row = around * spline_weights(t.y);
    let gradient =
        vec2f(dot(row, spline_slopes(t.x)), dot(around * spline_slopes(t.y), spline_weights(t.x)));
    return vec3f(dot(row, spline_weights(t.x)), gradient / grid_cell(grid));
}

// What `grid_spline` gives, then how far a sharp crest stands above the spline, which rounds it
// off. The crest is the lower of the two slopes beside it, carried on.
fn grid_crest(grid: texture_2d_array<f32>, layer: u32, p: vec2f, arm_cells: f32) -> vec4f {
    let cells = grid_cells(grid, p);
    let t = cells - floor(cells);
    let around = grid_patch(grid, layer, cells);
    let row = around * spline_weights(t.y);
    let row_gradient = around * spline_slopes(t.y);
    let height = dot(row, spline_weights(t.x));
    let gradient = vec2f(dot(row, spline_slopes(t.x)), dot(row_gradient, spline_weights(t.x)))
        / grid_cell(grid);

    // The way across the crest is that of the greatest bending.
    let bend = vec2f(
        dot(row - height, spline_bends(t.x)), dot(around * spline_bends(t.y), spline_weights(t.x)),
    );
    let twice = vec2f(bend.y - bend.x, -2.0 * dot(row_gradient, spline_slopes(t.x)));
    let unevenness = length(twice);
    let way = select(
        vec2f(twice.y, unevenness - twice.x), vec2f(unevenness + twice.x, twice.y), twice.x > 0.0,
    );
    let arm = arm_cells * grid_cell(grid) * way / max(length(way), 1e-20);
    let one = grid_spline(grid, layer, p + arm);
    let other = grid_spline(grid, layer, p - arm);
    let tent = min(one.x - dot(one.yz, arm), other.x + dot(other.yz, arm));
    // On a dome no way is across.
    let is_ridge = ease(1.5 * unevenness / (abs(bend.x + bend.y) + 0.01 * grid_cell(grid).x));
    return vec4f(height, gradient, is_ridge * max(tent - height, 0.0));
}
