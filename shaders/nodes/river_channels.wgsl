// The height, the water's depth, its mask and its level, the masks of gravel and floodplain, and
// the rivers' lines. crates/levels/src/water makes the pages, and the lakes in the table.
//
// A point of a line has its half width and its level; its depth, its reach, its bar and the width
// of its floodplain.

#import shared/page_lines
#import shared/rock
#import shared/water

// As crates/levels/src/water has them.
const RIVER_BUCKET_CELLS = 4.0;
const BAR_HALF_WIDTHS = 2.4;
const WIDEST_BAR = 60.0;
// How far under its banks the level of a river runs on: in half widths, and in metres at most.
const UNDER_BANK = vec2f(0.8, 20.0);
// Over the river's depth: the height above the water of a bar, a levee and the floodplain, and that
// of land which the floodplain leaves alone.
const BAR_HEIGHT = 0.3;
const LEVEE_HEIGHT = 0.2;
const FLOODPLAIN_HEIGHT = 0.7;
const UPLAND_HEIGHT = 5.0;
// Metres above still water from which a river or the land is clear of it. A lake's rim is higher.
const LEAST_FALL = 0.03;

fn lake_in_table(rows: u32, p: vec2f, ground: f32) -> LakeShore {
    // The first centre, the cell and the width.
    let head = table(rows);
    let last = vec2f(head.w, table(rows + 1u).x) - 1.0;
    let cells = clamp((p - head.xy) / head.z, vec2f(0.0), last);
    let low = min(floor(cells), last - 1.0);
    let north = u32(low.y) * u32(head.w) + u32(low.x);
    let a = lake_cell(rows, north);
    let b = lake_cell(rows, north + 1u);
    let c = lake_cell(rows, north + u32(head.w));
    let d = lake_cell(rows, north + u32(head.w) + 1u);
    return lake_shore(vec4f(a.x, b.x, c.x, d.x), vec4f(a.y, b.y, c.y, d.y), cells - low, ground);
}

fn lake_cell(rows: u32, index: u32) -> vec2f {
    let pair = table(rows + 2u + index / 2u);
    return select(pair.xy, pair.zw, (index & 1u) == 1u);
}

// All the rivers near a position as one, so that no piece cuts a step into the next.
struct River {
    // Metres from the edge of the nearest water, and less than 0 in it.
    out: f32,
    // Metres from the water down to the bed.
    bed: f32,
    // From 0 to 1: how firmly the ground is held to the banks, and to the floodplain.
    hold: f32,
    on_plain: f32,
    // Less than 0 where its level counts.
    beyond: f32,
    // Weighted sums: of level, depth, half width and bend, which is 1 inside one and -1 outside;
    // and of 1.
    sums: vec4f,
    weight: f32,
}

// `ragged` has noise from -1 to 1 that changes over a few metres, and over a few dozen.
fn with_river_piece(river: River, piece: LinePiece, ragged: vec2f) -> River {
    let half_width = piece.first.x;
    let depth = piece.rest.x;
    let reach = piece.rest.y;
    let bend = piece.rest.z * piece.side;
    let nibbled = 0.25 * min(half_width, 3.0) * ragged.x + 0.12 * min(half_width, 40.0) * ragged.y;
    let distance = piece.distance + nibbled * saturate(piece.distance / half_width);
    let out = distance - half_width;
    let across = min(distance / half_width, 1.0);
    let under_bank = min(UNDER_BANK.x * half_width, UNDER_BANK.y);
    let hold = ease(1.6 * (reach - piece.distance) / (reach - half_width - under_bank));
    // The further into its water or the nearer to it, the more a piece counts.
    let nearness = select(1.0 - out, 1.0 / (1.0 + max(out, 0.0)), out > 0.0);
    let weight = hold * (nearness * nearness) * (nearness * nearness);
    let scarp = 7.0 * depth + 0.6 * half_width;
    // The outside of a bend has eaten its floodplain away.
    let plain = piece.rest.w * (1.0 + 0.3 * ragged.y) * saturate(1.0 + 1.3 * bend);
    return River(
        min(river.out, select(1e9, out, hold > 0.0)),
        // The bed is deepest toward the outside of a bend.
        max(river.bed, depth * (1.0 - across * across * across) * (1.0 - 0.6 * bend * across)),
        max(river.hold, hold),
        max(river.on_plain, hold * ease((plain - out) / scarp) * saturate(piece.rest.w / half_width)),
        min(river.beyond, select(1e9, out - under_bank, hold > 0.0)),
        river.sums + weight * vec4f(piece.first.y, depth, half_width, bend * across),
        river.weight + weight,
    );
}

