// Cast shadows (red) and the openness of the sky (green), for one layer of the view.

struct Light {
    area: vec4f,
    world: vec4f,
    // Toward the sun, on the map; and its rise per metre.
    toward_sun: vec2f,
    sun_rise: f32,
    highest: f32,
    sea_level: f32,
    first_row: u32,
}

@group(0) @binding(0) var<uniform> light: Light;
@group(0) @binding(1) var own_heights: texture_2d<f32>;
// The whole map, for what lies beyond a zoomed-in layer.
@group(0) @binding(2) var world_heights: texture_2d<f32>;
@group(0) @binding(3) var world_light: texture_2d<f32>;
@group(0) @binding(4) var light_out: texture_storage_2d<rgba8unorm, write>;

// The steepest rise from `height` at p to the ground toward the sun, between two distances.
fn horizon(
    heights: texture_2d<f32>, area: vec4f, p: vec2f, height: f32, near: f32, far: f32,
) -> f32 {
    var steepest = -1e3;
    var distance = near;
    for (var i = 0; i < 3; i++) {
        steepest = max(
            steepest,
            (bilinear(heights, area, p + distance * light.toward_sun).x - height) / distance,
        );
        distance *= 1.9;
    }
    // Far ground covers many samples, so the nearest will do.
    for (var i = 0; i < 48 && distance < far; i++) {
        steepest = max(
            steepest,
            (nearest(heights, area, p + distance * light.toward_sun).x - height) / distance,
        );
        distance *= 1.14;
    }
    return steepest;
}

fn distance_to_leave(area: vec4f, p: vec2f) -> f32 {
    let exits = abs(area.xy + select(vec2f(0.0), area.zw, light.toward_sun > vec2f(0.0)) - p)
        / max(abs(light.toward_sun), vec2f(1e-6));
    return min(exits.x, exits.y);
}

fn sunlit(p: vec2f, height: f32, cell: f32) -> f32 {
    let furthest = (light.highest - height) / (0.85 * light.sun_rise);
    let own_reach = distance_to_leave(light.area, p);
    var steepest =
        horizon(own_heights, light.area, p, height, 1.5 * cell, min(furthest, own_reach));
    if light.area.z < light.world.z {
        let world_cell = light.world.z / f32(textureDimensions(world_heights).x);
        steepest = max(
            steepest,
            horizon(
                world_heights, light.world, p, height, max(0.3 * own_reach, 2.0 * world_cell),
                min(furthest, distance_to_leave(light.world, p)),
            ),
        );
    }
    return 1.0
        - smoothstep(
            -0.07, 0.07, (steepest - light.sun_rise) / (1.0 + light.sun_rise * light.sun_rise),
        );
}

fn own_height(at: vec2i) -> f32 {
    return textureLoad(
        own_heights, clamp(at, vec2i(0), vec2i(textureDimensions(own_heights)) - 1), 0,
    ).x;
}

// The sine of the horizon along `stride`. Whole-sample steps need no filtering, and a software
// adapter is quicker with no loop.
fn hidden_along(at: vec2i, stride: vec2i, height: f32, cell: f32) -> f32 {
    let ground = vec4f(
        own_height(at + stride), own_height(at + 3 * stride), own_height(at + 9 * stride),
        own_height(at + 27 * stride),
    );
    let rises = (ground - height) * (1.0 / vec4f(1.0, 3.0, 9.0, 27.0));
    let steepest = max(max(max(rises.x, rises.y), max(rises.z, rises.w)), 0.0)
        / (length(vec2f(stride)) * cell);
    return steepest * inverseSqrt(1.0 + steepest * steepest);
}

fn hidden_both_ways(at: vec2i, stride: vec2i, height: f32, cell: f32) -> f32 {
    return hidden_along(at, stride, height, cell) + hidden_along(at, -stride, height, cell);
}

fn open_sky(p: vec2f, cell: f32) -> f32 {
    let at = vec2i(
        saturate((p - light.area.xy) / light.area.zw) * vec2f(textureDimensions(own_heights) - 1u)
            + 0.5,
    );
    let height = max(textureLoad(own_heights, at, 0).y, light.sea_level);
    let hidden = hidden_both_ways(at, vec2i(2, 1), height, cell)
        + hidden_both_ways(at, vec2i(0, 2), height, cell)
        + hidden_both_ways(at, vec2i(-2, 1), height, cell);
    return 1.0 - hidden / 6.0;
}

@compute @workgroup_size(32, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let at = id.xy + vec2u(0u, light.first_row);
    let size = textureDimensions(light_out);
    if any(at >= size) {
        return;
    }
    let p = light.area.xy + vec2f(at) / vec2f(size - 1u) * light.area.zw;
    let cell = light.area.z / f32(textureDimensions(own_heights).x - 1u);
    let height = max(bilinear(own_heights, light.area, p).y, light.sea_level);
    // A fine layer looks only a short way, so it takes the hills around from the whole map.
    let is_finer = cell < 0.9 * light.world.z / f32(textureDimensions(world_heights).x - 1u);
    let open =
        min(open_sky(p, cell), select(1.0, bilinear(world_light, light.world, p).y, is_finer));
    textureStore(light_out, at, vec4f(sunlit(p, height, cell), open, 0.0, 1.0));
}
