// What a position has of the nearest part of a path. A grid has it from afar, and lines close by.

#import shared/grid
#import shared/lines
#import PathChannels

// Height, fraction of the way along, width and grade; and the distance.
struct PathMeasures {
    numbers: vec4f,
    distance: f32,
}

// A grid cannot hold the crease in the distance along the path itself.
fn path_measures(p: vec2f, grid: texture_2d_array<f32>, lines: u32, radius: f32) -> PathMeasures {
    var own = PathMeasures(vec4f(0.0), radius);
    let near = lines_near(lines, p);
    for (var entry = near.first; entry < near.end; entry++) {
        let piece = line_piece(near, entry, p);
        own = PathMeasures(
            select(own.numbers, piece.rest, piece.distance < own.distance),
            min(own.distance, piece.distance),
        );
    }
    let far = vec4f(
        grid_value(grid, PathChannels_height, p), grid_linear(grid, PathChannels_along, p),
        grid_linear(grid, PathChannels_width, p), grid_linear(grid, PathChannels_grade, p),
    );
    let fraction = own.distance / radius;
    return PathMeasures(
        mix(own.numbers, far, ease(fraction)),
        lerp(own.distance, grid_value(grid, PathChannels_distance, p), ease(3.0 * fraction - 2.0)),
    );
}
