// The view: sky, ground, water and the cut edge. Space is metres, with x east, y up and z south.

struct View {
    clip_from_world: mat4x4f,
    // A pixel's ray is forward + x × right + y × up, with x and y from -1 to 1.
    forward: vec4f,
    right: vec4f,
    up: vec4f,
    eye: vec4f,
    sun: vec4f,
    world: vec4f,
    // The zoomed-in layer; it has no width if there is none.
    detail: vec4f,
    // The mesh's columns (xy) and rows (zw) that lie on the zoomed-in layer's edges.
    detail_lines: vec4f,
    heights: vec2f,
    sea_level: f32,
    underside: f32,
    mesh_cells: f32,
    contour_step: f32,
    shading: u32,
    is_map: u32,
    // Whether the sea surrounds the map, and so runs on to the horizon.
    is_ocean: u32,
    mask_opacity: f32,
}

const SUNLIGHT = vec3f(2.9, 2.6, 2.15);
const SKYLIGHT = vec3f(0.33, 0.44, 0.66);
const HAZE = vec3f(0.60, 0.72, 0.88);
const ZENITH = vec3f(0.13, 0.29, 0.64);
const DEEP_WATER = vec3f(0.006, 0.038, 0.075);

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var smooth_sampler: sampler;
@group(0) @binding(2) var world_heights: texture_2d<f32>;
@group(0) @binding(3) var world_shape: texture_2d<f32>;
@group(0) @binding(4) var world_color: texture_2d<f32>;
@group(0) @binding(5) var world_light: texture_2d<f32>;
@group(0) @binding(6) var detail_heights: texture_2d<f32>;
@group(0) @binding(7) var detail_shape: texture_2d<f32>;
@group(0) @binding(8) var detail_color: texture_2d<f32>;
@group(0) @binding(9) var detail_light: texture_2d<f32>;

// The pipeline for a view with no zoomed-in layer leaves out all that reads one.
override HAS_DETAIL: bool;

// 1 well inside the zoomed-in layer, fading to 0 at those of its edges that lie within the world.
fn detail_share(p: vec2f) -> f32 {
    let start = view.detail.xy;
    let end = start + view.detail.zw;
    let inset = min(select(p - start, view.world.zw, start <= vec2f(0.0)), select(end - p, view.world.zw, end >= 0.9999 * view.world.zw));
    return saturate(min(inset.x, inset.y) / (0.08 * view.detail.z));
}

fn heights_at(p: vec2f) -> vec2f {
    let coarse = bilinear(world_heights, view.world, p);
    if HAS_DETAIL {
        return mix(coarse, bilinear(detail_heights, view.detail, p), detail_share(p));
    }
    return coarse;
}

fn filtered(map: texture_2d<f32>, area: vec4f, p: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(map));
    return textureSampleLevel(map, smooth_sampler, ((p - area.xy) / area.zw * (size - 1.0) + 0.5) / size, 0.0);
}

fn layered(world_map: texture_2d<f32>, detail_map: texture_2d<f32>, p: vec2f) -> vec4f {
    let coarse = filtered(world_map, view.world, p);
    if HAS_DETAIL {
        return mix(coarse, filtered(detail_map, view.detail, p), detail_share(p));
    }
    return coarse;
}

// One mesh covers the world, with its lines drawn together over the zoomed-in layer, so it has no cracks.
fn mesh_position(line: vec2f) -> vec2f {
    if !HAS_DETAIL {
        return line / view.mesh_cells * view.world.zw;
    }
    let first = view.detail_lines.xz;
    let last = view.detail_lines.yw;
    let end = view.detail.xy + view.detail.zw;
    return view.detail.xy * saturate(line / max(first, vec2f(1.0))) + view.detail.zw * saturate((line - first) / (last - first))
        + (view.world.zw - end) * saturate((line - last) / max(view.mesh_cells - last, vec2f(1.0)));
}

struct Vertex {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    // For a wall: the way that it faces, and the ground's height above it.
    @location(1) @interpolate(flat) facing: vec2f,
    @location(2) ground: f32,
}

fn vertex_at(line: vec2f, facing: vec2f, at_bottom: bool) -> Vertex {
    let p = mesh_position(line);
    let heights = heights_at(p);
    let position = vec3f(p.x, select(max(heights.y, view.sea_level), view.underside, at_bottom), p.y);
    return Vertex(view.clip_from_world * vec4f(position, 1.0), position, facing, heights.x);
}

