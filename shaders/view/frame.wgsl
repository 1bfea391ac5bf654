// What all of the view shares: the camera, the layers, light and air. Space is metres, with x east,
// y up and z south.

struct View {
    clip_from_world: mat4x4f,
    // From the nearest shadows to the widest.
    shadow_from_world: array<mat4x4f, 3>,
    // A pixel's ray is forward + x × right + y × up, with x and y from -1 to 1.
    forward: vec4f,
    right: vec4f,
    up: vec4f,
    eye: vec4f,
    sun: vec4f,
    world: vec2f,
    pixels: vec2f,
    heights: vec2f,
    sea_level: f32,
    underside: f32,
    contour_step: f32,
    shading: u32,
    is_map: u32,
    // Whether the sea surrounds the map, and so runs on to the horizon.
    is_ocean: u32,
    mask_opacity: f32,
    // The height of the water that `reflection` was drawn for.
    mirror_level: f32,
    is_on_foot: u32,
    has_shadows: u32,
}

// One layer of the ground, and the one around it that it fades into.
struct Layer {
    outer: vec4f,
    own: vec4f,
    // For a ring: metres between the lines of its mesh (xy), and of the one around it (zw).
    // Otherwise: the mesh's columns (xy) and rows (zw) that lie on the zoomed-in layer's edges.
    lines: vec4f,
    mesh_cells: f32,
}

const SUNLIGHT = vec3f(2.9, 2.6, 2.15);
const SKYLIGHT = vec3f(0.33, 0.44, 0.66);
const HAZE = vec3f(0.60, 0.72, 0.88);
const ZENITH = vec3f(0.10, 0.25, 0.62);

// The layers of `grain_maps`, as crates/render/src/grains.rs makes them.
const SOIL = 0u;
const GRASS = 1u;
const GRAVEL = 2u;
const ROCK = 3u;
const SAND = 4u;
const RIPPLES = 5u;

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var smooth_sampler: sampler;
@group(0) @binding(2) var tiling_sampler: sampler;
@group(0) @binding(3) var shadow_sampler: sampler_comparison;
// Slope east and south, lightness, and a broad noise.
@group(0) @binding(4) var grain_maps: texture_2d_array<f32>;
@group(0) @binding(5) var shadow_maps: texture_depth_2d_array;
@group(0) @binding(6) var reflection: texture_2d<f32>;

@group(1) @binding(0) var<uniform> layer: Layer;
@group(1) @binding(1) var outer_heights: texture_2d<f32>;
@group(1) @binding(2) var outer_shape: texture_2d<f32>;
@group(1) @binding(3) var outer_color: texture_2d<f32>;
@group(1) @binding(4) var outer_grains: texture_2d<f32>;
@group(1) @binding(5) var outer_light: texture_2d<f32>;
@group(1) @binding(6) var own_heights: texture_2d<f32>;
@group(1) @binding(7) var own_shape: texture_2d<f32>;
@group(1) @binding(8) var own_color: texture_2d<f32>;
@group(1) @binding(9) var own_grains: texture_2d<f32>;
@group(1) @binding(10) var own_light: texture_2d<f32>;

// Each pipeline leaves out what it does not need: a second layer, the finish of a close view, or
// the cut at the water.
override HAS_DETAIL: bool;
override IS_FINISHED: bool;
override IS_MIRRORED: bool;

// 1 well inside the layer, fading to 0 at those of its edges that lie within the world.
fn own_fraction(p: vec2f) -> f32 {
    let start = layer.own.xy;
    let end = start + layer.own.zw;
    let inset = min(
        select(p - start, view.world, start <= vec2f(0.0)),
        select(end - p, view.world, end >= 0.99999 * view.world),
    );
    return saturate(min(inset.x, inset.y) / (0.08 * max(layer.own.z, layer.own.w)));
}

fn filtered(map: texture_2d<f32>, area: vec4f, p: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(map));
    return textureSampleLevel(
        map, smooth_sampler, ((p - area.xy) / area.zw * (size - 1.0) + 0.5) / size, 0.0,
    );
}

