// A terrain with a shape stamped on it at points, and the mask of the stamps.
//
// Each is a line of no length. Its numbers are its place, its turn, its half width and its scale.
// A row before the lines has a stamp's length over its width.

#import shared/grid
#import shared/lines
#import StampsChannels
#import StampsMode

fn stamps(
    p: vec2f, grid: texture_2d_array<f32>, rows: u32,
    input: f32, height: f32, mode: u32, edge: f32, mask: f32,
) -> vec2f {
    var sum = 0.0;
    var extremes = vec2f(0.0);
    var cover = 0.0;
    let near = lines_near(rows + 1u, p);
    for (var entry = near.first; entry < near.end; entry++) {
        let stamp = line_piece(near, entry, p);
        // From -1 to 1 over the stamp.
        let half = stamp.rest.z * vec2f(1.0, table(rows).x);
        let own = clamp(turned_back(p - stamp.first, stamp.rest.xy) / half, vec2f(-1.0), vec2f(1.0));
        let fraction = ease((1.0 - length(own)) / max(edge, 1e-6));
        let shape = grid_value(grid, StampsChannels_rise, (0.5 * own + 0.5) * world_size());
        let rise = fraction * height * stamp.rest.w * shape;
        sum += rise;
        extremes = vec2f(min(extremes.x, rise), max(extremes.y, rise));
        cover = max(cover, fraction);
    }
    let rise = select(extremes.x + extremes.y, sum, mode == StampsMode_Add);
    return vec2f(input + mask * rise, mask * cover);
}
