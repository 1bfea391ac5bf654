// Reading the height textures. An `area` is the first sample's position and the distance to the
// last.

// Float textures of 32 bits cannot be filtered on every adapter.
fn bilinear(heights: texture_2d<f32>, area: vec4f, p: vec2f) -> vec2f {
    let last = vec2f(textureDimensions(heights) - 1u);
    let cells = saturate((p - area.xy) / area.zw) * last;
    let first = vec2i(min(floor(cells), last - 1.0));
    let t = cells - vec2f(first);
    let north = mix(
        textureLoad(heights, first, 0).xy, textureLoad(heights, first + vec2i(1, 0), 0).xy, t.x,
    );
    let south = mix(
        textureLoad(heights, first + vec2i(0, 1), 0).xy, textureLoad(heights, first + 1, 0).xy, t.x,
    );
    return mix(north, south, t.y);
}

fn nearest(heights: texture_2d<f32>, area: vec4f, p: vec2f) -> vec2f {
    return textureLoad(
        heights,
        vec2i(saturate((p - area.xy) / area.zw) * vec2f(textureDimensions(heights) - 1u) + 0.5), 0,
    ).xy;
}

fn covers(area: vec4f, p: vec2f) -> bool {
    return all(p >= area.xy) && all(p <= area.xy + area.zw);
}
