//! Where each cell's water goes, and what follows from that.

use orogen_base::extremes::greater;
use orogen_base::grid::Grid;
use rayon::prelude::*;

use super::{basins, cell_random};

/// A grid's cells and their eight neighbours.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub width: usize,
    pub height: usize,
    /// Metres between cells.
    pub cell: [f32; 2],
    /// Each neighbour's distance in the array, and in metres.
    pub(super) neighbours: [(isize, f32); 8],
}

impl Lattice {
    pub fn new([width, height]: [usize; 2], cell: [f32; 2]) -> Self {
        let offsets = [(1, 0), (-1, 1), (0, 1), (1, 1), (-1, 0), (1, -1), (0, -1), (-1, -1)];
        // Not `hypot`, whose last bit is up to the system.
        let length = |x: isize, y: isize| {
            glam::vec2(x as f32 * cell[0], y as f32 * cell[1]).as_dvec2().length() as f32
        };
        let neighbours =
            offsets.map(|(x, y): (isize, isize)| (y * width as isize + x, length(x, y)));
        Self { width, height, cell, neighbours }
    }

    #[inline]
    pub fn is_edge(&self, x: usize, y: usize) -> bool {
        x == 0 || y == 0 || x == self.width - 1 || y == self.height - 1
    }

    /// The neighbours of a cell that is not on the edge, with their distances.
    #[inline]
    pub fn around(&self, index: usize) -> [(usize, f32); 8] {
        self.neighbours.map(|(offset, distance)| (index.wrapping_add_signed(offset), distance))
    }

    /// Metres between two neighbours.
    #[inline]
    pub fn distance(&self, a: usize, b: usize) -> f32 {
        match a.abs_diff(b) {
            1 => self.cell[0],
            rows if rows == self.width => self.cell[1],
            _ => self.neighbours[1].1,
        }
    }
}

/// How a cell chooses among its lower neighbours.
#[derive(Clone, Copy)]
pub enum Routing {
    Steepest,
    /// At random, weighted toward the steeper. Always taking the steepest makes valleys follow the
    /// grid (Tzathas et al. 2024).
    Scattered {
        seed: u32,
    },
}

/// A tree over the cells in which all water reaches an outlet: the map's edge, or the sea.
/// Out of a hollow, it climbs to the lowest pass.
pub struct Drainage {
    pub lattice: Lattice,
    /// The neighbour that each cell drains to. An outlet drains to itself.
    pub receivers: Vec<u32>,
    /// Every cell, each before its receiver.
    pub upstream_first: Vec<u32>,
}

impl Drainage {
    pub fn new(
        ground: &Grid,
        cell: [f32; 2],
        is_sea: impl Fn(usize) -> bool + Sync,
        routing: Routing,
    ) -> Self {
        let lattice = Lattice::new(ground.size(), cell);
        let mut receivers = vec![0; ground.values.len()];
        let in_row = |(y, row): (usize, &mut [u32])| {
            let mut pits = Vec::new();
            for (x, receiver) in row.iter_mut().enumerate() {
                let index = y * lattice.width + x;
                let is_outlet = lattice.is_edge(x, y) || is_sea(index);
                *receiver = if is_outlet {
                    index
                } else {
                    downhill(&lattice, &ground.values, index, routing)
                } as u32;
                if !is_outlet && *receiver as usize == index {
                    pits.push(index as u32);
                }
            }
            pits
        };
        let pits: Vec<_> =
            receivers.par_chunks_mut(lattice.width).enumerate().flat_map_iter(in_row).collect();
        Self::with_pits(lattice, ground, receivers, &pits)
    }

    /// From a lower neighbour for each cell. An outlet is its own receiver, and so is each of
    /// `pits`.
    pub fn with_pits(
        lattice: Lattice,
        ground: &Grid,
        mut receivers: Vec<u32>,
        pits: &[u32],
    ) -> Self {
        if !pits.is_empty() {
            basins::connect(&lattice, &ground.values, pits, &mut receivers);
        }
        Self { lattice, upstream_first: upstream_first(&receivers), receivers }
    }

    /// Each cell that is not an outlet with its receiver, from the sources down. Reverse it to go
    /// upstream.
    pub fn links(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.upstream_first
            .iter()
            .map(|cell| (*cell as usize, self.receivers[*cell as usize] as usize))
            .filter(|(cell, receiver)| cell != receiver)
    }

