// Helpers that need `world_size()` or `table(row)`, which a kernel or a standalone shader supplies.

// p as seen from a point that is (x, y) from the map's centre.
fn from_place(p: vec2f, x: f32, y: f32) -> vec2f {
    return p - (0.5 * world_size() + vec2f(x, y));
}

// A list in the table is a row that holds its length, then rows ascending in x.
fn list_length(list: u32) -> u32 {
    return u32(table(list).x);
}

// The row that starts the span holding x, or the nearest span.
fn list_span(list: u32, x: f32) -> u32 {
    var low = list + 1u;
    var high = list + list_length(list);
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if table(middle).x <= x {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

// The distance that a node measures the ground's gradient over. 0 stands for a thousandth of the
// world.
fn gradient_distance(distance: f32) -> f32 {
    return select(distance, 0.001 * max(world_size().x, world_size().y), distance <= 0.0);
}
