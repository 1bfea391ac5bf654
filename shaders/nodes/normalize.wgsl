// A field stretched to a range.

#import shared/common

// The table's row holds the input's lowest and highest value.
fn normalize_range(p: vec2f, range: u32, input: f32, low: f32, high: f32) -> f32 {
    let found = table(range);
    return bounded(lerp(low, high, select(0.0, share_between(found.x, found.y, input), found.y > found.x)));
}
