// The relief of rock and stony ground: planes that meet in edges.

#import shared/common
#import shared/noise

// Turned, so that two uses of one lattice do not line up.
fn spun(p: vec2f) -> vec2f {
    return vec2f(0.8 * p.x - 0.6 * p.y, 0.6 * p.x + 0.8 * p.y);
}

// Noise of flat triangles, from -1 to 1.
fn facets(q: vec2f, key: u32) -> f32 {
    let shifted = vec2f(q.x + 0.57735 * q.y, 1.1547 * q.y) + lattice_shift(key);
    let cell = floor(shifted);
    let t = shifted - cell;
    let low = lattice_seeds(cell, key);
    let high = low + LATTICE_STEP;
    let middle = select(vec2u(low.x, high.y), vec2u(high.x, low.y), t.x > t.y);
    let a = unit_random(lattice_hash(low.x, low.y));
    let b = unit_random(lattice_hash(middle.x, middle.y));
    let c = unit_random(lattice_hash(high.x, high.y));
    return 2.0 * (a + max(t.x, t.y) * (b - a) + min(t.x, t.y) * (c - b)) - 1.0;
}

fn facet_pair(q: vec2f, key: u32) -> vec2f {
    return vec2f(facets(q, key), facets(spun(q), ~key));
}

// The pyramid of one cell, at `offset` from the cell's corner. It reaches no further than the next
// cell.
fn pyramid(seeds: vec2u, offset: vec2f) -> f32 {
    let random = vec4f(
        vec4i((vec4u(lattice_hash(seeds.x, seeds.y)) >> vec4u(26u, 20u, 14u, 8u)) & vec4u(63u)),
    ) / 63.0;
    let d = offset - random.xy;
    let e = d + 1.4 * (random.z - 0.5) * vec2f(d.y, -d.x);
    let sides = max(
        max((0.6 + random.w) * e.x + 0.3 * e.y, (random.w - 1.6) * e.x - 0.2 * e.y),
        max(1.7 * e.y - 0.2 * e.x, -0.8 * e.y),
    );
    return min(
        0.25 + 0.5 * fract(7.3 * random.z + 0.002) - sides, 1.75 - 2.0 * max(abs(d.x), abs(d.y)),
    );
}

// The highest of uneven pyramids, one to each unit: about 0 on average.
fn pyramids(q: vec2f, key: u32) -> f32 {
    let cell = floor(q);
    let seeds = lattice_seeds(cell - 1.0, key);
    var highest = -0.25;
    for (var row = 0u; row < 3u; row++) {
        let first = seeds + vec2u(0u, row * LATTICE_STEP.y);
        let offset = q - cell + vec2f(1.0, 1.0 - f32(row));
        let step = vec2u(LATTICE_STEP.x, 0u);
        let further = max(
            pyramid(first + step, offset - vec2f(1.0, 0.0)),
            pyramid(first + 2u * step, offset - vec2f(2.0, 0.0)),
        );
        highest = max(highest, max(pyramid(first, offset), further));
    }
    return highest;
}

// The hashes of the whole numbers on each side of x, and how far x is through a step of width
// `edge` somewhere between them.
struct Joint {
    sides: vec2u,
    across: f32,
}

fn joint_at(x: f32, edge: f32, key: u32) -> Joint {
    let whole = floor(x);
    let own = key + bitcast<u32>(i32(whole)) * 0x9E3779B9u;
    let before = scramble(own);
    let start = (1.0 - edge) * f32(i32(before & 255u)) / 255.0;
    return Joint(vec2u(before, scramble(own + 0x9E3779B9u)), saturate((x - whole - start) / edge));
}

// Blocks of uneven height and length in a row, from -1 to 1.
fn blocks(x: f32, edge: f32, key: u32) -> f32 {
    let joint = joint_at(x + unit_random(key), edge, key);
    return 2.0 * mix(unit_random(joint.sides.x), unit_random(joint.sides.y), joint.across) - 1.0;
}

// Rows of blocks, each with joints of its own.
fn courses(q: vec2f, edge: f32, key: u32) -> f32 {
    let joint = joint_at(q.y, edge, key);
    return mix(blocks(q.x, 0.6, joint.sides.x), blocks(q.x, 0.6, joint.sides.y), joint.across);
}

// What turns a slope into one ledge to each unit of `pile`. They are unevenly spaced, and each dies
// out along its length.
fn ledges(pile: f32, along: vec2f, edge: f32, key: u32) -> f32 {
    let joint = joint_at(pile, edge, key);
    return (joint.across - fract(pile)) * saturate(0.3 + 1.3 * facets(along, joint.sides.x));
}

// A cleft to each unit of q.y, from 0 to 1 deep. Most are faint, and each dies out along its
// length.
fn clefts(q: vec2f, key: u32) -> f32 {
    let joint = joint_at(q.y, 0.26, key);
    let section = min(1.4 * joint.across, 3.5 * (1.0 - joint.across));
    return section * section * saturate(0.1 + 1.3 * blocks(0.3 * q.x, 0.9, joint.sides.x));
}

