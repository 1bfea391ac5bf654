// Sums of noise octaves. Swiss and Jordan follow Giliam de Carpentier's Scape.

#import shared/noise
#import RidgeStyle

// The inputs that every fractal has, in the catalogue's order.
struct Fractal {
    scale: f32,
    amplitude: f32,
    octaves: u32,
    gain: f32,
    lacunarity: f32,
    hurst: f32,
    normalize: bool,
    basis: u32,
    seed: u32,
}

fn fractal_gain(f: Fractal) -> f32 {
    return select(f.gain, pow(f.lacunarity, -f.hurst), f.hurst > 0.0);
}

fn fractal_height(f: Fractal, sum: f32, weights: f32) -> f32 {
    return f.amplitude * select(sum, sum / weights, f.normalize);
}

// The weighted sums of n, of |n|, of the twice-folded n, and of the weights.
fn fractal_sums(p: vec2f, f: Fractal) -> vec4f {
    let gain = fractal_gain(f);
    var q = p / f.scale;
    var weight = 1.0;
    var sums = vec4f(0.0);
    for (var key = f.seed; key != octave_key(f.seed, f.octaves); key += OCTAVE_STEP) {
        let n = basis_noise(f.basis, q, key).n;
        sums += weight * vec4f(n, abs(n), 2.0 * abs(0.5 - 2.0 * abs(n)) - 0.5, 1.0);
        q *= f.lacunarity;
        weight *= gain;
    }
    return sums;
}

fn fbm(p: vec2f, f: Fractal) -> f32 {
    let sums = fractal_sums(p, f);
    return fractal_height(f, sums.x, sums.w);
}

fn billow(p: vec2f, f: Fractal) -> f32 {
    let sums = fractal_sums(p, f);
    return fractal_height(f, sums.y, sums.w);
}

fn ridge(p: vec2f, f: Fractal, style: u32) -> f32 {
    let sums = fractal_sums(p, f);
    if style == RidgeStyle_Creased {
        return f.amplitude * (1.0 - abs(sums.x / sums.w));
    }
    return fractal_height(f, select(sums.w - sums.y, sums.z, style == RidgeStyle_Double), sums.w);
}

// Inigo Quilez's fractal: the slope so far damps each octave.
fn iq(p: vec2f, f: Fractal) -> f32 {
    let gain = fractal_gain(f);
    var q = p / f.scale;
    var weight = 1.0;
    var weights = 0.0;
    var slope = vec2f(0.0);
    var sum = 0.5;
    for (var key = f.seed; key != octave_key(f.seed, f.octaves); key += OCTAVE_STEP) {
        let noise = basis_noise(f.basis, q, key);
        slope += noise.s;
        sum += weight * noise.n / (1.0 + dot(slope, slope));
        weights += weight;
        q *= f.lacunarity;
        weight *= gain;
    }
    return fractal_height(f, sum, weights);
}

fn swiss(p: vec2f, f: Fractal, warp: f32) -> f32 {
    let gain = fractal_gain(f);
    let q = p / f.scale;
    var frequency = 1.0;
    var weight = 1.0;
    var weights = 0.0;
    var drift = vec2f(0.0);
    var sum = 0.0;
    for (var key = f.seed; key != octave_key(f.seed, f.octaves); key += OCTAVE_STEP) {
        let noise = basis_noise(f.basis, frequency * (q + warp * drift), key);
        sum += weight * (1.0 - abs(noise.n));
        drift -= weight * noise.n * noise.g;
        weight *= gain * saturate(sum);
        weights = 1.0 + gain * weights;
        frequency *= f.lacunarity;
    }
    return fractal_height(f, sum, weights);
}

fn jordan(
    p: vec2f, f: Fractal, gain1: f32, warp0: f32, warp: f32, damp0: f32, damp: f32, damp_scale: f32,
) -> f32 {
    let gain = fractal_gain(f);
    var q = p / f.scale;
    let first = basis_noise(f.basis, q, f.seed);
    var sum = first.n * first.n;
    var drift = warp0 * first.n * first.g;
    var slope = damp0 * first.n * first.g;
    var height = gain1;
    var weight = gain1 * gain;
    var weights = 1.0;
    for (
        var key =
            f.seed + OCTAVE_STEP; key != octave_key(f.seed, max(f.octaves, 1u)); key += OCTAVE_STEP
    ) {
        q *= f.lacunarity;
        let noise = basis_noise(f.basis, q + drift, key);
        sum += weight * noise.n * noise.n;
        drift += warp * noise.n * noise.g;
        slope += damp * noise.n * noise.g;
        height *= gain;
        weight = height * (1.0 - damp_scale / (1.0 + dot(slope, slope)));
        weights += abs(height);
    }
    return fractal_height(f, sum, weights);
}
