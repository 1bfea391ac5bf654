// The small relief of the soil, scree and plains of Erode and Detail. Each has a grain of its own,
// and so has each part of a hill.

#import shared/cover

// Metres across a district of one grain, and across a fallen block.
const DISTRICT = 150.0;
const FALLEN_BLOCK = 5.5;

// What the parts of the relief share at one place.
struct Turf {
    steepness: f32,
    is_soil: f32,
    // From 0 to 1: how thin the soil is, and whether its district is rough, and combed by water.
    thin: f32,
    rough: f32,
    combed: f32,
    // From 0 to 1, on the jumbled ground of a landslide.
    debris: f32,
}

// Each size of lump gathers on those that are larger, so most ground is calm and some is rough.
fn lumps_of(q: vec2f, turf: Turf, cover: Cover, noises: CoverNoises, seed: u32) -> f32 {
    let large = simplex_noise(spun(q) / 27.0, seed + 28u).n;
    let middling = simplex_noise(spun(spun(q)) / 12.5, seed + 13u).n;
    let small = simplex_noise(spun(q) / 5.7, seed + 19u).n;
    let unevenness = 0.55 + 0.9 * turf.rough + 0.6 * turf.thin
        + 1.3 * cover.ruggedness * turf.is_soil + 1.2 * min(cover.trench, 1.5);
    let roughness =
        unevenness * (0.35 + turf.steepness) * (1.0 - 0.5 * cover.is_rock) + 2.2 * turf.debris;
    let stony = cover.is_scree * (0.3 + noises.patchy)
        + turf.is_soil * (1.3 * cover.ruggedness + 0.5 * cover.stoniness * turf.rough);
    let grit = 0.13 * middling + (0.045 + 0.04 * abs(middling)) * small + 0.05 * noises.fine.x;
    let stones = 0.2 * stony * facets(spun(q) / 2.7, seed + 29u);
    let hummocks =
        1.4 * (1.0 - 0.6 * turf.thin) * turf.steepness * (1.0 - cover.streamside) * noises.swells;
    return hummocks + 0.26 * roughness * large
        + (0.5 + ease(0.5 + 1.5 * large)) * (roughness * grit + stones);
}

// They lie against each other in fields. Large stones roll furthest, to the foot of the scree.
fn fallen_blocks(p: vec2f, turf: Turf, cover: Cover, patchy: f32, seed: u32) -> f32 {
    let crowding = saturate(
        cover.is_scree * patchy * saturate(1.7 - 2.0 * turf.steepness)
            + 0.6 * turf.debris * cover.stoniness
            + turf.is_soil * cover.ruggedness * ease(4.0 * patchy - 2.4),
    );
    let tops = unread_if(crowding == 0.0, pyramids(spun(p) / FALLEN_BLOCK, seed + 16u));
    return 0.55 * FALLEN_BLOCK * max(tops - 0.5 + 0.55 * crowding, 0.0) * saturate(4.0 * crowding);
}

// Floods leave low bars and swales, which run down a plain, and scarps where they cut.
fn flood_marks(q: vec2f, turf: Turf, cover: Cover, noises: CoverNoises, seed: u32) -> f32 {
    let downstream = normalize(cover.plain_slope + vec2f(1e-6, 0.0));
    let swales = unread_if(
        cover.is_plain == 0.0, streaks(q / 120.0, vec2f(downstream.y, -downstream.x), seed + 26u),
    );
    let scarps = ease(3.5 * swales + 1.2 * noises.swells) - 0.5;
    return cover.is_plain * (0.25 * noises.patchy * swales + 0.3 * turf.rough * scarps);
}

fn furrows(p: vec2f, turf: Turf, cover: Cover, noises: CoverNoises, seed: u32) -> f32 {
    let across = vec2f(cover.slope.y, -cover.slope.x) / max(length(cover.slope), 1e-9);
    let depth = (0.1 + 0.9 * turf.combed) * (0.6 + turf.thin) * turf.is_soil + 1.1 * cover.is_scree
        + 0.6 * cover.is_rock;
    let narrow = streaks((p + noises.fine) / 36.0, across, seed + 14u);
    let wide = streaks((p + 2.5 * noises.broad) / 105.0, across, seed + 15u);
    return turf.steepness * turf.steepness * depth * (0.2 * narrow + wide);
}

fn turf_relief(p: vec2f, cover: Cover, debris: f32, noises: CoverNoises, seed: u32) -> f32 {
    let q = p + 1.5 * noises.broad + 0.8 * noises.middling;
    let district = facet_pair((q + 6.0 * noises.swells) / DISTRICT, seed + 27u);
    let turf = Turf(
        min(length(cover.slope), 0.8), 1.0 - cover.is_plain - cover.is_rock - cover.is_scree,
        saturate(1.0 - cover.soil_depth) * (1.0 - 0.6 * cover.is_plain),
        ease(2.2 * district.x + 1.6 * noises.patchy - 0.7), ease(0.4 - 2.0 * district.y), debris,
    );
    return lumps_of(q, turf, cover, noises, seed)
        + fallen_blocks(p, turf, cover, noises.patchy, seed)
        + flood_marks(q, turf, cover, noises, seed) + furrows(p, turf, cover, noises, seed);
}
