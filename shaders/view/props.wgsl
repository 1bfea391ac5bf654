// Trees, rocks and bridges, and the blades of grass around an eye.

struct Corner {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) color: vec3f,
    @location(3) leafiness: f32,
}

struct Instance {
    // East, south and up.
    @location(4) position: vec3f,
    @location(5) angle_and_scale: vec2f,
}

struct Thing {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    // With its leafiness.
    @location(2) color: vec4f,
    @location(3) light: vec2f,
}

fn turned(v: vec3f, degrees: f32) -> vec3f {
    let turn = vec2f(cos(radians(degrees)), sin(radians(degrees)));
    return vec3f(turn.x * v.x - turn.y * v.z, v.y, turn.y * v.x + turn.x * v.z);
}

fn placed(corner: Corner, instance: Instance) -> vec3f {
    let slimness =
        1.0 + corner.leafiness * (0.36 * fract(7.31 * instance.angle_and_scale.x) - 0.18);
    return instance.position.xzy
        + instance.angle_and_scale.y
            * turned(corner.position * vec3f(slimness, 1.0, slimness), instance.angle_and_scale.x);
}

@vertex
fn thing_vertex(corner: Corner, instance: Instance) -> Thing {
    let position = placed(corner, instance);
    // No two trees are quite one green.
    let random = fract(instance.angle_and_scale.x * vec2f(1.37, 3.91)) - 0.5;
    let color = corner.color * (1.0 + 0.5 * random.x)
        * (1.0 + corner.leafiness * random.y * vec3f(0.4, 0.1, -0.2));
    // The ground's light is read where the ray from the sun would land, roughly.
    let behind = view.sun.xz * min((position.y - instance.position.z) / (view.sun.y + 0.6), 30.0);
    let light = filtered(outer_light, layer.outer, position.xz + behind).rg;
    return Thing(
        view.clip_from_world * vec4f(position, 1.0), position,
        turned(corner.normal, instance.angle_and_scale.x), vec4f(color, corner.leafiness),
        vec2f(light.x, 0.4 + 0.6 * light.y),
    );
}

@vertex
fn shadow_vertex(corner: Corner, instance: Instance) -> @builtin(position) vec4f {
    return view.clip_from_world * vec4f(placed(corner, instance), 1.0);
}

@fragment
fn thing_fragment(thing: Thing) -> @location(0) vec4f {
    var normal = normalize(thing.normal);
    var light = thing.light;
    var albedo = thing.color.rgb;
    let leafiness = thing.color.a;
    if IS_FINISHED {
        // Only what is grey or brown is stone or bark.
        let grain = grain_at(thing.position / 3.3, normal, ROCK) * (1.0 - leafiness)
            * saturate(4.0 * albedo.b / (albedo.r + 1e-4) - 1.0)
            * saturate(3.0 - 2.0 * albedo.b / (albedo.r + 1e-4));
        light.x *= mix(
            unshaded(thing.position + 0.06 * normal + 0.35 * leafiness * view.sun.xyz), 1.0,
            0.12 * leafiness,
        );
        normal = normalize(normal - grain.xyz);
        albedo *= exp2(1.3 * grain.w);
    }
    // Leaves let some of the sun through.
    let glow = leafiness * light.x * SUNLIGHT * vec3f(0.15, 0.16, 0.08);
    if is_below_mirror(thing.position) {
        discard;
    }
    return developed(hazed(albedo * (lighting(normal, light) + glow), thing.position));
}

// `BLADES_A_SIDE` in crates/render/src/draw.rs.
const BLADES_A_SIDE = 320u;

fn blade_randoms(cell: vec2i, lawn: u32) -> vec4f {
    var bits =
        (bitcast<vec2u>(cell).x * 0x9E3779B9u) ^ (bitcast<vec2u>(cell).y * 0x85EBCA6Bu + lawn);
    bits = (bits ^ (bits >> 16u)) * 0x7FEB352Du;
    bits = (bits ^ (bits >> 15u)) * 0x846CA68Bu;
    return unpack4x8unorm(bits ^ (bits >> 16u));
}

// Each instance is a lawn ahead of the eye: wider, and with fewer and broader blades, than the one
// before.
@vertex
fn blade_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) lawn: u32) -> Thing {
    let spacing = 0.028 * pow(2.5, f32(lawn));
    let radius = 0.5 * spacing * f32(BLADES_A_SIDE);
    let middle = view.eye.xz + 0.5 * radius * normalize(view.forward.xz + 1e-6);
    let cell = vec2i(middle / spacing)
        + vec2i(vec2u(index / 3u % BLADES_A_SIDE, index / 3u / BLADES_A_SIDE))
        - i32(BLADES_A_SIDE / 2u);
    let random = blade_randoms(cell, lawn);
    let root = (vec2f(cell) + 3.0 * random.xy) * spacing;
    let clumps = textureSampleLevel(grain_maps, tiling_sampler, root / 9.0, GRASS, 0.0).w;
    let heights = heights_at(root);

    let grows = layered(outer_grains, own_grains, root).x
        * (1.0 - smoothstep(0.55, 1.0, distance(root, middle) / radius))
        * f32(heights.x >= max(heights.y, view.sea_level));
    let is_on_map = all(root > vec2f(0.0)) && all(root < view.world);
    let tall = f32(is_on_map && grows > 0.05 + 0.9 * random.z)
        * (0.08 + 0.42 * smoothstep(0.3, 0.8, clumps) * random.w + 0.1 * random.w)
        * (0.5 + 0.5 * grows);
    let corner = index % 3u;
    let is_tip = f32(corner == 2u);
    let across = normalize(view.right.xz + random.wx - 0.5) * (0.003 + 0.09 * spacing)
        * (2.0 * f32(corner) - 1.0) * f32(tall > 0.0);
    let p = root + select(across, tall * 1.1 * (random.yw - 0.4), corner == 2u);
    let position = vec3f(p.x, heights.x + is_tip * tall - 0.02 * f32(tall > 0.0), p.y);

    let turf = linear_light(layered(outer_color, own_color, root).rgb);
    let straw = mix(
        vec3f(0.85, 0.88, 0.9), vec3f(1.6, 1.2, 1.5),
        random.x * random.x * random.y + 0.5 * smoothstep(0.55, 0.8, clumps),
    );
    let slope = layered(outer_shape, own_shape, root).xy + 0.7 * (random.xw - 0.5);
    let color = turf * straw * mix(0.45, 1.25, is_tip) * (0.75 + 0.4 * random.y);
    return Thing(
        view.clip_from_world * vec4f(position, 1.0), position, vec3f(-slope.x, 1.0, -slope.y),
        vec4f(color, 1.0), layered(outer_light, own_light, root).rg,
    );
}
