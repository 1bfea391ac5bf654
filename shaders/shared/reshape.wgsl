// The ground as a simulation left it.

#import shared/grid
#import Reshaping

// The input plus the simulation's change. What the input has beyond its own samples survives by the
// fraction that is kept, so untouched ground keeps all its detail.
fn reshaped(p: vec2f, grid: texture_2d_array<f32>, input: f32) -> f32 {
    let finer = input - grid_value(grid, Reshaping_before, p);
    return input + grid_value(grid, Reshaping_change, p)
        - (1.0 - grid_linear(grid, Reshaping_kept, p)) * finer;
}
