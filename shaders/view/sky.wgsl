// What lies behind the terrain: the sky, and any open sea.

struct Backdrop {
    @builtin(position) clip: vec4f,
    @location(0) screen: vec2f,
}

@vertex
fn backdrop_vertex(@builtin(vertex_index) index: u32) -> Backdrop {
    let screen = 4.0 * vec2f(f32(index & 1u), f32(index >> 1u)) - 1.0;
    return Backdrop(vec4f(screen, 0.0, 1.0), screen);
}

// With the sun's glow, and fair-weather clouds.
fn open_air(ray: vec3f) -> vec3f {
    let toward_sun = saturate(dot(ray, view.sun.xyz));
    var radiance = sky(ray.y)
        + SUNLIGHT
            * (
                0.05 * pow(toward_sun, 8.0) + 0.25 * pow(toward_sun, 300.0)
                    + 3.0 * smoothstep(0.9998, 0.9999, toward_sun)
            );
    if IS_FINISHED {
        let q = 0.11 * ray.xz / (max(ray.y, 0.0) + 0.14);
        let wisps = textureSample(grain_maps, tiling_sampler, 3.7 * q, GRASS).w;
        let thickness = textureSample(grain_maps, tiling_sampler, q, SAND).w + 0.3 * wisps - 0.7;
        let sunward = textureSample(grain_maps, tiling_sampler, q + 0.014 * view.sun.xz, SAND).w
            + 0.3 * wisps - 0.7;
        let cloud = mix(vec3f(1.35, 1.32, 1.28), vec3f(0.62, 0.68, 0.8), saturate(4.0 * sunward));
        radiance =
            mix(radiance, cloud, smoothstep(0.0, 0.13, thickness) * smoothstep(0.0, 0.2, ray.y));
    }
    return radiance;
}

@fragment
fn backdrop_fragment(backdrop: Backdrop) -> @location(0) vec4f {
    let ray = normalize(
        view.forward.xyz + backdrop.screen.x * view.right.xyz + backdrop.screen.y * view.up.xyz,
    );
    let air = open_air(ray);
    let position =
        view.eye.xyz + ray * clamp((view.sea_level - view.eye.y) / min(ray.y, -1e-4), 0.0, 1e8);
    let sea = hazed(water(vec3f(0.0), 1e9, vec2f(0.0), position, 1.0, backdrop.clip.xy), position);
    if view.is_map != 0u {
        return vec4f(0.075, 0.08, 0.09, 1.0);
    } else if view.is_ocean != 0u {
        return developed(select(air, sea, ray.y < 0.0));
    } else if view.is_on_foot != 0u {
        return developed(
            select(air, mix(vec3f(0.3, 0.39, 0.48), HAZE, exp(9.0 * ray.y)), ray.y < 0.0),
        );
    }
    // With no ground to meet it, the horizon is kept in view behind the terrain however far down we
    // look.
    let rise = ray.y - view.forward.y + 0.02;
    return developed(
        select(sky(1.3 * rise), mix(vec3f(0.17, 0.21, 0.28), HAZE, exp(5.0 * rise)), rise < 0.0),
    );
}
