// The lakes' depth, the level of their surface or of dry ground, their mask, the height, and the
// level of all the water.

#import shared/spline
#import shared/water
#import StillWaterChannels

fn still_water(
    p: vec2f, grid: texture_2d_array<f32>, input: f32, sea_level: f32, water_level: f32,
) -> array<f32, 5> {
    let height = input - grid_spline(grid, StillWaterChannels_sag, p).x;
    let level = lake_near(grid, StillWaterChannels_level, p);
    let depth = max(level - height, 0.0);
    return array(
        depth, max(level, height), ease(depth / 0.5), height,
        max(level, max(sea_level, water_level)),
    );
}
