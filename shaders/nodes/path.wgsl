// A path's mask, the distance to it, its height, and the share of the way along it.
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
    place: vec2f,
    height_and_share: vec2f,
}

fn path_point(row: u32) -> PathPoint {
    let numbers = table(row);
    return PathPoint(numbers.xy, numbers.zw);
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
    var sums = vec3f(0.0, 0.0, 1e-20);
    for (var turn = 0u; turn < 2u; turn++) {
        let slack = f32(turn) * (0.3 * nearest + 1e-6 * world_size().x);
        for (var span = 0u; span < spans; span++) {
            let first = path + 1u + span * (pieces + 2u);
            let circle = span_circle(first);
            let near_pieces = select(0u, pieces, distance(p, circle.centre) - circle.radius <= nearest + slack);
            for (var piece = 1u; piece <= near_pieces; piece++) {
                let a = path_point(first + piece);
                let b = path_point(first + piece + 1u);
                let reach = line_reach(vec4f(a.place, b.place), p);
                nearest = min(nearest, reach.y);
                let closeness = f32(turn) * saturate(1.0 - (reach.y - nearest) / max(slack, 1e-9));
                sums += closeness * closeness * vec3f(mix(a.height_and_share, b.height_and_share, reach.x), 1.0);
            }
        }
    }
    return vec4f(outline(nearest - 0.5 * width, falloff).x * f32(spans > 0u), nearest, sums.xy / sums.z);
}
