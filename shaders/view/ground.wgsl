// The ground, and the cut edge below it.

// Whether this pipeline draws one of the shadings that measure the ground.
override IS_STUDY: bool;

// One mesh covers the world, with its lines drawn together over the zoomed-in layer, so it has no
// cracks.
fn mesh_position(line: vec2f) -> vec2f {
    if !HAS_DETAIL {
        return line / layer.mesh_cells * view.world;
    }
    let first = layer.lines.xz;
    let last = layer.lines.yw;
    let end = layer.own.xy + layer.own.zw;
    return layer.own.xy * saturate(line / max(first, vec2f(1.0)))
        + layer.own.zw * saturate((line - first) / (last - first))
        + (view.world - end) * saturate((line - last) / max(layer.mesh_cells - last, vec2f(1.0)));
}

struct Vertex {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    // For a wall: the way that it faces, and the ground's height above it.
    @location(1) @interpolate(flat) facing: vec2f,
    @location(2) ground: f32,
}

fn vertex_at(line: vec2f, facing: vec2f, at_bottom: bool) -> Vertex {
    let p = mesh_position(line);
    let heights = heights_at(p);
    let position =
        vec3f(p.x, select(max(heights.y, view.sea_level), view.underside, at_bottom), p.y);
    return Vertex(view.clip_from_world * vec4f(position, 1.0), position, facing, heights.x);
}

fn line_of(index: u32) -> vec2f {
    let lines = u32(layer.mesh_cells) + 1u;
    return vec2f(f32(index % lines), f32(index / lines));
}

@vertex
fn ground_vertex(@builtin(vertex_index) index: u32) -> Vertex {
    return vertex_at(line_of(index), vec2f(0.0), false);
}

fn outer_top(p: vec2f) -> f32 {
    return max(nearest(outer_heights, layer.outer, p).y, view.sea_level);
}

// The height of the very triangle that the ring around this one draws at p.
fn outer_mesh_height(p: vec2f) -> f32 {
    let low = floor(p / layer.lines.zw) * layer.lines.zw;
    let high = min(low + layer.lines.zw, view.world);
    let t = (p - low) / max(high - low, vec2f(1e-9));
    let is_beyond = t.x + t.y > 1.0;
    let corner = outer_top(select(low, high, is_beyond));
    let fraction = select(t, 1.0 - t.yx, is_beyond);
    return corner + fraction.x * (outer_top(vec2f(high.x, low.y)) - corner)
        + fraction.y * (outer_top(vec2f(low.x, high.y)) - corner);
}

// A ring becomes the mesh around it at its rim. Its outermost line is a lip below that mesh,
// against pinholes.
fn ring_position(line: vec2f) -> vec3f {
    let step = layer.lines.xy;
    let from_corner = clamp((line - 1.0) * step, -step, layer.own.zw + step);
    let p = clamp(layer.own.xy + from_corner, vec2f(0.0), view.world);
    let beyond = max(layer.own.xy - p, p - layer.own.xy - layer.own.zw) / step;
    var height = max(nearest(own_heights, layer.own, p).y, view.sea_level);
    if HAS_DETAIL {
        height = mix(outer_mesh_height(p), height, own_fraction(p))
            - 0.3 * step.x * f32(max(beyond.x, beyond.y) > 0.5);
    }
    return vec3f(p.x, height, p.y);
}

@vertex
fn ring_vertex(@builtin(vertex_index) index: u32) -> Vertex {
    let position = ring_position(line_of(index));
    return Vertex(view.clip_from_world * vec4f(position, 1.0), position, vec2f(0.0), position.y);
}

// The sides are north, south, west and east.
fn wall_line(index: u32, side: u32) -> vec2f {
    let line = vec2f(f32(index / 2u), f32(side & 1u) * layer.mesh_cells);
    return select(line, line.yx, side >= 2u);
}

fn wall_facing(side: u32) -> vec2f {
    return select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), side >= 2u) * (2.0 * f32(side & 1u) - 1.0);
}

@vertex
fn wall_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) side: u32) -> Vertex {
    return vertex_at(wall_line(index, side), wall_facing(side), (index & 1u) == 1u);
}