    /// For each cell, the sum of `rain` over all that drain through it.
    pub fn accumulate(&self, mut rain: Grid) -> Grid {
        for (cell, receiver) in self.links() {
            rain.values[receiver] += rain.values[cell];
        }
        rain
    }

    /// The ground with its hollows full to their passes, and then rising by `slope` upstream.
    pub fn flooded(&self, ground: &Grid, slope: f32) -> Grid {
        let mut level = ground.clone();
        for (cell, receiver) in self.links().rev() {
            level.values[cell] =
                level[cell].max(level[receiver] + slope * self.lattice.distance(cell, receiver));
        }
        level
    }

    /// Cuts through whatever dams a hollow, so that all water falls by at least `slope`.
    pub fn breach(&self, ground: &mut Grid, slope: f32) {
        for (cell, receiver) in self.links() {
            ground.values[receiver] =
                ground[receiver].min(ground[cell] - slope * self.lattice.distance(cell, receiver));
        }
    }

    /// As [`Self::accumulate`], but water divides among all lower neighbours by slope^1.1, which
    /// spreads evenly in every direction (Freeman 1991). It crosses lakes along the tree.
    pub fn spread(&self, ground: &Grid, mut rain: Grid) -> Grid {
        let level = self.flooded(ground, 0.0);
        let mut order: Vec<_> =
            self.upstream_first.iter().map(|cell| (level[*cell as usize], *cell)).collect();
        // The sort is stable, so cells of one level stay in the tree's order.
        order.par_sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
        for (height, cell) in order
            .into_iter()
            .map(|(height, cell)| (height, cell as usize))
            .filter(|(_, cell)| self.receivers[*cell] as usize != *cell)
        {
            let weight = |slope: f32| if slope > 0.0 { slope.powf(1.1) } else { 0.0 };
            let weights = self
                .lattice
                .around(cell)
                .map(|(next, distance)| (next, weight((height - level[next]) / distance)));
            let water = rain[cell];
            let total = weights.iter().map(|(_, weight)| weight).sum::<f32>();
            if total > 0.0 {
                for (next, weight) in weights {
                    rain.values[next] += water * (weight / total);
                }
            } else {
                rain.values[self.receivers[cell] as usize] += water;
            }
        }
        rain
    }
}

/// A lower neighbour, or the cell itself if it has none.
fn downhill(lattice: &Lattice, ground: &[f32], index: usize, routing: Routing) -> usize {
    // Plain arrays and no branches on the ground: this is most of an erosion's time.
    let around = lattice.around(index);
    let mut slopes = [0.0; 8];
    for (slope, (next, distance)) in slopes.iter_mut().zip(around) {
        *slope = ((ground[index] - ground[next]) / distance).max(0.0);
    }
    let most = slopes.into_iter().fold(0.0, greater);
    if most == 0.0 {
        return index;
    }
    let steepest = || around[slopes.iter().position(|slope| *slope == most).unwrap_or_default()].0;
    let Routing::Scattered { seed } = routing else { return steepest() };
    let weights = slopes.map(|slope| (slope / most).powi(2));
    let mut random = cell_random(index, seed) * weights.iter().sum::<f32>();
    let mut drawn = 0;
    for weight in weights {
        random -= weight;
        drawn += usize::from(random >= 0.0);
    }
    around.get(drawn).map_or_else(steepest, |(next, _)| *next)
}

/// Runs down from each source as far as the first cell that still waits for another branch.
fn upstream_first(receivers: &[u32]) -> Vec<u32> {
    const DONE: u8 = u8::MAX;
    let mut waiting = vec![0u8; receivers.len()];
    for (receiver, cell) in receivers.iter().zip(0..) {
        if *receiver != cell {
            waiting[*receiver as usize] += 1;
        }
    }
    let mut order = Vec::with_capacity(receivers.len());
    for mut cell in 0..receivers.len() {
        while waiting[cell] == 0 {
            order.push(cell as u32);
            waiting[cell] = DONE;
            cell = receivers[cell] as usize;
            waiting[cell] -= u8::from(waiting[cell] != DONE);
        }
    }
    order
}
