// The chance that a place gets a point.

#import shared/common
#import shared/host
#import shared/noise

fn scatter_chance(
    p: vec2f, gradient: vec2f,
    ground: f32, density: f32, clumping: f32, clump_size: f32, size: f32, max_slope: f32,
    max_height: f32, distance: f32,
    avoid: f32, water_level: f32, road: f32, channel: f32, gravel: f32, seed: u32,
) -> f32 {
    let q = clamp(p / clump_size, vec2f(-1e6), vec2f(1e6));
    let groves = gradient_noise(q, seed).n + 0.5 * gradient_noise(2.7 * q, seed + 1u).n
        + 0.25 * gradient_noise(7.1 * q, seed + 2u).n;
    let clumped =
        mix(1.0, ease(0.5 + 2.6 * (groves - 0.45 * (clumping - 0.7))), min(1.8 * clumping, 1.0));
    let is_low =
        saturate((max_height - ground) / (0.4 * clump_size) - 0.5 * saturate(0.5 - groves));
    // A trunk has a girth, so it stands back from the water's edge.
    let is_dry = f32(ground > water_level + 0.3);
    let is_clear = saturate(1.0 - 2.0 * max(avoid, max(channel, gravel))) * f32(road <= 0.0);
    let is_ruled_out = density * clumped * is_low * is_dry * is_clear == 0.0;
    let steepness = unread_if(is_ruled_out, length(clamp(gradient, vec2f(-1e6), vec2f(1e6))));
    let is_gentle =
        select(saturate((max_slope - degrees(atan(steepness))) / 5.0), 1.0, max_slope >= 90.0);
    return density * clumped * is_gentle * is_low * is_dry * is_clear;
}

fn joined_chance(p: vec2f, a: f32, b: f32) -> f32 {
    return max(a, b);
}

fn cleared_chance(p: vec2f, points: f32, mask: f32) -> f32 {
    return select(0.0, points, mask < 0.5);
}
