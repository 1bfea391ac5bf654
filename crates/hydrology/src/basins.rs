//! Gives every hollow a way out, by a minimum spanning tree of the passes between basins
//! (Cordonnier, Bovy and Braun 2019). Its time is linear in the cells, unlike a priority flood's.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::{Lattice, cell_random};

/// The basin of all cells that already reach an outlet.
const OPEN: u32 = 0;
const UNKNOWN: u32 = u32::MAX;

/// Two neighbouring cells in different basins.
struct Pass {
    height: f32,
    /// Breaks ties, so that water wanders across level ground rather than following the grid.
    random: f32,
    cells: [u32; 2],
}

/// Turns the flow around between each pit and the pass that its basin spills over.
pub fn connect(lattice: &Lattice, ground: &[f32], pits: &[u32], receivers: &mut [u32]) {
    let basins = label(pits, receivers);
    let mut passes = passes(lattice, ground, &basins);
    passes.par_sort_unstable_by(|a, b| {
        a.height
            .total_cmp(&b.height)
            .then(a.random.total_cmp(&b.random))
            .then(a.cells.cmp(&b.cells))
    });

    let mut joined = UnionFind::new(pits.len() + 1);
    let basin = |cell: u32| basins[cell as usize];
    let tree =
        passes.iter().map(|pass| pass.cells).filter(|[a, b]| joined.union(basin(*a), basin(*b)));
    let mut crossings: Vec<_> = tree.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    crossings.sort_unstable_by_key(|[from, to]| (basin(*from), *from, *to));

    // Outward from the open basin: whichever basin is reached second drains into the first.
    let mut reached = vec![(OPEN, OPEN)];
    while let Some((current, parent)) = reached.pop() {
        let own = crossings[crossings.partition_point(|[from, _]| basin(*from) < current)..]
            .iter()
            .take_while(|[from, _]| basin(*from) == current);
        for [outside, inside] in own.filter(|[_, inside]| basin(*inside) != parent) {
            reached.push((basin(*inside), current));
            let mut previous = *outside;
            let mut cell = *inside;
            while cell != previous {
                (previous, cell) =
                    (cell, std::mem::replace(&mut receivers[cell as usize], previous));
            }
        }
    }
}

/// Each cell's basin: [`OPEN`], or one more than the index of the pit that it drains to.
fn label(pits: &[u32], receivers: &[u32]) -> Vec<u32> {
    let mut basins: Vec<_> = receivers
        .iter()
        .zip(0..)
        .map(|(receiver, cell)| if *receiver == cell { OPEN } else { UNKNOWN })
        .collect();
    for (pit, basin) in pits.iter().zip(1..) {
        basins[*pit as usize] = basin;
    }
    let mut trail = Vec::new();
    for mut cell in 0..receivers.len() {
        while basins[cell] == UNKNOWN {
            trail.push(cell);
            cell = receivers[cell] as usize;
        }
        let basin = basins[cell];
        for cell in trail.drain(..) {
            basins[cell] = basin;
        }
    }
    basins
}

/// From each cell of a closed basin, its lowest way into each neighbouring basin with a lower
/// number.
fn passes(lattice: &Lattice, ground: &[f32], basins: &[u32]) -> Vec<Pass> {
    let closed = (0..basins.len())
        .into_par_iter()
        .with_min_len(lattice.width)
        .filter(|cell| basins[*cell] != OPEN);
    let from_cell = |cell: usize| {
        let around = lattice.around(cell).map(|(next, _)| next);
        let is_best = move |next: &usize| {
            around.iter().all(|other| {
                basins[*other] != basins[*next]
                    || (ground[*other], *other) >= (ground[*next], *next)
            })
        };
        let ways =
            around.into_iter().filter(move |next| basins[*next] < basins[cell] && is_best(next));
        ways.map(move |next| Pass {
            height: ground[cell].max(ground[next]),
            random: cell_random(cell, next as u32),
            cells: [cell as u32, next as u32],
        })
    };
    closed.flat_map_iter(from_cell).collect()
}
