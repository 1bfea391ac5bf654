// Finding a node's pages in the atlas, through the page table that
// crates/runtime/src/paging/page_table.rs lays out.

#import shared/grid

// The first page that this sample needed and did not find, or 0. The sample is then wrong, and is
// run again. Later misses do not count, since a wrong number may have led to them.
var<private> first_miss: u32;

// Two pages may share a slot. The next run then finds the one that lost.
fn record_miss() {
    if first_miss != 0u {
        let slot = ((first_miss * 0x9E3779B9u) >> 16u) % arrayLength(&misses);
        atomicStore(&misses[slot], first_miss);
    }
}

struct Page {
    is_present: bool,
    // Its first row in the atlas.
    start: u32,
    // Metres.
    cell: f32,
    // The position that was asked for, mirrored onto the land if it is beyond.
    position: vec2f,
}

// `node` is the node's place among those of the kernel that have pages.
fn page_at(node: u32, p: vec2f) -> Page {
    // The side of a cell, the margin, and the first cell.
    let level = page_table[4u * node];
    // The side of a tile, and their count.
    let tiles = page_table[4u * node + 1u];
    // The first tile of the rectangle that has entries, and its size.
    let listed = page_table[4u * node + 2u];

    let span = world_size() + 2.0 * level.y;
    let folded = span - abs(fract((p + level.y) / (2.0 * span)) * 2.0 - 1.0) * span - level.y;
    let position = select(folded, p, abs(p - 0.5 * world_size()) <= 0.5 * span);

    // Half a cell is far more than a quotient can be off by.
    let cell = floor(position / level.x) - level.zw + 0.5;
    let tile = min(vec2u(max(cell / tiles.xy, vec2f(0.0))), vec2u(tiles.zw) - 1u);
    let within = vec2f(tile) - listed.xy;
    let is_listed = all(within >= vec2f(0.0)) && all(within < listed.zw);
    let first_entry = u32(page_table[4u * node + 3u].x);
    let index = select(0u, u32(within.y * listed.z + within.x), is_listed);
    let entry = page_table[first_entry + index];
    let is_present = is_listed && entry.y > 0.0;
    if !is_present && first_miss == 0u {
        first_miss = ((node + 1u) << 20u) | (tile.y << 10u) | tile.x;
    }
    return Page(is_present, u32(entry.x), level.x, position);
}

fn page_row(page: Page, row: u32) -> vec4f {
    return atlas_rows[page.start + row];
}

// As `grid_hold`.
fn pages_hold(node: u32, p: vec2f, strayed: f32, rim: f32) -> f32 {
    return hold_within(0.5 * world_size() + page_table[4u * node].y, p, strayed, rim);
}
