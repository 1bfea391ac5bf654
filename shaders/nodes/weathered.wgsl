// The ground that Detail and revision 2 of Erode leave, from one grid.
//
// The table has a row of the scale, the beds' strike and the octaves of rock; a row of the reach of
// a crease, the beds' dip and their thickness; and then the streams.

#import shared/spline
#import shared/weathering
#import WeatheredChannels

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
    return weathered_outputs(
        p, geology, surfaces, streams, noises, input, sea_level, beds, seed, detail, mask,
    );
}
