// Shapes, placed from the map's centre.

#import shared/common
#import shared/host
#import shared/noise

fn flat_value(p: vec2f, value: f32) -> f32 {
    return value;
}

fn own_position(p: vec2f) -> vec2f {
    return p;
}

fn linear_gradient(p: vec2f, x: f32, y: f32, turn: vec2f, span: f32) -> f32 {
    return saturate(0.5 + dot(from_place(p, x, y), heading(turn)) / span);
}

fn radial_gradient(p: vec2f, x: f32, y: f32, radius: f32) -> f32 {
    return ease(1.0 - length(from_place(p, x, y)) / radius);
}

fn circle(p: vec2f, x: f32, y: f32, radius: f32, falloff: f32) -> vec2f {
    return outline(length(from_place(p, x, y)) - radius, falloff);
}

fn box_shape(p: vec2f, x: f32, y: f32, width: f32, span: f32, turn: vec2f, falloff: f32) -> vec2f {
    let beyond = abs(turned_back(from_place(p, x, y), turn)) - 0.5 * vec2f(width, span);
    return outline(length(max(beyond, vec2f(0.0))) + min(max(beyond.x, beyond.y), 0.0), falloff);
}

fn cone(p: vec2f, x: f32, y: f32, radius: f32, height: f32, profile: f32) -> f32 {
    return height * power(1.0 - length(from_place(p, x, y)) / radius, profile);
}

// Height at r radii from a crater's centre: flat floor, steepening wall, crest at 1, apron to 2.5.
fn crater_profile(r: f32, depth: f32, rim: f32, flat: f32) -> f32 {
    let wall = saturate((r - flat) / (1.0 - flat));
    let apron = saturate((2.5 - r) / 1.5);
    let rise = wall * wall * (1.8 - 0.8 * wall);
    return select(rim * apron * apron * apron * apron, (depth + rim) * rise - depth, r < 1.0);
}

fn crater(p: vec2f, x: f32, y: f32, radius: f32, depth: f32, rim: f32, flat: f32) -> f32 {
    return crater_profile(length(from_place(p, x, y)) / radius, depth, rim, flat);
}

fn craters(p: vec2f, radius: f32, depth: f32, density: f32, octaves: u32, seed: u32) -> f32 {
    var sum = 0.0;
    var largest = radius;
    for (var octave = 0u; octave < octaves; octave++) {
        let key = octave_key(seed, octave);
        // A cell is as wide as the largest apron's radius, so nine cells hold all that reach p.
        let q = p / (2.5 * largest) + lattice_shift(key);
        for (var neighbour = 0u; neighbour < 9u; neighbour++) {
            let cell = floor(q) + vec2f(f32(neighbour % 3u), f32(neighbour / 3u)) - 1.0;
            let random = cell_randoms(cell, key);
            let size = mix(0.45, 1.0, random.z * random.z);
            // Among the cells that have a crater, w says how fresh it is.
            let freshness =
                select(0.0, mix(0.3, 1.0, random.w / max(density, 1e-6)), random.w < density);
            let deep = depth * freshness * size * largest;
            sum +=
                crater_profile(2.5 * distance(q, cell + random.xy) / size, deep, 0.35 * deep, 0.15);
        }
        largest *= 0.45;
    }
    return sum;
}

// One train of ridges, from 0 to 1: a long rounded climb to a sharp crest, then the slip face.
fn dune_wave(phase: f32) -> f32 {
    const CREST = 0.72;
    let t = fract(phase);
    let slip = (1.0 - t) / (1.0 - CREST);
    return select(slip * slip * (2.0 - slip), ease(0.85 * t / CREST) / ease(0.85), t < CREST);
}

fn dunes(p: vec2f, spacing: f32, height: f32, turn: vec2f, variation: f32, seed: u32) -> f32 {
    let wind = heading(turn);
    let q = vec2f(dot(p, wind), dot(p, vec2f(-wind.y, wind.x))) / spacing;
    var tallest = 0.0;
    // Two trains that swell and fade in turn give crests that fork and end.
    for (var train = 0u; train < 2u; train++) {
        let key = octave_key(seed, 4u * train);
        let bend = 0.8 * gradient_noise(q * vec2f(0.2, 0.3), key).n
            + 0.24 * gradient_noise(q * vec2f(0.5, 0.9), octave_key(key, 1u)).n;
        let swell = ease(0.55 + 0.9 * gradient_noise(q * vec2f(0.45, 0.35), octave_key(key, 2u)).n);
        let wave = dune_wave(q.x + variation * (bend + f32(train) * (0.5 + 0.25 * q.y)));
        tallest = -smooth_min(
            -tallest, -wave * mix(1.0, 0.15 + 0.8 * swell, variation), 0.15 * variation,
        );
    }
    return height * min(tallest, 1.0);
}

fn edge_falloff(p: vec2f, input: f32, width: f32, edge_height: f32, roundness: f32) -> f32 {
    let half = 0.5 * world_size();
    let to_edge = half - abs(p - half);
    let square = ease(to_edge.x / width) * ease(to_edge.y / width);
    let oval = ease((1.0 - length((p - half) / half)) * min(half.x, half.y) / width);
    return lerp(edge_height, input, lerp(square, oval, roundness));
}
