// The height, the water's level, the masks of sand, rock and shelf, and the level of the open sea.
// crates/levels/src/shore makes the pages.

#import shared/page_lattice
#import shared/shore
#import shared/water

// Metres: more than noise can lower the platform, and cut into a cliff.
const DEEPEST_REEF = 20.0;
const DEEPEST_NOTCH = 150.0;

fn open_coast(
    asked: vec2f, node: u32,
    input: f32, sea_level: f32, beach_width: f32, shelf_width: f32, water_level: f32, seed: u32,
    mask: f32,
) -> array<f32, 6> {
    let page = page_at(node, asked);
    let p = page.position;
    let around = lattice_patches(page_lattice(page, 1u, page.cell), p - page_row(page, 0u).xy);
    let cell = vec2f(page.cell);
    let place = vec3f(
        spline_of(around.x, around.t, cell).x, spline_of(around.y, around.t, cell).x,
        spline_of(around.z, around.t, cell).x,
    );
    let is_cut_off = spline_of(around.w, around.t, cell).x;
    let above = input - sea_level;
    let is_clear = above < -DEEPEST_REEF || 0.9 * (place.x - DEEPEST_NOTCH) > above + DEEPEST_REEF;
    let all = shore_outputs(
        p, place, 1.0, is_clear, input, sea_level, beach_width, shelf_width, water_level, seed,
        mask * saturate(1.0 - 2.0 * is_cut_off),
    );
    let sea = select(sea_level, DRY_LEVEL, is_cut_off > 0.5);
    // Other water has the sea in it too.
    let other = select(water_level, DRY_LEVEL, water_level == sea_level);
    return array(all[0], max(other, sea), all[2], all[3], all[4], sea);
}
