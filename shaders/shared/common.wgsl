// Helpers for every node.
//
// `#import` brings in a file of this folder, or the variants or fields of a Rust type as
// `Type_name`.

// Keeps products and quotients of fields from reaching infinity.
fn bounded(x: f32) -> f32 {
    return clamp(x, -1e9, 1e9);
}

// a / b, correctly rounded. A GPU's own quotient may be two steps off, so that x / x is less than
// 1, which matters wherever a floor or a comparison follows. The remainder is small, so it is exact
// in wrapping integers.
fn divide(a: f32, b: f32) -> f32 {
    let rough = a / b;
    let bits = bitcast<vec3u>(vec3f(a, b, rough));
    let exponents = (bits >> vec3u(23u)) & vec3u(0xFFu);
    let digits = (bits & vec3u(0x7FFFFFu)) | vec3u(0x800000u);
    let remainder = bitcast<i32>(
        (digits.x << ((exponents.x + 150u - exponents.y - exponents.z) & 31u))
            - digits.y * digits.z,
    );
    let divisor = i32(digits.y);
    let estimate = i32(round(f32(remainder) / f32(divisor)));
    let twice_left = 2 * (remainder - estimate * divisor);
    let steps = estimate + i32(twice_left > divisor) - i32(twice_left < -divisor);
    let step_size = bitcast<f32>((bits.z & 0xFF800000u) - (23u << 23u));
    let is_ordinary = all(exponents > vec3u(0u, 0u, 23u)) && all(exponents < vec3u(254u));
    return select(rough, rough + f32(steps) * step_size, is_ordinary);
}

fn divide_each(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(divide(a.x, b.x), divide(a.y, b.y));
}

// Where x lies from a (0) to b (1). If the two coincide this is a step.
fn share_between(a: f32, b: f32, x: f32) -> f32 {
    let span = b - a;
    return bounded(divide(x - a, select(span, 1e-12, abs(span) < 1e-12)));
}

// Like mix, but exactly a at 0 and exactly b at 1 on every adapter.
fn lerp(a: f32, b: f32, t: f32) -> f32 {
    return select(a + t * (b - a), b, t == 1.0);
}

// x. Where `is_unread` the caller makes no use of it, so the CPU gives 0 there, and skips its work
// if all lanes agree.
fn unread_if(is_unread: bool, x: f32) -> f32 {
    return x;
}

fn ease(t: f32) -> f32 {
    let u = saturate(t);
    return u * u * (3.0 - 2.0 * u);
}

// Rises from 0 to 1 over a width of `softness` centred on `edge`.
fn soft_step(edge: f32, softness: f32, x: f32) -> f32 {
    return ease((x - edge) / max(softness, 1e-9) + 0.5);
}

// Polynomial smooth minimum: equals min(a, b) once the two differ by more than `width`.
fn smooth_min(a: f32, b: f32, width: f32) -> f32 {
    let closeness = max(width - abs(a - b), 0.0) / max(width, 1e-9);
    return min(a, b) - closeness * closeness * width * 0.25;
}

// pow is undefined at zero and below.
fn power(base: f32, exponent: f32) -> f32 {
    return select(exp2(min(exponent * log2(max(base, 1e-30)), 100.0)), 0.0, base <= 0.0);
}

// A turn is the cosine and the sine of an angle. This is the unit vector of its compass direction;
// y runs south.
fn heading(turn: vec2f) -> vec2f {
    return vec2f(turn.y, -turn.x);
}

// The turn of an angle in degrees. The driver's own is kept, bit for bit, unless the polynomials of
// crates/graph/src/compile/turn.rs show it to be rough: erosion would magnify even a change in the
// last digit.
fn turn_of(angle: f32) -> vec2f {
    let quarters = round(radians(angle) * 0.63661977);
    let x = radians(angle) - quarters * 1.5703125 - quarters * 4.837513e-4 - quarters * 7.54979e-8;
    let square = x * x;
    let cosine = ((2.4433157e-5 * square - 1.3887316e-3) * square + 4.1666646e-2) * square * square
        - 0.5 * square + 1.0;
    let sine = ((-1.9515296e-4 * square + 8.332161e-3) * square - 1.6666655e-1) * square * x + x;
    let quadrant = i32(quarters) & 3;
    let own = select(vec2f(cosine, sine), vec2f(-sine, cosine), (quadrant & 1) == 1)
        * select(1.0, -1.0, quadrant >= 2);
    let drivers = vec2f(cos(radians(angle)), sin(radians(angle)));
    return select(own, drivers, all(abs(drivers - own) < vec2f(3e-7)));
}

// v as seen from something that is turned clockwise on the map.
fn turned_back(v: vec2f, turn: vec2f) -> vec2f {
    return vec2f(turn.x * v.x + turn.y * v.y, turn.x * v.y - turn.y * v.x);
}

// One reading of a stencil node's input.
struct Tap {
    position: vec2f,
    weight: vec2f,
}

// A shape's mask and its signed distance.
fn outline(outside: f32, falloff: f32) -> vec2f {
    return vec2f(ease(1.0 - outside / max(falloff, 1e-9)), outside);
}

// Where p lies along a line between two ends, from 0 to 1, and how far from it.
fn line_reach(ends: vec4f, p: vec2f) -> vec2f {
    let axis = ends.zw - ends.xy;
    let along = saturate(dot(p - ends.xy, axis) / max(dot(axis, axis), 1e-12));
    return vec2f(along, length(p - ends.xy - along * axis));
}
