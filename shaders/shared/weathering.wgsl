// Weathered ground and its masks, from the surfaces and the streams that a simulation has left.
//
// It is the highest of soil, rock, scree and sediment, with the streams cut into it.

#import shared/cover
#import shared/rock
#import shared/streams

// Cells to each side of a crest at which its slopes are measured.
const CREST_ARM_CELLS = 1.8;

// Pushing the ground about makes streams and their banks uneven, and can dam nothing. This is where
// the surfaces are read.
fn pushed_place(p: vec2f, scale: f32, streamside: f32, noises: CoverNoises) -> vec2f {
    return p + scale * (0.08 + streamside * streamside) * (1.6 * noises.broad + 0.45 * noises.fine);
}

// Where the streams are read.
fn kinked_place(pushed: vec2f, scale: f32, streamside: f32, noises: CoverNoises) -> vec2f {
    return pushed + scale * (1.6 * noises.middling + 0.6 * noises.fine) * (1.0 - 0.25 * streamside);
}

fn cutting_of(crease_reach: f32, scale: f32, detail: f32, noises: CoverNoises) -> Cutting {
    let ragged = 1.0 + 0.15 * noises.middling.x + 0.15 * noises.fine.y;
    return Cutting(crease_reach, ragged, 2.5 * noises.swells, detail, 40.0 * scale);
}

// What the simulation has left at one place. Surfaces have their rise east and south too.
struct Surfaces {
    // As `with_crest` gives it.
    bedrock: vec4f,
    alluvium: vec3f,
    scree: vec3f,
    // The place of the land's broad forms in the pile of beds.
    grain: vec3f,
    // What to add to a height to get its own place there.
    bedding: f32,
    // Metres.
    soil: f32,
    // The rest are from 0 to 1, but for what interpolation adds.
    exposure: f32,
    ruggedness: f32,
    streamside: f32,
    stoniness: f32,
    presence: f32,
    flow: f32,
    wear: f32,
    wetness: f32,
}

// Metres that rock adds to the bedrock where it is bare, and through a cover of soil.
struct Outcrop {
    bare: f32,
    covered: f32,
}

// The highest of the surfaces, and what it is.
struct Topmost {
    height: f32,
    cover: Cover,
    // Metres of sediment, at life size.
    fill: f32,
}

fn topmost(
    at: Surfaces, outcrop: Outcrop, streams: Streams, noises: CoverNoises, scale: f32,
) -> Topmost {
    let bedrock = at.bedrock;
    let exposure = saturate(at.exposure);
    let ruggedness = saturate(at.ruggedness);
    let deep_soil = max(at.soil, 0.0);
    let floor = bedrock.x - streams.crease + bedrock.w * (1.0 - ease(2.0 * deep_soil));
    let rock = floor
        + min(outcrop.bare + scale * (1.0 - 5.0 * (1.0 - exposure)), 1.2 * streams.clearance);
    let showing = outcrop.covered - 3.0 * scale * exposure;
    let soil = floor + clamp(showing, -0.5 * streams.clearance, 0.5 * streams.clearance);
    let scree = at.scree;
    let sediment = at.alluvium;
    let alluvium = sediment.x - streams.terrace;
    let hill = max(rock, soil);
    // Here and there soil has spread from the foot of a slope.
    let foot = 5.0 * scale * (0.1 + noises.patchy * noises.patchy) * (1.0 - streams.nearness)
        + 1e-6 * scale;
    let overlap = max(foot - abs(max(soil, scree.x) - alluvium), 0.0);
    let top = max(rock, max(max(soil, scree.x), alluvium) + 0.25 * overlap * overlap / foot);

    let is_plain = ease((alluvium - max(hill, scree.x)) / (0.6 * scale) + 0.5);
    let is_scree = ease((scree.x - hill) / (0.6 * scale) + 0.5) * (1.0 - is_plain);
    let is_rock = ease((rock - soil) / (0.6 * scale) + 0.5) * (1.0 - is_plain - is_scree);
    let slope = mix(bedrock.yz, scree.yz, is_scree) * (1.0 - is_plain);
    let cover = Cover(
        is_rock, is_scree, is_plain, exposure, ruggedness, saturate(at.stoniness), deep_soil,
        at.streamside, streams.trench / scale, bedrock.x / scale, slope, sediment.yz,
    );
    return Topmost(
        top - streams.trench * (1.0 - 0.3 * ruggedness), cover,
        is_plain * clamp((alluvium - floor) / scale, 0.0, 5.0),
    );
}

// From 0 to 1: how much of all this shows.
fn shown_fraction(at: Surfaces, scale: f32, input: f32, sea_level: f32, mask: f32) -> f32 {
    return mask * saturate(at.presence) * ease((input - sea_level) / (2.0 * scale));
}

// The outputs of Erode and Detail. `texture` is the metres of small relief.
fn weathered_outputs(
    at: Surfaces, top: Topmost, texture: f32, streams: Streams, scale: f32,
    input: f32, sea_level: f32, mask: f32,
) -> array<f32, 9> {
    let is_plain = top.cover.is_plain;
    let is_scree = top.cover.is_scree;
    let is_rock = top.cover.is_rock;
    let height = top.height + texture * (1.0 - streams.nearness);
    let fraction = shown_fraction(at, scale, input, sea_level, mask);
    let soil_depth = top.cover.soil_depth * (1.0 - is_plain - is_scree - is_rock);
    return array(
        lerp(input, max(unread_if(fraction == 0.0, height), min(input, sea_level)), fraction),
        fraction * saturate(at.flow),
        fraction * saturate(at.wear),
        fraction * is_plain,
        fraction * saturate(is_rock),
        fraction * is_scree,
        fraction * max(soil_depth + top.fill, 0.0) * (1.0 - streams.channel),
        fraction
            * saturate(max(at.wetness * (1.0 - 0.7 * max(is_rock, is_scree)), streams.channel)),
        fraction * streams.channel,
    );
}
