// Lines in the table, as crates/land/src/landscape/line_table.rs lays them out.

#import shared/common

// The pieces of line that may reach a position.
struct NearLines {
    table_start: u32,
    list_row: u32,
    first: u32,
    end: u32,
}

fn lines_near(table_start: u32, p: vec2f) -> NearLines {
    return lines_in_bucket(table_start, table(table_start + bucket_row(table(table_start), p)));
}

// `head` is the first row of the lines.
fn bucket_row(head: vec4f, p: vec2f) -> u32 {
    let bucket = vec2u(clamp(p / head.z, vec2f(0.0), head.xy - 1.0));
    return 1u + bucket.y * u32(head.x) + bucket.x;
}

fn lines_in_bucket(table_start: u32, bucket: vec4f) -> NearLines {
    let list = vec3u(bucket.xyz);
    return NearLines(table_start, table_start + list.x, list.y, list.y + list.z);
}

// One piece, at its nearest to a position.
struct LinePiece {
    distance: f32,
    // From -1 on one side to 1 on the other.
    side: f32,
    // The six numbers of its ends, blended.
    first: vec2f,
    rest: vec4f,
}

// `entry` runs from `near.first` up to `near.end`.
fn line_piece(near: NearLines, entry: u32, p: vec2f) -> LinePiece {
    let row = near.table_start + u32(table(near.list_row + entry / 4u)[entry & 3u]);
    return piece_between(table(row), table(row + 1u), table(row + 2u), table(row + 3u), p);
}

// Each end has two rows.
fn piece_between(a: vec4f, a_rest: vec4f, b: vec4f, b_rest: vec4f, p: vec2f) -> LinePiece {
    let reach = line_reach(vec4f(a.xy, b.xy), p);
    let axis = b.xy - a.xy;
    let side = dot(vec2f(-axis.y, axis.x), p - a.xy) / max(length(axis) * reach.y, 1e-20);
    return LinePiece(reach.y, side, mix(a.zw, b.zw, reach.x), mix(a_rest, b_rest, reach.x));
}
