// Where each material of a stack lies, and its colour. The viewport's default look runs this too.
//
// In the table, a stack is a row of its length and then five rows for each material, as
// crates/base/src/values/material.rs writes them.

#import shared/common
#import shared/noise
#import Grain
#import Landform

// What the nodes upstream know of the ground, each from 0 to 1.
struct Marks {
    wetness: f32,
    rock: f32,
    scree: f32,
    plain: f32,
    channel: f32,
    gravel: f32,
    beach: f32,
    snow: f32,
    road: f32,
}

struct Ground {
    height: f32,
    gradient: vec2f,
    range: vec2f,
    sea_level: f32,
    water_level: f32,
    // Metres above the sea that a shore reaches at most, however high the land is.
    highest_shore: f32,
}

// All that the materials share at one place.
struct MaterialSite {
    stack: u32,
    breakup: f32,
    degrees: f32,
    // From 0 at the lowest dry ground to 1 at the highest.
    altitude: f32,
    wetness: f32,
    // From 1 on a steep north face to -1 on a steep south one.
    shade: f32,
    // Rock, scree, plain and bed; then beach, snow and road.
    landforms: vec4f,
    more_landforms: vec3f,
    // Noises from about -1 to 1. Each material has its own blend of them.
    patches: vec4f,
    frays: vec4f,
    beds: f32,
}

const LIFE_SIZE_SHORE = 1.5;

fn default_patch_size(world_side: f32) -> f32 {
    return 2.0 * sqrt(world_side);
}

// Four independent value noises for the price of one.
fn noise_quartet(q: vec2f, key: u32) -> vec4f {
    let shifted = q + lattice_shift(key);
    let cell = floor(shifted);
    let t = fade(shifted - cell);
    let north = mix(cell_randoms(cell, key), cell_randoms(cell + vec2f(1.0, 0.0), key), t.x);
    let south = mix(cell_randoms(cell + vec2f(0.0, 1.0), key), cell_randoms(cell + 1.0, key), t.x);
    return 2.0 * mix(north, south, t.y) - 1.0;
}

fn site_at(
    p: vec2f, ground: Ground, marks: Marks, stack: u32, size: f32, breakup: f32, seed: u32,
) -> MaterialSite {
    let q = clamp(p / size, vec2f(-1e6), vec2f(1e6));
    let turn = vec2f(0.8, 0.6);
    let broad = noise_quartet(turned_back(q, turn) / 2.3, seed);
    let middling = noise_quartet(1.3 * q + 0.5 * broad.xy, seed + 1u);
    let small = noise_quartet(4.1 * turned_back(q, turn.yx) + 0.7 * middling.zw, seed + 2u);
    let fine = noise_quartet(13.0 * turned_back(q, turn) + 0.8 * small.xy, seed + 3u);
    let finest = noise_quartet(47.0 * q + 0.8 * fine.zw, seed + 4u);

    let gradient = clamp(ground.gradient, vec2f(-1e6), vec2f(1e6));
    let steepness = length(gradient);
    let base = max(ground.range.x, ground.sea_level);
    let relief = max(ground.range.y - base, 1e-3);
    let is_under_water = ease((ground.water_level - ground.height) / 0.4 + 1.0)
        * f32(ground.water_level > ground.sea_level);
    let shore = min(0.004 * relief + 0.5, ground.highest_shore);
    let is_shore =
        ease(1.6 - (ground.height - ground.sea_level) / shore) * ease(3.0 - 5.0 * steepness);
    // Ground that was levelled later is rock and scree no longer.
    let is_sloping = ease(6.0 * steepness - 0.7);
    let pile = (
        ground.height + 0.2 * dot(p, vec2f(0.8, 0.6)) + 0.3 * size * broad.z
            + 0.04 * size * middling.x + 0.015 * size * small.z
    ) / (0.07 * size);
    return MaterialSite(
        stack, breakup, degrees(atan(steepness)), clamp((ground.height - base) / relief, -1.0, 2.0),
        marks.wetness,
        gradient.y / (0.5 + steepness),
        vec4f(
            marks.rock * is_sloping, marks.scree * is_sloping, marks.plain,
            max(max(marks.channel, marks.gravel), is_under_water),
        ),
        vec3f(max(marks.beach, is_shore), marks.snow, marks.road),
        0.75 * broad + 0.6 * middling + 0.35 * small + 0.2 * fine,
        0.45 * small.wzyx + 0.7 * fine.yzwx + 0.5 * finest,
        noise_quartet(vec2f(clamp(pile, -1e6, 1e6), 0.5), seed + 5u).x,
    );
}

