// Sampling a node's grid with a cubic B-spline, which shows no trace of the grid however closely it is seen.

#import shared/grid

// Metres between samples.
fn grid_cell(grid: texture_2d_array<f32>) -> vec2f {
    return world_size() / vec2f(textureDimensions(grid) - 5u);
}

fn spline_weights(t: f32) -> vec4f {
    let s = 1.0 - t;
    return vec4f(s * s * s, 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t * t * t) * (1.0 / 6.0);
}

fn spline_slopes(t: f32) -> vec4f {
    let s = 1.0 - t;
    return 0.5 * vec4f(-s * s, t * (3.0 * t - 4.0), s * (4.0 - 3.0 * s), t * t);
}

// The value of one layer, then its rise per metre east and south.
fn grid_spline(grid: texture_2d_array<f32>, layer: u32, p: vec2f) -> vec3f {
    let cells = grid_cells(grid, p);
    let t = cells - floor(cells);
    let around = grid_patch(grid, layer, cells);
    let row = around * spline_weights(t.y);
    let rise = vec2f(dot(row, spline_slopes(t.x)), dot(around * spline_slopes(t.y), spline_weights(t.x)));
    return vec3f(dot(row, spline_weights(t.x)), rise / grid_cell(grid));
}
