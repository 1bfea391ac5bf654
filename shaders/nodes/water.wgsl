// The ground, the depth of the water, and the level of all the water.

fn water_at_level(p: vec2f, input: f32, level: f32, mask: f32, water_level: f32) -> vec3f {
    let own = select(-1e5, level, mask >= 0.5);
    return vec3f(input, max(own - input, 0.0), max(own, water_level));
}
