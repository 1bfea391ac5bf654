// A path, and the ground with a road built along it.
//
// The table's first row says where its two sets of lines start: one gives the path's measures close
// by, and the other the earthworks.

#import shared/earthworks
#import shared/path_measures

fn joined_road(
    p: vec2f, grid: texture_2d_array<f32>, rows: u32,
    ground: f32, falloff: f32, cut_angle: vec2f, fill_angle: vec2f, water_level: f32,
    other_roads: f32, is_built: bool,
) -> array<f32, 8> {
    let head = table(rows);
    let path = path_measures(p, grid, rows + u32(head.x), head.z);
    var road = vec2f(ground, other_roads);
    if is_built {
        road = with_earthworks(
            p, rows + u32(head.y), ground, cut_angle, fill_angle, water_level, other_roads,
        );
    }
    let mask = outline(path.distance - 0.5 * path.numbers.z, falloff).x * head.w;
    return array(
        mask, path.distance, path.numbers.x, path.numbers.y, road.x, road.y, path.numbers.w, road.y,
    );
}
