// A field stretched to a range.

#import shared/common

struct FoundRange {
    lowest: f32,
    highest: f32,
    // How far past it the result may go, as a fraction of it.
    overshoot: f32,
}

fn normalize_range(p: vec2f, row: u32, input: f32, low: f32, high: f32) -> f32 {
    let numbers = table(row);
    let found = FoundRange(numbers.x, numbers.y, numbers.z);
    let fraction = select(
        0.0, share_between(found.lowest, found.highest, input), found.highest > found.lowest,
    );
    // The range is that of the map. Beyond it, the field goes on as it will.
    let is_on_the_map = all(abs(p - 0.5 * world_size()) <= 0.5 * world_size());
    return bounded(
        lerp(
            low, high,
            select(
                fraction, clamp(fraction, -found.overshoot, 1.0 + found.overshoot), is_on_the_map,
            ),
        ),
    );
}
