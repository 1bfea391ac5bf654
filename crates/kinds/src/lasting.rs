//! What the nodes that work in levels share.

use glam::{DVec2, UVec2};
use orogen_base::error::Result;
use orogen_base::limits;
use orogen_base::progress::Progress;
use orogen_base::tiles::Tiling;
use orogen_levels::{Layout, Level, Plane, Point, Window};
use orogen_nodes::{Cells, Job, LastingInput};

#[derive(Debug, thiserror::Error)]
#[error(
    "the world is {:.0} km across, and this node works in worlds of up to {} km",
    .0 / 1000.0,
    limits::ERODED_WORLD_METRES / 1000.0
)]
struct WorldTooWide(f64);

/// The north-west and the south-east corner, in metres.
pub fn map_of(job: &Job) -> Result<[DVec2; 2]> {
    if job.world.longer_side() > limits::ERODED_WORLD_METRES {
        return Err(job.error(WorldTooWide(job.world.longer_side())));
    }
    Ok([DVec2::ZERO, job.world.size.into()])
}

pub fn plane(input: &dyn LastingInput, window: Window, progress: &Progress) -> Result<Plane> {
    if let Some(value) = input.constant() {
        return Ok(Plane::filled(window, value));
    }
    let size = [window.width(), window.height()];
    let cells = Cells { cell: window.level.cell(), first: window.start, size };
    Ok(Plane { window, values: input.read(cells, progress)? })
}

pub fn read_at(
    input: &dyn LastingInput,
    points: &[Point],
    level: Level,
    progress: &Progress,
) -> Result<Vec<f32>> {
    let positions: Vec<_> =
        points.iter().map(|point| point.metres().as_vec2().to_array()).collect();
    input.read_at(&positions, level.cell(), progress)
}

/// The cells of the tile at `index`.
pub fn tile(layout: &Layout, tiling: &Tiling, index: UVec2) -> Window {
    layout.page(Level::nearest(tiling.cell.into()), index)
}
