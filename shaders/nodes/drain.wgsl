// Ground with no hollows.

#import shared/reshape

fn drained(p: vec2f, grid: texture_2d_array<f32>, input: f32) -> f32 {
    return reshaped(p, grid, input);
}
