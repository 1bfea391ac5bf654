// Strokes, read from the layers that src/brush/layer.rs lays out. The brushes follow Giliam de
// Carpentier's Scape.
//
// A stroke's weight at a point is the greatest of its dabs' weights there, so a stroke has the
// brush's own cross-section however slowly it was drawn.

// The rows of the runs whose strokes can reach p: the first, and the one after the last.
fn bin_rows(layer: u32, p: vec2f) -> vec2u {
    let frame = table(layer);
    let bins = table(layer + 1u).xy;
    let bin = floor((p - frame.xy) * frame.z);
    let inside = clamp(bin, vec2f(0.0), bins - 1.0);
    let rows = table(layer + 2u + u32(inside.y * bins.x + inside.x)).xy;
    return select(vec2u(0u), layer + vec2u(rows), all(bin == inside));
}

// The brush's weight at a distance. `tip` is inner radius, outer radius, ramp and strength.
fn brush_falloff(tip: vec4f, distance: f32) -> f32 {
    let ramped = (1.0 - power(distance / tip.y, tip.z)) / max(1.0 - power(tip.x / tip.y, tip.z), 1e-9);
    return select(select(saturate(ramped), 1.0, distance <= tip.x), 0.0, distance >= tip.y);
}

// Where p lies along a capsule's axis, from 0 to 1, and how far from it.
fn capsule_reach(ends: vec4f, p: vec2f) -> vec2f {
    let axis = ends.zw - ends.xy;
    let along = saturate(dot(p - ends.xy, axis) / max(dot(axis, axis), 1e-12));
    return vec2f(along, length(p - ends.xy - along * axis));
}

fn brush_mask(p: vec2f, strokes: u32, input: f32) -> f32 {
    const ERASE = 1.0;
    var mask = input;
    var layer = strokes;
    for (var layers = 0u; layers < 2u; layers++) {
        let rows = bin_rows(layer, p);
        var row = rows.x;
        while row < rows.y {
            let tip = table(row);
            let run = table(row + 1u).xy;
            let end = row + 2u + 2u * u32(run.x);
            var weight = 0.0;
            for (row += 2u; row < end; row += 2u) {
                let reach = capsule_reach(table(row), p);
                let pressures = table(row + 1u).xy;
                weight = max(weight, brush_falloff(tip, reach.y) * lerp(pressures.x, pressures.y, reach.x));
            }
            mask = lerp(mask, f32(run.y != ERASE), weight * tip.w);
        }
        layer += u32(table(layer).w);
    }
    return mask;
}
