// Combining and reshaping.

#import shared/common
#import shared/host
#import shared/noise
#import BlendMode
#import LevelMode
#import Operation

fn blend(p: vec2f, under: f32, over: f32, mask: f32, mode: u32, smoothness: f32) -> f32 {
    let a = unread_if(mode == BlendMode_Mix && mask == 1.0, under);
    let b = unread_if(mask == 0.0, over);
    var combined = b;
    switch mode {
        case BlendMode_Add: { combined = bounded(a + b); }
        case BlendMode_Subtract: { combined = bounded(a - b); }
        case BlendMode_Multiply: { combined = bounded(bounded(a) * bounded(b)); }
        case BlendMode_Min: { combined = min(a, b); }
        case BlendMode_Max: { combined = max(a, b); }
        case BlendMode_SmoothMin: { combined = smooth_min(a, b, smoothness); }
        case BlendMode_SmoothMax: { combined = -smooth_min(-a, -b, smoothness); }
        case BlendMode_Difference: { combined = bounded(abs(a - b)); }
        default: {}
    }
    return lerp(a, combined, mask);
}

fn level(p: vec2f, input: f32, wanted: f32, mask: f32, mode: u32) -> f32 {
    let height = unread_if(mask == 0.0, wanted);
    let spared =
        (mode == LevelMode_Cut && input < height) || (mode == LevelMode_Fill && input > height);
    return select(lerp(input, height, mask), input, spared);
}

fn arithmetic(p: vec2f, first: f32, second: f32, operation: u32) -> f32 {
    let a = bounded(first);
    let b = bounded(second);
    let by_zero = abs(b) < 1e-20;
    let quotient = divide(a, select(b, 1.0, by_zero));
    var result = a + b;
    switch operation {
        case Operation_Subtract: { result = a - b; }
        case Operation_Multiply: { result = a * b; }
        case Operation_Divide: { result = select(quotient, 0.0, by_zero); }
        case Operation_Power: { result = sign(a) * power(abs(a), b); }
        case Operation_Min: { result = min(a, b); }
        case Operation_Max: { result = max(a, b); }
        case Operation_Modulo: { result = select(a - b * floor(quotient), 0.0, by_zero); }
        case Operation_Greater: { result = f32(a > b); }
        case Operation_Absolute: { result = abs(a); }
        case Operation_SquareRoot: { result = sqrt(max(a, 0.0)); }
        case Operation_Floor: { result = floor(a); }
        case Operation_Sine: { result = sin(radians(360.0 * fract(a / 360.0 + 0.5) - 180.0)); }
        default: {}
    }
    return bounded(result);
}

fn remap(
    p: vec2f, input: f32, from_min: f32, from_max: f32, to_min: f32, to_max: f32, clamped: bool,
) -> f32 {
    let t = share_between(from_min, from_max, input);
    return bounded(lerp(to_min, to_max, select(t, saturate(t), clamped)));
}

fn soft_clamp(p: vec2f, input: f32, low: f32, high: f32, softness: f32) -> f32 {
    return max(smooth_min(-smooth_min(-input, -low, softness), high, softness), min(low, high));
}

fn adjust(p: vec2f, input: f32, exponent: f32, contrast: f32, offset: f32) -> f32 {
    return saturate(contrast * (power(saturate(input), exponent) - 0.5) + 0.5 + offset);
}

struct CurvePoint {
    x: f32,
    y: f32,
    slope: f32,
}

fn curve_point(row: u32) -> CurvePoint {
    let numbers = table(row);
    return CurvePoint(numbers.x, numbers.y, numbers.z);
}

fn curve(p: vec2f, input: f32, points: u32, low: f32, high: f32) -> f32 {
    let x = share_between(low, high, input);
    let row = list_span(points, x);
    let a = curve_point(row);
    let b = curve_point(row + 1u);
    let t = saturate(share_between(a.x, b.x, x));
    let y =
        lerp(a.y, b.y, ease(t)) + (b.x - a.x) * t * (1.0 - t) * ((1.0 - t) * a.slope - t * b.slope);
    return bounded(lerp(low, high, y));
}

// From 0 to 1 across one step: level for a fraction of `sharpness`, then the riser.
fn riser(t: f32, sharpness: f32) -> f32 {
    let rise = saturate((t - sharpness) / max(1.0 - sharpness, 1e-6));
    return lerp(rise, ease(rise), saturate(2.0 * sharpness));
}

fn terrace(
    p: vec2f, input: f32, steps: u32, low: f32, high: f32, heights: u32, sharpness: f32, mask: f32,
) -> f32 {
    let count = f32(steps);
    let step_index = clamp(floor(share_between(low, high, input) * count), 0.0, count - 1.0);
    var floors =
        low + divide_each((high - low) * vec2f(step_index, step_index + 1.0), vec2f(count));
    // Rounding must not lift the top floor above ground that was clamped to it.
    floors.y = select(floors.y, high, step_index + 1.0 == count);
    if list_length(heights) >= 2u {
        let row = list_span(heights, input);
        floors = vec2f(table(row).x, table(row + 1u).x);
    }
    let t = share_between(floors.x, floors.y, input);
    return select(
        input, lerp(input, lerp(floors.x, floors.y, riser(t, sharpness)), mask),
        t >= 0.0 && t < 1.0,
    );
}

// Where a bed begins, in thicknesses.
fn bed_base(bed: f32, variation: f32, seed: u32) -> f32 {
    return bed + 0.9 * variation * (cell_randoms(vec2f(bed, 0.0), seed).x - 0.5);
}

fn strata(
    p: vec2f, input: f32, thickness: f32, strength: f32, tilt: vec2f, turn: vec2f, variation: f32,
    mask: f32, seed: u32,
) -> vec2f {
    let depth = clamp(
        divide(input + tilt.y / tilt.x * dot(from_place(p, 0.0, 0.0), heading(turn)), thickness),
        -1e6, 1e6,
    );
    let bed = round(depth) - f32(depth < bed_base(round(depth), variation, seed));
    let bottom = bed_base(bed, variation, seed);
    let span = bed_base(bed + 1.0, variation, seed) - bottom;
    let random = cell_randoms(vec2f(bed, 0.0), seed);
    let t = saturate((depth - bottom) / span);
    // The cliff is in the middle of the bed, so that ledges neither raise nor lower the slope.
    let ledge = ease(0.5 + (t - 0.5) * 2.5) - t;
    return vec2f(
        input
            + mask * strength * (1.0 - variation * random.y * random.y) * ledge * span * thickness,
        random.z,
    );
}