fn layered(outer_map: texture_2d<f32>, own_map: texture_2d<f32>, p: vec2f) -> vec4f {
    let coarse = filtered(outer_map, layer.outer, p);
    if HAS_DETAIL {
        return mix(coarse, filtered(own_map, layer.own, p), own_fraction(p));
    }
    return coarse;
}

fn heights_at(p: vec2f) -> vec2f {
    let coarse = bilinear(outer_heights, layer.outer, p);
    if HAS_DETAIL {
        return mix(coarse, bilinear(own_heights, layer.own, p), own_fraction(p));
    }
    return coarse;
}

fn linear_light(srgb: vec3f) -> vec3f {
    return srgb * (srgb * (srgb * 0.305306011 + 0.682171111) + 0.012522878);
}

// Rolls off the highlights, adds a little contrast, and encodes as sRGB.
fn developed(radiance: vec3f) -> vec4f {
    let encoded = pow(
        saturate(radiance * (1.0 + radiance * 0.1) / (0.88 + radiance * 0.74)), vec3f(1.0 / 2.2),
    );
    return vec4f(mix(encoded, encoded * encoded * (3.0 - 2.0 * encoded), 0.3), 1.0);
}

fn sky(rise: f32) -> vec3f {
    return mix(ZENITH, HAZE, exp(-4.0 * max(rise, 0.0)));
}

// From afar the air is as thick as suits the world's size, and from the ground as thick as it is.
fn hazed(radiance: vec3f, position: vec3f) -> vec3f {
    let depth = distance(position, view.eye.xyz)
        / select(max(view.world.x, view.world.y), 450.0, view.is_on_foot != 0u);
    let thickness = f32(view.is_map == 0u)
        * (0.022 * depth + f32(view.is_on_foot == 0u) * 0.004 * depth * depth);
    return mix(HAZE, radiance, exp(-thickness * vec3f(0.8, 1.0, 1.25)));
}

// Metres of relief that the look of water is scaled to. Up close, a continent's would be too much.
fn relief_in_view(position: vec3f) -> f32 {
    let away = select(distance(position, view.eye.xyz), 6.0 * length(view.up), view.is_map != 0u);
    return min(view.heights.y - view.heights.x, max(0.15 * away, 600.0));
}

fn toward_eye(position: vec3f) -> vec3f {
    return select(normalize(view.eye.xyz - position), vec3f(0.0, 1.0, 0.0), view.is_map != 0u);
}

// 0 in the shadow of a tree or a rock.
fn unshaded(position: vec3f) -> f32 {
    var place = vec3f(0.0);
    var map = 3u;
    for (var wider = 3u; wider > 0u; wider--) {
        let own = (view.shadow_from_world[wider - 1u] * vec4f(position, 1.0)).xyz;
        let is_within = max(abs(own.x), abs(own.y)) < 0.99;
        place = select(place, own, is_within);
        map = select(map, wider - 1u, is_within);
    }
    let uv = 0.5 + vec2f(0.5, -0.5) * place.xy;
    let nudge = vec2f(0.7, 0.35) / f32(textureDimensions(shadow_maps).x);
    let depth = place.z + 4e-4;
    let lit =
        textureSampleCompareLevel(shadow_maps, shadow_sampler, uv + nudge, min(map, 2u), depth)
        + textureSampleCompareLevel(shadow_maps, shadow_sampler, uv - nudge, min(map, 2u), depth);
    return select(0.5 * lit, 1.0, map == 3u || view.has_shadows == 0u);
}

// `light` is the fraction of the sun that reaches it, and of the sky.
fn lighting(normal: vec3f, light: vec2f) -> vec3f {
    let direct = saturate(dot(normal, view.sun.xyz)) * light.x;
    // Slopes turned from the sun catch warm light from those that face it.
    let bounce = vec3f(0.20, 0.17, 0.12) * saturate(0.35 - dot(normal.xz, view.sun.xz));
    return SUNLIGHT * direct * (0.65 + 0.35 * light.y)
        + (SKYLIGHT * (0.6 + 0.4 * normal.y) + bounce) * light.y * (0.45 + 0.9 * light.y);
}

fn is_below_mirror(position: vec3f) -> bool {
    return IS_MIRRORED && position.y < view.mirror_level + 0.03;
}
