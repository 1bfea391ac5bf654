// The eroded ground with gullies finer than its grid; then flow, wear and deposit.

#import shared/noise
#import shared/reshape
#import ErodeChannels

// The rise per cell of the eroded ground, from a B-spline, which is smoother than the ground
// itself.
fn eroded_slope(grid: texture_2d_array<f32>, cells: vec2f) -> vec2f {
    let heights =
        grid_patch(grid, Reshaping_change, cells) + grid_patch(grid, Reshaping_before, cells);
    let t = fract(cells);
    let s = 1.0 - t;
    let weights =
        mat4x2f(s * s * s, 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t * t * t)
        * (1.0 / 6.0);
    let slopes = mat4x2f(-s * s, t * (3.0 * t - 4.0), s * (4.0 - 3.0 * s), t * t) * 0.5;
    let w = transpose(weights);
    let d = transpose(slopes);
    return vec2f(dot(heights * w[1], d[0]), dot(heights * d[1], w[0]));
}

// Stripes that run along `downhill`, one cell apart: their height from -1 to 1, and its rise across
// them.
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
        let turn = 6.2831853
            * (
                fract(dot(t - vec2f(side), across) / 0.7 + unit_random(lattice_hash(own.x, own.y)))
                    - 0.5
            );
        let weights = abs(1.0 - vec2f(side) - t * t * (3.0 - 2.0 * t));
        phase += weights.x * weights.y * vec2f(cos(turn), sin(turn));
    }
    phase /= sqrt(dot(phase, phase) + 0.12);
    return vec2f(phase.x, -phase.y);
}

// Gullies finer than the grid, in metres. Each size runs down the slope that the larger ones leave,
// so they branch. Their depth goes with the slope, so level ground stays smooth and none makes a
// hollow.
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

fn erode(p: vec2f, grid: texture_2d_array<f32>, input: f32, detail: f32, mask: f32) -> vec4f {
    let cells = grid_cells(grid, p);
    let slope = clamp(eroded_slope(grid, cells), vec2f(-1e9), vec2f(1e9));
    let cell = world_size().x / f32(textureDimensions(grid).x - 5u);
    // A cliff is no more gullied than a steep slope.
    let capped = slope * min(1.0, cell / max(length(slope), 1e-20));
    let eroded = reshaped(p, grid, input)
        + detail * grid_linear(grid, ErodeChannels_gullied, p) * gullies(cells, capped);
    let masks = vec3f(
        grid_value(grid, ErodeChannels_flow, p),
        grid_value(grid, ErodeChannels_wear, p),
        grid_value(grid, ErodeChannels_deposit, p),
    );
    return vec4f(lerp(input, eroded, mask), mask * saturate(masks));
}
