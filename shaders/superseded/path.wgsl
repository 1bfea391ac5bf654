// A path's mask, the distance to it, its height, and the fraction of the way along it.
//
// The table is a row of its spans and the pieces in each. Then each span has a row of the circle
// round it, and a row for each end of a piece.

#import shared/common

struct SpanCircle {
    centre: vec2f,
    radius: f32,
}

fn span_circle(row: u32) -> SpanCircle {
    let numbers = table(row);
    return SpanCircle(numbers.xy, numbers.z);
}

struct PathPoint {
    position: vec2f,
    height_and_fraction: vec2f,
}

fn path_point(row: u32) -> PathPoint {
    let numbers = table(row);
    return PathPoint(numbers.xy, numbers.zw);
}

// The nearest distance so far, and the weighted sums of height, share and weight.
struct PathSearch {
    nearest: f32,
    sums: vec3f,
}

fn meet_piece(
    search: PathSearch, p: vec2f, a: PathPoint, b: PathPoint, turn: u32, slack: f32,
) -> PathSearch {
    let reach = line_reach(vec4f(a.position, b.position), p);
    let nearest = min(search.nearest, reach.y);
    let closeness = f32(turn) * saturate(1.0 - (reach.y - nearest) / max(slack, 1e-9));
    return PathSearch(
        nearest,
        search.sums
            + closeness * closeness
                * vec3f(mix(a.height_and_fraction, b.height_and_fraction, reach.x), 1.0),
    );
}

fn along_path(p: vec2f, path: u32, width: f32, falloff: f32) -> vec4f {
    let spans = u32(table(path).x);
    let pieces = u32(table(path).y);
    var nearest = 1e7;
    for (var span = 0u; span < spans; span++) {
        let circle = span_circle(path + 1u + span * (pieces + 2u));
        nearest = min(nearest, distance(p, circle.centre) + circle.radius);
    }
    // The first round finds the distance. The second averages all that is nearly as near, so that
    // the height has no cliff on the inside of a bend.
    var search = PathSearch(nearest, vec3f(0.0, 0.0, 1e-20));
    for (var turn = 0u; turn < 2u; turn++) {
        let slack = f32(turn) * (0.3 * search.nearest + 1e-6 * world_size().x);
        for (var span = 0u; span < spans; span++) {
            let first = path + 1u + span * (pieces + 2u);
            let circle = span_circle(first);
            let near_pieces = select(
                0u, pieces, distance(p, circle.centre) - circle.radius <= search.nearest + slack,
            );
            // Four at a time, since Mesa's software adapter limits the rounds of a loop, not the
            // work in them.
            for (var row = first + 1u; row <= first + near_pieces; row += 4u) {
                let points = array(
                    path_point(row), path_point(row + 1u), path_point(row + 2u),
                    path_point(row + 3u), path_point(row + 4u),
                );
                search = meet_piece(search, p, points[0], points[1], turn, slack);
                search = meet_piece(search, p, points[1], points[2], turn, slack);
                search = meet_piece(search, p, points[2], points[3], turn, slack);
                search = meet_piece(search, p, points[3], points[4], turn, slack);
            }
        }
    }
    let mask = outline(search.nearest - 0.5 * width, falloff).x * f32(spans > 0u);
    return vec4f(mask, search.nearest, search.sums.xy / search.sums.z);
}
