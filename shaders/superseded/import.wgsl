// An imported heightmap.

#import shared/grid
#import ImportChannels

// The table's one row says whether the grid has a layer of gaps.
fn imported(p: vec2f, grid: texture_2d_array<f32>, row: u32, low: f32, high: f32) -> vec2f {
    let has_gaps = table(row).x > 0.0;
    let gaps = grid_linear(grid, select(ImportChannels_samples, ImportChannels_gaps, has_gaps), p);
    return vec2f(
        lerp(low, high, grid_value(grid, ImportChannels_samples, p)), select(0.0, gaps, has_gaps),
    );
}
