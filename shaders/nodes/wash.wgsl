// One channel of a colour, washed downhill. crates/levels/src/wash.rs makes the pages.

#import shared/page_lattice
#import shared/rock

// Freshly broken stone is so much paler than the face that it fell from.
const FRESHNESS = 1.06;
// The fraction of its brightness that the darkest stain takes.
const DARKEST_STAIN = 0.62;

fn wash(
    asked: vec2f, node: u32,
    ground: f32, color: f32, debris: f32, fans: f32, stains: f32, stain_length: f32, scree: f32,
    plain: f32, channel: f32, seed: u32, mask: f32,
) -> f32 {
    let page = page_at(node, asked);
    let p = page.position;
    let local = p - page_row(page, 0u).xy;
    // The colour of the debris and its share of the ground, and the fall east and south.
    let fallen = lattice_linear(page_lattice(page, 1u, page.cell), local);
    // The colour of the brink above and its share, its height, and the slope.
    let dripped = lattice_linear(page_lattice(page, 2u, page.cell), local);

    let across = vec2f(fallen.w, -fallen.z) / max(length(fallen.zw), 1e-6);
    let broad = streaks(p / 110.0, across, seed);
    let narrow = streaks(spun(p) / 34.0, spun(across), seed + 1u);
    let streak = 0.8 * broad + 0.6 * narrow;

    let supply = ease(6.0 * fallen.y);
    let laid = max(debris * scree, fans * max(plain * saturate(0.8 + streak), channel)) * supply;
    var washed = mix(color, fallen.x * FRESHNESS * (1.0 + 0.1 * streak), laid);

    let reach = max(stain_length * (1.0 + 1.2 * broad + 0.5 * narrow), 1e-3);
    let fading = saturate(1.0 - max(dripped.z - ground, 0.0) / reach);
    let is_face = ease(1.6 * dripped.w - 1.0) * (1.0 - scree);
    let is_wet = ease(0.3 + 1.5 * streak + 0.9 * facets(p / 90.0, seed + 2u));
    let stain = stains * is_face * ease(3.0 * dripped.y) * fading * is_wet;
    washed = mix(washed, dripped.x, 0.7 * stain) * (1.0 - DARKEST_STAIN * stain);
    return lerp(color, bounded(washed), mask);
}
