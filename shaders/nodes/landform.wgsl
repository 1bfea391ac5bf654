// The land that is invented for a map: its grid, and the relief that is finer.

#import shared/grid
#import shared/noise
#import LandformChannels

fn landform(p: vec2f, grid: texture_2d_array<f32>) -> f32 {
    let q = p / grid_linear(grid, LandformChannels_size, vec2f(0.0));
    // It frays the coast too, so no seed changes it.
    let relief = orogen_noise(q, 1u) + 0.45 * orogen_noise(2.1 * q, 2u)
        + 0.2 * orogen_noise(4.3 * q, 3u);
    return grid_value(grid, LandformChannels_height, p)
        + relief * grid_linear(grid, LandformChannels_relief, p);
}