@vertex
fn ground_vertex(@builtin(vertex_index) index: u32) -> Vertex {
    let lines = u32(view.mesh_cells) + 1u;
    return vertex_at(vec2f(f32(index % lines), f32(index / lines)), vec2f(0.0), false);
}

@vertex
fn wall_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) side: u32) -> Vertex {
    let along = f32(index / 2u);
    let far = f32(side & 1u);
    let line = select(vec2f(along, far * view.mesh_cells), vec2f(far * view.mesh_cells, along), side >= 2u);
    return vertex_at(line, select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), side >= 2u) * (2.0 * far - 1.0), (index & 1u) == 1u);
}

fn linear_light(srgb: vec3f) -> vec3f {
    return srgb * (srgb * (srgb * 0.305306011 + 0.682171111) + 0.012522878);
}

// Rolls off the highlights, adds a little contrast, and encodes as sRGB.
fn developed(radiance: vec3f) -> vec4f {
    let encoded = pow(saturate(radiance * (1.0 + radiance * 0.1) / (0.88 + radiance * 0.74)), vec3f(1.0 / 2.2));
    return vec4f(mix(encoded, encoded * encoded * (3.0 - 2.0 * encoded), 0.3), 1.0);
}

fn sky(rise: f32) -> vec3f {
    return mix(ZENITH, HAZE, exp(-4.0 * max(rise, 0.0)));
}

fn hazed(radiance: vec3f, position: vec3f) -> vec3f {
    let depth = distance(position, view.eye.xyz) / max(view.world.z, view.world.w);
    let thickness = f32(view.is_map == 0u) * (0.022 * depth + 0.004 * depth * depth);
    return mix(HAZE, radiance, exp(-thickness * vec3f(0.8, 1.0, 1.25)));
}

fn toward_eye(position: vec3f) -> vec3f {
    return select(normalize(view.eye.xyz - position), vec3f(0.0, 1.0, 0.0), view.is_map != 0u);
}

// `bed` is the light from the ground below; it fades with depth, the red first.
fn water(bed: vec3f, depth: f32, position: vec3f, sunlit: f32) -> vec3f {
    let clarity = max(0.009 * (view.heights.y - view.heights.x), 0.3);
    let body = DEEP_WATER * (0.9 + 1.1 * sunlit);
    let through = mix(body, bed * vec3f(0.36, 0.66, 0.72), exp(-depth / clarity * vec3f(2.6, 0.95, 0.7)));
    let eye = toward_eye(position);
    let fresnel = 0.03 + 0.8 * pow(1.0 - saturate(eye.y), 5.0);
    let glint = pow(saturate(normalize(eye + view.sun.xyz).y), 260.0) * sunlit * 0.22;
    return mix(through, sky(eye.y), fresnel) + glint * SUNLIGHT;
}

fn ramp(t: f32, a: vec3f, b: vec3f, c: vec3f, d: vec3f) -> vec3f {
    return mix(mix(mix(a, b, saturate(3.0 * t)), c, saturate(3.0 * t - 1.0)), d, saturate(3.0 * t - 2.0));
}

// 1 on a line at every multiple of 1, for lines `width` pixels wide that fade where they crowd.
fn contour(level: f32, per_pixel: f32, width: f32) -> f32 {
    let pixels_off = abs(fract(level + 0.5) - 0.5) / max(per_pixel, 1e-6);
    return saturate(0.5 * width + 0.5 - pixels_off) * saturate(1.6 - 4.0 * per_pixel) * f32(per_pixel > 1e-6);
}

// The ground's colour in the shadings that measure it. sRGB.
fn study_color(height: f32, height_per_pixel: f32, steepness: f32) -> vec3f {
    if view.shading == Shading_Height {
        let t = (height - view.heights.x) / max(view.heights.y - view.heights.x, 1e-6);
        return ramp(t, vec3f(0.16, 0.42, 0.40), vec3f(0.62, 0.70, 0.38), vec3f(0.66, 0.42, 0.26), vec3f(0.95));
    } else if view.shading == Shading_Slope {
        return ramp(degrees(atan(steepness)) / 60.0, vec3f(0.20, 0.45, 0.66), vec3f(0.50, 0.72, 0.40), vec3f(0.92, 0.72, 0.22), vec3f(0.74, 0.14, 0.16));
    } else if view.shading == Shading_Contours {
        let level = vec2f(height, height_per_pixel) / view.contour_step;
        return mix(vec3f(0.72, 0.69, 0.61), vec3f(0.36, 0.18, 0.08), max(0.7 * contour(level.x, level.y, 1.0), contour(level.x / 5.0, level.y / 5.0, 1.8)));
    }
    return vec3f(0.60, 0.57, 0.54);
}

