// A table of rock: its height, and the masks of rock, scree and apron.

#import shared/joints

// The rise of a wall over its run, and that of the scree at its foot.
const WALL_SLOPE = 14.0;
const APRON_SLOPE = 0.68;
// How far an apron spreads, over the run that it would need at that slope.
const APRON_SPREAD = 2.0;
const APRON_BEDS = 8.0;
const WALL_BEDS = 9u;

// A bed of a wall, from its foot up: the fraction of its height that it takes; how far it is set
// back, over the joints' spacing; the size of its own blocks, over that; and how far those stand in
// and out.
fn wall_bed(index: u32) -> vec4f {
    var bed = vec4f(0.07, -0.6, 0.4, 0.4);
    bed = select(bed, vec4f(0.07, -0.32, 0.35, 0.4), index == 1u);
    bed = select(bed, vec4f(0.16, -0.06, 0.55, 0.3), index == 2u);
    bed = select(bed, vec4f(0.21, 0.0, 0.8, 0.22), index == 3u);
    bed = select(bed, vec4f(0.16, 0.1, 0.6, 0.28), index == 4u);
    bed = select(bed, vec4f(0.13, 0.14, 0.7, 0.35), index == 5u);
    bed = select(bed, vec4f(0.08, 0.55, 0.6, 0.4), index == 6u);
    bed = select(bed, vec4f(0.06, 1.0, 0.7, 0.45), index == 7u);
    return select(bed, vec4f(0.06, 1.3, 0.8, 0.5), index == 8u);
}

// How far a block's face stands out, in its own widths. Each face is a plane, turned its own way.
fn face_of(q: vec2f, strike: vec2f, edge: f32, key: u32) -> f32 {
    let block = block_at(turned_back(q, joints_of_bed(strike, scramble(key))), vec2f(edge), key);
    return block.standing + 0.7 * block.standing * (block.inward.x - block.inward.y);
}

// From 0 to 1: how much of its height a wall has, `inside` metres behind its foot.
fn wall_fraction(p: vec2f, inside: f32, height: f32, joints: f32, ledges: f32, seed: u32) -> f32 {
    let q = p / joints + 0.25 * facet_pair(p / (3.0 * joints), seed + 1u);
    let strike = normalize(lattice_shift(scramble(seed)) - 0.4999);
    // The great joints run through all the beds.
    let cracks = max(
        clefts(turned_back(q, strike), seed + 2u),
        clefts(0.8 * turned_back(spun(spun(q)), strike), seed + 3u),
    );
    let columns = 0.36 * face_of(q / 2.3, strike, 0.08, seed + 4u)
        + 0.13 * face_of(q, strike, 0.12, seed + 5u) - 0.3 * cracks;
    var behind = inside + joints * columns + 0.5 * height / WALL_SLOPE;
    var fraction = 0.0;
    var below = 1.0;
    for (var index = 0u; index < WALL_BEDS; index++) {
        let bed = wall_bed(index);
        let own =
            0.7 * bed.z * bed.w * face_of(q / bed.z, strike, 0.12, octave_key(seed, index + 1u));
        let run = bed.x * height / WALL_SLOPE;
        // No bed overhangs the one that it lies on.
        let within = (behind + joints * (own - 1.1 * ledges * bed.y)) / run;
        below = saturate(min(within, 9.0 * below - 8.0));
        fraction += bed.x * below;
        behind -= run;
    }
    return fraction;
}

fn scarp(
    p: vec2f,
    input: f32, distance: f32, height: f32, wall: f32, joints: f32, ledges: f32, seed: u32,
) -> vec4f {
    let apron_height = max((1.0 - wall) * height, 1e-3);
    let wall_height = max(wall * height, 1e-3);
    let spread = APRON_SPREAD * apron_height / APRON_SLOPE;
    let is_clear = distance > 1.3 * spread + 4.0 * joints + wall_height / WALL_SLOPE;
    let q = p / apron_height;

    // Scree lies in cones, which reach up the wall here and there, and flattens toward its foot.
    let cones = 0.16 * simplex_noise(q / 2.2, seed + 6u).n
        + 0.06 * simplex_noise(spun(q) / 0.8, seed + 7u).n;
    let out = max(distance - 0.6 * joints - apron_height * cones, -0.12 * apron_height) / spread;
    let left = saturate(1.0 - max(out, 0.0));
    let profile = left * left * (0.7 + 0.3 * left) - APRON_SPREAD * min(out, 0.0);
    // Thin hard beds stand out of it.
    let thickness = apron_height / APRON_BEDS;
    let steps = broken_ledges(
        0.6 * p / thickness, APRON_BEDS * profile, vec2f(0.0), vec2f(0.8, 0.6), 0.12, seed + 8u,
    ).x;
    let buried = simplex_noise(spun(q) / 1.1, seed + 9u).n;
    let bare = ledges * ease(12.0 * profile - 0.4) * ease(4.5 - 5.0 * profile + 1.2 * buried);
    let ledge = 0.8 * bare * thickness * steps;
    let apron = apron_height * profile + ledge;

    let fraction = wall_fraction(p, -distance, wall_height, joints, ledges, seed);
    let rock = apron_height + wall_height * fraction;
    let is_wall = saturate(100.0 * fraction);
    let top = mix(apron, max(apron, rock), is_wall);
    let is_rock = is_wall * saturate((rock - apron) / (0.01 * height));
    let is_top = ease((-distance - wall_height / WALL_SLOPE) / joints - 2.0);
    let on_apron = ease(8.0 * profile - 0.4);
    let is_ledge = ease(12.0 * ledge / thickness - 1.0);
    let is_loose = 1.0 - 0.8 * ease(7.0 * abs(ledge) / thickness);
    let shown = f32(!is_clear);
    return vec4f(
        input + shown * unread_if(is_clear, top),
        shown * unread_if(is_clear, mix(is_ledge, 1.0 - is_top, is_rock)),
        shown * unread_if(is_clear, on_apron * (1.0 - is_rock) * (1.0 - is_ledge)),
        shown * unread_if(is_clear, is_loose * ease(5.0 * left) * ease(distance / joints - 1.0)),
    );
}
