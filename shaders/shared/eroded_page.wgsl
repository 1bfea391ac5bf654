// The ground of Erode and Detail, from the pages that crates/levels/src/page.rs lays out.
//
// The table has a row of the beds' strike and their dip, and a row with their thickness.

#import shared/page_lattice
#import shared/page_lines
#import shared/weathering

// Enough sizes of rock for the smallest to be about two metres.
const ERODED_OCTAVES = 6u;
// As crates/land/src/landscape/sections.rs and crates/levels/src/page.rs have them.
const CREASE_CELLS = 1.8;
const BUCKET_CELLS = 2.0;
// The half width beyond which a river's banks get no more ragged.
const RAGGED_METRES = 5.0;

// `local` is in metres from the page's origin.
fn streams_of_page(page: Page, first_row: u32, local: vec2f, cutting: Cutting) -> Streams {
    let lines = page_lines(page, first_row, BUCKET_CELLS, local);
    var streams = no_streams(cutting);
    for (var entry = lines.near.first; entry < lines.end; entry++) {
        let piece = page_piece(lines, entry);
        var own = cutting;
        own.ragged = mix(1.0, cutting.ragged, RAGGED_METRES / max(piece.first.x, RAGGED_METRES));
        streams = with_piece(streams, piece, own);
    }
    return streams;
}

fn eroded_page(
    asked: vec2f, node: u32, rows: u32,
    input: f32, strength: f32, rock: f32, sea_level: f32, hardness: f32, beds: f32, seed: u32,
    detail: f32, mask: f32,
) -> array<f32, 9> {
    let page = page_at(node, asked);
    let head = page_row(page, 0u);
    let p = page.position;
    // This is exact, so the surfaces are as smooth far from the world's corner as near it.
    let local = p - head.xy;
    let heights = page_lattice(page, 1u, page.cell);
    let smooth_masks = page_lattice(page, 2u, 2.0 * page.cell);
    // Streamside, soil, flow and wear.
    let masks = lattice_linear(page_lattice(page, 3u, 2.0 * page.cell), local);

    let noises = cover_noises(p, seed);
    let pushed = pushed_place(local, 1.0, masks.x, noises);
    let streams = streams_of_page(
        page, u32(head.z), kinked_place(pushed, 1.0, masks.x, noises),
        cutting_of(CREASE_CELLS * page.cell, 1.0, detail, noises),
    );

    // Hill, alluvium, scree and exposure.
    let fine = lattice_patches(heights, pushed);
    // Grain, ruggedness, bedding and wetness.
    let broad = lattice_patches(smooth_masks, local);
    let cell = vec2f(page.cell);
    let crest = crest_of(fine.x, fine.t, cell, CREST_ARM_CELLS);
    let yielding = (1.0 - hardness) * (1.0 - hardness);
    let surfaces = Surfaces(
        with_crest(
            crest, lattice_spline(heights, pushed + crest.arm),
            lattice_spline(heights, pushed - crest.arm),
        ),
        spline_of(fine.y, fine.t, cell),
        spline_of(fine.z, fine.t, cell),
        spline_of(broad.x, broad.t, 2.0 * cell),
        spline_of(broad.z, broad.t, cell).x,
        masks.y,
        spline_of(fine.w, fine.t, cell).x,
        spline_of(broad.y, broad.t, cell).x,
        masks.x,
        rock * (1.0 - masks.y),
        16.0 * strength * yielding,
        masks.z,
        masks.w,
        spline_of(broad.w, broad.t, cell).x,
    );
    let strata = table(rows);
    let geology = Geology(1.0, strata.xy, ERODED_OCTAVES, strata.zw, table(rows + 1u).x);
    // The sea floor stays as it is, but for a delta, which the wear marks.
    let built = saturate(-masks.w) * mask * saturate(surfaces.presence);
    let floor = input + built * max(surfaces.alluvium.x - input, 0.0);
    return weathered_outputs(
        p, geology, surfaces, streams, noises, floor, sea_level, beds, seed, detail, mask,
    );
}
