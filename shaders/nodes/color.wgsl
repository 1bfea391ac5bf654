// Colours are sRGB, with each channel from 0 to 1.

// Each row of `stops` is a position and a colour.
fn color_gradient(p: vec2f, input: f32, stops: u32, low: f32, high: f32) -> vec3f {
    let x = share_between(low, high, input);
    let row = list_span(stops, x);
    let a = table(row);
    let b = table(min(row + 1u, stops + u32(table(stops).x)));
    return mix(a.yzw, b.yzw, saturate(share_between(a.x, b.x, x)));
}

fn color_blend(p: vec2f, a: vec3f, b: vec3f, mask: f32, mode: u32) -> vec3f {
    let combined = select(select(b, a * b, mode == 1u), a + b - a * b, mode == 2u);
    return mix(a, combined, mask);
}
