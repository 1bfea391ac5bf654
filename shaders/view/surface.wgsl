// Turns a kernel's output into the textures that the view draws.

#import shared/common
#import shared/noise

struct Surface {
    size: vec2u,
    // Metres from the world's corner to the first sample, and between samples.
    corner: vec2f,
    cell: vec2f,
    // The whole map's lowest and highest ground, and the values of the mask that show as 0 and 1.
    heights: vec2f,
    mask_range: vec2f,
    // The channel where each part starts; 0 if the kernel does not give it.
    color_channel: u32,
    water_channel: u32,
    mask_channel: u32,
    sea_level: f32,
    world_side: f32,
    level_channel: u32,
}

@group(0) @binding(0) var<uniform> surface: Surface;
@group(0) @binding(1) var<storage, read> samples: array<f32>;
// The ground, and the top of any lake or river on it.
@group(0) @binding(2) var heights_out: texture_storage_2d<rg32float, write>;
// Rise per metre east and south; the mask; depth of water, negative on dry land.
@group(0) @binding(3) var shape_out: texture_storage_2d<rgba16float, write>;
@group(0) @binding(4) var color_out: texture_storage_2d<rgba8unorm, write>;

fn sample_at(channel: u32, at: vec2i) -> f32 {
    let inside = vec2u(clamp(at, vec2i(0), vec2i(surface.size) - 1));
    return samples[(channel * surface.size.y + inside.y) * surface.size.x + inside.x];
}

// Grass, rock, snow and sand by slope and height, for a graph with no colour of its own. sRGB.
fn landscape_color(p: vec2f, height: f32, steepness: f32, hollow: f32) -> vec3f {
    let base = max(surface.heights.x, surface.sea_level);
    let relief = max(surface.heights.y - base, 1.0);
    let q = p / surface.world_side;
    let broad = gradient_noise(q * 9.0, 1u).n + 0.5 * gradient_noise(q * 31.0, 77u).n;
    let fine = gradient_noise(q * 140.0, 5u).n + 0.7 * gradient_noise(q * 520.0, 9u).n;
    // Low hills have no snow line or tree line, so they are treated as the foot of taller land.
    let altitude = (height - base) / max(relief, 1300.0) + 0.045 * broad + 0.012 * fine;

    let meadow = mix(vec3f(0.35, 0.42, 0.23), vec3f(0.46, 0.47, 0.29), saturate(0.45 + 0.5 * broad));
    let forest = vec3f(0.19, 0.27, 0.16) * (1.0 + 0.12 * fine);
    var color = mix(meadow, forest, 0.85 * smoothstep(0.08, 0.45, steepness + 0.14 * broad + 0.08 * fine + 0.3 * hollow));
    color = mix(color, vec3f(0.43, 0.42, 0.30), smoothstep(0.38, 0.58, altitude - 0.1 * hollow));

    let banding = gradient_noise(vec2f(height / relief * 70.0, 2.0 * broad), 3u).n;
    let rock = mix(vec3f(0.34, 0.33, 0.33), vec3f(0.51, 0.50, 0.48), saturate(0.5 + 0.3 * banding + 0.25 * fine + 0.5 * hollow));
    color = mix(color, rock, smoothstep(0.72, 1.02, steepness + 0.08 * fine - 0.3 * hollow + 0.9 * max(altitude - 0.42, 0.0) + 0.9 * smoothstep(0.6, 0.8, altitude)));

    let snow = smoothstep(0.70, 0.75, altitude + 0.16 * hollow - 0.06 * steepness) * (1.0 - smoothstep(0.95, 1.35, steepness - 0.5 * hollow));
    color = mix(color, vec3f(0.95, 0.96, 0.98), snow);
    let beach = 1.0 - smoothstep(0.0, 1.0, (height - surface.sea_level) / (0.008 * relief) + 2.0 * steepness - 0.6);
    return mix(color, vec3f(0.76, 0.70, 0.54), beach);
}

@compute @workgroup_size(32, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= surface.size) {
        return;
    }
    let at = vec2i(id.xy);
    let height = sample_at(0u, at);
    let after = vec2f(sample_at(0u, at + vec2i(1, 0)), sample_at(0u, at + vec2i(0, 1)));
    let before = vec2f(sample_at(0u, at - vec2i(1, 0)), sample_at(0u, at - vec2i(0, 1)));
    let on_edge = (id.xy == vec2u(0u)) | (id.xy == surface.size - 1u);
    let slope = clamp((after - before) / (select(vec2f(2.0), vec2f(1.0), on_edge) * surface.cell), vec2f(-1e3), vec2f(1e3));
    let bend = select((after + before - 2.0 * height) / surface.cell, vec2f(0.0), on_edge);

    var color: vec3f;
    if surface.color_channel != 0u {
        color = vec3f(sample_at(surface.color_channel, at), sample_at(surface.color_channel + 1u, at), sample_at(surface.color_channel + 2u, at));
    } else {
        color = landscape_color(surface.corner + vec2f(at) * surface.cell, height, length(slope), clamp(bend.x + bend.y, -0.6, 0.6));
    }
    var water = 0.0;
    if surface.water_channel != 0u {
        water = max(sample_at(surface.water_channel, at), 0.0);
    }
    if surface.level_channel != 0u {
        // The sea is drawn on its own.
        let level = sample_at(surface.level_channel, at);
        water = max(water, select(0.0, level - height, level > surface.sea_level));
    }
    var mask = 0.0;
    if surface.mask_channel != 0u {
        mask = saturate(share_between(surface.mask_range.x, surface.mask_range.y, sample_at(surface.mask_channel, at)));
    }
    let depth = select(surface.sea_level - height, max(surface.sea_level - height, water), water > 0.0);
    textureStore(heights_out, at, vec4f(height, height + water, 0.0, 0.0));
    textureStore(shape_out, at, vec4f(slope, mask, clamp(depth, -2.0 * surface.cell.x, 6e4)));
    textureStore(color_out, at, vec4f(color, 1.0));
}