struct RockRelief {
    // Metres. Buttresses show through thin soil, and the blocks on them do not.
    buttresses: f32,
    blocks: f32,
}

// From the smallest blocks up: each size is read where the smaller ones push it, which makes its
// edges ragged, and the smaller ones show on what stands out. `grain` is the place in the pile of
// beds, and its rise.
fn rock_relief(
    p: vec2f, largest: f32, octaves: u32, strike: vec2f, grain: vec3f, bedded: f32, seed: u32,
) -> RockRelief {
    const GROWTH = 2.125;
    var size = largest;
    for (var octave = 1u; octave < octaves; octave++) {
        size *= 1.0 / GROWTH;
    }
    var relief = RockRelief(0.0, 0.0);
    // Folds turn the joints a little from place to place.
    var push = largest * 0.45
        * vec2f(
            simplex_noise(p / (4.0 * largest), seed + 20u).n,
            simplex_noise(spun(p) / (4.0 * largest), seed + 21u).n,
        );
    let fold = push;
    var q = p;
    for (var octave = 0u; octave < octaves; octave++) {
        let key = octave_key(seed, octave);
        push += 0.06 * size * facet_pair(2.0 * (q + push) / size, key + 1u);
        let joint = turned_back(
            p + push,
            normalize(
                strike + 0.9 * (unit_random(scramble(key)) - 0.5) * vec2f(strike.y, -strike.x),
            ),
        );
        let pile = grain.x + 1.5 * dot(grain.yz, push - fold);
        let slabs = courses(
            vec2f(0.5 * dot(p + push, strike), pile) / size, min(0.25, 0.05 * largest / size), key,
        );
        let shape =
            0.25 * pyramids(vec2f(0.48 * joint.x, joint.y) / size, key) + 0.1 * bedded * slabs;
        relief.blocks *= mix(0.45, 1.35, saturate(12.0 * shape + 0.55));
        let is_large = octave + 2u >= octaves;
        relief.blocks += select(0.95 * size * shape, 0.0, is_large);
        relief.buttresses += select(0.0, 0.7 * size * shape, is_large);
        size *= GROWTH;
        q = spun(q);
    }
    if octaves > 0u {
        // Some faces are sound slabs, and others are shattered.
        let shattered = saturate(
            0.45 + 0.5 * facets(p / (1.3 * largest), seed + 24u)
                + 0.3 * facets(spun(p) / (0.45 * largest), seed + 25u),
        );
        relief.blocks *= 0.35 + 1.9 * shattered * shattered;
        let along = turned_back(p + 2.2 * push - 1.2 * fold, strike) / largest;
        let across = spun(spun(along));
        relief.blocks -= 0.035 * largest
            * max(clefts(1.7 * along, seed + 22u), clefts(1.1 * across, seed + 23u));
    }
    return relief;
}

// Low ribs that run straight down a slope, seven to each unit, from -1 to 1.
fn streaks(q: vec2f, across: vec2f, key: u32) -> f32 {
    let cell = floor(q);
    let t = q - cell;
    let seeds = lattice_seeds(cell, key);
    var sum = 0.0;
    for (var corner = 0u; corner < 4u; corner++) {
        let side = vec2u(corner & 1u, corner >> 1u);
        let own = seeds + side * LATTICE_STEP;
        let weights = abs(1.0 - vec2f(side) - t * t * (3.0 - 2.0 * t));
        sum += weights.x * weights.y
            * blocks(7.0 * dot(t - vec2f(side), across), 0.9, lattice_hash(own.x, own.y));
    }
    return sum;
}

// At most one stone to each unit, mostly small. `crowding` is the fraction of units that have one.
fn boulders(q: vec2f, crowding: f32, key: u32) -> f32 {
    let random = cell_randoms(floor(q), key);
    let radius = 0.08 + 0.2 * random.z * random.z * random.z;
    let d = (fract(q) - mix(vec2f(1.5 * radius), vec2f(1.0 - 1.5 * radius), random.xy)) / radius;
    let e = abs(turned_back(d, normalize(random.yx - 0.5001)));
    return radius * saturate(2.0 - 2.0 * max(e.x, 1.3 * e.y)) * 0.6
        * saturate(8.0 * (crowding - random.w) / (crowding + 0.02));
}

// Cliff bands and ledges, which follow the beds across ridges and gullies. Thin beds show only on a
// steep face.
fn bed_steps(p: vec2f, pile: f32, thickness: f32, steepness: f32, seed: u32) -> f32 {
    let bands = 0.5 * thickness * ledges(pile / thickness, p / (5.0 * thickness), 0.11, seed);
    let beds = (pile + bands) / thickness;
    let is_thin_bedded = saturate(0.6 + 2.0 * blocks(1.7 * beds, 0.3, seed + 1u));
    let thin = 0.06 * ledges(beds / 0.23, p / (2.0 * thickness), 0.25, seed + 2u)
        + 0.016 * ledges(beds / 0.07, p / thickness, 0.3, seed + 3u);
    return bands + thickness * thin * is_thin_bedded * ease(1.6 * steepness - 0.6);
}