@vertex
fn ring_wall_vertex(
    @builtin(vertex_index) index: u32, @builtin(instance_index) side: u32,
) -> Vertex {
    let top = ring_position(wall_line(index, side));
    let position = vec3f(top.x, select(top.y, view.underside, (index & 1u) == 1u), top.z);
    return Vertex(
        view.clip_from_world * vec4f(position, 1.0), position, wall_facing(side),
        heights_at(top.xz).x,
    );
}

fn ramp(t: f32, a: vec3f, b: vec3f, c: vec3f, d: vec3f) -> vec3f {
    return mix(
        mix(mix(a, b, saturate(3.0 * t)), c, saturate(3.0 * t - 1.0)), d, saturate(3.0 * t - 2.0),
    );
}

// 1 on a line at every multiple of 1, for lines `width` pixels wide that fade where they crowd.
fn contour(level: f32, per_pixel: f32, width: f32) -> f32 {
    let pixels_off = abs(fract(level + 0.5) - 0.5) / max(per_pixel, 1e-6);
    return saturate(0.5 * width + 0.5 - pixels_off) * saturate(1.6 - 4.0 * per_pixel)
        * f32(per_pixel > 1e-6);
}

// The ground's colour in the shadings that measure it. sRGB.
fn study_color(height: f32, height_per_pixel: f32, steepness: f32) -> vec3f {
    if view.shading == Shading_Height {
        let t = (height - view.heights.x) / max(view.heights.y - view.heights.x, 1e-6);
        return ramp(
            t, vec3f(0.16, 0.42, 0.40), vec3f(0.62, 0.70, 0.38), vec3f(0.66, 0.42, 0.26),
            vec3f(0.95),
        );
    } else if view.shading == Shading_Slope {
        return ramp(
            degrees(atan(steepness)) / 60.0, vec3f(0.20, 0.45, 0.66), vec3f(0.50, 0.72, 0.40),
            vec3f(0.92, 0.72, 0.22), vec3f(0.74, 0.14, 0.16),
        );
    } else if view.shading == Shading_Contours {
        let level = vec2f(height, height_per_pixel) / view.contour_step;
        return mix(
            vec3f(0.72, 0.69, 0.61), vec3f(0.36, 0.18, 0.08),
            max(0.7 * contour(level.x, level.y, 1.0), contour(level.x / 5.0, level.y / 5.0, 1.8)),
        );
    }
    return vec3f(0.60, 0.57, 0.54);
}

// A grain's slope in space, and its lightness. It is laid on from three sides, so that it does not
// stretch on a cliff.
fn grain_at(q: vec3f, normal: vec3f, grain: u32) -> vec4f {
    // An eye sees the ground at a slant, where the usual choice of a smaller copy would blur it
    // away.
    const SHARPENING = -1.3;
    let squares = normal * normal;
    let fractions = squares * squares * squares / dot(squares * squares, squares);
    let top =
        2.0 * textureSampleBias(grain_maps, tiling_sampler, q.xz, grain, SHARPENING).xyz - 1.0;
    let east =
        2.0 * textureSampleBias(grain_maps, tiling_sampler, q.zy, grain, SHARPENING).xyz - 1.0;
    let south =
        2.0 * textureSampleBias(grain_maps, tiling_sampler, q.xy, grain, SHARPENING).xyz - 1.0;
    return fractions.y * vec4f(top.x, 0.0, top.yz) + fractions.x * vec4f(0.0, east.yxz)
        + fractions.z * vec4f(south.xy, 0.0, south.z);
}

// Where materials mix, one shows at each spot, in clumps: that is what a mixture looks like from
// close by.
fn grain_of(position: vec3f, normal: vec3f) -> vec4f {
    let fractions = layered(outer_grains, own_grains, position.xz);
    let clumps =
        textureSample(grain_maps, tiling_sampler, (position.xz + position.y) / 7.0, SOIL).w;
    let sums = vec4f(
        fractions.x, fractions.x + fractions.y, fractions.x + fractions.y + fractions.z,
        dot(fractions, vec4f(1.0)),
    );
    let grain = (
        u32(dot(vec4f(vec4f(clamp(2.0 * clumps - 0.5, 0.03, 0.97)) > sums), vec4f(1.0))) + 1u
    ) % 5u;
    let is_rock = grain == ROCK;
    let broad = grain_at(position / 31.0, normal, select(SOIL, ROCK, is_rock));
    return grain_at(position / 3.3, normal, grain)
        + broad * select(vec4f(0.25, 0.25, 0.25, 0.45), vec4f(1.0, 1.0, 1.0, 0.8), is_rock);
}

