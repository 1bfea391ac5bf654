// Imitate. A cell of a page has the height, rock, scree, and water: the wetness up to 1, and from
// there to 2 a channel.

#import shared/common
#import shared/page_lattice

fn imitated(
    p: vec2f, node: u32, input: f32, mask: f32, sea_level: f32, rock: f32, scree: f32,
    wetness: f32, channel: f32, fixed: f32,
) -> array<f32, 5> {
    // Metres above the sea within which the new ground gives way, so that the coast stays put.
    const SHORE = 3.0;
    // Of the input's height above the sea, the share that it always keeps.
    const LEAST_HEIGHT = 0.25;
    let page = page_at(node, p);
    let head = page_row(page, 0u);
    let lattice = page_lattice(page, 1u, page.cell);
    let local = head.z * (page.position - head.xy);
    let around = lattice_patches(lattice, local);
    let own = dot(around.x * catmull_rom_weights(around.t.y), catmull_rom_weights(around.t.x));
    let cover = lattice_linear(lattice, local);
    let above = input - sea_level;
    let share = head.z * mask * (1.0 - fixed) * ease(above / SHORE);
    return array(
        lerp(input, max(own, sea_level + LEAST_HEIGHT * above), share),
        lerp(rock, saturate(cover.y), share),
        lerp(scree, saturate(cover.z), share),
        lerp(wetness, saturate(cover.w), share),
        lerp(channel, saturate(cover.w - 1.0), share),
    );
}
