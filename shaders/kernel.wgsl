#import shared/common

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
    // Where in `output` the last channel ends. After it come the listed positions, as x and y, or
    // an earlier kernel's channels.
    listed: u32,
    // Always 2, but no compiler can know that.
    trial_rounds: u32,
    // The bits that stand in for a result that was cut short.
    cut_short_mark: u32,
}

@group(0) @binding(0) var<uniform> tile: Tile;
// Not a uniform: if a branch hangs on uniforms alone, Mesa's software adapter builds the whole
// shader afresh for every dispatch, and keeps each copy.
@group(0) @binding(1) var<storage, read> values: Values;
@group(0) @binding(2) var<storage, read> table_rows: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> output: array<f32>;

var<private> own_slot: u32;

fn given(channel: u32) -> f32 {
    return output[tile.listed + channel * tile.channel_stride + own_slot];
}

fn table(row: u32) -> vec4f {
    return table_rows[row];
}

// Invocations past the tile's edge repeat its last sample and store nothing.
fn index_in_tile(id: vec3u) -> vec2u {
    return min(id.xy, tile.size - 1u);
}

fn slot_of(index: vec2u) -> u32 {
    return tile.offset + index.y * tile.row_stride + index.x;
}

// Mesa's software adapter allows a shader 65,535 rounds of all its loops together, and then leaves
// each loop after one round without a word. A loop that comes after all the others shows whether
// that happened. `id.z` is always 0, and keeps the count from hanging on a uniform alone.
fn was_cut_short(id: vec3u) -> bool {
    let wanted = tile.trial_rounds + id.z;
    var rounds = 0u;
    while rounds < wanted {
        rounds++;
    }
    return rounds != wanted;
}

@compute @workgroup_size(32, 8)
fn at_samples(@builtin(global_invocation_id) id: vec3u) {
    let index = index_in_tile(id);
    own_slot = slot_of(index);
    // Dividing first gives a sample that two sizes of map share the very same position in both.
    let result = terrain(divide_each(vec2f(tile.first + vec2i(index)), tile.last) * world_size());
    let is_cut_short = was_cut_short(id);
    if all(id.xy == index) {
        store(slot_of(index), result, is_cut_short);
    }
}

// An entry of its own, since a software adapter would pay for these reads even on a branch not
// taken.
@compute @workgroup_size(32, 8)
fn at_positions(@builtin(global_invocation_id) id: vec3u) {
    let index = index_in_tile(id);
    let position = tile.listed + 2u * slot_of(index);
    let result = terrain(vec2f(output[position], output[position + 1u]));
    let is_cut_short = was_cut_short(id);
    if all(id.xy == index) {
        store(slot_of(index), result, is_cut_short);
    }
}
