//! Loads an Import node's file as its grid.

use super::{Job, Prepared};
use crate::error::Result;
use crate::formats::read;
use crate::grid::Grid;

pub fn import(job: &Job) -> Result<Prepared> {
    let step = job.step();
    let file = step.file.as_ref().ok_or_else(|| step.error("there is no file to import"))?;
    job.report(0.0)?;
    let mut samples = read::samples(&file.path, Some(file.header.size[0])).map_err(|message| step.error(message))?;
    if file.sidecar.south_row_first {
        samples.values = samples.values.rchunks(samples.width).flatten().copied().collect();
    }
    if let Some(full_scale) = file.header.full_scale.filter(|_| !file.is_metres(job.choice("units"))) {
        samples.values.iter_mut().for_each(|value| *value /= full_scale);
    }
    match samples.values.iter().filter(|value| value.is_nan()).count() {
        0 => Ok(Prepared::grid(vec![samples])),
        all if all == samples.values.len() => {
            Err(step.error(format!("{} has no data in any cell", file.path.display())))
        }
        _ => Ok(Prepared::grid(vec![gaps_filled(&samples), samples.map(|value| f32::from(value.is_nan()))])),
    }
}

/// Spans each gap as a membrane would. Coarser copies carry heights across wide gaps quickly.
fn gaps_filled(grid: &Grid) -> Grid {
    const RELAXATIONS: usize = 24;
    let gaps: Vec<_> = (0..grid.values.len()).filter(|index| grid.values[*index].is_nan()).collect();
    if gaps.is_empty() {
        return grid.clone();
    }
    let (width, height) = (grid.width, grid.height);
    let coarse = gaps_filled(&Grid::from_fn(grid.size().map(|side| side.div_ceil(2)), |x, y| {
        let block = [(0, 0), (1, 0), (0, 1), (1, 1)]
            .map(|(dx, dy)| grid.at((2 * x + dx).min(width - 1), (2 * y + dy).min(height - 1)));
        let known = || block.iter().filter(|value| !value.is_nan());
        known().sum::<f32>() / known().count() as f32
    }));
    let mut filled = grid.clone();
    for index in &gaps {
        filled.values[*index] = coarse.at(index % width / 2, index / width / 2);
    }
    for index in (0..RELAXATIONS).flat_map(|_| &gaps) {
        let (x, y) = (index % width, index / width);
        let around = [
            (x.saturating_sub(1), y),
            ((x + 1).min(width - 1), y),
            (x, y.saturating_sub(1)),
            (x, (y + 1).min(height - 1)),
        ];
        filled.values[*index] = around.iter().map(|(x, y)| filled.at(*x, *y)).sum::<f32>() / 4.0;
    }
    filled
}
