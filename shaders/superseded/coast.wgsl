// Revision 1 of Coast.

#import shared/shore
#import shared/spline
#import CoastChannels

fn coast(
    p: vec2f, grid: texture_2d_array<f32>,
    input: f32, sea_level: f32, wanted_beach: f32, wanted_shelf: f32, water_level: f32, seed: u32,
    mask: f32,
) -> array<f32, 5> {
    let side = max(world_size().x, world_size().y);
    // About a metre on a world of a few kilometres.
    let unit = min(sqrt(side / 6000.0), side / 2000.0);
    let place = vec3f(
        grid_spline(grid, CoastChannels_inland, p).x,
        grid_spline(grid, CoastChannels_up_beach, p).x, grid_spline(grid, CoastChannels_sand, p).x,
    );
    return shore_outputs(
        p, place, unit, false, -1e9, input, sea_level, min(wanted_beach, side / 50.0),
        min(wanted_shelf, side / 8.0), water_level, seed, mask,
    );
}
