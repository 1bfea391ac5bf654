// An imported picture.

#import shared/grid
#import PictureChannels

fn imported_color(p: vec2f, grid: texture_2d_array<f32>) -> vec3f {
    return saturate(
        vec3f(
            grid_linear(grid, PictureChannels_red, p), grid_linear(grid, PictureChannels_green, p),
            grid_linear(grid, PictureChannels_blue, p),
        ),
    );
}
