// One layer of noise.

#import shared/noise
#import Slopes

fn perlin(p: vec2f, scale: f32, amplitude: f32, basis: u32, seed: u32) -> f32 {
    return amplitude * basis_noise(basis, p / scale, seed).n;
}

fn derivative(p: vec2f, scale: f32, amplitude: f32, mode: u32, seed: u32) -> vec3f {
    let noise = gradient_noise(p / scale, seed);
    return amplitude * vec3f(noise.n, select(noise.g, noise.s, mode == Slopes_Pseudo) / scale);
}

// Worley, "A Cellular Texture Basis Function", 1996. The second nearest point can be two cells off.
fn cellular(p: vec2f, scale: f32, amplitude: f32, jitter: f32, seed: u32) -> vec3f {
    let q = p / scale + lattice_shift(seed);
    let home = floor(q);
    var nearest = vec2f(64.0);
    var value = 0.0;
    for (var y = -2.0; y < 2.5; y += 1.0) {
        for (var x = -2.0; x < 2.5; x += 1.0) {
            let random = cell_randoms(home + vec2f(x, y), seed);
            let offset = vec2f(x, y) + 0.5 + jitter * (random.xy - 0.5) - (q - home);
            let squared = dot(offset, offset);
            value = select(value, random.z, squared < nearest.x);
            nearest = vec2f(min(nearest.x, squared), min(nearest.y, max(nearest.x, squared)));
        }
    }
    let distances = sqrt(nearest);
    return amplitude * vec3f(distances.x, distances.y - distances.x, value);
}
