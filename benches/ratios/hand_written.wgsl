// Two terrains written by hand for speed, with every value a constant. SEED is put in front.

const SIDE = 2048u;

@group(0) @binding(0) var<storage, read_write> heights: array<f32>;

fn gradient(hash: u32) -> vec2f {
    let h = (hash ^ (hash >> 15u)) * 0x27D4EB2Du;
    let swap = (h & 0x20000000u) != 0u;
    let x = bitcast<u32>(select(0.92387953f, 0.38268343f, swap)) ^ (h & 0x80000000u);
    let y = bitcast<u32>(select(0.38268343f, 0.92387953f, swap)) ^ ((h << 1u) & 0x80000000u);
    return bitcast<vec2f>(vec2u(x, y));
}

// The value and its gradient, before the factor of 1.5.
fn noise(q: vec2f, key: u32) -> vec3f {
    let p = q + vec2f(f32(i32(key & 0xFFFFu)), f32(i32(key >> 16u))) * (1.0 / 65536.0);
    let cell = floor(p);
    let t = p - cell;
    let x0 = (bitcast<u32>(i32(cell.x)) + key) * 0x1DDE90C9u;
    let y0 = (bitcast<u32>(i32(cell.y)) + (key >> 8u)) * 0x43C42E4Du;
    let x1 = x0 + 0x1DDE90C9u;
    let y1 = y0 + 0x43C42E4Du;
    let ga = gradient(x0 ^ y0);
    let gb = gradient(x1 ^ y0);
    let gc = gradient(x0 ^ y1);
    let gd = gradient(x1 ^ y1);
    let a = dot(ga, t);
    let ab = dot(gb, vec2f(t.x - 1.0, t.y)) - a;
    let c = dot(gc, vec2f(t.x, t.y - 1.0));
    let cd = dot(gd, t - 1.0) - c;
    let u = t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
    let top = a + u.x * ab;
    let down = c + u.x * cd - top;
    let slope = 30.0 * t * t * (t * (t - 2.0) + 1.0) * vec2f(ab + u.y * (cd - ab), down);
    return vec3f(top + u.y * down, slope + mix(mix(ga, gb, u.x), mix(gc, gd, u.x), u.y));
}

@compute @workgroup_size(32, 8)
fn fbm(@builtin(global_invocation_id) id: vec3u) {
    var q = vec2f(vec2i(id.xy)) * (4.0 / 2047.0);
    var weight = 600.0;
    var sum = 0.0;
    // An end that the driver cannot see keeps it from unrolling the loop, which is slower.
    let end = SEED + (8u + id.z) * 0x632BE5ABu;
    for (var key = SEED; key != end; key += 0x632BE5ABu) {
        sum += weight * noise(q, key).x;
        q *= 1.92;
        weight *= 0.5;
    }
    heights[id.y * SIDE + id.x] = sum;
}

@compute @workgroup_size(32, 8)
fn warped_blend(@builtin(global_invocation_id) id: vec3u) {
    var p = vec2f(vec2i(id.xy)) * (8000.0 / 2047.0);
    var q = p * (1.0 / 1500.0);
    var weight = 300.0;
    for (var octave = id.z; octave < 4u; octave++) {
        p += weight
            * vec2f(
                noise(q, SEED + octave * 0x632BE5ABu).x,
                noise(q, SECOND_SEED + octave * 0x632BE5ABu).x,
            );
        q *= 1.92;
        weight *= 0.5;
    }

    q = p * (1.0 / 4000.0);
    var swiss = 0.0;
    var drift = vec2f(0.0);
    var frequency = 1.0;
    weight = 1.0;
    for (var octave = id.z; octave < 8u; octave++) {
        let n = 1.5 * noise(frequency * (q + drift), SEED + octave * 0x632BE5ABu);
        swiss += weight * (1.0 - abs(n.x));
        drift -= 0.15 * weight * n.x * n.yz;
        weight *= 0.6 * saturate(swiss);
        frequency *= 1.92;
    }

    let first = 1.5 * noise(q, SEED);
    var jordan = first.x * first.x;
    var slope = first.x * first.yz;
    var height = 0.8;
    drift = 0.4 * slope;
    weight = 0.4;
    for (var octave = 1u + id.z; octave < 8u; octave++) {
        q *= 1.92;
        let n = 1.5 * noise(q + drift, SEED + octave * 0x632BE5ABu);
        jordan += weight * n.x * n.x;
        drift += 0.35 * n.x * n.yz;
        slope += 0.8 * n.x * n.yz;
        height *= 0.5;
        weight = height - height / (1.0 + dot(slope, slope));
    }
    heights[id.y * SIDE + id.x] = 300.0 * swiss + 600.0 * jordan;
}
