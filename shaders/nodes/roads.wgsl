// The ground with a map's roads built on it, their mask, and their lines as a mask.

#import shared/earthworks

fn roads(
    p: vec2f, rows: u32,
    ground: f32, cut_angle: vec2f, fill_angle: vec2f, water_level: f32, other_roads: f32,
) -> vec3f {
    return with_earthworks(p, rows, ground, cut_angle, fill_angle, water_level, other_roads).xyy;
}
