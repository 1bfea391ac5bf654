// Turns some rows of a kernel's output into the textures that the view draws.
//
// crates/render/src/dressing.rs adds HAS_LAYERS, HAS_COLOR and `lay_all`, which calls `lay` for
// each material from the top down.

#import shared/materials

// Metres between samples from which rivers begin to be painted on the ground, and are in full.
const RIVER_TRACE_CELLS = vec2f(6.0, 24.0);
// sRGB: water under the sky.
const RIVER_COLOR = vec3f(0.2, 0.34, 0.44);

// The channel where each part starts; 0 if the kernel does not give it.
struct Channels {
    height: u32,
    mask: u32,
    water: u32,
    level: u32,
    color: u32,
    layers: u32,
    rivers: u32,
    wetness: u32,
    rock: u32,
    scree: u32,
    plain: u32,
    channel: u32,
    gravel: u32,
    beach: u32,
    snow: u32,
    road: u32,
}

// Each `first` counts in the whole map's samples.
struct Surface {
    channels: Channels,
    size: vec2u,
    first: vec2i,
    samples_size: vec2u,
    samples_first: vec2i,
    texture_first: vec2i,
    // Metres between samples.
    cell: vec2f,
    // The whole map's lowest and highest ground, and the values of the mask that show as 0 and 1.
    heights: vec2f,
    mask_range: vec2f,
    sea_level: f32,
    world_side: f32,
    seed: u32,
    // The one material to show, or -1.
    solo: i32,
}

@group(0) @binding(0) var<uniform> surface: Surface;
@group(0) @binding(1) var<storage, read> samples: array<f32>;
// The stack that the kernel gives the weights of, or else that of the default look.
@group(0) @binding(2) var<storage, read> stack_rows: array<vec4f>;
// The ground, and the top of any lake or river on it.
@group(0) @binding(3) var heights_out: texture_storage_2d<rg32float, write>;
// Rise per metre east and south; the mask; depth of water, negative on dry land.
@group(0) @binding(4) var shape_out: texture_storage_2d<rgba16float, write>;
@group(0) @binding(5) var color_out: texture_storage_2d<rgba8unorm, write>;
// The fractions of grass, gravel, rock, and sand or snow. The rest is soil.
@group(0) @binding(6) var grains_out: texture_storage_2d<rgba8unorm, write>;

fn table(row: u32) -> vec4f {
    return stack_rows[row];
}

fn sample_at(channel: u32, at: vec2i) -> f32 {
    let inside = vec2u(clamp(at, vec2i(0), vec2i(surface.samples_size) - 1));
    return samples[(channel * surface.samples_size.y + inside.y) * surface.samples_size.x + inside.x];
}

fn part_or(channel: u32, at: vec2i, absent: f32) -> f32 {
    return select(absent, sample_at(channel, at), channel != 0u);
}

struct Dress {
    // sRGB.
    color: vec3f,
    grains: vec4f,
    // What the materials so far leave uncovered.
    left: f32,
}

fn lay(above: Dress, site: MaterialSite, index: u32, at: vec2i) -> Dress {
    var weight = above.left * select(material_cover(site, index, 0.0), 1.0, index == 0u);
    if HAS_LAYERS {
        weight = sample_at(surface.channels.layers + index, at);
    }
    let grain = material_grain(site, index);
    let grains = vec4f(
        vec4u(select(grain, Grain_Sand, grain == Grain_Snow)) == vec4u(
            Grain_Grass, Grain_Gravel, Grain_Rock, Grain_Sand,
        ),
    );
    return Dress(
        above.color + weight * material_color(site, index), above.grains + weight * grains,
        above.left - weight,
    );
}

// Without layers of its own, the ground gets what a Layers node at its defaults would give it.
fn dress_at(p: vec2f, at: vec2i, ground: Ground) -> Dress {
    let channels = surface.channels;
    let marks = Marks(
        part_or(channels.wetness, at, 0.25), part_or(channels.rock, at, 0.0),
        part_or(channels.scree, at, 0.0), part_or(channels.plain, at, 0.0),
        part_or(channels.channel, at, 0.0),
        part_or(channels.gravel, at, 0.0), part_or(channels.beach, at, 0.0),
        part_or(channels.snow, at, 0.0), part_or(channels.road, at, 0.0),
    );
    let site =
        site_at(p, ground, marks, 0u, default_patch_size(surface.world_side), 0.5, surface.seed);
    var dress = lay_all(Dress(vec3f(0.0), vec4f(0.0), 1.0), site, at);
    if HAS_COLOR {
        dress.color = vec3f(
            sample_at(channels.color, at), sample_at(channels.color + 1u, at),
            sample_at(channels.color + 2u, at),
        );
        // Grass would not suit a colour that came from elsewhere and is not green.
        dress.grains.x *= select(
            saturate(1.0 + 25.0 * (dress.color.g - dress.color.r))
                * saturate(15.0 * (dress.color.g - dress.color.b)),
            1.0, HAS_LAYERS,
        );
    }
    if HAS_LAYERS {
        let alone = mix(
            vec3f(0.13), 0.1 + dress.color,
            sample_at(channels.layers + u32(max(surface.solo, 0)), at),
        );
        dress.color = select(dress.color, alone, surface.solo >= 0);
    }
    return dress;
}

@compute @workgroup_size(32, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    // With no early return, a software adapter reads each row of the stack once for all its lanes.
    let index = surface.first + vec2i(min(id.xy, surface.size - 1u));
    let at = index - surface.samples_first;
    let height = sample_at(0u, at);
    let after = vec2f(sample_at(0u, at + vec2i(1, 0)), sample_at(0u, at + vec2i(0, 1)));
    let before = vec2f(sample_at(0u, at - vec2i(1, 0)), sample_at(0u, at - vec2i(0, 1)));
    let on_edge = (at == vec2i(0)) | (at == vec2i(surface.samples_size) - 1);
    let slope = clamp(
        (after - before) / (select(vec2f(2.0), vec2f(1.0), on_edge) * surface.cell), vec2f(-1e3),
        vec2f(1e3),
    );

    let depth_given = part_or(surface.channels.water, at, 0.0);
    let level = max(part_or(surface.channels.level, at, surface.sea_level), surface.sea_level);
    let dress = dress_at(
        vec2f(index) * surface.cell, at,
        Ground(height, slope, surface.heights, surface.sea_level, level, 3.0 * LIFE_SIZE_SHORE),
    );
    let depth = select(level - height, max(level - height, depth_given), depth_given > 0.0);
    // The sea is drawn on its own.
    let water = max(max(depth_given, 0.0), select(0.0, level - height, level > surface.sea_level));
    let mask = saturate(
        share_between(
            surface.mask_range.x, surface.mask_range.y,
            part_or(surface.channels.mask, at, surface.mask_range.x),
        ),
    );

    // From afar, most rivers fall between the samples.
    let river = part_or(surface.channels.rivers, at, 0.0)
        * smoothstep(RIVER_TRACE_CELLS.x, RIVER_TRACE_CELLS.y, surface.cell.x);
    let color = mix(dress.color, RIVER_COLOR, river * f32(surface.solo < 0));

    let texel = index - surface.texture_first;
    if all(id.xy < surface.size) {
        textureStore(heights_out, texel, vec4f(height, height + water, 0.0, 0.0));
        textureStore(
            shape_out, texel,
            vec4f(slope, mask, clamp(depth, -max(2.0 * surface.cell.x, 1.0), 6e4)),
        );
        textureStore(color_out, texel, vec4f(color, 1.0));
        textureStore(grains_out, texel, dress.grains);
    }
}
