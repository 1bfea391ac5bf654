// A path, and the ground with a road built along it.
//
// The grid has the path's measures from afar. The table's first row says where its two sets of
// lines start: one gives those measures close by, and the other the earthworks.

#import shared/lines
#import shared/path_measures

// `VERGE` in crates/land/src/landscape/roadbed.rs.
const ROAD_VERGE = 2.0;

// The ground with the road built, and the roadway's mask.
fn earthworks(
    p: vec2f, lines: u32, ground: f32, cut_slope: f32, fill_slope: f32, water_level: f32,
) -> vec2f {
    var ceiling = 1e30;
    var bottom = -1e30;
    var outside = 1e30;
    var roadway = ground;
    var nearest = 1e30;
    let near = lines_near(lines, p);
    for (var entry = near.first; entry < near.end; entry++) {
        let piece = line_piece(near, entry, p);
        let out = max(piece.distance - piece.first.x - 0.4 * ROAD_VERGE, 0.0);
        // A bank steepens toward the end of its reach, so that it meets any hillside.
        let spent = out / piece.rest.x;
        let run = out / max(1.0 - spent * spent * spent, 1e-9);
        let highest = ground + max(piece.rest.y, 0.0);
        ceiling = min(ceiling, piece.first.y + cut_slope * run);
        bottom = max(bottom, min(piece.first.y - fill_slope * run, highest));
        outside = min(outside, piece.distance - piece.first.x);
        roadway = select(roadway, min(piece.first.y, highest), piece.distance < nearest);
        nearest = min(nearest, piece.distance);
    }
    // Between two legs of a bend, the cutting of one and the embankment of the other share the
    // slope.
    let banked =
        select(min(max(ground, bottom), ceiling), 0.5 * (bottom + ceiling), bottom > ceiling);
    let built = lerp(banked, roadway, ease(1.0 - outside / ROAD_VERGE));
    let is_dry = ground >= water_level;
    return vec2f(
        select(ground, max(built, min(ground, water_level + 0.05)), is_dry),
        f32(is_dry) * ease((ROAD_VERGE - outside) / (1.25 * ROAD_VERGE)),
    );
}

fn road_along(
    p: vec2f, grid: texture_2d_array<f32>, rows: u32,
    ground: f32, falloff: f32, cut_angle: vec2f, fill_angle: vec2f, water_level: f32,
    other_roads: f32, is_built: bool,
) -> array<f32, 7> {
    let head = table(rows);
    let path = path_measures(p, grid, rows + u32(head.x), head.z);
    var road = vec2f(ground, 0.0);
    if is_built {
        road = earthworks(
            p, rows + u32(head.y), ground, cut_angle.y / cut_angle.x, fill_angle.y / fill_angle.x,
            water_level,
        );
    }
    let mask = outline(path.distance - 0.5 * path.numbers.z, falloff).x * head.w;
    return array(
        mask, path.distance, path.numbers.x, path.numbers.y, road.x, max(road.y, other_roads),
        path.numbers.w,
    );
}
