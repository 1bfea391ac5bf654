// Measures of a field, and masks.

#import shared/common

// Central differences: the weighted sum of the four taps is the gradient.
fn slope_tap(p: vec2f, tap: u32, radius: f32) -> Tap {
    let side =
        select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), tap >= 2u) * select(1.0, -1.0, (tap & 1u) == 1u);
    return Tap(p + radius * side, side);
}

fn slope(gradient: vec2f, radius: f32) -> f32 {
    return degrees(
        atan(min(length(clamp(gradient, vec2f(-1e15), vec2f(1e15))) / (2.0 * radius), 1e9)),
    );
}

fn aspect(gradient: vec2f, radius: f32) -> f32 {
    let extent = max(abs(gradient.x), abs(gradient.y));
    if extent < 1e-20 {
        return 0.0;
    }
    // Some adapters' atan2 is inexact with a zero argument.
    let down = select(gradient / extent, vec2f(1e-9), gradient == vec2f(0.0));
    return 360.0 * fract(degrees(atan2(-down.x, down.y)) / 360.0 + 1.0);
}

// Six taps on a ring, then the centre.
fn curvature_tap(p: vec2f, tap: u32, radius: f32) -> Tap {
    let centre = tap == 6u;
    let direction = radians(15.0 + 60.0 * f32(tap));
    let way = heading(vec2f(cos(direction), sin(direction)));
    return Tap(p + select(radius, 0.0, centre) * way, vec2f(select(-1.0, 6.0, centre), 0.0));
}

fn curvature(sum: vec2f, radius: f32) -> f32 {
    return bounded(sum.x / 6.0);
}

fn height_mask(p: vec2f, input: f32, low: f32, high: f32, softness: f32) -> f32 {
    return soft_step(low, softness, input) * (1.0 - soft_step(high, softness, input));
}

// A band that starts at 0 or ends at 90 has no edge there.
fn slope_mask(gradient: vec2f, radius: f32, low: f32, high: f32, softness: f32) -> f32 {
    return height_mask(
        gradient, slope(gradient, radius), select(low, -1e3, low <= 0.0),
        select(high, 1e3, high >= 90.0), softness,
    );
}

fn facing_mask(gradient: vec2f, radius: f32, angle: f32, spread: f32, softness: f32) -> f32 {
    let off_course = 360.0 * abs(fract((aspect(gradient, radius) - angle) / 360.0 + 0.5) - 0.5);
    // Nearly level ground faces no way in particular.
    return (1.0 - soft_step(spread, softness, off_course)) * ease(slope(gradient, radius) / 5.0);
}
