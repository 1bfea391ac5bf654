// Sampling the simulations' grids.

// The input plus the simulation's change (layer 0). What the input has beyond its own samples
// (layer 1) survives by the share in layer 2, so untouched ground keeps all its detail.
fn reshaped(p: vec2f, grid: texture_2d_array<f32>, input: f32) -> f32 {
    return input + grid_value(grid, 0, p) - (1.0 - grid_linear(grid, 2, p)) * (input - grid_value(grid, 1, p));
}

fn drained(p: vec2f, grid: texture_2d_array<f32>, input: f32) -> f32 {
    return reshaped(p, grid, input);
}

fn thermal(p: vec2f, grid: texture_2d_array<f32>, input: f32, mask: f32) -> vec2f {
    return vec2f(lerp(input, reshaped(p, grid, input), mask), mask * saturate(grid_value(grid, 3, p)));
}

fn snow(p: vec2f, grid: texture_2d_array<f32>, input: f32, mask: f32) -> vec2f {
    // Where the snow is thin, the input's finer bumps show through it.
    let bump = (input - grid_value(grid, 1, p)) * f32(textureDimensions(grid).x) / world_size().x;
    let cover = grid_value(grid, 3, p);
    let covered = max(reshaped(p, grid, input), input);
    return vec2f(lerp(input, covered, mask), mask * ease((cover * (1.0 - clamp(4.0 * bump, -0.5, 0.8)) - 0.1) / 0.25));
}

fn water_flow(p: vec2f, grid: texture_2d_array<f32>) -> vec2f {
    return vec2f(grid_linear(grid, 1, p), grid_mask(p, grid));
}

fn rivers(p: vec2f, grid: texture_2d_array<f32>, input: f32) -> vec3f {
    let wetness = grid_value(grid, 4, p);
    return vec3f(reshaped(p, grid, input), max(grid_value(grid, 3, p), 0.0) * saturate(2.0 * wetness + 1.0), ease(wetness + 0.5));
}

// The shore is where the full-detail input meets the highest lake among the four samples around.
fn lakes(p: vec2f, grid: texture_2d_array<f32>, input: f32) -> vec3f {
    let cells = grid_cells(grid, p);
    let low = vec2i(clamp(floor(cells), vec2f(0.0), vec2f(textureDimensions(grid) - 5u))) + 2;
    let high = vec2i(clamp(ceil(cells), vec2f(0.0), vec2f(textureDimensions(grid) - 5u))) + 2;
    let north = max(textureLoad(grid, low, 0, 0).x, textureLoad(grid, vec2i(high.x, low.y), 0, 0).x);
    let south = max(textureLoad(grid, vec2i(low.x, high.y), 0, 0).x, textureLoad(grid, high, 0, 0).x);
    let surface = max(max(north, south), input);
    return vec3f(surface - input, surface, ease((surface - input) / 0.5));
}

// The rise per cell of the eroded ground, from a B-spline, which is smoother than the ground itself.
fn eroded_slope(grid: texture_2d_array<f32>, cells: vec2f) -> vec2f {
    let heights = grid_patch(grid, 0, cells) + grid_patch(grid, 1, cells);
    let t = fract(cells);
    let s = 1.0 - t;
    let weights = mat4x2f(s * s * s, 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t * t * t) * (1.0 / 6.0);
    let slopes = mat4x2f(-s * s, t * (3.0 * t - 4.0), s * (4.0 - 3.0 * s), t * t) * 0.5;
    let w = transpose(weights);
    let d = transpose(slopes);
    return vec2f(dot(heights * w[1], d[0]), dot(heights * d[1], w[0]));
}

// Stripes that run along `downhill`, one cell apart: their height from -1 to 1, and its rise across them.
//
// Each corner of the cell has stripes of its own phase. Blending those as rotations, and scaling
// the blend back up, lets stripes fork and merge without fading out.
fn gully_stripes(q: vec2f, across: vec2f, key: u32) -> vec2f {
    let shifted = 0.7 * q + lattice_shift(key);
    let cell = floor(shifted);
    let t = shifted - cell;
    let seeds = lattice_seeds(cell, key);
    var phase = vec2f(0.0);
    for (var corner = 0u; corner < 4u; corner++) {
        let side = vec2u(corner & 1u, corner >> 1u);
        let own = seeds + side * LATTICE_STEP;
        let turn = 6.2831853 * (fract(dot(t - vec2f(side), across) / 0.7 + unit_random(lattice_hash(own.x, own.y))) - 0.5);
        let weights = abs(1.0 - vec2f(side) - t * t * (3.0 - 2.0 * t));
        phase += weights.x * weights.y * vec2f(cos(turn), sin(turn));
    }
    phase /= sqrt(dot(phase, phase) + 0.12);
    return vec2f(phase.x, -phase.y);
}

// Gullies finer than the grid, in metres. Each size runs down the slope that the larger ones
// leave, so they branch. Their depth goes with the slope, so level ground stays smooth and none makes a hollow.
fn gullies(cells: vec2f, grid_slope: vec2f) -> f32 {
    var slope = grid_slope;
    var spacing = 3.0;
    var depth = 0.06 * length(grid_slope);
    var sum = 0.0;
    for (var octave = 0u; octave < 4u; octave++) {
        let key = octave_key(0x51ED270Bu, octave);
        // Plain noise makes crags, and leaves some faces smooth while others are deeply cut.
        let crag = gradient_noise(cells / (1.1 * spacing), ~key);
        let patchy = saturate(0.65 + 1.1 * gradient_noise(cells / (3.7 * spacing), key).n);
        let across = vec2f(-slope.y, slope.x) / max(length(slope), 1e-20);
        let stripes = gully_stripes(cells / spacing, across, key);
        // The arcsine straightens the stripes' flanks into sharp ribs and creases.
        sum += depth * spacing * (0.85 * patchy * asin(stripes.x) + 0.95 * crag.n);
        slope += depth * (11.0 * patchy * stripes.y * across + 3.0 * crag.g);
        spacing *= 0.47;
        depth *= 0.86;
    }
    return sum;
}

// Layers 3 to 6 are where gullies form, and then flow, wear and deposit.
fn erode(p: vec2f, grid: texture_2d_array<f32>, input: f32, detail: f32, mask: f32) -> vec4f {
    let cells = grid_cells(grid, p);
    let slope = clamp(eroded_slope(grid, cells), vec2f(-1e9), vec2f(1e9));
    let cell = world_size().x / f32(textureDimensions(grid).x - 5u);
    // A cliff is no more gullied than a steep slope.
    let capped = slope * min(1.0, cell / max(length(slope), 1e-20));
    let eroded = reshaped(p, grid, input) + detail * grid_linear(grid, 3, p) * gullies(cells, capped);
    let masks = vec3f(grid_value(grid, 4, p), grid_value(grid, 5, p), grid_value(grid, 6, p));
    return vec4f(lerp(input, eroded, mask), mask * saturate(masks));
}
