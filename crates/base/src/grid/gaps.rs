//! Filling the cells that have no data.

use std::collections::VecDeque;

use super::Grid;

/// Spans each gap, of NaNs, as a membrane would. Coarser copies carry heights across wide gaps
/// quickly.
pub fn gaps_filled(grid: &Grid) -> Grid {
    const RELAXATIONS: usize = 24;
    let gaps: Vec<_> =
        (0..grid.values.len()).filter(|index| grid.values[*index].is_nan()).collect();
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

/// Gives each cell of a gap the value of the known cell that is fewest steps away.
pub fn gaps_filled_by_nearest(grid: &Grid) -> Grid {
    let mut filled = grid.clone();
    let around = |index: usize| {
        let (x, y) = (index % grid.width, index / grid.width);
        let steps = [
            (x > 0, -1),
            (x + 1 < grid.width, 1),
            (y > 0, -(grid.width as isize)),
            (y + 1 < grid.height, grid.width as isize),
        ];
        steps
            .into_iter()
            .filter(|(is_inside, _)| *is_inside)
            .map(move |(_, step)| index.wrapping_add_signed(step))
    };
    let is_gap = |index: usize| grid.values[index].is_nan();
    let mut front: VecDeque<_> = (0..grid.values.len())
        .filter(|index| !is_gap(*index) && around(*index).any(is_gap))
        .collect();
    while let Some(index) = front.pop_front() {
        for next in around(index) {
            if filled.values[next].is_nan() {
                filled.values[next] = filled.values[index];
                front.push_back(next);
            }
        }
    }
    filled
}
