// The noise bases. Their hashes and formulas are part of the file format.

#import Basis

// A noise value n, its gradient g, and the pseudo-gradient s: the part of g that comes from the
// fade.
struct Noise {
    n: f32,
    g: vec2f,
    s: vec2f,
}

// Odd, so keys never repeat. Counting a loop in keys saves a multiplication per octave.
const OCTAVE_STEP = 0x632BE5ABu;

fn octave_key(seed: u32, octave: u32) -> u32 {
    return seed + octave * OCTAVE_STEP;
}

// Shifts the lattice by the key, so that octaves never share a lattice point.
fn lattice_shift(key: u32) -> vec2f {
    return vec2f(f32(i32(key & 0xFFFFu)), f32(i32(key >> 16u))) / 65536.0;
}

const LATTICE_STEP = vec2u(0x1DDE90C9u, 0x43C42E4Du);

// The two halves of a cell's hash. A neighbour's differ by LATTICE_STEP.
fn lattice_seeds(cell: vec2f, key: u32) -> vec2u {
    return (bitcast<vec2u>(vec2i(cell)) + vec2u(key, key >> 8u)) * LATTICE_STEP;
}

fn lattice_hash(x: u32, y: u32) -> u32 {
    let h = x ^ y;
    return (h ^ (h >> 15u)) * 0x27D4EB2Du;
}

// One of eight unit vectors, none along an axis.
fn lattice_gradient(x: u32, y: u32) -> vec2f {
    let h = lattice_hash(x, y);
    let along = vec2f(0.92387953, 0.38268343);
    let chosen = select(along, along.yx, (h & 0x20000000u) != 0u);
    return bitcast<vec2f>(bitcast<vec2u>(chosen) ^ (vec2u(h, h << 1u) & vec2u(0x80000000u)));
}

fn scramble(value: u32) -> u32 {
    var v = value;
    v = (v ^ (v >> 16u)) * 0x7FEB352Du;
    v = (v ^ (v >> 15u)) * 0x846CA68Bu;
    return v ^ (v >> 16u);
}

// A hash as a number from 0 up to 1.
fn unit_random(hash: u32) -> f32 {
    return f32(i32(hash >> 8u)) / 16777216.0;
}

// Four independent random numbers for a cell.
fn cell_randoms(cell: vec2f, key: u32) -> vec4f {
    let seeds = lattice_seeds(cell, key);
    let a = scramble(scramble(seeds.x) + seeds.y);
    let b = scramble(a + 0x9E3779B9u);
    return vec4f(vec4i(vec4u(a & 0xFFFFu, a >> 16u, b & 0xFFFFu, b >> 16u))) / 65536.0;
}

fn fade(t: vec2f) -> vec2f {
    return t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
}

fn fade_slope(t: vec2f) -> vec2f {
    return 30.0 * t * t * (t * (t - 2.0) + 1.0);
}

// Blends the values at a cell's corners (00, 10, 01, 11). Returns the value, then its gradient.
fn blend_corners(corner: vec4f, t: vec2f) -> vec3f {
    let u = fade(t);
    let north = corner.y - corner.x;
    let south = corner.w - corner.z;
    let top = corner.x + u.x * north;
    let down = corner.z + u.x * south - top;
    return vec3f(top + u.y * down, fade_slope(t) * vec2f(north + u.y * (south - north), down));
}

// Gradient noise (Perlin, "Improving Noise", 2002).
fn gradient_noise(q: vec2f, key: u32) -> Noise {
    let shifted = q + lattice_shift(key);
    let cell = floor(shifted);
    let t = shifted - cell;
    let low = lattice_seeds(cell, key);
    let high = low + LATTICE_STEP;
    let g00 = lattice_gradient(low.x, low.y);
    let g10 = lattice_gradient(high.x, low.y);
    let g01 = lattice_gradient(low.x, high.y);
    let g11 = lattice_gradient(high.x, high.y);
    let corners = vec4f(
        dot(g00, t), dot(g10, t - vec2f(1.0, 0.0)), dot(g01, t - vec2f(0.0, 1.0)),
        dot(g11, t - 1.0),
    );
    let blended = 1.5 * blend_corners(corners, t);
    let u = fade(t);
    return Noise(
        blended.x, blended.yz + 1.5 * mix(mix(g00, g10, u.x), mix(g01, g11, u.x), u.y), blended.yz,
    );
}

fn value_noise(q: vec2f, key: u32) -> Noise {
    let shifted = q + lattice_shift(key);
    let cell = floor(shifted);
    let low = lattice_seeds(cell, key);
    let high = low + LATTICE_STEP;
    let corners = vec4f(
        unit_random(lattice_hash(low.x, low.y)),
        unit_random(lattice_hash(high.x, low.y)),
        unit_random(lattice_hash(low.x, high.y)),
        unit_random(lattice_hash(high.x, high.y)),
    );
    let blended = blend_corners(2.0 * corners - 1.0, shifted - cell);
    return Noise(blended.x, blended.yz, blended.yz);
}

// One simplex corner's fraction of the value and of the gradient.
fn simplex_corner(seeds: vec2u, offset: vec2f) -> vec3f {
    let gradient = lattice_gradient(seeds.x, seeds.y);
    let reach = max(0.5 - dot(offset, offset), 0.0);
    let cubed = reach * reach * reach;
    let along = dot(gradient, offset);
    return vec3f(cubed * reach * along, cubed * (reach * gradient - 8.0 * along * offset));
}

// Noise on a lattice of triangles (Perlin 2001), widened to match the other bases' feature size.
fn simplex_noise(q: vec2f, key: u32) -> Noise {
    const SKEW = 0.36602540;
    const UNSKEW = 0.21132487;
    const WIDENING = 0.65;
    let shifted = WIDENING * q + lattice_shift(key);
    let cell = floor(shifted + (shifted.x + shifted.y) * SKEW);
    let first = shifted - cell + (cell.x + cell.y) * UNSKEW;
    let middle = select(vec2u(0u, 1u), vec2u(1u, 0u), first.x > first.y);
    let seeds = lattice_seeds(cell, key);
    let sum = 99.0 * (simplex_corner(seeds, first)
        + simplex_corner(seeds + middle * LATTICE_STEP, first - vec2f(middle) + UNSKEW)
        + simplex_corner(seeds + LATTICE_STEP, first - 1.0 + 2.0 * UNSKEW));
    return Noise(sum.x, WIDENING * sum.yz, WIDENING * sum.yz);
}

// `basis` is a constant at every call, so the branch costs nothing.
fn basis_noise(basis: u32, q: vec2f, key: u32) -> Noise {
    if basis == Basis_Value {
        return value_noise(q, key);
    } else if basis == Basis_Simplex {
        return simplex_noise(q, key);
    }
    return gradient_noise(q, key);
}

// What a Custom node may call.
fn orogen_noise(q: vec2f, seed: u32) -> f32 {
    return gradient_noise(q, scramble(seed)).n;
}

