//! One tile's points as one file.

use std::path::Path;

use glam::{DVec2, IVec2, UVec2};
use orogen_base::error::{Error, Result};
use orogen_base::files::PendingFile;
use orogen_base::grid::Window;
use orogen_base::values::World;
use orogen_base::{files, grid};
use orogen_formats::{PointFile, PointFormat};
use orogen_mesh::Instance;
use orogen_runtime::evaluate::{Area, PointSet};

use super::Export;
use super::writer::Report;

/// The ground whose points belong to a tile: up to where the next tile starts.
pub fn area(export: &Export, world: &World, tile: Window) -> Result<Area> {
    let end = |window: Window| IVec2::from(window.first) + UVec2::from(window.size).as_ivec2() - 1;
    let gap = i32::from(export.tiling.is_some_and(|tiling| !tiling.shares_edges()));
    let metres = |index: IVec2| {
        index.as_dvec2() / (UVec2::from(tile.map) - 1).as_dvec2() * DVec2::from(world.size)
    };
    Ok(Area {
        low: metres(tile.first.into()),
        high: metres((end(tile) + gap).min(end(export.request.window()?))),
    })
}

/// Returns the file, the range of its heights, and the number of points.
pub fn write(
    plan: &orogen_graph::plan::Plan,
    points: &PointSet,
    area: Area,
    format: PointFormat,
    path: &Path,
    report: Report,
) -> Result<(PendingFile, [f32; 2], u64)> {
    let pending = PendingFile::create(path)?;
    let mut seen = grid::range(&[]);
    let mut count = 0;
    let kinds: Vec<_> = points.kinds.iter().map(|kind| (kind.name.as_str(), kind.model)).collect();
    let corner = plan.world.corner();
    let locate = plan.georeference.as_ref().map(|position| {
        |at: DVec2| position.rounded(position.at((at - corner) / DVec2::from(plan.world.size)))
    });
    let mut file = PointFile::start(
        pending.file(),
        format,
        &kinds,
        files::folder_of(path),
        locate.as_ref().map(|locate| locate as _),
    )
    .map_err(Error::io("write", path))?;
    points.stream(area, &mut |points, done| {
        seen = points
            .iter()
            .fold(seen, |[low, high], point| [low.min(point.height), high.max(point.height)]);
        count += points.len() as u64;
        let placed = |own: &Instance| Instance {
            position: (own.position.as_dvec2() + corner).as_vec2(),
            ..*own
        };
        file.add(&Vec::from_iter(points.iter().map(placed))).map_err(Error::io("write", path))?;
        report(done)
    })?;
    file.finish().map_err(Error::io("write", path))?;
    Ok((pending, seen, count))
}
