// Helpers for every node.
//
// In this folder each item starts in column 0 with its comment directly above it: the compiler
// copies only the items that a graph uses. The target supplies `world_size()` and `table(i)`.

// Keeps products and quotients of fields from reaching infinity.
fn bounded(x: f32) -> f32 {
    return clamp(x, -1e9, 1e9);
}

// Where x lies from a (0) to b (1). If the two coincide this is a step.
fn share_between(a: f32, b: f32, x: f32) -> f32 {
    let span = b - a;
    return bounded((x - a) / select(span, 1e-12, abs(span) < 1e-12));
}

// Like mix, but exactly a at 0 and exactly b at 1 on every adapter.
fn lerp(a: f32, b: f32, t: f32) -> f32 {
    return select(a + t * (b - a), b, t == 1.0);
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

// The unit vector of a compass direction; y runs south.
fn heading(angle: f32) -> vec2f {
    return vec2f(sin(radians(angle)), -cos(radians(angle)));
}

// Turns v clockwise, as seen on the map.
fn turned(v: vec2f, angle: f32) -> vec2f {
    let c = cos(radians(angle));
    let s = sin(radians(angle));
    return vec2f(c * v.x - s * v.y, s * v.x + c * v.y);
}

// p as seen from a point that is (x, y) from the map's centre.
fn from_place(p: vec2f, x: f32, y: f32) -> vec2f {
    return p - (0.5 * world_size() + vec2f(x, y));
}

// One reading of a stencil node's input.
struct Tap {
    position: vec2f,
    weight: vec2f,
}

// A list in the table is a row that holds its length, then rows ascending in x. Returns the row
// that starts the span holding x, or the nearest span.
fn list_span(list: u32, x: f32) -> u32 {
    var low = list + 1u;
    var high = list + u32(table(list).x);
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if table(middle).x <= x {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}
