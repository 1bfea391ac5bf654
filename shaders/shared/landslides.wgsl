// The scars and lobes of landslides, from the lines that crates/levels/src/landslides.rs gives.
//
// An end of a line has the half width and the fraction of the way to the toe; then the depth, the
// freshness, the presence and the spread.

#import shared/page_lines
#import shared/weathering

// As crates/levels/src/page.rs has it.
const LANDSLIDE_BUCKET_CELLS = 4.0;

struct Slid {
    // Metres.
    cut: f32,
    heaped: f32,
    // From 0 to 1: the bare wall of a scar, the fresh rubble below it, the jumbled ground of any
    // age, and all of the slide.
    wall: f32,
    rubble: f32,
    debris: f32,
    extent: f32,
}

fn with_slide(slid: Slid, piece: LinePiece, noises: CoverNoises) -> Slid {
    let half_width = piece.first.x;
    let along = piece.first.y;
    let depth = piece.rest.x;
    let freshness = piece.rest.y;
    let presence = piece.rest.z;
    let is_lobe = ease(1.8 * along - 0.7);
    let is_scar = 1.0 - ease(1.25 * along);
    // It narrows below its scar, and spreads again at its toe.
    let width =
        half_width * (1.0 - 0.9 * along * (1.0 - along) + (0.5 * piece.rest.w - 0.45) * along);
    let ragged = min(0.3 * half_width, 11.0) * noises.swells
        + min(0.12 * half_width, 2.2) * noises.broad.x
        + min(0.2 * half_width, 2.2) * noises.middling.y;
    let inside = width - piece.distance + ragged;
    let inward = saturate(inside / width);

    // An old scar has slumped. Blocks that slid whole lie as a bench below the wall.
    let flank = piece.side * piece.side;
    let wall = 1.0 + depth * mix(1.8, 0.45, freshness) * (1.0 + 0.8 * flank * flank + 3.0 * along);
    let bench = saturate((inside - (0.5 + 0.25 * noises.broad.y) * width) / wall);
    let scar = 0.55 * saturate(inside / wall) + 0.2 * bench + 0.3 * inward * (2.0 - inward);
    let front = saturate(inside / ((2.0 + 1.6 * depth) * (5.0 - 4.0 * along)));
    let lobe = 0.25 * front * (2.0 - front) + 0.3 * inward * (2.0 - inward);
    let is_in = presence * saturate(inside / 1.5);
    let is_fresh = ease(4.0 * freshness - 2.0);
    let is_wall = is_in * is_fresh * ease(3.0 * is_scar - 1.0) * saturate(2.0 - inside / wall);
    return Slid(
        max(slid.cut, depth * is_scar * scar), max(slid.heaped, depth * is_lobe * lobe),
        max(slid.wall, is_wall),
        max(slid.rubble, is_in * is_fresh * ease(1.5 - 1.2 * along + noises.broad.y)),
        max(slid.debris, is_in * (0.4 + 0.6 * is_lobe) * saturate(0.3 + 0.2 * depth)),
        max(slid.extent, is_in),
    );
}

fn landslides_of_page(
    page: Page, first_row: u32, local: vec2f, streams: Streams, noises: CoverNoises,
) -> Slid {
    let lines = page_lines(page, first_row, LANDSLIDE_BUCKET_CELLS, local);
    var slid = Slid();
    for (var entry = lines.near.first; entry < lines.end; entry++) {
        slid = with_slide(slid, page_piece(lines, entry), noises);
    }
    // A stream has cut through any toe in its way, and no scar is deeper than its bed.
    slid.cut = min(slid.cut, 0.4 * streams.clearance);
    slid.heaped = min(slid.heaped, 0.7 * streams.clearance);
    return slid;
}

fn with_landslides(before: Topmost, slid: Slid, detail: f32) -> Topmost {
    var top = before;
    let on_hill = 1.0 - top.cover.is_plain;
    top.height += min(detail, 1.0) * (slid.heaped - on_hill * slid.cut);
    let soil = on_hill - top.cover.is_rock - top.cover.is_scree;
    top.cover.is_rock += soil * slid.wall;
    top.cover.is_scree += soil * slid.rubble * (1.0 - slid.wall);
    return top;
}
