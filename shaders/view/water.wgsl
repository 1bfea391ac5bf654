// Water: its ripples, what it reflects, and what shows through it.

const DEEP_WATER = vec3f(0.006, 0.034, 0.058);

// `bed` is the light from the ground below; it fades with depth, the red first.
// `fall` is the slope of its surface, east and south.
fn water(bed: vec3f, depth: f32, fall: vec2f, position: vec3f, sunlit: f32, pixel: vec2f) -> vec3f {
    let eye = toward_eye(position);
    var normal = vec3f(0.0, 1.0, 0.0);
    var foam = 0.0;
    if IS_FINISHED {
        let broad = textureSample(grain_maps, tiling_sampler, position.xz / 170.0, RIPPLES);
        let fine =
            textureSample(grain_maps, tiling_sampler, position.xz / vec2f(13.0, 9.0), RIPPLES);
        // Gusts roughen some of it, and leave the rest calm.
        let tilt = (0.035 + 0.14 * smoothstep(0.45, 0.75, broad.w)) * (2.0 * fine.xy - 1.0)
            + 0.012 * (2.0 * broad.xy - 1.0);
        normal = normalize(vec3f(-tilt.x - fall.x, 1.0, -tilt.y - fall.y));
        foam = smoothstep(0.45, 0.75, fine.w + 0.3 * smoothstep(0.0, 0.8, length(fall)) - 0.2)
            * smoothstep(0.06, 0.3, length(fall));
    }
    let ray = reflect(-eye, normal);
    var mirrored = sky(abs(ray.y));
    if IS_FINISHED {
        // Only downward, and past the reflection's coarser shore: above that, it holds nothing but
        // sky.
        let uv = (pixel + vec2f(0.0, 4.0)) / view.pixels
            + vec2f(
                0.12 * dot(normal, view.right.xyz) * saturate(0.3 * depth),
                0.6 * abs(dot(normal.xz, eye.xz)),
            );
        let seen = textureSampleLevel(reflection, smooth_sampler, uv, 0.0).rgb;
        let is_level = saturate(
            1.5
                - abs(position.y - view.mirror_level)
                    / (0.5 + 0.2 * abs(view.eye.y - view.mirror_level)),
        );
        mirrored = mix(mirrored, 0.95 * seen * seen, is_level);
    }

    let clarity = select(
        max(0.009 * relief_in_view(position), 0.3), 2.4 * (0.4 + 0.6 * eye.y),
        view.is_on_foot != 0u,
    );
    let body = DEEP_WATER * (0.9 + 1.1 * sunlit);
    let through =
        mix(body, bed * vec3f(0.5, 0.7, 0.72), exp(-depth / clarity * vec3f(2.6, 0.95, 0.7)));
    let fresnel = 0.03 + 0.85 * pow(1.0 - saturate(dot(eye, normal)), 5.0);
    let glint = pow(saturate(dot(normalize(eye + view.sun.xyz), normal)), 500.0) * sunlit * 0.3;
    return mix(
        mix(through, mirrored, fresnel), 0.55 * (SUNLIGHT * view.sun.y * sunlit + SKYLIGHT),
        0.85 * foam,
    ) + glint * SUNLIGHT;
}
