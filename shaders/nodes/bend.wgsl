// Bends a ground to meet the locks. The table has the corner and the size of what its grid covers.

#import shared/grid
#import BendChannels

fn bent_to_locks(p: vec2f, grid: texture_2d_array<f32>, rows: u32, input: f32) -> f32 {
    let covered = table(rows);
    let within = saturate((p - covered.xy) / covered.zw);
    return input + grid_value(grid, BendChannels_rise, within * world_size());
}
