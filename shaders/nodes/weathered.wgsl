// The ground that Erode and Detail leave, and its masks.
//
// It is the highest of soil, rock, scree and sediment, with the streams cut into it. The table has a row of the
// scale, the beds' strike and the octaves of rock; a row of the reach of a crease, the beds' dip and their thickness; and then the streams.

#import shared/lines
#import shared/rock
#import shared/spline
#import WeatheredLayers

// What the streams near a position do to it, in metres unless it says otherwise.
struct Streams {
    crease: f32,
    trench: f32,
    terrace: f32,
    // How far it is from the bed of a stream that rock must not dam.
    clearance: f32,
    // From 0 to 1.
    nearness: f32,
    channel: f32,
}

fn streams_at(p: vec2f, lines: u32, crease_reach: f32, ragged: f32, detail: f32, far: f32) -> Streams {
    var streams = Streams(0.0, 0.0, 0.0, far, 0.0, 0.0);
    let near = lines_near(lines, p);
    for (var entry = near.first; entry < near.end; entry++) {
        let piece = line_piece(near, entry, p);
        let half_width = piece.first.x;
        let water = piece.rest.z;
        let flare = piece.rest.w;
        let close = saturate(1.0 - piece.distance / crease_reach);
        let up_bank = saturate((piece.distance * ragged - half_width) / piece.rest.x);
        let cut = piece.first.y * (1.0 - up_bank) * (1.0 - (0.2 + 0.7 * flare) * up_bank);
        streams.crease = max(streams.crease, piece.rest.y * close * close * close);
        streams.trench = max(streams.trench, select(0.0, cut * mix(1.0, detail, flare), water > 0.0));
        streams.terrace = max(streams.terrace, select(cut, 0.0, water > 0.0));
        let ignored = 1.0 - ease(4.0 * (water - 0.6)) * ease(3.0 * close);
        streams.clearance = min(streams.clearance, max(piece.distance - half_width, 0.0) + far * ignored);
        streams.nearness = max(streams.nearness, close * water);
        streams.channel = max(streams.channel, ease(1.0 - 2.5 * up_bank) * saturate(2.5 * water - 0.1));
    }
    return streams;
}

// Cliff bands and ledges, which follow the beds across ridges and gullies. Thin beds show only on a steep face.
fn bed_steps(p: vec2f, pile: f32, thickness: f32, steepness: f32, seed: u32) -> f32 {
    let bands = 0.5 * thickness * ledges(pile / thickness, p / (5.0 * thickness), 0.11, seed);
    let beds = (pile + bands) / thickness;
    let is_thin_bedded = saturate(0.6 + 2.0 * blocks(1.7 * beds, 0.3, seed + 1u));
    let thin = 0.06 * ledges(beds / 0.23, p / (2.0 * thickness), 0.25, seed + 2u) + 0.016 * ledges(beds / 0.07, p / thickness, 0.3, seed + 3u);
    return bands + thickness * thin * is_thin_bedded * ease(1.6 * steepness - 0.6);
}

// Where a hillside has slipped: a curved scarp above a bulging toe, in units of q.
fn slump(q: vec2f, slope: vec2f, key: u32) -> f32 {
    let lot = cell_randoms(floor(q), key);
    let radius = 0.08 + 0.14 * lot.z;
    let d = (fract(q) - mix(vec2f(2.2 * radius), vec2f(1.0 - 2.2 * radius), lot.xy)) / radius;
    let steepness = length(slope);
    let uphill = slope / max(steepness, 1e-9);
    let e = vec2f(0.6 * dot(d, uphill), 1.1 * dot(d, vec2f(uphill.y, -uphill.x)));
    let out = length(e) * (1.1 + 0.2 * facets(1.3 * d, key) + 0.08 * facets(4.0 * d, ~key));
    let scarp = saturate(7.0 * (1.0 - out)) * saturate(1.5 * e.x) * (0.3 + 0.7 * out);
    let toe = ease(1.5 * (1.0 - out)) * (saturate(-e.x) + 0.12 * facets(3.0 * d, key + 1u));
    return radius * min(steepness, 0.6) * ease(5.0 * steepness - 1.3) * f32(lot.w < 0.2) * (0.2 * toe - 0.13 * scarp);
}

