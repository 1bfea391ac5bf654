// Sea cliffs, beaches and a shelf, from the distance to the waterline.

#import shared/rock

// Metres by which joints and weak beds move a cliff's foot, down to the size of boulders.
fn cliff_notches(p: vec2f, largest: f32, seed: u32) -> f32 {
    var size = largest;
    var q = p;
    var sum = 0.0;
    for (var octave = 0u; octave < 5u; octave++) {
        let key = octave_key(seed, octave);
        sum += size * (0.3 * pyramids(q / size, key) + 0.08 * facets(q / size, ~key));
        size *= 0.45;
        q = spun(q);
    }
    return sum;
}

// The height, the water's level, and the masks of sand, rock and shelf. `place` has the metres
// inland from the foot of the cliffs and up the beach, and the sand. `unit` is the size of small
// forms, over that in life. Where `is_clear`, the ground is too far from the waves for their rock
// to show. `stacks` is the metres above the sea of any rock that they have left standing.
fn shore_outputs(
    p: vec2f, place: vec3f, unit: f32, is_clear: bool, stacks: f32,
    input: f32, sea_level: f32, beach_width: f32, shelf_width: f32, water_level: f32, seed: u32,
    mask: f32,
) -> array<f32, 5> {
    let above = input - sea_level;
    let smooth_inland = place.x;
    let up_beach = place.y;
    let inland = smooth_inland + cliff_notches(p, 70.0 * unit, seed);
    let sand = saturate(place.z);

    // Sand keeps the waves from a cliff, which then slumps to a gentler slope.
    let face = max(inland, 0.0) * mix(3.0, 0.9, sand);
    let cliff = face
        + 5.0 * unit * ledges(face / (9.0 * unit), p / (60.0 * unit), 0.45, seed + 7u)
            * saturate(face / (4.0 * unit));
    let reef = unit
        * (
            0.9 * pyramids(spun(p) / (16.0 * unit), seed + 8u)
                + 0.3 * facets(p / (5.0 * unit), seed + 9u)
        );
    let platform = max(0.6 * unit + 0.06 * min(inland, 0.0), -3.0 * unit) + reef;
    let rock =
        select(min(above, unread_if(is_clear, max(platform + cliff, stacks))), above, is_clear);

    // Under water, sand lies at a depth that grows with the distance to the power 2/3 (Dean 1977).
    let up = up_beach + beach_width * (2.3 * sand - 1.0);
    let berm = 0.06 * beach_width * (1.0 - power(saturate(1.0 - up / beach_width), 1.6));
    let brink = max(-up - shelf_width, 0.0);
    let offshore = -0.17 * power(max(-up, 0.0), 0.667)
        - 0.3 * brink * brink / (brink + 0.3 * shelf_width + unit);
    let behind = 0.3 * max(smooth_inland - beach_width, 0.0);
    let sediment =
        select(offshore, berm, up > 0.0) - behind - 4.0 * unit * (1.0 - sand) * (1.0 - sand);

    let is_sand = ease((sediment - rock) / (0.3 * unit) + 0.5);
    let is_rock = ease((above - rock) / unit) * (1.0 - is_sand);
    let shelf = ease(1.0 - max(-up, 0.0) / max(shelf_width, unit))
        * ease(-max(rock, sediment) / (0.3 * unit));
    let height = input + (max(rock, sediment) - above);
    return array(
        lerp(input, height, mask), max(water_level, sea_level),
        mask * is_sand * ease(1.0 - brink / (20.0 * unit)), mask * is_rock, mask * shelf,
    );
}
