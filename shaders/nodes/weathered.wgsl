// The ground that Detail and revision 2 of Erode leave, from one grid.
//
// The table has a row of the scale, the beds' strike and the octaves of rock; a row of the reach of
// a crease, the beds' dip and their thickness; and then the streams.

#import shared/spline
#import shared/weathering
#import WeatheredChannels

// What is the same all over a node's map.
struct Geology {
    // Of small forms, over their size in life.
    scale: f32,
    strike: vec2f,
    // Sizes of rock.
    octaves: u32,
    dip: vec2f,
    bed_thickness: f32,
}

fn knobbly_outcrop(
    p: vec2f, geology: Geology, at: Surfaces, beds: f32, seed: u32, detail: f32,
) -> Outcrop {
    let scale = geology.scale;
    let bedrock = at.bedrock;
    let rugged = saturate(at.ruggedness) * detail;
    let bedded = beds * saturate(0.7 + 1.4 * facets(p / scale / 170.0, seed + 5u));
    let octaves = select(0u, geology.octaves, rugged > 0.0);
    let grain = at.grain;
    let relief = rock_relief(p, 95.0 * scale, octaves, geology.strike, grain, bedded, seed);
    let crags = rugged * (relief.buttresses + relief.blocks);
    let pile = bedrock.x + 0.7 * crags + at.bedding;
    // A step falls the way that the land does, or it would be a wall.
    let facing = clamp(
        2.0 * dot(grain.yz - geology.dip, grain.yz) / (dot(grain.yz, grain.yz) + 0.15), -1.0, 1.0,
    );
    let steps = beds * rugged * facing
        * unread_if(
            beds * rugged == 0.0,
            bed_steps(p, pile, geology.bed_thickness, length(bedrock.yz), seed + 6u),
        );
    return Outcrop(
        crags + steps, 0.5 * (rugged * relief.buttresses + steps) + 0.1 * rugged * relief.blocks,
    );
}

fn weathered(
    asked: vec2f, grid: texture_2d_array<f32>, rows: u32,
    input: f32, sea_level: f32, beds: f32, seed: u32, detail: f32, mask: f32,
) -> array<f32, 9> {
    let head = table(rows);
    let scale = head.x;
    let more = table(rows + 1u);
    let p = grid_cells(grid, asked) * grid_cell(grid);
    let streamside = saturate(grid_linear(grid, WeatheredChannels_streamside, p));
    let noises = cover_noises(p / scale, seed);
    let pushed = pushed_place(p, scale, streamside, noises);

    let kinked = kinked_place(pushed, scale, streamside, noises);
    let cutting = cutting_of(more.x, scale, detail, noises);
    var streams = no_streams(cutting);
    let near = lines_near(rows + 2u, kinked);
    for (var entry = near.first; entry < near.end; entry++) {
        streams = with_piece(streams, line_piece(near, entry, kinked), cutting);
    }

    let surfaces = Surfaces(
        grid_crest(grid, WeatheredChannels_bedrock, pushed, CREST_ARM_CELLS),
        grid_spline(grid, WeatheredChannels_alluvium, pushed),
        grid_spline(grid, WeatheredChannels_scree, pushed),
        grid_spline(grid, WeatheredChannels_grain, p),
        grid_linear(grid, WeatheredChannels_bedding, p),
        grid_linear(grid, WeatheredChannels_soil, p),
        grid_spline(grid, WeatheredChannels_exposure, pushed).x,
        grid_spline(grid, WeatheredChannels_ruggedness, p).x,
        streamside,
        grid_linear(grid, WeatheredChannels_stoniness, p),
        grid_linear(grid, WeatheredChannels_presence, p),
        grid_linear(grid, WeatheredChannels_flow, p),
        grid_linear(grid, WeatheredChannels_wear, p),
        grid_spline(grid, WeatheredChannels_wetness, p).x,
    );
    let geology = Geology(scale, head.yz, u32(head.w), more.yz, more.w);
    let outcrop = knobbly_outcrop(p, geology, surfaces, beds, seed, detail);
    let top = topmost(surfaces, outcrop, streams, noises, scale);
    let texture = detail * scale * cover_relief(p / scale, top.cover, noises, seed);
    return weathered_outputs(surfaces, top, texture, streams, scale, input, sea_level, mask);
}
