// The distance to a mask or to lines, and a mask of what is near them.
//
// The table's first row has the distance within which its lines take over from the grid.

#import shared/grid
#import shared/lines
#import DistanceChannels

fn distance_from(p: vec2f, grid: texture_2d_array<f32>, rows: u32, reach: f32) -> vec2f {
    let radius = table(rows).x;
    var own = radius;
    let near = lines_near(rows + 1u, p);
    for (var entry = near.first; entry < near.end; entry++) {
        own = min(own, line_piece(near, entry, p).distance);
    }
    let far = grid_value(grid, DistanceChannels_to_lines, p);
    let to_lines = lerp(own, far, ease(3.0 * own / radius - 2.0));
    return outline(min(to_lines, grid_value(grid, DistanceChannels_to_mask, p)), reach).yx;
}
