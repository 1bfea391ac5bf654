// WGSL's builtins for the CPU, in terms of those that it has: min, max, abs, sqrt, floor, round,
// trunc and dot.
//
// Each has naga's name for it, with the kind of its first argument after that where kinds differ.
// Declared types are not held to: a function of scalars serves each item of a vector, and one of
// vectors takes any length.

fn Modulo_Float(a: f32, b: f32) -> f32 {
    return a - b * trunc(a / b);
}

fn Clamp(x: f32, low: f32, high: f32) -> f32 {
    return min(max(x, low), high);
}

fn Saturate(x: f32) -> f32 {
    return clamp(x, 0.0, 1.0);
}

fn Ceil(x: f32) -> f32 {
    return -floor(-x);
}

fn Fract(x: f32) -> f32 {
    return x - floor(x);
}

fn Modf(x: f32) -> vec2f {
    return vec2f(x - trunc(x), trunc(x));
}

fn Sign_Float(x: f32) -> f32 {
    return f32(x > 0.0) - f32(x < 0.0);
}

// Rounded twice, since not every processor can fuse the two.
fn Fma(a: f32, b: f32, c: f32) -> f32 {
    return a * b + c;
}

fn Mix(a: f32, b: f32, t: f32) -> f32 {
    return a + t * (b - a);
}

fn Step(edge: f32, x: f32) -> f32 {
    return f32(edge <= x);
}

fn SmoothStep(low: f32, high: f32, x: f32) -> f32 {
    let t = saturate((x - low) / (high - low));
    return t * t * (3.0 - 2.0 * t);
}

fn InverseSqrt(x: f32) -> f32 {
    return 1.0 / sqrt(x);
}

fn Radians(angle: f32) -> f32 {
    return angle * 0.017453292519943295;
}

fn Degrees(angle: f32) -> f32 {
    return angle * 57.29577951308232;
}

fn Length(v: vec4f) -> f32 {
    return sqrt(dot(v, v));
}

fn Distance(a: vec4f, b: vec4f) -> f32 {
    return length(a - b);
}

fn Normalize(v: vec4f) -> vec4f {
    return v * inverseSqrt(dot(v, v));
}

fn Cross(a: vec3f, b: vec3f) -> vec3f {
    return a.yzx * b.zxy - a.zxy * b.yzx;
}

fn FaceForward(v: vec4f, incident: vec4f, normal: vec4f) -> vec4f {
    return select(-v, v, dot(incident, normal) < 0.0);
}

fn Reflect(incident: vec4f, normal: vec4f) -> vec4f {
    return incident - 2.0 * dot(normal, incident) * normal;
}

fn Refract(incident: vec4f, normal: vec4f, ratio: f32) -> vec4f {
    let along = dot(normal, incident);
    let left = 1.0 - ratio * ratio * (1.0 - along * along);
    return f32(left >= 0.0) * (ratio * incident - (ratio * along + sqrt(max(left, 0.0))) * normal);
}

// In place of the one in shared/common.
fn unread_if(is_unread: bool, x: f32) -> f32 {
    return select(x, 0.0, is_unread);
}
