// The ground that Erode and Detail leave, and its masks.
//
// It is the highest of soil, rock, scree and sediment, with the streams cut into it. The table has
// a row of the scale, the beds' strike and the octaves of rock; a row of the reach of a crease, the
// beds' dip and their thickness; and then the streams.

#import shared/cover
#import shared/rock
#import shared/spline
#import shared/streams
#import WeatheredChannels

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
    let streamside = saturate(grid_linear(grid, WeatheredChannels_streamside, p));
    let noises = cover_noises(q, seed);
    let pushed =
        p + scale * (0.08 + streamside * streamside) * (1.6 * noises.broad + 0.45 * noises.fine);
    let kinked =
        pushed + scale * (1.6 * noises.middling + 0.6 * noises.fine) * (1.0 - 0.25 * streamside);
    let ragged = 1.0 + 0.15 * noises.middling.x + 0.15 * noises.fine.y;
    let streams =
        streams_at(kinked, rows + 2u, more.x, ragged, 2.5 * noises.swells, detail, 40.0 * scale);

    let bedrock = grid_crest(grid, WeatheredChannels_bedrock, pushed, 1.8);
    let exposure = saturate(grid_spline(grid, WeatheredChannels_exposure, pushed).x);
    let ruggedness = saturate(grid_spline(grid, WeatheredChannels_ruggedness, p).x);
    let rugged = ruggedness * detail;
    let bedded = beds * saturate(0.7 + 1.4 * facets(q / 170.0, seed + 5u));
    let octaves = select(0u, u32(head.w), rugged > 0.0);
    let grain = grid_spline(grid, WeatheredChannels_grain, p);
    let relief = rock_relief(p, 95.0 * scale, octaves, head.yz, grain, bedded, seed);
    let crags = rugged * (relief.buttresses + relief.blocks);
    let pile = bedrock.x + 0.7 * crags + grid_linear(grid, WeatheredChannels_bedding, p);
    // A step falls the way that the land does, or it would be a wall.
    let facing = clamp(
        2.0 * dot(grain.yz - more.yz, grain.yz) / (dot(grain.yz, grain.yz) + 0.15), -1.0, 1.0,
    );
    let steps = beds * rugged * facing
        * unread_if(
            beds * rugged == 0.0, bed_steps(p, pile, more.w, length(bedrock.yz), seed + 6u),
        );
    let deep_soil = max(grid_linear(grid, WeatheredChannels_soil, p), 0.0);
    let floor = bedrock.x - streams.crease + bedrock.w * (1.0 - ease(2.0 * deep_soil));
    let rock = floor
        + min(crags + steps + scale * (1.0 - 5.0 * (1.0 - exposure)), 1.2 * streams.clearance);
    let showing = 0.5 * (rugged * relief.buttresses + steps) + 0.1 * rugged * relief.blocks
        - 3.0 * scale * exposure;
    let soil = floor + clamp(showing, -0.5 * streams.clearance, 0.5 * streams.clearance);
    let scree = grid_spline(grid, WeatheredChannels_scree, pushed);
    let sediment = grid_spline(grid, WeatheredChannels_alluvium, pushed);
    let alluvium = sediment.x - streams.terrace;
    let hill = max(rock, soil);
    // Here and there soil has spread from the foot of a slope.
    let foot = 5.0 * scale * (0.1 + noises.patchy * noises.patchy) * (1.0 - streams.nearness)
        + 1e-6 * scale;
    let overlap = max(foot - abs(max(soil, scree.x) - alluvium), 0.0);
    let top = max(rock, max(max(soil, scree.x), alluvium) + 0.25 * overlap * overlap / foot);

    let is_plain = ease((alluvium - max(hill, scree.x)) / (0.6 * scale) + 0.5);
    let is_scree = ease((scree.x - hill) / (0.6 * scale) + 0.5) * (1.0 - is_plain);
    let is_rock = ease((rock - soil) / (0.6 * scale) + 0.5) * (1.0 - is_plain - is_scree);
    let slope = mix(bedrock.yz, scree.yz, is_scree) * (1.0 - is_plain);
    let stoniness = saturate(grid_linear(grid, WeatheredChannels_stoniness, p));
    let cover = Cover(
        is_rock, is_scree, is_plain, exposure, ruggedness, stoniness, deep_soil, streamside,
        streams.trench / scale, bedrock.x / scale, slope, sediment.yz,
    );
    let texture = cover_relief(q, cover, noises, seed);
    let height = top - streams.trench * (1.0 - 0.3 * ruggedness)
        + detail * scale * texture * (1.0 - streams.nearness);

    let fraction = mask * saturate(grid_linear(grid, WeatheredChannels_presence, p))
        * ease((input - sea_level) / (2.0 * scale));
    let soil_depth = deep_soil * (1.0 - is_plain - is_scree - is_rock);
    let fill = is_plain * clamp((alluvium - floor) / scale, 0.0, 5.0);
    return array(
        lerp(input, max(unread_if(fraction == 0.0, height), min(input, sea_level)), fraction),
        fraction * saturate(grid_linear(grid, WeatheredChannels_flow, p)),
        fraction * saturate(grid_linear(grid, WeatheredChannels_wear, p)),
        fraction * is_plain,
        fraction * saturate(is_rock),
        fraction * is_scree,
        fraction * max(soil_depth + fill, 0.0) * (1.0 - streams.channel),
        fraction
            * saturate(
                max(
                    grid_spline(grid, WeatheredChannels_wetness, p).x
                        * (1.0 - 0.7 * max(is_rock, is_scree)),
                    streams.channel,
                ),
            ),
        fraction * streams.channel,
    );
}