// The slope of `height` east and south, from how it and p change between pixels.
fn slope_on_screen(height: f32, p: vec2f) -> vec2f {
    let across = dpdx(vec3f(p, height));
    let down = dpdy(vec3f(p, height));
    let normal = cross(across, down);
    return clamp(-normal.xy * normal.z / max(normal.z * normal.z, 1e-20), vec2f(-1.5), vec2f(1.5));
}

@fragment
fn ground_fragment(vertex: Vertex) -> @location(0) vec4f {
    let p = vertex.position.xz;
    let shape = layered(outer_shape, own_shape, p);
    var light = layered(outer_light, own_light, p).rg;
    var normal = normalize(vec3f(-shape.x, 1.0, -shape.y));
    var albedo: vec3f;
    if IS_STUDY {
        let height = heights_at(p).x;
        albedo = linear_light(
            study_color(height, length(vec2f(dpdx(height), dpdy(height))), length(shape.xy)),
        );
        light.x = 0.5 + 0.5 * light.x;
    } else {
        albedo = linear_light(layered(outer_color, own_color, p).rgb);
    }
    if IS_FINISHED {
        let grain = grain_of(vertex.position, normal);
        normal = normalize(normal - 1.3 * (grain.xyz - normal * dot(normal, grain.xyz)));
        // Snow has little to vary, and the shore is dark with wet.
        albedo *= exp2(grain.w * 1.5 * saturate(1.0 - 1.3 * albedo.b))
            * (1.0 - 0.4 * smoothstep(-0.22, -0.05, shape.w));
        let open = unshaded(vertex.position);
        light *= vec2f(open, 0.85 + 0.15 * open);
    }
    let lit = lighting(normal, light);
    var radiance = albedo * lit;

    if !IS_STUDY {
        let mesh_steepness = length(slope_on_screen(vertex.position.y, p));
        let inset = min(p, view.world - p) / view.world;
        let offshore = f32(view.is_ocean) * (1.0 - smoothstep(0.0, 0.06, min(inset.x, inset.y)));
        // A mesh is coarser than its samples, so the foot of a sea cliff may be drawn over water.
        let is_on_a_cliff = heights_at(p).x < view.sea_level
            && vertex.position.y > view.sea_level + 1.0
            && mesh_steepness > 1.0;
        let depth =
            select(shape.w * (1.0 + 200.0 * offshore * offshore * offshore), 0.0, is_on_a_cliff);
        let bed = albedo * (SUNLIGHT * view.sun.y * light.x + SKYLIGHT);
        let shore =
            select(4e-4 * relief_in_view(vertex.position) + 1e-6, 0.04, view.is_on_foot != 0u);
        var fall = vec2f(0.0);
        if IS_FINISHED {
            // Deep water is still, and its depth too coarsely stored to tell.
            fall = slope_on_screen(heights_at(p).x + shape.w, p) * saturate(3.0 - depth);
        }
        radiance = mix(
            radiance, water(bed, max(depth, 0.0), fall, vertex.position, light.x, vertex.clip.xy),
            saturate(depth / shore),
        );
    }
    if is_below_mirror(vertex.position) {
        discard;
    }
    let tint = vec3f(0.85, 0.16, 0.03) * (0.25 + 0.45 * lit.g);
    return developed(hazed(mix(radiance, tint, view.mask_opacity * shape.z), vertex.position));
}

@fragment
fn wall_fragment(vertex: Vertex) -> @location(0) vec4f {
    let lighting =
        0.55 * SUNLIGHT * saturate(dot(vertex.facing, view.sun.xz)) + 0.9 * SKYLIGHT + 0.25;
    let down = (vertex.ground - vertex.position.y) / max(view.world.x, view.world.y);
    let beds = 0.5 + 0.25 * sin(vertex.position.y / view.contour_step * 7.0 + 160.0 * down)
        + 0.25 * sin(vertex.position.y / view.contour_step * 2.3);
    let rock = mix(vec3f(0.085, 0.066, 0.052), vec3f(0.12, 0.096, 0.076), beds)
        * (0.6 + 0.4 * exp(-40.0 * max(down, 0.0)));
    return developed(hazed(select(rock, 2.2 * DEEP_WATER, down < 0.0) * lighting, vertex.position));
}
