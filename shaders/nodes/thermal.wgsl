// The height, where scree lies, and where the rock has shed it.

#import shared/rock
#import shared/spline
#import ScreeChannels

fn crumbled(p: vec2f, grid: texture_2d_array<f32>, input: f32, seed: u32, mask: f32) -> vec3f {
    let cell = grid_cell(grid).x;
    let shed = max(grid_spline(grid, ScreeChannels_shed, p).x, 0.0);
    let rock = input - shed;
    let scree = grid_spline(grid, ScreeChannels_scree, p);
    let across = vec2f(scree.z, -scree.y) / max(length(scree.yz), 1e-9);
    let top = scree.x
        + 0.04 * cell * min(length(scree.yz), 1.0) * streaks(p / (7.0 * cell), across, seed);
    // Far from any scree, no crevice is filled.
    let lying =
        max(top - rock, 0.0) * ease(grid_linear(grid, ScreeChannels_depth, p) / (0.02 * cell));
    let is_scree = ease(lying / (0.04 * cell));
    return vec3f(
        lerp(input, rock + lying, mask), mask * is_scree,
        mask * ease(shed / (0.1 * cell)) * (1.0 - is_scree),
    );
}
