// Strokes, read from the layers that crates/land/src/brush/layer.rs lays out. The brushes follow
// Giliam de Carpentier's Scape.
//
// A stroke's weight at a point is the greatest of its dabs' weights there, so a stroke has the
// brush's own cross-section however slowly it was drawn.

#import shared/common
#import shared/grid
#import Brush

// The runs of one layer whose strokes can reach a point.
struct StrokeBin {
    first_row: u32,
    end_row: u32,
    // Only the strokes numbered below this apply.
    stroke_limit: f32,
    next_layer: u32,
}

fn bin_at(layer: u32, p: vec2f) -> StrokeBin {
    let frame = table(layer);
    let counts = table(layer + 1u);
    let bin = floor((p - frame.xy) * frame.z);
    let inside = clamp(bin, vec2f(0.0), counts.xy - 1.0);
    let rows = select(
        vec2u(0u), layer + vec2u(table(layer + 2u + u32(inside.y * counts.x + inside.x)).xy),
        all(bin == inside),
    );
    return StrokeBin(rows.x, rows.y, counts.z, layer + u32(frame.w));
}

// One stroke's capsules in one bin.
struct StrokeRun {
    inner: f32,
    outer: f32,
    ramp: f32,
    strength: f32,
    brush: u32,
    is_soft: bool,
    is_filled: bool,
    // Counted from the layer's first row.
    stroke_row: u32,
    stroke_number: f32,
    first_row: u32,
    end_row: u32,
}

fn run_at(row: u32) -> StrokeRun {
    let tip = table(row);
    let more = table(row + 1u);
    let brush = u32(more.y);
    return StrokeRun(
        tip.x, tip.y, tip.z, tip.w, brush & 15u, (brush & 16u) != 0u, (brush & 32u) != 0u,
        u32(more.z), more.w, row + 2u, row + 2u + 2u * u32(more.x),
    );
}

struct StrokeCapsule {
    ends: vec4f,
    pressures: vec2f,
    // Metres along the stroke to the first end.
    along: f32,
    // Counted from the layer's first row.
    means_row: u32,
}

fn capsule_at(row: u32) -> StrokeCapsule {
    let more = table(row + 1u);
    return StrokeCapsule(table(row), more.xy, more.z, u32(more.w));
}

// `reach` is from `line_reach`.
fn capsule_weight(run: StrokeRun, capsule: StrokeCapsule, reach: vec2f) -> f32 {
    let away = reach.y;
    let ramped = (1.0 - power(away / run.outer, run.ramp))
        / max(1.0 - power(run.inner / run.outer, run.ramp), 1e-9);
    let falloff = select(select(saturate(ramped), 1.0, away <= run.inner), 0.0, away >= run.outer);
    return select(falloff, ease(falloff), run.is_soft)
        * lerp(capsule.pressures.x, capsule.pressures.y, reach.x);
}

// A patch is a row of its corner, samples per metre and width; then for each sample a row of it and
// the next three.
fn local_mean(means: u32, p: vec2f) -> f32 {
    let frame = table(means);
    let cells = max((p - frame.xy) * frame.z - 1.0, vec2f(0.0));
    let width = u32(frame.w);
    let first = means + 1u + u32(cells.y) * width + u32(cells.x);
    let around = mat4x4f(
        table(first), table(first + width), table(first + 2u * width), table(first + 3u * width),
    );
    return dot(around * catmull_rom_weights(fract(cells.y)), catmull_rom_weights(fract(cells.x)));
}
