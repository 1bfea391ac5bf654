// A painted mask.

#import shared/strokes

fn brush_mask(p: vec2f, strokes: u32, input: f32) -> f32 {
    var mask = input;
    var layer = strokes;
    for (var layers = 0u; layers < 2u; layers++) {
        let bin = bin_at(layer, p);
        var row = bin.first_row;
        while row < bin.end_row {
            let run = run_at(row);
            var weight = 0.0;
            for (row = run.first_row; row < run.end_row; row += 2u) {
                let capsule = capsule_at(row);
                weight = max(weight, capsule_weight(run, capsule, line_reach(capsule.ends, p)));
            }
            mask = lerp(mask, f32(run.brush != Brush_Erase), weight * run.strength);
        }
        layer = bin.next_layer;
    }
    return mask;
}