// From 0 to 1: a line at least a cell wide, which is the fainter the narrower the river is.
fn trace_of(piece: LinePiece, cell: f32) -> f32 {
    let width = 2.0 * piece.first.x / cell;
    return saturate(1.0 + 0.5 * width - piece.distance / cell) * saturate(sqrt(width * sqrt(width)));
}

fn river_channels(
    asked: vec2f, node: u32, rows: u32,
    input: f32, bank_angle: f32, sea_level: f32, water_level: f32, seed: u32,
) -> array<f32, 7> {
    let page = page_at(node, asked);
    let p = page.position;
    let lines = page_lines(page, 1u, RIVER_BUCKET_CELLS, p - page_row(page, 0u).xy);
    let is_far = lines.near.first == lines.end;
    let ragged = vec2f(
        unread_if(is_far, 0.7 * facets(p / 7.0, seed) + 0.3 * facets(spun(p) / 2.3, ~seed)),
        unread_if(is_far, facets(spun(p) / 37.0, seed + 1u)),
    );
    var river = River(1e9, 0.0, 0.0, 0.0, 1e9, vec4f(0.0), 0.0);
    var trace = 0.0;
    for (var entry = lines.near.first; entry < lines.end; entry++) {
        let piece = page_piece(lines, entry);
        river = with_river_piece(river, piece, ragged);
        trace = max(trace, trace_of(piece, page.cell));
    }
    let mean = river.sums / max(river.weight, 1e-30);
    let depth = max(mean.y, 1e-3);
    let half_width = max(mean.z, 1e-3);

    let lake = lake_in_table(rows, p, input);
    let still = max(max(sea_level, water_level), lake.level);
    // Where a river comes over still water that is lower, it falls to it.
    let is_ashore = ease(1.0 + (lake.ground - still) / depth);
    let level = mean.x - (1.0 - is_ashore) * max(mean.x - still, 0.0);
    let is_above_still = ease((max(level, lake.ground) - still) / LEAST_FALL);

    let out = clamp(river.out, 0.0, 1e4);
    let above_plain = max(lake.ground - level - FLOODPLAIN_HEIGHT * depth, 0.0);
    let is_low = ease(2.0 - 2.0 * above_plain / (UPLAND_HEIGHT * depth));
    let on_plain = is_above_still * is_low * river.on_plain;
    let land = lake.ground - on_plain * above_plain;

    let bar = min(BAR_HALF_WIDTHS * half_width, WIDEST_BAR) * saturate(mean.w);
    // The river cuts into the outside of a bend, and builds up the inside.
    let steepening = 1.0 + 2.0 * saturate(-mean.w) - 0.5 * saturate(mean.w);
    let turn = turn_of(bank_angle);
    let bank = level - river.bed + BAR_HEIGHT * depth * saturate(out / half_width)
        + turn.y / turn.x * steepening * (1.0 - 0.4 * ragged.x) * max(out - bar, 0.0);
    // Where the land beside a river is lower than its water, a levee is built to hold it.
    let levee = is_above_still * max(min(bank, level + LEVEE_HEIGHT * depth) - land, 0.0);
    let height = land + river.hold * (levee - max(land - bank, 0.0));

    let flowing = select(DRY_LEVEL, level, river.beyond < 0.0);
    let surface = select(still, flowing, flowing > still + 0.1 * LEAST_FALL);
    let mask = ease((flowing - height) / (0.1 * depth)) * is_ashore * f32(river.out < 0.0);
    let gravel =
        is_ashore * ease(1.0 - (out - bar * (1.0 + 0.25 * ragged.x)) / (0.15 * half_width + 0.3));
    return array(
        height, max(surface - height, 0.0), mask, surface, gravel, on_plain * (1.0 - gravel),
        max(mask, trace * is_ashore),
    );
}
