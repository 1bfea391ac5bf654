// One dispatch: a rectangle of a map's samples, or a list of positions.
struct Tile {
    // Whole-map index of the first sample. Positions never depend on the tile itself.
    first: vec2i,
    size: vec2u,
    // Index of the map's last sample.
    last: vec2f,
    // Where the first sample goes in `output`, and the distance between rows and between channels.
    offset: u32,
    row_stride: u32,
    channel_stride: u32,
    // If not zero, the positions are listed in `output`, as x and y, from here on.
    listed: u32,
}

@group(0) @binding(0) var<uniform> tile: Tile;
@group(0) @binding(1) var<uniform> values: Values;
@group(0) @binding(2) var<storage, read> table_rows: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> output: array<f32>;

fn world_size() -> vec2f {
    return vec2f(values.world_width, values.world_length);
}

fn table(row: u32) -> vec4f {
    return table_rows[row];
}

fn sample_position(index: vec2u, slot: u32) -> vec2f {
    if tile.listed != 0u {
        return vec2f(output[tile.listed + 2u * slot], output[tile.listed + 2u * slot + 1u]);
    }
    // Dividing first gives a sample that two sizes of map share the very same position in both.
    return vec2f(tile.first + vec2i(index)) / tile.last * world_size();
}

@compute @workgroup_size(32, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let inside = min(id.xy, tile.size - 1u);
    let slot = tile.offset + inside.y * tile.row_stride + inside.x;
    let p = sample_position(inside, slot);
    let result = terrain(p);
    if all(id.xy == inside) {
        store(slot, result);
    }
}
