// The ground of Erode and Detail, from the pages that crates/levels/src/page.rs lays out.
//
// The table has a row of the beds' strike and their dip, and a row with their thickness.

#import shared/landslides
#import shared/outcrop
#import shared/page_lattice
#import shared/page_lines
#import shared/turf
#import shared/weathering

// As crates/land/src/landscape/sections.rs and crates/levels/src/page.rs have them.
const CREASE_CELLS = 1.8;
const BUCKET_CELLS = 2.0;
// The half width beyond which a river's banks get no more ragged.
const RAGGED_METRES = 5.0;
// Metres that a crest must stand above its spline to be a sharp one. Gentle slopes meet in a curve.
const SHARP_CREST = 2.5;
// With less, a bank would outrun the reach of its line.
const LEAST_RAGGED = 0.7;

// Banks have fallen in along some reaches, and stand close along others.
fn slumping(even: Cutting, noises: CoverNoises) -> Cutting {
    var cutting = even;
    cutting.ragged =
        max(even.ragged + 0.3 * noises.broad.y + 0.15 * noises.middling.y, LEAST_RAGGED);
    return cutting;
}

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

// The outputs of Detail, and then where a map fixes the height.
fn eroded_ground(
    asked: vec2f, node: u32, rows: u32,
    input: f32, strength: f32, rock: f32, sea_level: f32, hardness: f32, beds: f32, seed: u32,
    detail: f32, mask: f32,
) -> array<f32, 11> {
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
        page, u32(head.z), kinked_place(pushed, 1.0, masks.x, noises) + 1.5 * noises.broad.yx,
        slumping(cutting_of(CREASE_CELLS * page.cell, 1.0, detail, noises), noises),
    );

    // Hill, alluvium, scree and exposure.
    let fine = lattice_patches(heights, pushed);
    // Grain, ruggedness, bedding and wetness.
    let broad = lattice_patches(smooth_masks, local);
    let cell = vec2f(page.cell);
    let crest = crest_of(fine.x, fine.t, cell, CREST_ARM_CELLS);
    let ridged = with_crest(
        crest, lattice_spline(heights, pushed + crest.arm),
        lattice_spline(heights, pushed - crest.arm),
    );
    let bedding = spline_of(broad.z, broad.t, 2.0 * cell);
    let yielding = (1.0 - hardness) * (1.0 - hardness);
    let surfaces = Surfaces(
        vec4f(ridged.xyz, ridged.w * ease(ridged.w / SHARP_CREST)),
        spline_of(fine.y, fine.t, cell),
        spline_of(fine.z, fine.t, cell),
        spline_of(broad.x, broad.t, 2.0 * cell),
        bedding.x,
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
    let pile = Beds(strata.xy, bedding.yz, table(rows + 1u).x, beds);
    // The sea floor stays as it is, but for a delta, which the wear marks.
    let built = saturate(-masks.w) * mask * saturate(surfaces.presence);
    let floor = input + built * max(surfaces.alluvium.x - input, 0.0);
    let outcrop = jointed_outcrop(p, pile, surfaces, seed, detail);
    let slid = landslides_of_page(page, u32(head.w), local, streams, noises);
    let top = with_landslides(topmost(surfaces, outcrop, streams, noises, 1.0), slid, detail);
    let texture = detail * turf_relief(p, top.cover, slid.debris, noises, seed);
    let all = weathered_outputs(surfaces, top, texture, streams, 1.0, floor, sea_level, mask);
    return array(
        all[0], all[1], all[2], all[3], all[4], all[5], all[6], all[7], all[8],
        slid.extent * shown_fraction(surfaces, 1.0, floor, sea_level, mask),
        saturate(-masks.z),
    );
}
