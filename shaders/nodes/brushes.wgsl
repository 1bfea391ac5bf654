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

// One stroke's effect at a point.
struct Touch {
    weight: f32,
    // The row of the local means around the capsule that weighs most.
    means: u32,
    // Metres along the stroke and across it.
    frame: vec2f,
}

fn touch_of(tip: vec4f, first: u32, end: u32, p: vec2f) -> Touch {
    var touch = Touch(0.0, 0u, vec2f(0.0));
    var total = 1e-20;
    for (var row = first; row < end; row += 2u) {
        let ends = table(row);
        let more = table(row + 1u);
        let reach = capsule_reach(ends, p);
        let weight = brush_falloff(tip, reach.y) * lerp(more.x, more.y, reach.x);
        touch.means = select(touch.means, u32(more.w), weight > touch.weight);
        touch.weight = max(touch.weight, weight);
        // Averaging the capsules' frames keeps streaks unbroken round a bend.
        let span = distance(ends.xy, ends.zw);
        let forward = select(vec2f(1.0, 0.0), (ends.zw - ends.xy) / max(span, 1e-6), span > 1e-6);
        let nearness = saturate(1.0 - reach.y / tip.y);
        let share = nearness * nearness * nearness * (span / tip.y + 1e-3);
        touch.frame += share * vec2f(more.z + dot(p - ends.xy, forward), dot(p - ends.xy, vec2f(-forward.y, forward.x)));
        total += share;
    }
    return Touch(touch.weight * tip.w, touch.means, touch.frame / total);
}

// A patch is a row of its corner, samples per metre and width; then for each sample a row of it and the next three.
fn local_mean(means: u32, p: vec2f) -> f32 {
    let frame = table(means);
    let cells = max((p - frame.xy) * frame.z - 1.0, vec2f(0.0));
    let width = u32(frame.w);
    let first = means + 1u + u32(cells.y) * width + u32(cells.x);
    let around = mat4x4f(table(first), table(first + width), table(first + 2u * width), table(first + 3u * width));
    return dot(around * catmull_rom_weights(fract(cells.y)), catmull_rom_weights(fract(cells.x)));
}

// `pattern` counts through Fbm, Billow, Ridge, Iq, Swiss and Jordan.
fn brush_pattern(pattern: u32, p: vec2f, scale: f32, seed: u32) -> f32 {
    let f = Fractal(scale, 1.0, 7u, 0.5, 1.92, 0.0, false, 0u, seed);
    if pattern == 3u {
        return iq(p, f);
    } else if pattern == 4u {
        return swiss(p, f, 0.15);
    } else if pattern == 5u {
        return jordan(p, f, 0.8, 0.4, 0.35, 1.0, 0.8, 1.0);
    }
    let sums = fractal_sums(p, f);
    return select(select(sums.x, sums.y, pattern == 1u), sums.w - sums.y, pattern == 2u);
}

// The height that a stroke leaves at full weight. `stroke` is its height, pattern, scale and level.
fn brush_target(brush: u32, stroke: vec4f, touch: Touch, layer: u32, p: vec2f, height: f32, field: f32, seed: u32) -> f32 {
    const PUSH = 3u;
    const NOISE = 4u;
    const DIRECTIONAL_NOISE = 5u;
    const SMOOTH = 6u;
    const CONTRAST = 7u;
    const LEVEL = 8u;
    const FIELD = 6.0;
    const STRETCH = vec2f(0.25, 2.0);
    if brush == NOISE || brush == DIRECTIONAL_NOISE {
        let pattern = brush_pattern(u32(stroke.y), select(touch.frame * STRETCH, p, brush == NOISE), stroke.z, seed);
        return height + select(stroke.x * pattern, field, stroke.y == FIELD);
    } else if brush == SMOOTH || brush == CONTRAST {
        let mean = local_mean(layer + touch.means, p);
        return select(bounded(2.0 * height - mean), mean, brush == SMOOTH);
    }
    return select(height + select(stroke.x, -stroke.x, brush == PUSH), stroke.w, brush == LEVEL);
}

fn sculpt(p: vec2f, strokes: u32, input: f32, field: f32, seed: u32) -> f32 {
    var height = input;
    var layer = strokes;
    for (var layers = 0u; layers < 2u; layers++) {
        let rows = bin_rows(layer, p);
        let applying = table(layer + 1u).z;
        var row = rows.x;
        while row < rows.y {
            let run = table(row + 1u);
            let end = row + 2u + 2u * u32(run.x);
            let touch = touch_of(table(row), row + 2u, end, p);
            if touch.weight > 0.0 && run.w < applying {
                height = lerp(height, brush_target(u32(run.y), table(layer + u32(run.z)), touch, layer, p, height, field, seed), touch.weight);
            }
            row = end;
        }
        layer += u32(table(layer).w);
    }
    return height;
}

// A path's table is a row of its spans and the pieces in each. Then each span has a row of the
// circle round it, and a row of x, y, height and share of the way for each end of a piece.
fn along_path(p: vec2f, path: u32, width: f32, falloff: f32) -> vec4f {
    let counts = vec2u(table(path).xy);
    var nearest = 1e7;
    for (var span = 0u; span < counts.x; span++) {
        let circle = table(path + 1u + span * (counts.y + 2u));
        nearest = min(nearest, distance(p, circle.xy) + circle.z);
    }
    // The first round finds the distance. The second averages all that is nearly as near, so that
    // the height has no cliff on the inside of a bend.
    var sums = vec3f(0.0, 0.0, 1e-20);
    for (var turn = 0u; turn < 2u; turn++) {
        let slack = f32(turn) * (0.3 * nearest + 1e-6 * world_size().x);
        for (var span = 0u; span < counts.x; span++) {
            let first = path + 1u + span * (counts.y + 2u);
            let circle = table(first);
            let pieces = select(0u, counts.y, distance(p, circle.xy) - circle.z <= nearest + slack);
            for (var piece = 1u; piece <= pieces; piece++) {
                let a = table(first + piece);
                let b = table(first + piece + 1u);
                let reach = capsule_reach(vec4f(a.xy, b.xy), p);
                nearest = min(nearest, reach.y);
                let closeness = f32(turn) * saturate(1.0 - (reach.y - nearest) / max(slack, 1e-9));
                sums += closeness * closeness * vec3f(mix(a.zw, b.zw, reach.x), 1.0);
            }
        }
    }
    return vec4f(outline(nearest - 0.5 * width, falloff).x * f32(counts.x > 0u), nearest, sums.xy / sums.z);
}
