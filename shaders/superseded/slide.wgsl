// Loose material slides wherever the ground is steeper than it can rest.
//
// The state is height, loose depth, resting slope and rate. Two cells compute the very same
// exchange with each other, so mass is conserved.

// What `here` gains from the cell at `offset`.
fn exchange(at: vec2i, here: vec4f, offset: vec2i) -> f32 {
    // With eight neighbours, more than this could overshoot.
    const FRACTION = 0.11;
    let there = state_at(at + offset);
    let drop = there.x - here.x;
    let excess = max(abs(drop) - 0.5 * (here.z + there.z) * metres(offset), 0.0);
    let available = select(here.y, there.y, drop > 0.0);
    return sign(drop) * FRACTION * min(excess * min(here.w, there.w), available)
        * f32(is_inside(at + offset));
}

fn both_ways(at: vec2i, here: vec4f, offset: vec2i) -> f32 {
    let turned = vec2i(-offset.y, offset.x);
    return exchange(at, here, offset) + exchange(at, here, -offset) + exchange(at, here, turned)
        + exchange(at, here, -turned);
}

@compute @workgroup_size(32, 8)
fn slide(@builtin(global_invocation_id) id: vec3u) {
    let at = cell_of(id);
    let here = state_at(at);
    // Every second step uses the knight's moves, so that heaps come out round rather than
    // octagonal.
    let far = this_step.number % 2u == 0u;
    let gain = both_ways(at, here, select(vec2i(1, 0), vec2i(2, 1), far))
        + both_ways(at, here, select(vec2i(1, 1), vec2i(1, 2), far));
    store(at, here + vec4f(gain, gain, 0.0, 0.0));
}
