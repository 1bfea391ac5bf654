//! Godot's two terrain plugins. Terrain3D is made of square regions of 2ⁿ samples, and HTerrain of
//! one map of 2ⁿ + 1.

use orogen_base::grid::Window;
use serde_json::json;

use super::{EngineSettings, Footprint};

const LEAST_REGION: u32 = 64;
const DEFAULT_REGION: u32 = 256;
const LARGEST_REGION: u32 = 2048;
/// From the origin to the edge of Terrain3D's world.
const REGIONS_EACH_WAY: u32 = 16;
const SPACINGS: std::ops::RangeInclusive<f64> = 0.25..=100.0;
const LARGEST_HTERRAIN: u32 = 4097;

pub fn sides() -> Vec<u32> {
    (6..=14).flat_map(|power| [1 << power, (1 << power) + 1]).collect()
}

/// The size at which Terrain3D's tiles lie side by side, if this one gives tiles of 2ⁿ samples with
/// or without shared edges.
pub fn abutting_size(size: [u32; 2], tiles: u32) -> Option<[u32; 2]> {
    let longer = size[0].max(size[1]);
    let tile = longer.div_ceil(tiles);
    let shortfall = tile * tiles - longer;
    let grown = |side: u32| {
        (f64::from(side - 1) * f64::from(tile * tiles - 1) / f64::from(longer - 1)).round() as u32
            + 1
    };
    (tile.is_power_of_two() && tile >= LEAST_REGION && [0, tiles - 1].contains(&shortfall))
        .then(|| size.map(grown))
}

fn spacing(own: &Footprint) -> f64 {
    own.cell()[usize::from(own.window.size[1] > own.window.size[0])]
}

fn suits_hterrain([width, height]: [u32; 2]) -> bool {
    width == height && width <= LARGEST_HTERRAIN && (width - 1).is_power_of_two()
}

/// Large enough for the map to fit, but no larger than a tile.
fn region_size(tile: Window, whole: Window) -> u32 {
    let reach = (0..2).map(|axis| whole.first[axis] as u32 + whole.size[axis]).max().unwrap_or(0);
    let fitting = reach.div_ceil(REGIONS_EACH_WAY).next_power_of_two().max(DEFAULT_REGION);
    fitting.min(1 << tile.size[0].min(tile.size[1]).ilog2()).clamp(LEAST_REGION, LARGEST_REGION)
}

/// The samples from Terrain3D's origin to the start of the region that is nearest the map's corner.
fn map_start(own: &Footprint, region: u32) -> [i32; 2] {
    let regions = (own.world.corner() / (spacing(own) * f64::from(region))).round();
    (regions * f64::from(region)).as_ivec2().into()
}

pub fn settings(own: &Footprint, whole: Window) -> EngineSettings {
    let spacing = spacing(own);
    let start = map_start(own, region_size(own.window, whole));
    // It is typed in whole metres and then floored to a region, so it must not fall short in
    // Godot's own arithmetic.
    let position = [0, 1].map(|axis| {
        let first = start[axis].saturating_add(own.window.first[axis]);
        let metres = (f64::from(first) * spacing).ceil();
        metres + f64::from(metres as f32 / (spacing as f32) < first as f32)
    });
    let is_for_both = suits_hterrain(own.window.size);
    let mut all = vec![
        ("plugin", json!(if is_for_both { "Terrain3D or HTerrain" } else { "Terrain3D" })),
        ("vertex_spacing", json!(spacing)),
        ("region_size", json!(region_size(own.window, whole))),
        ("import_scale", json!(1)),
        ("height_offset", json!(0)),
        ("import_position_x", json!(position[0])),
        ("import_position_z", json!(position[1])),
    ];
    all.extend(is_for_both.then(|| ("map_scale", json!([own.cell()[0], 1.0, own.cell()[1]]))));
    all
}

pub fn warnings(first: Window, whole: &Footprint) -> Vec<String> {
    let spacing = spacing(whole);
    let region = region_size(first, whole.window);
    let [width, height] = first.size;
    let is_for_hterrain = (width.max(height) - 1).is_power_of_two();
    let starts_a_region = |axis: usize| {
        let stride =
            if first == whole.window { 0 } else { first.size[axis] - u32::from(is_for_hterrain) };
        (first.first[axis] as u32).is_multiple_of(region) && stride.is_multiple_of(region)
    };
    let start = map_start(whole, region);
    let fits = (0..2).all(|axis| {
        let first = i64::from(start[axis]) + i64::from(whole.window.first[axis]);
        let reach = i64::from(REGIONS_EACH_WAY * region);
        -reach <= first && first + i64::from(whole.window.size[axis]) <= reach
    });
    let astray = glam::IVec2::from(start).as_dvec2() * spacing - whole.world.corner();
    let troubles = [
        (
            !SPACINGS.contains(&spacing),
            format!(
                "the samples are {spacing:.2} m apart, and Terrain3D takes only {} to {} m; \
                 choose another size",
                SPACINGS.start(),
                SPACINGS.end()
            ),
        ),
        (
            is_for_hterrain && !suits_hterrain(first.size),
            format!(
                "HTerrain takes only square maps up to {LARGEST_HTERRAIN}, and would crop one of \
                 {width}×{height}; Terrain3D takes it"
            ),
        ),
        (
            !(starts_a_region(0) && starts_a_region(1)),
            format!(
                "Terrain3D moves each file to the start of a region of {region} samples, and not \
                 all of these start on one"
            ),
        ),
        (
            astray.length() > 0.01,
            format!(
                "Terrain3D starts a map on a region of {} m, and this one's corner is on none; \
                 with Terrain3D, move all that stands on it by {:.2} m in x and {:.2} m in z",
                spacing * f64::from(region),
                astray.x,
                astray.y
            ),
        ),
        (
            !fits,
            format!(
                "Terrain3D reaches {REGIONS_EACH_WAY} regions of {region} samples from its \
                 origin, and this map goes further"
            ),
        ),
    ];
    troubles.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect()
}
