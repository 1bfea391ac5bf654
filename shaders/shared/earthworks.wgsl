// The ground with a network of roads built on it, from the lines of crates/roads/src/banks.rs.

#import shared/lines

// `VERGE` in crates/roads/src/lib.rs, and `KEPT_SHARE` in its banks.rs.
const EARTHWORKS_VERGE = 2.0;
const EARTHWORKS_KEPT_SHARE = 0.75;
// The mask under a bridge: enough to keep trees out, and too little to show as a material.
const UNDER_A_DECK = 0.02;

// Toward the end of its reach a bank steepens without limit, so that it meets any ground.
fn bank_run(out: f32, reach: f32) -> f32 {
    let spent = max(out / reach - EARTHWORKS_KEPT_SHARE, 0.0) / (1.0 - EARTHWORKS_KEPT_SHARE);
    return out / max(1.0 - spent * spent, 1e-9);
}

// The height, and the mask of the roadway. `other_roads` is that of the roads already there.
fn with_earthworks(
    p: vec2f, lines: u32, ground: f32, cut_angle: vec2f, fill_angle: vec2f, water_level: f32,
    other_roads: f32,
) -> vec2f {
    let slopes = vec2f(cut_angle.y / cut_angle.x, fill_angle.y / fill_angle.x);
    var ceiling = 1e30;
    var bottom = -1e30;
    var outside = 1e30;
    var outside_decks = 1e30;
    var roadway = ground;
    var nearest = 1e30;
    let near = lines_near(lines, p);
    for (var entry = near.first; entry < near.end; entry++) {
        let piece = line_piece(near, entry, p);
        let level = piece.first.y;
        let own_slopes = slopes * piece.rest.zw;
        let is_deck = piece.rest.w == 0.0;
        let beyond = piece.distance - piece.first.x;
        let out = max(beyond - 0.4 * EARTHWORKS_VERGE, 0.0);
        ceiling = min(ceiling, level + own_slopes.x * bank_run(out, piece.rest.x));
        let filled = level - own_slopes.y * bank_run(out, piece.rest.y);
        bottom = max(bottom, select(filled, -1e30, is_deck));
        outside = min(outside, select(beyond, 1e30, is_deck));
        outside_decks = min(outside_decks, select(1e30, beyond, is_deck));
        let distance = select(piece.distance, 1e30, is_deck);
        roadway = select(roadway, level, distance < nearest);
        nearest = min(nearest, distance);
    }
    // Between two legs of a bend, the cutting of one and the embankment of the other share the
    // slope.
    let banked =
        select(min(max(ground, bottom), ceiling), 0.5 * (bottom + ceiling), bottom > ceiling);
    let built = lerp(banked, roadway, ease(1.0 - outside / EARTHWORKS_VERGE));
    let is_dry = ground >= water_level;
    let kept = lerp(max(built, min(ground, water_level + 0.05)), ground, other_roads);
    let mask = max(
        ease((EARTHWORKS_VERGE - outside) / (1.25 * EARTHWORKS_VERGE)),
        UNDER_A_DECK * f32(outside_decks < EARTHWORKS_VERGE),
    );
    return vec2f(select(ground, kept, is_dry), max(f32(is_dry) * mask, other_roads));
}
