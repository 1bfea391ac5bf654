// An imported grid in pages, as crates/kinds/src/pages.rs lays them out.

#import shared/grid

struct PagePosition {
    page: u32,
    // In cells from the page's first own sample.
    cells: vec2f,
}

// `fractions` run from 0 to 1 over the grid. Past its edge it is mirrored, as any grid is.
fn page_position(rows: u32, fractions: vec2f) -> PagePosition {
    let sizes = table(rows);
    let counts = table(rows + 1u).xy;
    let cells = folded_cells(fractions * sizes.xy, sizes.xy);
    let page = clamp(floor((cells + 0.5) / sizes.zw), vec2f(0.0), counts - 1.0);
    // Dividing may round either way, so the page is settled by comparing.
    let own = max(page - vec2f(cells < page * sizes.zw), vec2f(0.0));
    return PagePosition(u32(own.y * counts.x + own.x), cells - own * sizes.zw);
}

// Bicubic.
fn page_value(grid: texture_2d_array<f32>, position: PagePosition) -> f32 {
    let t = position.cells - floor(position.cells);
    return dot(
        grid_patch(grid, position.page, floor(position.cells) + 1.0) * catmull_rom_weights(t.y),
        catmull_rom_weights(t.x),
    );
}

// 1 where the file had no data.
fn page_gaps(grid: texture_2d_array<f32>, rows: u32, position: PagePosition) -> f32 {
    let counts = table(rows + 1u);
    let layer = select(0u, u32(counts.x * counts.y) + position.page / 24u, counts.z > 0.0);
    let first = vec2i(floor(position.cells)) + 3;
    let bits = vec4u(vec4f(
        textureLoad(grid, first, layer, 0).x,
        textureLoad(grid, first + vec2i(1, 0), layer, 0).x,
        textureLoad(grid, first + vec2i(0, 1), layer, 0).x,
        textureLoad(grid, first + 1, layer, 0).x,
    ) * counts.z);
    let gaps = vec4f((bits >> vec4u(position.page % 24u)) & vec4u(1u));
    let t = position.cells - floor(position.cells);
    return lerp(lerp(gaps.x, gaps.y, t.x), lerp(gaps.z, gaps.w, t.x), t.y);
}
