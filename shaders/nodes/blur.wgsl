// Blur and Sharpen. A cell of a page has the blurred input, and how far that counts.

#import shared/page_lattice

fn paged_blur(p: vec2f, node: u32, input: f32, mask: f32) -> f32 {
    let page = page_at(node, p);
    let lattice = page_lattice(page, 1u, page.cell);
    let local = page.position - page_row(page, 0u).xy;
    let around = lattice_patches(lattice, local);
    let blurred = dot(around.x * catmull_rom_weights(around.t.y), catmull_rom_weights(around.t.x));
    return lerp(input, blurred, mask * saturate(lattice_linear(lattice, local).y));
}

fn paged_sharpen(p: vec2f, node: u32, input: f32, amount: f32, mask: f32) -> f32 {
    return bounded(input + amount * (input - paged_blur(p, node, input, mask)));
}
