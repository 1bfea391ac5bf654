// The small relief of soil, scree and plains. Positions and heights are in metres at life size.

#import shared/rock

// Noises that the ground uses many times over. All are from -1 to 1 but `patchy`, which is from 0.
struct CoverNoises {
    swells: f32,
    broad: vec2f,
    middling: vec2f,
    fine: vec2f,
    patchy: f32,
}

fn cover_noises(q: vec2f, seed: u32) -> CoverNoises {
    return CoverNoises(
        simplex_noise(q / 47.0, seed + 17u).n,
        vec2f(simplex_noise(q / 19.0, seed + 1u).n, simplex_noise(spun(q) / 17.0, seed + 2u).n),
        facet_pair(q / 8.5, seed + 3u),
        facet_pair(q / 4.2, seed + 4u),
        saturate(
            0.5 + 0.6 * facets(q / 70.0, seed + 11u) + 0.4 * facets(spun(q) / 23.0, seed + 12u),
        ),
    );
}

// What the ground is at one place.
struct Cover {
    is_rock: f32,
    is_scree: f32,
    is_plain: f32,
    exposure: f32,
    ruggedness: f32,
    stoniness: f32,
    soil_depth: f32,
    streamside: f32,
    trench: f32,
    height: f32,
    slope: vec2f,
    plain_slope: vec2f,
}

fn cover_relief(q: vec2f, cover: Cover, noises: CoverNoises, seed: u32) -> f32 {
    let steepness = min(length(cover.slope), 0.8);
    let patchy = noises.patchy;
    let is_hill = 1.0 - cover.is_plain;
    let thin = saturate(1.0 - cover.soil_depth) * (1.0 - 0.6 * cover.is_plain);

    // Soil is lumpy, and only stones have edges.
    let lumps = vec2f(
        simplex_noise(spun(spun(q)) / 9.5, seed + 13u).n,
        simplex_noise(spun(q) / 4.3, seed + 19u).n,
    );
    let roughness = 0.55 + (0.7 + 1.5 * thin) * patchy * patchy + 0.6 * thin
        + cover.ruggedness * (1.4 - 0.8 * cover.is_scree) + min(cover.trench, 1.5);
    let grit =
        (0.4 + steepness) * roughness * (0.14 * noises.broad.y + 0.095 * lumps.x + 0.05 * lumps.y);
    let hummocks = 1.2 * (1.0 - 0.8 * thin) * steepness * (1.0 - cover.streamside)
        * (noises.swells + 0.35 * patchy * noises.broad.x);

    let stony = is_hill
        * max(
            cover.is_scree,
            saturate(3.0 * cover.ruggedness + 0.6 * cover.stoniness * patchy * patchy),
        );
    let rubble = 0.6 * stony * (0.15 + patchy * patchy)
        * (0.8 * lumps.x * abs(noises.middling.x) + 0.7 * lumps.y * saturate(0.6 + noises.fine.x));
    // Large stones roll furthest, to the foot of the scree.
    let crowding = ease(3.0 * patchy - 1.6) * 0.6 * stony
        + cover.is_scree * patchy * saturate(1.5 - 2.2 * steepness);
    let stones = 9.0 * boulders(spun(q) / 9.0, crowding * (1.0 - 0.8 * cover.is_plain), seed + 16u);

    // Stony soil creeps in lobes, each with a steep front.
    let creeping = cover.stoniness * cover.stoniness * (1.0 - cover.is_rock) * is_hill
        * (1.0 - cover.streamside) * patchy;
    let fronts = cover.height / 9.0
        + steepness * (1.2 * noises.swells + 0.4 * noises.broad.x + 0.15 * noises.middling.x);
    let lobes = 4.0 * creeping * ease(8.0 * steepness) * ease(3.0 - 4.5 * steepness)
        * ledges(fronts, q / 45.0, 0.3, seed + 18u);

    // Floods leave low bars and swales, which run down a plain.
    let downstream = normalize(cover.plain_slope + vec2f(1e-6, 0.0));
    let bars = 0.3 * cover.is_plain * patchy
        * streaks((q + 3.0 * noises.broad) / 70.0, vec2f(downstream.y, -downstream.x), seed + 26u);

    let across = vec2f(cover.slope.y, -cover.slope.x) / max(length(cover.slope), 1e-9);
    let furrowed = 0.4 + 1.2 * thin + 0.7 * cover.is_scree + 2.5 * cover.is_rock * cover.exposure;
    let rills = 0.45 * streaks((q + noises.fine) / 32.0, across, seed + 14u)
        + furrowed * streaks((q + 2.0 * noises.broad) / 85.0, across, seed + 15u);
    return grit + hummocks + rubble + stones + lobes + bars
        + steepness * steepness * (1.3 - patchy) * rills;
}
