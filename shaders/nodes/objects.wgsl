// A dot at each object. Each is a line of no length, whose first number is the dot's radius.

#import shared/lines

fn object_dots(p: vec2f, rows: u32, ground: f32) -> f32 {
    var mask = 0.0;
    let near = lines_near(rows, p);
    for (var entry = near.first; entry < near.end; entry++) {
        let own = line_piece(near, entry, p);
        mask = max(mask, ease(2.0 - 2.0 * own.distance / own.first.x));
    }
    return mask;
}
