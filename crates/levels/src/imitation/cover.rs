//! What imitated ground is like: its rock, its scree and its water.

use glam::Vec2;
use orogen_base::extremes::greater;
use orogen_base::grid::smoothstep;
use orogen_base::values::Row;

use super::ground::Ground;
use super::traits::{gradient, log2, roughness};
use crate::plane::Plane;
use crate::window::Window;

/// Cells around its own that [`rows`] reads.
pub const REACH: i32 = 18;

/// For each of `cells`: the height, rock, scree, and water. That is the wetness up to 1, and from
/// there to 2 a channel.
pub fn rows(ground: &Ground, cells: Window) -> Vec<Row> {
    /// Metres of rise per metre at which any ground starts to be bare, and is all bare.
    const CLIFF: [f32; 2] = [0.85, 1.2];
    /// The same for the roughness, in metres for each metre of a cell.
    const RUGGED: [f32; 2] = [0.035, 0.075];
    /// The slopes that scree starts to lie on, and covers.
    const SCREE: [f32; 2] = [0.4, 0.55];
    /// The binary logarithms of the square metres that start a stream, and that fill its bed.
    const STREAM: [f32; 2] = [11.0, 15.5];
    /// The same of the square metres for each unit of slope, from dry ground to wet.
    const WET: [f32; 2] = [7.0, 15.0];
    let Ground { height, catchment, .. } = ground;
    let cell = height.window.level.cell();
    let (slope, rough) = (height.slope(), roughness(height).blurred(&[1, 1]));
    let rock = Plane::combine([&slope, &rough], |[slope, rough]| {
        let rugged = smoothstep(RUGGED[0], RUGGED[1], rough / cell) * smoothstep(0.15, 0.4, slope);
        greater(smoothstep(CLIFF[0], CLIFF[1], slope), rugged)
    });
    let (near, smooth) = (rock.blurred(&[1, 2, 3]), height.blurred(&[1, 2]));
    (0..cells.cells())
        .map(move |index| {
            let at = cells.cell_at(index);
            let (steep, area, bare) = (slope.at(at), catchment.at(at), rock.at(at));
            let uphill = gradient(&smooth, at).normalize_or(Vec2::ZERO);
            let above = |cells: f32| near.at(at + (cells * uphill).as_ivec2());
            let fallen = smoothstep(0.1, 0.4, greater(above(4.0), above(9.0)));
            let scree = fallen * smoothstep(SCREE[0], SCREE[1], steep) * (1.0 - bare);
            let stream = smoothstep(STREAM[0], STREAM[1], area - log2(cell) + 1.0);
            let wetness = smoothstep(WET[0], WET[1], area - log2(cell * (steep + 0.05)) + 1.0);
            [height.at(at), bare, scree, wetness + stream * (2.0 - wetness)]
        })
        .collect()
}
