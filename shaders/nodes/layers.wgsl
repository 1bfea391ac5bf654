// A stack of materials. The kernel lays each of them on the site that this finds.

#import shared/host
#import shared/materials

// The table's one row has the lowest and the highest ground.
fn life_size_site(
    p: vec2f, gradient: vec2f, row: u32,
    ground: f32, stack: u32, distance: f32, patch_size: f32, breakup: f32, seed: u32,
    sea_level: f32, water_level: f32, marks: Marks,
) -> MaterialSite {
    let land = Ground(ground, gradient, table(row).xy, sea_level, water_level, LIFE_SIZE_SHORE);
    return site_at(p, land, marks, stack, patch_size, breakup, seed);
}

// Revision 1.
fn material_site(
    p: vec2f, gradient: vec2f, row: u32,
    ground: f32, stack: u32, distance: f32, patch_size: f32, breakup: f32, seed: u32,
    sea_level: f32, water_level: f32, marks: Marks,
) -> MaterialSite {
    let size = select(
        patch_size, default_patch_size(max(world_size().x, world_size().y)), patch_size <= 0.0,
    );
    let land = Ground(ground, gradient, table(row).xy, sea_level, water_level, 1e30);
    return site_at(p, land, marks, stack, size, breakup, seed);
}

fn layer_weight(p: vec2f, weight: f32) -> f32 {
    return weight;
}