fn material_row(site: MaterialSite, index: u32, row: u32) -> vec4f {
    return table(site.stack + 1u + 5u * index + row);
}

fn within(band: vec2f, softness: f32, x: f32) -> f32 {
    return soft_step(band.x, softness, x) * (1.0 - soft_step(band.y, softness, x));
}

// Moves a soft edge to and fro, and crispens it. 0 and 1 stay as they are.
fn frayed(fraction: f32, fray: f32, breakup: f32) -> f32 {
    let moved = fraction + 1.5 * fray * fraction * (1.0 - fraction);
    return lerp(fraction, ease(2.2 * (moved - 0.5) + 0.5), min(2.0 * breakup, 1.0));
}

// How much of what is below it a material covers. The base's mask instead brings the base back
// through all the others.
fn material_cover(site: MaterialSite, index: u32, mask: f32) -> f32 {
    let bands = material_row(site, index, 2u);
    let more = material_row(site, index, 3u);
    let leaning = material_row(site, index, 4u);
    let patches = dot(site.patches, leaning);
    let fray = 2.0 * site.breakup * dot(site.frays, leaning);
    let wander = 2.0 * site.breakup * dot(site.patches.yzwx, leaning);

    let slope = within(bands.xy, 9.0, site.degrees + 3.5 * wander);
    let height =
        within(bands.zw, 0.09, site.altitude + 0.06 * wander + 0.1 * site.breakup * site.shade);
    let wetness = within(more.xy, 0.22, site.wetness + 0.09 * wander);
    // The patches are spread about normally, so this is the fraction of the ground where they are
    // lower.
    let rank = 0.5 + 0.5 * tanh(clamp(1.75 * patches, -5.0, 5.0));
    let amount = soft_step(rank, min(0.35, 2.0 * min(more.z, 1.0 - more.z)), more.z);

    let on = vec4u(u32(material_row(site, index, 1u).w));
    let landform = dot(
        site.landforms,
        vec4f(on == vec4u(Landform_Rock, Landform_Scree, Landform_Plain, Landform_Bed)),
    )
        + dot(
            site.more_landforms,
            vec3f(on.xyz == vec3u(Landform_Beach, Landform_Snow, Landform_Road)),
        );
    let own = select(max(slope * height * wetness * amount, landform), 0.0, index == 0u);
    return more.w * frayed(max(own, mask), fray, site.breakup);
}

fn material_grain(site: MaterialSite, index: u32) -> u32 {
    return u32(material_row(site, index, 0u).w);
}

// sRGB. Rock is mottled along its beds.
fn material_color(site: MaterialSite, index: u32) -> vec3f {
    let leaning = material_row(site, index, 4u);
    let blotches = 0.55 * dot(site.patches.wxyz, leaning) + 0.4 * dot(site.frays.zwxy, leaning);
    let mottle = select(
        blotches, 0.8 * blotches + site.beds * saturate(0.2 + 0.25 * site.patches.x),
        material_grain(site, index) == Grain_Rock,
    );
    return mix(
        material_row(site, index, 0u).rgb, material_row(site, index, 1u).rgb,
        saturate(0.5 + mottle),
    );
}
