// Each function gives the position at which its node reads its input.

#import shared/common
#import shared/host
#import shared/noise

fn warp(
    p: vec2f, strength: f32, scale: f32, octaves: u32, gain: f32, lacunarity: f32, x: f32, y: f32,
    seed: u32,
) -> vec2f {
    let second_seed = scramble(seed + 1u);
    var q = p / scale;
    var weight = 1.0;
    var push = vec2f(0.0);
    for (var offset = 0u; offset != octaves * OCTAVE_STEP; offset += OCTAVE_STEP) {
        push += weight
            * vec2f(gradient_noise(q, seed + offset).n, gradient_noise(q, second_seed + offset).n);
        q *= lacunarity;
        weight *= gain;
    }
    return bounded_position(p + vec2f(x, y) + strength * push);
}

// Nested moves must not carry a position off toward infinity.
fn bounded_position(p: vec2f) -> vec2f {
    return vec2f(bounded(p.x), bounded(p.y));
}

fn transform(p: vec2f, x: f32, y: f32, turn: vec2f, scale: f32, stretch: f32) -> vec2f {
    return bounded_position(
        0.5 * world_size() + turned_back(from_place(p, x, y), turn) / (scale * vec2f(stretch, 1.0)),
    );
}

fn mirror(p: vec2f, x: f32, y: f32, turn: vec2f) -> vec2f {
    let along = heading(turn);
    let right = vec2f(-along.y, along.x);
    return p - 2.0 * max(dot(from_place(p, x, y), right), 0.0) * right;
}

fn repeat(p: vec2f, width: f32, span: f32, mirrored: bool) -> vec2f {
    let size = vec2f(width, span);
    let copies = divide_each(from_place(p, 0.0, 0.0), size) + 0.5;
    let within = select(fract(copies), 1.0 - abs(2.0 * fract(0.5 * copies) - 1.0), mirrored);
    return 0.5 * world_size() + (within - 0.5) * size;
}

// Toward the east and south edges, fades into what lies just beyond the west and north ones.
fn seamless_tap(p: vec2f, tap: u32, border: f32) -> Tap {
    let wrapped = p - floor(divide_each(p, world_size())) * world_size();
    let t = (wrapped / world_size() - 1.0) / border + 1.0;
    let beyond = vec2f(f32(tap & 1u), f32(tap >> 1u));
    let weights = abs(1.0 - beyond - vec2f(ease(t.x), ease(t.y)));
    return Tap(wrapped - beyond * world_size(), vec2f(weights.x * weights.y, 0.0));
}

fn seamless(sum: vec2f, border: f32) -> f32 {
    return sum.x;
}
