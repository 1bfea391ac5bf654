// An imported heightmap, over the whole world or as a stamp.

#import shared/pages
#import Sampling
#import StampMode

fn imported_raster(
    p: vec2f, grid: texture_2d_array<f32>, rows: u32, low: f32, high: f32, sampling: u32,
) -> vec2f {
    let own = page_position(rows, p / world_size());
    let cells = select(own.cells, floor(own.cells + 0.5), sampling == Sampling_Nearest);
    let position = PagePosition(own.page, cells);
    return vec2f(lerp(low, high, page_value(grid, position)), page_gaps(grid, rows, position));
}

fn imported_dem(p: vec2f, grid: texture_2d_array<f32>, rows: u32, low: f32, high: f32) -> vec2f {
    return imported_raster(p, grid, rows, low, high, Sampling_Smooth);
}

fn stamped(
    p: vec2f, grid: texture_2d_array<f32>, rows: u32,
    input: f32, x: f32, y: f32, width: f32, turn: vec2f, height: f32, mode: u32, base: f32,
    edge: f32, roundness: f32, mask: f32,
) -> vec2f {
    let last = table(rows).xy;
    let range = table(rows + 2u).xy;
    // From -1 to 1 over the stamp.
    let own = clamp(
        turned_back(p - 0.5 * world_size() - vec2f(x, y), turn) / (0.5 * width * last / last.x),
        vec2f(-2.0), vec2f(2.0),
    );
    let position = page_position(rows, 0.5 * own + 0.5);
        let above = height * (page_value(grid, position) - range.x) / max(range.y - range.x, 1e-20);
    // In a flat file that would only magnify rounding.
    let rise = select(0.0, above, range.y > range.x);
    let rim = max(edge, 1e-6);
    let square = ease((1.0 - abs(own.x)) / rim) * ease((1.0 - abs(own.y)) / rim);
    let fraction = mask * lerp(square, ease((1.0 - length(own)) / rim), roundness)
        * (1.0 - page_gaps(grid, rows, position));
    let top = select(
        select(base + rise, max(input, base + rise), mode == StampMode_Max), input + rise,
        mode == StampMode_Add,
    );
    return vec2f(lerp(input, top, fraction), fraction);
}
