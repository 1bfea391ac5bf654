// A painted mask.

#import shared/strokes

// What one side of an outline adds to the number of times that it winds round p.
fn winding_of(ends: vec4f, p: vec2f) -> f32 {
    let direction = f32(ends.y <= p.y) - f32(ends.w <= p.y);
    let side = (ends.z - ends.x) * (p.y - ends.y) - (p.x - ends.x) * (ends.w - ends.y);
    return select(0.0, direction, direction * side > 0.0);
}

fn brush_mask(p: vec2f, strokes: u32, input: f32) -> f32 {
    var mask = input;
    var layer = strokes;
    for (var layers = 0u; layers < 2u; layers++) {
        let bin = bin_at(layer, p);
        var row = bin.first_row;
        while row < bin.end_row {
            let run = run_at(row);
            var weight = 0.0;
            var winding = 0.0;
            var means_row = 0u;
            for (row = run.first_row; row < run.end_row; row += 2u) {
                let capsule = capsule_at(row);
                let own = capsule_weight(run, capsule, line_reach(capsule.ends, p));
                means_row = select(means_row, capsule.means_row, own > weight);
                weight = max(weight, own);
                winding += winding_of(capsule.ends, p);
            }
            weight = select(weight, 1.0, run.is_filled && winding != 0.0);
            weight *= f32(run.stroke_number < bin.stroke_limit);
            var goal = f32(run.brush != Brush_Erase);
            if run.brush == Brush_Smooth && weight > 0.0 {
                goal = saturate(local_mean(layer + means_row, p));
            }
            mask = lerp(mask, goal, weight * run.strength);
        }
        layer = bin.next_layer;
    }
    return mask;
}