// Whether this pipeline draws one of the shadings that measure the ground.
override IS_STUDY: bool;

@fragment
fn ground_fragment(vertex: Vertex) -> @location(0) vec4f {
    let p = vertex.position.xz;
    let shape = layered(world_shape, detail_shape, p);
    let light = layered(world_light, detail_light, p);
    var albedo: vec3f;
    if IS_STUDY {
        let height = heights_at(p).x;
        albedo = study_color(height, length(vec2f(dpdx(height), dpdy(height))), length(shape.xy));
    } else {
        albedo = layered(world_color, detail_color, p).rgb;
    }

    let normal = normalize(vec3f(-shape.x, 1.0, -shape.y));
    let direct = saturate(dot(normal, view.sun.xyz)) * select(light.r, 0.5 + 0.5 * light.r, IS_STUDY);
    // Slopes turned from the sun catch warm light from those that face it.
    let bounce = vec3f(0.20, 0.17, 0.12) * saturate(0.35 - dot(normal.xz, view.sun.xz));
    let lighting = SUNLIGHT * direct * (0.65 + 0.35 * light.g) + (SKYLIGHT * (0.6 + 0.4 * normal.y) + bounce) * light.g * (0.45 + 0.9 * light.g);
    var radiance = linear_light(albedo) * lighting;

    if !IS_STUDY {
        let inset = min(p, view.world.zw - p) / view.world.zw;
        let offshore = f32(view.is_ocean) * (1.0 - smoothstep(0.0, 0.06, min(inset.x, inset.y)));
        let depth = shape.w * (1.0 + 200.0 * offshore * offshore * offshore);
        let bed = linear_light(albedo) * (SUNLIGHT * view.sun.y * light.r + SKYLIGHT);
        radiance = mix(radiance, water(bed, max(depth, 0.0), vertex.position, light.r), saturate(depth / (4e-4 * (view.heights.y - view.heights.x) + 1e-6)));
    }
    let tint = vec3f(0.85, 0.16, 0.03) * (0.25 + 0.45 * lighting.g);
    return developed(hazed(mix(radiance, tint, view.mask_opacity * shape.z), vertex.position));
}

@fragment
fn wall_fragment(vertex: Vertex) -> @location(0) vec4f {
    let lighting = 0.55 * SUNLIGHT * saturate(dot(vertex.facing, view.sun.xz)) + 0.9 * SKYLIGHT + 0.25;
    let down = (vertex.ground - vertex.position.y) / max(view.world.z, view.world.w);
    let beds = 0.5 + 0.25 * sin(vertex.position.y / view.contour_step * 7.0 + 160.0 * down) + 0.25 * sin(vertex.position.y / view.contour_step * 2.3);
    let rock = mix(vec3f(0.085, 0.066, 0.052), vec3f(0.12, 0.096, 0.076), beds) * (0.6 + 0.4 * exp(-40.0 * max(down, 0.0)));
    return developed(hazed(select(rock, 2.2 * DEEP_WATER, down < 0.0) * lighting, vertex.position));
}

struct Backdrop {
    @builtin(position) clip: vec4f,
    @location(0) screen: vec2f,
}

@vertex
fn backdrop_vertex(@builtin(vertex_index) index: u32) -> Backdrop {
    let screen = 4.0 * vec2f(f32(index & 1u), f32(index >> 1u)) - 1.0;
    return Backdrop(vec4f(screen, 0.0, 1.0), screen);
}

@fragment
fn backdrop_fragment(backdrop: Backdrop) -> @location(0) vec4f {
    if view.is_map != 0u {
        return vec4f(0.075, 0.08, 0.09, 1.0);
    }
    let ray = normalize(view.forward.xyz + backdrop.screen.x * view.right.xyz + backdrop.screen.y * view.up.xyz);
    if view.is_ocean != 0u {
        let position = view.eye.xyz + ray * (view.sea_level - view.eye.y) / min(ray.y, -1e-4);
        return developed(select(sky(ray.y), hazed(water(vec3f(0.0), 1e9, position, 1.0), position), ray.y < 0.0));
    }
    // With no ground to meet it, the horizon is kept in view behind the terrain however far down we look.
    let rise = ray.y - view.forward.y + 0.02;
    return developed(select(sky(1.3 * rise), mix(vec3f(0.17, 0.21, 0.28), HAZE, exp(5.0 * rise)), rise < 0.0));
}
