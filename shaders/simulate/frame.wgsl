// What every simulation shares. A pass reads `state` and `constants`, and writes `next_state`.

struct Step {
    // Metres between cells.
    cell: vec2f,
    number: u32,
    first_row: u32,
}

@group(0) @binding(0) var<uniform> this_step: Step;
@group(0) @binding(1) var state: texture_2d<f32>;
@group(0) @binding(2) var constants: texture_2d<f32>;
@group(0) @binding(3) var next_state: texture_storage_2d<rgba32float, write>;

fn cell_of(id: vec3u) -> vec2i {
    return vec2i(id.xy + vec2u(0u, this_step.first_row));
}

fn is_inside(at: vec2i) -> bool {
    return all(bitcast<vec2u>(at) < textureDimensions(state));
}

fn state_at(at: vec2i) -> vec4f {
    return textureLoad(state, clamp(at, vec2i(0), vec2i(textureDimensions(state)) - 1), 0);
}

fn metres(offset: vec2i) -> f32 {
    return length(vec2f(offset) * this_step.cell);
}

fn store(at: vec2i, value: vec4f) {
    if is_inside(at) {
        textureStore(next_state, at, value);
    }
}
