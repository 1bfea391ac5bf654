// Fine erosion and deposition, after Schott et al., "Terrain Amplification using Multi-scale
// Erosion" (2024).
//
// The state is height, water (in cells drained), sediment (in metres over one cell), and the sum of
// the cell's outflow weights. The constants are cutting rate, settling rate, rain and base level.

// Water divides among lower neighbours by this weight.
fn outflow(slope: f32) -> f32 {
    let downhill = clamp(slope, 0.0, 1e3);
    return downhill * sqrt(downhill);
}

fn outflow_pair(at: vec2i, height: f32, offset: vec2i) -> f32 {
    return outflow((height - state_at(at + offset).x) / metres(offset))
        + outflow((height - state_at(at - offset).x) / metres(offset));
}

@compute @workgroup_size(32, 8)
fn weigh(@builtin(global_invocation_id) id: vec3u) {
    let at = cell_of(id);
    let here = state_at(at);
    let total = outflow_pair(at, here.x, vec2i(1, 0)) + outflow_pair(at, here.x, vec2i(0, 1))
        + outflow_pair(at, here.x, vec2i(1, 1)) + outflow_pair(at, here.x, vec2i(1, -1));
    store(at, vec4f(here.xyz, total));
}

struct Around {
    // Water and sediment that arrive.
    inflow: vec2f,
    steepest: f32,
    lowest: f32,
    // The mean height of the cells that water arrives from, times that water.
    source: f32,
}

fn meet(before: Around, at: vec2i, height: f32, offset: vec2i) -> Around {
    let there = state_at(at + offset);
    let slope = (there.x - height) / metres(offset);
    let arriving =
        there.yz * min(outflow(slope) / max(there.w, 1e-20), 1.0) * f32(is_inside(at + offset));
    return Around(
        before.inflow + arriving, max(before.steepest, -slope), min(before.lowest, there.x),
        before.source + arriving.x * (there.x - height),
    );
}

fn meet_pair(before: Around, at: vec2i, height: f32, offset: vec2i) -> Around {
    return meet(meet(before, at, height, offset), at, height, -offset);
}

@compute @workgroup_size(32, 8)
fn wash(@builtin(global_invocation_id) id: vec3u) {
    let at = cell_of(id);
    let height = state_at(at).x;
    let rates = textureLoad(constants, min(at, vec2i(textureDimensions(constants)) - 1), 0);
    var around = Around(vec2f(0.0), 0.0, height, 0.0);
    around = meet_pair(around, at, height, vec2i(1, 0));
    around = meet_pair(around, at, height, vec2i(0, 1));
    around = meet_pair(around, at, height, vec2i(1, 1));
    around = meet_pair(around, at, height, vec2i(1, -1));

    let water = rates.z + around.inflow.x;
    let fall = min(around.steepest, 1.5) * this_step.cell.x;
    // The trunk rivers are already graded, so past a gully's size more water cuts no faster.
    let cutting = rates.x * fall * pow(min(water, 60.0) + 1e-6, 0.75);
    let cut = clamp(cutting, 0.0, max(0.5 * (height - max(around.lowest, rates.w)), 0.0));
    let load = around.inflow.y + cut;
    let capacity =
        5.0 * rates.x * fall * min(around.steepest, 1.5) * water * sqrt(min(water, 60.0));
    // Sediment never builds up to the level that its water comes from, so it dams nothing.
    let settled =
        min(rates.y * max(load - capacity, 0.0), 0.25 * around.source / max(around.inflow.x, 1e-6));
    store(at, vec4f(height - cut + settled, water, load - settled, 0.0));
}