fn weathered(
    asked: vec2f, grid: texture_2d_array<f32>, rows: u32,
    input: f32, sea_level: f32, beds: f32, seed: u32, detail: f32, mask: f32,
) -> array<f32, 9> {
    let head = table(rows);
    let scale = head.x;
    let more = table(rows + 1u);
    let p = grid_cells(grid, asked) * grid_cell(grid);
    let q = p / scale;

    // Pushing the ground about makes streams and their banks uneven, and can dam nothing.
    let streamside = saturate(grid_linear(grid, WeatheredLayers_streamside, p));
    let broad = vec2f(simplex_noise(q / 19.0, seed + 1u).n, simplex_noise(spun(q) / 17.0, seed + 2u).n);
    let middling = facet_pair(q / 8.5, seed + 3u);
    let fine = facet_pair(q / 4.2, seed + 4u);
    let pushed = p + scale * (0.08 + streamside * streamside) * (1.6 * broad + 0.45 * fine);
    let kinked = pushed + scale * (1.6 * middling + 0.5 * fine) * (1.0 - 0.6 * streamside);
    let streams = streams_at(kinked, rows + 2u, more.x, 1.0 + 0.16 * middling.x + 0.14 * fine.y, detail, 40.0 * scale);

    let bedrock = grid_spline(grid, WeatheredLayers_bedrock, pushed);
    let exposure = saturate(grid_spline(grid, WeatheredLayers_exposure, pushed).x);
    let ruggedness = saturate(grid_spline(grid, WeatheredLayers_ruggedness, p).x);
    let rugged = ruggedness * detail;
    let bedded = beds * saturate(0.7 + 1.4 * facets(q / 170.0, seed + 5u));
    let octaves = select(0u, u32(head.w), rugged > 0.0);
    let grain = grid_spline(grid, WeatheredLayers_grain, p);
    let relief = rock_relief(p, 95.0 * scale, octaves, head.yz, grain, bedded, seed);
    let crags = rugged * (relief.buttresses + relief.blocks);
    let pile = bedrock.x + 0.7 * crags + grid_linear(grid, WeatheredLayers_bedding, p);
    // A step falls the way that the land does, or it would be a wall.
    let facing = clamp(2.0 * dot(grain.yz - more.yz, grain.yz) / (dot(grain.yz, grain.yz) + 0.15), -1.0, 1.0);
    let steps = beds * rugged * facing * bed_steps(p, pile, more.w, length(bedrock.yz), seed + 6u);
    let floor = bedrock.x - streams.crease;
    let rock = floor + min(crags + steps + scale * (1.0 - 5.0 * (1.0 - exposure)), 1.2 * streams.clearance);
    let slipped = detail * 240.0 * scale * slump(spun(q) / 240.0, spun(bedrock.yz), seed + 10u) * (1.0 - streamside) * (1.0 - ruggedness);
    let showing = 0.5 * (rugged * relief.buttresses + steps) + 0.2 * rugged * relief.blocks - 3.0 * scale * exposure + slipped;
    let soil = floor + clamp(showing, -0.5 * streams.clearance, 0.5 * streams.clearance);
    let scree = grid_spline(grid, WeatheredLayers_scree, pushed);
    let alluvium = grid_spline(grid, WeatheredLayers_alluvium, pushed).x - streams.terrace;
    let hill = max(rock, soil);
    let top = max(max(hill, scree.x), alluvium);

    let is_plain = ease((alluvium - max(hill, scree.x)) / (0.6 * scale) + 0.5);
    let is_scree = ease((scree.x - hill) / (0.6 * scale) + 0.5) * (1.0 - is_plain);
    let is_rock = ease((rock - soil) / (0.6 * scale) + 0.5) * (1.0 - is_plain - is_scree);
    let slope = mix(bedrock.yz, scree.yz, is_scree) * (1.0 - is_plain);
    let steepness = min(length(slope), 0.8);
    let across = vec2f(slope.y, -slope.x) / max(length(slope), 1e-9);
    let patchy = saturate(0.5 + 0.6 * facets(q / 70.0, seed + 11u) + 0.4 * facets(spun(q) / 23.0, seed + 12u));
    let grit = 0.14 * broad.y + 0.12 * middling.y + 0.12 * fine.x + 0.1 * facets(spun(spun(q)) / 1.9, seed + 13u);
    let roughness = (0.4 + steepness) * (0.55 + 0.7 * patchy * patchy + ruggedness * (1.4 - 0.8 * is_scree) + min(streams.trench / scale, 1.5));
    let rills = 0.45 * streaks((q + fine) / 32.0, across, seed + 14u) + (0.7 * is_scree + 2.5 * is_rock * exposure) * streaks((q + 2.0 * broad) / 85.0, across, seed + 15u);
    // Large stones roll furthest, to the foot of the scree.
    let crowding = ease(3.0 * patchy - 1.6) * (0.06 + 0.5 * ruggedness) + is_scree * patchy * saturate(1.5 - 2.2 * steepness);
    let stones = 9.0 * boulders(spun(q) / 9.0, crowding * (1.0 - 0.8 * is_plain), seed + 16u);
    let texture = roughness * grit + steepness * steepness * rills * (1.3 - patchy) + stones;
    let height = top - streams.trench * (1.0 - 0.3 * ruggedness) + detail * scale * texture * (1.0 - streams.nearness);

    let share = mask * saturate(grid_linear(grid, WeatheredLayers_presence, p)) * ease((input - sea_level) / (2.0 * scale));
    let soil_depth = max(grid_linear(grid, WeatheredLayers_soil, p), 0.0) * (1.0 - is_plain - is_scree - is_rock);
    let fill = is_plain * clamp((alluvium - floor) / scale, 0.0, 5.0);
    return array(
        lerp(input, max(height, min(input, sea_level)), share),
        share * saturate(grid_linear(grid, WeatheredLayers_flow, p)),
        share * saturate(grid_linear(grid, WeatheredLayers_wear, p)),
        share * is_plain,
        share * saturate(is_rock),
        share * is_scree,
        share * max(soil_depth + fill, 0.0) * (1.0 - streams.channel),
        share * saturate(max(grid_spline(grid, WeatheredLayers_wetness, p).x * (1.0 - 0.7 * max(is_rock, is_scree)), streams.channel)),
        share * streams.channel,
    );
}
