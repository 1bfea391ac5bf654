// The land that is invented for a map: its grid, and the relief that is finer.

#import shared/grid
#import shared/noise
#import LandformChannels

// As in crates/kinds/src/landform.rs.
const RELIEF_CELLS = 5.0;

fn landform(p: vec2f, grid: texture_2d_array<f32>) -> f32 {
    let q = p * f32(textureDimensions(grid).x - 5u) / (RELIEF_CELLS * world_size().x);
    // It frays the coast too, so no seed changes it.
    let relief = orogen_noise(q, 1u) + 0.45 * orogen_noise(2.1 * q, 2u)
        + 0.2 * orogen_noise(4.3 * q, 3u);
    return grid_value(grid, LandformChannels_height, p)
        + relief * grid_linear(grid, LandformChannels_relief, p);
}
