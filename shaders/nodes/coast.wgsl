// The height, the water's level, the masks of sand, rock and shelf, and the level of the open sea.
// crates/levels/src/shore makes the pages.

#import shared/joints
#import shared/page_lattice
#import shared/shore
#import shared/water

// Metres: more than noise can lower the platform, and cut into a cliff.
const DEEPEST_REEF = 20.0;
const DEEPEST_NOTCH = 150.0;

// Metres: each square of this side has at most one stack.
const STACK_SPACING = 85.0;
// The least and the most metres from a stack's middle to its foot.
const STACK_RADII = vec2f(8.0, 25.0);
// The rise of its sides over their run.
const STACK_SLOPE = 8.0;

// Metres above the sea of the rock that the waves have cut around, and far less between the stacks.
// `inland` is from the foot of the cliffs.
fn sea_stacks(p: vec2f, inland: f32, sand: f32, stacks: f32, seed: u32) -> f32 {
    let q = spun(p) / STACK_SPACING;
    let random = cell_randoms(floor(q), seed + 10u);
    let radius = mix(STACK_RADII.x, STACK_RADII.y, random.z * random.z);
    let margin = 1.5 * radius / STACK_SPACING;
    let from_middle =
        STACK_SPACING * (fract(q) - mix(vec2f(margin), vec2f(1.0 - margin), random.xy));
    let sides = abs(turned_back(from_middle, normalize(random.yx - 0.5001)));
    let blocks =
        block_at(p / 9.0, vec2f(0.25), seed + 11u).standing + 0.5 * facets(p / 4.0, seed + 12u);
    let inside = radius * (1.0 + 0.16 * blocks)
        - max(max(sides.x, 1.3 * sides.y), 0.85 * (sides.x + sides.y));
    // Most of those that are far out have fallen, and none stands on a beach.
    let standing =
        saturate(6.0 * (stacks * (1.0 - sand) * saturate(1.3 + inland / 250.0) - random.w));
    let face = STACK_SLOPE * (inside - 1.3 * radius * (1.0 - standing));
    let at_edge = STACK_SPACING * (0.5 - max(abs(fract(q.x) - 0.5), abs(fract(q.y) - 0.5)));
    // The tip of a taller one would have fallen.
    let tallest = radius * (3.2 + 0.3 * blocks) * standing - DEEPEST_REEF * (1.0 - standing);
    let ledged = face + 5.0 * ledges(face / 14.0, p / 25.0, 0.5, seed + 13u);
    return min(min(ledged, tallest), 20.0 * at_edge - DEEPEST_REEF);
}

fn open_coast(
    asked: vec2f, node: u32,
    input: f32, sea_level: f32, beach_width: f32, shelf_width: f32, stacks: f32, water_level: f32,
    seed: u32, mask: f32,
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
    let standing = sea_stacks(p, place.x, saturate(place.z), stacks, seed);
    let all = shore_outputs(
        p, place, 1.0, is_clear, standing, input, sea_level, beach_width, shelf_width, water_level,
        seed, mask * saturate(1.0 - 2.0 * is_cut_off),
    );
    let sea = select(sea_level, DRY_LEVEL, is_cut_off > 0.5);
    // Other water has the sea in it too.
    let other = select(water_level, DRY_LEVEL, water_level == sea_level);
    return array(all[0], max(other, sea), all[2], all[3], all[4], sea);
}
