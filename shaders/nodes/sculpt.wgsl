// Ground shaped by hand.

#import shared/fractals
#import shared/strokes
#import Pattern

// One stroke's effect at a point.
struct Touch {
    weight: f32,
    // The local means around the capsule that weighs most.
    means_row: u32,
    // Metres along the stroke and across it.
    frame: vec2f,
}

fn touch_of(run: StrokeRun, p: vec2f) -> Touch {
    var touch = Touch(0.0, 0u, vec2f(0.0));
    var total = 1e-20;
    for (var row = run.first_row; row < run.end_row; row += 2u) {
        let capsule = capsule_at(row);
        let ends = capsule.ends;
        let reach = line_reach(ends, p);
        let weight = capsule_weight(run, capsule, reach);
        touch.means_row = select(touch.means_row, capsule.means_row, weight > touch.weight);
        touch.weight = max(touch.weight, weight);
        // Averaging the capsules' frames keeps streaks unbroken round a bend.
        let span = distance(ends.xy, ends.zw);
        let forward = select(vec2f(1.0, 0.0), (ends.zw - ends.xy) / max(span, 1e-6), span > 1e-6);
        let nearness = saturate(1.0 - reach.y / run.outer);
        let fraction = nearness * nearness * nearness * (span / run.outer + 1e-3);
        touch.frame += fraction
            * vec2f(
                capsule.along + dot(p - ends.xy, forward),
                dot(p - ends.xy, vec2f(-forward.y, forward.x)),
            );
        total += fraction;
    }
    return Touch(touch.weight * run.strength, touch.means_row, touch.frame / total);
}

struct Stroke {
    height: f32,
    pattern: u32,
    scale: f32,
    // The ground's height where it began.
    level: f32,
}

fn stroke_at(row: u32) -> Stroke {
    let numbers = table(row);
    return Stroke(numbers.x, u32(numbers.y), numbers.z, numbers.w);
}

fn brush_pattern(pattern: u32, p: vec2f, scale: f32, seed: u32) -> f32 {
    let f = Fractal(scale, 1.0, 7u, 0.5, 1.92, 0.0, false, Basis_Perlin, seed);
    if pattern == Pattern_Iq {
        return iq(p, f);
    } else if pattern == Pattern_Swiss {
        return swiss(p, f, 0.15);
    } else if pattern == Pattern_Jordan {
        return jordan(p, f, 0.8, 0.4, 0.35, 1.0, 0.8, 1.0);
    }
    let sums = fractal_sums(p, f);
    return select(
        select(sums.x, sums.y, pattern == Pattern_Billow), sums.w - sums.y,
        pattern == Pattern_Ridge,
    );
}

// What a noise stroke adds at full weight.
fn noise_of(brush: u32, stroke: Stroke, touch: Touch, p: vec2f, field: f32, seed: u32) -> f32 {
    const STRETCH = vec2f(0.25, 2.0);
    let pattern = brush_pattern(
        stroke.pattern, select(touch.frame * STRETCH, p, brush == Brush_Noise), stroke.scale, seed,
    );
    return select(stroke.height * pattern, field, stroke.pattern == Pattern_Field);
}

// The height that any other stroke leaves at full weight.
fn brush_target(brush: u32, stroke: Stroke, means: u32, p: vec2f, height: f32) -> f32 {
    if brush == Brush_Smooth || brush == Brush_Contrast {
        let mean = local_mean(means, p);
        return select(bounded(2.0 * height - mean), mean, brush == Brush_Smooth);
    }
    return select(
        height + select(stroke.height, -stroke.height, brush == Brush_Push), stroke.level,
        brush == Brush_Level,
    );
}

fn sculpt(p: vec2f, strokes: u32, input: f32, field: f32, seed: u32) -> f32 {
    var height = input;
    var layer = strokes;
    for (var layers = 0u; layers < 2u; layers++) {
        let bin = bin_at(layer, p);
        var row = bin.first_row;
        while row < bin.end_row {
            // The inner loop stops at each noise stroke. A software adapter runs both sides of a
            // branch, so with one loop every stroke would pay for the noise, in time and in loop
            // rounds.
            var run: StrokeRun;
            var touch: Touch;
            var is_noise = false;
            while row < bin.end_row && !is_noise {
                run = run_at(row);
                touch = touch_of(run, p);
                touch.weight *= f32(run.stroke_number < bin.stroke_limit);
                is_noise = run.brush == Brush_Noise || run.brush == Brush_DirectionalNoise;
                if touch.weight > 0.0 && !is_noise {
                    let stroke = stroke_at(layer + run.stroke_row);
                    height = lerp(
                        height, brush_target(run.brush, stroke, layer + touch.means_row, p, height),
                        touch.weight,
                    );
                }
                row = run.end_row;
            }
            if touch.weight > 0.0 && is_noise {
                let stroke = stroke_at(layer + run.stroke_row);
                height = lerp(
                    height, height + noise_of(run.brush, stroke, touch, p, field, seed),
                    touch.weight,
                );
            }
        }
        layer = bin.next_layer;
    }
    return height;
}
