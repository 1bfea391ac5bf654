//! Drainage that favours no direction of the grid.

use glam::Vec2;
use orogen_base::grid::Grid;
use orogen_hydrology::{Drainage, Lattice, cell_random};
use rayon::prelude::*;

pub struct Routed {
    pub drainage: Drainage,
    /// The length of each cell's step along the fall line, in metres.
    pub runs: Grid,
}

/// The fall line leaves a cell between two neighbours (Tarboton 1997). Each cell takes one of them
/// at random, so that on average water follows that line.
pub fn route(ground: &Grid, cell: Vec2, is_outlet: &[bool], seed: u32) -> Routed {
    let lattice = Lattice::new(ground.size(), cell.to_array());
    let mut receivers = vec![0; ground.values.len()];
    let mut runs = Grid::filled(ground.size(), cell.x);
    let in_row = |(y, (receivers, runs)): (usize, (&mut [u32], &mut [f32]))| {
        let mut pits = Vec::new();
        for x in 0..ground.width {
            let index = y * ground.width + x;
            receivers[x] = index as u32;
            if !lattice.is_edge(x, y) && !is_outlet[index] {
                match step_down(ground, cell, index, cell_random(index, seed)) {
                    Some((receiver, run)) => (receivers[x], runs[x]) = (receiver as u32, run),
                    None => pits.push(index as u32),
                }
            }
        }
        pits
    };
    let rows = receivers.par_chunks_mut(ground.width).zip(runs.values.par_chunks_mut(ground.width));
    let pits: Vec<_> = rows.enumerate().flat_map_iter(in_row).collect();
    Routed { drainage: Drainage::with_pits(lattice, ground, receivers, &pits), runs }
}

#[inline]
fn step_down(ground: &Grid, cell: Vec2, index: usize, random: f32) -> Option<(usize, f32)> {
    let heights = &ground.values[..];
    let width = ground.width;
    let here = heights[index];
    let diagonal_run = cell.length();
    // The steepest of the triangles that each span a side neighbour and the lower corner beside it.
    let mut best = (0.0, index, index, 0.0);
    for (side, across, run, sideways) in [
        (index - 1, width, cell.x, cell.y),
        (index + 1, width, cell.x, cell.y),
        (index - width, 1, cell.y, cell.x),
        (index + width, 1, cell.y, cell.x),
    ] {
        let corner = if heights[side - across] < heights[side + across] {
            side - across
        } else {
            side + across
        };
        let ahead = (here - heights[side]) / run;
        let aside = (heights[side] - heights[corner]).max(0.0) / sideways;
        let to_corner = (here - heights[corner]).max(0.0) / diagonal_run;
        let is_between = aside * run < ahead * sideways;
        let square = if is_between { ahead * ahead + aside * aside } else { to_corner * to_corner };
        if square > best.0 {
            best = (
                square,
                side,
                corner,
                if is_between { aside * run / (ahead * sideways) } else { 1.0 },
            );
        }
    }
    let (square, side, corner, corner_fraction) = best;
    let receiver = if random < corner_fraction { corner } else { side };
    (square > 0.0).then(|| (receiver, (here - heights[receiver]) / square.sqrt()))
}
