// The height, the water's depth, its mask and its level, and the masks of gravel and plain.
//
// A point of a line has its half width and its level; the slope of its banks, how far they reach,
// its depth and its bar. A plain has no depth, and in place of a bar the slope of its floor.

#import shared/lines
#import shared/rock
#import shared/water
#import RiverLakeChannels

fn river_beds(
    p: vec2f, grid: texture_2d_array<f32>, rows: u32, input: f32, sea_level: f32, water_level: f32,
    seed: u32,
) -> array<f32, 6> {
    let unit = max(world_size().x, world_size().y) / 400.0;
    let ragged = 0.7 * facets(p / unit, seed) + 0.22 * facets(spun(p) / (0.3 * unit), ~seed)
        + 0.08 * facets(p / (0.11 * unit), seed + 1u);
    // A terrace's scarp is fresh in some stretches, and has all but gone in others.
    let fresh = ease(0.35 + 1.6 * facets(spun(p) / (9.0 * unit), seed + 2u));
    var plain = input;
    var bed = 1e30;
    var on_plain = 0.0;
    var gravel = 0.0;
    // Of the nearest water: how far its edge is, in its own half widths; and weighted sums of
    // level, depth, half width and weight.
    var nearest = 1e9;
    var sums = vec4f(0.0);
    let near = lines_near(rows, p);
    for (var entry = near.first; entry < near.end; entry++) {
        let piece = line_piece(near, entry, p);
        let half_width = max(piece.first.x, 1e-6 * unit);
        let level = piece.first.y;
        let depth = piece.rest.z;
        let hold = ease(3.3 * (1.0 - piece.distance / max(piece.rest.y, 1e-6 * unit)));
        let across =
            (piece.distance + 0.3 * ragged * min(piece.distance, min(half_width, 0.4 * unit)))
            / half_width;
        let out = (across - 1.0) * half_width;
        let is_bed = depth > 0.0;

        let bar = select(0.0, 1.4 * half_width * saturate(piece.rest.w * piece.side), is_bed);
        let rise = select(
            piece.rest.w * piece.distance + 0.004 * unit * ragged,
            0.3 * depth * saturate(out / half_width), is_bed,
        );
        // An old scarp starts further in, and is gentler.
        let worn = select(1.0 - fresh, 0.0, is_bed);
        let bank = level + rise
            + piece.rest.x * (1.0 - 0.75 * worn) * (1.15 - 0.5 * ragged)
                * max(out - bar + 0.5 * worn * half_width, 0.0);
        // The bed is deepest toward the outside of a bend.
        let wet = level
            - depth * (1.0 - across * across * across)
                * (1.0 - 0.6 * piece.rest.w * piece.side * across);
        let excess = max(input - bank, 0.0);
        plain = min(plain, select(input - hold * excess, input, is_bed));
        on_plain = max(on_plain, select(hold * ease(1.0 - out / (0.1 * half_width)), 0.0, is_bed));
        bed = min(
            bed,
            select(
                1e30, select(bank + (1.0 - hold) * excess, wet, across < 1.0), is_bed && hold > 0.0,
            ),
        );
        gravel = max(gravel, select(0.0, ease(1.0 - (out - bar) / (0.2 * half_width)), is_bed));

        let closeness =
            select(0.0, saturate(1.0 - across / 3.0), is_bed) / (across * across + 0.02);
        nearest = min(nearest, select(1e9, across - 1.0, is_bed));
        sums += closeness * closeness * vec4f(level, depth, half_width, 1.0);
    }

    let river = sums.xyz / max(sums.w, 1e-30);
    let still = max(max(sea_level, water_level), lake_near(grid, RiverLakeChannels_level, p));
    // Where the land beside a river is lower than its water, a bank is built up to hold it.
    let is_ashore = ease((input - still) / max(river.y, 1e-6 * unit));
    let levee = max(river.x + 0.15 * river.y - plain, 0.0) * ease(1.9 - nearest) * is_ashore
        * f32(sums.w > 0.0);
    let height = min(plain + levee, bed);
    let flowing = select(DRY_LEVEL, river.x, nearest < 0.8 && sums.w > 0.0 && input >= still);
    let level = max(still, flowing);
    let mask = ease((flowing - height) / max(0.1 * river.y, 1e-9));
    return array(
        height, max(level - height, 0.0), mask, level, gravel * is_ashore,
        on_plain * (1.0 - gravel),
    );
}
